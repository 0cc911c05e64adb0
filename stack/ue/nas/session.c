/* Session management, as far as registration needs it: the default bearer of an EPS attach (24.301 6.4.1, 6.5.1,
 * 6.6.1.2), and requests whose outcome it does not track (24.008 6.1.3, 24.301 6.5). */
#include "stack/ue/nas/session.h"

#include "stack/ue/device.h"

#define ATTACH_PTI 1
#define DISCONNECT_PTI 2
#define ALLOCATION_PTI 3
#define MODIFICATION_PTI 4
#define INITIAL_REQUEST 1
#define FIRST_BEARER 5
#define OTHER_BEARER 9
#define FIRST_NSAPI 5
#define LLC_SAPI_DATA 3

static const uint8_t apn[] = { 4, 't', 'e', 's', 't' };

void session_request_pdp_context(struct ue *ue)
{
	static const uint8_t subscribed_qos[11] = { 0 };
	static const uint8_t dynamic_ipv4[] = { 0x01, 0x21 };
	struct uplink request;
	uplink_init(&request, NAS_SM, MSG_ACTIVATE_PDP_CONTEXT_REQUEST, UE_CAUSE_SIGNALLING);
	msg_set_number(&request.message, FIELD_TI, 0);
	msg_set_number(&request.message, FIELD_TI_FLAG, false);
	msg_set_number(&request.message, FIELD_NSAPI, FIRST_NSAPI);
	msg_set_number(&request.message, FIELD_LLC_SAPI, LLC_SAPI_DATA);
	msg_set_bytes(&request.message, FIELD_QOS, (struct bytes){ subscribed_qos, sizeof(subscribed_qos) });
	msg_set_bytes(&request.message, FIELD_PDP_ADDRESS, (struct bytes){ dynamic_ipv4, sizeof(dynamic_ipv4) });
	msg_set_bytes(&request.message, FIELD_APN, (struct bytes){ apn, sizeof(apn) });
	link_send(ue, &request);
}

static void start_esm(struct uplink *uplink, enum nas_message_id id, uint32_t bearer, uint32_t pti)
{
	uplink_init(uplink, NAS_ESM, id, UE_CAUSE_SIGNALLING);
	msg_set_number(&uplink->message, FIELD_BEARER, bearer);
	msg_set_number(&uplink->message, FIELD_PTI, pti);
}

void session_request_pdn_disconnection(struct ue *ue)
{
	struct uplink request;
	start_esm(&request, MSG_PDN_DISCONNECT_REQUEST, 0, DISCONNECT_PTI);
	msg_set_number(&request.message, FIELD_LINKED_BEARER, ue->emm.default_bearer);
	link_send(ue, &request);
}

void session_request_bearer_changes(struct ue *ue)
{
	static const struct {
		enum nas_protocol protocol;
		enum nas_message_id id;
		uint8_t transaction;
	} requests[] = {
		{ NAS_ESM, MSG_BEARER_RESOURCE_ALLOCATION_REQUEST, ALLOCATION_PTI },
		{ NAS_ESM, MSG_BEARER_RESOURCE_MODIFICATION_REQUEST, MODIFICATION_PTI },
		{ NAS_SM, MSG_ACTIVATE_SECONDARY_PDP_CONTEXT_REQUEST, 1 },
		{ NAS_SM, MSG_MODIFY_PDP_CONTEXT_REQUEST, 2 },
	};
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		struct uplink request;
		bool is_esm = requests[i].protocol == NAS_ESM;
		if (is_esm != serving_rat(ue)->has_emm)
			continue;
		uplink_init(&request, requests[i].protocol, requests[i].id, UE_CAUSE_SIGNALLING);
		msg_set_number(&request.message, is_esm ? FIELD_PTI : FIELD_TI, requests[i].transaction);
		if (is_esm)
			msg_set_number(&request.message, FIELD_LINKED_BEARER, ue->emm.default_bearer);
		link_send(ue, &request);
	}
}

