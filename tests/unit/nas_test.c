/* The layer-3 codec by itself: bad messages, text forms and round trips. */
#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/table.h"
#include "tests/support/nas_samples.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define IMSI "080910101032547698"
#define RADIO "0b14d3432a80604c9960c000"
#define ATTACH "080103e5e034710a00" IMSI "00f110000101" RADIO /* 36 octets */
#define EPS_ATTACH "074171" IMSI "02e06000040201d011"

static struct nas_message message;
static struct error error;

static void assert_says(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("'%s' lacks '%s'", text, part);
}

static void decode(const char *hex, enum direction direction)
{
	if (nas_decode(&message, from_hex(hex), direction, &error) != NAS_OK)
		fail_msg("%s: %s", hex, error.text);
}

static const char *shown(const char *field,
			 const char *(*form)(char *, size_t, const struct nas_message *, const struct nas_value *))
{
	static char text[NAS_TEXT];
	const struct nas_value *value = nas_get(&message, field);
	return value ? form(text, sizeof(text), &message, value) : "(absent)";
}

static const char *encoded(void)
{
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length;
	assert_true(nas_encode(&message, octets, sizeof(octets), &length, &error));
	return to_hex(octets, length);
}

static void start(const char *name)
{
	const struct nas_message_def *def = nas_message_named(name, DIRECTION_NONE, RAT_GERAN, &error);
	assert_non_null(def);
	nas_init(&message, def);
}

static void test_tables_are_consistent(void **state)
{
	(void)state;
	const struct nas_message_def *def;
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		const struct nas_table *table = table_of(def);
		char name[80];
		snprintf(name, sizeof(name), "%s_%s", get_value_string(nas_protocol_names, def->protocol), def->name);
		assert_ptr_equal(nas_message_named(name, def->direction, RAT_NONE, NULL), def);
		assert_true(table->row_count + MAX_TAIS + MAX_PASSED_OVER <= NAS_MAX_VALUES);
		for (const struct nas_row *row = table->rows; row && row < table->rows + table->row_count; row++) {
			assert_ptr_equal(nas_field_named(def, row->field.name, NULL), &row->field);
			if (row->field.optional)
				assert_ptr_equal(nas_row_with_iei(table, row->iei), row);
			else
				assert_true(row == table->rows || !row[-1].field.optional);
		}
	}
}

static void test_round_trips(void **state)
{
	(void)state;
	const struct nas_message_def *def;
	struct nas_message made, retyped;
	struct random random;
	random_init(&random, 1, "round trips");
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		for (uint32_t percent = 0; percent <= 100; percent += 2) {
			char hex[NAS_TEXT], text[NAS_TEXT], again[NAS_TEXT];
			nas_sample(&made, def, &random, percent);
			message = made;
			OSMO_STRLCPY_ARRAY(hex, encoded());
			decode(hex, def->direction);
			assert_ptr_equal(message.def, def);
			assert_int_equal(message.value_count, made.value_count);
			for (size_t j = 0; j < made.value_count; j++) {
				assert_ptr_equal(message.values[j].field, made.values[j].field);
				nas_text(text, sizeof(text), &made, &made.values[j]);
				assert_string_equal(nas_text(again, sizeof(again), &message, &message.values[j]), text);
				nas_init(&retyped, def);
				nas_set_word(&retyped, made.values[j].field->name, text);
				assert_string_equal(nas_text(again, sizeof(again), &retyped, retyped.values), text);
			}
			assert_string_equal(encoded(), hex);
		}
	}
}

/* A message cut anywhere is either malformed or has lost whole optional IEs. */
static void test_every_cut(void **state)
{
	(void)state;
	const struct nas_message_def *def;
	struct random random;
	random_init(&random, 1, "cuts");
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		size_t whole = 0, optional = 0;
		nas_sample(&message, def, &random, 100);
		struct bytes octets = from_hex(encoded());
		for (size_t length = 0; length <= octets.length; length++) {
			enum nas_result result =
				nas_decode(&message, (struct bytes){ octets.data, length }, def->direction, &error);
			whole += result == NAS_OK;
			if (result != NAS_OK) {
				assert_int_equal(result, NAS_MALFORMED);
				assert_says(error.text, " at offset ");
			}
		}
		for (size_t j = 0; nas_field_at(def, j); j++)
			optional += nas_field_at(def, j)->optional;
		assert_int_equal(whole, optional + 1);
	}
}

