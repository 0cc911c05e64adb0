#include "stack/codec/per/pdu.h"

#include "stack/codec/nas/names.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FILLER 0xf

/* The first problem is kept, unless a later one is worse. */
static PRINTF_LIKE(4) void complain(struct pdu *pdu, enum pdu_cause cause, bool fatal, const char *format, ...)
{
	struct pdu_problem *problem = &pdu->problem;
	if (problem->fatal || (problem->cause && !fatal))
		return;
	problem->cause = cause;
	problem->fatal = fatal;
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(problem->text, sizeof(problem->text), format, arguments);
	va_end(arguments);
}

void pdu_refuse(struct pdu *pdu, enum pdu_cause cause, const char *why)
{
	complain(pdu, cause, true, "%s", why);
}

/* 36.413 10.3.4.2 and 10.3.5 */
static void diagnose(struct pdu *pdu, struct pdu_diagnosis ie, const char *name)
{
	static const enum pdu_cause causes[] = { [REJECT] = CAUSE_ABSTRACT_REJECT, [NOTIFY] = CAUSE_ABSTRACT_NOTIFY };
	if (ie.criticality == IGNORE && !name)
		return;
	complain(pdu, causes[ie.criticality], ie.criticality == REJECT, "IE %u (%s) is %s", ie.id, name ?: "unknown",
		 ie.missing ? "missing" : "not understood");
	if (ie.criticality != IGNORE && pdu->problem.ie_count < PDU_MAX_DIAGNOSED)
		pdu->problem.ies[pdu->problem.ie_count++] = ie;
}

static void write_field(struct per *per, struct pdu *pdu, const struct pdu_slot *slot)
{
	per_number(per, slot->ie->id, 0, UINT16_MAX);
	per_number(per, slot->criticality, REJECT, NOTIFY);
	struct per value = per_open(per);
	if (!value.failed)
		slot->ie->code(&value, pdu);
	per_close(per, &value);
}

static size_t slot_count(const struct pdu_type *type)
{
	size_t count = 0;
	while (count < PDU_MAX_IES && type->slots[count].ie)
		count++;
	return count;
}

/* `seen` has a flag for each slot. */
static void read_field(struct per *per, struct pdu *pdu, const struct pdu_slot *slots, size_t count, bool *seen)
{
	struct pdu_diagnosis field = { .id = per_number(per, 0, 0, UINT16_MAX) };
	field.criticality = per_number(per, 0, REJECT, NOTIFY);
	struct per value = per_open(per);
	if (per->failed)
		return;
	for (size_t i = 0; i < count; i++) {
		const struct pdu_ie *ie = slots[i].ie;
		if (ie->id != field.id)
			continue;
		if (seen[i])
			complain(pdu, CAUSE_FALSELY_CONSTRUCTED, true, "IE %u (%s) comes twice", ie->id, ie->name);
		else if (ie->code)
			ie->code(&value, pdu);
		if (value.failed)
			diagnose(pdu, field, ie->name);
		seen[i] = true;
		return;
	}
	diagnose(pdu, field, NULL);
}

static void read_fields(struct per *per, struct pdu *pdu, size_t fewest, const struct pdu_slot *slots, size_t count,
			bool *seen)
{
	for (size_t left = per_number(per, 0, fewest, UINT16_MAX); left > 0 && !per->failed; left--)
		read_field(per, pdu, slots, count, seen);
}

void pdu_code_item(struct per *per, struct pdu *pdu, const struct pdu_ie *ie, enum criticality criticality)
{
	struct pdu_slot slot = { ie, criticality, MANDATORY };
	bool seen = false;
	if (per->out)
		write_field(per, pdu, &slot);
	else
		read_field(per, pdu, &slot, 1, &seen);
}

void pdu_code_extensions(struct per *per, struct pdu *pdu, const struct pdu_ie *ie, enum criticality criticality)
{
	struct pdu_slot slot = { ie, criticality, OPTIONAL };
	bool seen = false;
	if (per->out && ie) {
		per_number(per, 1, 1, UINT16_MAX);
		write_field(per, pdu, &slot);
	} else {
		read_fields(per, pdu, 1, &slot, ie != NULL, &seen);
	}
}

