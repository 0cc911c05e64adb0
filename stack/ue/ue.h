/* The reference device: MM, GMM and EMM state machines and a SIM that survives power-off. Only encoded messages and
 * MMI actions reach it. */
#pragma once

#include "stack/core/rat.h"

struct ue;

/* A device that is switched off, with an access stratum on each of `coverages` that is not NULL, and a foreign UE
 * beside it if the manners say so. A talloc child of `context`; `config` outlives it. Fails on an unknown fault. */
struct ue *ue_create(void *context, const struct config *config, struct coverage *const coverages[RAT_COUNT],
		     struct error *error);
/* False, with the reason, if such a device cannot do that (no button, no such mode). */
bool ue_mmi(struct ue *ue, enum mmi_action action, struct error *error);
/* Manual selection of that PLMN, or with NULL automatic selection. The mode lasts over switch-off. */
bool ue_select_plmn(struct ue *ue, const struct osmo_plmn_id *plmn, struct error *error);
/* `name` is NAME, or NAME@N for a fault that shows from its Nth occasion on. */
bool ue_set_fault(struct ue *ue, const char *name, bool on, struct error *error);

struct ue_fault {
	const char *name;
	const char *behaviour; /* completes "the device ..." */
};
/* Whether ue_set_fault() would take this name. */
bool ue_fault_valid(const char *name, struct error *error);
/* NULL past the last. */
const struct ue_fault *ue_fault_at(size_t index);
