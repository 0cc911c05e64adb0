#include "stack/codec/nas/readable.h"

#include "stack/codec/nas/coding.h"
#include "stack/codec/nas/msg.h"
#include "stack/codec/nas/names.h"
#include "stack/core/hex.h"

#include <osmocom/gsm/gsm_utils.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define NAME_PREFIX "text:"
#define MAX_NAME 100
/* What ASCII and the GSM default alphabet code alike. */
#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 !\"#%&'()*+,-./:;<=>?"
#define DEFAULT_ALPHABET 0x80 /* 24.008 10.5.3.5a, with the extension bit */
#define SPARE_BITS 0x07
#define ZONE_IS_WEST 0x08
#define MAX_QUARTERS 79
#define TIME_FORMAT "%Y-%m-%d %H:%M:%S"
#define TIME_OCTETS 6

/* 24.008 10.5.1.13 */
static bool parse_plmns(const char *text, uint8_t *out, size_t *length, struct error *error)
{
	*length = 0;
	do {
		char one[16];
		struct osmo_plmn_id plmn;
		size_t span = strcspn(text, " ,");
		snprintf(one, sizeof(one), "%.*s", (int)OSMO_MIN(span, sizeof(one)), text);
		if (!nas_plmn_parse(&plmn, one, error))
			return false;
		if (*length / PLMN_LENGTH == MAX_LISTED_PLMNS)
			return error_set(error, "a PLMN list holds at most %d", MAX_LISTED_PLMNS);
		nas_write_plmn(out + *length, &plmn);
		*length += PLMN_LENGTH;
		text += span + strspn(text + span, " ,");
	} while (*text);
	return true;
}

static void display_plmns(char *out, size_t size, struct bytes list)
{
	struct osmo_strbuf line = { .buf = out, .len = size };
	for (size_t at = 0; list.length % PLMN_LENGTH == 0 && at < list.length; at += PLMN_LENGTH) {
		char text[24];
		struct osmo_plmn_id plmn;
		nas_read_plmn(list.data + at, &plmn);
		OSMO_STRBUF_PRINTF(line, "%s%s", at ? " " : "", nas_plmn_text(text, sizeof(text), &plmn));
	}
}

/* 24.008 10.5.3.5a */
static bool parse_name(const char *text, uint8_t *out, size_t *length, struct error *error)
{
	if (!strncmp(text, NAME_PREFIX, strlen(NAME_PREFIX)))
		text += strlen(NAME_PREFIX);
	size_t count = strlen(text);
	if (!count || count > MAX_NAME || text[strspn(text, NAME_CHARACTERS)])
		return error_set(error, "it takes hex, or 1 to %d letters, digits, spaces and plain punctuation",
				 MAX_NAME);
	int octets;
	gsm_7bit_encode_n(out + 1, (7 * count + 7) / 8, text, &octets);
	*length = 1 + octets;
	out[0] = DEFAULT_ALPHABET | (count & SPARE_BITS); /* each character leaves one more bit of an octet spare */
	return true;
}

static void display_name(char *out, size_t size, struct bytes name)
{
	char text[MAX_NAME + 1];
	if (name.length < 2 || (name.data[0] & ~SPARE_BITS) != DEFAULT_ALPHABET)
		return;
	size_t count = (8 * (name.length - 1) - (name.data[0] & SPARE_BITS)) / 7;
	uint8_t packed[MAX_NAME + 1] = { 0 }; /* the decoder reads an octet ahead */
	if (!count || count > MAX_NAME)
		return;
	memcpy(packed, name.data + 1, name.length - 1);
	gsm_7bit_decode_n(text, sizeof(text), packed, count);
	if (strspn(text, NAME_CHARACTERS) == count)
		osmo_strlcpy(out, text, size);
}

/* Two decimal digits, the first in the low half of the octet. */
static uint8_t swapped_digits(int number)
{
	return number % 10 << 4 | number / 10 % 10;
}

/* -1 if they are not decimal. */
static int number_in(uint8_t octet)
{
	return (octet & 0xf) > 9 || octet >> 4 > 9 ? -1 : (octet & 0xf) * 10 + (octet >> 4);
}

