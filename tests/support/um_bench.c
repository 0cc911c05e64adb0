#include "tests/support/um_bench.h"

#include "stack/core/hex.h"
#include "stack/geran/bss/bss.h"
#include "stack/geran/ms/ms.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

static bool allowed(void *nas, const struct cell *cell)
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
	struct um_bench *bench = context;
	if (bench->event_count == talloc_array_length(bench->events))
		bench->events = talloc_realloc(bench, bench->events, struct event *, 2 * bench->event_count + 64);
	bench->events[bench->event_count++] = event_copy(bench, event);
}

static int close_bench(struct um_bench *bench)
{
	event_unlisten(&bench->listener);
	return 0;
}

struct um_bench *um_bench_open(uint64_t seed, const char *const *settings)
{
	static const struct ue_nas_ops nas = { allowed, camped, received, paged, sent, released, NULL };
	struct um_bench *bench = talloc_zero(NULL, struct um_bench);
	clock_init(TIME_VIRTUAL);
	config_defaults(&bench->config);
	bench->config.seed = seed;
	for (; settings && *settings; settings++) {
		char key[64], value[64];
		OSMO_ASSERT(sscanf(*settings, "%63[^=]=%63s", key, value) == 2);
		OSMO_ASSERT(config_set(&bench->config, key, value, NULL));
	}
	bench->listener = (struct event_listener){ .hear = hear, .context = bench };
	event_listen(&bench->listener);
	talloc_set_destructor(bench, close_bench);

	bench->radio = um_loop_open(bench);
	bench->network = bss_create(bench, &bench->config, bench->radio, bench->config.link.type);
	for (unsigned i = 0; i < UM_PHONES; i++) {
		struct um_phone *phone = &bench->phones[i];
		phone->access = ms_create(bench, &bench->config, um_loop_join(bench->radio, bench), i);
		phone->access->up = &nas;
		phone->access->nas = phone;
		OSMO_STRLCPY_ARRAY(phone->identities.imsi, bench->config.sim.imsi);
		um_set_tlli(phone, UM_RANDOM_TLLI + i);
	}
	return bench;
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

struct um_bench *um_bench_camped(uint64_t seed, const char *const *settings)
{
	struct um_bench *bench = um_bench_open(seed, settings);
	OSMO_ASSERT(um_execute(bench, (struct command){ .kind = COMMAND_CELL, .cell = um_cell('A', 1, 1) })->ok);
	bench->phones[0].access->power(bench->phones[0].access, true);
	loop_for(SECONDS(2));
	OSMO_ASSERT(bench->phones[0].cell.on);
	return bench;
}

struct bytes um_hex(struct um_bench *bench, const char *hex)
{
	size_t size = strlen(hex) / 2, length;
	uint8_t *octets = talloc_size(bench, size);
	OSMO_ASSERT(hex_parse(hex, octets, size, &length, NULL));
	return (struct bytes){ octets, length };
}

uint32_t um_start(struct um_bench *bench, struct command command)
{
	command.ticket = ++bench->last_ticket;
	bench->network->execute(bench->network, &command);
	return command.ticket;
}

const struct event *um_outcome(struct um_bench *bench, uint32_t ticket)
{
	size_t from = 0;
	const struct event *outcome;
	do
		outcome = um_await(bench, &from, EV_OUTCOME, DIRECTION_NONE, SECONDS(60));
	while (outcome && outcome->ticket != ticket);
	return outcome;
}

const struct event *um_execute(struct um_bench *bench, struct command command)
{
	return um_outcome(bench, um_start(bench, command));
}

const struct event *um_send_down(struct um_bench *bench, uint32_t conn, struct bytes message)
{
	return um_execute(bench, (struct command){ .kind = COMMAND_SEND, .conn = conn, .message = message });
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

static bool is(const struct event *event, enum event_kind kind, enum direction direction)
{
	return event->kind == kind && (direction == DIRECTION_NONE || event->direction == direction);
}

const struct event *um_await(struct um_bench *bench, size_t *from, enum event_kind kind, enum direction direction,
			     usec_t patience)
{
	for (usec_t deadline = clock_now() + patience;; loop_for(MILLISECONDS(2))) {
		while (*from < bench->event_count)
			if (is(bench->events[(*from)++], kind, direction))
				return bench->events[*from - 1];
		if (clock_now() >= deadline)
			return NULL;
	}
}

size_t um_count(const struct um_bench *bench, enum event_kind kind, enum direction direction, const char *name)
{
	size_t count = 0;
	for (size_t i = 0; i < bench->event_count; i++)
		count += is(bench->events[i], kind, direction) && (!name || !strcmp(bench->events[i]->name, name));
	return count;
}
