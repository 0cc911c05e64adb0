/* RUA (25.468 9), which carries RANAP. */
#include "stack/codec/iuh/iuh_library.h"

#include <osmocom/rua/rua_common.h>

static void code_cause(struct per *per, struct pdu *pdu)
{
	static const long errors[CAUSE_COUNT] = {
		[CAUSE_UNKNOWN_CONNECTION] = RUA_CauseProtocol_message_not_compatible_with_receiver_state,
		[CAUSE_NOT_SET_UP] = RUA_CauseProtocol_message_not_compatible_with_receiver_state,
		[CAUSE_TRANSFER_SYNTAX] = RUA_CauseProtocol_transfer_syntax_error,
		[CAUSE_ABSTRACT_REJECT] = RUA_CauseProtocol_abstract_syntax_error_reject,
		[CAUSE_ABSTRACT_NOTIFY] = RUA_CauseProtocol_abstract_syntax_error_ignore_and_notify,
		[CAUSE_FALSELY_CONSTRUCTED] = RUA_CauseProtocol_abstract_syntax_error_falsely_constructed_message,
	};
	RUA_Cause_t cause = { .present = RUA_Cause_PR_radioNetwork,
			      .choice.radioNetwork = RUA_CauseRadioNetwork_normal };
	if (pdu->kind == PDU_ERROR)
		cause = (RUA_Cause_t){ .present = RUA_Cause_PR_protocol, .choice.protocol = errors[pdu->cause] };
	RUA_Cause_t *coded = iuh_code(per, &asn_DEF_RUA_Cause, &cause);
	if (!per->failed)
		OSMO_STRLCPY_ARRAY(pdu->cause_text, rua_cause_str(coded));
}

static void code_domain(struct per *per, struct pdu *pdu)
{
	iuh_code_domain(per, &asn_DEF_RUA_CN_DomainIndicator, pdu);
}

static void code_context_id(struct per *per, struct pdu *pdu)
{
	iuh_code_context_id(per, &asn_DEF_RUA_Context_ID, pdu);
}

/* It only tells an emergency call from the rest. */
static void code_establishment_cause(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	iuh_code_number(per, &asn_DEF_RUA_Establishment_Cause, RUA_Establishment_Cause_normal_call);
}

static void code_ranap(struct per *per, struct pdu *pdu)
{
	pdu->ranap = per_octets(per, pdu->ranap);
}

static bool has_ranap(const struct pdu *pdu)
{
	return pdu->ranap.length > 0;
}

/* clang-format off */
#define IE(id, code, wanted) &(const struct pdu_ie){ RUA_ProtocolIE_ID_id_##id, #id, code, wanted }
#define MUST(id, code) { IE(id, code, NULL), REJECT, MANDATORY }
#define HEADER(procedure) DIRECTION_NONE, { INITIATING, RUA_ProcedureCode_id_##procedure, IGNORE }
#define CONNECTION MUST(CN_DomainIndicator, code_domain), MUST(Context_ID, code_context_id)
#define RANAP(presence) { IE(RANAP_Message, code_ranap, has_ranap), REJECT, presence }

static const struct pdu_type types[] = {
	{ PDU_RUA_CONNECT, "RUA CONNECT", HEADER(Connect),
	  { CONNECTION, MUST(Establishment_Cause, code_establishment_cause), RANAP(MANDATORY) } },
	{ PDU_RUA_TRANSFER, "RUA DIRECT TRANSFER", HEADER(DirectTransfer),
	  { CONNECTION, RANAP(MANDATORY) } },
	{ PDU_RUA_DISCONNECT, "RUA DISCONNECT", HEADER(Disconnect),
	  { CONNECTION, MUST(Cause, code_cause), RANAP(OPTIONAL) } },
	{ PDU_RUA_CONNECTIONLESS, "RUA CONNECTIONLESS TRANSFER", HEADER(ConnectionlessTransfer),
	  { RANAP(MANDATORY) } },
	{ PDU_ERROR, "RUA ERROR INDICATION", HEADER(ErrorIndication),
	  { { IE(Cause, code_cause, NULL), IGNORE, MANDATORY } } },
};
/* clang-format on */

const struct pdu_set rua_set = { "RUA", types, ARRAY_SIZE(types) };