static void test_bad_messages(void **state)
{
	(void)state;
	static const struct {
		const char *hex;
		enum direction direction;
		enum nas_result result;
		const char *reason;
	} cases[] = {
		{ "", UPLINK, NAS_MALFORMED, "empty" },
		{ "0805", UPLINK, NAS_MALFORMED, "Detach type at offset 2: the message ends before" },
		{ "1803", UPLINK, NAS_MALFORMED, "Skip indicator at offset 0: it is 1" },
		{ "851b", UPLINK, NAS_MALFORMED, "Skip indicator" },
		{ "261200", UPLINK, NAS_MALFORMED, "Skip indicator" },
		{ "080100710a00", UPLINK, NAS_MALFORMED, "MS network capability at offset 2: its length is 0" },
		{ "080100710a00", UPLINK, NAS_MALFORMED, "; after it, Mobile identity at offset 6" },
		{ ATTACH "19aabb", UPLINK, NAS_MALFORMED,
		  "Old P-TMSI signature at offset 36: the message ends after 2 of its 3" },
		{ ATTACH "7d05aa", UPLINK, NAS_MALFORMED,
		  "Unknown IE 0x7d at offset 36: the message ends after 1 of its 5" },
		{ ATTACH "0301aa", UPLINK, NAS_MALFORMED,
		  "Unknown IE 0x03 at offset 36: it is marked as comprehension required" },
		{ ATTACH "19aabbcc19aa", UPLINK, NAS_MALFORMED, "Repeated IE 0x19 at offset 40" },
		{ "0805011902aabb", UPLINK, NAS_MALFORMED,
		  "P-TMSI signature at offset 3: its length is 2, where it must be 3" },
		{ "0805011904aabbccdd", UPLINK, NAS_MALFORMED, "its length is 4, where it must be 3" },
		{ "08050118" IMSI, UPLINK, NAS_MALFORMED,
		  "P-TMSI at offset 3: the type of identity is IMSI, where it must be TMSI" },
		{ "081600", UPLINK, NAS_MALFORMED, "Mobile identity at offset 2: its length is 0" },
		{ "0816020910", UPLINK, NAS_MALFORMED, "an IMSI has 6 to 15 digits, not 3" },
		{ "081609091010103254769810", UPLINK, NAS_MALFORMED, "an IMSI has 6 to 15 digits, not 17" },
		{ "08160809101010325476a8", UPLINK, NAS_MALFORMED, "not 0 to 9" },
		{ "08160809101010325476f8", UPLINK, NAS_MALFORMED, "not 0 to 9" },
		{ "0816080110101032547698", UPLINK, NAS_MALFORMED, "end mark" },
		{ "08160802214365870921f3", UPLINK, NAS_MALFORMED, "an IMEI has 15 digits, not 14" },
		{ "0816080b21436587092143", UPLINK, NAS_MALFORMED, "an IMEISV has 16 digits, not 15" },
		{ "081604f4c00000", UPLINK, NAS_MALFORMED, "its length is 4, where a TMSI takes 5" },
		{ "081605fcc0000001", UPLINK, NAS_MALFORMED, "11110" },
		{ "081605f7c0000001", UPLINK, NAS_MALFORMED, "the type of identity, 7, is not defined" },
		{ "07457105f4c0000001", UPLINK, NAS_MALFORMED, "the type of identity, 4, is not defined" },
		{ "075303aabbcc", UPLINK, NAS_MALFORMED, "its length is 3, where it must be at least 4" },
		{ "0743ffff5200c2", UPLINK, NAS_MALFORMED, "ESM message container at offset 2" },
		{ "07490054066000f1100001", DOWNLINK, NAS_MALFORMED,
		  "TAI list at offset 3: the type of list is reserved" },
		{ "07490054060100f1100001", DOWNLINK, NAS_MALFORMED, "cut short" },
		{ "6746", UPLINK, NAS_MALFORMED, "Security header type at offset 0: 6 is reserved" },
		{ "170000000000", UPLINK, NAS_MALFORMED, "no NAS message inside" },
		{ "1700000000001700000000000746", UPLINK, NAS_MALFORMED, "not allowed inside" },
		{ "1700000000000803", UPLINK, NAS_MALFORMED, "neither EMM nor ESM" },
		{ "2700000000000753", UPLINK, NAS_MALFORMED, "Authentication response parameter at offset 8" },
		{ "270000000000a1b2c3", UPLINK, NAS_UNKNOWN, "ciphered" },
		{ "0345", UPLINK, NAS_UNKNOWN, "CC SETUP is known by name only" },
		{ "f3887f", UPLINK, NAS_UNKNOWN, "CC message type 0x3f" },
		{ "0904", UPLINK, NAS_UNKNOWN, "SMS CP-ACK is known by name only" },
		{ "0a5024", UPLINK, NAS_UNKNOWN, "SM message type 0x50" },
		{ "0201c405", UPLINK, NAS_UNKNOWN, "ESM message type 0xc4" },
		{ "0d01", UPLINK, NAS_UNKNOWN, "protocol discriminator 13" },
		{ "080411", UPLINK, NAS_UNKNOWN, "GMM ATTACH REJECT is sent only by the network" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(nas_decode(&message, from_hex(cases[i].hex), cases[i].direction, NULL),
				 cases[i].result);
		assert_int_equal(nas_decode(&message, from_hex(cases[i].hex), cases[i].direction, &error),
				 cases[i].result);
		assert_says(error.text, cases[i].reason);
	}
	static const uint8_t huge[NAS_MAX_LENGTH + 1] = { 0x08, 0x03 };
	assert_int_equal(nas_decode(&message, (struct bytes){ huge, sizeof(huge) }, UPLINK, &error), NAS_MALFORMED);
	assert_int_equal(nas_decode_esm(&message, from_hex("0746"), UPLINK, &error), NAS_MALFORMED);
}

static void test_values_before_a_fault_are_kept(void **state)
{
	(void)state;
	assert_int_equal(nas_decode(&message, from_hex(ATTACH "9019"), UPLINK, NULL), NAS_MALFORMED);
	assert_string_equal(message.def->name, "ATTACH_REQUEST");
	assert_true(nas_is(&message, "tmsi_status", "none"));
	assert_null(nas_get(&message, "signature"));
}

static void test_unknown_and_repeated_ies_are_passed_over(void **state)
{
	(void)state;
	char text[64];
	decode(ATTACH "7d029091"
		      "b5"
		      "90"
		      "91",
	       UPLINK);
	assert_true(nas_is(&message, "tmsi_status", "none"));
	const struct nas_value *last = &message.values[message.value_count - 1];
	assert_null(last[-3].field);
	assert_string_equal(nas_label(text, sizeof(text), &message, last - 3), "Unknown IE 0x7d");
	assert_string_equal(nas_text(text, sizeof(text), &message, last - 3), "7d029091");
	assert_string_equal(nas_text(text, sizeof(text), &message, last - 2), "b5");
	assert_string_equal(nas_label(text, sizeof(text), &message, last), "Repeated IE 0x91");

	/* In EPS the same IEI has two octets of length, and the one below the range has one. */
	decode(EPS_ATTACH "7d00029090"
			  "770190"
			  "91",
	       UPLINK);
	assert_true(nas_is(&message, "tmsi_status", "valid"));
}

static void test_what_a_sender_must_not_do(void **state)
{
	static const char *const wrong[][2] = {
		{ ATTACH "19010203"
			 "19010203",
		  "signature twice" },
		{ ATTACH "90"
			 "19010203",
		  "signature after TMSI status" },
		{ "08057b", "spare half octet" },
		{ ATTACH "93", "spare bits set in its TMSI status" },
		{ ATTACH "5d0108", "spare bits set in its Voice domain" },
		{ ATTACH "10020001", "spare bits set in its TMSI based NRI" },
		{ "080c0f05f4c0000001", "spare bits set in its GPRS ciphering key sequence number" },
		{ "080c8705f4c0000001", "spare bits set in its Service type" },
		{ "0627070353198205f400000001c8", "spare bits set in its Additional update parameters" },
		{ "062707035319c205f400000001", "spare bits set in its Mobile station classmark 2" },
	};
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		decode(wrong[i][0], UPLINK);
		assert_false(nas_is_regular(&message, &error));
		assert_says(error.text, wrong[i][1]);
	}
	static const char *const right[] = { ATTACH "19010203b590", ATTACH "915d01071002ffc0", "080c4705f4c0000001",
					     "062707037f7fbf05f400000001c7" };
	for (size_t i = 0; i < ARRAY_SIZE(right); i++) {
		decode(right[i], UPLINK);
		assert_true(nas_is_regular(&message, &error));
	}
}

