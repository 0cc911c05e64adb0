/* Messages and fields by symbol, for C code that knows which ones it wants: MSG_ATTACH_ACCEPT, FIELD_CAUSE. The build
 * makes the symbols from the tables, so a misspelt one does not compile. A field that the message's table lacks, or a
 * value that the field cannot have, is a mistake of the caller and panics. */
#pragma once

#include "stack/codec/nas/nas.h"
#include "stack/codec/nas/symbols.h"

/* As in the tables; empty for MSG_NONE and FIELD_NONE. */
const char *msg_name(enum nas_message_id id);
const char *msg_field_name(enum nas_field_id field);

/* NULL if the protocol has no such message in that direction. */
const struct nas_message_def *msg_find(enum nas_protocol protocol, enum direction direction, enum nas_message_id id);
/* In any protocol and direction. */
bool msg_is(const struct nas_message *message, enum nas_message_id id);
/* The field in the message's table, or NULL. Code that serves several messages asks this before it reads. */
const struct nas_field *msg_defines(const struct nas_message *message, enum nas_field_id field);

/* For a field that is absent these give NULL, `absent`, no octets and false. */
const struct nas_value *msg_get(const struct nas_message *message, enum nas_field_id field);
uint32_t msg_number(const struct nas_message *message, enum nas_field_id field, uint32_t absent);
struct bytes msg_bytes(const struct nas_message *message, enum nas_field_id field);
bool msg_says(const struct nas_message *message, enum nas_field_id field, const char *word);
/* Of a PLMN list (24.008 10.5.1.13). Returns how many it has. */
#define MAX_LISTED_PLMNS 15
size_t msg_plmns(const struct nas_message *message, enum nas_field_id field,
		 struct osmo_plmn_id plmns[MAX_LISTED_PLMNS]);

/* `word` is any text that nas_set() takes. */
void msg_set_word(struct nas_message *message, enum nas_field_id field, const char *word);
void msg_set_number(struct nas_message *message, enum nas_field_id field, uint32_t number);
void msg_set_identity(struct nas_message *message, enum nas_field_id field, const struct identity *identity);
void msg_set_area(struct nas_message *message, enum nas_field_id field, const struct area *area);
void msg_set_bytes(struct nas_message *message, enum nas_field_id field, struct bytes octets);
