/* The device as its user sees it: power, modes and buttons. */
#include "stack/ue/ue.h"

#include "stack/ue/device.h"
#include "stack/ue/faults/actions.h"
#include "stack/ue/foreign_ue.h"
#include "stack/ue/log.h"
#include "stack/ue/nas/serving.h"

#include <osmocom/core/talloc.h>

/* Whether the PICS gives the device that service on that radio access, in some operation mode. */
static bool supports(const struct pics *pics, const struct rat_descriptor *rat, enum service service)
{
	if (service == SERVICE_EPS)
		return rat->has_emm;
	if (service == SERVICE_CS)
		return rat->has_gmm && (pics->gsm || (rat->iu_mode && pics->mode_a));
	return rat->has_gmm && (pics->gprs || rat->iu_mode);
}

bool ue_offers_on(const struct ue *ue, enum rat rat, enum service service)
{
	if ((service == SERVICE_CS && ue->mode == MODE_PS_ONLY) ||
	    (service == SERVICE_GPRS && ue->mode == MODE_CS_ONLY))
		return false;
	return supports(&ue->config->pics, rat_of(rat), service);
}

bool ue_offers(const struct ue *ue, enum service service)
{
	return ue_offers_on(ue, ue->cell.rat, service);
}

bool ue_may_use(const struct ue *ue, enum service service)
{
	return ue_offers(ue, service) && (service != SERVICE_GPRS || ue->cell.gprs) &&
	       selection_allows_service(ue, service, &ue->cell);
}

bool ue_follows(const struct ue *ue, int since)
{
	return ue->config->pics.release >= since;
}

bool ue_in_mode_a(const struct ue *ue)
{
	return ue->mode == MODE_A || serving_rat(ue)->iu_mode;
}

/* It is on, and is not about to go off. */
static bool stays_on(const struct ue *ue)
{
	return ue->power == POWER_ON && !timer_running(ue, T_BUTTON);
}

static void power_radios(struct ue *ue, bool on)
{
	for_each_rat(rat) {
		if (!ue->access[rat])
			continue;
		if (on)
			link_tell_identities(ue, rat, gmm_emm_protocol_of(rat)->service);
		ue->access[rat]->power(ue->access[rat], on);
	}
}

static void want_packet_service(struct ue *ue, bool gprs, bool eps)
{
	ue->gmm.machine.wanted = gprs;
	ue->emm.machine.wanted = eps;
}

static bool has_service(const struct ue *ue, enum service service)
{
	for_each_rat(rat)
		if (ue->access[rat] && supports(&ue->config->pics, rat_of(rat), service))
			return true;
	return false;
}

/* The machines have no NULL state of their own: they are in it while the power is off. */
static void log_power(const struct ue *ue, bool on)
{
	const struct {
		const char *off, *on;
	} states[SERVICE_COUNT] = {
		[SERVICE_CS] = { "NULL", mm_state_names[ue->mm.state] },
		[SERVICE_GPRS] = { gmm_protocol.null_state_name, gmm_protocol.state_names[ue->gmm.machine.state] },
		[SERVICE_EPS] = { emm_protocol.null_state_name, emm_protocol.state_names[ue->emm.machine.state] },
	};
	for (enum service service = 0; service < SERVICE_COUNT; service++)
		if (has_service(ue, service))
			ue_log_transition(ue->config, on ? states[service].off : states[service].on,
					  on ? states[service].on : states[service].off);
}

static void power_on(struct ue *ue, bool attach)
{
	log_power(ue, true);
	ue->power = POWER_ON;
	ue->cs_wanted = true;
	want_packet_service(ue, attach, true);
	if (ue->config->ue.boot_delay > 0)
		timer_start_for(ue, T_BOOT, SECONDS(ue->config->ue.boot_delay));
	else
		power_radios(ue, true);
}

/* Clears all state but the SIM, the choice of PLMN, a back-off, the operation mode and the faults. */
static void power_off(struct ue *ue)
{
	power_radios(ue, false);
	timers_reset(ue);
	log_power(ue, false);
	fault_power_off(ue);
	selection_power_off(ue);
	ue->power = POWER_OFF;
	ue->restart = RESTART_NO;
	ue->cell = (struct cell){ 0 };
	for_each_rat(rat)
		ue->cells[rat] = ue->cell;
	for (enum service service = 0; service < SERVICE_COUNT; service++)
		ue->authentications[service] = (struct authentication){ 0 };
	ue->identities.has_tlli = ue->identities.has_old_tlli = false;
	ue->cs = ue->ps = (struct link){ 0 };
	ue->mm = (struct mm){ 0 };
	ue->gmm = (struct gmm){ .replaced_ptmsi = ue->gmm.replaced_ptmsi };
	ue->emm = (struct emm){ 0 };
}

