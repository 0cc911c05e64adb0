#include "stack/ue/nas/timers.h"

#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"
#include "stack/ue/log.h"
#include "stack/ue/nas/manners.h"

/* For a timer whose expiry only lets the review that follows start something. */
static void review_only(struct ue *ue, const struct fsm_event *event)
{
	(void)ue;
	(void)event;
}

static const struct {
	const char *name;
	usec_t duration;
	void (*owner)(struct ue *ue, const struct fsm_event *event); /* NULL if its expiry starts nothing */
	bool unscaled;						     /* ue.timer_scale leaves it alone */
	bool outlives_power;
} timers[TIMER_COUNT] = {
	/* 24.008 table 11.1 */
	[T3210] = { "T3210", SECONDS(20), .owner = mm_handle },
	[T3211] = { "T3211", SECONDS(15), .owner = mm_handle },
	[T3212] = { "T3212", 0, .owner = mm_handle }, /* the cell always gives the value */
	[T3214] = { "T3214", SECONDS(20), .owner = authentication_timeout },
	[T3216] = { "T3216", SECONDS(15), .owner = authentication_timeout },
	[T3218] = { "T3218", SECONDS(20), .unscaled = true },
	[T3220] = { "T3220", SECONDS(5), .owner = mm_handle },
	[T3240] = { "T3240", SECONDS(10), .owner = mm_handle },
	[T3246] = { "T3246", 0, review_only, .outlives_power = true },
	/* 24.008 tables 11.3 and 11.3a */
	[T3302] = { "T3302", SECONDS(12 * 60), .owner = gmm_handle },
	[T3310] = { "T3310", SECONDS(15), .owner = gmm_handle },
	[T3311] = { "T3311", SECONDS(15), .owner = gmm_handle },
	[T3312] = { "T3312", SECONDS(54 * 60), .owner = gmm_handle },
	[T3314] = { "T3314", SECONDS(44), .owner = gmm_handle },
	[T3316] = { "T3316", SECONDS(30), .unscaled = true },
	[T3317] = { "T3317", SECONDS(15), .owner = gmm_handle },
	[T3318] = { "T3318", SECONDS(20), .owner = authentication_timeout },
	[T3320] = { "T3320", SECONDS(15), .owner = authentication_timeout },
	[T3321] = { "T3321", SECONDS(15), .owner = gmm_handle },
	[T3330] = { "T3330", SECONDS(15), .owner = gmm_handle },
	[T3340] = { "T3340", SECONDS(10), .owner = gmm_handle },
	[T3346] = { "T3346", 0, review_only, .outlives_power = true },
	/* 24.301 table 10.2.1 */
	[T3402] = { "T3402", SECONDS(12 * 60), .owner = emm_handle },
	[T3410] = { "T3410", SECONDS(15), .owner = emm_handle },
	[T3411] = { "T3411", SECONDS(10), .owner = emm_handle },
	[T3412] = { "T3412", SECONDS(54 * 60), .owner = emm_handle },
	[T3416] = { "T3416", SECONDS(30), .unscaled = true },
	[T3417] = { "T3417", SECONDS(5), .owner = emm_handle },
	[T3418] = { "T3418", SECONDS(20), .owner = authentication_timeout },
	[T3420] = { "T3420", SECONDS(15), .owner = authentication_timeout },
	[T3421] = { "T3421", SECONDS(15), .owner = emm_handle },
	[T3430] = { "T3430", SECONDS(15), .owner = emm_handle },
	[T3440] = { "T3440", SECONDS(10), .owner = emm_handle },
	/* 24.301 5.5.1.2.5, cause 42: twice the period of the search for a better PLMN, taken as an hour */
	[T_SEVERE_FAILURE] = { "cause 42 timer", SECONDS(2 * 3600), .owner = selection_timeout },
	/* 24.008 4.4.1, 24.301 5.3.2: 12 to 24 h */
	[T_FORBIDDEN_AREAS] = { "forbidden area timer", SECONDS(18 * 3600), .owner = selection_timeout },
	[T_BARRED_CELL] = { "barred cell timer", SECONDS(300), .owner = selection_timeout },
	/* Long enough for each access stratum to select again. */
	[T_PLMN_SEARCH] = { "PLMN search timer", MILLISECONDS(600), review_only, .unscaled = true },
	/* How long it tries to get a detach out (24.008 4.3.4.1 and 4.7.4.1.1, 24.301 5.5.2.2.1), and how long the
	   radio outlives that. */
	[T_SWITCH_OFF] = { "switch-off detach timer", SECONDS(5), power_handle, .unscaled = true },
	[T_POWER_DOWN] = { "power-down timer", MILLISECONDS(300), power_handle, .unscaled = true },
	/* Manners and faults. The device file gives the first three. */
	[T_BUTTON] = { "switch_off_delay", 0, power_handle, .unscaled = true },
	[T_BOOT] = { "boot_delay", 0, power_handle, .unscaled = true },
	[T_SEARCH] = { "search_delay", 0, review_only, .unscaled = true },
	[T_AFTER_ATTACH] = { "after-attach timer", MILLISECONDS(300), manners_handle, .unscaled = true },
	[T_REPEAT] = { "repeat_request timer", MILLISECONDS(20), link_repeat, .unscaled = true },
	[T_FLOOD] = { "flood timer", MILLISECONDS(50), fault_handle, .unscaled = true },
	[T_STRAY] = { "stray update timer", SECONDS(45), .owner = fault_handle },
	[T_STRAY_ATTACH] = { "stray attach timer", 0, .owner = fault_handle },
	[T_STRAY_CALL] = { "stray call timer", SECONDS(60), .owner = fault_handle },
	[T_STRAY_SESSION] = { "stray PDP request timer", SECONDS(10), .owner = fault_handle },
	[T_STRAY_RETRY] = { "stray retry timer", SECONDS(5), .owner = fault_handle },
	[T_STRAY_STATUS] = { "stray status timer", SECONDS(5), .owner = fault_handle },
	[T_STRAY_START] = { "stray start timer", 0, .owner = power_handle },
	[T_RESTLESS] = { "restlessness timer", SECONDS(3), .owner = fault_handle },
	[T_LATE_UPDATE] = { "late update timer", MILLISECONDS(29900), .owner = fault_handle },
};