static void read_message(struct per *per, struct pdu *pdu, const struct pdu_type *type)
{
	bool seen[PDU_MAX_IES] = { 0 };
	size_t count = slot_count(type);
	per_flag(per, false);			    /* additions come last, so they need no skipping */
	bool has_extensions = per_flag(per, false); /* in S1AP this bit is padding */
	read_fields(per, pdu, 0, type->slots, count, seen);
	if (has_extensions)
		read_fields(per, pdu, 1, type->slots, count, seen);
	if (per->failed) {
		complain(pdu, CAUSE_TRANSFER_SYNTAX, true, "its list of IEs is cut short or malformed");
		return;
	}
	for (size_t i = 0; i < count; i++) {
		const struct pdu_slot *slot = &type->slots[i];
		if (slot->presence == MANDATORY && !seen[i])
			diagnose(pdu, (struct pdu_diagnosis){ slot->ie->id, slot->criticality, true }, slot->ie->name);
	}
}

static void code_header(struct per *per, struct pdu_header *header)
{
	unsigned role = per_index(per, header->role, OUTCOME + 1); /* only RANAP has OUTCOME, in the same two bits */
	if (role > OUTCOME)
		per->failed = true;
	else
		header->role = role;
	header->procedure = per_number(per, header->procedure, 0, UINT8_MAX);
	header->criticality = per_number(per, header->criticality, REJECT, NOTIFY);
}

static bool travels(const struct pdu_type *type, enum direction direction)
{
	return !type->direction || type->direction == direction;
}

void pdu_decode(const struct pdu_set *set, struct bytes wire, struct pdu *pdu)
{
	struct per per = per_reader(wire);
	struct pdu_header *header = &pdu->problem.header;
	code_header(&per, header);
	struct per message = per_open(&per);
	pdu->set = set;
	pdu->kind = PDU_UNKNOWN;
	if (per.failed) {
		snprintf(pdu->name, sizeof(pdu->name), "%s PDU", set->name);
		complain(pdu, CAUSE_TRANSFER_SYNTAX, true, "its header is malformed, or it is cut short");
		return;
	}
	for (const struct pdu_type *type = set->types; type < set->types + set->type_count; type++) {
		if (type->header.role == header->role && type->header.procedure == header->procedure &&
		    travels(type, pdu->direction)) {
			pdu->kind = type->kind;
			OSMO_STRLCPY_ARRAY(pdu->name, type->name);
			read_message(&message, pdu, type);
			return;
		}
	}
	/* 36.413 10.3.4.1 */
	static const enum pdu_cause causes[] = { CAUSE_ABSTRACT_REJECT, CAUSE_NONE, CAUSE_ABSTRACT_NOTIFY };
	snprintf(pdu->name, sizeof(pdu->name), "%s PROCEDURE %u", set->name, header->procedure);
	complain(pdu, causes[header->criticality], header->criticality == REJECT, "the procedure is not supported");
}

static bool is_sent(const struct pdu_slot *slot, const struct pdu *pdu)
{
	return slot->presence == MANDATORY || (slot->ie->wanted && slot->ie->wanted(pdu));
}

static void write_message(struct per *per, struct pdu *pdu, const struct pdu_type *type)
{
	const struct pdu_slot *sent[PDU_MAX_IES];
	size_t count = 0;
	for (size_t i = 0; i < slot_count(type); i++) {
		if (is_sent(&type->slots[i], pdu))
			sent[count++] = &type->slots[i];
	}
	per_bits(per, 0, 2); /* no additions, no extensions */
	per_number(per, count, 0, UINT16_MAX);
	for (size_t i = 0; i < count; i++)
		write_field(per, pdu, sent[i]);
}

struct bytes pdu_encode(const struct pdu_set *set, struct pdu *pdu, uint8_t out[PDU_MAX_LENGTH])
{
	for (const struct pdu_type *type = set->types; type < set->types + set->type_count; type++) {
		if (type->kind != pdu->kind || !travels(type, pdu->direction))
			continue;
		OSMO_STRLCPY_ARRAY(pdu->name, type->name);
		struct per per = per_writer(out, PDU_MAX_LENGTH);
		struct pdu_header header = type->header;
		code_header(&per, &header);
		struct per message = per_open(&per);
		write_message(&message, pdu, type);
		per_close(&per, &message);
		if (!per.failed)
			return per_done(&per);
	}
	return (struct bytes){ 0 };
}

