/* The reference device's timers. */
#pragma once

#include "stack/core/clock.h"

enum ue_timer_id {
	T3210,
	T3211,
	T3212,
	T3218,
	T3240,
	T3302,
	T3310,
	T3311,
	T3312,
	T3314,
	T3316,
	T3317,
	T3321,
	T3330,
	T3340,
	T3402,
	T3410,
	T3411,
	T3412,
	T3416,
	T3417,
	T3421,
	T3430,
	T3440,
	T_SEVERE_FAILURE,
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
	T_LATE_UPDATE,
	TIMER_COUNT,
};

struct ue;

struct ue_timer {
	struct osmo_timer_list entry;
	struct ue *ue;
	usec_t expiry;
	uint32_t seconds; /* what the network or the cell asked for, NAS_TIMER_OFF, or TIMER_DEFAULT */
};
#define TIMER_DEFAULT (UINT32_MAX - 1)

/* Stops them all and forgets the network's values. */
void timers_reset(struct ue *ue);
/* Stops them all without a row in the ladder, for a device that is being freed. */
void timers_discard(struct ue *ue);
/* Starts it afresh, unless the network has deactivated it. */
void timer_start(struct ue *ue, enum ue_timer_id id);
/* Starts it to expire after `span` modulo its full duration (24.008 4.4.2). */
void timer_start_within(struct ue *ue, enum ue_timer_id id, uint64_t span);
/* Starts it for exactly so long. */
void timer_start_for(struct ue *ue, enum ue_timer_id id, usec_t duration);
/* 0 if it is not running. */
usec_t timer_remaining(const struct ue *ue, enum ue_timer_id id);
void timer_stop(struct ue *ue, enum ue_timer_id id);
bool timer_running(const struct ue *ue, enum ue_timer_id id);