/* 24.301 4.4.2.1: the stored security context is marked invalid for as long as EMM is not deregistered. */
static void remove_power(struct ue *ue)
{
	if (ue->emm.machine.state != DEREGISTERED)
		sim_erase_eps_context(&ue->sim);
	power_off(ue);
}

static void begin_switching_off(struct ue *ue)
{
	usec_t searching = timer_remaining(ue, T_SEARCH);
	if (ue->cs.connected && !ue->cs.in_flight) {
		link_abort(ue, DOMAIN_CS);
		serving_dispatch(ue, DOMAIN_CS, &(struct fsm_event){ .kind = ON_LINK_LOST });
	}
	timers_reset(ue);
	if (searching)
		timer_start_for(ue, T_SEARCH, searching);
	ue->power = POWER_DETACHING;
	timer_start(ue, T_SWITCH_OFF);
}

void power_handle(struct ue *ue, const struct fsm_event *event)
{
	enum restart restart = ue->restart;
	if (is_timeout(event, T_BOOT)) {
		power_radios(ue, true);
	} else if (is_timeout(event, T_BUTTON)) {
		begin_switching_off(ue);
	} else if (is_timeout(event, T_STRAY_START)) {
		if (ue->power == POWER_OFF)
			power_on(ue, true);
	} else if (event->kind == ON_TIMEOUT) {
		power_off(ue);
		if (restart != RESTART_NO)
			power_on(ue, restart == RESTART_AND_ATTACH);
		else
			fault_gone_off(ue);
	}
}

/* One detach at a time: packet service, then the IMSI. With no cell it looks for one until T_SWITCH_OFF runs out. */
static void continue_switching_off(struct ue *ue)
{
	bool registered = gmm_emm_serving_state(ue) != DEREGISTERED || ue->mm.attachment != CS_DETACHED;
	if (registered && !ue->cell.on)
		return;
	while (ue->power == POWER_DETACHING && !ue->cs.in_flight && !ue->ps.in_flight) {
		if (gmm_emm_switch_off(ue) || mm_detach_imsi(ue)) {
			timer_start(ue, T_SWITCH_OFF);
		} else {
			ue->power = POWER_FADING;
			timer_start(ue, T_POWER_DOWN);
		}
	}
}

static void switch_off(struct ue *ue)
{
	ue->restart = RESTART_NO;
	ue->on_without_sim = false;
	if (!stays_on(ue))
		return;
	if (ue->config->ue.switch_off_delay > 0)
		timer_start_for(ue, T_BUTTON, SECONDS(ue->config->ue.switch_off_delay));
	else
		begin_switching_off(ue);
}

void ue_review(struct ue *ue)
{
	if (ue->power == POWER_OFF)
		return;
	authentication_review(ue);
	serving_select(ue);
	continue_switching_off(ue);
	if (ue->power != POWER_ON || !ue->cell.on || timer_running(ue, T_PLMN_SEARCH))
		return;
	/* In a forbidden area a pending attach is dropped, unless the PICS keeps it for the next area. */
	if (!ue->config->pics.auto_attach_outstanding && serving_rat(ue)->has_gmm &&
	    ue->gmm.machine.state == DEREGISTERED && !selection_allows_cell(ue, &ue->cell))
		ue->gmm.machine.wanted = false;
	serving_dispatch(ue, DOMAIN_CS, &(struct fsm_event){ .kind = ON_REVIEW });
	serving_dispatch(ue, DOMAIN_PS, &(struct fsm_event){ .kind = ON_REVIEW });
}

static void switch_on(struct ue *ue)
{
	bool attach = ue->config->pics.auto_attach;
	if (ue->sim_removed)
		ue->on_without_sim = true;
	else if (ue->power == POWER_OFF)
		power_on(ue, attach);
	else if (!stays_on(ue) && ue->restart == RESTART_NO)
		ue->restart = attach ? RESTART_AND_ATTACH : RESTART;
}

