/* A cell on a transceiver such as osmo-trx: follows its clock, and feeds it every burst of the carrier ahead of time.
 */
#include "stack/core/clock.h"
#include "stack/core/event.h"
#include "stack/link/radio/carrier.h"
#include "stack/link/radio/queue.h"
#include "stack/link/radio/trx_advice.h"
#include "stack/link/radio/trx_losses.h"
#include "stack/link/radio/trxc.h"

#include <errno.h>
#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <osmocom/gsm/gsm_utils.h>
#include <string.h>

#define DEFAULT_PORT 5700
#define OUR_PORT_OFFSET 100
#define RETRY MILLISECONDS(500)
/* Clock indications come once a second. */
#define CLOCK_SILENCE SECONDS(3)
#define CLOCK_JUMP SECONDS(2)
/* A lesser jump is followed. From this size on it would use up much of the tolerance of a timer. */
#define CLOCK_SLIP MILLISECONDS(250)
/* Idle indications are let through for one frame in 64. A receiver is dead if a few clock indications come with none.
 */
#define IDLE_SAMPLING 64
#define IDLE_SAMPLES_TO_TRUST 16
#define CLOCKS_WITHOUT_UPLINK 3
/* The C/I in those of fake_trx.py. They are the MS's, passed on, and end when it leaves the carrier. */
#define FAKE_TRX_IDLE_CI (-30)
/* Half a second off the air: about when a device starts to lose blocks that nothing repeats, or the cell. */
#define LONG_LATE_RUN 104
/* Frames after its start by which all bursts of an uplink block have come. */
#define UPLINK_LATENCY 20

enum trx_state {
	TRX_OFF, /* or failed, and waiting to try again */
	TRX_COMMANDING,
	TRX_AWAITING_CLOCK,
	TRX_ON_AIR,
};

struct trx {
	struct um_radio radio;
	const struct link_config *link;
	struct endpoint peer;
	struct trxc control;
	struct osmo_fd clock, data;

	enum trx_state state;
	struct carriers wanted;
	bool status_owed; /* to a `tune` */
	bool broken;	  /* the last status was a failure */
	struct osmo_timer_list restart, tick, watchdog, advice;

	bool has_clock;
	usec_t epoch;	   /* when frame 0 started */
	usec_t last_error; /* how late the last indication came, by our reckoning */
	frame_t next;	   /* the frame that `tick` prepares */
	struct queue downlink;
	struct carrier carrier;

	uint64_t frames, late_frames, late_run;
	usec_t least_margin;
	struct trx_losses losses;

	unsigned idle_samples; /* up to IDLE_SAMPLES_TO_TRUST */
	unsigned clocks_without_uplink;
};

static usec_t start_of(const struct trx *trx, frame_t frame)
{
	return trx->epoch + frames_duration(frame);
}

static frame_t present_frame(const struct trx *trx)
{
	return frame_after(clock_now() - trx->epoch);
}

static int advance(const struct trx *trx)
{
	return trx->link->frame_advance;
}

static void report(struct trx *trx, const char *failure)
{
	if (!trx->status_owed && trx->broken == (failure != NULL))
		return;
	trx->status_owed = false;
	trx->broken = failure != NULL;
	if (trx->radio.up)
		trx->radio.up->status(trx->radio.user, !failure, failure);
}

static void stop(struct trx *trx)
{
	if (trx->frames)
		event_log(!trx->late_frames,
			  "TRX: %" PRIu64 " of %" PRIu64 " TDMA frames were late; least margin %.1f ms",
			  trx->late_frames, trx->frames, (double)trx->least_margin / MILLISECONDS(1));
	trx->frames = trx->late_frames = trx->late_run = 0;
	trx->state = TRX_OFF;
	trx->has_clock = false;
	trx->downlink.count = 0;
	trxc_abandon(&trx->control);
	losses_stop(&trx->losses);
	osmo_timer_del(&trx->restart);
	osmo_timer_del(&trx->tick);
	osmo_timer_del(&trx->watchdog);
}

