/* The words that every layer shares. */
#pragma once

#include <osmocom/core/utils.h>
#include <osmocom/gsm/gsm23003.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef int64_t usec_t;
#define MILLISECONDS(n) ((usec_t)((n)*1000LL))
#define SECONDS(n) ((usec_t)((n)*1000000LL))

enum rat { RAT_NONE, RAT_GERAN, RAT_UTRAN, RAT_EUTRAN, RAT_COUNT };
enum direction { DIRECTION_NONE, UPLINK, DOWNLINK };
enum domain { DOMAIN_NONE, DOMAIN_CS, DOMAIN_PS }; /* all of LTE is DOMAIN_PS */

extern const struct value_string rat_names[];	    /* geran, utran, eutran */
extern const struct value_string direction_names[]; /* ul, dl */
extern const struct value_string domain_names[];    /* cs, ps */

/* Borrowed octets. */
struct bytes {
	const uint8_t *data;
	size_t length;
};

/* A location area, routing area or tracking area. */
struct area {
	struct osmo_plmn_id plmn;
	uint16_t code; /* LAC or TAC */
	uint8_t rac;
};

enum identity_type { IDENTITY_NONE, IDENTITY_IMSI, IDENTITY_IMEI, IDENTITY_IMEISV, IDENTITY_TMSI, IDENTITY_GUTI };

struct identity {
	enum identity_type type;
	char digits[17]; /* IMSI, IMEI, IMEISV */
	uint32_t tmsi;	 /* TMSI, P-TMSI, or the M-TMSI of a GUTI */
	/* The rest of a GUTI. An S-TMSI is a GUTI of which only mme_code and tmsi count. */
	struct osmo_plmn_id plmn;
	uint16_t mme_group;
	uint8_t mme_code;
};

/* What a cell broadcasts. */
struct cell {
	char name; /* 'A' to 'A' + CELL_COUNT - 1 */
	enum rat rat;
	bool on;
	struct area area;
	bool gprs;	/* offers packet service */
	uint8_t nmo;	/* network operation mode, 1 to 3 */
	bool att;	/* IMSI attach and detach apply */
	uint8_t t3212;	/* decihours; 0 is no periodic updating */
	uint8_t weaker; /* dB below the level of a serving cell */
};
#define CELL_COUNT 13 /* A to M, as in the NAS cases of 36.523-1 */
#define GSM_CELL_COUNT 4

bool area_equal(const struct area *a, const struct area *b);
/* In all that they broadcast; `rat` and `on` do not count. */
bool cell_equal(const struct cell *a, const struct cell *b);

/* Why something could not be done, in one line for a person. */
struct error {
	char text[512];
};

/* Always false, so that a function can `return error_set(...)`. `error` may be NULL. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);
