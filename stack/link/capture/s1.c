/* S1AP, and what it has in common with RANAP. */
#include "stack/link/capture/reader.h"

#include "stack/codec/s1ap/overheard.h"

void backhaul_sight_page(struct capture *capture, const struct pdu *pdu, enum rat rat, uint64_t core)
{
	struct waiting *page =
		sight(capture, NULL,
		      (struct sighting){ .kind = SIGHT_PAGE,
					 .rat = rat,
					 .direction = DOWNLINK,
					 .domain = pdu->domain,
					 .name = "PAGING",
					 .identity = pdu->temporary.type ? pdu->temporary : pdu->permanent });
	page->paged_imsi = pdu->permanent.type ? imsi_number(pdu->permanent.digits) : 0;
	page->pager = core;
}

void backhaul_sight(struct capture *capture, struct connection *conn, const struct pdu *pdu, const char *name)
{
	struct sighting sighting = { .kind = SIGHT_SIGNAL, .direction = pdu->direction, .name = name };
	OSMO_STRLCPY_ARRAY(sighting.text, pdu->cause_text);
	switch (pdu->kind) {
	case PDU_SECURE_ACCEPT:
		sighting.kind = SIGHT_SECURED;
		break;
	case PDU_RELEASE_REQUEST:
		conn->release_requested = true;
		break;
	case PDU_RELEASE:
		sighting.kind = conn->released || conn->handed_over ? SIGHT_SIGNAL : SIGHT_RELEASE;
		sighting.by_station = conn->release_requested;
		conn->released = true;
		break;
	case PDU_UNDELIVERED:
		sighting.kind = SIGHT_UNDELIVERED;
		break;
	case PDU_SECURE_REJECT:
		break;
	default:
		return;
	}
	sight(capture, conn, sighting);
}

static uint64_t mme_on(const struct path *path, const struct pdu *pdu)
{
	return pdu->direction == UPLINK ? path->to : path->from;
}

static uint64_t core_key(uint64_t where, uint32_t id)
{
	return key_of(key_of(where, KEY_CORE_ID), id);
}

/* The eNB's id names the connection, but a release may have only the MME's, and so has the start of a handover. */
static struct connection *connection_of(struct capture *capture, const struct path *path,
					const struct s1ap_overheard *heard)
{
	const struct pdu *pdu = &heard->pdu;
	const struct pdu_ids *ids = &pdu->ids;
	if (!ids->has_station && !ids->has_core)
		return NULL;
	uint64_t by_core = core_key(path->association, ids->core);
	uint64_t key = ids->has_station ? key_of(key_of(path->association, KEY_STATION_ID), ids->station) : by_core;
	bool is_new = pdu->kind == PDU_INITIAL || heard->move == MOVE_OFFERED || heard->move == MOVE_PATH_SWITCH;
	struct connection *offered = ids->has_core && !is_new ? connection_find(capture, by_core) : NULL;
	if (offered && offered->lacks_station_id && ids->has_station) {
		offered->lacks_station_id = false;
		lookup_set(capture->lookup, key, offered->id);
	}
	struct connection *conn = is_new ? NULL : connection_find(capture, key);
	bool is_anothers = conn && conn->has_core_id && ids->has_core && conn->core_id != ids->core;
	if (!conn || is_anothers)
		conn = connection_open(capture, key,
				       (struct connection){ .rat = RAT_EUTRAN,
							    .domain = DOMAIN_PS,
							    .carrier = "S1AP",
							    .source = path->association,
							    .core = mme_on(path, pdu),
							    .lacks_station_id = heard->move == MOVE_OFFERED,
							    .joined_late = pdu->kind != PDU_INITIAL });
	if (ids->has_core && !conn->has_core_id) {
		conn->has_core_id = true;
		conn->core_id = ids->core;
		lookup_set(capture->lookup, by_core, conn->id);
		lookup_set(capture->lookup, core_key(conn->core, ids->core), conn->id);
	}
	return conn;
}

/* The connection at the target is a new one, of the same device. */
static void follow_move(struct capture *capture, struct connection *conn, const struct s1ap_overheard *heard)
{
	uint64_t container = key_of_octets(key_in(capture, KEY_HANDOVER, 0), heard->container);
	if (heard->move == MOVE_REQUIRED && heard->container.length)
		lookup_set(capture->lookup, container, conn->id);
	else if (heard->move == MOVE_OFFERED)
		conn->continues = lookup_get(capture->lookup, container);
	else if (heard->move == MOVE_PATH_SWITCH && heard->source.has_core)
		conn->continues = lookup_get(capture->lookup, core_key(conn->core, heard->source.core));
	conn->rerouted |= heard->move == MOVE_REROUTE;
	struct connection *before = connection_with_id(capture, conn->continues);
	if (before && before->released && heard->move == MOVE_PATH_SWITCH) /* the MME has given its id to another */
		conn->continues = 0;
	else if (before && (heard->move == MOVE_ARRIVED || heard->move == MOVE_PATH_SWITCH))
		before->handed_over = true;
	sight(capture, conn,
	      (struct sighting){ .kind = SIGHT_SIGNAL, .direction = heard->pdu.direction, .name = heard->name });
}

void s1ap_read(struct capture *capture, const struct path *path, struct bytes wire)
{
	struct s1ap_overheard heard;
	const struct pdu *pdu = &heard.pdu;
	if (!s1ap_overhear(wire, &heard)) {
		packet_unreadable(capture, path->association);
		return;
	}
	if (pdu->kind == PDU_PAGING)
		backhaul_sight_page(capture, pdu, RAT_EUTRAN, path->from);
	struct connection *conn = connection_of(capture, path, &heard);
	if (!conn)
		return;
	if (heard.move)
		follow_move(capture, conn, &heard);
	if (pdu->has_area) {
		conn->area = pdu->area;
		conn->has_area = true;
	}
	struct sighting message = { .direction = pdu->direction };
	if (pdu->kind == PDU_INITIAL) {
		message.access = ++capture->last_access;
		message.identity = pdu->temporary;
		conn->temporary = temporary_of(&pdu->temporary, DOMAIN_PS);
		sight(capture, conn,
		      (struct sighting){ .kind = SIGHT_ACCESS,
					 .direction = UPLINK,
					 .access = message.access,
					 .name = heard.name,
					 .cause = pdu->access_cause });
	}
	for (size_t i = 0; i < heard.nas_count && pdu->kind != PDU_UNDELIVERED; i++) {
		message.wire = heard.nas[i];
		sight_message(capture, conn, ORIGIN_NAS, message);
	}
	backhaul_sight(capture, conn, pdu, heard.name);
}