static void test_a_flood_of_unknown_ies_hides_no_field(void **state)
{
	(void)state;
	char hex[1000] = ATTACH;
	memset(hex + strlen(hex), 'b', 800);
	memcpy(hex + strlen(hex), "91", sizeof("91"));
	decode(hex, UPLINK);
	assert_true(nas_is(&message, "tmsi_status", "valid"));
}

static void test_what_fields_read_as(void **state)
{
	(void)state;
	static const struct {
		const char *hex;
		enum direction direction;
		const char *field, *text, *display;
	} cases[] = {
		{ ATTACH, UPLINK, "identity", "imsi:001010123456789", "IMSI 001010123456789" },
		{ ATTACH, UPLINK, "cksn", "7", "7 (no key is available)" },
		{ ATTACH, UPLINK, "rai", "001-01-1-1", "RAI-1" },
		{ ATTACH "19516002", UPLINK, "signature", "516002", "SIG-2" },
		{ ATTACH "1761", UPLINK, "ready_timer", "60", "1 min" },
		{ "0808000af110000101" RADIO, UPLINK, "rai", "a01-01-1-1", "a01-01-1-1 (deleted)" },
		{ "080800a0f010000101" RADIO, UPLINK, "rai", "0a0-01-1-1", "0a0-01-1-1 (deleted)" },
		{ "080800fffffffffeff" RADIO, UPLINK, "rai", "fff-ff-65534-255", "fff-ff-65534-255 (deleted)" },
		{ "080800001100000101" RADIO, UPLINK, "rai", "001-001-1-1", "001-001-1-1" },
		{ "08080000f110000101" RADIO "3109e5e034000000000000", UPLINK, "network_capability",
		  "e5e034000000000000", "e5e034000000000000" },
		{ "080500", UPLINK, "detach_type", "0", "0 (reserved)" },
		{ "080507", UPLINK, "detach_type", "7", "7 (reserved)" },
		{ "080602", DOWNLINK, "force_to_standby", "2", "2" },
		{ "080407", DOWNLINK, "cause", "gprs-not-allowed", "#7 GPRS services not allowed" },
		{ "080470", DOWNLINK, "cause", "112", "#112" },
		{ "080980e000f110000101", DOWNLINK, "follow_on", "no", "no" },
		{ "080900e000f110000101", DOWNLINK, "periodic_timer", "off", "deactivated" },
		{ "050200f1100001", DOWNLINK, "lai", "001-01-1", "001-01-1" },
		{ "05db", UPLINK, "sequence", "3", "3" },
		{ "081603000000", UPLINK, "identity", "none", "No identity" },
		{ "081605f4c0000002", UPLINK, "identity", "tmsi:c0000002", "P-TMSI-2" },
		{ "081605f4deadbeef", UPLINK, "identity", "tmsi:deadbeef", "P-TMSI deadbeef" },
		{ "7a89551f", UPLINK, "ti", "9", "9" },
		{ "0201da280401610162", UPLINK, "apn", "01610162", "a.b" },
		{ "0201da2802011b", UPLINK, "apn", "011b", "011b" },
		{ "170102030405" EPS_ATTACH, UPLINK, "esm", "0201d011", "PDN CONNECTIVITY REQUEST" },
		{ "074300030201d0", UPLINK, "esm", "0201d0", "malformed ESM message 0201d0" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		decode(cases[i].hex, cases[i].direction);
		assert_string_equal(shown(cases[i].field, nas_text), cases[i].text);
		assert_string_equal(shown(cases[i].field, nas_display), cases[i].display);
		assert_true(nas_is(&message, cases[i].field, cases[i].text));
	}
}

static void test_tai_lists(void **state)
{
	(void)state;
	static const char *const wanted[] = { "001-01-5", "001-01-6", "001-01-7", "002-01-9" };
	char text[32];
	decode("074900540c"
	       "2200f1100005"
	       "0000f2100009",
	       DOWNLINK);
	assert_int_equal(message.value_count, 1 + ARRAY_SIZE(wanted));
	for (size_t i = 0; i < ARRAY_SIZE(wanted); i++)
		assert_string_equal(nas_text(text, sizeof(text), &message, &message.values[1 + i]), wanted[i]);
	nas_set_word(&message, "tai", "TAI-1");
	assert_string_equal(encoded(), "07490054060000f1100001");
}

static void test_partial_tai_lists_are_typed(void **state)
{
	(void)state;
	static const struct {
		const char *typed, *hex;
	} lists[] = {
		{ "001-01-1,001-01-2", "07490054080100f11000010002" },
		{ "001-01-1 002-01-2", "074900540b4100f110000100f2100002" },
		{ "001-01-1; 001-01-2", "074900540c0000f11000010000f1100002" },
		{ "001-01-5..7 002-01-9", "074900540c2200f11000050000f2100009" },
	};
	start("TRACKING_AREA_UPDATE_ACCEPT");
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		nas_set_word(&message, "tai", lists[i].typed);
		assert_string_equal(encoded(), lists[i].hex);
	}
	assert_false(nas_set(&message, "tai", "001-01-1..16 002-01-1", &error));
	assert_says(error.text, "at most 16");
	assert_false(nas_set(&message, "tai", "001-01-7..5", &error));
	assert_says(error.text, "from the first to the last");
}

