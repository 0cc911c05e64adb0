#include "stack/ss/ss.h"

#include "stack/codec/nas/names.h"
#include "stack/ss/security.h"

#include <stdio.h>
#include <string.h>

static struct ss {
	const struct config *config;
	struct network *backend;
	struct cell cells[CELL_COUNT];
	struct security security;
} ss;

static void report(const struct event *reported)
{
	uint8_t plain[SECURITY_BUFFER];
	struct event event = *reported;
	security_observe(&ss.security, &event, plain);
	event_emit(&event);
}

void ss_open(const struct config *config, struct network *backend)
{
	ss = (struct ss){ .config = config, .backend = backend };
	nas_names_set_imsi(config->sim.imsi);
	network_set_filter(report);
}

void ss_close(void)
{
	network_set_filter(NULL);
	ss = (struct ss){ 0 };
}

const struct config *ss_config(void)
{
	return ss.config;
}

bool ss_has_rat(enum rat rat)
{
	return ss.config->link.type == LINK_BUILTIN || link_rat(ss.config->link.type) == rat;
}

const struct cell *ss_cell(char name)
{
	OSMO_ASSERT(name >= 'A' && name < 'A' + CELL_COUNT);
	return &ss.cells[name - 'A'];
}

static void describe_cell(char *out, size_t size, const struct cell *cell)
{
	char area[32];
	if (!cell->on)
		snprintf(out, size, "off");
	else if (!rat_of(cell->rat)->has_gmm)
		snprintf(out, size, "on area=%s", area_text(area, sizeof(area), NAS_LAI, &cell->area));
	else
		snprintf(out, size, "on area=%s gprs=%s nmo=%u att=%s t3212=%u",
			 area_text(area, sizeof(area), NAS_RAI, &cell->area), cell->gprs ? "yes" : "no", cell->nmo,
			 cell->att ? "yes" : "no", cell->t3212);
	if (cell->on && cell->weaker)
		snprintf(out + strlen(out), size - strlen(out), " weaker=%u", cell->weaker);
}

/* A replay compares this text with a journal's, so its form is part of the journal format. */
static const char *describe(char *out, size_t size, const struct command *command)
{
	char identity[64];
	switch (command->kind) {
	case COMMAND_CELL:
		describe_cell(out, size, &command->cell);
		return out;
	case COMMAND_PAGE:
		snprintf(out, size, "%s %s%s%s", get_value_string(domain_names, command->domain),
			 identity_text(identity, sizeof(identity), &command->identity), command->cause ? " " : "",
			 command->cause ? command->cause : "");
		return out;
	case COMMAND_RELEASE:
		return command->resume_gprs ? "resume-gprs" : NULL;
	case COMMAND_MMI:
		if (command->action != MMI_SELECT_PLMN)
			return get_value_string(mmi_action_names, command->action);
		snprintf(out, size, "%s %s", get_value_string(mmi_action_names, command->action),
			 osmo_plmn_name(&command->plmn));
		return out;
	case COMMAND_SEND:
		return get_value_string_or_null(protection_names, command->protection);
	case COMMAND_VECTOR:
		return get_value_string_or_null(challenge_flaw_names, command->flaw);
	default:
		return NULL;
	}
}

static const struct osmo_plmn_id *serving_plmn(void)
{
	size_t i = 0;
	while (i < CELL_COUNT - 1 && !ss.cells[i].on)
		i++;
	return &ss.cells[i].area.plmn;
}

uint32_t ss_execute(const struct command *asked, bool by_hand)
{
	static uint32_t last_ticket;
	struct command command = *asked;
	command.ticket = ++last_ticket;
	if (command.kind == COMMAND_CELL) {
		command.rat = command.cell.rat;
		ss.cells[command.cell.name - 'A'] = command.cell;
	}

	char arguments[160];
	event_emit(&(struct event){
		.kind = EV_COMMAND,
		.ticket = command.ticket,
		.name = get_value_string(command_names, command.kind),
		.rat = command.rat,
		.cell = command.cell.name,
		.conn = command.conn,
		.value = describe(arguments, sizeof(arguments), &command),
		.wire = command.message,
		.by_hand = by_hand,
	});

	uint8_t protected_message[SECURITY_BUFFER];
	struct error error;
	if (security_prepare(&ss.security, &command, serving_plmn(), protected_message, &error))
		ss.backend->execute(ss.backend, &command);
	else
		network_fail(command.ticket, "%s", error.text);
	return command.ticket;
}

void ss_forget(void)
{
	ss.security = (struct security){ 0 };
}