bool pdu_set_has(const struct pdu_set *set, enum pdu_kind kind)
{
	for (size_t i = 0; i < set->type_count; i++) {
		if (set->types[i].kind == kind)
			return true;
	}
	return false;
}

const char *pdu_describe(char *out, size_t size, const struct pdu *pdu, enum rat rat)
{
	char area[64] = "", identity[64] = "";
	if (pdu->has_area)
		area_text(area, sizeof(area), area_type(rat), &pdu->area);
	if (pdu->has_area && pdu->area_count > 1)
		snprintf(area + strlen(area), sizeof(area) - strlen(area), " and %zu more", pdu->area_count - 1);
	if (pdu->permanent.type)
		identity_text(identity, sizeof(identity), &pdu->permanent);
	const char *domain = rat_of(rat)->iu_mode && pdu->domain ? get_value_string(domain_names, pdu->domain) : "";
	const char *parts[] = { pdu->problem.text, pdu->node_name, area, identity, domain, pdu->cause_text };

	struct osmo_strbuf text = { .buf = out, .len = size };
	out[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (parts[i][0])
			OSMO_STRBUF_PRINTF(text, "%s%s", out[0] ? ", " : "", parts[i]);
	}
	return out;
}

/* 36.304 7.1 */
uint16_t pdu_paging_index(const char *imsi)
{
	return strtoull(imsi, NULL, 10) % 1024;
}

void pdu_plmn_to_octets(uint8_t octets[PDU_PLMN_OCTETS], const struct osmo_plmn_id *plmn)
{
	uint8_t nas[PDU_PLMN_OCTETS];
	osmo_plmn_to_bcd(nas, plmn);
	memcpy(octets, nas, sizeof(nas));
	if (nas[1] >> 4 != FILLER) {
		octets[1] = (uint8_t)(nas[2] << 4) | (nas[1] & 0x0f);
		octets[2] = (nas[1] & 0xf0) | nas[2] >> 4;
	}
}

void pdu_plmn_from_octets(const uint8_t octets[PDU_PLMN_OCTETS], struct osmo_plmn_id *plmn)
{
	uint8_t nas[PDU_PLMN_OCTETS];
	memcpy(nas, octets, sizeof(nas));
	if (octets[1] >> 4 != FILLER) {
		nas[1] = (octets[2] & 0xf0) | (octets[1] & 0x0f);
		nas[2] = (uint8_t)(octets[2] << 4) | octets[1] >> 4;
	}
	osmo_plmn_from_bcd(nas, plmn);
}

void pdu_set_node_name(struct pdu *pdu, struct bytes name)
{
	size_t length = OSMO_MIN(name.length, sizeof(pdu->node_name) - 1);
	for (size_t i = 0; i < length; i++)
		pdu->node_name[i] = (char)(name.data[i] >= ' ' && name.data[i] <= '~' ? name.data[i] : '?');
	pdu->node_name[length] = '\0';
}

size_t pdu_access_cause_index(const struct pdu *pdu, const char *const words[], size_t count)
{
	size_t index = 0;
	while (index < count && (!pdu->access_cause || strcmp(words[index], pdu->access_cause) != 0))
		index++;
	return index;
}

size_t pdu_imsi_to_bcd(const struct pdu *pdu, uint8_t bcd[PDU_IMSI_OCTETS])
{
	int length = osmo_str2bcd(bcd, PDU_IMSI_OCTETS, pdu->permanent.digits, 0, -1, false);
	return OSMO_MAX(length, 0);
}

void pdu_imsi_from_bcd(struct pdu *pdu, struct bytes bcd)
{
	struct identity imsi = { .type = IDENTITY_IMSI };
	if (!bcd.length || bcd.length > PDU_IMSI_OCTETS)
		return;
	int digit_count = 2 * (int)bcd.length - (bcd.data[bcd.length - 1] >> 4 == FILLER);
	if (osmo_bcd2str(imsi.digits, sizeof(imsi.digits), bcd.data, 0, digit_count, false) >= 0)
		pdu->permanent = imsi;
}
