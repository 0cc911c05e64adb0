/* RANAP (25.413 9), as far as mobility management needs it. */
#include "stack/codec/iuh/iuh_library.h"

#include <osmocom/core/bits.h>
#include <osmocom/ranap/ranap_common.h>
#include <string.h>

#define KEY_LENGTH 16
#define PAGING_CAUSE_COUNT ARRAY_SIZE(paging_causes)

static const char *const paging_causes[] = {
	"terminating-conversational-call",     "terminating-streaming-call",
	"terminating-interactive-call",	       "terminating-background-call",
	"terminating-low-priority-signalling", "terminating-high-priority-signalling",
	"terminating-cause-unknown", /* the UE says this when the page has no cause */
};

static void code_cause(struct per *per, struct pdu *pdu)
{
	static const struct iuh_cause ours[CAUSE_COUNT] = {
		[CAUSE_NORMAL] = { RANAP_Cause_PR_nAS, RANAP_CauseNAS_normal_release },
		[CAUSE_RADIO_LOST] = { RANAP_Cause_PR_radioNetwork,
				       RANAP_CauseRadioNetwork_radio_connection_with_UE_Lost },
		[CAUSE_RADIO_FAILURE] = { RANAP_Cause_PR_radioNetwork,
					  RANAP_CauseRadioNetwork_failure_in_the_radio_interface_procedure },
		[CAUSE_INACTIVITY] = { RANAP_Cause_PR_radioNetwork, RANAP_CauseRadioNetwork_user_inactivity },
		[CAUSE_NO_TRANSPORT] = { RANAP_Cause_PR_transmissionNetwork,
					 RANAP_CauseTransmissionNetwork_signalling_transport_resource_failure },
		[CAUSE_NO_RESOURCES] = { RANAP_Cause_PR_misc, RANAP_CauseMisc_no_resource_available },
		[CAUSE_NO_ALGORITHM] = {
			RANAP_Cause_PR_radioNetwork,
			RANAP_CauseRadioNetwork_requested_ciphering_and_or_integrity_protection_algorithms_not_supported,
		},
		[CAUSE_TRANSFER_SYNTAX] = { RANAP_Cause_PR_protocol, RANAP_CauseProtocol_transfer_syntax_error },
		[CAUSE_ABSTRACT_REJECT] = { RANAP_Cause_PR_protocol, RANAP_CauseProtocol_abstract_syntax_error_reject },
		[CAUSE_ABSTRACT_NOTIFY] = { RANAP_Cause_PR_protocol,
					    RANAP_CauseProtocol_abstract_syntax_error_ignore_and_notify },
		[CAUSE_FALSELY_CONSTRUCTED] = { RANAP_Cause_PR_protocol,
						RANAP_CauseProtocol_abstract_syntax_error_falsely_constructed_message },
	};
	RANAP_Cause_t cause = { .present = ours[pdu->cause].group, .choice.misc = ours[pdu->cause].value };
	const RANAP_Cause_t *coded = iuh_code(per, &asn_DEF_RANAP_Cause, &cause);
	if (per->failed)
		return;
	OSMO_STRLCPY_ARRAY(pdu->cause_text, ranap_cause_str(coded));
	pdu->cause = iuh_cause_among(ours, (struct iuh_cause){ coded->present, coded->choice.misc });
}

static bool has_cause(const struct pdu *pdu)
{
	return pdu->cause;
}

static void code_domain(struct per *per, struct pdu *pdu)
{
	iuh_code_domain(per, &asn_DEF_RANAP_CN_DomainIndicator, pdu);
}

static void code_nas_pdu(struct per *per, struct pdu *pdu)
{
	pdu->nas = per_octets(per, pdu->nas);
}

static void code_sapi(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	iuh_code_number(per, &asn_DEF_RANAP_SAPI, RANAP_SAPI_sapi_0);
}

static bool is_downlink(const struct pdu *pdu)
{
	return pdu->direction == DOWNLINK;
}

/* Where the UE is. Only the LAI and the RAC are read. */

