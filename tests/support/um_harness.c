#include "tests/support/um_harness.h"

#include "stack/core/hex.h"
#include "stack/link/radio/frames.h"
#include "stack/link/um/llc.h"
#include "stack/link/um/rlc.h"
#include "stack/ss/bss/bss.h"
#include "stack/ue/ms/ms.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

static int allowed(void *nas, const struct cell *cell)
{
	return cell->area.code != ((struct um_phone *)nas)->forbidden_lac;
}

static void camped(void *nas, const struct cell *cell)
{
	struct um_phone *phone = nas;
	phone->cell = *cell;
	phone->campings++;
}

static void received(void *nas, enum rat rat, enum domain domain, struct bytes message)
{
	(void)rat;
	struct um_phone *phone = nas;
	phone->received[phone->received_count++ % UM_NOTES] =
		(struct bytes){ talloc_memdup(phone->access, message.data, message.length), message.length };
	phone->received_at = clock_now();
	if (phone->answer.length)
		um_send_up(phone, domain, UE_CAUSE_SIGNALLING, phone->answer);
	phone->answer.length = 0;
}

static void paged(void *nas, enum rat rat, enum domain domain, const struct identity *identity)
{
	(void)rat;
	struct um_phone *phone = nas;
	phone->pages++;
	phone->page_domain = domain;
	phone->page_identity = *identity;
}

static void sent(void *nas, enum rat rat, enum domain domain, bool delivered)
{
	(void)rat, (void)domain;
	struct um_phone *phone = nas;
	phone->delivered += delivered;
	phone->undelivered += !delivered;
	if (phone->off_when_sent)
		phone->access->power(phone->access, false);
}

static void released(void *nas, enum rat rat, enum domain domain)
{
	(void)rat, (void)domain;
	((struct um_phone *)nas)->releases++;
}

static void hear(void *context, const struct event *event)
{
	struct um_harness *harness = context;
	if (harness->event_count == talloc_array_length(harness->events))
		harness->events =
			talloc_realloc(harness, harness->events, struct event *, 2 * harness->event_count + 64);
	harness->events[harness->event_count++] = event_copy(harness, event);
}

static int close_bench(struct um_harness *harness)
{
	event_unlisten(&harness->listener);
	return 0;
}

struct um_harness *um_harness_open(uint64_t seed, const char *const *settings)
{
	static const struct ue_nas_ops nas = { allowed, camped, received, paged, sent, released, NULL };
	struct um_harness *harness = talloc_zero(NULL, struct um_harness);
	clock_init(TIME_VIRTUAL);
	config_defaults(&harness->config);
	harness->config.seed = seed;
	for (; settings && *settings; settings++) {
		char key[64], value[64];
		OSMO_ASSERT(sscanf(*settings, "%63[^=]=%63s", key, value) == 2);
		OSMO_ASSERT(config_set(&harness->config, key, value, NULL));
	}
	harness->listener = (struct event_listener){ .hear = hear, .context = harness };
	event_listen(&harness->listener);
	talloc_set_destructor(harness, close_bench);

	harness->radio = um_loop_open(harness);
	harness->network = bss_create(harness, &harness->config, harness->radio, harness->config.link.type);
	for (unsigned i = 0; i < UM_PHONES; i++) {
		struct um_phone *phone = &harness->phones[i];
		phone->radio = um_loop_join(harness->radio, harness);
		phone->access = ms_create(harness, &harness->config, phone->radio, i);
		phone->access->up = &nas;
		phone->access->nas = phone;
		OSMO_STRLCPY_ARRAY(phone->identities.imsi, harness->config.sim.imsi);
		um_set_tlli(phone, UM_RANDOM_TLLI + i);
	}
	return harness;
}

struct cell um_cell(char name, uint16_t lac, uint8_t rac)
{
	return (struct cell){ .name = name,
			      .rat = RAT_GERAN,
			      .on = true,
			      .area = { .plmn = { .mcc = 1, .mnc = 1 }, .code = lac, .rac = rac },
			      .gprs = true,
			      .nmo = 1,
			      .att = true };
}

struct um_harness *um_harness_camped(uint64_t seed, const char *const *settings)
{
	struct um_harness *harness = um_harness_open(seed, settings);
	OSMO_ASSERT(um_execute(harness, (struct command){ .kind = COMMAND_CELL, .cell = um_cell('A', 1, 1) })->ok);
	harness->phones[0].access->power(harness->phones[0].access, true);
	loop_for(SECONDS(2));
	OSMO_ASSERT(harness->phones[0].cell.on);
	return harness;
}

struct bytes um_hex(struct um_harness *harness, const char *hex)
{
	size_t size = strlen(hex) / 2, length;
	uint8_t *octets = talloc_size(harness, size);
	OSMO_ASSERT(hex_parse(hex, octets, size, &length, NULL));
	return (struct bytes){ octets, length };
}

