/* Holds the devices of a capture against the general rules, with the code that judges a run. It has a Lua state of its
 * own, so it may work beside the runner. */
#pragma once

#include "stack/core/config.h"
#include "stack/link/capture/capture.h"

enum remark_kind {
	REMARK_PROCEDURE,
	REMARK_FINDING,
	REMARK_DOUBT, /* it breaks a rule, unless the capture lacks something */
	REMARK_WAIVED,
	REMARK_KIND_COUNT,
};
extern const struct value_string remark_kind_names[];

#define NO_SPAN (-1)

/* Members that its kind does not have are NULL. The texts last until the next call of the inspector. */
struct remark {
	enum remark_kind kind;
	uint64_t packet;
	usec_t air;
	const char *text;

	const char *rule, *clause, *waiver;

	const char *name, *protocol, *type, *outcome;
	unsigned cause;	 /* or 0 */
	usec_t duration; /* or NO_SPAN */
	struct {
		const char *after; /* NULL if the procedure is no retry */
		const char *timer; /* the one that fits, or else the nearest; or NULL */
		usec_t waited, shortest, longest;
		bool fits;
	} retry;
};

typedef void remark_listener(void *context, const struct remark *remark);

/* A talloc child of `context`. Unless `is_described`, the PICS of `config` is not taken for that of the devices. */
struct inspector *inspector_open(void *context, const struct config *config, bool is_described, struct error *error);
/* False for a mistake in sscon itself; the device is then judged afresh. */
bool inspector_hear(struct inspector *inspector, const struct sighting *sighting, remark_listener *listener,
		    void *context, struct error *error);
bool inspector_end_device(struct inspector *inspector, const struct captured_device *device, remark_listener *listener,
			  void *context, struct error *error);
