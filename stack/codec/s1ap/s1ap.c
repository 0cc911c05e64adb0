/* The messages of S1AP (36.413 9.1 and 9.3.3). */
#include "stack/codec/s1ap/s1ap.h"

#include "stack/codec/s1ap/s1ap_ies.h"

/* clang-format off */
#define MUST(ie, criticality) { &s1ap_##ie, criticality, MANDATORY }
#define MAY(ie, criticality) { &s1ap_##ie, criticality, OPTIONAL }
#define IDS(criticality) MUST(mme_ue_id, criticality), MUST(enb_ue_id, criticality)
#define DIAGNOSTICS MAY(diagnostics, IGNORE)

static const struct pdu_type types[] = {
	{ PDU_SECURE, "INITIAL CONTEXT SETUP REQUEST", DOWNLINK, { INITIATING, 9, REJECT },
	  { IDS(REJECT), MUST(bit_rate, REJECT), MUST(bearers_to_set_up, REJECT), MUST(security_capabilities, REJECT),
	    MUST(security_key, REJECT) } },
	{ PDU_SECURE_ACCEPT, "INITIAL CONTEXT SETUP RESPONSE", UPLINK, { SUCCESSFUL, 9, REJECT },
	  { IDS(IGNORE), MUST(bearers_set_up, IGNORE) } },
	{ PDU_SECURE_REJECT, "INITIAL CONTEXT SETUP FAILURE", UPLINK, { UNSUCCESSFUL, 9, REJECT },
	  { IDS(IGNORE), MUST(cause, IGNORE) } },
	{ PDU_PAGING, "PAGING", DOWNLINK, { INITIATING, 10, IGNORE },
	  { MUST(index_value, IGNORE), MUST(paging_id, IGNORE), MUST(cn_domain, IGNORE), MUST(tai_list, IGNORE) } },
	{ PDU_NAS, "DOWNLINK NAS TRANSPORT", DOWNLINK, { INITIATING, 11, IGNORE },
	  { IDS(REJECT), MUST(nas_pdu, REJECT) } },
	{ PDU_INITIAL, "INITIAL UE MESSAGE", UPLINK, { INITIATING, 12, IGNORE },
	  { MUST(enb_ue_id, REJECT), MUST(nas_pdu, REJECT), MUST(tai, REJECT), MUST(cgi, IGNORE),
	    MUST(establishment_cause, IGNORE), MAY(s_tmsi, REJECT), MAY(csg_id, REJECT), MAY(gummei, REJECT),
	    MAY(cell_access_mode, REJECT), MAY(relay_node, REJECT) } },
	{ PDU_NAS, "UPLINK NAS TRANSPORT", UPLINK, { INITIATING, 13, IGNORE },
	  { IDS(REJECT), MUST(nas_pdu, REJECT), MUST(cgi, IGNORE), MUST(tai, IGNORE) } },
	{ PDU_RESET, "RESET", UPLINK, { INITIATING, 14, REJECT },
	  { MUST(cause, IGNORE), MUST(reset_type, REJECT) } },
	{ PDU_RESET_ACCEPT, "RESET ACKNOWLEDGE", DOWNLINK, { SUCCESSFUL, 14, REJECT },
	  { MAY(reset_list, IGNORE), DIAGNOSTICS } },
	{ PDU_ERROR, "ERROR INDICATION", DIRECTION_NONE, { INITIATING, 15, IGNORE },
	  { MAY(mme_ue_id, IGNORE), MAY(enb_ue_id, IGNORE), MAY(cause, IGNORE), DIAGNOSTICS } },
	{ PDU_UNDELIVERED, "NAS NON DELIVERY INDICATION", UPLINK, { INITIATING, 16, IGNORE },
	  { IDS(REJECT), MUST(nas_pdu, IGNORE), MUST(cause, IGNORE) } },
	{ PDU_SETUP, "S1 SETUP REQUEST", UPLINK, { INITIATING, 17, REJECT },
	  { MUST(global_enb_id, REJECT), MAY(enb_name, IGNORE), MUST(supported_tas, REJECT),
	    MUST(default_paging_drx, IGNORE), MAY(csg_id_list, REJECT) } },
	{ PDU_SETUP_ACCEPT, "S1 SETUP RESPONSE", DOWNLINK, { SUCCESSFUL, 17, REJECT },
	  { MAY(mme_name, IGNORE), MUST(served_gummeis, REJECT), MUST(mme_capacity, IGNORE), DIAGNOSTICS } },
	{ PDU_SETUP_REJECT, "S1 SETUP FAILURE", DOWNLINK, { UNSUCCESSFUL, 17, REJECT },
	  { MUST(cause, IGNORE), DIAGNOSTICS } },
	{ PDU_RELEASE_REQUEST, "UE CONTEXT RELEASE REQUEST", UPLINK, { INITIATING, 18, IGNORE },
	  { IDS(REJECT), MUST(cause, IGNORE), MAY(gw_release, REJECT) } },
	{ PDU_CAPABILITY, "UE CAPABILITY INFO INDICATION", UPLINK, { INITIATING, 22, IGNORE },
	  { IDS(REJECT), MAY(radio_capability, IGNORE) } },
	{ PDU_RELEASE, "UE CONTEXT RELEASE COMMAND", DOWNLINK, { INITIATING, 23, REJECT },
	  { MUST(ue_ids, REJECT), MUST(cause, IGNORE) } },
	{ PDU_RELEASE_ACCEPT, "UE CONTEXT RELEASE COMPLETE", UPLINK, { SUCCESSFUL, 23, REJECT },
	  { IDS(IGNORE) } },
	{ PDU_UPDATE, "ENB CONFIGURATION UPDATE", UPLINK, { INITIATING, 29, REJECT },
	  { MAY(enb_name, IGNORE), MAY(supported_tas, REJECT), MAY(csg_id_list, REJECT) } },
	{ PDU_UPDATE_ACCEPT, "ENB CONFIGURATION UPDATE ACKNOWLEDGE", DOWNLINK, { SUCCESSFUL, 29, REJECT },
	  { DIAGNOSTICS } },
	{ PDU_UPDATE_REJECT, "ENB CONFIGURATION UPDATE FAILURE", DOWNLINK, { UNSUCCESSFUL, 29, REJECT },
	  { MUST(cause, IGNORE), DIAGNOSTICS } },
};
/* clang-format on */

static const struct pdu_set s1ap = { "S1AP", types, ARRAY_SIZE(types) };

uint32_t s1ap_decode(uint32_t ppid, struct bytes wire, struct pdu *pdu)
{
	(void)ppid;
	pdu_decode(&s1ap, wire, pdu);
	return S1AP_PPID;
}

struct bytes s1ap_encode(struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH], uint32_t *ppid)
{
	*ppid = S1AP_PPID;
	return pdu_encode(&s1ap, pdu, out);
}
