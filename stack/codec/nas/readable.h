/* The IEs whose text form is hex, but which a person may type, and is shown, in a form of their own:
 *   PLMN list             001-02 002-01, or with commas
 *   network name          Test network; text:Cafe for one that would pass for hex
 *   time zone             +01:00
 *   time zone and time    2026-12-31 23:59:00 +01:00, which is universal time and then the local zone */
#pragma once

#include "stack/codec/nas/table.h"

/* Whether the row has such a form, and the text is not meant as hex. */
bool readable_fits(const struct nas_row *row, const char *text);
/* `out` has room for NAS_MAX_LENGTH. */
bool readable_parse(const struct nas_row *row, const char *text, uint8_t *out, size_t *length, struct error *error);
/* Leaves `out` alone if the row has no such form, or the octets do not fit it. */
void readable_display(char *out, size_t size, const struct nas_row *row, struct bytes octets);
