/* Finding messages and fields in the tables. */
#include "stack/codec/nas/table.h"
#include "stack/core/rat.h"

#include "stack/core/spelling.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <string.h>

const struct value_string nas_protocol_names[] = {
	{ NAS_MM, "MM" },   { NAS_GMM, "GMM" }, { NAS_RR, "RR" }, { NAS_SM, "SM" },
	{ NAS_EMM, "EMM" }, { NAS_ESM, "ESM" }, { 0, NULL },
};

const struct nas_protocol_def nas_protocols[NAS_PROTOCOL_COUNT] = {
	[NAS_MM] = { GSM48_PDISC_MM, 2, mm_tables }, [NAS_GMM] = { GSM48_PDISC_MM_GPRS, 2, gmm_tables },
	[NAS_RR] = { GSM48_PDISC_RR, 2, rr_tables }, [NAS_SM] = { GSM48_PDISC_SM_GPRS, 2, sm_tables },
	[NAS_EMM] = { PDISC_EMM, 2, emm_tables },    [NAS_ESM] = { PDISC_ESM, 3, esm_tables },
};

const struct nas_message_def *nas_message_at(size_t index)
{
	for (size_t protocol = 0; protocol < NAS_PROTOCOL_COUNT; protocol++)
		for (const struct nas_table *table = nas_protocols[protocol].tables; table->def.name; table++)
			if (index-- == 0)
				return &table->def;
	return NULL;
}

const struct nas_field *nas_field_at(const struct nas_message_def *def, size_t index)
{
	return index < table_of(def)->row_count ? &table_of(def)->rows[index].field : NULL;
}

const struct nas_field *nas_field_named(const struct nas_message_def *def, const char *name, struct error *error)
{
	const struct nas_field *field;
	for (size_t i = 0; (field = nas_field_at(def, i)); i++)
		if (text_same_word(field->name, name))
			return field;
	if (!error)
		return NULL;
	struct nearest nearest = { .typed = name };
	for (size_t i = 0; (field = nas_field_at(def, i)); i++)
		nearest_offer(&nearest, field->name);
	if (nearest.best)
		error_set(error, "%s has no field '%s'; the nearest is %s", def->label, name, nearest.best);
	else
		error_set(error, "%s has no fields, so no '%s'", def->label, name);
	return NULL;
}

const struct nas_row *nas_row_with_iei(const struct nas_table *table, uint8_t octet)
{
	for (size_t i = 0; i < table->row_count; i++) {
		const struct nas_row *row = &table->rows[i];
		if (row->field.optional && row->iei == (row->format == FORMAT_HALF ? octet & 0xf0 : octet))
			return row;
	}
	return NULL;
}

static bool is_called(const struct nas_message_def *def, const char *name)
{
	if (text_same_word(def->name, name) || text_same_word(def->label, name))
		return true;
	const char *protocol = get_value_string(nas_protocol_names, def->protocol);
	size_t length = strlen(protocol);
	if (strncasecmp(name, protocol, length) != 0 || !name[length])
		return false;
	name += length + (strchr("-_ ", name[length]) != NULL);
	return text_same_word(def->name, name) || text_same_word(def->label, name);
}

static void explain_name(const char *name, enum direction direction, struct error *error)
{
	struct nearest nearest = { .typed = name };
	const struct nas_message_def *def;
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		if (is_called(def, name)) {
			error_set(error, "%s is sent only by the %s", def->label,
				  def->direction == UPLINK ? "device" : "network");
			return;
		}
		if (!direction || def->direction == direction)
			nearest_offer(&nearest, def->name);
	}
	error_set(error, "there is no message '%s'; the nearest is %s", name, nearest.best);
}

const struct nas_message_def *nas_message_named(const char *name, enum direction direction, enum rat rat,
						struct error *error)
{
	static const enum nas_protocol orders[][NAS_PROTOCOL_COUNT] = {
		{ NAS_GMM, NAS_MM, NAS_RR, NAS_SM, NAS_EMM, NAS_ESM },
		{ NAS_EMM, NAS_ESM, NAS_GMM, NAS_MM, NAS_RR, NAS_SM },
	};
	for (size_t i = 0; i < NAS_PROTOCOL_COUNT; i++)
		for (const struct nas_table *table = nas_protocols[orders[rat_of(rat)->has_emm][i]].tables;
		     table->def.name; table++)
			if ((!direction || table->def.direction == direction) && is_called(&table->def, name))
				return &table->def;
	if (error)
		explain_name(name, direction, error);
	return NULL;
}
