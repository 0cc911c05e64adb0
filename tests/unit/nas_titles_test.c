/* The messages that are known by name only, against tshark; and the padding of logs. */
#include "stack/codec/nas/nas.h"
#include "stack/codec/nas/padding.h"
#include "stack/codec/nas/titles.h"
#include "stack/core/hex.h"
#include "tests/support/dissection.h"

#include <ctype.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <talloc.h>

#include <cmocka.h>

#define ZEROS "000000000000"

/* Where tshark words a label differently; NULL for the types of 44.018 10.4 that tshark 4.0 lacks. */
static const struct {
	const char *ours, *theirs;
} wordings[] = {
	{ "CONFIGURATION CHANGE ACKNOWLEDGE", "Configuration Change Ack." },
	{ "REQUEST PDP CONTEXT ACTIVATION REJECT", "Request PDP Context Activation rej." },
	{ "IMMEDIATE PACKET ASSIGNMENT", NULL },
	{ "SYSTEM INFORMATION TYPE 2n", NULL },
	{ "SYSTEM INFORMATION TYPE 10bis", NULL },
	{ "SYSTEM INFORMATION TYPE 10ter", NULL },
	{ "SYSTEM INFORMATION TYPE 13alt", NULL },
	{ "SYSTEM INFORMATION TYPE 14", NULL },
	{ "SYSTEM INFORMATION TYPE 15", NULL },
	{ "SYSTEM INFORMATION TYPE 22", NULL },
	{ "SYSTEM INFORMATION TYPE 23", NULL },
	{ "MBMS ANNOUNCEMENT", NULL },
	{ "PRIORITY UPLINK REQUEST", NULL },
	{ "DATA INDICATION", NULL },
	{ "DATA INDICATION 2", NULL },
	{ "GERAN IU MODE CLASSMARK CHANGE", NULL },
	{ "INTER SYSTEM TO E-UTRAN HANDOVER COMMAND", NULL },
	{ "VGCS NEIGHBOUR CELL INFORMATION", NULL },
	{ "NOTIFY APPLICATION DATA", NULL },
};

static struct bytes from_hex(void *context, const char *hex)
{
	uint8_t *octets = talloc_size(context, strlen(hex) / 2 + 1);
	size_t length;
	assert_true(hex_parse(hex, octets, strlen(hex) / 2 + 1, &length, NULL));
	return (struct bytes){ octets, length };
}

/* Letters and digits count, up to a bracket. */
static const char *essence(void *context, const char *label)
{
	char *out = talloc_zero_size(context, strlen(label) + 1), *end = out;
	for (; *label && *label != '('; label++)
		if (isalnum((unsigned char)*label))
			*end++ = (char)toupper((unsigned char)*label);
	return out;
}

static void compare(void *context, const char *ours, const char *theirs)
{
	for (size_t i = 0; ours && i < ARRAY_SIZE(wordings); i++)
		if (!strcmp(wordings[i].ours, ours))
			ours = wordings[i].theirs;
	if (ours)
		assert_string_equal(essence(context, ours), essence(context, theirs));
}

static const char *their_name(const struct dissection *message)
{
	for (const struct dissected *line = message->lines; line < message->lines + message->line_count; line++)
		if (strstr(line->name, "msg_") && strstr(line->name, "_type") && strstr(line->text, ": "))
			return strstr(line->text, ": ") + 2;
	return "Unknown";
}

/* Types of earlier releases, which 44.018 has given up, are no messages. */
static bool is_a_message(const char *their_name)
{
	static const char *const none[] = { "Unknown", "Reserved", "RR-cell Change Order", "PDCH Assignment Command" };
	for (size_t i = 0; i < ARRAY_SIZE(none); i++)
		if (!strncmp(their_name, none[i], strlen(none[i])))
			return false;
	return true;
}

static void test_names_are_those_of_tshark_and_none_is_missing(void **state)
{
	static const struct {
		const char *header;
		unsigned first, last;
		bool eps;
	} ranges[] = {
		{ "05", 0, 0x3f, false },     { "03", 0, 0x3f, false },	     { "f388", 0, 0x3f, false },
		{ "1b", 0, 0x3f, false },     { "89", 0, 0x1f, false },	     { "06", 0, 0x7f, false },
		{ "08", 0, 0x3f, false },     { "7a88", 0x40, 0x7f, false }, { "07", 0x40, 0x7f, true },
		{ "5201", 0xc0, 0xff, true },
	};
	struct dissection *messages = talloc_zero_array(*state, struct dissection, ARRAY_SIZE(ranges) * 128);
	size_t count = 0, titled = 0;
	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
		for (unsigned type = ranges[i].first; type <= ranges[i].last; type++)
			messages[count++] = (struct dissection){
				.octets = from_hex(*state, talloc_asprintf(*state, "%s%02x00", ranges[i].header, type)),
				.direction = DOWNLINK,
				.eps = ranges[i].eps,
			};
	assert_true(dissect(*state, messages, count));

	for (const struct dissection *theirs = messages; theirs < messages + count; theirs++) {
		bool known = false;
		for (enum direction direction = UPLINK; direction <= DOWNLINK; direction++) {
			struct nas_message message;
			enum nas_result result = nas_decode(&message, theirs->octets, direction, NULL);
			const char *label = nas_title(theirs->octets, direction).label;
			known |= label || message.def;
			if (!label)
				continue;
			/* No verdict may come to depend on a title. */
			assert_int_equal(result, NAS_UNKNOWN);
			assert_null(message.def);
			compare(*state, label, their_name(theirs));
			titled++;
		}
		if (!known && is_a_message(their_name(theirs)))
			fail_msg("%s has no name", their_name(theirs));
	}
	assert_true(titled > 200);
}