static void test_readable_forms(void **state)
{
	(void)state;
	static const struct {
		const char *message, *field, *typed, *hex, *shown; /* with no `hex`, `shown` is the error */
	} cases[] = {
		{ "ATTACH_ACCEPT", "equivalent_plmns", "002-01, 310-026", "00f210136020", "002-01 310-026" },
		{ "ATTACH_ACCEPT", "equivalent_plmns", "00f210", "00f210", "002-01" },
		{ "ATTACH_ACCEPT", "equivalent_plmns", "00f21000", "00f21000", "00f21000" },
		{ "ATTACH_ACCEPT", "equivalent_plmns", "002-01 003", NULL, "MCC-MNC" },
		{ "GMM_INFORMATION", "full_name", "Test", "84d4f29c0e", "Test" },
		{ "GMM_INFORMATION", "full_name", "text:Cafe", "84c3b0b90c", "Cafe" },
		{ "GMM_INFORMATION", "full_name", "900041", "900041", "900041" },
		{ "GMM_INFORMATION", "short_name", "T\033st", NULL, "plain punctuation" },
		{ "GMM_INFORMATION", "time_zone", "-03:30", "49", "-03:30" },
		{ "GMM_INFORMATION", "time_zone", "+01:10", NULL, "15 min" },
		{ "GMM_INFORMATION", "time", "2026-12-31 23:59:08 +01:00", "62211332958040",
		  "2026-12-31 23:59:08 +01:00" },
		{ "GMM_INFORMATION", "time", "2026-13-31 23:59:08 +01:00", NULL, "such as 2026" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].message);
		assert_int_equal(nas_set(&message, cases[i].field, cases[i].typed, &error), cases[i].hex != NULL);
		if (!cases[i].hex) {
			assert_says(error.text, cases[i].shown);
			continue;
		}
		assert_string_equal(shown(cases[i].field, nas_text), cases[i].hex);
		assert_string_equal(shown(cases[i].field, nas_display), cases[i].shown);
	}
}

