/* The service request, and the user's data that it is for. Clauses are given as 24.008 | 24.301. */
#include "stack/ue/nas/gmm_emm_context.h"

void gmm_emm_request_service(struct ue *ue, const struct gmm_emm_protocol *protocol, bool answers_page)
{
	protocol->machine(ue)->answers_page = answers_page;
	congestion_stop(ue, DOMAIN_PS); /* 4.7.9.1.1 | 5.6.2.2.1.1 for a page; else it is from another PLMN */
	if (protocol->machine(ue)->state == REGISTERED)
		gmm_emm_enter(ue, protocol, SERVICE_REQUEST_INITIATED);
	protocol->send_service_request(ue);
}

/* 4.7.5.1 | 5.5.3.2.2 r */
void gmm_emm_update_for_page(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	if (!common_answers_page(ue, DOMAIN_PS, true))
		return;
	congestion_stop(ue, DOMAIN_PS);
	gmm_emm_stop_waiting(ue, protocol);
	protocol->machine(ue)->wants_service = true;
}

bool gmm_emm_wants_connection(const struct ue *ue, const struct gmm_emm_fsm *machine)
{
	return ue->config->ue.follow_on || machine->wants_service ||
	       (machine->data_pending && !serving_rat(ue)->gb_mode);
}

bool gmm_emm_request_data(struct ue *ue, struct error *error)
{
	const struct gmm_emm_protocol *protocol = gmm_emm_serving(ue);
	struct gmm_emm_fsm *machine = protocol->machine(ue);
	bool has_service = machine->wanted && machine->state != DEREGISTERED && ue_may_use(ue, protocol->service);
	if ((!has_service || congestion_holds(ue, DOMAIN_PS)) && fault_shows(&ue->faults, FAULT_SEND_DATA_REGARDLESS)) {
		machine->answers_page = false;
		if (!protocol->send_data(ue))
			protocol->send_service_request(ue);
		return true;
	}
	if (!has_service)
		return error_set(error, "the device has no packet service here");
	machine->data_pending = !fault_shows(&ue->faults, FAULT_IGNORE_DATA);
	return true;
}

/* 4.7.13 | 5.6.1.1 */
void service_send_pending_data(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	const struct gmm_emm_protocol *protocol = context->protocol;
	if (!context->machine->data_pending || !context->machine->wanted || !machine_may_start(context) ||
	    !ue_may_use(ue, protocol->service) || !protocol->in_registered_area(ue) || congestion_holds(ue, DOMAIN_PS))
		return;
	if (protocol->send_data(ue))
		context->machine->data_pending = false;
	else if (!ue->ps.connected)
		gmm_emm_request_service(ue, protocol, false);
}

/* 4.7.13.3, 4.7.13.5 | 5.6.1.4, 5.6.1.6 */
bool in_service_request_initiated(const struct gmm_emm_context *context)
{
	const struct fsm_event *event = context->event;
	if (is_message(event, MSG_SERVICE_REJECT)) {
		outcome_service_rejected(context);
		return true;
	}
	if (machine_restart_undelivered(context)) {
		context->protocol->send_service_request(context->ue);
	} else if (machine_guard_expired(context) || event->kind == ON_LINK_LOST) {
		link_abort(context->ue, DOMAIN_PS);
		context->machine->data_pending = false;
		enter(context, REGISTERED);
	} else if (is_message(event, MSG_SERVICE_ACCEPT) || event->kind == ON_SECURED) {
		enter(context, REGISTERED);
	} else if (event->kind == ON_NEW_AREA) { /* case e | f */
		enter(context, REGISTERED);
		context->machine->wants_service = !context->protocol->in_registered_area(context->ue);
	}
	return is_message(event, MSG_SERVICE_ACCEPT);
}
