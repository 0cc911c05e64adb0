/* The groups of cases, and the order of the catalogue. */
#pragma once

#include "lua/runner.h"

/* `stated`, or the default for a case that states no group. */
const char *case_group(const char *id, const char *stated);
/* These compare as strcmp() does. Cases go by group, then radio access, then id. */
int group_compare(const char *one, const char *other);
int case_compare(const struct case_info *one, const struct case_info *other);

/* The length of an id without its variant, the "@umts" at its end. */
size_t case_stem_length(const char *id);
/* Is `id` one of the variants of `stem`? */
bool case_is_variant_of(const char *id, const char *stem);