static void test_what_people_type(void **state)
{
	(void)state;
	static const struct {
		const char *message, *field, *typed, *text;
	} cases[] = {
		{ "ATTACH_ACCEPT", "Ready-Timer", "44", "44" },
		{ "ATTACH_REJECT", "cause", "11", "plmn-not-allowed" },
		{ "ATTACH_REJECT", "cause", "#11", "plmn-not-allowed" },
		{ "ATTACH_REJECT", "cause", "PLMN_not allowed", "plmn-not-allowed" },
		{ "ATTACH_REJECT", "cause", "011", "plmn-not-allowed" },
		{ "ATTACH_REJECT", "cause", "0x6f", "protocol-error" },
		{ "ATTACH_REJECT", "t3302", "12min", "720" },
		{ "ATTACH_REJECT", "t3302", "30 s", "30" },
		{ "ATTACH_REJECT", "t3302", "3h", "10800" },
		{ "ATTACH_REJECT", "t3302", "OFF", "off" },
		{ "ATTACH_ACCEPT", "force_to_standby", "true", "yes" },
		{ "ATTACH_ACCEPT", "ptmsi", "p_tmsi_1", "tmsi:c0000001" },
		{ "ATTACH_ACCEPT", "ptmsi", "TMSI:0xC00000AB", "tmsi:c00000ab" },
		{ "ATTACH_ACCEPT", "signature", "AA BB CC", "aabbcc" },
		{ "ATTACH_ACCEPT", "rai", "rai-7", "002-01-1-2" },
		{ "ATTACH_ACCEPT", "rai", "310-026-0xfffe-255", "310-026-65534-255" },
		{ "LOCATION_UPDATING_ACCEPT", "lai", "RAI-6", "002-01-2" },
		{ "GUTI_REALLOCATION_COMMAND", "guti", "GUTI-2", "guti:001-01-1-1-c2000002" },
		{ "ESM_INFORMATION_RESPONSE", "apn", "ims.x", "03696d730178" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].message);
		assert_true(nas_set(&message, cases[i].field, cases[i].typed, &error));
		assert_string_equal(shown(cases[i].field, nas_text), cases[i].text);
	}
}

