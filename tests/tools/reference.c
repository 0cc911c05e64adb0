/* Prints the message and field reference of sscon-case(7) from the codec's tables, as man(7) subsections. */
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/table.h"

#include <stdio.h>
#include <string.h>

static const char *const type_names[] = {
	[NAS_NUMBER] = "number", [NAS_FLAG] = "flag", [NAS_TIMER] = "timer", [NAS_IDENTITY] = "identity",
	[NAS_LAI] = "area",	 [NAS_RAI] = "rai",   [NAS_BYTES] = "bytes",
};

static const char *const type_forms[] = {
	[NAS_NUMBER] =
		"Decimal, or one of the words where the field has some.\nA value with no word reads as its number.",
	[NAS_FLAG] = "yes or no.",
	[NAS_TIMER] = "Seconds, a time such as 30s, 12min or 2h, or off.",
	[NAS_IDENTITY] =
		"imsi:DIGITS, imei:DIGITS, imeisv:DIGITS, tmsi:HEX,\nguti:MCC\\-MNC\\-GROUP\\-CODE\\-HEX, or none.",
	[NAS_LAI] = "A location or tracking area, MCC\\-MNC\\-CODE.\nA TAI list takes several, with commas.",
	[NAS_RAI] = "A routing area, MCC\\-MNC\\-LAC\\-RAC.",
	[NAS_BYTES] = "The value part of the IE, in hex.\nAn APN may be given by its name.",
};

/* What people type: its hyphens are minus signs, and it is never hyphenated. */
static void print_literal(const char *before, const char *text, const char *after)
{
	printf("%s\\%%", before);
	for (; *text; text++)
		printf(*text == '-' ? "\\%c" : "%c", *text);
	fputs(after, stdout);
}

static void print_field(const struct nas_row *row, bool last)
{
	const struct nas_word *words = row->coding == CODING_CAUSE ? NULL : row->field.words;
	print_literal("\\fB", row->field.name, "\\fP");
	if (row->preset && row->field.type != NAS_BYTES)
		print_literal("=", row->preset, "");
	if (!words)
		printf(" (%s", row->coding == CODING_CAUSE ? "cause" : type_names[row->field.type]);
	for (const struct nas_word *word = words; word && word->word; word++)
		print_literal(word == words ? " (" : ",\n", word->word, "");
	puts(last ? ")." : "),");
}

static void print_message(const struct nas_table *table, bool both_ways)
{
	print_literal(".TP 4\n\\fB", table->def.name, "\\fP");
	puts(both_ways ? " (both ways)" : table->def.direction == UPLINK ? " (uplink)" : " (downlink)");
	if (!table->row_count)
		puts("No fields.");
	for (size_t i = 0; i < table->row_count; i++) {
		const struct nas_row *row = &table->rows[i];
		if (row->field.optional && (!i || !row[-1].field.optional))
			puts(i ? ".br\nOptional:" : "Optional:");
		print_field(row, i + 1 == table->row_count || row[1].field.optional != row->field.optional);
	}
}

/* In order of their numbers. */
static void print_causes(const struct nas_word *words)
{
	const char *before = ".TP 4\nCauses\n";
	for (uint32_t number = 0; number <= UINT8_MAX; number++) {
		for (const struct nas_word *word = words; word->word; word++) {
			if (word->value != number)
				continue;
			printf("%s%u\\ ", before, number);
			print_literal("", word->word, "");
			before = ",\n";
		}
	}
	puts(".");
}

static void print_protocol(enum nas_protocol protocol)
{
	const struct nas_word *causes = NULL;
	printf(".SS %s messages\n", get_value_string(nas_protocol_names, protocol));
	for (const struct nas_table *table = nas_protocols[protocol].tables; table->def.name; table++) {
		bool both_ways = table[1].def.name && !strcmp(table[1].def.name, table->def.name) &&
				 table[1].rows == table->rows;
		print_message(table, both_ways);
		for (size_t i = 0; i < table->row_count; i++)
			if (table->rows[i].coding == CODING_CAUSE)
				causes = table->rows[i].field.words;
		table += both_ways;
	}
	if (causes)
		print_causes(causes);
}

int main(void)
{
	puts(".SS Field types\n.na\nEach field is listed with its type or its words.\n"
	     "A mandatory field that is not set takes the value after its equals sign;\n"
	     "with none shown, a number is 0, a flag is no, and bytes are a typical value.");
	for (size_t type = 0; type < ARRAY_SIZE(type_names); type++)
		printf(".TP 10\n.B %s\n%s\n", type_names[type], type_forms[type]);
	puts(".TP 10\n.B cause\nA number, with the words listed after the messages of its protocol.");
	for (enum nas_protocol protocol = 0; protocol < NAS_PROTOCOL_COUNT; protocol++)
		print_protocol(protocol);
	puts(".SS Named values\n.nf");
	const struct nas_name *name;
	for (size_t i = 0; (name = nas_name_at(i)); i++) {
		print_literal("\\fB", name->name, "\\fP");
		printf("%*s", (int)(10 - strlen(name->name)), "");
		print_literal("", strcmp(name->name, "IMSI") ? name->text : "that of the device file", "\n");
	}
	puts(".fi\n.ad");
	return ferror(stdout) || fflush(stdout) != 0;
}
