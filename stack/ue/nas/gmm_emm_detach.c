/* The detach that the device starts. Clauses are given as 24.008 | 24.301. */
#include "stack/ue/faults/actions.h"
#include "stack/ue/nas/gmm_emm_context.h"

const char *gmm_emm_detach_type(const struct gmm_emm_fsm *machine, const char *for_packets)
{
	if (machine->detach == DETACH_COMBINED)
		return "combined";
	return machine->detach == DETACH_IMSI ? "imsi" : for_packets;
}

/* 4.7.4.1.1 | 5.5.2.2.1 */
static enum detach_kind detach_wanted(struct ue *ue, const struct gmm_emm_protocol *protocol, bool power_off)
{
	const struct gmm_emm_fsm *machine = protocol->machine(ue);
	bool has_cs = ue->mm.attachment != CS_DETACHED || (machine->state == REGISTERED_INITIATED && machine->combined);
	bool for_cs = has_cs && protocol->combines(ue) && (power_off || !ue->cs_wanted);
	if (power_off || !machine->wanted || !ue_offers(ue, protocol->service))
		return for_cs ? DETACH_COMBINED : DETACH_PACKETS;
	return for_cs && machine->state == REGISTERED && ue_may_use(ue, protocol->service) ? DETACH_IMSI : DETACH_NONE;
}

/* Answered or not (4.7.4.1.4 a, b | 5.5.2.2.4 b, c). */
static void end_detach(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	bool imsi_only = protocol->machine(ue)->detach == DETACH_IMSI;
	if (imsi_only)
		ue->mm.attachment = CS_DETACHED;
	gmm_emm_enter(ue, protocol,
		      imsi_only && !fault_shows(&ue->faults, FAULT_IMSI_DETACH_ENDS_ALL) ? REGISTERED : DEREGISTERED);
}

static void complete_detach(struct ue *ue, const struct gmm_emm_protocol *protocol)
{
	protocol->detached(ue);
	end_detach(ue, protocol);
	fault_lose_items(ue);
}

bool gmm_emm_switch_off(struct ue *ue)
{
	if (gmm_emm_serving_state(ue) == DEREGISTERED)
		return false;
	const struct gmm_emm_protocol *protocol = gmm_emm_serving(ue);
	struct gmm_emm_fsm *machine = protocol->machine(ue);
	if (!selection_allows_service(ue, protocol->service, &ue->cell))
		return false;
	machine->detach = detach_wanted(ue, protocol, true);
	protocol->send_detach(ue, true);
	if (machine->detach == DETACH_COMBINED) {
		ue->mm.detaches_twice = serving_rat(ue)->has_gmm && fault_shows(&ue->faults, FAULT_IMSI_DETACH_AS_WELL);
		if (!ue->mm.detaches_twice)
			ue->mm.attachment = CS_DETACHED;
	}
	complete_detach(ue, protocol);
	return true;
}

bool detach_if_due(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	enum detach_kind kind = detach_wanted(ue, context->protocol, false);
	if (kind == DETACH_NONE)
		return false;
	if (context->machine->state == REGISTERED_INITIATED && fault_shows(&ue->faults, FAULT_FINISH_ATTACH_FIRST))
		return true;
	if (!selection_allows_service(ue, context->protocol->service, &ue->cell)) {
		enter(context, DEREGISTERED);
	} else if (machine_may_start(context)) {
		gmm_emm_stop_waiting(ue, context->protocol);
		context->machine->detach = kind;
		enter(context, kind == DETACH_IMSI ? IMSI_DETACH_INITIATED : DEREGISTERED_INITIATED);
		context->protocol->send_detach(ue, false);
	}
	return true;
}

/* 4.7.4.1.4 | 5.5.2.2.4 */
bool in_detach_initiated(const struct gmm_emm_context *context)
{
	struct ue *ue = context->ue;
	const struct fsm_event *event = context->event;
	bool imsi_only = context->machine->state == IMSI_DETACH_INITIATED;
	if (is_message(event, MSG_DETACH_ACCEPT)) {
		complete_detach(ue, context->protocol);
		if (!(imsi_only && serving_rat(ue)->has_emm && ue->ps.secured)) /* 5.3.1.2.1 c */
			outcome_await_release(context);
		return true;
	}
	if ((machine_guard_expired(context) && machine_try_again(context)) || machine_restart_undelivered(context)) {
		context->protocol->send_detach(ue, false);
	} else if (machine_guard_expired(context) || event->kind == ON_LINK_LOST) {
		end_detach(ue, context->protocol);
	} else if (event->kind == ON_NEW_AREA) { /* case f of each */
		enter(context, REGISTERED);
		context->machine->update_before_detach = sim_has_temporary(&ue->sim, context->protocol->service) &&
							 !context->protocol->in_registered_area(ue);
	}
	return is_message(event, context->protocol->reallocation) && !imsi_only && machine_ignores(context); /* d | e */
}
