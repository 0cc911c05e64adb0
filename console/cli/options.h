/* The command line, as every sub-command gets it. */
#pragma once

#include "console/campaign/choice.h"
#include "console/cli/output.h"
#include "stack/core/config.h"

struct options {
	struct config config; /* after --device, --set, --fault and --seed */
	const char *out;      /* or NULL */
	bool all, resume, plain, downlink, json, quiet, on, tap;
	const char *control;  /* the path of the control socket, or NULL */
	const char *device;   /* the path of the device file, or NULL */
	struct error mistake; /* for `check`, which is run even with a bad device file: empty, or what is wrong */
	struct choice choice; /* for the sub-commands whose arguments are cases */
	char *const *arguments;
	size_t argument_count;
};
