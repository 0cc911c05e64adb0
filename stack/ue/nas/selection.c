/* 24.008 and 24.301 say when a PLMN or a cell is selected, and leave the order to 23.122. The order here is assumed. */
#include "stack/ue/nas/selection.h"

#include "stack/ue/device.h"

#include <string.h>

enum rank {
	RANK_LIMITED_SERVICE,
	RANK_OTHER_PLMN,
	RANK_HOME_PLMN,
	RANK_REGISTERED_PLMN,
	RANK_SELECTED_PLMN,
	RANK_CLUNG_TO,
};

static bool is_listed(const struct selection *selection, const struct osmo_plmn_id *plmn)
{
	for (size_t i = 0; i < selection->equivalent_count; i++)
		if (!osmo_plmn_cmp(&selection->equivalents[i], plmn))
			return true;
	return false;
}

bool selection_are_equivalent(const struct ue *ue, const struct osmo_plmn_id *a, const struct osmo_plmn_id *b)
{
	return !osmo_plmn_cmp(a, b) || (is_listed(&ue->selection, a) && is_listed(&ue->selection, b));
}

static bool belongs_to(const struct ue *ue, const struct cell *cell, const struct optional_plmn *plmn)
{
	return plmn->known && selection_are_equivalent(ue, &plmn->id, &cell->area.plmn);
}

static bool is_forbidden(const struct ue *ue, enum forbidden_list list, const struct cell *cell)
{
	return !ue->selection.insists && forbidden_has(&ue->sim.forbidden, list, &cell->area);
}

static bool same_cell(const struct cell *a, const struct cell *b)
{
	return a->rat == b->rat && a->name == b->name && area_equal(&a->area, &b->area);
}

static bool is_barred(const struct selection *selection, const struct cell *cell)
{
	for (size_t i = 0; i < selection->barred_count; i++)
		if (same_cell(&selection->barred[i].cell, cell))
			return true;
	return false;
}

static bool suits_user(const struct ue *ue, const struct cell *cell)
{
	const struct selection *selection = &ue->selection;
	if (selection->insists)
		return !osmo_plmn_cmp(&selection->chosen.id, &cell->area.plmn);
	return !selection->chosen.known || belongs_to(ue, cell, &selection->chosen);
}

/* An area that is forbidden for regional provision of service is suitable, so cause 12 does not drive it away. */
static bool is_suitable(const struct ue *ue, const struct cell *cell)
{
	if (!suits_user(ue, cell) || is_forbidden(ue, FORBIDDEN_PLMNS, cell))
		return false;
	if (rat_of(cell->rat)->has_emm)
		return !is_forbidden(ue, FORBIDDEN_TAS_FOR_ROAMING, cell) &&
		       !is_forbidden(ue, FORBIDDEN_PLMNS_ON_LTE, cell);
	return rat_of(cell->rat)->has_gmm && !is_forbidden(ue, FORBIDDEN_LAS_FOR_ROAMING, cell);
}

bool selection_allows_cell(const struct ue *ue, const struct cell *cell)
{
	enum forbidden_list regional =
		rat_of(cell->rat)->has_emm ? FORBIDDEN_TAS_FOR_SERVICE : FORBIDDEN_LAS_FOR_SERVICE;
	return is_suitable(ue, cell) && !forbidden_has(&ue->sim.forbidden, regional, &cell->area);
}

bool selection_allows_service(const struct ue *ue, enum service service, const struct cell *cell)
{
	if (!cell->on || !selection_allows_cell(ue, cell))
		return false;
	if (service == SERVICE_CS)
		return !ue->sim.invalid_for_cs;
	return !ue->sim.invalid_for_packets && !is_forbidden(ue, FORBIDDEN_PLMNS_FOR_PACKETS, cell);
}

