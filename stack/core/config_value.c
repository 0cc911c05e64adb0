/* The text form of each type of key. */
#include "stack/core/config_key.h"
#include "stack/core/spelling.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Decimals are read and written as millionths by libosmocore, which no locale sways. */
#define DECIMAL_PLACES 6
#define MILLION 1e6

static const struct value_string flag_words[] = {
	{ true, "yes" }, { false, "no" }, { true, "true" }, { false, "false" }, { true, "on" }, { false, "off" },
	{ true, "1" },	 { false, "0" },  { true, "y" },    { false, "n" },	{ 0, NULL },
};

bool config_may_be_secret(const char *text)
{
	size_t digits = 0, others = 0;
	for (; *text; text++) {
		digits += isxdigit((uint8_t)*text) != 0;
		others += isalpha((uint8_t)*text) && !isxdigit((uint8_t)*text);
	}
	return digits >= 16 || (digits >= 8 && others <= 3);
}

/* `advice` follows the value that was refused. */
static bool refuse(const struct config_key *key, const char *text, const char *advice, struct error *error)
{
	if (config_may_be_secret(text))
		return error_set(error, "bad value for %s; %s", key->name, advice);
	return error_set(error, "bad value '%.80s' for %s; %s", text, key->name, advice);
}

static bool find_word(const struct value_string *words, const char *text, int *value)
{
	for (; words && words->str; words++) {
		if (text_same_word(text, words->str)) {
			*value = (int)words->value;
			return true;
		}
	}
	return false;
}

const struct value_string *config_key_words(const struct config_key *key)
{
	return key->type == KEY_FLAG ? flag_words : key->words;
}

bool config_word_is_usual(const struct value_string *words, const struct value_string *word)
{
	return get_value_string_or_null(words, word->value) == word->str;
}

static void list_words(struct osmo_strbuf *list, const struct value_string *words, const char *separator)
{
	for (const struct value_string *word = words; word && word->str; word++) {
		if (config_word_is_usual(words, word)) {
			OSMO_STRBUF_PRINTF(*list, "%s%s", separator, word->str);
			separator = ", ";
		}
	}
}

static bool read_choice(const struct config_key *key, const struct value_string *words, const char *text, int *value,
			struct error *error)
{
	if (find_word(words, text, value))
		return true;
	struct nearest nearest = { .typed = text };
	for (const struct value_string *word = words; word->str; word++)
		if (config_word_is_usual(words, word) || strlen(word->str) > 3)
			nearest_offer(&nearest, word->str);
	char advice[CONFIG_TEXT];
	struct osmo_strbuf list = { .buf = advice, .len = sizeof(advice) };
	OSMO_STRBUF_PRINTF(list, "did you mean %s? It takes", nearest.best);
	list_words(&list, words, " ");
	return refuse(key, text, advice, error);
}

