/* Session management, as far as registration needs it: the default bearer of an EPS attach (24.301 6.4.1, 6.5.1,
 * 6.6.1.2), and two requests that expect nothing to come of them (24.008 6.1.3.1, 24.301 6.5.2). */
#include "stack/ue/nas/session.h"

#include "stack/ue/device.h"

#define ATTACH_PTI 1
#define DISCONNECT_PTI 2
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
	uplink_init(&request, NAS_SM, "ACTIVATE_PDP_CONTEXT_REQUEST", UE_CAUSE_SIGNALLING);
	nas_set_number(&request.message, "ti", 0);
	nas_set_number(&request.message, "ti_flag", false);
	nas_set_number(&request.message, "nsapi", FIRST_NSAPI);
	nas_set_number(&request.message, "llc_sapi", LLC_SAPI_DATA);
	nas_set_bytes(&request.message, "qos", (struct bytes){ subscribed_qos, sizeof(subscribed_qos) });
	nas_set_bytes(&request.message, "pdp_address", (struct bytes){ dynamic_ipv4, sizeof(dynamic_ipv4) });
	nas_set_bytes(&request.message, "apn", (struct bytes){ apn, sizeof(apn) });
	link_send(ue, &request);
}

static void start_esm(struct uplink *uplink, const char *name, uint32_t bearer, uint32_t pti)
{
	uplink_init(uplink, NAS_ESM, name, UE_CAUSE_SIGNALLING);
	nas_set_number(&uplink->message, "bearer", bearer);
	nas_set_number(&uplink->message, "pti", pti);
}

void session_request_pdn_disconnection(struct ue *ue)
{
	struct uplink request;
	start_esm(&request, "PDN_DISCONNECT_REQUEST", 0, DISCONNECT_PTI);
	nas_set_number(&request.message, "linked_bearer", ue->emm.default_bearer);
	link_send(ue, &request);
}

static void enclose(struct nas_message *container, const struct nas_message *esm)
{
	uint8_t octets[MAX_UPLINK];
	size_t length = 0;
	bool encoded = nas_encode(esm, octets, sizeof(octets), &length, NULL);
	OSMO_ASSERT(encoded);
	nas_set_bytes(container, "esm", (struct bytes){ octets, length });
}

void session_add_pdn_request(const struct ue *ue, struct nas_message *attach_request)
{
	struct uplink request;
	start_esm(&request, "PDN_CONNECTIVITY_REQUEST", 0, ATTACH_PTI);
	nas_set_number(&request.message, "request_type", INITIAL_REQUEST);
	nas_set_number(&request.message, "pdn_type", ue->config->ue.pdn_type);
	if (ue->config->ue.defer_esm_information)
		nas_set_number(&request.message, "information_transfer", true);
	enclose(attach_request, &request.message);
}

bool session_add_bearer_accept(struct ue *ue, const struct nas_message *attach_accept,
			       struct nas_message *attach_complete)
{
	struct nas_message request;
	struct uplink accept;
	if (nas_decode(&request, nas_get_bytes(attach_accept, "esm"), DOWNLINK, NULL) != NAS_OK ||
	    !is_message(&(struct fsm_event){ ON_MESSAGE, .message = &request },
			"ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST"))
		return false;
	uint8_t bearer = ue->emm.default_bearer = number_in(&request, "bearer", 0);
	if (fault_shows(&ue->faults, FAULT_WRONG_BEARER))
		bearer = bearer == OTHER_BEARER ? FIRST_BEARER : OTHER_BEARER;
	start_esm(&accept, "ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_ACCEPT", bearer, 0);
	enclose(attach_complete, &accept.message);
	return true;
}

void session_handle(struct ue *ue, const struct fsm_event *event)
{
	const struct nas_message *message = event->message;
	struct uplink response;
	if (is_message(event, "ESM_INFORMATION_REQUEST")) {
		start_esm(&response, "ESM_INFORMATION_RESPONSE", 0, number_in(message, "pti", ATTACH_PTI));
		nas_set_bytes(&response.message, "apn", (struct bytes){ apn, sizeof(apn) });
		link_send(ue, &response);
	} else if (is_message(event, "DEACTIVATE_EPS_BEARER_CONTEXT_REQUEST")) { /* 24.301 6.4.4.3 */
		start_esm(&response, "DEACTIVATE_EPS_BEARER_CONTEXT_ACCEPT", number_in(message, "bearer", 0), 0);
		link_send(ue, &response);
	} else if (is_message(event, "ACTIVATE_PDP_CONTEXT_REJECT")) {
		if (ue->config->ue.detach_after_pdp_reject && gmm_emm_attached(&ue->gmm.machine))
			ue->gmm.machine.wanted = false;
	} else if (!is_message(event, "PDN_CONNECTIVITY_REJECT") && !is_message(event, "PDN_DISCONNECT_REJECT")) {
		link_send_status(ue, message->def->protocol, GMM_CAUSE_MSGT_INCOMP_P_STATE);
	}
}
