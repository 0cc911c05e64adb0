/* The reference device's timers. */
#pragma once

#include "stack/core/clock.h"

enum ue_timer_id {
	T3210,
	T3211,
	T3212,
	T3214,
	T3216,
	T3218,
	T3220,
	T3240,
	T3246,
	T3302,
	T3310,
	T3311,
	T3312,
	T3314,
	T3316,
	T3317,
	T3318,
	T3320,
	T3321,
	T3330,
	T3340,
	T3346,
	T3402,
	T3410,
	T3411,
	T3412,
	T3416,
	T3417,
	T3418,
	T3420,
	T3421,
	T3430,
	T3440,
	T_SEVERE_FAILURE,
	T_FORBIDDEN_AREAS,
	T_BARRED_CELL,
	T_PLMN_SEARCH,
	T_SWITCH_OFF,
	T_POWER_DOWN,
	T_BUTTON,
	T_BOOT,
	T_SEARCH,
	T_AFTER_ATTACH,
	T_REPEAT,
	T_FLOOD,
	T_STRAY,
	T_STRAY_ATTACH,
	T_STRAY_CALL,
	T_STRAY_SESSION,
	T_STRAY_RETRY,
	T_STRAY_STATUS,
	T_STRAY_START,
	T_RESTLESS,
	T_LATE_UPDATE,
	TIMER_COUNT,
};

struct ue;

struct ue_timer {
	struct osmo_timer_list entry;
	struct ue *ue;
	usec_t expiry;
	bool paused;
	uint32_t seconds; /* what the network or the cell asked for, NAS_TIMER_OFF, or TIMER_DEFAULT */
};
#define TIMER_DEFAULT (UINT32_MAX - 1)

/* Stops them and forgets the network's values. T3246 and T3346 run on (24.008 4.1.1.7). */
void timers_reset(struct ue *ue);
/* Stops them all without a row in the ladder, for a device that is being freed. */
void timers_discard(struct ue *ue);
/* Starts it afresh, unless the network has deactivated it. */
void timer_start(struct ue *ue, enum ue_timer_id id);
/* For how long timer_start() would. */
usec_t timer_duration(struct ue *ue, enum ue_timer_id id);
/* Starts it to expire after `span` modulo its full duration (24.008 4.4.2). */
void timer_start_within(struct ue *ue, enum ue_timer_id id, uint64_t span);
/* Starts it for exactly so long. */
void timer_start_for(struct ue *ue, enum ue_timer_id id, usec_t duration);
/* 0 if it is not running. */
usec_t timer_remaining(const struct ue *ue, enum ue_timer_id id);
void timer_stop(struct ue *ue, enum ue_timer_id id);
/* Stops it if it runs, so that timer_resume() starts it afresh unless it has been stopped or started since. */
void timer_pause(struct ue *ue, enum ue_timer_id id);
void timer_resume(struct ue *ue, enum ue_timer_id id);
bool timer_running(const struct ue *ue, enum ue_timer_id id);
