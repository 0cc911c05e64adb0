/* A value and the octets of its IE's value part. */
#pragma once

#include "stack/codec/nas/table.h"

/* Marks an MCC or MNC with a digit above 9, as a deleted area may have (24.008 10.5.1.3). The low bits then hold the
 * digits as they are, so that it never equals a real one. */
#define PLMN_NOT_DECIMAL 0x8000

/* Makes the MCC or the MNC out of its digits, which may be hex. */
uint16_t plmn_code(const char *digits);
#define PLMN_LENGTH 3
void nas_read_plmn(const uint8_t *in, struct osmo_plmn_id *plmn);
void nas_write_plmn(uint8_t *out, const struct osmo_plmn_id *plmn);

/* Adds the value, or for a TAI list the values, of the octets at `offset`. The error does not name the field. */
bool nas_read_value(struct nas_message *message, const struct nas_row *row, size_t offset, size_t length,
		    struct error *error);
/* Writes the value part of a field that is set, and returns its length; `out` has room for NAS_MAX_LENGTH. */
size_t nas_write_value(const struct nas_message *message, const struct nas_value *value, uint8_t *out);

/* False if no unit of the row's timer gives exactly that many seconds. */
bool nas_timer_octet(const struct nas_row *row, uint32_t seconds, uint8_t *octet);
/* Checks the digits of an identity against its type. */
bool identity_check(const struct identity *identity, struct error *error);
bool nas_check_identity(const struct nas_row *row, const struct identity *identity, struct error *error);
bool nas_check_length(const struct nas_row *row, size_t length, struct error *error);

extern const struct value_string identity_labels[];
