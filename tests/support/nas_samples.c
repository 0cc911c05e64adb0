#include "tests/support/nas_samples.h"

#include "stack/codec/nas/coding.h"
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/padding.h"
#include "stack/codec/nas/titles.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Contents for the IEs that have a structure of their own. Any other takes its preset, or else random octets. */
static const struct {
	const char *field, *hex;
} contents[] = {
	{ "additional_features", "01" },
	{ "additional_security", "70007000" },
	{ "apn", "0361706e076578616d706c65" },
	{ "apn_ambr", "fefe" },
	{ "ba_list", "401804" },
	{ "ba_range", "01004050" },
	{ "capability_id", "1021436587" },
	{ "cell_channels", "00000000000000000000000000000001" },
	{ "cell_selection", "100280" },
	{ "classmark2", "531982" },
	{ "classmark3", "601400" },
	{ "codecs", "04026004" },
	{ "emergency_numbers", "030111f2" },
	{ "equivalent_plmns", "00f210" },
	{ "eutran_information", "00000000000000" },
	{ "extended_apn_ambr", "030001030001" },
	{ "extended_emergency_numbers", "000211f200" },
	{ "extended_options", "80000d00" },
	{ "extended_qos", "01000100010100010001" },
	{ "full_name", "80d4f29c0e" },
	{ "handover_information", "00" },
	{ "header_compression", "01000f" },
	{ "lsa_identity", "000001" },
	{ "mbms_status", "0000" },
	{ "nbifom", "010101" },
	{ "negotiated_qos", "0b921f7396fefe742bffff00" },
	{ "network_capability", "e5e034" },
	{ "options", "80000d00" },
	{ "radio_capability", "14d3432a80604c9960c000" },
	{ "replayed_message", "07417108091010103254769802e06000040201d011" },
	{ "short_name", "80d4f29c0e" },
	{ "tft", "c0" },
	{ "time", "62101021000000" },
	{ "time_zone", "40" },
	{ "utran_frequencies", "d299a530" },
};

static void sample_bytes(struct nas_message *message, const struct nas_row *row, struct random *random)
{
	const char *text = row->preset;
	if (!text && row->coding == CODING_ESM)
		text = "0201d11f";
	for (size_t i = 0; i < ARRAY_SIZE(contents); i++)
		if (!strcmp(contents[i].field, row->field.name))
			text = contents[i].hex;
	uint8_t octets[UINT8_MAX];
	random_fill(random, octets, row->min);
	nas_set_word(message, row->field.name, text ? text : to_hex(octets, row->min));
}

static struct area sample_area(struct random *random)
{
	struct area area = { .plmn.mnc_3_digits = random_below(random, 2) };
	area.plmn.mcc = random_below(random, 1000);
	area.plmn.mnc = random_below(random, area.plmn.mnc_3_digits ? 1000 : 100);
	area.code = random_next(random);
	area.rac = random_next(random);
	return area;
}

static void sample_tai_list(struct nas_message *message, const struct nas_row *row, struct random *random)
{
	char text[MAX_TAIS * 16], one[16];
	struct osmo_strbuf list = { .buf = text, .len = sizeof(text) };
	struct area first = sample_area(random);
	bool one_plmn = random_below(random, 2);
	for (uint32_t i = 0, count = 1 + random_below(random, MAX_TAIS); i < count; i++) {
		struct area area = sample_area(random);
		if (one_plmn)
			area.plmn = first.plmn;
		OSMO_STRBUF_PRINTF(list, "%s%s", i ? "," : "", area_text(one, sizeof(one), NAS_LAI, &area));
	}
	nas_set_word(message, row->field.name, text);
}

static void sample_identity(struct nas_message *message, const struct nas_row *row, struct random *random)
{
	struct identity identity = { .plmn = sample_area(random).plmn };
	identity.tmsi = random_next(random);
	identity.mme_group = random_next(random);
	identity.mme_code = random_next(random);
	do
		identity.type = random_below(random, IDENTITY_GUTI + 1);
	while (!(row->identities & IDENTITY_BIT(identity.type)));
	size_t digits =
		identity.type == IDENTITY_IMSI ? 14 + random_below(random, 2) : 15 + (identity.type == IDENTITY_IMEISV);
	for (size_t i = 0; i < digits; i++)
		identity.digits[i] = '0' + random_below(random, 10);
	nas_set_identity(message, row->field.name, &identity);
}

