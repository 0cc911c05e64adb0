#include "stack/ue/device.h"

static const struct {
	usec_t duration;
	void (*owner)(struct ue *ue, const struct stimulus *stimulus);
	bool unscaled; /* it follows the radio or the hardware, so ue.timer_scale leaves it alone */
} timers[TIMER_COUNT] = {
	/* 24.008 table 11.1 */
	[T3210] = { SECONDS(20), mm_handle },
	[T3211] = { SECONDS(15), mm_handle },
	[T3212] = { 0, mm_handle }, /* the cell always gives the value */
	[T3240] = { SECONDS(10), mm_handle },
	/* 24.008 tables 11.3 and 11.3a */
	[T3302] = { SECONDS(12 * 60), gmm_handle },
	[T3310] = { SECONDS(15), gmm_handle },
	[T3311] = { SECONDS(15), gmm_handle },
	[T3312] = { SECONDS(54 * 60), gmm_handle },
	[T3314] = { SECONDS(44), gmm_handle },
	[T3317] = { SECONDS(15), gmm_handle },
	[T3321] = { SECONDS(15), gmm_handle },
	[T3330] = { SECONDS(15), gmm_handle },
	[T3340] = { SECONDS(10), gmm_handle },
	/* 24.301 table 10.2.1 */
	[T3402] = { SECONDS(12 * 60), emm_handle },
	[T3410] = { SECONDS(15), emm_handle },
	[T3411] = { SECONDS(10), emm_handle },
	[T3412] = { SECONDS(54 * 60), emm_handle },
	[T3417] = { SECONDS(5), emm_handle },
	[T3421] = { SECONDS(15), emm_handle },
	[T3430] = { SECONDS(15), emm_handle },
	[T3440] = { SECONDS(10), emm_handle },
	/* How long it tries to get a detach out (24.301 5.5.2.2.1), and how long the radio outlives that. */
	[T_SWITCH_OFF] = { SECONDS(5), power_handle, true },
	[T_POWER_DOWN] = { MILLISECONDS(300), power_handle, true },
	/* Manners and faults. */
	[T_REPEAT] = { MILLISECONDS(20), link_repeat, true },
	[T_FLOOD] = { MILLISECONDS(50), misconduct_handle, true },
	[T_STRAY] = { SECONDS(45), misconduct_handle },
};

static void expired(void *data)
{
	struct ue_timer *timer = data;
	struct ue *ue = timer->ue;
	enum ue_timer_id id = timer - ue->timers;
	timers[id].owner(ue, &(struct stimulus){ ON_TIMEOUT, .timer = id });
	ue_review(ue);
}

void timers_reset(struct ue *ue)
{
	for (enum ue_timer_id id = 0; id < TIMER_COUNT; id++) {
		timer_stop(ue, id);
		ue->timers[id] = (struct ue_timer){ .ue = ue, .seconds = TIMER_DEFAULT };
		osmo_timer_setup(&ue->timers[id].entry, expired, &ue->timers[id]);
	}
}

void timer_start(struct ue *ue, enum ue_timer_id id)
{
	struct ue_timer *timer = &ue->timers[id];
	timer_stop(ue, id);
	if (timer->seconds == NAS_TIMER_OFF)
		return;
	usec_t duration = timer->seconds == TIMER_DEFAULT ? timers[id].duration : SECONDS(timer->seconds);
	double scale = timers[id].unscaled ? 1 : ue->config->ue.timer_scale;
	clock_schedule(&timer->entry, (usec_t)((double)duration * scale * fault_timer_factor(&ue->faults, id)));
}

void timer_stop(struct ue *ue, enum ue_timer_id id)
{
	osmo_timer_del(&ue->timers[id].entry);
}

bool timer_running(const struct ue *ue, enum ue_timer_id id)
{
	return ue->timers[id].entry.active;
}
