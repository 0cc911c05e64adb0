/* Layer-3 messages, field by field. One table per message drives encoding, decoding, the Lua fields, completion, the
 * detail pane and the manual. */
#pragma once

#include "stack/core/types.h"

#define NAS_MAX_LENGTH 1520 /* the longest LLC information field */
#define NAS_MAX_VALUES 96
#define NAS_TEXT (2 * NAS_MAX_LENGTH + 1) /* holds the text form of any value */

/* The protocol discriminators of EPS, which libosmogsm does not name. */
#define PDISC_ESM 0x2
#define PDISC_EMM 0x7

enum nas_protocol { NAS_MM, NAS_GMM, NAS_RR, NAS_SM, NAS_EMM, NAS_ESM };
extern const struct value_string nas_protocol_names[]; /* MM, GMM, ... */

/* Each value has one text form, so that equal values are equal strings. */
enum nas_type {
	NAS_NUMBER,   /* its word if the field has one for it, else decimal */
	NAS_FLAG,     /* yes, no */
	NAS_TIMER,    /* seconds in decimal, or off; 12min and 30s are read too */
	NAS_IDENTITY, /* imsi:DIGITS, imei:DIGITS, imeisv:DIGITS, tmsi:c0000001, guti:001-01-GROUP-CODE-c0000001, none
		       */
	NAS_LAI,      /* 001-01-1, also for a TAI; a routing area is read as its location area */
	NAS_RAI,      /* 001-01-1-1 */
	NAS_BYTES,    /* lower-case hex */
};
#define NAS_TIMER_OFF UINT32_MAX

struct nas_word {
	uint32_t value;
	const char *word;  /* "while-imsi-attached" */
	const char *label; /* "GPRS attach while IMSI attached" */
};

struct nas_field {
	const char *name;  /* "attach_type" */
	const char *label; /* "Attach type" */
	enum nas_type type;
	const struct nas_word *words; /* ends with a NULL word; or NULL */
	bool optional;
};

struct nas_message_def {
	const char *name;  /* "ATTACH_REQUEST" */
	const char *label; /* "ATTACH REQUEST" */
	enum nas_protocol protocol;
	enum direction direction;
};

struct nas_value {
	const struct nas_field *field; /* NULL for an unknown IE that was passed over */
	uint32_t number;	       /* NAS_NUMBER, NAS_FLAG, NAS_TIMER; the IEI of an unknown IE */
	struct identity identity;
	struct area area;
	uint16_t offset, length; /* its octets in nas_message.octets: the IE's value part, or all of an unknown IE */
};

/* Plain data: it may be copied, and needs no freeing. */
struct nas_message {
	const struct nas_message_def *def;
	struct nas_value values[NAS_MAX_VALUES];
	size_t value_count;
	uint8_t octets[NAS_MAX_LENGTH];
	size_t octet_count;
	/* It is malformed only in the length of an opaque IE, and all its other values were read: a network may treat
	 * it all the same (24.008 8.5). */
	bool treatable;
	const struct nas_field *flawed; /* that IE, unless there are several */
	size_t start;			/* where the message begins in `octets`: not 0 behind an EPS security header */
};

/* The tables; each returns NULL past the last. */
const struct nas_message_def *nas_message_at(size_t index);
const struct nas_field *nas_field_at(const struct nas_message_def *def, size_t index);
const struct nas_field *nas_field_named(const struct nas_message_def *def, const char *name, struct error *error);
/* A name that several protocols have means EMM on LTE, and else GMM before MM; a prefix, as in
 * MM_IDENTITY_REQUEST, chooses. Letter case and '-', '_' or ' ' do not count. */
const struct nas_message_def *nas_message_named(const char *name, enum direction direction, enum rat rat,
						struct error *error);

enum nas_result {
	NAS_OK,
	NAS_UNKNOWN,   /* a protocol or message type that has no table */
	NAS_MALFORMED, /* `def`, if known, and the values before the fault are kept */
};
/* Reads through an EPS security header where what follows is readable. */
enum nas_result nas_decode(struct nas_message *message, struct bytes octets, enum direction direction,
			   struct error *error);
/* The same for the content of an `esm` field, where anything but an ESM message is malformed. */
enum nas_result nas_decode_esm(struct nas_message *message, struct bytes octets, enum direction direction,
			       struct error *error);
/* Of a decoded message: its IEs come once each and in order, and its spare bits are zero. If not, the error
 * completes "the message ...". */
bool nas_is_regular(const struct nas_message *message, struct error *error);

void nas_init(struct nas_message *message, const struct nas_message_def *def);
/* A mandatory field that was not set gets its table's default. */
bool nas_encode(const struct nas_message *message, uint8_t *out, size_t size, size_t *length, struct error *error);

/* Takes the text form, or a name such as P-TMSI-1; also an APN by its name, and the forms of readable.h. In a TAI list
 * spaces or commas part the TAIs and a semicolon the partial lists; 001-01-4..7 is a partial list of consecutive TACs.
 * An error names the nearest valid word, and leaves the message as it was. */
bool nas_set(struct nas_message *message, const char *field, const char *text, struct error *error);
/* NULL if absent. */
const struct nas_value *nas_get(const struct nas_message *message, const char *field);
/* The text form, and the form for people ("P-TMSI-1", "Combined GPRS/IMSI attach"). Both return `out`. */
const char *nas_text(char *out, size_t size, const struct nas_message *message, const struct nas_value *value);
const char *nas_display(char *out, size_t size, const struct nas_message *message, const struct nas_value *value);
/* The field's label, or for an IE that was passed over "Unknown IE 0x7d" or "Repeated IE 0x19". Returns `out`. */
const char *nas_label(char *out, size_t size, const struct nas_message *message, const struct nas_value *value);
/* The values that tell most, in one short line for the ladder. */
const char *nas_summary(char *out, size_t size, const struct nas_message *message);

/* For C callers, whose field names and values are right: a mistake asserts. */
void nas_set_word(struct nas_message *message, const char *field, const char *word);
void nas_set_number(struct nas_message *message, const char *field, uint32_t number);
void nas_set_identity(struct nas_message *message, const char *field, const struct identity *identity);
void nas_set_area(struct nas_message *message, const char *field, const struct area *area);
void nas_set_bytes(struct nas_message *message, const char *field, struct bytes octets);
/* False, and no octets, if absent. */
bool nas_is(const struct nas_message *message, const char *field, const char *word);
struct bytes nas_get_bytes(const struct nas_message *message, const char *field);