/* Every new attempt begins with POWEROFF. */
static void lose(struct trx *trx, const char *what)
{
	struct error why;
	error_set(&why, "the transceiver at %s %s", trx->peer.name, what);
	stop(trx);
	clock_schedule(&trx->restart, RETRY);
	report(trx, why.text);
}

static void restart(void *data)
{
	struct trx *trx = data;
	stop(trx);
	trx->state = TRX_COMMANDING;
	if (trx->wanted.count)
		trxc_power_on(&trx->control, trx->link, trx->wanted.arfcn[0]);
	else
		trxc_power_off(&trx->control);
}

static void clock_stopped(void *data)
{
	lose(data, "sends no clock");
}

static void schedule_tick(struct trx *trx)
{
	clock_schedule_at(&trx->tick, start_of(trx, trx->next - advance(trx)));
}

static void hand_up(void *data, const struct um_block *block)
{
	struct trx *trx = data;
	if (trx->state == TRX_ON_AIR)
		trx->radio.up->receive(trx->radio.user, block);
}

static void go_on_air(struct trx *trx)
{
	trx->state = TRX_ON_AIR;
	trx->carrier = (struct carrier){ trx->wanted.arfcn[0], trx->link->bsic, .receive = hand_up, .user = trx };
	trx->next = present_frame(trx) + advance(trx) + 1;
	trx->least_margin = frames_duration(advance(trx));
	trx->clocks_without_uplink = 0;
	losses_start(&trx->losses, start_of(trx, trx->next));
	schedule_tick(trx);
	report(trx, NULL);
}

static void commands_done(struct trxc *control, const char *failure)
{
	struct trx *trx = container_of(control, struct trx, control);
	if (failure) {
		lose(trx, failure);
	} else if (!trx->wanted.count) {
		trx->state = TRX_OFF;
		report(trx, NULL);
	} else {
		clock_schedule(&trx->watchdog, CLOCK_SILENCE);
		trx->state = TRX_AWAITING_CLOCK;
		if (trx->has_clock)
			go_on_air(trx);
	}
}

/* An indication can only be delayed. So an early one is followed at once, and a late one as far as the one before it
 * was late too: then it is drift, and not this process being busy. */
static void follow_clock(struct trx *trx, uint32_t fn)
{
	usec_t error = clock_now() - start_of(trx, frame_nearest(present_frame(trx), fn));
	if (error > CLOCK_JUMP || error < -CLOCK_JUMP) {
		lose(trx, "has a clock that jumped");
		return;
	}
	if (trx->control.version && trx->idle_samples == IDLE_SAMPLES_TO_TRUST &&
	    ++trx->clocks_without_uplink == CLOCKS_WITHOUT_UPLINK) {
		lose(trx, "has stopped receiving");
		return;
	}
	usec_t correction = OSMO_MIN(error, trx->last_error);
	if (imaxabs(correction) > CLOCK_SLIP)
		event_bench(false, "radio", "the clock of the transceiver has jumped %s by %.2f s",
			    correction < 0 ? "forward" : "back", (double)imaxabs(correction) / SECONDS(1));
	trx->epoch += correction;
	trx->last_error = error - correction;
	clock_schedule(&trx->watchdog, CLOCK_SILENCE);
	schedule_tick(trx);
	losses_clock(&trx->losses, clock_now() - error, OSMO_MAX(-error, 0));
}

static void take_clock(void *data, struct bytes datagram)
{
	struct trx *trx = data;
	uint32_t fn;
	if (!trxc_read_clock(datagram, &fn))
		return;
	if (trx->state == TRX_ON_AIR) {
		follow_clock(trx, fn);
	} else if (trx->state == TRX_AWAITING_CLOCK || trxc_is_powering_on(&trx->control)) {
		trx->has_clock = true;
		trx->epoch = clock_now() - frames_duration(fn);
		trx->last_error = 0;
		if (trx->state == TRX_AWAITING_CLOCK)
			go_on_air(trx);
	}
}

