/* What Tab offers, from the tables of commands, cases, messages, names and faults. */
#pragma once

#include "console/prompt/words.h"
#include "stack/codec/nas/nas.h"

struct offers {
	const char *prefix;
	const char **word; /* a talloc chunk that owns the words; one that ends in '=' wants its value next */
	size_t count;
	const char *field; /* when a FIELD=VALUE is being completed */
	bool files;	   /* file names fit too */
};

/* For the word that starts with `prefix`, after the text `before`. */
struct offers offers_for(void *context, const char *before, const char *prefix);

/* The name that finds this message on the radio access in use, with its protocol in front if need be. */
const char *message_name(char *out, size_t size, const struct nas_message_def *def);

/* The keys of `send` that are no field, and the words that one takes with a message, or NULL. Both end with NULL. */
extern const char *const sending_keys[];
const char *const *sending_words(const struct nas_message_def *def, const char *key);

/* For the table of commands. */
typedef void completer(const struct words *before, struct offers *offers);
completer complete_auto, complete_case, complete_cell, complete_fault, complete_file, complete_help, complete_mmi,
	complete_page, complete_run, complete_send, complete_step, complete_uplink;
