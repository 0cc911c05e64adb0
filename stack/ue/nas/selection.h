/* Which PLMN and which cell the device wants, and where it may register. */
#pragma once

#include "stack/ue/nas/fsm_event.h"
#include "stack/ue/nas/sim.h"

#define MAX_BARRED_CELLS 8

struct optional_plmn {
	bool known;
	struct osmo_plmn_id id;
};

struct selection {
	/* Kept over switch-off. */
	struct optional_plmn registered;
	struct osmo_plmn_id equivalents[MAX_LISTED_PLMNS + 1];
	size_t equivalent_count;
	struct optional_plmn chosen; /* by the user, in manual mode */
	bool insists;		     /* the chosen PLMN has not answered yet, so the forbidden lists do not count */

	struct optional_plmn selected; /* where it last tried to register */
	struct barred_cell {
		struct cell cell;
		usec_t until;
	} barred[MAX_BARRED_CELLS]; /* the oldest first */
	size_t barred_count;
	bool clings; /* the fault no-reselection */
};

/* As ue_nas_ops.rank. */
int selection_rank(const struct ue *ue, const struct cell *cell);
bool selection_allows_cell(const struct ue *ue, const struct cell *cell);
bool selection_allows_service(const struct ue *ue, enum service service, const struct cell *cell);
bool selection_are_equivalent(const struct ue *ue, const struct osmo_plmn_id *a, const struct osmo_plmn_id *b);

/* NULL is automatic mode. */
void selection_choose(struct ue *ue, const struct osmo_plmn_id *plmn);
/* An attach or an update starts in the serving cell. */
void selection_attempt(struct ue *ue);
/* It was accepted there: takes the equivalent PLMNs, and takes the PLMN off the forbidden lists. */
void selection_accepted(struct ue *ue, enum service service, const struct nas_message *accept);
/* The network has named a location area, or for SERVICE_EPS a tracking area, as one where it is registered. */
void selection_permit(struct ue *ue, enum service service, const struct area *area);
/* Puts the serving cell's area or PLMN on a list. */
void selection_forbid(struct ue *ue, enum forbidden_list list);
/* A PLMN selection, in which the PLMN that it had is no longer preferred. */
void selection_start_over(struct ue *ue);
void selection_delete_equivalents(struct ue *ue);
void selection_bar_serving_cell(struct ue *ue);
void selection_timeout(struct ue *ue, const struct fsm_event *event);
void selection_power_off(struct ue *ue);
