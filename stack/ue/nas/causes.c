#include "stack/ue/nas/causes.h"

#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"
#include "stack/ue/nas/capability.h"

#define CAUSE_OPTION_NOT_AUTHORIZED 35
#define CAUSE_SEVERE_NETWORK_FAILURE 42
#define FIRST_NEW_CELL_CAUSE 48
#define LAST_NEW_CELL_CAUSE 63

/* 24.008 10.5.3.6, 10.5.5.14 */
bool asks_for_new_cell(uint8_t cause)
{
	return cause >= FIRST_NEW_CELL_CAUSE && cause <= LAST_NEW_CELL_CAUSE;
}

/* 24.008 4.4.4.9 g, 4.7.3.1.5 d and 4.7.5.1.5 d; 24.301 5.5.1.2.6 d and 5.5.3.2.6 d */
bool causes_end_attempts(struct ue *ue, uint8_t cause)
{
	bool protocol_error = cause == GMM_CAUSE_SEM_INCORR_MSG || cause == GMM_CAUSE_INV_MAND_INFO ||
			      cause == GMM_CAUSE_MSGT_NOTEXIST_NOTIMPL || cause == GMM_CAUSE_IE_NOTEXIST_NOTIMPL ||
			      cause == GMM_CAUSE_PROTO_ERR_UNSPEC;
	bool has_the_rule = serving_rat(ue)->has_emm || ue_follows(ue, SINCE_PROTOCOL_ERRORS_END_ATTEMPTS);
	return protocol_error && has_the_rule && !fault_shows(&ue->faults, FAULT_RETRY_AFTER_PROTOCOL_ERROR);
}

static void invalidate_for_cs(struct ue *ue)
{
	fault_erase(ue, SERVICE_CS, ROAMING_NOT_ALLOWED, ERASURE_OTHER);
	ue->sim.invalid_for_cs = !fault_shows(&ue->faults, FAULT_IGNORE_INVALID_SIM_FOR_CS);
	ue->mm.attachment = CS_DETACHED;
}

static void invalidate_for_packets(struct ue *ue)
{
	const struct gmm_emm_protocol *protocol = gmm_emm_serving(ue);
	fault_erase(ue, protocol->service, ROAMING_NOT_ALLOWED, ERASURE_OTHER);
	ue->sim.invalid_for_packets = !fault_shows(&ue->faults, FAULT_IGNORE_INVALID_SIM);
	gmm_emm_enter(ue, protocol, DEREGISTERED);
}

/* 24.008 4.3.2.5 and 4.7.7.5, 24.301 5.4.2.5 */
void causes_authentication_rejected(struct ue *ue)
{
	for (enum service service = 0; service < SERVICE_COUNT; service++)
		authentication_stop_waiting(ue, service);
	invalidate_for_cs(ue);
	invalidate_for_packets(ue);
	fault_barred(ue);
}

#define FROM_MM (1 << SERVICE_CS)
#define FROM_GMM (1 << SERVICE_GPRS)
#define FROM_EMM (1 << SERVICE_EPS)
#define FROM_ANY (FROM_MM | FROM_GMM | FROM_EMM)

/* 24.008 4.4.4.7, 4.7.3.1.4, 4.7.4.2.2 and 4.7.5.1.4; 24.301 5.5.1.2.5, 5.5.2.3.2 and 5.5.3.2.5. The three protocols
 * number these causes alike. */