static uint32_t sample_number(const struct nas_row *row, struct random *random)
{
	static const uint32_t units[] = { 2, 60, 360 }, units_3[] = { 2, 30, 60, 600, 3600, 36000, 1152000 };
	if (row->field.type == NAS_TIMER) {
		uint32_t unit = row->coding == CODING_TIMER_3 ? units_3[random_below(random, ARRAY_SIZE(units_3))]
							      : units[random_below(random, ARRAY_SIZE(units))];
		return random_below(random, 8) ? unit * random_below(random, 32) : NAS_TIMER_OFF;
	}
	if (row->field.type == NAS_FLAG)
		return row->format == FORMAT_T || random_below(random, 2);
	uint32_t words = 0;
	while (row->field.words && row->field.words[words].word)
		words++;
	if (words)
		return row->field.words[random_below(random, words)].value;
	return random_below(random, row->coding == CODING_TI ? 2 * TI_EXTENDED : 1U << row->bits);
}

void nas_sample(struct nas_message *message, const struct nas_message_def *def, struct random *random, uint32_t percent)
{
	const struct nas_field *field;
	nas_init(message, def);
	for (size_t i = 0; (field = nas_field_at(def, i)); i++) {
		const struct nas_row *row = row_of(field);
		struct area area = sample_area(random);
		if (field->optional && random_below(random, 100) >= percent)
			continue;
		if (field->type == NAS_BYTES)
			sample_bytes(message, row, random);
		else if (field->type == NAS_IDENTITY)
			sample_identity(message, row, random);
		else if (row->coding == CODING_TAI_LIST)
			sample_tai_list(message, row, random);
		else if (field->type == NAS_LAI || field->type == NAS_RAI)
			nas_set_area(message, field->name, &area);
		else
			nas_set_number(message, field->name, sample_number(row, random));
	}
}

struct bytes from_hex(const char *hex)
{
	static uint8_t buffers[8][2 * NAS_MAX_LENGTH];
	static size_t turn;
	uint8_t *buffer = buffers[turn++ % ARRAY_SIZE(buffers)];
	int length = osmo_hexparse(hex, buffer, sizeof(buffers[0]));
	OSMO_ASSERT(length >= 0);
	return (struct bytes){ buffer, length };
}

const char *to_hex(const uint8_t *octets, size_t length)
{
	static char text[NAS_TEXT];
	return osmo_hexdump_buf(text, sizeof(text), octets, length, "", true);
}

FILE *open_vectors(const char *name)
{
	char path[PATH_MAX], heading[256];
	const char *folder = getenv("SSCON_VECTORS");
	snprintf(path, sizeof(path), "%s/%s", folder ? folder : "../shared/vectors", name);
	FILE *file = fopen(path, "r");
	if (!file)
		printf("# there is no %s\n", path);
	OSMO_ASSERT(!file || fgets(heading, sizeof(heading), file));
	return file;
}

static void exercise_value(const struct nas_message *message, const struct nas_value *value,
			   const struct nas_message *again)
{
	char text[NAS_TEXT], small[5];
	nas_label(text, sizeof(text), message, value);
	nas_display(small, sizeof(small), message, value);
	nas_display(text, sizeof(text), message, value);
	nas_text(text, sizeof(text), message, value);
	for (const char *character = text; *character; character++)
		OSMO_ASSERT(*character > ' ' && *character <= '~');
	if (value->field && value == nas_get(message, value->field->name)) {
		OSMO_ASSERT(nas_is(message, value->field->name, text));
		OSMO_ASSERT(!again || nas_is(again, value->field->name, text));
	}
}

void nas_exercise(struct bytes octets)
{
	for (enum direction direction = UPLINK; direction <= DOWNLINK; direction++) {
		struct nas_message message, again;
		struct error error = { "" };
		uint8_t encoded[NAS_MAX_LENGTH];
		char summary[64];
		size_t length;
		bool ok = nas_decode(&message, octets, direction, &error) == NAS_OK;
		OSMO_ASSERT(ok == !error.text[0]);
		OSMO_ASSERT(!message.def || !nas_title(octets, direction).label);
		OSMO_ASSERT(!nas_log_padding(octets, direction) || !ok);
		if (ok || message.treatable)
			OSMO_ASSERT(nas_is_regular(&message, &error) || error.text[0]);
		ok = ok && nas_encode(&message, encoded, sizeof(encoded), &length, NULL);
		OSMO_ASSERT(!ok || nas_decode(&again, (struct bytes){ encoded, length }, direction, NULL) == NAS_OK);
		nas_summary(summary, sizeof(summary), &message);
		for (size_t i = 0; i < message.value_count; i++)
			exercise_value(&message, &message.values[i], ok ? &again : NULL);
	}
}
