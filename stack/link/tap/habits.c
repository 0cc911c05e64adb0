#include "stack/link/tap/habits.h"

#include "stack/core/clock.h"
#include "stack/core/random.h"

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/talloc.h>

struct held_request {
	struct llist_head entry;
	usec_t due;
	char cell;
	struct ue_identities identities;
	const char *cause;
};

struct slow_tap {
	struct rrc_tap tap;
	usec_t lag, burst;
	unsigned loss;
	struct random random;
	struct llist_head held;
	struct osmo_timer_list timer;
};

static void deliver(void *context)
{
	struct slow_tap *slow = context;
	struct held_request *request;
	while ((request = llist_first_entry_or_null(&slow->held, struct held_request, entry))) {
		if (request->due > clock_now()) {
			clock_schedule_at(&slow->timer, request->due);
			return;
		}
		llist_del(&request->entry);
		slow->tap.request(slow->tap.context, request->cell, &request->identities, request->cause);
		talloc_free(request);
	}
}

static void hold(void *context, char cell, const struct ue_identities *identities, const char *cause)
{
	struct slow_tap *slow = context;
	if (random_below(&slow->random, 100) < slow->loss)
		return;
	usec_t due = clock_now() + slow->lag;
	if (slow->burst)
		due += slow->burst - due % slow->burst;
	struct held_request *request = talloc(slow, struct held_request);
	OSMO_ASSERT(request);
	*request = (struct held_request){ .due = due, .cell = cell, .identities = *identities };
	request->cause = talloc_strdup(request, cause);
	llist_add_tail(&request->entry, &slow->held);
	deliver(slow);
}

static int stop(struct slow_tap *slow)
{
	osmo_timer_del(&slow->timer);
	return 0;
}

struct rrc_tap tap_with_habits(void *context, const struct config *config, struct rrc_tap tap)
{
	struct slow_tap *slow = talloc(context, struct slow_tap);
	OSMO_ASSERT(slow);
	*slow = (struct slow_tap){ .tap = tap,
				   .lag = SECONDS(config->ue.tap_lag),
				   .burst = SECONDS(config->ue.tap_burst),
				   .loss = (unsigned)config->ue.tap_loss };
	random_init(&slow->random, config->seed, "tap");
	INIT_LLIST_HEAD(&slow->held);
	osmo_timer_setup(&slow->timer, deliver, slow);
	talloc_set_destructor(slow, stop);
	return (struct rrc_tap){ hold, slow };
}