static void test_short_headers_are_those_of_tshark(void **state)
{
	char *command = talloc_strdup(*state, "printf '0000 %s 2b 2b\\n'"), line[256];
	for (unsigned type = 0; type < 32; type++)
		command = talloc_asprintf_append(command, " %02x", type << 2);
	command = talloc_strdup_append(
		command, " | text2pcap -q -l 147 - - 2>/dev/null | tshark -n -r - -V -o "
			 "'uat:user_dlts:\"User 0 (DLT=147)\",\"gsm_a_sacch\",\"0\",\"\",\"0\",\"\"' 2>/dev/null");
	FILE *tree = popen(command, "r");
	assert_non_null(tree);
	unsigned frame = 0, compared = 0;
	while (fgets(line, sizeof(line), tree)) {
		frame += !strncmp(line, "Frame ", 6);
		const char *theirs = strstr(line, "Message Type: ");
		if (!theirs || !is_a_message(theirs += strlen("Message Type: ")))
			continue;
		struct bytes octets = { (uint8_t[]){ (frame - 1) << 2 }, 1 };
		assert_non_null(nas_short_header_title(octets, DIRECTION_NONE).label);
		compare(*state, nas_short_header_title(octets, DIRECTION_NONE).label, theirs);
		compared++;
	}
	assert_int_equal(pclose(tree), 0);
	assert_true(compared >= 9);
	assert_null(nas_short_header_title(from_hex(*state, "10"), DOWNLINK).label);
	assert_null(nas_short_header_title(from_hex(*state, "11"), UPLINK).label);
	assert_null(nas_short_header_title(from_hex(*state, "90"), UPLINK).label);
}

static void test_headers_and_directions(void **state)
{
	static const struct {
		const char *hex;
		enum direction direction;
		const char *label;
	} cases[] = {
		{ "03c5", UPLINK, "SETUP" },
		{ "03c5", DOWNLINK, "" },
		{ "0b7b", UPLINK, "REGISTER" },
		{ "0941", UPLINK, "" }, /* SMS has no send sequence number */
		{ "7b88ba", UPLINK, "FACILITY" },
		{ "7305", UPLINK, "" }, /* it ends with the extension of its TI */
		{ "8302", UPLINK, "" },
		{ "1629", UPLINK, "" }, /* skip indicator */
		{ "0666", UPLINK, "PRIORITY UPLINK REQUEST" },
		{ "0666", DOWNLINK, "INTER SYSTEM TO E-UTRAN HANDOVER COMMAND" },
		{ "0636c100000100f11000010101", UPLINK, "SERVICE INFORMATION" },
		{ "0400", UPLINK, "GPRS INFORMATION" },
		{ "27a1b2c3d4055200ca", UPLINK, "MODIFY EPS BEARER CONTEXT ACCEPT" },
		{ "27a1b2c3d4050305", UPLINK, "" },
		{ "27a1b2c3d405", UPLINK, "" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *label = nas_title(from_hex(*state, cases[i].hex), cases[i].direction).label;
		assert_string_equal(label ? label : "", cases[i].label);
	}
}

static void test_padding(void **state)
{
	static const char *const padded[] = {
		"074a" ZEROS,
		"17a1b2c3d405074a" ZEROS,
		"074c6005f4c000000157022000" ZEROS, /* its own last octet is zero */
		"5200ca" ZEROS,
		"5200cb1a270180" ZEROS,
		"0769010001aa" ZEROS,
	};
	static const char *const whole[] = {
		"074a0000000000",
		"074a00" ZEROS,
		"074a000000000001",
		ZEROS,
		"0803" ZEROS,	      /* not LTE */
		"075308a1b2" ZEROS,   /* the end of RES */
		"075308a1b2c3" ZEROS, /* RES takes five of them */
		"5200cb" ZEROS,
		"5200ca2706" ZEROS,
		"0769010006" ZEROS,
		"074300030803aa" ZEROS,	  /* malformed without them */
		"27a1b2c3d405a1b2" ZEROS, /* ciphered */
	};
	struct nas_message message;
	for (size_t i = 0; i < ARRAY_SIZE(padded); i++) {
		assert_int_equal(nas_log_padding(from_hex(*state, padded[i]), UPLINK), 6);
		assert_int_not_equal(nas_decode(&message, from_hex(*state, padded[i]), UPLINK, NULL), NAS_OK);
	}
	for (size_t i = 0; i < ARRAY_SIZE(whole); i++)
		assert_int_equal(nas_log_padding(from_hex(*state, whole[i]), UPLINK), 0);
	assert_int_equal(nas_log_padding(from_hex(*state, "0746" ZEROS), DOWNLINK), 0);
}

static int set_up(void **state)
{
	*state = talloc_new(NULL);
	return 0;
}

static int tear_down(void **state)
{
	return talloc_free(*state);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_names_are_those_of_tshark_and_none_is_missing),
		cmocka_unit_test(test_short_headers_are_those_of_tshark),
		cmocka_unit_test(test_headers_and_directions),
		cmocka_unit_test(test_padding),
	};
	return cmocka_run_group_tests(tests, set_up, tear_down);
}