static void expired(void *data)
{
	struct ue_timer *timer = data;
	struct ue *ue = timer->ue;
	enum ue_timer_id id = timer - ue->timers;
	ue_log(ue->config, "%s expired", timers[id].name);
	if (!timers[id].owner)
		return;
	timers[id].owner(ue, &(struct fsm_event){ ON_TIMEOUT, .timer = id });
	ue_review(ue);
}

void timers_discard(struct ue *ue)
{
	for (enum ue_timer_id id = 0; id < TIMER_COUNT; id++)
		osmo_timer_del(&ue->timers[id].entry);
}

void timers_reset(struct ue *ue)
{
	for (enum ue_timer_id id = 0; id < TIMER_COUNT; id++) {
		if (timers[id].outlives_power && timer_running(ue, id))
			continue;
		timer_stop(ue, id);
		ue->timers[id] = (struct ue_timer){ .ue = ue, .seconds = TIMER_DEFAULT };
		osmo_timer_setup(&ue->timers[id].entry, expired, &ue->timers[id]);
	}
}

usec_t timer_duration(struct ue *ue, enum ue_timer_id id)
{
	uint32_t seconds = ue->timers[id].seconds;
	usec_t duration = seconds == TIMER_DEFAULT ? timers[id].duration : SECONDS(seconds);
	double scale = timers[id].unscaled ? 1 : ue->config->ue.timer_scale;
	return (usec_t)((double)duration * scale * fault_timer_factor(&ue->faults, id));
}

void timer_start_for(struct ue *ue, enum ue_timer_id id, usec_t duration)
{
	ue_log(ue->config, "%s %s, %.9g s", timers[id].name, timer_running(ue, id) ? "restarted" : "started",
	       (double)duration / SECONDS(1));
	osmo_timer_del(&ue->timers[id].entry);
	ue->timers[id].paused = false;
	ue->timers[id].expiry = clock_now() + duration;
	clock_schedule(&ue->timers[id].entry, duration);
}

void timer_start(struct ue *ue, enum ue_timer_id id)
{
	if (ue->timers[id].seconds == NAS_TIMER_OFF)
		timer_stop(ue, id);
	else
		timer_start_for(ue, id, timer_duration(ue, id));
}

void timer_start_within(struct ue *ue, enum ue_timer_id id, uint64_t span)
{
	usec_t duration = timer_duration(ue, id);
	timer_start_for(ue, id, duration ? (usec_t)(span % (uint64_t)duration) : 0);
}

usec_t timer_remaining(const struct ue *ue, enum ue_timer_id id)
{
	return timer_running(ue, id) ? OSMO_MAX(ue->timers[id].expiry - clock_now(), 0) : 0;
}

void timer_stop(struct ue *ue, enum ue_timer_id id)
{
	if (timer_running(ue, id))
		ue_log(ue->config, "%s stopped", timers[id].name);
	osmo_timer_del(&ue->timers[id].entry);
	ue->timers[id].paused = false;
}

void timer_pause(struct ue *ue, enum ue_timer_id id)
{
	if (!timer_running(ue, id))
		return;
	timer_stop(ue, id);
	ue->timers[id].paused = true;
}

void timer_resume(struct ue *ue, enum ue_timer_id id)
{
	if (ue->timers[id].paused)
		timer_start(ue, id);
}

bool timer_running(const struct ue *ue, enum ue_timer_id id)
{
	return ue->timers[id].entry.active;
}
