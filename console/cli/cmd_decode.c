/* sscon decode: one layer-3 message, field by field. */
#include "console/cli/subcommands.h"
#include "console/evidence/message_json.h"
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/padding.h"
#include "stack/codec/nas/titles.h"
#include "stack/core/hex.h"

#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define MAX_INPUT 65536
#define VALUE_COLUMN 48

static bool join_arguments(const struct options *options, char *text, struct error *error)
{
	struct osmo_strbuf joined = { .buf = text, .len = MAX_INPUT };
	for (size_t i = 0; i < options->argument_count; i++)
		OSMO_STRBUF_PRINTF(joined, "%s ", options->arguments[i]);
	return joined.chars_needed < MAX_INPUT || error_set(error, "the arguments are too long for one message");
}

static bool read_input(const struct options *options, char *text, struct error *error)
{
	bool dash = options->argument_count == 1 && !strcmp(options->arguments[0], "-");
	if (options->argument_count && !dash)
		return join_arguments(options, text, error);
	if (!dash && isatty(STDIN_FILENO))
		return error_set(error, "give a message in hex, as arguments or on standard input");
	size_t length = fread(text, 1, MAX_INPUT, stdin);
	if (ferror(stdin))
		return error_set(error, "cannot read standard input: %s", strerror(errno));
	if (length == MAX_INPUT)
		return error_set(error, "standard input is too long for one message");
	text[length] = 0;
	return strlen(text) == length || error_set(error, "standard input is not hex text");
}

static const char *member(const json_t *json, const char *key)
{
	return json_string_value(json_object_get(json, key));
}

static void print_field(int indent, const char *label, const char *value)
{
	printf("%*s%-*s  %s\n", indent, "", VALUE_COLUMN - 2 - indent, label, value);
}

static void print_security_header(const json_t *header)
{
	char sequence[8];
	snprintf(sequence, sizeof(sequence), "%d", (int)json_integer_value(json_object_get(header, "sequence")));
	puts("Security protected NAS message");
	print_field(2, "Security header type", member(header, "label"));
	print_field(2, "Message authentication code", member(header, "mac"));
	print_field(2, "Sequence number", sequence);
}

static void print_fields(const json_t *json, int indent)
{
	size_t i;
	json_t *field;
	json_array_foreach(json_object_get(json, "fields"), i, field) {
		const char *name = member(field, "name"), *display = member(field, "display"),
			   *value = member(field, "value");
		/* A named value such as P-TMSI-1 is shown with its digits as well. */
		char named[80];
		snprintf(named, sizeof(named), "%.30s (%.40s)", display, value);
		print_field(indent, member(field, "label"),
			    !strcmp(nas_name_of(value), display) && strcmp(value, display) != 0 ? named : display);
		if (name && !strcmp(name, "esm"))
			print_fields(json_object_get(json, "esm"), indent + 2);
	}
}

static bool is_known_by_name_only(const json_t *json)
{
	return member(json, "message") && !member(json, "name");
}

static void print_message(const json_t *json, enum direction direction)
{
	if (json_object_get(json, "security_header"))
		print_security_header(json_object_get(json, "security_header"));
	if (member(json, "message"))
		printf("%s (%s, %s)\n", member(json, "message"), member(json, "protocol"),
		       direction == UPLINK ? "uplink" : "downlink");
	print_fields(json, 2);
	if (is_known_by_name_only(json))
		print_field(2, "Octets", member(json, "hex"));
	if (member(json, "padding"))
		print_field(2, "Padding of the log, not part of the message", member(json, "padding"));
}

static void add_hint(json_t *json, struct bytes octets, enum direction direction)
{
	enum nas_result result;
	json_t *other = message_to_json(octets, direction == UPLINK ? DOWNLINK : UPLINK, &result);
	const char *short_header = member(json, "message") ? NULL : nas_short_header_title(octets, direction).label;
	if (result == NAS_OK || (is_known_by_name_only(other) && !member(json, "message")))
		json_object_set_new(json, "hint",
				    json_sprintf(direction == UPLINK ? "it reads as a downlink %s: add --downlink"
								     : "it reads as an uplink %s: leave out --downlink",
						 member(other, "message")));
	else if (short_header)
		json_object_set_new(json, "hint", json_sprintf("with a short RR header it would be %s", short_header));
	json_decref(other);
}

enum exit_status command_decode(struct options *options)
{
	static char text[MAX_INPUT];
	static uint8_t buffer[MAX_INPUT / 2];
	struct bytes octets = { buffer, 0 };
	struct error error;
	if (!read_input(options, text, &error) || !hex_parse(text, buffer, sizeof(buffer), &octets.length, &error))
		return complain("decode: %s", error.text);

	enum direction direction = options->downlink ? DOWNLINK : UPLINK;
	enum nas_result result;
	size_t padding = nas_log_padding(octets, direction);
	octets.length -= padding;
	json_t *json = message_to_json(octets, direction, &result);
	if (padding)
		json_object_set_new(json, "padding",
				    json_string(osmo_hexdump_nospc(buffer + octets.length, (int)padding)));
	if (result != NAS_OK && !is_known_by_name_only(json))
		add_hint(json, octets, direction);
	if (options->json) {
		json_dumpf(json, stdout, JSON_INDENT(2));
		putchar('\n');
	} else {
		print_message(json, direction);
	}
	fflush(stdout);
	if (is_known_by_name_only(json))
		complain("%s, so its fields are not checked", member(json, "error"));
	else if (result != NAS_OK)
		complain("%s message %.64s%s: %s", member(json, "result"), member(json, "hex"),
			 octets.length > 32 ? "..." : "", member(json, "error"));
	if (member(json, "hint"))
		complain("%s", member(json, "hint"));
	json_decref(json);
	return result == NAS_OK ? EXIT_PASS : EXIT_FAIL;
}
