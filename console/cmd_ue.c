/* sscon ue: the reference device as a process of its own, at the far end of the device file's link. */
#include "console/options.h"
#include "console/signals.h"
#include "stack/core/clock.h"
#include "stack/mmi/modem.h"
#include "stack/ue/ue.h"

#include <osmocom/core/talloc.h>
#include <signal.h>
#include <stdio.h>

static const struct {
	enum link_type type;
	enum rat rat;
	const struct radio_access *access;
} links[] = {
	{ LINK_VIRTUAL_UM, RAT_GERAN, &geran_access },
	{ LINK_IUH, RAT_UTRAN, &utran_access },
	{ LINK_S1AP, RAT_EUTRAN, &eutran_access },
};

static bool stopped;

static void on_signal(int number)
{
	stopped |= number != SIGWINCH && number != SIGCONT;
}

static void hear(void *context, const struct event *event)
{
	const struct options *options = context;
	if (!options->quiet && (event->kind == EV_LOG || event->kind == EV_BENCH))
		print_progress("%8.3f  %s", (double)event->at / SECONDS(1), event->text);
}

static bool act(void *ue, enum mmi_action action, struct error *error)
{
	return ue_mmi(ue, action, error);
}

/* The link is a child of `context`; the device is to be freed before it. */
static struct ue *create_device(void *context, const struct config *config, struct error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(links); i++) {
		if (links[i].type != config->link.type)
			continue;
		struct air *airs[RAT_COUNT] = { 0 };
		airs[links[i].rat] = links[i].access->connect(context, config, error);
		return airs[links[i].rat] ? ue_create(context, config, airs, error) : NULL;
	}
	error_set(error, "ue needs link.type virtual-um, iuh or s1ap, and it is %s",
		  get_value_string(link_type_names, config->link.type));
	return NULL;
}

static bool serve(const struct options *options, struct ue *ue, struct error *error)
{
	struct modem *modem = modem_open(NULL, &options->config, act, ue, error);
	bool ready = modem && (!options->on || modem_act(modem, MMI_SWITCH_ON, error));
	if (ready) {
		printf("AT port: %s\n", modem_path(modem));
		fflush(stdout);
	}
	while (ready && !stopped)
		loop_once();
	talloc_free(modem);
	return ready;
}

enum exit_status command_ue(struct options *options)
{
	struct error error;
	clock_init(TIME_WALL);
	if (!signals_open(on_signal, &error))
		return complain("%s", error.text);
	struct event_listener listener = { .hear = hear, .context = options };
	event_listen(&listener);

	void *link = talloc_new(NULL);
	struct ue *ue = create_device(link, &options->config, &error);
	bool served = ue && serve(options, ue, &error);
	talloc_free(ue);
	talloc_free(link);

	event_unlisten(&listener);
	signals_close();
	return served ? EXIT_PASS : complain("%s", error.text);
}
