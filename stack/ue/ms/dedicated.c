/* On an SDCCH (44.018 3.3.1.1.4, 3.4.13). */
#include "stack/link/um/lapdm.h"
#include "stack/ue/ms/mobile.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define UPLINK_DELAY 15 /* frames from a downlink block to the uplink block of the same channel (45.002 clause 7) */
#define RADIO_LINK_TIMEOUT MILLISECONDS(SYSINFO_RADIO_LINK_TIMEOUT * 471)
#define T3110 MILLISECONDS(1500)

struct dedicated {
	uint8_t subchannel, timing_advance, power;
	struct datalink *link;
	enum { NOTHING_OUT, IN_SABM, IN_FRAMES } first_queued;
	bool leaving, disconnected;
	bool aborted; /* the NAS has forgotten this connection: what it queues now is for the next */
	usec_t deadline;
	uint8_t release[DATALINK_MAX_MESSAGE]; /* CHANNEL RELEASE, kept until the channel is left */
	size_t release_length;
};

static void leave(struct dedicated *dedicated)
{
	if (!dedicated->leaving)
		dedicated->deadline = clock_now() + T3110;
	dedicated->leaving = true;
}

static void note_delivery(struct ms *ms)
{
	struct dedicated *dedicated = ms->dedicated;
	if (dedicated->first_queued == NOTHING_OUT || dedicated->link->state != DATALINK_UP ||
	    dedicated->link->message != DATALINK_FREE)
		return;
	dedicated->first_queued = NOTHING_OUT;
	ms_finish(ms, ms_first_queued(ms, DOMAIN_CS), true);
}

static void on_message(void *user, struct bytes message)
{
	struct ms *ms = user;
	struct dedicated *dedicated = ms->dedicated;
	if (dedicated->leaving)
		return;
	if (message.length >= 2 && message.data[0] == GSM48_PDISC_RR && message.data[1] == GSM48_MT_RR_CHAN_REL) {
		dedicated->release_length = OSMO_MIN(message.length, sizeof(dedicated->release));
		memcpy(dedicated->release, message.data, dedicated->release_length);
		leave(dedicated);
	} else {
		notices_add(ms, (struct notice){ .kind = NOTICE_RECEIVED, .domain = DOMAIN_CS, .message = message });
	}
}

void dedicated_start(struct ms *ms, const struct ccch_message *assignment)
{
	struct dedicated *dedicated = ms->dedicated = talloc_zero(ms, struct dedicated);
	OSMO_ASSERT(dedicated);
	ms->mode = MS_DEDICATED;
	dedicated->subchannel = assignment->subchannel;
	dedicated->timing_advance = assignment->timing_advance;
	dedicated->power = ms->serving->info.power_level;
	dedicated->deadline = clock_now() + RADIO_LINK_TIMEOUT;
	dedicated->link = datalink_open(dedicated, LAPDM_MODE_MS, on_message, ms);
	const struct queued_message *first = ms_first_queued(ms, DOMAIN_CS);
	if (first->length <= DATALINK_MAX_FIRST_MESSAGE)
		dedicated->first_queued = IN_SABM;
	datalink_establish(dedicated->link,
			   (struct bytes){ first->data, dedicated->first_queued == IN_SABM ? first->length : 0 });
}

void dedicated_abort(struct ms *ms)
{
	ms->dedicated->aborted = true;
	ms->dedicated->first_queued = NOTHING_OUT;
	leave(ms->dedicated);
}

void dedicated_end(struct ms *ms)
{
	const struct dedicated *dedicated = ms->dedicated;
	bool known_to_nas = dedicated ? !dedicated->aborted : ms_first_queued(ms, DOMAIN_CS) != NULL;
	if (known_to_nas) {
		ms_fail_queued(ms, DOMAIN_CS);
		if (dedicated && dedicated->release_length)
			notices_add(ms,
				    (struct notice){ .kind = NOTICE_RECEIVED,
						     .domain = DOMAIN_CS,
						     .message = { dedicated->release, dedicated->release_length } });
		notices_add(ms, (struct notice){ .kind = NOTICE_RELEASED, .domain = DOMAIN_CS });
	}
	if (dedicated)
		ms_go_idle(ms);
}

static bool is_on(const struct dedicated *dedicated, const struct um_block *block, enum um_channel channel)
{
	return block->channel == channel && block->subchannel == dedicated->subchannel;
}

void dedicated_hear(struct ms *ms, const struct um_block *block)
{
	struct dedicated *dedicated = ms->dedicated;
	if (is_on(dedicated, block, UM_SACCH) && !dedicated->leaving) {
		dedicated->deadline = clock_now() + RADIO_LINK_TIMEOUT;
		dedicated->power = block->data[0] & 0x1f;
		dedicated->timing_advance = block->data[1];
	}
	if (is_on(dedicated, block, UM_SDCCH)) {
		datalink_receive(dedicated->link, block->data);
		note_delivery(ms);
	}
	if (dedicated->link->state == DATALINK_RELEASED || dedicated->link->state == DATALINK_FAILED ||
	    clock_now() >= dedicated->deadline)
		dedicated_end(ms);
}

static void feed_link(struct ms *ms)
{
	struct dedicated *dedicated = ms->dedicated;
	const struct queued_message *next = ms_first_queued(ms, DOMAIN_CS);
	if (dedicated->link->state != DATALINK_UP || dedicated->disconnected)
		return;
	if (dedicated->leaving) {
		dedicated->disconnected = true;
		datalink_release(dedicated->link);
	} else if (next && dedicated->first_queued == NOTHING_OUT) {
		dedicated->first_queued = IN_FRAMES;
		datalink_send(dedicated->link, (struct bytes){ next->data, next->length });
	}
}

static void write_sacch(const struct ms *ms, uint8_t *out)
{
	/* The serving cell at the highest level and the best quality, and no neighbours (10.5.2.20). */
	static const uint8_t report[18] = { GSM48_PDISC_RR, GSM48_MT_RR_MEAS_REP, 0x3f, 0x3f };
	out[0] = ms->dedicated->power;
	out[1] = ms->dedicated->timing_advance;
	datalink_write_ui(out + SACCH_HEADER, GSM_MACBLOCK_LEN - SACCH_HEADER, UPLINK,
			  (struct bytes){ report, ms->config->ue.measurement_reports ? sizeof(report) : 0 });
}

void dedicated_act(struct ms *ms, const struct um_block *block)
{
	struct um_block answer = { .fn = fn_add(block->fn, UPLINK_DELAY),
				   .channel = block->channel,
				   .subchannel = block->subchannel,
				   .length = GSM_MACBLOCK_LEN };
	if (is_on(ms->dedicated, block, UM_SDCCH)) {
		/* A phone's T200 on an SDCCH leaves the network one block for its answer. */
		datalink_expire_t200(ms->dedicated->link);
		feed_link(ms);
		datalink_next_block(ms->dedicated->link, answer.data);
		ms_transmit(ms, &answer);
	} else if (is_on(ms->dedicated, block, UM_SACCH)) {
		write_sacch(ms, answer.data);
		ms_transmit(ms, &answer);
	}
}
