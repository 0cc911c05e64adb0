#include "stack/codec/nas/names.h"

#include "stack/codec/nas/coding.h"
#include "stack/core/spelling.h"

#include <osmocom/gsm/protocol/gsm_23_003.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DECIMAL "0123456789"
#define HEX DECIMAL "abcdefABCDEF"

static char imsi_text[sizeof("imsi:") + GSM23003_IMSI_MAX_DIGITS] = "imsi:001010123456789";

/* A P-TMSI has its two top bits set, and a TMSI has not (23.003 2.4). */
static const struct nas_name names[] = {
	{ "IMSI", NAS_IDENTITY, imsi_text },
	{ "TMSI-1", NAS_IDENTITY, "tmsi:11000001" },
	{ "TMSI-2", NAS_IDENTITY, "tmsi:11000002" },
	{ "TMSI-3", NAS_IDENTITY, "tmsi:11000003" },
	{ "P-TMSI-1", NAS_IDENTITY, "tmsi:c0000001" },
	{ "P-TMSI-2", NAS_IDENTITY, "tmsi:c0000002" },
	{ "P-TMSI-3", NAS_IDENTITY, "tmsi:c0000003" },
	{ "GUTI-1", NAS_IDENTITY, "guti:001-01-1-1-c2000001" },
	{ "GUTI-2", NAS_IDENTITY, "guti:001-01-1-1-c2000002" },
	{ "GUTI-3", NAS_IDENTITY, "guti:001-01-1-1-c2000003" },
	{ "SIG-1", NAS_BYTES, "516001" },
	{ "SIG-2", NAS_BYTES, "516002" },
	{ "SIG-3", NAS_BYTES, "516003" },
	{ "RAI-1", NAS_RAI, "001-01-1-1" },
	{ "RAI-2", NAS_RAI, "002-01-1-1" },
	{ "RAI-3", NAS_RAI, "001-01-2-1" },
	{ "RAI-4", NAS_RAI, "001-01-1-2" },
	{ "RAI-6", NAS_RAI, "002-01-2-1" },
	{ "RAI-7", NAS_RAI, "002-01-1-2" },
	{ "TAI-1", NAS_LAI, "001-01-1" },
};

static const struct value_string prefixes[] = {
	{ IDENTITY_IMSI, "imsi:" }, { IDENTITY_IMEI, "imei:" }, { IDENTITY_IMEISV, "imeisv:" },
	{ IDENTITY_TMSI, "tmsi:" }, { IDENTITY_GUTI, "guti:" }, { 0, NULL },
};

const struct nas_name *nas_name_at(size_t index)
{
	return index < ARRAY_SIZE(names) ? &names[index] : NULL;
}

void nas_names_set_imsi(const char *imsi)
{
	snprintf(imsi_text, sizeof(imsi_text), "imsi:%s", imsi);
}

const char *nas_name_of(const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(names[i].text, text))
			return names[i].name;
	return text;
}

const char *nas_name_text(const char *name, enum nas_type type)
{
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i].type == type && text_same_word(names[i].name, name))
			return names[i].text;
	return name;
}

const char *nas_nearest_name(const char *text, enum nas_type type)
{
	struct nearest nearest = { .typed = text };
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i].type == type || (type == NAS_LAI && names[i].type == NAS_RAI))
			nearest_offer(&nearest, names[i].name);
	return nearest.best;
}

/* Each of these takes one part of a text form, and the hyphen between it and the next. */
static bool take_part(const char **text, const char *alphabet, size_t min, size_t max, char *part)
{
	size_t length = strspn(*text, alphabet);
	const char *end = *text + length;
	if (length < min || length > max || (*end && (*end != '-' || !end[1])))
		return false;
	memcpy(part, *text, length);
	part[length] = 0;
	*text = end + (*end == '-');
	return true;
}

static bool take_number(const char **text, bool hex, uint32_t max, uint32_t *number)
{
	char part[9];
	if (!strncasecmp(*text, "0x", 2)) {
		*text += 2;
		hex = true;
	}
	if (!take_part(text, hex ? HEX : DECIMAL, 1, sizeof(part) - 1, part))
		return false;
	*number = strtoul(part, NULL, hex ? 16 : 10);
	return *number <= max;
}

static bool take_plmn(const char **text, struct osmo_plmn_id *plmn)
{
	char mcc[4], mnc[4];
	if (!take_part(text, HEX, 3, 3, mcc) || !take_part(text, HEX, 2, 3, mnc))
		return false;
	if (mnc[2] == 'f' || mnc[2] == 'F') /* the filler of a two-digit MNC */
		mnc[2] = 0;
	*plmn = (struct osmo_plmn_id){ .mcc = plmn_code(mcc), .mnc = plmn_code(mnc), .mnc_3_digits = mnc[2] };
	return true;
}

bool nas_plmn_parse(struct osmo_plmn_id *plmn, const char *text, struct error *error)
{
	return (take_plmn(&text, plmn) && !*text) || error_set(error, "a PLMN is MCC-MNC, such as 001-01");
}

