/* GPRS mobility management. */
#pragma once

#include "stack/ue/nas/gmm_emm_fsm.h"

struct gmm {
	struct gmm_emm_fsm machine;
	bool cs_left_to_mm; /* MM acts as in network operation mode II until a combined procedure succeeds */
	bool suspended;
	bool cell_notification; /* the network takes an LLC NULL frame as a cell update */
	struct identity paged_as, replaced_ptmsi;
	bool replaced_ptmsi_valid;	 /* 24.008 4.7.1.5.1 */
	bool keeps_tlli, clings_to_cell; /* set by faults/actions.c */
};

void gmm_handle(struct ue *ue, const struct fsm_event *event);
/* Whether GMM's combined procedures stand in for MM's (24.008 4.1.1.2). */
bool gmm_registers_cs(const struct ue *ue);
/* An RR connection starts, and ends. */
void gmm_suspend(struct ue *ue, bool paged);
void gmm_resume(struct ue *ue, bool acknowledged);
/* Any LLC frame but NULL restarts the READY timer. */
void gmm_frame_sent(struct ue *ue);
void gmm_frame_received(struct ue *ue, uint32_t tlli);
/* Whether it is on Gb, and the READY timer runs or is deactivated. */
bool gmm_ready_timer_runs(const struct ue *ue);
