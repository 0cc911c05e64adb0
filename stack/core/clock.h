/* The one clock, which only the loop moves on. Every osmo_timer runs on it, libosmogsm's included; what must follow the
 * wall whatever the mode (redrawing, the pause that tells Esc from a key's sequence) uses osmo_timerfd_setup(). */
#pragma once

#include "stack/core/loop.h"
#include "stack/core/types.h"

#include <osmocom/core/timer.h>

enum time_mode {
	TIME_VIRTUAL, /* jumps to the next timer */
	TIME_PACED,   /* the wall times a speed; may be frozen */
	TIME_WALL,    /* an outside device: never frozen, and a stall of this process is reported as an EV_BENCH */
};

/* Starts at zero. Also silences libosmocore's logging, which must never reach the terminal. */
void clock_init(enum time_mode mode);
void clock_set_mode(enum time_mode mode);
enum time_mode clock_mode(void);
void clock_set_speed(double speed);
double clock_speed(void);
/* Has no effect in TIME_WALL. */
void clock_freeze(bool frozen);
bool clock_frozen(void);

/* Inside a timer's callback this is the time that the timer was due. */
usec_t clock_now(void);
/* How far clock_now() is behind the wall at this instant; 0 unless in TIME_WALL. */
usec_t clock_lag(void);

void clock_schedule(struct osmo_timer_list *timer, usec_t delay);
void clock_schedule_at(struct osmo_timer_list *timer, usec_t when);