static bool set_mode(struct ue *ue, bool supported, char name, enum operation_mode mode, struct error *error)
{
	if (!supported)
		return error_set(error, "the device has no operation mode %c", name);
	if (ue->mode == MODE_CS_ONLY && ue->power == POWER_ON)
		ue->gmm.machine.wanted = ue->config->pics.auto_attach;
	ue->mode = mode;
	return true;
}

static bool is_usable(const struct ue *ue, struct error *error)
{
	if (ue->sim_removed)
		return error_set(error, "the device has no SIM");
	return stays_on(ue) || error_set(error, "the device is switched off");
}

static bool attach(struct ue *ue, bool wanted, struct error *error)
{
	const struct pics *pics = &ue->config->pics;
	if (ue->restart == RESTART_NO && !is_usable(ue, error))
		return false;
	if (wanted && ue->mode == MODE_CS_ONLY && pics->gprs && !pics->mode_a && !pics->mode_b)
		ue->mode = MODE_PS_ONLY; /* it has one service at a time, and an attach selects packet service */
	if (wanted && ue->power == POWER_ON && ue->cell.on && ue->cs_wanted &&
	    !ue_offers(ue, gmm_emm_serving(ue)->service))
		return error_set(error, "the device has only circuit-switched service in this mode");
	ue->cs_wanted |= wanted;
	if (stays_on(ue))
		want_packet_service(ue, wanted, wanted);
	else
		ue->restart = wanted ? RESTART_AND_ATTACH : RESTART;
	if (wanted && stays_on(ue))
		fault_told_to_attach(ue);
	return true;
}

static bool detach_cs(struct ue *ue, bool packets_too, struct error *error)
{
	if (!is_usable(ue, error))
		return false;
	bool has_cs = serving_rat(ue)->has_emm ? ue->combined_eps : ue_offers(ue, SERVICE_CS);
	if (!packets_too && ue->cell.on && !has_cs)
		return error_set(error, "the device has only packet service in this mode");
	ue->cs_wanted = false;
	if (packets_too)
		want_packet_service(ue, false, false);
	return true;
}

/* 24.008 4.3.4.0 and 4.7.4.0, 24.301 5.5.2.1: it detaches, and forgets, as if it were switched off. */
static bool remove_sim(struct ue *ue, struct error *error)
{
	if (ue->sim_removed)
		return error_set(error, "the device has no SIM");
	ue->sim_removed = true;
	ue->on_without_sim = stays_on(ue) || ue->restart != RESTART_NO;
	ue->restart = RESTART_NO;
	if (ue->power != POWER_ON)
		return true;
	if (fault_shows(&ue->faults, FAULT_NO_DETACH_WITHOUT_SIM))
		power_off(ue);
	else
		begin_switching_off(ue);
	if (ue->power != POWER_OFF && fault_shows(&ue->faults, FAULT_ATTACH_WITHOUT_SIM))
		ue->restart = RESTART_AND_ATTACH;
	return true;
}

static bool insert_sim(struct ue *ue, struct error *error)
{
	if (!ue->sim_removed)
		return error_set(error, "the device has its SIM already");
	ue->sim_removed = false;
	if (ue->on_without_sim && !fault_shows(&ue->faults, FAULT_IGNORE_INSERTED_SIM))
		switch_on(ue);
	ue->on_without_sim = false;
	return true;
}

static bool send_data(struct ue *ue, struct error *error)
{
	if (!is_usable(ue, error))
		return false;
	if (!ue->cell.on)
		return error_set(error, "the device has no cell");
	return gmm_emm_request_data(ue, error);
}

bool ue_select_plmn(struct ue *ue, const struct osmo_plmn_id *plmn, struct error *error)
{
	if (ue->sim_removed)
		return error_set(error, "the device has no SIM");
	selection_choose(ue, plmn);
	ue_review(ue);
	return true;
}