uint32_t um_start(struct um_harness *harness, struct command command)
{
	command.ticket = ++harness->last_ticket;
	harness->network->execute(harness->network, &command);
	return command.ticket;
}

const struct event *um_outcome(struct um_harness *harness, uint32_t ticket)
{
	size_t from = 0;
	const struct event *outcome;
	do
		outcome = um_await(harness, &from, EV_OUTCOME, DIRECTION_NONE, SECONDS(60));
	while (outcome && outcome->ticket != ticket);
	return outcome;
}

const struct event *um_execute(struct um_harness *harness, struct command command)
{
	return um_outcome(harness, um_start(harness, command));
}

const struct event *um_send_down(struct um_harness *harness, uint32_t conn, struct bytes message)
{
	return um_execute(harness, (struct command){ .kind = COMMAND_SEND, .conn = conn, .message = message });
}

void um_set_tlli(struct um_phone *phone, uint32_t tlli)
{
	phone->identities.has_old_tlli = phone->identities.has_tlli;
	phone->identities.old_tlli = phone->identities.tlli;
	phone->identities.has_tlli = true;
	phone->identities.tlli = tlli;
	phone->access->set_identities(phone->access, &phone->identities);
}

void um_send_up(struct um_phone *phone, enum domain domain, enum ue_cause cause, struct bytes message)
{
	phone->access->send(phone->access, domain, cause, message);
}

const struct event *um_exchange_up(struct um_harness *harness, enum domain domain, enum ue_cause cause, const char *hex)
{
	size_t from = harness->event_count;
	um_send_up(&harness->phones[0], domain, cause, um_hex(harness, hex));
	return um_await(harness, &from, EV_MESSAGE, UPLINK, SECONDS(30));
}

void um_inject(struct um_harness *harness, enum um_channel channel, uint8_t subchannel, struct bytes octets)
{
	struct um_block block = { .fn = frame_number(frame_after(clock_now())),
				  .arfcn = UM_ARFCN,
				  .channel = channel,
				  .subchannel = subchannel,
				  .length = octets.length };
	memcpy(block.data, octets.data, octets.length);
	harness->radio->up->receive(harness->radio->user, &block);
}

bool um_inject_request(struct um_harness *harness, enum rach_cause cause, struct ccch_message *assignment)
{
	size_t from = harness->event_count;
	uint8_t request = rach_request(cause, 0);
	um_inject(harness, UM_RACH, 0, (struct bytes){ &request, 1 });
	uint32_t access = harness->events[from]->access;
	const struct event *answer;
	do
		answer = um_await(harness, &from, EV_SIGNAL, DOWNLINK, SECONDS(1));
	while (answer && answer->access != access);
	return answer && ccch_decode(assignment, answer->wire.data);
}

bool um_inject_frame(struct um_harness *harness, uint32_t tlli, struct bytes frame)
{
	struct ccch_message assignment;
	struct rlc_sender sender = { 0 };
	if (!um_inject_request(harness, RACH_ONE_PHASE, &assignment))
		return false;
	rlc_sender_add(&sender, frame);
	while (rlc_sender_has_news(&sender)) {
		const struct rlc_format format = { .coding_scheme = 1, .has_tlli = true, .tlli = tlli };
		struct rlcmac_block content = { .kind = RLCMAC_DATA, .tfi = assignment.tfi };
		struct um_block block;
		content.data = rlc_sender_next(&sender, &format)->data;
		rlcmac_encode(&block, UPLINK, &content);
		um_inject(harness, UM_PDCH, 0, (struct bytes){ block.data, block.length });
	}
	return true;
}

struct bytes um_ui_frame(struct um_harness *harness, uint16_t sequence, const char *hex)
{
	struct llc_frame frame = { .kind = LLC_UI, .sapi = LLC_SAPI_GMM, .command = true, .sequence = sequence };
	frame.information = um_hex(harness, hex);
	uint8_t *octets = talloc_size(harness, frame.information.length + LLC_OVERHEAD);
	return (struct bytes){ octets, llc_encode(octets, UPLINK, &frame) };
}

static bool is(const struct event *event, enum event_kind kind, enum direction direction)
{
	return event->kind == kind && (direction == DIRECTION_NONE || event->direction == direction);
}

const struct event *um_await(struct um_harness *harness, size_t *from, enum event_kind kind, enum direction direction,
			     usec_t patience)
{
	for (usec_t deadline = clock_now() + patience;; loop_for(MILLISECONDS(2))) {
		while (*from < harness->event_count)
			if (is(harness->events[(*from)++], kind, direction))
				return harness->events[*from - 1];
		if (clock_now() >= deadline)
			return NULL;
	}
}

size_t um_count(const struct um_harness *harness, enum event_kind kind, enum direction direction, const char *name)
{
	size_t count = 0;
	for (size_t i = 0; i < harness->event_count; i++)
		count += is(harness->events[i], kind, direction) && (!name || !strcmp(harness->events[i]->name, name));
	return count;
}
