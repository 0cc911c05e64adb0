/* Puts HNBAP, RUA and RANAP together. */
#include "stack/codec/iuh/iuh.h"

#include "stack/codec/iuh/iuh_library.h"

static void decode_rua(struct bytes wire, struct pdu *pdu)
{
	pdu_decode(&rua_set, wire, pdu);
	pdu->disconnects = pdu->kind == PDU_RUA_DISCONNECT;
	if (pdu->ranap.data && !pdu->problem.fatal)
		pdu_decode(&ranap_set, pdu->ranap, pdu);
}

static bool is_flawless(const struct pdu *pdu)
{
	return pdu->kind && !pdu->problem.text[0];
}

/* HNBAP and RUA use the same procedure codes, but no message of one has the IEs that the other's needs. */
static uint32_t guess_protocol(struct bytes wire, enum direction direction)
{
	struct pdu as_rua = { .direction = direction }, as_hnbap = { .direction = direction };
	decode_rua(wire, &as_rua);
	if (is_flawless(&as_rua))
		return RUA_PPID;
	pdu_decode(&hnbap_set, wire, &as_hnbap);
	return is_flawless(&as_hnbap) ? HNBAP_PPID : RUA_PPID;
}

uint32_t iuh_decode(uint32_t ppid, struct bytes wire, struct pdu *pdu)
{
	iuh_library_begin();
	if (ppid != HNBAP_PPID && ppid != RUA_PPID)
		ppid = guess_protocol(wire, pdu->direction);
	if (ppid == HNBAP_PPID)
		pdu_decode(&hnbap_set, wire, pdu);
	else
		decode_rua(wire, pdu);
	iuh_library_end();
	return ppid;
}

static enum pdu_kind carrier_of(const struct pdu *pdu)
{
	if (pdu->kind == PDU_INITIAL)
		return PDU_RUA_CONNECT;
	if (pdu->kind == PDU_RELEASE_ACCEPT)
		return PDU_RUA_DISCONNECT;
	return pdu->ids.has_station ? PDU_RUA_TRANSFER : PDU_RUA_CONNECTIONLESS;
}

static struct bytes encode_ranap(struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH])
{
	uint8_t buffer[PDU_MAX_LENGTH];
	struct pdu carrier = { .kind = carrier_of(pdu), .ids = pdu->ids, .domain = pdu->domain };
	carrier.ranap = pdu_encode(&ranap_set, pdu, buffer);
	return carrier.ranap.length ? pdu_encode(&rua_set, &carrier, out) : (struct bytes){ 0 };
}

static const struct pdu_set *set_of(const struct pdu *pdu)
{
	if (pdu->kind != PDU_ERROR)
		return pdu_set_has(&hnbap_set, pdu->kind) ? &hnbap_set : &ranap_set;
	/* With no connection there is nothing for RANAP to answer on. */
	bool is_unconnected = pdu->cause == CAUSE_UNKNOWN_CONNECTION || pdu->cause == CAUSE_NOT_SET_UP;
	return is_unconnected && pdu->set == &ranap_set ? &rua_set : pdu->set;
}

struct bytes iuh_encode(struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH], uint32_t *ppid)
{
	const struct pdu_set *set = set_of(pdu);
	*ppid = set == &hnbap_set ? HNBAP_PPID : RUA_PPID;
	iuh_library_begin();
	struct bytes wire = set == &ranap_set ? encode_ranap(pdu, out) : pdu_encode(set, pdu, out);
	iuh_library_end();
	return wire;
}