/* 24.008 10.5.6.3: DNS servers by IPCP and by their own containers, and the link MTU. */
static void ask_for_dns(const struct ue *ue, struct nas_message *message)
{
	/* clang-format off */
	static const uint8_t options[] = {
		0x80, 0x80, 0x21, 16, 1, 7, 0, 16, 0x81, 6, 0, 0, 0, 0, 0x83, 6, 0, 0, 0, 0,
		0x00, 0x0d, 0, 0x00, 0x03, 0, 0x00, 0x10, 0,
	};
	/* clang-format on */
	if (ue->config->ue.asks_for_dns)
		msg_set_bytes(message, FIELD_OPTIONS, (struct bytes){ options, sizeof(options) });
}

static void enclose(struct nas_message *container, const struct nas_message *esm)
{
	uint8_t octets[MAX_UPLINK];
	size_t length = 0;
	bool encoded = nas_encode(esm, octets, sizeof(octets), &length, NULL);
	OSMO_ASSERT(encoded);
	msg_set_bytes(container, FIELD_ESM, (struct bytes){ octets, length });
}

void session_add_pdn_request(const struct ue *ue, struct nas_message *attach_request)
{
	struct uplink request;
	start_esm(&request, MSG_PDN_CONNECTIVITY_REQUEST, 0, ATTACH_PTI);
	msg_set_number(&request.message, FIELD_REQUEST_TYPE, INITIAL_REQUEST);
	msg_set_number(&request.message, FIELD_PDN_TYPE, ue->config->ue.pdn_type);
	if (ue->config->ue.defer_esm_information)
		msg_set_number(&request.message, FIELD_INFORMATION_TRANSFER, true);
	else
		ask_for_dns(ue, &request.message);
	enclose(attach_request, &request.message);
}

bool session_add_bearer_accept(struct ue *ue, const struct nas_message *attach_accept,
			       struct nas_message *attach_complete)
{
	struct nas_message request;
	struct uplink accept;
	if (nas_decode(&request, msg_bytes(attach_accept, FIELD_ESM), DOWNLINK, NULL) != NAS_OK ||
	    !msg_is(&request, MSG_ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST))
		return false;
	uint8_t bearer = ue->emm.default_bearer = msg_number(&request, FIELD_BEARER, 0);
	if (fault_shows(&ue->faults, FAULT_WRONG_BEARER))
		bearer = bearer == OTHER_BEARER ? FIRST_BEARER : OTHER_BEARER;
	start_esm(&accept, MSG_ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_ACCEPT, bearer, 0);
	enclose(attach_complete, &accept.message);
	return true;
}

void session_handle(struct ue *ue, const struct fsm_event *event)
{
	const struct nas_message *message = event->message;
	struct uplink response;
	if (is_message(event, MSG_ESM_INFORMATION_REQUEST)) {
		start_esm(&response, MSG_ESM_INFORMATION_RESPONSE, 0, msg_number(message, FIELD_PTI, ATTACH_PTI));
		msg_set_bytes(&response.message, FIELD_APN, (struct bytes){ apn, sizeof(apn) });
		ask_for_dns(ue, &response.message);
		link_send(ue, &response);
	} else if (is_message(event, MSG_DEACTIVATE_EPS_BEARER_CONTEXT_REQUEST)) { /* 24.301 6.4.4.3 */
		start_esm(&response, MSG_DEACTIVATE_EPS_BEARER_CONTEXT_ACCEPT, msg_number(message, FIELD_BEARER, 0), 0);
		link_send(ue, &response);
	} else if (is_message(event, MSG_ACTIVATE_PDP_CONTEXT_REJECT)) {
		if (ue->config->ue.detach_after_pdp_reject && gmm_emm_attached(&ue->gmm.machine))
			ue->gmm.machine.wanted = false;
	} else if (!msg_defines(message, FIELD_CAUSE)) { /* what has a cause ends one of its requests */
		link_send_status(ue, message->def->protocol, GMM_CAUSE_MSGT_INCOMP_P_STATE);
	}
}