struct place {
	uint8_t plmn[PDU_PLMN_OCTETS], lac[2], sac[2];
};

static struct place place_of(const struct pdu *pdu)
{
	struct place place;
	pdu_plmn_to_octets(place.plmn, &pdu->area.plmn);
	osmo_store16be(pdu->area.code, place.lac);
	osmo_store16be(pdu->node_id, place.sac);
	return place;
}

static void code_lai(struct per *per, struct pdu *pdu)
{
	struct place place = place_of(pdu);
	RANAP_LAI_t lai = { .pLMNidentity = IUH_OCTETS(place.plmn, 3), .lAC = IUH_OCTETS(place.lac, 2) };
	const RANAP_LAI_t *coded = iuh_code(per, &asn_DEF_RANAP_LAI, &lai);
	pdu_plmn_from_octets(coded->pLMNidentity.buf, &pdu->area.plmn);
	pdu->area.code = osmo_load16be(coded->lAC.buf);
	pdu->has_area = !per->failed;
}

static void code_rac(struct per *per, struct pdu *pdu)
{
	pdu->area.rac = iuh_code_fixed(per, &asn_DEF_RANAP_RAC, pdu->area.rac, 8);
	pdu->has_rac = !per->failed;
}

static bool is_ps_uplink(const struct pdu *pdu)
{
	return pdu->domain == DOMAIN_PS && pdu->direction == UPLINK;
}

static void code_sai(struct per *per, struct pdu *pdu)
{
	struct place place = place_of(pdu);
	RANAP_SAI_t sai = { .pLMNidentity = IUH_OCTETS(place.plmn, 3),
			    .lAC = IUH_OCTETS(place.lac, 2),
			    .sAC = IUH_OCTETS(place.sac, 2) };
	if (per->out)
		iuh_code(per, &asn_DEF_RANAP_SAI, &sai);
}

static void code_global_rnc_id(struct per *per, struct pdu *pdu)
{
	struct place place = place_of(pdu);
	RANAP_GlobalRNC_ID_t id = { .pLMNidentity = IUH_OCTETS(place.plmn, 3), .rNC_ID = IUH_RNC_ID };
	if (per->out)
		iuh_code(per, &asn_DEF_RANAP_GlobalRNC_ID, &id);
}

/* The top bit is 0 when the RNC assigns it (9.2.1.38). */
static void code_connection_id(struct per *per, struct pdu *pdu)
{
	uint32_t id = (pdu->ids.station << 1 | (pdu->domain == DOMAIN_PS)) & 0x7fffff;
	iuh_code_fixed(per, &asn_DEF_RANAP_IuSignallingConnectionIdentifier, id, 24);
}

/* Security */

static void code_integrity(struct per *per, struct pdu *pdu)
{
	long uia1 = RANAP_IntegrityProtectionAlgorithm_standard_UMTS_integrity_algorithm_UIA1;
	long uia2 = RANAP_IntegrityProtectionAlgorithm_standard_UMTS_integrity_algorithm_UIA2;
	long *permitted[] = { &uia1, &uia2 };
	RANAP_IntegrityProtectionInformation_t information = {
		.permittedAlgorithms.list = { .array = permitted, .count = ARRAY_SIZE(permitted) },
		.key = IUH_OCTETS(pdu->key, KEY_LENGTH),
	};
	const RANAP_IntegrityProtectionInformation_t *coded =
		iuh_code(per, &asn_DEF_RANAP_IntegrityProtectionInformation, &information);
	memmove(pdu->key, coded->key.buf, KEY_LENGTH);
}

static void code_encryption(struct per *per, struct pdu *pdu)
{
	long uea1 = RANAP_EncryptionAlgorithm_standard_UMTS_encryption_algorith_UEA1;
	long uea2 = RANAP_EncryptionAlgorithm_standard_UMTS_encryption_algorithm_UEA2;
	long none = RANAP_EncryptionAlgorithm_no_encryption;
	long *permitted[] = { &uea1, &uea2, &none };
	RANAP_EncryptionInformation_t information = {
		.permittedAlgorithms.list = { .array = permitted, .count = ARRAY_SIZE(permitted) },
		.key = IUH_OCTETS(pdu->ck, KEY_LENGTH),
	};
	const RANAP_EncryptionInformation_t *coded = iuh_code(per, &asn_DEF_RANAP_EncryptionInformation, &information);
	memmove(pdu->ck, coded->key.buf, KEY_LENGTH);
}

