#include "tests/support/backhaul_probe.h"

#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>

#define ROUND_TRIP MILLISECONDS(30)

static void opened(void *user)
{
	(void)user;
}

/* Whatever provoked it, what the SS sends must be sound. */
static void received(void *user, uint32_t ppid, struct bytes wire)
{
	struct probe *probe = user;
	probe->answer = (struct pdu){ .direction = DOWNLINK };
	probe->answer_count++;
	wire.data = talloc_memdup(probe, wire.data, wire.length);
	probe->core->backhaul->decode(ppid, wire, &probe->answer);
	OSMO_ASSERT(!probe->answer.problem.text[0]);
}

static void closed(void *user, const char *why)
{
	(void)user;
	(void)why;
}

void probe_dial(struct probe *probe)
{
	static const struct association_user user = { opened, received, closed };
	struct association *far;
	pipe_create(probe, &probe->association, probe->core, &far);
	probe->association->up = &user;
	probe->association->user = probe;
	core_adopt(probe->core, far, 0);
}

struct probe *probe_create(const struct backhaul *backhaul)
{
	struct probe *probe = talloc_zero(NULL, struct probe);
	probe->config = (struct config){ .sim.imsi = "001010123456789", .link.time_scale = 1 };
	probe->area = (struct area){ .plmn = { .mcc = 1, .mnc = 1 }, .code = 7, .rac = 3 };
	probe->recorder = recorder_start(probe);
	probe->core = core_create(probe, backhaul, &probe->config);
	probe->core->endpoint = "the probe";
	probe_dial(probe);
	return probe;
}

enum pdu_kind probe_send_octets(struct probe *probe, uint32_t ppid, struct bytes wire)
{
	size_t before = probe->answer_count;
	probe->association->send(probe->association, ppid, 0, wire);
	loop_for(ROUND_TRIP);
	return probe->answer_count > before ? probe->answer.kind : PDU_UNKNOWN;
}

enum pdu_kind probe_send(struct probe *probe, struct pdu pdu)
{
	uint8_t buffer[PDU_MAX_LENGTH];
	uint32_t ppid;
	pdu.direction = UPLINK;
	pdu.area = probe->area;
	struct bytes wire = probe->core->backhaul->encode(&pdu, buffer, &ppid);
	OSMO_ASSERT(wire.length);
	return probe_send_octets(probe, ppid, wire);
}

enum pdu_kind probe_set_up(struct probe *probe)
{
	return probe_send(probe, (struct pdu){ .kind = PDU_SETUP, .node_name = "probe" });
}

uint32_t probe_connect(struct probe *probe, uint32_t id)
{
	static const uint8_t message[] = { 0x08, 0x03 };
	probe_send(probe, (struct pdu){ .kind = PDU_INITIAL,
					.ids = { .has_station = true, .station = id },
					.domain = DOMAIN_PS,
					.nas = { message, sizeof(message) },
					.access_cause = "mo-signalling" });
	return probe->recorder->events[probe->recorder->count - 1]->conn;
}

void probe_fuzz(const struct backhaul *backhaul, uint32_t ppid, struct bytes wire)
{
	struct probe *probe = probe_create(backhaul);
	struct network *network = &probe->core->network;
	probe_send_octets(probe, ppid, wire);
	probe_set_up(probe);
	uint32_t conn = probe_connect(probe, 1);
	recorder_run(probe->recorder, network, (struct command){ COMMAND_SECURE, .conn = conn }, 0);
	probe_send_octets(probe, ppid, wire);
	OSMO_ASSERT(
		recorder_run(probe->recorder, network, (struct command){ COMMAND_RELEASE, .conn = conn }, SECONDS(2)));

	size_t outcomes = 0;
	while (recorder_take(probe->recorder, EV_OUTCOME))
		outcomes++;
	OSMO_ASSERT(outcomes == 2);
	backhaul->decode(ppid, wire, &(struct pdu){ .direction = DOWNLINK }); /* as the built-in base station would */
	talloc_free(probe);
}
