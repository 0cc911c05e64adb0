/* Switching faults on and off, and counting their occasions. */
#include "stack/ue/faults/faults.h"

#include "stack/core/printable.h"
#include "stack/core/spelling.h"
#include "stack/ue/faults/table.h"
#include "stack/ue/log.h"

#include <limits.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <string.h>

static void (*watcher)(const char *name, unsigned occasion);

void faults_watch(void (*watch)(const char *name, unsigned occasion))
{
	watcher = watch;
}

const struct ue_fault *ue_fault_at(size_t index)
{
	return index < fault_count ? &fault_table[index].about : NULL;
}

bool faults_init(struct faults *faults, void *context, const struct config *config)
{
	faults->config = config;
	faults->states = talloc_zero_array(context, struct fault_state, fault_count);
	return faults->states;
}

/* Reads NAME or NAME@N. */
static bool parse(const char *name, size_t *index, unsigned *first_occasion, struct error *error)
{
	char shown[80], bare[64];
	size_t length = strcspn(name, "@");
	unsigned long from = 1;
	text_printable(shown, sizeof(shown), name);
	if (name[length]) {
		const char *digits = name + length + 1;
		from = digits[strspn(digits, "0123456789")] ? 0 : strtoul(digits, NULL, 10);
		if (from < 1 || from > UINT_MAX)
			return error_set(error, "fault '%s': after @ comes the number of an occasion, from 1", shown);
	}

	osmo_strlcpy(bare, name, OSMO_MIN(length + 1, sizeof(bare)));
	struct nearest nearest = { .typed = bare };
	for (size_t i = 0; i < fault_count; i++) {
		if (text_same_word(bare, fault_table[i].about.name)) {
			*index = i;
			*first_occasion = from;
			return true;
		}
		nearest_offer(&nearest, fault_table[i].about.name);
	}
	return error_set(error, "unknown fault '%s'; did you mean %s?", shown, nearest.best);
}

bool faults_set(struct faults *faults, const char *name, bool on, struct error *error)
{
	size_t index = 0;
	unsigned from = 0;
	if (!parse(name, &index, &from, error))
		return false;
	faults->states[index].from = on ? from : 0;
	return true;
}

bool ue_fault_valid(const char *name, struct error *error)
{
	size_t index;
	unsigned from;
	return parse(name, &index, &from, error);
}

bool fault_occasion(struct faults *faults, size_t index)
{
	struct fault_state *state = &faults->states[index];
	if (state->occasions < UINT_MAX)
		state->occasions++;
	if (watcher)
		watcher(fault_table[index].about.name, state->occasions);
	if (!state->from || state->occasions < state->from)
		return false;
	ue_log(faults->config, "fault %s, occasion %u", fault_table[index].about.name, state->occasions);
	return true;
}

bool fault_shows(struct faults *faults, enum fault_decision decision)
{
	for (size_t i = 0; i < fault_count; i++)
		if (fault_table[i].decision == decision)
			return fault_occasion(faults, i);
	return false;
}

bool fault_keeps(struct faults *faults, enum erasure erasure, enum service service, enum stored_item item)
{
	bool keeps = false;
	for (size_t i = 0; i < fault_count; i++) {
		const struct fault *fault = &fault_table[i];
		if (fault->effect == KEEPS && (fault->erasure == erasure || fault->erasure == ERASURE_ANY) &&
		    fault->service == service && fault->item == item)
			keeps |= fault_occasion(faults, i);
	}
	return keeps;
}

bool fault_loses(struct faults *faults, enum service service, enum stored_item item)
{
	for (size_t i = 0; i < fault_count; i++)
		if (fault_table[i].effect == LOSES && fault_table[i].service == service && fault_table[i].item == item)
			return fault_occasion(faults, i);
	return false;
}

double fault_timer_factor(struct faults *faults, enum ue_timer_id timer)
{
	double factor = 1;
	for (size_t i = 0; i < fault_count; i++)
		if (fault_table[i].effect == MISTIMES && fault_table[i].timer == timer && fault_occasion(faults, i))
			factor *= fault_table[i].factor;
	return factor;
}

enum ue_cause fault_establishment_cause(struct faults *faults, enum ue_cause cause)
{
	for (size_t i = 0; i < fault_count; i++)
		if (fault_table[i].effect == MISSTATES && fault_table[i].cause == cause && fault_occasion(faults, i))
			return fault_table[i].wrong_cause;
	return cause;
}
