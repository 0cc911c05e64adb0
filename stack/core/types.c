#include "stack/core/types.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const struct value_string rat_names[] = {
	{ RAT_GERAN, "geran" },
	{ RAT_UTRAN, "utran" },
	{ RAT_EUTRAN, "eutran" },
	{ 0, NULL },
};
const struct value_string direction_names[] = { { UPLINK, "ul" }, { DOWNLINK, "dl" }, { 0, NULL } };
const struct value_string domain_names[] = { { DOMAIN_CS, "cs" }, { DOMAIN_PS, "ps" }, { 0, NULL } };

bool area_equal(const struct area *a, const struct area *b)
{
	return !osmo_plmn_cmp(&a->plmn, &b->plmn) && a->code == b->code && a->rac == b->rac;
}

bool cell_equal(const struct cell *a, const struct cell *b)
{
	return a->name == b->name && area_equal(&a->area, &b->area) && a->gprs == b->gprs && a->nmo == b->nmo &&
	       a->att == b->att && a->t3212 == b->t3212;
}

bool error_set(struct error *error, const char *format, ...)
{
	if (!error)
		return false;
	struct error formatted; /* an argument may be the old text */
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(formatted.text, sizeof(formatted.text), format, arguments);
	va_end(arguments);
	*error = formatted;
	return false;
}