/* 24.008 10.5.3.8 */
static bool parse_zone(const char *text, uint8_t *out, size_t *length, struct error *error)
{
	struct tm offset = { 0 };
	const char *end = text[0] == '+' || text[0] == '-' ? strptime(text + 1, "%H:%M", &offset) : NULL;
	int quarters = offset.tm_hour * 4 + offset.tm_min / 15;
	if (!end || *end || offset.tm_min % 15 || quarters > MAX_QUARTERS)
		return error_set(error, "a time zone is a multiple of 15 min below 20 h, such as +01:00 or -03:30");
	out[0] = swapped_digits(quarters) | (text[0] == '-' ? ZONE_IS_WEST : 0);
	*length = 1;
	return true;
}

static void display_zone(char *out, size_t size, struct bytes zone)
{
	int quarters = number_in(zone.data[0] & ~ZONE_IS_WEST);
	if (quarters >= 0)
		snprintf(out, size, "%c%02d:%02d", zone.data[0] & ZONE_IS_WEST ? '-' : '+', quarters / 4,
			 quarters % 4 * 15);
}

/* 24.008 10.5.3.9 */
static bool parse_time(const char *text, uint8_t *out, size_t *length, struct error *error)
{
	struct tm time = { 0 };
	const char *zone = strptime(text, TIME_FORMAT " ", &time);
	if (!zone || time.tm_year / 100 != 1)
		return error_set(error, "it takes hex, or a time from 2000 to 2099 such as 2026-12-31 23:59:00 +01:00");
	const int parts[] = { time.tm_year, time.tm_mon + 1, time.tm_mday, time.tm_hour, time.tm_min, time.tm_sec };
	for (size_t i = 0; i < TIME_OCTETS; i++)
		out[i] = swapped_digits(parts[i]);
	if (!parse_zone(zone, out + TIME_OCTETS, length, error))
		return false;
	*length += TIME_OCTETS;
	return true;
}

static void display_time(char *out, size_t size, struct bytes time)
{
	char zone[32] = "";
	int parts[TIME_OCTETS];
	for (size_t i = 0; i < TIME_OCTETS; i++) {
		parts[i] = number_in(time.data[i]);
		if (parts[i] < 0)
			return;
	}
	display_zone(zone, sizeof(zone), (struct bytes){ time.data + TIME_OCTETS, 1 });
	if (zone[0])
		snprintf(out, size, "20%02d-%02d-%02d %02d:%02d:%02d %s", parts[0], parts[1], parts[2], parts[3],
			 parts[4], parts[5], zone);
}

static const struct form {
	enum nas_coding coding;
	bool (*parse)(const char *text, uint8_t *out, size_t *length, struct error *error);
	void (*display)(char *out, size_t size, struct bytes octets);
} forms[] = {
	{ CODING_PLMN_LIST, parse_plmns, display_plmns },
	{ CODING_NETWORK_NAME, parse_name, display_name },
	{ CODING_TIME_ZONE, parse_zone, display_zone },
	{ CODING_TIME, parse_time, display_time },
};

static const struct form *form_of(const struct nas_row *row)
{
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		if (forms[i].coding == row->coding)
			return &forms[i];
	return NULL;
}

bool readable_fits(const struct nas_row *row, const char *text)
{
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length;
	if (!form_of(row) || !*text)
		return false;
	/* Hex may have hyphens and colons too, so a time would pass for it. */
	return !hex_parse(text, octets, sizeof(octets), &length, NULL) ||
	       (row->coding != CODING_NETWORK_NAME && readable_parse(row, text, octets, &length, NULL));
}

bool readable_parse(const struct nas_row *row, const char *text, uint8_t *out, size_t *length, struct error *error)
{
	return form_of(row)->parse(text, out, length, error);
}

void readable_display(char *out, size_t size, const struct nas_row *row, struct bytes octets)
{
	if (form_of(row))
		form_of(row)->display(out, size, octets);
}
