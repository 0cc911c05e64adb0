/* HNBAP (25.469 9): a femtocell registers itself and its UEs. */
#include "stack/codec/iuh/iuh_library.h"

#include <osmocom/hnbap/hnbap_common.h>
#include <string.h>

static void code_cause(struct per *per, struct pdu *pdu)
{
	static const struct iuh_cause ours[CAUSE_COUNT] = {
		[CAUSE_NORMAL] = { HNBAP_Cause_PR_radioNetwork, HNBAP_CauseRadioNetwork_ue_RRC_release },
		[CAUSE_RADIO_LOST] = { HNBAP_Cause_PR_radioNetwork, HNBAP_CauseRadioNetwork_connection_with_UE_lost },
		[CAUSE_NOT_SET_UP] = { HNBAP_Cause_PR_radioNetwork, HNBAP_CauseRadioNetwork_hNB_not_registered },
		[CAUSE_TRANSFER_SYNTAX] = { HNBAP_Cause_PR_protocol, HNBAP_CauseProtocol_transfer_syntax_error },
		[CAUSE_ABSTRACT_REJECT] = { HNBAP_Cause_PR_protocol, HNBAP_CauseProtocol_abstract_syntax_error_reject },
		[CAUSE_ABSTRACT_NOTIFY] = { HNBAP_Cause_PR_protocol,
					    HNBAP_CauseProtocol_abstract_syntax_error_ignore_and_notify },
		[CAUSE_FALSELY_CONSTRUCTED] = { HNBAP_Cause_PR_protocol,
						HNBAP_CauseProtocol_abstract_syntax_error_falsely_constructed_message },
	};
	HNBAP_Cause_t cause = { .present = ours[pdu->cause].group, .choice.misc = ours[pdu->cause].value };
	HNBAP_Cause_t *coded = iuh_code(per, &asn_DEF_HNBAP_Cause, &cause);
	if (per->failed)
		return;
	OSMO_STRLCPY_ARRAY(pdu->cause_text, hnbap_cause_str(coded));
	pdu->cause = iuh_cause_among(ours, (struct iuh_cause){ coded->present, coded->choice.misc });
}

static void code_hnb_identity(struct per *per, struct pdu *pdu)
{
	HNBAP_HNB_Identity_t identity = { .hNB_Identity_Info = IUH_OCTETS(pdu->node_name, strlen(pdu->node_name)) };
	const HNBAP_HNB_Identity_t *coded = iuh_code(per, &asn_DEF_HNBAP_HNB_Identity, &identity);
	pdu_set_node_name(pdu, IUH_BYTES(coded->hNB_Identity_Info));
}

/* Only written, and empty: the SS does not mind where a femtocell stands. */
static void code_location(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	if (per->out)
		iuh_code(per, &asn_DEF_HNBAP_HNB_Location_Information, &(HNBAP_HNB_Location_Information_t){ 0 });
}

static void code_plmn(struct per *per, struct pdu *pdu)
{
	uint8_t octets[PDU_PLMN_OCTETS];
	pdu_plmn_to_octets(octets, &pdu->area.plmn);
	const HNBAP_PLMNidentity_t *coded =
		iuh_code(per, &asn_DEF_HNBAP_PLMNidentity, &(HNBAP_PLMNidentity_t)IUH_OCTETS(octets, sizeof(octets)));
	pdu_plmn_from_octets(coded->buf, &pdu->area.plmn);
}

static void code_cell_identity(struct per *per, struct pdu *pdu)
{
	pdu->node_id = (uint16_t)iuh_code_fixed(per, &asn_DEF_HNBAP_CellIdentity, IUH_RNC_ID << 16 | pdu->node_id, 28);
}

static void code_lac(struct per *per, struct pdu *pdu)
{
	pdu->area.code = iuh_code_fixed(per, &asn_DEF_HNBAP_LAC, pdu->area.code, 16);
	pdu->has_area = !per->failed;
}

static void code_rac(struct per *per, struct pdu *pdu)
{
	pdu->area.rac = iuh_code_fixed(per, &asn_DEF_HNBAP_RAC, pdu->area.rac, 8);
	pdu->has_rac = !per->failed;
}

static void code_sac(struct per *per, struct pdu *pdu)
{
	iuh_code_fixed(per, &asn_DEF_HNBAP_SAC, pdu->node_id, 16);
}

static void code_rnc_id(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	iuh_code_number(per, &asn_DEF_HNBAP_RNC_ID, IUH_RNC_ID);
}