static void test_typing_mistakes(void **state)
{
	(void)state;
	static const struct {
		const char *field, *typed, *reason;
	} cases[] = {
		{ "reslt", "gprs", "ATTACH ACCEPT has no field 'reslt'; the nearest is result" },
		{ "result", "combind", "result cannot be 'combind': the nearest valid word is combined" },
		{ "result", "8", "the most is 7" },
		{ "result", "", "nearest" },
		{ "cause", "4294967303", "the most is 255" },
		{ "cause", "-1", "nearest" },
		{ "radio_priority", "high", "a number" },
		{ "follow_on", "maybe", "yes or no" },
		{ "t3302", "61", "31 units" },
		{ "t3302", "4294967295", "31 units" },
		{ "t3302", "soon", "12min" },
		{ "ptmsi", "P-TMSI-11", "the nearest is P-TMSI-1" },
		{ "ptmsi", "IMSI", "must be TMSI" },
		{ "ptmsi", "tmsi:c00000011", "eight hex digits" },
		{ "identity", "imsi:123", "6 to 15 digits" },
		{ "identity", "imsi:00101012345678901234", "too many digits" },
		{ "rai", "001-01-1", "MCC-MNC-LAC-RAC" },
		{ "rai", "001-01-65536-1", "MCC-MNC-LAC-RAC" },
		{ "rai", "001-01-1-1-", "MCC-MNC-LAC-RAC" },
		{ "rai", "RAI-22", "the nearest is RAI-2" },
		{ "signature", "aabb", "must be 3" },
		{ "signature", "SIG-11", "the nearest is SIG-1" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start("ATTACH_ACCEPT");
		assert_false(nas_set(&message, cases[i].field, cases[i].typed, &error));
		assert_says(error.text, cases[i].reason);
		assert_int_equal(message.value_count, 0);
	}
}

static void test_a_minute_is_sent_in_minutes(void **state)
{
	(void)state;
	start("ATTACH_REJECT");
	nas_set_number(&message, "t3302", 60);
	assert_string_equal(encoded(), "0804112a0121");
}

static void test_no_room_to_encode(void **state)
{
	(void)state;
	uint8_t octets[2];
	size_t length;
	start("ATTACH_REJECT");
	assert_false(nas_encode(&message, octets, sizeof(octets), &length, &error));
	assert_says(error.text, "takes 3 octets");
}

static void test_message_names(void **state)
{
	(void)state;
	static const struct {
		const char *name;
		enum rat rat;
		enum nas_protocol protocol;
	} cases[] = {
		{ "identity request", RAT_GERAN, NAS_GMM },	      { "Identity-Request", RAT_EUTRAN, NAS_EMM },
		{ "mm_identity_request", RAT_EUTRAN, NAS_MM },	      { "AUTHENTICATION_REQUEST", RAT_UTRAN, NAS_MM },
		{ "P-TMSI REALLOCATION COMMAND", RAT_NONE, NAS_GMM }, { "MM_STATUS", RAT_EUTRAN, NAS_MM },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_int_equal(nas_message_named(cases[i].name, DOWNLINK, cases[i].rat, NULL)->protocol,
				 cases[i].protocol);
	assert_null(nas_message_named("ATACH_ACEPT", DOWNLINK, RAT_GERAN, &error));
	assert_says(error.text, "the nearest is ATTACH_ACCEPT");
	assert_null(nas_message_named("ATTACH_REQUEST", DOWNLINK, RAT_GERAN, &error));
	assert_says(error.text, "only by the device");
}

static void test_summaries(void **state)
{
	(void)state;
	char text[128], small[6];
	decode("08050b1805f4c0000001", UPLINK);
	assert_string_equal(nas_summary(text, sizeof(text), &message), "combined, power off, P-TMSI-1");
	assert_string_equal(nas_summary(small, sizeof(small), &message), "combi");
	decode(EPS_ATTACH, UPLINK);
	assert_string_equal(nas_summary(text, sizeof(text), &message), "eps, IMSI, PDN CONNECTIVITY REQUEST");
	nas_names_set_imsi("901700000000001");
	assert_says(nas_summary(text, sizeof(text), &message), "IMSI 001010123456789");
	assert_false(nas_is(&message, "identity", "IMSI"));
	nas_names_set_imsi("001010123456789");
}

static void test_named_values_are_distinct_and_canonical(void **state)
{
	(void)state;
	static const char *const fields[] = {
		[NAS_BYTES] = "signature", [NAS_IDENTITY] = "identity", [NAS_LAI] = "lai", [NAS_RAI] = "rai"
	};
	const struct nas_name *name;
	for (size_t i = 0; (name = nas_name_at(i)); i++) {
		assert_string_equal(nas_name_of(name->text), name->name);
		start(name->name[0] == 'G' ? "EMM_ATTACH_REQUEST" : "GMM_ATTACH_REQUEST");
		nas_set_word(&message, fields[name->type], name->name);
		assert_string_equal(shown(fields[name->type], nas_text), name->text);
		if (strstr(name->name, "TMSI"))
			assert_int_equal(message.values[0].identity.tmsi >> 30 == 3, name->name[0] == 'P');
	}
}

/* The octets and their hash are a test value of another MME implementation. */
static void test_hash_mme(void **state)
{
	uint8_t hash[EPS_HASH_LENGTH];
	(void)state;
	eps_hash_mme(from_hex("21170876eb9d010741010bf613513400140ac000000502f07000050201d011d191e0"), hash);
	assert_string_equal(to_hex(hash, sizeof(hash)), "4caba3d8e98b6958");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_tables_are_consistent),
		cmocka_unit_test(test_round_trips),
		cmocka_unit_test(test_every_cut),
		cmocka_unit_test(test_bad_messages),
		cmocka_unit_test(test_values_before_a_fault_are_kept),
		cmocka_unit_test(test_unknown_and_repeated_ies_are_passed_over),
		cmocka_unit_test(test_what_a_sender_must_not_do),
		cmocka_unit_test(test_a_flood_of_unknown_ies_hides_no_field),
		cmocka_unit_test(test_what_fields_read_as),
		cmocka_unit_test(test_tai_lists),
		cmocka_unit_test(test_partial_tai_lists_are_typed),
		cmocka_unit_test(test_readable_forms),
		cmocka_unit_test(test_what_people_type),
		cmocka_unit_test(test_typing_mistakes),
		cmocka_unit_test(test_a_minute_is_sent_in_minutes),
		cmocka_unit_test(test_no_room_to_encode),
		cmocka_unit_test(test_message_names),
		cmocka_unit_test(test_summaries),
		cmocka_unit_test(test_hash_mme),
		cmocka_unit_test(test_named_values_are_distinct_and_canonical),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
