#include "stack/link/radio/trx_losses.h"

#include "stack/core/clock.h"
#include "stack/core/event.h"
#include "stack/link/radio/carrier.h"

#include <osmocom/ctrl/ports.h>
#include <string.h>

#define POLL_PERIOD MILLISECONDS(200)
#define REPLY_TIMEOUT SECONDS(3)
/* osmo-trx shows a change of its counters only when they have been still for this long. So a run of losses shows when
 * it is over, and may have begun this long ago for each of them. */
#define COUNTER_DELAY MILLISECONDS(20)
/* An SDR reports a loss after its buffers have run through. */
#define SETTLING MILLISECONDS(150)
/* The link layers get over a few lost frames, as over a fade. Half a second's worth in a short time can delay a device
 * by more than a timer's tolerance, or hide it. */
#define TOO_MANY_FRAMES 104
#define FRAMES_FORGIVEN_PER_SECOND 5
/* An SDR does not say for how long it faltered. */
#define FRAMES_PER_MISHAP 26

static const struct {
	double frames; /* that each stands for */
	bool downlink;
} weights[TRX_COUNTERS] = {
	/* A late burst is in both of these. As sscon fills every timeslot, they stand still while all is well. */
	[TX_STALE_BURSTS] = { 1.0 / TIMESLOTS, true }, [TX_UNAVAILABLE_BURSTS] = { 1.0 / TIMESLOTS, true },
	[TX_UNDERRUNS] = { FRAMES_PER_MISHAP, true },  [TX_DROP_EVENTS] = { FRAMES_PER_MISHAP, true },
	[RX_OVERRUNS] = { FRAMES_PER_MISHAP, false },  [RX_DROP_EVENTS] = { FRAMES_PER_MISHAP, false },
};

static struct sockaddr_in ctrl_address(const struct trx_losses *losses)
{
	struct sockaddr_in address = losses->peer->address;
	address.sin_port = htons(losses->link->ctrl_port ? losses->link->ctrl_port : OSMO_CTRL_PORT_TRX);
	return address;
}

static void doubt(struct trx_losses *losses, const char *why, const char *evidence)
{
	if (losses->watch.open && !*losses->watch.doubt.text)
		error_set(&losses->watch.doubt, "%s (%s)", why, evidence);
}

static void conclude(struct trx_losses *losses)
{
	if (!losses->watch.open || !losses->watch.clock_agrees ||
	    (!losses->watch.counters_agree && losses->state != UNCOUNTED))
		return;
	struct error why = losses->watch.doubt;
	losses->watch.open = false;
	if (!*why.text)
		losses->confirmed_to = losses->watch.to;
	losses->confirm(losses, *why.text ? why.text : NULL);
}

static void lose_frames(struct recent_loss *recent, double frames, const char *evidence)
{
	double forgiven = (double)(clock_now() - recent->at) / SECONDS(1) * FRAMES_FORGIVEN_PER_SECOND;
	*recent = (struct recent_loss){ OSMO_MAX(recent->frames - forgiven, 0) + frames, clock_now() };
	if (recent->frames < TOO_MANY_FRAMES)
		return;
	recent->frames = 0;
	event_bench(false, "radio", "too many bursts are lost between sscon and the air (%s)", evidence);
}

static void note_clipping(struct trx_losses *losses)
{
	if (!losses->advised_of_clipping)
		event_bench_advice("the transceiver's receiver is overdriven: add attenuation, lower link.rx_gain, or "
				   "raise link.ms_power_level towards 15");
	losses->advised_of_clipping = true;
	event_bench(false, "radio", "the transceiver could not read a burst that was too strong (%s)",
		    trx_counter_names[RX_CLIPPING]);
}

static void note_downlink_loss(struct trx_losses *losses, uint64_t count, const char *evidence)
{
	usec_t since = losses->asked_before - (usec_t)OSMO_MIN(count, UINT32_MAX) * COUNTER_DELAY;
	if (clock_now() >= losses->watch.from && since < losses->watch.to + SETTLING)
		doubt(losses, "the transceiver dropped bursts at that time", evidence);
	if (losses->confirmed_to && since < losses->confirmed_to) {
		losses->confirmed_to = 0;
		event_bench(false, "radio", "the transceiver may have dropped the last page (%s)", evidence);
	}
}

static void compare(struct trx_losses *losses, const uint64_t *values)
{
	struct error gravest;
	double most_frames = 0;
	for (enum trx_counter counter = 0; counter < TRX_COUNTERS; counter++) {
		if (values[counter] <= losses->last[counter])
			continue;
		uint64_t growth = values[counter] - losses->last[counter];
		struct error evidence;
		error_set(&evidence, "%s grew by %llu", trx_counter_names[counter], (unsigned long long)growth);
		if (counter == RX_CLIPPING)
			note_clipping(losses);
		if (weights[counter].downlink)
			note_downlink_loss(losses, growth, evidence.text);
		if ((double)growth * weights[counter].frames > most_frames) {
			most_frames = (double)growth * weights[counter].frames;
			gravest = evidence;
		}
	}
	if (most_frames > 0) {
		event_log(false, "TRX: %s", gravest.text);
		lose_frames(&losses->counted, most_frames, gravest.text);
	}
}

