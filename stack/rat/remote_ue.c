#include "stack/rat/remote_ue.h"

#include "stack/core/rat.h"
#include "stack/ue/ue.h"

struct ue *remote_ue_create(void *context, const struct config *config, struct error *error)
{
	if (config->link.type == LINK_BUILTIN || config->link.type == LINK_TRX) {
		error_set(error, "ue needs link.type virtual-um, iuh or s1ap, and it is %s",
			  get_value_string(link_type_names, config->link.type));
		return NULL;
	}
	enum rat rat = link_rat(config->link.type);
	struct coverage *coverages[RAT_COUNT] = { 0 };
	coverages[rat] = rat_of(rat)->connect(context, config, error);
	return coverages[rat] ? ue_create(context, config, coverages, error) : NULL;
}
