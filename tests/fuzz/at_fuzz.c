/* Any octets at both ends of an AT port, through real pseudo-terminals, with the clock virtual. The octets 0xf0 to 0xff
 * are not sent: they ask the driver for an action, or let time pass. Every action must end, and only once. */
#include "stack/core/clock.h"
#include "stack/ss/mmi/mmi.h"
#include "stack/ue/modem/modem.h"

#include <fcntl.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <unistd.h>

#define FIRST_CONTROL 0xf0
#define WITHDRAW (FIRST_CONTROL + MMI_ACTION_COUNT)
#define MAX_INPUT 1024

static unsigned outcomes;

static void hear(void *context, const struct event *event)
{
	(void)context;
	outcomes += event->kind == EV_OUTCOME;
}

static bool act(void *device, enum mmi_action action, const struct osmo_plmn_id *plmn, struct error *error)
{
	(void)device;
	OSMO_ASSERT(plmn || action != MMI_SELECT_PLMN);
	OSMO_ASSERT(action < MMI_ASK);
	return action != MMI_MODE_A || error_set(error, "no such mode");
}

static void send_octets(int fd, const uint8_t *octets, size_t length)
{
	char unread[4096];
	if (length && write(fd, octets, length) > 0)
		osmo_select_main(1);
	while (read(fd, unread, sizeof(unread)) > 0)
		continue;
}

static void fuzz_modem(const struct config *config, const uint8_t *data, size_t size)
{
	struct modem *modem = modem_open(NULL, config, act, NULL, NULL);
	OSMO_ASSERT(modem);
	int port = open(modem_path(modem), O_RDWR | O_NOCTTY | O_NONBLOCK);
	send_octets(port, data, size);
	close(port);
	talloc_free(modem);
}

static void fuzz_driver(struct config *config, const uint8_t *data, size_t size)
{
	int far_end = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	OSMO_ASSERT(far_end >= 0 && !unlockpt(far_end) && !ptsname_r(far_end, config->mmi.port, CONFIG_TEXT));
	config->mmi.driver = MMI_DRIVER_AT;
	config->mmi.timeout = 2;
	struct network *mmi = mmi_open(NULL, config, NULL, NULL);
	OSMO_ASSERT(mmi);

	unsigned commands = outcomes = 0;
	for (size_t start = 0, end = 0; end <= size; end++) {
		if (end < size && data[end] < FIRST_CONTROL)
			continue;
		send_octets(far_end, data + start, end - start);
		start = end + 1;
		if (end < size && data[end] <= WITHDRAW)
			mmi->execute(mmi,
				     &(struct command){ .kind = data[end] == WITHDRAW ? COMMAND_WITHDRAW : COMMAND_MMI,
							.ticket = ++commands,
							.action = data[end] - FIRST_CONTROL });
		loop_for(end < size && data[end] > WITHDRAW ? MILLISECONDS(200) * (data[end] - WITHDRAW) : 0);
	}
	loop_for(SECONDS(4) * commands);
	OSMO_ASSERT(outcomes == commands);
	talloc_free(mmi);
	close(far_end);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct config config;
	struct event_listener listener = { .hear = hear };
	size = OSMO_MIN(size, MAX_INPUT);
	clock_init(TIME_VIRTUAL);
	config_defaults(&config);
	event_listen(&listener);
	fuzz_modem(&config, data, size);
	fuzz_driver(&config, data, size);
	event_unlisten(&listener);
	return 0;
}
