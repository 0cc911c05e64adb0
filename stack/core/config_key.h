/* The keys of the device file: for the files that implement config.h, and for completion. */
#pragma once

#include "stack/core/config.h"

enum key_type {
	KEY_FLAG,    /* bool */
	KEY_NUMBER,  /* int: from `low` to `high`, or one of `words` */
	KEY_CHOICE,  /* int or enum: one of `words` */
	KEY_DECIMAL, /* double: from `low` to `high` */
	KEY_TEXT,    /* char[CONFIG_TEXT] */
	KEY_IMSI,
	KEY_IMEI,
	KEY_SECRET, /* 16 octets, never shown */
};

struct config_key {
	const char *name; /* SECTION.KEY */
	size_t offset, size;
	enum key_type type;
	const char *preset;
	double low, high;
	const struct value_string *words; /* the first word for a value is the one that is shown */
};

/* NULL past the last. */
const struct config_key *config_key_at(size_t index);
const struct config_key *config_key_named(const char *name, struct error *error);

/* The words that the key takes, or NULL; and whether one of them is the usual spelling of its value. */
const struct value_string *config_key_words(const struct config_key *key);
bool config_word_is_usual(const struct value_string *words, const struct value_string *word);

bool config_key_read(const struct config_key *key, struct config *config, const char *text, struct error *error);
/* Returns `out`, which is empty for a secret. */
const char *config_key_text(const struct config_key *key, const struct config *config, char out[CONFIG_TEXT]);

/* `key` is waivers.RULE. Naming a rule again replaces its reason. */
bool config_is_waiver(const char *key);
bool config_set_waiver(struct config *config, const char *key, const char *reason, struct error *error);

/* Might this text, which was typed where it does not belong, be a piece of K or OPc? */
bool config_may_be_secret(const char *text);