static const struct barring_cause {
	unsigned cause, sources;
	enum forbidden_list list; /* of location areas also for tracking areas */
	/* CS_INVALID_IF_ATTACHED: after a rejected attach or update only if it is IMSI attached or asks to be. */
	enum { CS_STAYS_VALID, CS_INVALID, CS_INVALID_IF_ATTACHED } cs;
	int since;
	bool invalid_for_packets;
	bool update_keeps_identities;
	bool rejects_only, not_in_service_reject;
	bool selects_plmn;
} barring_causes[] = {
	{ GMM_CAUSE_IMSI_UNKNOWN, FROM_MM, .cs = CS_INVALID },
	{ GMM_CAUSE_ILLEGAL_MS, FROM_MM, .cs = CS_INVALID },
	{ GMM_CAUSE_ILLEGAL_MS, FROM_GMM, .cs = CS_INVALID_IF_ATTACHED, .invalid_for_packets = true },
	{ GMM_CAUSE_ILLEGAL_MS, FROM_EMM, .cs = CS_INVALID, .invalid_for_packets = true },
	{ GMM_CAUSE_ILLEGAL_ME, FROM_MM, .cs = CS_INVALID },
	{ GMM_CAUSE_ILLEGAL_ME, FROM_GMM, .cs = CS_INVALID_IF_ATTACHED, .invalid_for_packets = true },
	{ GMM_CAUSE_ILLEGAL_ME, FROM_EMM, .cs = CS_INVALID, .invalid_for_packets = true },
	{ GMM_CAUSE_GPRS_NOTALLOWED, FROM_GMM | FROM_EMM, .invalid_for_packets = true },
	{ GMM_CAUSE_GPRS_OTHER_NOTALLOWED, FROM_GMM | FROM_EMM, .cs = CS_INVALID, .invalid_for_packets = true },
	{ GMM_CAUSE_PLMN_NOTALLOWED, FROM_ANY, FORBIDDEN_PLMNS, .selects_plmn = true },
	{ GMM_CAUSE_LA_NOTALLOWED, FROM_ANY, .list = FORBIDDEN_LAS_FOR_SERVICE },
	{ GMM_CAUSE_ROAMING_NOTALLOWED, FROM_ANY, FORBIDDEN_LAS_FOR_ROAMING, .update_keeps_identities = true,
	  .selects_plmn = true },
	{ GMM_CAUSE_NO_GPRS_PLMN, FROM_GMM | FROM_EMM, FORBIDDEN_PLMNS_FOR_PACKETS, .not_in_service_reject = true,
	  .selects_plmn = true },
	{ GMM_CAUSE_NO_SUIT_CELL_IN_LA, FROM_ANY, FORBIDDEN_LAS_FOR_ROAMING, .update_keeps_identities = true },
	{ CAUSE_OPTION_NOT_AUTHORIZED, FROM_EMM, FORBIDDEN_PLMNS, .since = SINCE_CAUSE_35, .rejects_only = true,
	  .selects_plmn = true },
	{ CAUSE_SEVERE_NETWORK_FAILURE, FROM_EMM, FORBIDDEN_PLMNS_ON_LTE, .since = SINCE_CAUSE_42, .rejects_only = true,
	  .selects_plmn = true },
};

static const struct barring_cause *barring_rule(const struct ue *ue, enum service service, uint8_t cause,
						enum cause_origin origin)
{
	for (const struct barring_cause *rule = barring_causes; rule < barring_causes + ARRAY_SIZE(barring_causes);
	     rule++)
		if (rule->cause == cause && rule->sources & (1 << service) && ue_follows(ue, rule->since) &&
		    !(rule->rejects_only && origin == BY_DETACH) &&
		    !(rule->not_in_service_reject && origin == BY_SERVICE_REJECT))
			return rule;
	return NULL;
}

/* `rule` is NULL for a cause that does not bar the device. */
static bool deletes_equivalents(const struct ue *ue, enum service service, uint8_t cause,
				const struct barring_cause *rule, enum cause_origin origin)
{
	if (cause == GMM_CAUSE_LA_NOTALLOWED || cause == GMM_CAUSE_NO_SUIT_CELL_IN_LA ||
	    cause == GMM_CAUSE_CONGESTION || cause == GMM_CAUSE_NOT_AUTH_FOR_CSG)
		return false;
	if (service == SERVICE_CS)
		return origin == BY_UPDATE_REJECT;
	if (service == SERVICE_GPRS && origin == BY_ATTACH_REJECT)
		return cause != GMM_CAUSE_NO_GPRS_PLMN;
	if (!rule || origin == BY_SERVICE_REJECT)
		return rule && cause == CAUSE_SEVERE_NETWORK_FAILURE;
	if (service == SERVICE_EPS && cause == GMM_CAUSE_NO_GPRS_PLMN && origin == BY_UPDATE_REJECT)
		return ue->combined_eps || !capability_before_lte(ue);
	if (service == SERVICE_GPRS && origin == BY_DETACH &&
	    (cause == GMM_CAUSE_GPRS_NOTALLOWED || cause == GMM_CAUSE_NO_GPRS_PLMN))
		return !ue_offers(ue, SERVICE_CS);
	return service == SERVICE_EPS || cause != GMM_CAUSE_NO_GPRS_PLMN;
}

