#include "stack/core/printable.h"
#include "stack/core/spelling.h"
#include "stack/core/text_file.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define OCTETS(text)                                                                                                   \
	{                                                                                                              \
		(const uint8_t *)(text), sizeof(text) - 1                                                              \
	}

static void no_terminal_obeys_printable_text(void **state)
{
	(void)state;
	static const char *const rows[][2] = {
		{ "Caf\u00e9 \u96fb\u8a71 \U0001f4f1", "Caf\u00e9 \u96fb\u8a71 \U0001f4f1" },
		{ "\033[2Ja\r\n\t\177", "\\x1b[2Ja\\x0d\\x0a\\x09\\x7f" },
		{ "\xc2\x9b", "\\xc2\\x9b" },					    /* CSI as a C1 character */
		{ "\x9b", "\\x9b" },						    /* and as a bare octet */
		{ "\xe2\x80\xaez\xe2\x80\xac", "\\xe2\\x80\\xaez\\xe2\\x80\\xac" }, /* right-to-left override */
		{ "\xc0\x9b", "\\xc0\\x9b" },					    /* overlong ESC */
		{ "\xed\xa0\x80", "\\xed\\xa0\\x80" },				    /* surrogate */
		{ "\xf4\x90\x80\x80", "\\xf4\\x90\\x80\\x80" },			    /* past U+10FFFF */
		{ "x\xe2\x82", "x\\xe2\\x82" },					    /* cut short */
	};
	char out[64];
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		assert_string_equal(text_printable(out, sizeof(out), rows[i][0]), rows[i][1]);
}

static void printable_text_is_cut_between_characters(void **state)
{
	(void)state;
	char out[8];
	assert_string_equal(text_printable(out, 3, "a\u00e9"), "a");
	assert_string_equal(text_printable(out, 4, "a\u00e9"), "a\u00e9");
	assert_string_equal(text_printable(out, 5, "a\033"), "a");
	assert_string_equal(text_printable(out, 6, "a\033"), "a\\x1b");
	assert_string_equal(text_printable(out, 1, "a"), "");
}

static void the_nearest_word_is_found(void **state)
{
	(void)state;
	static const char *const words[] = { "list", "last", "run", "replay", "switch_off_button", "ATTACH_ACCEPT" };
	static const char *const rows[][2] = {
		{ "lsit", "list" },
		{ "rnu", "run" },
		{ "repaly", "replay" },
		{ "attach accept", "ATTACH_ACCEPT" },
		{ "switch", "switch_off_button" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct nearest nearest = { .typed = rows[i][0] };
		for (size_t j = 0; j < ARRAY_SIZE(words); j++)
			nearest_offer(&nearest, words[j]);
		assert_string_equal(nearest.best, rows[i][1]);
	}
	assert_true(text_same_word("Virtual Um", "virtual-um"));
	assert_false(text_same_word("mode_c", "mode_c_then_b"));
	assert_false(text_same_word("mode_c_then_b", "mode_c"));
}

static void every_way_of_saving_reads_alike(void **state)
{
	(void)state;
	static const struct bytes files[] = {
		OCTETS("k=\xc3\xa9\nz\n"),
		OCTETS("\xef\xbb\xbfk=\xc3\xa9\r\nz\r\n"),
		OCTETS("k=\xc3\xa9\rz\r"),
		OCTETS("k=\xc3\xa9\r\n\xef\xbb\xbfz\r\n\x1a"),
		OCTETS("\xff\xfek\0=\0\xe9\0\r\0\n\0z\0\n\0"),
		OCTETS("\xfe\xff\0k\0=\0\xe9\0\n\0z\0\n"),
		OCTETS("k\0=\0\xe9\0\n\0z\0\n\0"),
		OCTETS("\0k\0=\0\xe9\0\n\0z\0\n"),
		OCTETS("\xff\xfe\0\0k\0\0\0=\0\0\0\xe9\0\0\0\n\0\0\0z\0\0\0\n\0\0\0"),
	};
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		char *text = text_decode(NULL, files[i], "f", NULL);
		assert_non_null(text);
		assert_string_equal(text, "k=\u00e9\nz\n");
		talloc_free(text);
	}
}

static void what_is_not_text_is_refused_with_the_cause(void **state)
{
	(void)state;
	static const struct {
		struct bytes file;
		const char *error;
	} rows[] = {
		{ OCTETS("\x1bLuaT\0\x19"), "f: not a text file" },
		{ OCTETS("\xff\xfek\0="), "f: starts as UTF-16 but is damaged" },
	};
	struct error error;
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		assert_null(text_decode(NULL, rows[i].file, "f", &error));
		assert_memory_equal(error.text, rows[i].error, strlen(rows[i].error));
	}
	assert_null(text_read_file(NULL, "/dev/zero", &error));
	assert_string_equal(error.text, "/dev/zero: larger than 4 MB");
	assert_null(text_read_file(NULL, "/", &error));
	assert_string_equal(error.text, "/: Is a directory");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_terminal_obeys_printable_text),
		cmocka_unit_test(printable_text_is_cut_between_characters),
		cmocka_unit_test(the_nearest_word_is_found),
		cmocka_unit_test(every_way_of_saving_reads_alike),
		cmocka_unit_test(what_is_not_text_is_refused_with_the_cause),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