static void code_key_status(struct per *per, struct pdu *pdu)
{
	long status = pdu->new_keys ? RANAP_KeyStatus_new : RANAP_KeyStatus_old;
	pdu->new_keys = iuh_code_number(per, &asn_DEF_RANAP_KeyStatus, status) == RANAP_KeyStatus_new;
}

static void code_chosen_integrity(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	iuh_code_number(per, &asn_DEF_RANAP_ChosenIntegrityProtectionAlgorithm,
			RANAP_IntegrityProtectionAlgorithm_standard_UMTS_integrity_algorithm_UIA1);
}

/* Paging */

static void code_permanent_id(struct per *per, struct pdu *pdu)
{
	uint8_t bcd[PDU_IMSI_OCTETS];
	RANAP_PermanentNAS_UE_ID_t id = { .present = RANAP_PermanentNAS_UE_ID_PR_iMSI,
					  .choice.iMSI = IUH_OCTETS(bcd, pdu_imsi_to_bcd(pdu, bcd)) };
	const RANAP_PermanentNAS_UE_ID_t *coded = iuh_code(per, &asn_DEF_RANAP_PermanentNAS_UE_ID, &id);
	pdu_imsi_from_bcd(pdu, IUH_BYTES(coded->choice.iMSI));
	pdu->paging_index = pdu_paging_index(pdu->permanent.digits);
}

static void code_temporary_id(struct per *per, struct pdu *pdu)
{
	uint8_t octets[4];
	osmo_store32be(pdu->temporary.tmsi, octets);
	RANAP_TemporaryUE_ID_t id = {
		.present = pdu->domain == DOMAIN_PS ? RANAP_TemporaryUE_ID_PR_p_TMSI : RANAP_TemporaryUE_ID_PR_tMSI,
		.choice.tMSI = IUH_OCTETS(octets, sizeof(octets)),
	};
	const RANAP_TemporaryUE_ID_t *coded = iuh_code(per, &asn_DEF_RANAP_TemporaryUE_ID, &id);
	if (!per->failed)
		pdu->temporary =
			(struct identity){ .type = IDENTITY_TMSI, .tmsi = osmo_load32be(coded->choice.tMSI.buf) };
}

static bool has_temporary_id(const struct pdu *pdu)
{
	return pdu->temporary.type == IDENTITY_TMSI;
}

static void code_paging_cause(struct per *per, struct pdu *pdu)
{
	size_t index = pdu_access_cause_index(pdu, paging_causes, PAGING_CAUSE_COUNT);
	index = iuh_code_number(per, &asn_DEF_RANAP_PagingCause, (long)index);
	if (index < PAGING_CAUSE_COUNT)
		pdu->access_cause = paging_causes[index];
}

static bool has_paging_cause(const struct pdu *pdu)
{
	return pdu->access_cause &&
	       pdu_access_cause_index(pdu, paging_causes, PAGING_CAUSE_COUNT) != PAGING_CAUSE_COUNT - 1;
}

/* clang-format off */
#define IE(id, code, wanted) &(const struct pdu_ie){ RANAP_ProtocolIE_ID_id_##id, #id, code, wanted }
#define MUST(id, code, criticality) { IE(id, code, NULL), criticality, MANDATORY }
#define MAY(id, code, wanted) { IE(id, code, wanted), IGNORE, OPTIONAL }
#define UNUSED(id) { IE(id, NULL, NULL), REJECT, OPTIONAL }
#define HEADER(role, procedure, criticality) { role, RANAP_ProcedureCode_id_##procedure, criticality }
#define CAUSE MUST(Cause, code_cause, IGNORE)
#define DOMAIN(criticality) MUST(CN_DomainIndicator, code_domain, criticality)