/* People write Rel-8, R8 and Release 8, and CS-2. */
static const char *after_label(const struct config_key *key, const char *text)
{
	static const struct {
		const char *key, *label;
	} labels[] = {
		{ "pics.release", "release" },
		{ "pics.release", "rel" },
		{ "pics.release", "r" },
		{ "link.coding_scheme", "cs" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(labels); i++) {
		size_t length = strlen(labels[i].label);
		if (!strcmp(key->name, labels[i].key) && !strncasecmp(text, labels[i].label, length))
			return text + length + strspn(text + length, "-. ");
	}
	return text;
}

static bool read_number(const struct config_key *key, const char *text, int *value, struct error *error)
{
	const char *bare = after_label(key, text);
	int number;
	if (find_word(key->words, bare, value))
		return true;
	if (!osmo_str_to_int(&number, bare, 10, (int)key->low, (int)key->high)) {
		*value = number;
		return true;
	}
	char advice[CONFIG_TEXT];
	struct osmo_strbuf list = { .buf = advice, .len = sizeof(advice) };
	OSMO_STRBUF_PRINTF(list, "it takes a whole number from %d to %d", (int)key->low, (int)key->high);
	list_words(&list, key->words, ", or ");
	return refuse(key, text, advice, error);
}

static const char *decimal_text(char out[CONFIG_TEXT], double value)
{
	osmo_int_to_float_str_buf(out, CONFIG_TEXT, llround(value * MILLION), DECIMAL_PLACES);
	return out;
}

static bool read_decimal(const struct config_key *key, const char *text, double *value, struct error *error)
{
	char number[CONFIG_TEXT], low[CONFIG_TEXT], high[CONFIG_TEXT];
	OSMO_STRLCPY_ARRAY(number, text);
	char *comma = strchr(number, ',');
	if (comma && strlen(comma + 1) == 3 && number[0] != '0')
		return refuse(key, text, "the comma may mark thousands or decimals: write a point, or nothing", error);
	if (comma)
		*comma = '.';
	int64_t millionths;
	if (!osmo_float_str_to_int(&millionths, number, DECIMAL_PLACES)) {
		double decimal = (double)millionths / MILLION;
		if (decimal >= key->low && decimal <= key->high) {
			*value = decimal;
			return true;
		}
	}
	struct error advice;
	error_set(&advice, "it takes a number from %s to %s", decimal_text(low, key->low),
		  decimal_text(high, key->high));
	return refuse(key, text, advice.text, error);
}

/* Drops what people put between digits. */
static size_t run_together(char *out, const char *text, bool hex)
{
	size_t length = 0;
	for (bool at_start = true; *text; text++) {
		bool separator = strchr(" \t:,-", *text);
		if (hex && at_start && !strncasecmp(text, "0x", 2))
			text++;
		else if (!separator)
			out[length++] = *text;
		at_start = separator;
	}
	out[length] = '\0';
	return length;
}

static bool read_imsi(const struct config_key *key, const char *text, char *imsi, struct error *error)
{
	char digits[CONFIG_TEXT];
	size_t length = run_together(digits, text, false);
	if (strspn(digits, "0123456789") != length)
		return refuse(key, text, "it takes digits only", error);
	if (!osmo_imsi_str_valid(digits))
		return error_set(error, "%s has %zu digits; it takes 6 to 15", key->name, length);
	strncpy(imsi, digits, key->size);
	return true;
}

static bool read_imei(const struct config_key *key, const char *text, char *imei, struct error *error)
{
	char digits[CONFIG_TEXT];
	size_t length = run_together(digits, text, false);
	if (strspn(digits, "0123456789") != length)
		return refuse(key, text, "it takes digits only", error);
	if (*text && (length < 14 || length > 16))
		return error_set(error, "%s has %zu digits; it takes 14 or 15 of an IMEI, or 16 of an IMEISV",
				 key->name, length);
	strncpy(imei, digits, key->size);
	return true;
}

static bool read_secret(const struct config_key *key, const char *text, uint8_t *octets, struct error *error)
{
	char digits[CONFIG_TEXT];
	size_t length = run_together(digits, text, true), valid = strspn(digits, "0123456789abcdefABCDEF");
	if (valid != length)
		return error_set(error, "%s takes %zu hex digits, and digit %zu is not one", key->name, 2 * key->size,
				 valid + 1);
	if (length != 2 * key->size)
		return error_set(error, "%s has %zu hex digits; it takes %zu", key->name, length, 2 * key->size);
	osmo_hexparse(digits, octets, key->size);
	return true;
}

bool config_key_read(const struct config_key *key, struct config *config, const char *text, struct error *error)
{
	void *member = (char *)config + key->offset;
	size_t length = strlen(text);
	if (length >= CONFIG_TEXT)
		return error_set(error, "%s is %zu bytes long; the most is %d", key->name, length, CONFIG_TEXT - 1);

	char word[CONFIG_TEXT];
	OSMO_STRLCPY_ARRAY(word, text + strspn(text, " \t"));
	for (length = strlen(word); length && isspace((uint8_t)word[length - 1]); length--)
		word[length - 1] = '\0';

	int flag = 0;
	switch (key->type) {
	case KEY_FLAG:
		if (!read_choice(key, flag_words, word, &flag, error))
			return false;
		*(bool *)member = flag;
		return true;
	case KEY_NUMBER:
		return read_number(key, word, member, error);
	case KEY_CHOICE:
		return read_choice(key, key->words, word, member, error);
	case KEY_DECIMAL:
		return read_decimal(key, word, member, error);
	case KEY_TEXT:
		strncpy(member, text, key->size);
		return true;
	case KEY_IMSI:
		return read_imsi(key, word, member, error);
	case KEY_IMEI:
		return read_imei(key, word, member, error);
	case KEY_SECRET:
		return read_secret(key, word, member, error);
	}
	return false;
}

const char *config_key_text(const struct config_key *key, const struct config *config, char out[CONFIG_TEXT])
{
	const void *member = (const char *)config + key->offset;
	const char *word = "";
	switch (key->type) {
	case KEY_FLAG:
		word = get_value_string(flag_words, *(const bool *)member);
		break;
	case KEY_NUMBER:
	case KEY_CHOICE:
		word = get_value_string_or_null(key->words, *(const uint32_t *)member);
		break;
	case KEY_DECIMAL:
		return decimal_text(out, *(const double *)member);
	case KEY_TEXT:
	case KEY_IMSI:
	case KEY_IMEI:
		word = member;
		break;
	case KEY_SECRET:
		break;
	}
	if (word)
		osmo_strlcpy(out, word, CONFIG_TEXT);
	else
		snprintf(out, CONFIG_TEXT, "%d", *(const int *)member);
	return out;
}
