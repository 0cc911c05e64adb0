/* The IEs of S1AP (36.413 9.2 and 9.3.4), named as in its ASN.1. */
#pragma once

#include "stack/codec/per/pdu.h"

extern const struct pdu_ie s1ap_mme_ue_id, s1ap_enb_ue_id, s1ap_ue_ids, s1ap_nas_pdu, s1ap_cause, s1ap_diagnostics;
extern const struct pdu_ie s1ap_global_enb_id, s1ap_enb_name, s1ap_supported_tas, s1ap_default_paging_drx;
extern const struct pdu_ie s1ap_mme_name, s1ap_served_gummeis, s1ap_mme_capacity;
extern const struct pdu_ie s1ap_reset_type, s1ap_reset_list;
extern const struct pdu_ie s1ap_tai, s1ap_cgi, s1ap_establishment_cause, s1ap_s_tmsi;
extern const struct pdu_ie s1ap_bit_rate, s1ap_bearers_to_set_up, s1ap_bearers_set_up, s1ap_security_capabilities,
	s1ap_security_key;
extern const struct pdu_ie s1ap_index_value, s1ap_paging_id, s1ap_cn_domain, s1ap_tai_list;
/* Of no use to us, but a message that has them must not be rejected. */
extern const struct pdu_ie s1ap_csg_id, s1ap_csg_id_list, s1ap_gummei, s1ap_cell_access_mode, s1ap_relay_node,
	s1ap_gw_release, s1ap_radio_capability;

/* The RRC establishment causes; NULL past the last. */
const char *s1ap_access_cause_at(size_t index);
