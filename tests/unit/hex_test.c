#include "stack/core/hex.h"
#include "tests/support/nas_samples.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static void test_forms(void **state)
{
	(void)state;
	static const struct {
		const char *text, *hex;
	} cases[] = {
		{ "0803aB", "0803ab" },
		{ " 08 03\tab\r\n", "0803ab" },
		{ "08:03:AB", "0803ab" },
		{ "08-03-AB", "0803ab" },
		{ "0803 ab", "0803ab" },
		{ "0x0803ab", "0803ab" },
		{ "0x08, 0X3, 0xab,", "0803ab" },
		{ "0x080x030xab", "0803ab" },
		{ "\"\\x08\\x03\" \\\n\"\\xab\"", "0803ab" },
		{ "[08 03 ab]", "0803ab" },
		{ "\xef\xbb\xbf"
		  "08\xc2\xa0"
		  "03",
		  "0803" },
		{ "0000 0000", "00000000" },
		{ "/* Frame (3 bytes) */\nstatic const unsigned char pkt1[3] = {\n0x08, 0x03, 0xab /* ... */\n};\n",
		  "0803ab" },
		/* Wireshark: with and without text, from the middle of a frame, and with text that is hex too. */
		{ "0000   08 03 ab\n", "0803ab" },
		{ "0000 08 03 ab", "0803ab" },
		{ "0030  08 03 ab     ...", "0803ab" },
		{ "0000  08 03 ab     \xc2\xb7\xc2\xb7\xc2\xb7", "0803ab" },
		{ "0000   08 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 20 41   .............. A\r\n0010   61 62      "
		  "ab\r\n",
		  "080102030405060708090a0b0c0d20416162" },
		{ "0000   08 01 02 03   .x", "08010203" },
		/* hexdump -C, xxd, od, tcpdump and srsRAN. */
		{ "00000000  08 01 02 03 04 05 06 07  08 7c  |.........||\n0000000a\n", "0801020304050607087c" },
		{ "00000000: 0803 ab      ...", "0803ab" },
		{ "00000000: 6162 6364  abcd", "61626364" },
		{ "000000 08 03 ab  >...<\n000003", "0803ab" },
		{ "\t0x0000:  0803 ab\n", "0803ab" },
		{ "    0000: 08 03\n    0002: ab", "0803ab" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint8_t octets[32];
		size_t length;
		struct error error;
		if (!hex_parse(cases[i].text, octets, sizeof(octets), &length, &error))
			fail_msg("%s: %s", cases[i].text, error.text);
		assert_string_equal(to_hex(octets, length), cases[i].hex);
	}
}

static void test_refusals(void **state)
{
	(void)state;
	static const struct {
		const char *text, *reason;
	} cases[] = {
		{ "", "no hex digits" },
		{ " , ", "no hex digits" },
		{ "080", "'080' has an odd number" },
		{ "8 3", "'8' has an odd number" },
		{ "08 0g", "'0g' is not hex" },
		{ "0x", "'0x' is not hex" },
		{ "data 08 03", "'data' is not hex" },
		{ "08 /* 03", "is not hex" },
		{ "010203040506070809", "longer than 8 octets" },
		{ "0030 08 03", "may be an offset" },
		{ "0000 61 62 ab", "may be an octet or the text column" },
		{ "0000 08 03 0002 ab", "'0002' is neither" },
		{ "0000  08 0g 03", "'0g' is neither" },
		{ "0000  08 03\n0010  ab", "'0010' is not the offset that follows" },
		{ "0000  08 03\n*\n0010  ab", "'*' starts a line" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint8_t octets[8];
		size_t length;
		struct error error = { "" };
		if (hex_parse(cases[i].text, octets, sizeof(octets), &length, &error) ||
		    !strstr(error.text, cases[i].reason))
			fail_msg("'%s' gave '%s'", cases[i].text, error.text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_forms),
		cmocka_unit_test(test_refusals),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