/* Any of its eight forms will do, since the answer only repeats it. An IMSI is shown. */
static void code_ue_identity(struct per *per, struct pdu *pdu)
{
	if (per->out && pdu->coded_identity.length) {
		per_content(per, pdu->coded_identity.data, pdu->coded_identity.length);
		return;
	}
	uint8_t bcd[PDU_IMSI_OCTETS];
	HNBAP_UE_Identity_t identity = { .present = HNBAP_UE_Identity_PR_iMSI,
					 .choice.iMSI = IUH_OCTETS(bcd, pdu_imsi_to_bcd(pdu, bcd)) };
	if (per->out) {
		iuh_code(per, &asn_DEF_HNBAP_UE_Identity, &identity);
		return;
	}
	struct per choice = *per;
	if (per_index(&choice, 0, 8) == 0) {
		const HNBAP_UE_Identity_t *coded = iuh_code(per, &asn_DEF_HNBAP_UE_Identity, &identity);
		pdu_imsi_from_bcd(pdu, IUH_BYTES(coded->choice.iMSI));
	}
	if (!per->failed)
		pdu->coded_identity = (struct bytes){ per->in, per->size };
}

static void code_registration_cause(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	iuh_code_number(per, &asn_DEF_HNBAP_Registration_Cause, HNBAP_Registration_Cause_normal);
}

/* Only written. */
static void code_ue_capabilities(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	HNBAP_UE_Capabilities_t capabilities = {
		.access_stratum_release_indicator = HNBAP_Access_stratum_release_indicator_rel_8_and_beyond,
		.csg_capability = HNBAP_CSG_Capability_not_csg_capable,
	};
	if (per->out)
		iuh_code(per, &asn_DEF_HNBAP_UE_Capabilities, &capabilities);
}

static void code_context_id(struct per *per, struct pdu *pdu)
{
	iuh_code_context_id(per, &asn_DEF_HNBAP_Context_ID, pdu);
}

/* clang-format off */
#define IE(id, code) &(const struct pdu_ie){ HNBAP_ProtocolIE_ID_id_##id, #id, code, NULL }
#define MUST(id, code, criticality) { IE(id, code), criticality, MANDATORY }
#define UNUSED(id) { IE(id, NULL), REJECT, OPTIONAL }
#define HEADER(role, procedure, criticality) { role, HNBAP_ProcedureCode_id_##procedure, criticality }
#define CAUSE MUST(Cause, code_cause, IGNORE)
#define UE_IDENTITY MUST(UE_Identity, code_ue_identity, REJECT)
#define CONTEXT_ID MUST(Context_ID, code_context_id, REJECT)

static const struct pdu_type types[] = {
	{ PDU_SETUP, "HNB REGISTER REQUEST", UPLINK, HEADER(INITIATING, HNBRegister, REJECT),
	  { MUST(HNB_Identity, code_hnb_identity, REJECT), MUST(HNB_Location_Information, code_location, REJECT),
	    MUST(PLMNidentity, code_plmn, REJECT), MUST(CellIdentity, code_cell_identity, REJECT),
	    MUST(LAC, code_lac, REJECT), MUST(RAC, code_rac, REJECT), MUST(SAC, code_sac, REJECT), UNUSED(CSG_ID),
	    UNUSED(HNB_Cell_Access_Mode) } },
	{ PDU_SETUP_ACCEPT, "HNB REGISTER ACCEPT", DOWNLINK, HEADER(SUCCESSFUL, HNBRegister, REJECT),
	  { MUST(RNC_ID, code_rnc_id, REJECT) } },
	{ PDU_SETUP_REJECT, "HNB REGISTER REJECT", DOWNLINK, HEADER(UNSUCCESSFUL, HNBRegister, REJECT),
	  { CAUSE } },
	{ PDU_LEAVE, "HNB DE-REGISTER", UPLINK, HEADER(INITIATING, HNBDe_Register, IGNORE),
	  { CAUSE, UNUSED(BackoffTimer) } },
	{ PDU_REGISTER, "UE REGISTER REQUEST", UPLINK, HEADER(INITIATING, UERegister, REJECT),
	  { UE_IDENTITY, MUST(Registration_Cause, code_registration_cause, IGNORE),
	    MUST(UE_Capabilities, code_ue_capabilities, REJECT) } },
	{ PDU_REGISTER_ACCEPT, "UE REGISTER ACCEPT", DOWNLINK, HEADER(SUCCESSFUL, UERegister, REJECT),
	  { UE_IDENTITY, CONTEXT_ID } },
	{ PDU_REGISTER_REJECT, "UE REGISTER REJECT", DOWNLINK, HEADER(UNSUCCESSFUL, UERegister, REJECT),
	  { UE_IDENTITY, CAUSE } },
	{ PDU_DEREGISTER, "UE DE-REGISTER", UPLINK, HEADER(INITIATING, UEDe_Register, IGNORE),
	  { CONTEXT_ID, CAUSE } },
	{ PDU_ERROR, "HNBAP ERROR INDICATION", DIRECTION_NONE, HEADER(INITIATING, ErrorIndication, IGNORE),
	  { CAUSE } },
};
/* clang-format on */

const struct pdu_set hnbap_set = { "HNBAP", types, ARRAY_SIZE(types) };