static void take_burst(void *data, struct bytes datagram)
{
	struct trx *trx = data;
	struct uplink_burst burst;
	if (trx->state != TRX_ON_AIR || !trxd_read(datagram, &burst))
		return;
	frame_t frame = frame_nearest(present_frame(trx), burst.fn);
	if (imaxabs(start_of(trx, frame) - clock_now()) > CLOCK_JUMP)
		return;
	trx->clocks_without_uplink = 0;
	if (datagram.length == TRXD_V1_HEADER && burst.ci != FAKE_TRX_IDLE_CI &&
	    trx->idle_samples < IDLE_SAMPLES_TO_TRUST)
		trx->idle_samples++;
	carrier_hear(&trx->carrier, frame, &burst);
}

static void socket_failed(struct trx *trx, int failure)
{
	struct error what;
	error_set(&what, "has gone: %s", strerror(failure));
	lose(trx, what.text);
}

static int readable(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	struct trx *trx = socket->data;
	int failure = udp_read(socket, socket == &trx->clock ? take_clock : take_burst);
	if (failure && trx->state == TRX_ON_AIR)
		socket_failed(trx, failure);
	return 0;
}

/* Returns 0 or an errno. */
static int send_frame(struct trx *trx, frame_t frame)
{
	for (uint8_t slot = 0; slot < TIMESLOTS; slot++) {
		ubit_t bits[BURST_BITS];
		uint8_t datagram[TRXD_DOWNLINK_SIZE];
		carrier_burst(&trx->carrier, frame, slot, bits);
		trxd_write(datagram, trx->control.version, frame_number(frame), slot, bits);
		if (send(trx->data.fd, datagram, sizeof(datagram), 0) < 0)
			return errno;
	}
	return 0;
}

/* A few late frames are like a fade, which the protocols get over. Those that they cannot get over spoil the case. */
static void judge_punctuality(struct trx *trx, frame_t frame)
{
	usec_t margin = start_of(trx, frame) - clock_now() - clock_lag();
	trx->frames++;
	trx->least_margin = OSMO_MIN(trx->least_margin, margin);
	losses_frame_sent(&trx->losses, start_of(trx, frame), margin);
	if (margin >= 0) {
		if (trx->late_run)
			event_log(false, "TRX: %" PRIu64 " TDMA frames in a row were late", trx->late_run);
		trx->late_run = 0;
		report(trx, NULL);
		return;
	}
	trx->late_frames++;
	if (++trx->late_run == LONG_LATE_RUN)
		report(trx, "the TDMA frames are late for the transceiver: this machine is too busy");
}

static void tick(void *data)
{
	struct trx *trx = data;
	frame_t frame = trx->next++;
	schedule_tick(trx);
	carrier_flush(&trx->carrier, frame - advance(trx) - UPLINK_LATENCY);
	if (trx->state == TRX_ON_AIR)
		trx->radio.up->frame(trx->radio.user, frame_number(frame));
	if (trx->state != TRX_ON_AIR)
		return;

	struct queued due;
	while (queue_take(&trx->downlink, frame, &due)) {
		carrier_load(&trx->carrier, frame, &due.block);
		if (due.block.unacknowledged)
			losses_watch(&trx->losses, start_of(trx, frame), start_of(trx, frame + BLOCK_BURSTS));
	}
	int failure = send_frame(trx, frame);
	if (failure)
		socket_failed(trx, failure);
	else
		judge_punctuality(trx, frame);
}

static void transmit(struct um_radio *radio, const struct um_block *block)
{
	struct trx *trx = container_of(radio, struct trx, radio);
	frame_t start = frame_nearest(trx->next, block->fn);
	if (trx->state == TRX_ON_AIR && block->arfcn == trx->carrier.arfcn && start >= trx->next - 1)
		queue_contend(&trx->downlink, start, 0, block);
}

static usec_t air_time(struct um_radio *radio, uint32_t fn)
{
	struct trx *trx = container_of(radio, struct trx, radio);
	return start_of(trx, frame_nearest(present_frame(trx), fn));
}

static bool may_transmit_on(const struct link_config *link, uint16_t arfcn, struct error *error)
{
	if (gsm_arfcn2freq10(band_arfcn(link, arfcn), false) == UINT16_MAX)
		return error_set(error, "ARFCN %u is in no GSM band", arfcn);
	for (size_t cell = 0; cell < GSM_CELL_COUNT; cell++)
		if (link->arfcn[cell] == arfcn)
			return true;
	return error_set(error, "the device file does not name ARFCN %u, so nothing is transmitted on it", arfcn);
}

