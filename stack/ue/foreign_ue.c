#include "stack/ue/foreign_ue.h"

#include "stack/ue/device.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define SHORTEST_PAUSE_MS 10000
#define LONGEST_PAUSE_MS 40000

struct foreign_ue {
	struct config config;
	struct ue *ue;
	struct random random;
	struct osmo_timer_list timer;
};

static void pause_for(struct foreign_ue *foreign, uint32_t shortest_ms, uint32_t longest_ms)
{
	uint32_t milliseconds = shortest_ms + random_below(&foreign->random, longest_ms - shortest_ms);
	clock_schedule(&foreign->timer, MILLISECONDS(milliseconds * foreign->config.ue.timer_scale));
}

static void arrive(struct foreign_ue *foreign)
{
	struct ue *ue = foreign->ue;
	bool from_abroad = random_below(&foreign->random, 2);
	sim_init(&ue->sim, &foreign->config);
	for (enum service service = 0; from_abroad && service < SERVICE_COUNT; service++)
		sim_visit_abroad(&ue->sim, service, 0x20000000 | random_below(&foreign->random, 0x1000000));
	ue_mmi(ue, random_below(&foreign->random, 4) ? MMI_MODE_B : MMI_MODE_C, NULL);
	ue_mmi(ue, MMI_SWITCH_ON, NULL);
}

/* It stays off for 1 to 3 s only, so that it registers afresh every 10 to 40 s. */
static void toggle(void *data)
{
	struct foreign_ue *foreign = data;
	if (foreign->ue->power == POWER_OFF) {
		arrive(foreign);
		pause_for(foreign, SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS);
	} else {
		ue_mmi(foreign->ue, MMI_SWITCH_OFF, NULL);
		pause_for(foreign, 1000, 3000);
	}
}

static int destroy(struct foreign_ue *foreign)
{
	osmo_timer_del(&foreign->timer);
	return 0;
}

bool foreign_ue_create(struct ue *neighbour, struct coverage *const coverages[RAT_COUNT], struct error *error)
{
	struct foreign_ue *foreign = talloc_zero(neighbour, struct foreign_ue);
	if (!foreign)
		return error_set(error, "out of memory");
	struct config *config = &foreign->config;
	const char *taken = neighbour->config->sim.imsi;

	random_init(&foreign->random, neighbour->config->seed, "stranger");
	config_defaults(config);
	config->link = neighbour->config->link;
	config->ue.timer_scale = neighbour->config->ue.timer_scale;
	config->seed = random_next(&foreign->random); /* or both would draw the same random references */
	OSMO_STRLCPY_ARRAY(config->sim.imsi, strcmp(taken, "999990000000017") ? "999990000000017" : "999990000000025");
	random_fill(&foreign->random, config->sim.k, sizeof(config->sim.k));

	foreign->ue = ue_create(foreign, config, coverages, error);
	if (!foreign->ue)
		return false;
	talloc_set_destructor(foreign, destroy);
	osmo_timer_setup(&foreign->timer, toggle, foreign);
	pause_for(foreign, 0, SHORTEST_PAUSE_MS);
	return true;
}