int selection_rank(const struct ue *ue, const struct cell *cell)
{
	const struct selection *selection = &ue->selection;
	struct osmo_plmn_id home = sim_home_plmn(&ue->sim);
	if (is_barred(selection, cell))
		return CELL_BARRED;
	if (selection->clings && same_cell(cell, &ue->cell))
		return RANK_CLUNG_TO;
	if (!is_suitable(ue, cell) ||
	    (is_forbidden(ue, FORBIDDEN_PLMNS_FOR_PACKETS, cell) && !ue_offers_on(ue, cell->rat, SERVICE_CS)))
		return RANK_LIMITED_SERVICE;
	if (selection->chosen.known || belongs_to(ue, cell, &selection->selected))
		return RANK_SELECTED_PLMN;
	if (belongs_to(ue, cell, &selection->registered))
		return RANK_REGISTERED_PLMN;
	return osmo_plmn_cmp(&home, &cell->area.plmn) ? RANK_OTHER_PLMN : RANK_HOME_PLMN;
}

static void reselect(struct ue *ue)
{
	for_each_rat(rat)
		if (ue->access[rat] && ue->access[rat]->reselect)
			ue->access[rat]->reselect(ue->access[rat]);
}

void selection_choose(struct ue *ue, const struct osmo_plmn_id *plmn)
{
	struct selection *selection = &ue->selection;
	if (fault_shows(&ue->faults, FAULT_IGNORE_PLMN_CHOICE))
		return;
	selection->chosen = plmn ? (struct optional_plmn){ true, *plmn } : (struct optional_plmn){ 0 };
	selection->selected = selection->chosen;
	selection->insists = plmn && !fault_shows(&ue->faults, FAULT_CHOICE_OBEYS_LISTS);
	if (ue->power != POWER_ON)
		return;
	timer_start(ue, T_PLMN_SEARCH);
	reselect(ue);
}

void selection_attempt(struct ue *ue)
{
	ue->selection.selected = (struct optional_plmn){ true, ue->cell.area.plmn };
}

static void add_equivalent(struct selection *selection, const struct osmo_plmn_id *plmn)
{
	if (!is_listed(selection, plmn) && selection->equivalent_count < ARRAY_SIZE(selection->equivalents))
		selection->equivalents[selection->equivalent_count++] = *plmn;
}

/* 24.008 4.4.4.6, 4.7.3.1.3 and 4.7.5.1.3; 24.301 5.5.1.2.4 and 5.5.3.2.4 */
static void take_equivalents(struct ue *ue, const struct nas_message *accept)
{
	struct osmo_plmn_id listed[MAX_LISTED_PLMNS];
	struct forbidden *forbidden = &ue->sim.forbidden;
	size_t count = msg_plmns(accept, FIELD_EQUIVALENT_PLMNS, listed);
	bool needs_packets = ue->config->pics.lte || !ue_offers(ue, SERVICE_CS);

	selection_delete_equivalents(ue);
	if (!count || !ue_follows(ue, RELEASE_99) || fault_shows(&ue->faults, FAULT_IGNORE_EQUIVALENTS))
		return;
	add_equivalent(&ue->selection, &ue->cell.area.plmn);
	for (size_t i = 0; i < count; i++) {
		const struct area area = { .plmn = listed[i] };
		if (forbidden_has(forbidden, FORBIDDEN_PLMNS, &area) &&
		    fault_shows(&ue->faults, FAULT_EQUIVALENT_LIFTS_BAN))
			forbidden_remove(forbidden, FORBIDDEN_PLMNS, &area);
		if (!forbidden_has(forbidden, FORBIDDEN_PLMNS, &area) &&
		    !(needs_packets && forbidden_has(forbidden, FORBIDDEN_PLMNS_FOR_PACKETS, &area)))
			add_equivalent(&ue->selection, &listed[i]);
	}
}

static void lift(struct ue *ue, enum forbidden_list list, const struct area *area)
{
	if (forbidden_has(&ue->sim.forbidden, list, area) && !fault_shows(&ue->faults, FAULT_ACCEPT_LEAVES_BAN))
		forbidden_remove(&ue->sim.forbidden, list, area);
}

static void choice_answered(struct ue *ue)
{
	ue->selection.insists = false;
	if (ue->selection.chosen.known && fault_shows(&ue->faults, FAULT_LEAVE_MANUAL_MODE))
		ue->selection.chosen.known = false;
}

