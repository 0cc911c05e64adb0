/* The calls from the NAS and from the radio, and the queue between them. */
#include "stack/link/radio/doze.h"
#include "stack/link/um/lapdm.h"
#include "stack/ue/ms/mobile.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define MAX_QUEUED 64

static const struct {
	void (*hear)(struct ms *ms, const struct um_block *block);
	void (*act)(struct ms *ms, const struct um_block *block);
} modes[] = {
	[MS_IDLE] = { idle_hear, idle_act },
	[MS_ACCESSING] = { idle_hear, idle_act },
	[MS_DEDICATED] = { dedicated_hear, dedicated_act },
	[MS_PACKET] = { transfer_hear, transfer_act },
};

static struct ms *ms_of(struct ue_access *access)
{
	return container_of(access, struct ms, access);
}

struct queued_message *ms_enqueue(struct ms *ms, const struct queued_message *head, struct bytes octets)
{
	if (llist_count(&ms->queue) >= MAX_QUEUED)
		return NULL;
	um_wake(ms->radio);
	struct queued_message *message = talloc_size(ms, sizeof(*message) + octets.length);
	OSMO_ASSERT(message);
	*message = *head;
	message->length = octets.length;
	memcpy(message->data, octets.data, octets.length);
	llist_add_tail(&message->entry, &ms->queue);
	return message;
}

struct queued_message *ms_first_queued(struct ms *ms, enum domain domain)
{
	struct queued_message *message;
	llist_for_each_entry(message, &ms->queue, entry)
		if (message->domain == domain)
			return message;
	return NULL;
}

void ms_finish(struct ms *ms, struct queued_message *message, bool delivered)
{
	if (message->from_nas)
		notices_add(ms,
			    (struct notice){ .kind = NOTICE_SENT, .domain = message->domain, .delivered = delivered });
	llist_del(&message->entry);
	talloc_free(message);
}

void ms_fail_queued(struct ms *ms, enum domain domain)
{
	struct queued_message *message, *next;
	llist_for_each_entry_safe(message, next, &ms->queue, entry)
		if (message->domain == domain)
			ms_finish(ms, message, false);
	if (domain == DOMAIN_PS)
		ms->packet_failures = 0;
}

void ms_go_idle(struct ms *ms)
{
	TALLOC_FREE(ms->dedicated);
	TALLOC_FREE(ms->transfer);
	ms->mode = MS_IDLE;
}

void ms_transmit(struct ms *ms, struct um_block *block)
{
	block->arfcn = ms->serving->arfcn;
	ms->radio->transmit(ms->radio, block);
}

static bool is_served_by(const struct ms *ms, const struct um_block *block)
{
	return ms->serving && ms->serving->arfcn == block->arfcn;
}

static void on_block(void *user, const struct um_block *block)
{
	struct ms *ms = user;
	if (ms->mode == MS_OFF || (block->channel != UM_PDCH && block->length != GSM_MACBLOCK_LEN))
		return;
	selection_hear(ms, block);
	if (is_served_by(ms, block))
		modes[ms->mode].hear(ms, block);
	notices_deliver(ms);
	if (is_served_by(ms, block))
		modes[ms->mode].act(ms, block);
}

static bool is_idle(const void *user)
{
	const struct ms *ms = user;
	return (ms->mode == MS_OFF || ms->mode == MS_IDLE) && llist_empty(&ms->queue);
}

static void power(struct ue_access *access, bool on)
{
	struct ms *ms = ms_of(access);
	if (on == (ms->mode != MS_OFF))
		return;
	if (on) {
		ms->mode = MS_IDLE;
		selection_start(ms);
		return;
	}
	ms_go_idle(ms);
	ms_fail_queued(ms, DOMAIN_CS);
	ms_fail_queued(ms, DOMAIN_PS);
	notices_drop(ms, DOMAIN_NONE);
	selection_stop(ms);
	talloc_free(ms->llc);
	ms->llc = ms_llc_create(ms);
	ms->mode = MS_OFF;
}

static void set_identities(struct ue_access *access, const struct ue_identities *identities)
{
	struct ms *ms = ms_of(access);
	ms_llc_assign(ms, identities);
	ms->identities = *identities;
}

static bool accept_message(struct ms *ms, enum domain domain, enum ue_cause cause, struct bytes message)
{
	if (!ms->serving)
		return false;
	if (domain == DOMAIN_PS)
		return ms->serving->info.cell.gprs && ms_llc_send(ms, cause, message);
	return message.length && message.length <= DATALINK_MAX_MESSAGE &&
	       ms_enqueue(ms, &(struct queued_message){ .domain = domain, .cause = cause, .from_nas = true }, message);
}

static void send_message(struct ue_access *access, enum domain domain, enum ue_cause cause, struct bytes message)
{
	struct ms *ms = ms_of(access);
	if (ms->mode != MS_OFF && !accept_message(ms, domain, cause, message))
		notices_add(ms, (struct notice){ .kind = NOTICE_SENT, .domain = domain });
}

static void abort_domain(struct ue_access *access, enum domain domain)
{
	struct ms *ms = ms_of(access);
	if (ms->mode == MS_ACCESSING && ms->random_access.domain == domain)
		ms_go_idle(ms);
	else if (ms->mode == MS_DEDICATED && domain == DOMAIN_CS)
		dedicated_abort(ms);
	else if (ms->mode == MS_PACKET && domain == DOMAIN_PS)
		transfer_abort_uplink(ms);
	ms_fail_queued(ms, domain);
	notices_drop(ms, domain);
}

static int close_ms(struct ms *ms)
{
	selection_stop(ms);
	osmo_timer_del(&ms->notice_timer);
	return 0;
}

struct ue_access *ms_create(void *context, const struct config *config, struct um_radio *radio, unsigned number)
{
	static const struct um_radio_user user = { .receive = on_block };
	struct ms *ms = talloc_zero(context, struct ms);
	OSMO_ASSERT(ms);
	ms->access = (struct ue_access){ .rat = RAT_GERAN,
					 .power = power,
					 .set_identities = set_identities,
					 .send = send_message,
					 .abort = abort_domain };
	ms->config = config;
	ms->radio = talloc_steal(ms, radio);
	radio->up = &user;
	radio->user = ms;
	um_may_doze(radio, is_idle);

	char stream[32];
	snprintf(stream, sizeof(stream), "um-access-%u", number);
	random_init(&ms->random, config->seed, stream);
	snprintf(stream, sizeof(stream), "um-loss-%u", number);
	random_init(&ms->loss, config->seed, stream);
	ccch_encode(ms->empty_page, &(struct ccch_message){ .kind = CCCH_PAGE });
	INIT_LLIST_HEAD(&ms->queue);
	notices_init(ms);
	ms->llc = ms_llc_create(ms);
	talloc_set_destructor(ms, close_ms);
	return &ms->access;
}