static bool act(struct ue *ue, enum mmi_action action, struct error *error)
{
	const struct pics *pics = &ue->config->pics;
	switch (action) {
	case MMI_SWITCH_ON:
		switch_on(ue);
		return true;
	case MMI_SWITCH_OFF:
		if (!pics->switch_off_button && ue->power == POWER_ON)
			return error_set(error, "the device has no switch-off button");
		switch_off(ue);
		return true;
	case MMI_REMOVE_POWER:
		ue->on_without_sim = false;
		if (ue->power != POWER_OFF)
			remove_power(ue);
		return true;
	case MMI_MODE_A:
		return set_mode(ue, pics->mode_a, 'A', MODE_A, error);
	case MMI_MODE_B:
		return set_mode(ue, pics->mode_b, 'B', MODE_B, error);
	case MMI_MODE_C:
		return set_mode(ue, pics->mode_c, 'C', pics->gsm ? MODE_CS_ONLY : MODE_PS_ONLY, error);
	case MMI_MODE_CG:
		return set_mode(ue, pics->mode_c, 'C', MODE_PS_ONLY, error);
	case MMI_MODE_EPS:
	case MMI_MODE_COMBINED:
		ue->combined_eps = action == MMI_MODE_COMBINED;
		return true;
	case MMI_CLEAR_FORBIDDEN:
		ue->sim.forbidden.lists[FORBIDDEN_PLMNS].count = 0;
		return true;
	case MMI_ATTACH:
	case MMI_DETACH:
		return attach(ue, action == MMI_ATTACH, error);
	case MMI_DETACH_CS:
	case MMI_DETACH_ALL:
		return detach_cs(ue, action == MMI_DETACH_ALL, error);
	case MMI_REMOVE_SIM:
		return remove_sim(ue, error);
	case MMI_INSERT_SIM:
		return insert_sim(ue, error);
	case MMI_SEND_DATA:
		return send_data(ue, error);
	case MMI_SELECT_PLMN:
		return error_set(error, "manual selection needs a PLMN");
	case MMI_AUTOMATIC_PLMN:
		return ue_select_plmn(ue, NULL, error);
	default:
		return error_set(error, "the device cannot answer a question");
	}
}

bool ue_mmi(struct ue *ue, enum mmi_action action, struct error *error)
{
	bool done = act(ue, action, error);
	ue_review(ue);
	return done;
}

bool ue_set_fault(struct ue *ue, const char *name, bool on, struct error *error)
{
	return faults_set(&ue->faults, name, on, error);
}

static enum operation_mode first_mode(const struct pics *pics)
{
	if (pics->mode_b || pics->mode_a)
		return pics->mode_b ? MODE_B : MODE_A;
	return pics->gprs || !pics->gsm ? MODE_PS_ONLY : MODE_CS_ONLY;
}

static int destroy(struct ue *ue)
{
	timers_discard(ue);
	ue->power = POWER_OFF; /* so that it ignores its access strata while they are freed */
	return 0;
}

static bool equip(struct ue *ue, struct coverage *const coverages[RAT_COUNT], struct error *error)
{
	const struct config *config = ue->config;
	if (!faults_init(&ue->faults, ue, config))
		return error_set(error, "out of memory");
	for (size_t i = 0; i < config->fault_count; i++)
		if (!ue_set_fault(ue, config->faults[i], true, error))
			return false;
	for_each_rat(rat) {
		/* It stays off a radio access whose NAS it does not have. */
		if (!coverages[rat] || !rat_of(rat)->is_supported(&config->pics) || !gmm_emm_protocol_of(rat))
			continue;
		ue->access[rat] = coverages[rat]->join(coverages[rat], ue, config);
		if (!ue->access[rat])
			return error_set(error, "the reference device cannot join %s",
					 get_value_string(rat_names, rat));
		ue->access[rat]->up = &serving_ops;
		ue->access[rat]->nas = ue;
	}
	return !config->ue.foreign_ue || foreign_ue_create(ue, coverages, error);
}

struct ue *ue_create(void *context, const struct config *config, struct coverage *const coverages[RAT_COUNT],
		     struct error *error)
{
	struct ue *ue = talloc_zero(context, struct ue);
	if (!ue) {
		error_set(error, "out of memory");
		return NULL;
	}
	ue->config = config;
	ue->mode = first_mode(&config->pics);
	ue->combined_eps = config->ue.combined_eps || !config->pics.eps_attach;
	OSMO_STRLCPY_ARRAY(ue->identities.imsi, config->sim.imsi);
	random_init(&ue->random, config->seed, "ue");
	sim_init(&ue->sim, config);
	timers_reset(ue);
	talloc_set_destructor(ue, destroy);
	if (equip(ue, coverages, error))
		return ue;
	talloc_free(ue);
	return NULL;
}
