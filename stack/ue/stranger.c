/* Somebody else's phone, which keeps finding the cell. */
#include "stack/ue/device.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define SHORTEST_PAUSE_MS 10000
#define LONGEST_PAUSE_MS 40000

struct stranger {
	struct config config;
	struct ue *ue;
	struct random random;
	struct osmo_timer_list timer;
};

static void pause_for(struct stranger *stranger, uint32_t shortest_ms, uint32_t longest_ms)
{
	uint32_t milliseconds = shortest_ms + random_below(&stranger->random, longest_ms - shortest_ms);
	clock_schedule(&stranger->timer, MILLISECONDS(milliseconds * stranger->config.ue.timer_scale));
}

static void arrive(struct stranger *stranger)
{
	struct ue *ue = stranger->ue;
	bool from_abroad = random_below(&stranger->random, 2);
	sim_init(&ue->sim, &stranger->config);
	for (enum service service = 0; from_abroad && service < SERVICE_COUNT; service++)
		sim_visit_abroad(&ue->sim, service, 0x20000000 | random_below(&stranger->random, 0x1000000));
	ue_mmi(ue, random_below(&stranger->random, 4) ? MMI_MODE_B : MMI_MODE_C, NULL);
	ue_mmi(ue, MMI_SWITCH_ON, NULL);
}

/* Off for a moment only, so that it comes anew every 10 to 40 s. */
static void toggle(void *data)
{
	struct stranger *stranger = data;
	if (stranger->ue->power == POWER_OFF) {
		arrive(stranger);
		pause_for(stranger, SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS);
	} else {
		ue_mmi(stranger->ue, MMI_SWITCH_OFF, NULL);
		pause_for(stranger, 1000, 3000);
	}
}

static int destroy(struct stranger *stranger)
{
	osmo_timer_del(&stranger->timer);
	return 0;
}

bool stranger_create(struct ue *neighbour, struct coverage *const coverages[RAT_COUNT], struct error *error)
{
	struct stranger *stranger = talloc_zero(neighbour, struct stranger);
	if (!stranger)
		return error_set(error, "out of memory");
	struct config *config = &stranger->config;
	const char *taken = neighbour->config->sim.imsi;

	random_init(&stranger->random, neighbour->config->seed, "stranger");
	config_defaults(config);
	config->link = neighbour->config->link;
	config->ue.timer_scale = neighbour->config->ue.timer_scale;
	config->seed = random_next(&stranger->random); /* or both would draw the same random references */
	OSMO_STRLCPY_ARRAY(config->sim.imsi, strcmp(taken, "999990000000017") ? "999990000000017" : "999990000000025");
	random_fill(&stranger->random, config->sim.k, sizeof(config->sim.k));

	stranger->ue = ue_create(stranger, config, coverages, error);
	if (!stranger->ue)
		return false;
	talloc_set_destructor(stranger, destroy);
	osmo_timer_setup(&stranger->timer, toggle, stranger);
	pause_for(stranger, 0, SHORTEST_PAUSE_MS);
	return true;
}
