#include "stack/rat/rats.h"

static const struct rat_descriptor *const descriptors[] = {
	[RAT_NONE] = &(const struct rat_descriptor){ .label = "", .device_name = "MS" },
	[RAT_GERAN] = &geran_descriptor,
	[RAT_UTRAN] = &utran_descriptor,
	[RAT_EUTRAN] = &eutran_descriptor,
};
_Static_assert(ARRAY_SIZE(descriptors) == RAT_COUNT, "each radio access needs a descriptor");

const struct rat_descriptor *rat_of(enum rat rat)
{
	return descriptors[rat];
}

enum rat link_rat(enum link_type type)
{
	for_each_rat(rat)
		if (rat_of(rat)->links & 1U << type)
			return rat;
	return RAT_NONE;
}
