/* sscon ue: the reference device as a process of its own, at the far end of the device file's link. */
#include "console/cli/signals.h"
#include "console/cli/subcommands.h"
#include "stack/core/clock.h"
#include "stack/core/loop.h"
#include "stack/rat/buttons.h"
#include "stack/rat/remote_ue.h"
#include "stack/ue/modem/modem.h"
#include "stack/ue/ue.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

static void hear(void *context, const struct event *event)
{
	const struct options *options = context;
	if (!options->quiet && (event->kind == EV_LOG || event->kind == EV_BENCH))
		print_progress("%8.3f  %s", (double)event->at / SECONDS(1), event->text);
}

static bool serve(const struct options *options, struct ue *ue, struct error *error)
{
	struct modem *modem = modem_open(NULL, &options->config, buttons_press, ue, error);
	bool ready = modem && (!options->on || modem_act(modem, MMI_SWITCH_ON, error));
	if (ready) {
		printf("AT port: %s\n", modem_path(modem));
		fflush(stdout);
	}
	while (ready && !signals_stopped_by())
		loop_once();
	talloc_free(modem);
	return ready;
}

enum exit_status command_ue(struct options *options)
{
	struct error error;
	clock_init(TIME_WALL);
	if (!signals_open(NULL, &error))
		return complain("%s", error.text);
	struct event_listener listener = { .hear = hear, .context = options };
	event_listen(&listener);

	void *link = talloc_new(NULL);
	struct ue *ue = remote_ue_create(link, &options->config, &error);
	bool served = ue && serve(options, ue, &error);
	talloc_free(ue);
	talloc_free(link);

	event_unlisten(&listener);
	signals_close();
	return served ? EXIT_PASS : complain("%s", error.text);
}