/* It is tried again when the transceiver is next started. */
static void do_without_counters(struct trx_losses *losses, const char *failure)
{
	unsigned port = ntohs(ctrl_address(losses).sin_port);
	if (losses->state == COUNTING) {
		doubt(losses, "the transceiver's counters could not be read", failure);
		event_bench(false, "radio", "the transceiver's control port %u has failed: %s", port, failure);
	}
	if (!losses->advised_of_port)
		event_bench_advice(
			"bursts that the transceiver drops cannot be counted, so a lost page can decide a "
			"verdict (TCP port %u: %s): with osmo-trx, check link.ctrl_port and its `ctrl` `bind`",
			port, failure);
	losses->advised_of_port = true;
	losses->state = UNCOUNTED;
	osmo_timer_del(&losses->timer);
}

static void take_reading(struct trx_counters *counters, const uint64_t *values, const char *failure)
{
	struct trx_losses *losses = container_of(counters, struct trx_losses, counters);
	if (failure) {
		do_without_counters(losses, failure);
	} else if (losses->asking) {
		if (losses->state == COUNTING)
			compare(losses, values);
		else if (clock_now() >= losses->watch.from)
			doubt(losses, "the transceiver had only just started", "its counters had not been read");
		memcpy(losses->last, values, sizeof(losses->last));
		losses->state = COUNTING;
		losses->asking = false;
		losses->watch.counters_agree = losses->asked >= losses->watch.to + SETTLING;
		clock_schedule(&losses->timer, POLL_PERIOD);
	}
	conclude(losses);
}

static void on_timer(void *data)
{
	struct trx_losses *losses = data;
	const struct sockaddr_in address = ctrl_address(losses);
	if (losses->asking) {
		trx_counters_close(&losses->counters);
		take_reading(&losses->counters, NULL, "it does not answer");
		return;
	}
	losses->asking = true;
	losses->asked_before = losses->asked;
	losses->asked = clock_now();
	clock_schedule(&losses->timer, REPLY_TIMEOUT + clock_lag());
	trx_counters_request(&losses->counters, &address);
}

void losses_init(struct trx_losses *losses, const struct link_config *link, const struct endpoint *peer,
		 void (*confirm)(struct trx_losses *losses, const char *doubt))
{
	*losses = (struct trx_losses){ .link = link, .peer = peer, .confirm = confirm };
	trx_counters_init(&losses->counters, take_reading);
	osmo_timer_setup(&losses->timer, on_timer, losses);
}

/* From POWERON until the first frame, every burst counts as unavailable. The first reading comes after that. */
void losses_start(struct trx_losses *losses, usec_t first_frame)
{
	if (losses->link->ctrl_port == CONFIG_NO_PORT)
		return;
	losses->state = FIRST_READING;
	clock_schedule_at(&losses->timer, first_frame + SETTLING);
}

void losses_stop(struct trx_losses *losses)
{
	trx_counters_close(&losses->counters);
	osmo_timer_del(&losses->timer);
	losses->state = UNCOUNTED;
	losses->asking = losses->watch.open = false;
	losses->confirmed_to = 0;
	losses->late.frames = losses->counted.frames = 0;
}

void losses_watch(struct trx_losses *losses, usec_t from, usec_t to)
{
	if (!losses->watch.open) {
		losses->watch.from = from;
		losses->watch.least_margin = INT64_MAX;
		losses->watch.doubt.text[0] = '\0';
	}
	losses->watch.open = true;
	losses->watch.to = to;
	losses->watch.clock_agrees = losses->watch.counters_agree = false;
}

void losses_frame_sent(struct trx_losses *losses, usec_t air, usec_t margin)
{
	if (losses->watch.open && air < losses->watch.to)
		losses->watch.least_margin = OSMO_MIN(losses->watch.least_margin, margin);
	if (margin < 0)
		lose_frames(&losses->late, 1, "this machine is too busy to send them in time");
}

/* An early indication shows that the frames before it had that much less margin than was reckoned. */
void losses_clock(struct trx_losses *losses, usec_t air, usec_t early)
{
	if (!losses->watch.open || losses->watch.clock_agrees)
		return;
	if (losses->watch.least_margin < early)
		doubt(losses, "its bursts were late for the transceiver",
		      losses->watch.least_margin < 0 ? "this machine is too busy" : "the clock has jumped forward");
	losses->watch.clock_agrees = air >= losses->watch.to;
	conclude(losses);
}
