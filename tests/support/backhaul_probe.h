/* Plays an outside base station, PDU by PDU, against the SS's end of Iuh or S1AP; and records what is reported. */
#pragma once

#include "stack/ss/cn/core.h"
#include "tests/support/recorder.h"

struct probe {
	struct config config;
	struct recorder *recorder;
	struct core *core;
	struct association *association;
	struct area area;  /* at first 001-01-7, with RAC 3 */
	struct pdu answer; /* the last PDU from the SS */
	size_t answer_count;
};

/* A talloc chunk, with an association that is not yet set up. */
struct probe *probe_create(const struct backhaul *backhaul);
void probe_dial(struct probe *probe);
/* These return the kind of the SS's last answer, or PDU_UNKNOWN if it gave none. */
enum pdu_kind probe_send_octets(struct probe *probe, uint32_t ppid, struct bytes wire);
enum pdu_kind probe_send(struct probe *probe, struct pdu pdu);
enum pdu_kind probe_set_up(struct probe *probe);
/* Opens a PS connection with that id of the base station's, and returns its `conn`. */
uint32_t probe_connect(struct probe *probe, uint32_t id);

/* For a fuzzer: one PDU to a new association, and again once there is a connection with commands under way. */
void probe_fuzz(const struct backhaul *backhaul, uint32_t ppid, struct bytes wire);
