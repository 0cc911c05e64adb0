/* Downlink: chooses the serving cell, and turns what the access strata report into events. */
#include "stack/ue/nas/serving.h"

#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"
#include "stack/ue/nas/emm_security.h"
#include "stack/ue/nas/integrity.h"
#include "stack/ue/nas/session.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <string.h>

/* 24.007 11.2.3.1.1 */
static const struct {
	uint8_t discriminator;
	enum nas_protocol protocol;
	enum domain domain;
	bool eps; /* of 24.301, else of 24.008 */
	void (*handle)(struct ue *ue, const struct fsm_event *event);
} protocols[] = {
	{ GSM48_PDISC_MM, NAS_MM, DOMAIN_CS, false, mm_handle },
	{ GSM48_PDISC_RR, NAS_RR, DOMAIN_CS, false, mm_handle },
	{ GSM48_PDISC_MM_GPRS, NAS_GMM, DOMAIN_PS, false, gmm_handle },
	{ GSM48_PDISC_SM_GPRS, NAS_SM, DOMAIN_PS, false, session_handle },
	{ 7, NAS_EMM, DOMAIN_PS, true, emm_handle },
	{ 2, NAS_ESM, DOMAIN_PS, true, session_handle },
};

void serving_dispatch(struct ue *ue, enum domain domain, const struct fsm_event *event)
{
	if (serving_rat(ue)->has_gmm)
		(domain == DOMAIN_PS ? gmm_handle : mm_handle)(ue, event);
	else if (serving_rat(ue)->has_emm && domain == DOMAIN_PS)
		emm_handle(ue, event);
}

/* 24.008 8, 24.301 7 */
void serving_receive(struct ue *ue, enum domain domain, struct bytes octets)
{
	struct nas_message message;
	if (octets.length < 2)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		if (protocols[i].discriminator != (octets.data[0] & GSM48_PDISC_MASK) ||
		    protocols[i].domain != domain ||
		    !(protocols[i].eps ? serving_rat(ue)->has_emm : serving_rat(ue)->has_gmm))
			continue;
		enum nas_protocol protocol = protocols[i].protocol;
		if (protocol != NAS_SM && protocol != NAS_ESM && octets.data[0] >> 4)
			return; /* 24.007 11.2.3.1.2: the skip indicator */
		enum nas_result result = nas_decode(&message, octets, DOWNLINK, NULL);
		if (integrity_lacking(ue, domain) && (result != NAS_OK || !integrity_waived(ue, &message)) &&
		    !fault_shows(&ue->faults, FAULT_ACCEPT_UNPROTECTED))
			return;
		if (result == NAS_UNKNOWN) {
			link_send_status(ue, protocol, GMM_CAUSE_MSGT_NOTEXIST_NOTIMPL);
		} else if (message.def && msg_is(&message, status_message(message.def->protocol))) {
			return; /* answering a status with a status would never end */
		} else if (result == NAS_MALFORMED) {
			link_send_status(ue, protocol, GMM_CAUSE_INV_MAND_INFO);
		} else if (!fault_intercepts(ue, &message)) {
			authentication_settle(ue, &message);
			protocols[i].handle(ue, &(struct fsm_event){ ON_MESSAGE, .message = &message });
		}
	}
}

static void lose_link(struct ue *ue, enum domain domain, bool request_lost)
{
	link_abort(ue, domain);
	if (link_is_connectionless(ue, domain))
		authentication_stop_waiting(ue, SERVICE_GPRS);
	if (ue->power == POWER_ON)
		serving_dispatch(ue, domain, &(struct fsm_event){ ON_LINK_LOST, .request_lost = request_lost });
}

/* Goes by rank, then prefers an allowed cell, then the serving radio access, then the latest generation. */
static const struct cell *best_cell(const struct ue *ue)
{
	const struct cell *best = NULL;
	int best_rank = 0;
	for_each_rat(rat) {
		const struct cell *cell = &ue->cells[rat];
		int rank = 4 * selection_rank(ue, cell) + 2 * selection_allows_cell(ue, cell) +
			   (ue->cell.on && rat == ue->cell.rat);
		if (cell->on && rank >= best_rank) {
			best = cell;
			best_rank = rank;
		}
	}
	return best;
}

