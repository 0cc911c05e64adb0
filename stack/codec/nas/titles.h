/* The messages that have no table and are known by name only. To nas_decode() they stay NAS_UNKNOWN: a title is for
 * people to read, and nothing is sent, expected or judged by it. */
#pragma once

#include "stack/core/types.h"

struct nas_title {
	const char *protocol; /* "CC" */
	const char *label;    /* "CALL PROCEEDING"; NULL if there is no such message */
};

/* Reads through an EPS security header as nas_decode() does. There is none for a message that has a table, or that
 * does not exist in this direction. */
struct nas_title nas_title(struct bytes octets, enum direction direction);
/* Of an RR message with a short header (44.018 table 10.4.2). Its first octet may equal that of another protocol, so
 * the caller has to know from layer 2 that it is one. */
struct nas_title nas_short_header_title(struct bytes octets, enum direction direction);
