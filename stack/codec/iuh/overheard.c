#include "stack/codec/iuh/overheard.h"

#include "stack/codec/iuh/iuh_library.h"

#include <osmocom/ranap/ranap_common.h>

#define FEWEST_IMSI_OCTETS 3

static void read_permanent_id(struct per *per, struct pdu *pdu)
{
	per->failed |= per_index(per, 0, 1) != 0;
	pdu_imsi_from_bcd(pdu, per_content(per, NULL, per_number(per, 0, FEWEST_IMSI_OCTETS, PDU_IMSI_OCTETS)));
}

/* clang-format off */
static const struct pdu_ie permanent_id = { RANAP_ProtocolIE_ID_id_PermanentNAS_UE_ID, "IMSI", read_permanent_id, NULL };
static const struct pdu_type common_id = {
	PDU_REGISTER_ACCEPT, "COMMON ID", DOWNLINK, { INITIATING, RANAP_ProcedureCode_id_CommonID, IGNORE },
	{ { &permanent_id, IGNORE, MANDATORY } },
};
static const struct pdu_set common_id_set = { "RANAP", &common_id, 1 };

/* 25.413 8.1: who starts each. RESET and DIRECT TRANSFER go both ways. */
static const struct procedure {
	uint8_t code;
	enum direction starts;
	const struct pdu_set *set; /* NULL if only its direction is of interest */
} procedures[] = {
	{ RANAP_ProcedureCode_id_DirectTransfer, DIRECTION_NONE, &ranap_set },
	{ RANAP_ProcedureCode_id_InitialUE_Message, UPLINK, &ranap_set },
	{ RANAP_ProcedureCode_id_Iu_Release, DOWNLINK, &ranap_set },
	{ RANAP_ProcedureCode_id_Iu_ReleaseRequest, UPLINK, &ranap_set },
	{ RANAP_ProcedureCode_id_SecurityModeControl, DOWNLINK, &ranap_set },
	{ RANAP_ProcedureCode_id_Paging, DOWNLINK, &ranap_set },
	{ RANAP_ProcedureCode_id_CommonID, DOWNLINK, &common_id_set },
	{ RANAP_ProcedureCode_id_RAB_Assignment, DOWNLINK, NULL },
	{ RANAP_ProcedureCode_id_RAB_ReleaseRequest, UPLINK, NULL },
};
/* clang-format on */

/* What the receiver would object to in a message is no matter to a third party. */
static bool decode(const struct pdu_set *set, struct bytes wire, struct pdu *pdu)
{
	iuh_library_begin();
	pdu_decode(set, wire, pdu);
	iuh_library_end();
	return pdu->problem.cause != CAUSE_TRANSFER_SYNTAX;
}

bool rua_overhear(struct bytes wire, struct pdu *pdu)
{
	return decode(&rua_set, wire, pdu);
}

bool looks_like_ranap(struct bytes wire)
{
	if (wire.length < 4 || wire.data[0] & 0x9f || wire.data[2] & 0x3f)
		return false;
	struct per per = per_reader((struct bytes){ wire.data + 3, wire.length - 3 });
	per_open(&per);
	return !per.failed && per.position == per.size * 8;
}

bool ranap_overhear(struct bytes wire, struct pdu *pdu)
{
	pdu->kind = PDU_UNKNOWN;
	pdu->problem = (struct pdu_problem){ 0 };
	if (wire.length < 2)
		return false;
	bool is_answer = wire.data[0] >> 5 != INITIATING;
	for (const struct procedure *each = procedures; each < procedures + ARRAY_SIZE(procedures); each++) {
		if (each->code != wire.data[1])
			continue;
		if (each->starts)
			pdu->direction = (each->starts == UPLINK) != is_answer ? UPLINK : DOWNLINK;
		return !each->set || decode(each->set, wire, pdu);
	}
	return true;
}