static const struct pdu_type types[] = {
	{ PDU_RELEASE, "IU RELEASE COMMAND", DOWNLINK, HEADER(INITIATING, Iu_Release, REJECT),
	  { CAUSE } },
	{ PDU_RELEASE_ACCEPT, "IU RELEASE COMPLETE", UPLINK, HEADER(SUCCESSFUL, Iu_Release, REJECT),
	  { { 0 } } },
	{ PDU_SECURE, "SECURITY MODE COMMAND", DOWNLINK, HEADER(INITIATING, SecurityModeControl, REJECT),
	  { MUST(IntegrityProtectionInformation, code_integrity, REJECT),
	    MAY(EncryptionInformation, code_encryption, is_downlink), MUST(KeyStatus, code_key_status, REJECT) } },
	{ PDU_SECURE_ACCEPT, "SECURITY MODE COMPLETE", UPLINK, HEADER(SUCCESSFUL, SecurityModeControl, REJECT),
	  { MUST(ChosenIntegrityProtectionAlgorithm, code_chosen_integrity, REJECT) } },
	{ PDU_SECURE_REJECT, "SECURITY MODE REJECT", UPLINK, HEADER(UNSUCCESSFUL, SecurityModeControl, REJECT),
	  { CAUSE } },
	{ PDU_RESET, "RESET", UPLINK, HEADER(INITIATING, Reset, REJECT),
	  { CAUSE, DOMAIN(REJECT), UNUSED(ExtendedRNC_ID) } },
	{ PDU_RESET_ACCEPT, "RESET ACKNOWLEDGE", DOWNLINK, HEADER(SUCCESSFUL, Reset, REJECT),
	  { DOMAIN(REJECT) } },
	{ PDU_RELEASE_REQUEST, "IU RELEASE REQUEST", UPLINK, HEADER(INITIATING, Iu_ReleaseRequest, IGNORE),
	  { CAUSE } },
	{ PDU_PAGING, "PAGING", DOWNLINK, HEADER(INITIATING, Paging, IGNORE),
	  { DOMAIN(IGNORE), MUST(PermanentNAS_UE_ID, code_permanent_id, IGNORE),
	    MAY(TemporaryUE_ID, code_temporary_id, has_temporary_id),
	    MAY(PagingCause, code_paging_cause, has_paging_cause) } },
	{ PDU_INITIAL, "INITIAL UE MESSAGE", UPLINK, HEADER(INITIATING, InitialUE_Message, IGNORE),
	  { DOMAIN(IGNORE), MUST(LAI, code_lai, IGNORE), MAY(RAC, code_rac, is_ps_uplink), MUST(SAI, code_sai, IGNORE),
	    MUST(NAS_PDU, code_nas_pdu, IGNORE), MUST(IuSigConId, code_connection_id, IGNORE),
	    MUST(GlobalRNC_ID, code_global_rnc_id, IGNORE), MAY(PermanentNAS_UE_ID, code_permanent_id, NULL),
	    UNUSED(ExtendedRNC_ID), UNUSED(CSG_Id), UNUSED(Cell_Access_Mode) } },
	{ PDU_NAS, "DIRECT TRANSFER", DIRECTION_NONE, HEADER(INITIATING, DirectTransfer, IGNORE),
	  { MUST(NAS_PDU, code_nas_pdu, IGNORE), MAY(LAI, code_lai, is_ps_uplink), MAY(RAC, code_rac, is_ps_uplink),
	    MAY(SAI, code_sai, is_ps_uplink), MAY(SAPI, code_sapi, is_downlink) } },
	{ PDU_ERROR, "ERROR INDICATION", DIRECTION_NONE, HEADER(INITIATING, ErrorIndication, IGNORE),
	  { MAY(Cause, code_cause, has_cause) } },
};
/* clang-format on */

const struct pdu_set ranap_set = { "RANAP", types, ARRAY_SIZE(types) };
