#include "console/cli/check_station.h"

#include "console/cli/output.h"
#include "console/cli/watch.h"
#include "console/ladder/event_text.h"
#include "lua/runner.h"
#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

/* As long as it can be without meeting the device's own timer of 15 s. */
#define HOLD_SECONDS 12
/* Time for the device's next attempt too, if its connection was ended. */
#define SECURITY_SECONDS 35

struct check_station {
	const struct config *config;
	const struct rat_descriptor *rat;
	const struct bench_cell *section;
	struct event_listener listener;
	uint32_t conn; /* of the last first message */
	usec_t opened;
	bool holding, cut_short;
	uint32_t secure_ticket;
	bool secure_ended;
	struct event *secure_outcome, *warning;
};

static usec_t on_device(const struct check_station *station, int seconds)
{
	return (usec_t)((double)SECONDS(seconds) * station->config->link.time_scale);
}

/* What the device file says of the cell that is on. */
static const struct bench_cell *section_of(const struct config *config, enum rat rat, const char *text)
{
	const struct bench_cell *any = NULL;
	struct area area, stated;
	if (!config_names_cells(config) || !area_parse(&area, area_type(rat), text, NULL))
		return &config->cells[0];
	for (const struct bench_cell *cell = config->cells; cell < config->cells + CONFIG_MAX_CELLS; cell++) {
		if (area_parse(&stated, area_type(rat), cell->area, NULL) && area_equal(&stated, &area))
			return cell;
		if (!any && text_same_word(cell->area, CONFIG_ANY_AREA))
			any = cell;
	}
	return any ?: &config->cells[0];
}

/* Iuh does not show the network operation mode, but the device's first request does (24.008 4.1.1.2.1). */
static void advise_on_mode(const struct check_station *station, const struct nas_message *request)
{
	const struct bench_cell *section = station->section;
	int number = (int)(section - station->config->cells) + 1;
	const char *kind = station->rat->station_name;
	if (!station->rat->has_gmm || !section->gprs)
		return;
	if (section->nmo != 2 && is(request->def->name, "LOCATION_UPDATING_REQUEST") &&
	    station->config->pics.auto_attach)
		event_bench_advice(
			"the device updates its location by itself: set the %s to network operation mode I, or "
			"state cell%d.nmo = 2",
			kind, number);
	if (section->nmo == 2 && is(request->def->name, "ATTACH_REQUEST") && nas_is(request, "attach_type", "combined"))
		event_bench_advice(
			"the device makes a combined attach: set the %s to network operation mode II, or state "
			"cell%d.nmo = 1",
			kind, number);
}

static void hear_request(struct check_station *station, const struct event *event)
{
	static struct nas_message message;
	station->conn = event->conn;
	station->opened = event->air;
	if (nas_decode(&message, event_message(event), UPLINK, NULL) == NAS_OK)
		advise_on_mode(station, &message);
}

static void keep(struct check_station *station, struct event **kept, const struct event *event)
{
	talloc_free(*kept);
	*kept = event_copy(station, event);
}

static void hear(void *context, const struct event *event)
{
	struct check_station *station = context;
	if (event->kind == EV_MESSAGE && event->direction == UPLINK && event->conn > station->conn) {
		hear_request(station, event);
	} else if (event->kind == EV_RELEASE && event->conn == station->conn && station->holding) {
		station->cut_short = true;
		event_bench_advice("the %s ended an unanswered connection after %.0f s (%s), which makes the cases of "
				   "attach timers INCONC: set its timers above 30 s%s",
				   station->rat->station_name,
				   (double)(event->air - station->opened) / (double)on_device(station, 1), event->text,
				   station->config->link.complete_s1 ? "" : ", or link.complete_s1 = yes");
	} else if (event->kind == EV_COMMAND && is(event->name, "secure")) {
		station->secure_ticket = event->ticket;
	} else if (event->kind == EV_OUTCOME && event->ticket && event->ticket == station->secure_ticket) {
		keep(station, &station->secure_outcome, event);
		station->secure_ended = true;
	} else if (event->kind == EV_LOG && !event->ok && !event->name) {
		keep(station, &station->warning, event);
	}
}

static int stop(struct check_station *station)
{
	event_unlisten(&station->listener);
	runner_close();
	return 0;
}

/* Most cases begin in the first named area. On LTE a case with one cell needs only its PLMN. */
static void advise_on_area(const struct check_station *station, enum rat rat, const char *text)
{
	struct area area, usual;
	char wanted[32];
	area_parse(&usual, area_type(rat), "RAI-1", NULL);
	if (!area_parse(&area, area_type(rat), text, NULL))
		return;
	if (station->rat->has_emm ? osmo_plmn_cmp(&area.plmn, &usual.plmn) : !area_equal(&area, &usual))
		event_bench_advice("the cell is in %s, and most cases need %s", text,
				   area_text(wanted, sizeof(wanted), area_type(rat), &usual));
}

struct check_station *check_station_start(const struct config *config, enum rat rat, const char *area,
					  struct error *error)
{
	if (!runner_open(config, error))
		return NULL;
	struct check_station *station = talloc(NULL, struct check_station);
	OSMO_ASSERT(station);
	*station = (struct check_station){ config, rat_of(rat), section_of(config, rat, area),
					   .listener = { .hear = hear, .context = station } };
	event_listen(&station->listener);
	talloc_set_destructor(station, stop);
	advise_on_area(station, rat, area);

	const char *words[] = { "cell", "A", "on", talloc_asprintf(station, "rat=%s", get_value_string(rat_names, rat)),
				talloc_asprintf(station, "area=%s", area) };
	runner_command(words, ARRAY_SIZE(words));
	return station;
}

struct reply check_station_try(struct check_station *station)
{
	if (station->config->link.type != LINK_BUILTIN)
		print_progress("Leaving the device's request unanswered for %d s.", HOLD_SECONDS);
	station->holding = true;
	watch_until(&station->cut_short, NULL, station->opened + on_device(station, HOLD_SECONDS) - clock_now());
	station->holding = false;

	TALLOC_FREE(station->warning);
	runner_command((const char *[]){ "auto", "on" }, 2);
	watch_until(&station->secure_ended, NULL, OSMO_MAX(on_device(station, SECURITY_SECONDS), SECONDS(3)));
	const struct event *outcome = station->secure_outcome;
	if (outcome && !outcome->ok && !is(outcome->value, "rejected"))
		return reply_failed("security could not be started: %s", outcome->text);

	if (outcome && outcome->ok)
		watch_until(NULL, NULL, SECONDS(1)); /* for the rest of the attach */
	else
		event_bench_advice("the device did not get through security: %s", outcome ? outcome->text
										  : station->warning
											  ? station->warning->text
											  : "it does not answer");
	char kept[64] = "ends an unanswered connection early";
	if (!station->cut_short)
		snprintf(kept, sizeof(kept), "keeps an unanswered connection for %d s", HOLD_SECONDS);
	return reply_ok("%s; %s", kept, outcome && outcome->ok ? "starts security" : "security was not seen to start");
}
