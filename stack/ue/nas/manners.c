/* The manners that make the device start something of its own once it has attached. */
#include "stack/ue/nas/manners.h"

#include "stack/ue/device.h"
#include "stack/ue/nas/session.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <osmocom/gsm/protocol/gsm_04_11.h>

/* clang-format off */
static const uint8_t short_message[] = {
	GSM48_PDISC_SMS, GSM411_MT_CP_DATA, 20,
	GSM411_MT_RP_DATA_MO, 1, 0, 3, 0x81, 0x21, 0x43, 12, /* through the service centre 1234 */
	0x01, 1, 4, 0x81, 0x65, 0x87, 0, 0, 3, 0xd3, 0xe6, 0x14, /* SMS-SUBMIT of "SMS" to 5678 */
};
/* clang-format on */

void manners_send_short_message(struct ue *ue)
{
	const struct bytes cp_data = { short_message, sizeof(short_message) };
	struct uplink transport;
	if (serving_rat(ue)->has_gmm) {
		link_transmit(ue, DOMAIN_PS, UE_CAUSE_SIGNALLING, cp_data);
	} else if (serving_rat(ue)->has_emm) {
		uplink_init(&transport, NAS_EMM, MSG_UPLINK_NAS_TRANSPORT, UE_CAUSE_SIGNALLING); /* 24.301 5.6.3.2 */
		msg_set_bytes(&transport.message, FIELD_CONTAINER, cp_data);
		link_send(ue, &transport);
	}
}

void manners_after_attach(struct ue *ue)
{
	const struct ue_config *manners = &ue->config->ue;

	if (manners->update_after_attach || manners->detach_after_attach)
		timer_start(ue, T_AFTER_ATTACH);
	if (timer_running(ue, T3340))
		return; /* 24.008 4.7.13: with no follow-on proceed, this connection is not for its own signalling */
	if (serving_rat(ue)->has_gmm && (manners->pdp_request || manners->detach_after_pdp_reject))
		session_request_pdp_context(ue);
	if (serving_rat(ue)->has_emm && manners->pdn_disconnect)
		session_request_pdn_disconnection(ue);
	if (manners->bearer_requests)
		session_request_bearer_changes(ue);
	if (manners->sms_after_attach)
		manners_send_short_message(ue);
}

void manners_handle(struct ue *ue, const struct fsm_event *event)
{
	struct gmm_emm_fsm *machine = gmm_emm_serving(ue)->machine(ue);
	if (!is_timeout(event, T_AFTER_ATTACH) || !gmm_emm_attached(machine))
		return;
	if (ue->config->ue.detach_after_attach)
		machine->wanted = false;
	else
		machine->drx_changed = true;
}