static bool tune(struct um_radio *radio, const uint16_t *arfcns, size_t count, struct error *error)
{
	struct trx *trx = container_of(radio, struct trx, radio);
	if (count > 1)
		return error_set(error, "a transceiver carries one cell at a time: switch the other off first");
	if (count && !may_transmit_on(trx->link, arfcns[0], error))
		return false;
	bool unchanged = count && carriers_have(&trx->wanted, arfcns[0]);
	if (!carriers_set(&trx->wanted, arfcns, count, error))
		return false;
	trx->status_owed = true; /* on the air already, the next frame pays it */
	if (!unchanged || trx->state == TRX_OFF)
		restart(trx);
	return true;
}

static int close_trx(struct trx *trx)
{
	stop(trx);
	osmo_timer_del(&trx->advice);
	if (!trxc_close(&trx->control))
		event_log(false, "the transceiver at %s does not answer POWEROFF: it may still be transmitting",
			  trx->peer.name);
	osmo_fd_close(&trx->clock);
	osmo_fd_close(&trx->data);
	return 0;
}

/* The clock, control and data ports follow each other, at both ends. */
static bool open_sockets(struct trx *trx, struct error *error)
{
	const struct link_config *link = trx->link;
	struct osmo_fd *sockets[] = { &trx->clock, &trx->control.socket, &trx->data };
	if (!endpoint_set(&trx->peer, link->remote_address, "127.0.0.1", link->remote_port, DEFAULT_PORT, error))
		return false;
	int theirs = ntohs(trx->peer.address.sin_port);
	int ours = link->port ? link->port : theirs + OUR_PORT_OFFSET;
	for (int i = 0; i < (int)ARRAY_SIZE(sockets); i++) {
		struct endpoint local, remote;
		if (!endpoint_set(&local, link->address, "0.0.0.0", ours + i, 0, error) ||
		    !endpoint_set(&remote, link->remote_address, "127.0.0.1", theirs + i, 0, error) ||
		    !udp_listen(sockets[i], &local, link, error) || !udp_connect(sockets[i], &remote, error))
			return false;
	}
	/* Eight idle indications a frame would fill the socket in a short stall, and push a channel request out. */
	return udp_thin_out(&trx->data, TRXD_V1_HEADER, TRXD_FN_OFFSET, IDLE_SAMPLING - 1, error);
}

static void confirm(struct trx_losses *losses, const char *doubt)
{
	struct trx *trx = container_of(losses, struct trx, losses);
	if (trx->radio.up)
		trx->radio.up->confirm(trx->radio.user, doubt);
}

static void advise(void *data)
{
	const struct trx *trx = data;
	trx_advise(trx->link);
}

struct um_radio *um_trx_open(void *context, const struct link_config *link, struct error *error)
{
	struct trx *trx = talloc_zero(context, struct trx);
	trx->radio = (struct um_radio){ .tune = tune, .transmit = transmit, .air_time = air_time, .confirms = true };
	trx->link = link;
	trxc_init(&trx->control, commands_done);
	osmo_fd_setup(&trx->clock, -1, OSMO_FD_READ, readable, trx, 0);
	osmo_fd_setup(&trx->data, -1, OSMO_FD_READ, readable, trx, 0);
	osmo_timer_setup(&trx->restart, restart, trx);
	osmo_timer_setup(&trx->tick, tick, trx);
	osmo_timer_setup(&trx->watchdog, clock_stopped, trx);
	osmo_timer_setup(&trx->advice, advise, trx);
	losses_init(&trx->losses, link, &trx->peer, confirm);
	talloc_set_destructor(trx, close_trx);
	if (!open_sockets(trx, error)) {
		osmo_fd_close(&trx->control.socket); /* the transceiver may be another's: it is left alone */
		talloc_free(trx);
		return NULL;
	}
	clock_schedule(&trx->advice, 0); /* by when whoever opens the link is listening */
	restart(trx);			 /* an SS that was killed may have left it transmitting */
	return &trx->radio;
}