static void withdraw(struct ue *ue, enum service service, const struct barring_cause *rule, enum cause_origin origin)
{
	enum update_status status = rule->list == FORBIDDEN_PLMNS_ON_LTE ? NOT_UPDATED : ROAMING_NOT_ALLOWED;
	if (rule->update_keeps_identities && (origin == BY_UPDATE_REJECT || origin == BY_SERVICE_REJECT))
		ue->sim.registrations[service].status = status;
	else
		fault_erase(ue, service, status,
			    rule->cause == GMM_CAUSE_LA_NOTALLOWED ? ERASURE_AFTER_CAUSE_12 : ERASURE_OTHER);
	if (service == SERVICE_EPS)
		emm_leave_tracking_area(ue);
	if (service == SERVICE_CS) {
		ue->mm.attachment = CS_DETACHED;
		ue->mm.attempts = 0;
	}
}

static void forbid(struct ue *ue, enum service service, const struct barring_cause *rule)
{
	enum forbidden_list list = fault_forbidden_list(ue, rule->list);
	if (service == SERVICE_EPS && lists_areas(list))
		list = list == FORBIDDEN_LAS_FOR_ROAMING ? FORBIDDEN_TAS_FOR_ROAMING : FORBIDDEN_TAS_FOR_SERVICE;
	/* With circuit-switched service left to it, a PLMN selection after cause 14 is optional. */
	if (rule->selects_plmn && !(list == FORBIDDEN_PLMNS_FOR_PACKETS && ue_offers(ue, SERVICE_CS)))
		selection_start_over(ue);
	if (list != FORBIDDEN_NOTHING)
		selection_forbid(ue, list);
	if (lists_areas(list))
		fault_area_forbidden(ue);
}

bool causes_bar(struct ue *ue, enum service service, uint8_t cause, bool combined, enum cause_origin origin)
{
	const struct barring_cause *rule = barring_rule(ue, service, cause, origin);
	if (rule && fault_shows(&ue->faults, FAULT_IGNORE_CAUSE))
		return false;
	if (deletes_equivalents(ue, service, cause, rule, origin) ||
	    (ue->selection.equivalent_count && fault_shows(&ue->faults, FAULT_DELETE_EQUIVALENTS)))
		selection_delete_equivalents(ue);
	if (!rule)
		return false;

	/* These reach MM in operation mode A or B even if the device is not IMSI attached. */
	bool unasked = origin == BY_DETACH || origin == BY_SERVICE_REJECT;
	if (rule->cs == CS_INVALID || (rule->cs == CS_INVALID_IF_ATTACHED && (combined || unasked)))
		invalidate_for_cs(ue);
	if (rule->invalid_for_packets)
		invalidate_for_packets(ue);
	if (rule->list != FORBIDDEN_NOTHING) {
		withdraw(ue, service, rule, origin);
		if (rule->list == FORBIDDEN_PLMNS ? combined || (unasked && ue_offers(ue, SERVICE_CS))
						  : combined && lists_areas(rule->list))
			withdraw(ue, SERVICE_CS, rule, origin);
		forbid(ue, service, rule);
	}
	if ((cause == GMM_CAUSE_IMSI_UNKNOWN || cause == GMM_CAUSE_GPRS_NOTALLOWED ||
	     cause == GMM_CAUSE_NO_GPRS_PLMN) &&
	    fault_shows(&ue->faults, FAULT_GIVE_UP_BOTH_DOMAINS))
		ue->sim.invalid_for_cs = ue->sim.invalid_for_packets = true;
	fault_barred(ue);
	return true;
}