/* With ue.search_delay it finds no cell for so long after it has left one. */
static const struct cell *found_cell(struct ue *ue)
{
	const struct cell *best = best_cell(ue);
	bool leaves = ue->cell.on && (!best || best->rat != ue->cell.rat || best->name != ue->cell.name);
	if (leaves && ue->config->ue.search_delay > 0)
		timer_start_for(ue, T_SEARCH, SECONDS(ue->config->ue.search_delay));
	return timer_running(ue, T_SEARCH) ? NULL : best;
}

static void leave_cell(struct ue *ue, bool for_new_area, bool for_other_rat)
{
	authentication_stop_waiting(ue, SERVICE_GPRS); /* on Gb no connection ends to do that */
	if (selection_rank(ue, &ue->cell) == CELL_BARRED)
		return; /* its connections are gone, and a procedure waits for its guard */
	lose_link(ue, DOMAIN_CS, false);
	if (for_new_area && !for_other_rat)
		link_abort(ue, DOMAIN_PS); /* a procedure starts again there, and this attempt does not count */
	else if (!link_is_connectionless(ue, DOMAIN_PS) || ue->ps.in_flight || for_other_rat)
		lose_link(ue, DOMAIN_PS, false); /* Gb has no connection to lose, only frames under way */
}

void serving_select(struct ue *ue)
{
	const struct cell *best = found_cell(ue);
	struct cell old = ue->cell;
	bool other_rat = best && best->rat != old.rat;
	bool new_location = best && (other_rat || !same_location(&best->area, &old.area));
	bool new_area = best && (new_location || best->area.rac != old.area.rac);
	bool new_cell = best && best->name != old.name;
	bool new_plmn = best && osmo_plmn_cmp(&best->area.plmn, &old.area.plmn);
	bool foreign_plmn = new_plmn && old.rat && !selection_are_equivalent(ue, &best->area.plmn, &old.area.plmn);

	if (old.on && (!best || new_area || new_cell))
		leave_cell(ue, new_area, other_rat);
	else if (other_rat && rat_of(old.rat)->gb_mode)
		lose_link(ue, DOMAIN_PS, false); /* a procedure that was waiting for another Gb cell */
	ue->cell.on = false;
	if (best)
		ue->cell = *best;
	if (ue->power != POWER_ON)
		return;
	if (new_location || new_cell)
		serving_dispatch(ue, DOMAIN_CS,
				 &(struct fsm_event){ .kind = new_location ? ON_NEW_AREA : ON_NEW_CELL });
	if (new_area)
		fault_handle(ue, &(struct fsm_event){ .kind = ON_NEW_AREA });
	if (!new_area && !new_cell)
		return;
	serving_dispatch(ue, DOMAIN_PS,
			 &(struct fsm_event){ new_area ? ON_NEW_AREA : ON_NEW_CELL, .new_plmn = new_plmn,
					      .foreign_plmn = foreign_plmn });
	fault_new_cell(ue);
}

static bool serves(const struct ue *ue, enum rat rat)
{
	return ue->power != POWER_OFF && ue->cell.on && ue->cell.rat == rat;
}

static bool listens(const struct ue *ue, enum rat rat)
{
	return ue->power == POWER_ON && serves(ue, rat);
}

static int rank(void *nas, const struct cell *cell)
{
	struct ue *ue = nas;
	if (cell->weaker && selection_allows_cell(ue, cell) && selection_rank(ue, cell) != CELL_BARRED &&
	    fault_shows(&ue->faults, FAULT_PREFER_WEAKER_CELL))
		return CELL_LOSES_TIE - 1; /* above every rank */
	if (selection_allows_cell(ue, cell))
		return fault_refuses_cell(ue) ? 0 : selection_rank(ue, cell);
	return selection_rank(ue, cell) | CELL_LOSES_TIE; /* which leaves CELL_BARRED as it is */
}

