/* The names that the specifications give to test values: IMSI, TMSI-1, P-TMSI-1, SIG-1, RAI-1, TAI-1, GUTI-1. */
#pragma once

#include "stack/codec/nas/nas.h"
#include "stack/core/rat.h"

struct nas_name {
	const char *name;
	enum nas_type type;
	const char *text;
};

/* NULL past the last. */
const struct nas_name *nas_name_at(size_t index);
/* What the name IMSI stands for. */
void nas_names_set_imsi(const char *imsi);

/* Text forms outside a message. Parsing takes names too; `type` is NAS_LAI or NAS_RAI. */
bool identity_parse(struct identity *identity, const char *text, struct error *error);
const char *identity_text(char *out, size_t size, const struct identity *identity);
/* MCC-MNC, such as 001-01. */
bool nas_plmn_parse(struct osmo_plmn_id *plmn, const char *text, struct error *error);
const char *nas_plmn_text(char *out, size_t size, const struct osmo_plmn_id *plmn);
/* The form of a cell's area: NAS_RAI, or NAS_LAI for a tracking area, which has the same. */
enum nas_type area_type(enum rat rat);
bool area_parse(struct area *area, enum nas_type type, const char *text, struct error *error);
const char *area_text(char *out, size_t size, enum nas_type type, const struct area *area);
/* The name of a value in its text form, or `text` itself. */
const char *nas_name_of(const char *text);
/* The text form of the name, if it is one of a value of that type, or `name` itself. */
const char *nas_name_text(const char *name, enum nas_type type);
const char *nas_nearest_name(const char *text, enum nas_type type);