void selection_accepted(struct ue *ue, enum service service, const struct nas_message *accept)
{
	lift(ue, FORBIDDEN_PLMNS, &ue->cell.area);
	if (service != SERVICE_CS)
		lift(ue, FORBIDDEN_PLMNS_FOR_PACKETS, &ue->cell.area);
	ue->selection.registered = (struct optional_plmn){ true, ue->cell.area.plmn };
	choice_answered(ue);
	take_equivalents(ue, accept);
	reselect(ue);
}

void selection_permit(struct ue *ue, enum service service, const struct area *area)
{
	lift(ue, service == SERVICE_EPS ? FORBIDDEN_TAS_FOR_ROAMING : FORBIDDEN_LAS_FOR_ROAMING, area);
	lift(ue, service == SERVICE_EPS ? FORBIDDEN_TAS_FOR_SERVICE : FORBIDDEN_LAS_FOR_SERVICE, area);
}

void selection_forbid(struct ue *ue, enum forbidden_list list)
{
	if (lists_areas(list) && forbidden_has_areas(&ue->sim.forbidden) &&
	    fault_shows(&ue->faults, FAULT_ONE_FORBIDDEN_AREA))
		forbidden_erase_areas(&ue->sim.forbidden);
	forbidden_add(&ue->sim.forbidden, list, &ue->cell.area);
	if (lists_areas(list) && !timer_running(ue, T_FORBIDDEN_AREAS))
		timer_start(ue, T_FORBIDDEN_AREAS);
	if (list == FORBIDDEN_PLMNS_ON_LTE)
		timer_start(ue, T_SEVERE_FAILURE);
	choice_answered(ue);
	reselect(ue);
}

void selection_start_over(struct ue *ue)
{
	if (!fault_shows(&ue->faults, FAULT_NO_PLMN_SELECTION))
		ue->selection.selected.known = ue->selection.registered.known = false;
}

void selection_delete_equivalents(struct ue *ue)
{
	if (ue->selection.equivalent_count && !fault_shows(&ue->faults, FAULT_KEEP_EQUIVALENTS))
		ue->selection.equivalent_count = 0;
}

static void unbar_oldest(struct selection *selection)
{
	memmove(selection->barred, selection->barred + 1, --selection->barred_count * sizeof(selection->barred[0]));
}

static void time_next_unbarring(struct ue *ue)
{
	if (ue->selection.barred_count)
		timer_start_for(ue, T_BARRED_CELL, OSMO_MAX(ue->selection.barred[0].until - clock_now(), 0));
}

void selection_bar_serving_cell(struct ue *ue)
{
	struct selection *selection = &ue->selection;
	if (selection->barred_count == MAX_BARRED_CELLS)
		unbar_oldest(selection);
	selection->barred[selection->barred_count++] =
		(struct barred_cell){ ue->cell, clock_now() + timer_duration(ue, T_BARRED_CELL) };
	time_next_unbarring(ue);
	reselect(ue);
}

void selection_timeout(struct ue *ue, const struct fsm_event *event)
{
	if (is_timeout(event, T_FORBIDDEN_AREAS)) {
		forbidden_erase_areas(&ue->sim.forbidden);
	} else if (is_timeout(event, T_SEVERE_FAILURE)) {
		ue->sim.forbidden.lists[FORBIDDEN_PLMNS_ON_LTE].count = 0;
	} else {
		unbar_oldest(&ue->selection);
		time_next_unbarring(ue);
	}
	reselect(ue);
}

void selection_power_off(struct ue *ue)
{
	struct selection *selection = &ue->selection;
	selection->selected.known = selection->clings = false;
	selection->barred_count = 0;
	if (selection->equivalent_count && fault_shows(&ue->faults, FAULT_FORGET_EQUIVALENTS))
		selection->equivalent_count = 0;
	if (selection->registered.known && fault_shows(&ue->faults, FAULT_FORGET_REGISTERED_PLMN))
		selection->registered.known = false;
}