static void camped(void *nas, const struct cell *cell)
{
	struct ue *ue = nas;
	ue->cells[cell->rat] = *cell;
	if (ue->gmm.clings_to_cell && selection_allows_cell(ue, cell))
		ue->cells[cell->rat].on = false;
	ue_review(ue);
}

static void received(void *nas, enum rat rat, enum domain domain, struct bytes message)
{
	struct ue *ue = nas;
	if (!serves(ue, rat) || !(link_of(ue, domain)->connected || link_is_connectionless(ue, domain)))
		return;
	/* 24.008 4.7.4.1.4 c and d, 24.301 5.5.2.2.4 d and e */
	if (ue->power != POWER_ON &&
	    (domain == DOMAIN_CS || !fault_shows(&ue->faults, FAULT_ANSWER_WHILE_SWITCHING_OFF)))
		return;
	if (domain == DOMAIN_PS && timer_running(ue, T_REPEAT))
		timer_stop(ue, T_REPEAT); /* the network has answered */
	if (link_is_connectionless(ue, domain))
		gmm_frame_received(ue, ue->access[rat]->received_on);
	if (rat_of(rat)->has_emm)
		emm_security_receive(ue, message);
	else
		serving_receive(ue, domain, message);
	ue_review(ue);
}

static void paged(void *nas, enum rat rat, enum domain domain, const struct identity *identity)
{
	struct ue *ue = nas;
	if (!listens(ue, rat))
		return;
	serving_dispatch(ue, domain, &(struct fsm_event){ ON_PAGE, .identity = identity });
	ue_review(ue);
}

static void sent(void *nas, enum rat rat, enum domain domain, bool delivered)
{
	struct ue *ue = nas;
	struct link *link = link_of(ue, domain);
	if (!serves(ue, rat) || !link->in_flight)
		return;
	link->in_flight--;
	struct gmm_emm_fsm *machine = gmm_emm_serving(ue)->machine(ue);
	bool request = domain == DOMAIN_PS && machine->request_in_flight;
	if (request)
		machine->request_in_flight = false;
	if (domain == DOMAIN_PS && delivered && !link->in_flight)
		ue->emm.attach_unconfirmed = false;
	if (!delivered)
		lose_link(ue, domain, request);
	ue_review(ue);
}

static void released(void *nas, enum rat rat, enum domain domain)
{
	struct ue *ue = nas;
	if (!serves(ue, rat) || !link_of(ue, domain)->connected)
		return;
	link_closed(ue, domain);
	lose_link(ue, domain, false);
	ue_review(ue);
}

static bool holds_key(const struct ue *ue, enum domain domain, struct bytes key)
{
	const struct registration *keys = &ue->sim.registrations[domain == DOMAIN_CS ? SERVICE_CS : SERVICE_GPRS];
	if (serving_rat(ue)->has_emm)
		return emm_security_has_kenb(ue, key);
	return serving_rat(ue)->iu_mode && keys->key_number != NO_KEY && key.length == sizeof(keys->ik) &&
	       !memcmp(key.data, keys->ik, key.length);
}

static bool secure(void *nas, enum rat rat, enum domain domain, struct bytes key)
{
	struct ue *ue = nas;
	if (!listens(ue, rat) || !holds_key(ue, domain, key) || fault_shows(&ue->faults, FAULT_REFUSE_SECURITY))
		return false;
	link_of(ue, domain)->secured = true;
	if (rat_of(rat)->iu_mode) /* 24.008 4.3.2.2, 4.7.7.2 */
		authentication_forget(ue, domain == DOMAIN_CS ? SERVICE_CS : SERVICE_GPRS);
	serving_dispatch(ue, domain, &(struct fsm_event){ .kind = ON_SECURED });
	ue_review(ue);
	return true;
}

const struct ue_nas_ops serving_ops = { rank, camped, received, paged, sent, released, secure };
