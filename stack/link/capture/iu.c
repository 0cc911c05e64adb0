/* RANAP, and Iuh below it. */
#include "stack/link/capture/reader.h"

#include "stack/codec/iuh/iuh.h"
#include "stack/codec/iuh/overheard.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>

/* A DIRECT TRANSFER does not say which way it goes, so it is remembered which end is the RNC. */
static enum direction direction_on(struct capture *capture, const struct path *path, enum direction shown)
{
	uint64_t forth = key_of(path->forth, KEY_DIRECTION), back = key_of(path->back, KEY_DIRECTION);
	if (!shown)
		return lookup_get(capture->lookup, forth);
	lookup_set(capture->lookup, forth, shown);
	lookup_set(capture->lookup, back, shown == UPLINK ? DOWNLINK : UPLINK);
	return shown;
}

static const char *name_of(const struct pdu *pdu)
{
	static const char *const names[PDU_KIND_COUNT] = {
		[PDU_SECURE_ACCEPT] = "RANAP SECURITY MODE COMPLETE",
		[PDU_SECURE_REJECT] = "RANAP SECURITY MODE REJECT",
		[PDU_RELEASE_REQUEST] = "IU RELEASE REQUEST",
		[PDU_RELEASE] = "IU RELEASE COMMAND",
	};
	return names[pdu->kind];
}

static enum domain domain_of(struct bytes message)
{
	uint8_t protocol = message.length ? message.data[0] & GSM48_PDISC_MASK : 0;
	return protocol == GSM48_PDISC_MM_GPRS || protocol == GSM48_PDISC_SM_GPRS ? DOMAIN_PS : DOMAIN_CS;
}

struct connection *ranap_read(struct capture *capture, const struct path *path, uint64_t key, struct connection from,
			      struct bytes wire)
{
	struct pdu pdu = { .domain = from.domain };
	struct connection *conn = key ? connection_find(capture, key) : NULL;
	if (!ranap_overhear(wire, &pdu)) {
		packet_unreadable(capture, from.source);
		return conn;
	}
	pdu.direction =
		direction_on(capture, path, pdu.direction) ?: direction_on(capture, path, direction_of(pdu.nas));
	if (capture->relayed && conn && pdu.nas.length)
		sight_message(capture, conn, ORIGIN_NAS,
			      (struct sighting){ .direction = pdu.direction, .wire = pdu.nas })
			->sighting.copy_of = capture->relayed;
	if (capture->relayed)
		return conn;
	if (pdu.kind == PDU_PAGING)
		backhaul_sight_page(capture, &pdu, RAT_UTRAN, 0);
	if (!key || !(conn || pdu.nas.length || pdu.permanent.type))
		return conn;
	if (!conn || pdu.kind == PDU_INITIAL) {
		from.rat = RAT_UTRAN;
		from.domain = pdu.domain ?: domain_of(pdu.nas);
		from.joined_late = pdu.kind != PDU_INITIAL;
		conn = connection_open(capture, key, from);
	}
	if (pdu.permanent.type && !conn->imsi)
		conn->imsi = imsi_number(pdu.permanent.digits);
	if (pdu.has_area) {
		conn->area = pdu.area;
		conn->has_area = true;
		conn->has_rac = pdu.has_rac;
	}
	if (pdu.nas.length && !conn->has_messages && conn->joined_late && !pdu.domain)
		conn->domain = domain_of(pdu.nas);
	if (pdu.nas.length)
		sight_message(capture, conn, ORIGIN_NAS,
			      (struct sighting){ .direction = pdu.direction, .wire = pdu.nas });
	backhaul_sight(capture, conn, &pdu, name_of(&pdu));
	return conn;
}

static uint64_t context_key(const struct path *path, const struct pdu *pdu)
{
	return key_of(key_of(path->association, KEY_CONTEXT), pdu->ids.station);
}

void hnbap_read(struct capture *capture, const struct path *path, struct bytes wire)
{
	struct pdu pdu = { .direction = DOWNLINK };
	iuh_decode(HNBAP_PPID, wire, &pdu);
	if (pdu.kind == PDU_REGISTER_ACCEPT && pdu.ids.has_station)
		lookup_set(capture->lookup, context_key(path, &pdu),
			   pdu.permanent.type ? imsi_number(pdu.permanent.digits) : 0);
}

void rua_read(struct capture *capture, const struct path *path, struct bytes wire)
{
	struct pdu pdu = { 0 };
	if (!rua_overhear(wire, &pdu)) {
		packet_unreadable(capture, path->association);
		return;
	}
	uint64_t context = context_key(path, &pdu), key = pdu.ids.has_station ? key_of(context, pdu.domain) : 0;
	struct connection from = { .domain = pdu.domain,
				   .carrier = "Iuh",
				   .source = path->association,
				   .imsi = lookup_get(capture->lookup, context) };
	struct connection *conn = key ? connection_find(capture, key) : NULL;
	if (pdu.ranap.length)
		conn = ranap_read(capture, path, key, from, pdu.ranap);
	if (pdu.kind != PDU_RUA_DISCONNECT || !conn || conn->released)
		return;
	pdu.kind = PDU_RELEASE;
	pdu.direction = direction_on(capture, path, DIRECTION_NONE) ?: UPLINK;
	conn->release_requested = pdu.direction == UPLINK;
	backhaul_sight(capture, conn, &pdu, "RUA DISCONNECT");
}