const char *nas_plmn_text(char *out, size_t size, const struct osmo_plmn_id *plmn)
{
	char mcc[8];
	snprintf(mcc, sizeof(mcc), plmn->mcc & PLMN_NOT_DECIMAL ? "%03x" : "%03u", plmn->mcc & ~PLMN_NOT_DECIMAL);
	snprintf(out, size, plmn->mnc & PLMN_NOT_DECIMAL ? "%s-%0*x" : "%s-%0*u", mcc, plmn->mnc_3_digits ? 3 : 2,
		 plmn->mnc & ~PLMN_NOT_DECIMAL);
	return out;
}

static bool parse_guti(struct identity *identity, const char *text, struct error *error)
{
	uint32_t group, code;
	if (!take_plmn(&text, &identity->plmn) || !take_number(&text, false, UINT16_MAX, &group) ||
	    !take_number(&text, false, UINT8_MAX, &code) || !take_number(&text, true, UINT32_MAX, &identity->tmsi) ||
	    *text)
		return error_set(error, "a GUTI is MCC-MNC-GROUP-CODE-TMSI, such as guti:001-01-1-1-c0000001");
	identity->mme_group = group;
	identity->mme_code = code;
	return true;
}

static bool parse_identity_value(struct identity *identity, const char *text, struct error *error)
{
	if (identity->type == IDENTITY_GUTI)
		return parse_guti(identity, text, error);
	if (identity->type == IDENTITY_TMSI)
		return (take_number(&text, true, UINT32_MAX, &identity->tmsi) && !*text) ||
		       error_set(error, "a TMSI is eight hex digits, such as tmsi:c0000001");
	if (OSMO_STRLCPY_ARRAY(identity->digits, text) >= sizeof(identity->digits))
		return error_set(error, "that is too many digits for an %s",
				 get_value_string(identity_labels, identity->type));
	return identity_check(identity, error);
}

bool identity_parse(struct identity *identity, const char *text, struct error *error)
{
	struct identity parsed = { .type = IDENTITY_NONE };
	const char *form = nas_name_text(text, NAS_IDENTITY);
	const struct value_string *prefix = prefixes;
	while (prefix->str && strncasecmp(form, prefix->str, strlen(prefix->str)) != 0)
		prefix++;
	if (prefix->str) {
		parsed.type = prefix->value;
		if (!parse_identity_value(&parsed, form + strlen(prefix->str), error))
			return false;
	} else if (!text_same_word(text, "none")) {
		return error_set(error,
				 "an identity is imsi:DIGITS, tmsi:HEX or the like, or a name; the nearest is %s",
				 nas_nearest_name(text, NAS_IDENTITY));
	}
	*identity = parsed;
	return true;
}

const char *identity_text(char *out, size_t size, const struct identity *identity)
{
	char plmn[24];
	if (identity->type == IDENTITY_NONE)
		snprintf(out, size, "none");
	else if (identity->type == IDENTITY_TMSI)
		snprintf(out, size, "tmsi:%08x", identity->tmsi);
	else if (identity->type == IDENTITY_GUTI)
		snprintf(out, size, "guti:%s-%u-%u-%08x", nas_plmn_text(plmn, sizeof(plmn), &identity->plmn),
			 identity->mme_group, identity->mme_code, identity->tmsi);
	else
		snprintf(out, size, "%s%s", get_value_string(prefixes, identity->type), identity->digits);
	return out;
}

enum nas_type area_type(enum rat rat)
{
	return rat_of(rat)->has_gmm ? NAS_RAI : NAS_LAI;
}

bool area_parse(struct area *area, enum nas_type type, const char *text, struct error *error)
{
	const char *form = nas_name_text(nas_name_text(text, NAS_RAI), NAS_LAI);
	struct osmo_plmn_id plmn;
	uint32_t code, rac = 0;
	bool ok = take_plmn(&form, &plmn) && take_number(&form, false, UINT16_MAX, &code);
	if (ok && (*form || type == NAS_RAI))
		ok = take_number(&form, false, UINT8_MAX, &rac) && !*form;
	if (!ok)
		return error_set(error, "%s, or a name; the nearest is %s",
				 type == NAS_RAI ? "a routing area is MCC-MNC-LAC-RAC, such as 001-01-1-1"
						 : "an area is MCC-MNC-CODE, such as 001-01-1",
				 nas_nearest_name(text, type));
	*area = (struct area){ .plmn = plmn, .code = code, .rac = type == NAS_RAI ? rac : 0 };
	return true;
}

const char *area_text(char *out, size_t size, enum nas_type type, const struct area *area)
{
	char plmn[24];
	nas_plmn_text(plmn, sizeof(plmn), &area->plmn);
	if (type == NAS_RAI)
		snprintf(out, size, "%s-%u-%u", plmn, area->code, area->rac);
	else
		snprintf(out, size, "%s-%u", plmn, area->code);
	return out;
}
