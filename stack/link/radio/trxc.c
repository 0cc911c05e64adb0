#include "stack/link/radio/trxc.h"

#include "stack/core/clock.h"
#include "stack/link/radio/carrier.h"

#include <errno.h>
#include <osmocom/gsm/gsm_utils.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define REPEAT SECONDS(1)

/* Channel combinations of SETSLOT. A timeslot that has none is not transmitted. */
enum { SLOT_FILL = 0, SLOT_CONTROL = 5, SLOT_PACKET = 13 };

struct trxc_verb {
	const char *name;
	bool optional; /* not every transceiver knows it */
	bool echoes;   /* the response repeats the arguments, which tells it from that to an earlier command */
	bool slow;     /* never repeated: osmo-trx would carry out every copy, one after the other */
	int timeout;   /* seconds: starting or tuning an SDR may include a calibration */
};

enum verb { POWEROFF, POWERON, RXTUNE, TXTUNE, SETTSC, SETFORMAT, SETSLOT, SETMAXDLY, SETRXGAIN, SETPOWER, RFMUTE };

static const struct trxc_verb verbs[] = {
	[POWEROFF] = { "POWEROFF", .slow = true, .timeout = 5 },
	[POWERON] = { "POWERON", .slow = true, .timeout = 20 },
	[RXTUNE] = { "RXTUNE", .echoes = true, .slow = true, .timeout = 10 },
	[TXTUNE] = { "TXTUNE", .echoes = true, .slow = true, .timeout = 10 },
	[SETTSC] = { "SETTSC", .echoes = true, .timeout = 3 },
	[SETFORMAT] = { "SETFORMAT", .optional = true, .echoes = true, .timeout = 3 },
	[SETSLOT] = { "SETSLOT", .echoes = true, .timeout = 3 },
	[SETMAXDLY] = { "SETMAXDLY", .optional = true, .timeout = 3 },
	[SETRXGAIN] = { "SETRXGAIN", .timeout = 3 },
	[SETPOWER] = { "SETPOWER", .timeout = 3 },
	[RFMUTE] = { "RFMUTE", .optional = true, .timeout = 3 },
};

/* Copies what follows `prefix`, if the datagram is one line of printable ASCII with or without its NUL. */
static bool read_text(struct bytes datagram, const char *prefix, char text[TRXC_TEXT])
{
	size_t length = strnlen((const char *)datagram.data, datagram.length), skip = strlen(prefix);
	if (length < skip || length - skip >= TRXC_TEXT || memcmp(datagram.data, prefix, skip) != 0)
		return false;
	for (size_t i = skip; i < length; i++)
		if (datagram.data[i] < ' ' || datagram.data[i] > '~')
			return false;
	memcpy(text, datagram.data + skip, length - skip);
	text[length - skip] = '\0';
	return true;
}

bool trxc_read_response(struct bytes datagram, struct trxc_response *response)
{
	char text[TRXC_TEXT], *arguments = text;
	if (!read_text(datagram, "RSP ", text))
		return false;
	const char *name = strsep(&arguments, " ");
	const char *status = strsep(&arguments, " ");
	if (!status || osmo_str_to_int(&response->status, status, 10, INT16_MIN, INT16_MAX))
		return false;
	OSMO_STRLCPY_ARRAY(response->name, name);
	OSMO_STRLCPY_ARRAY(response->arguments, arguments ? arguments : "");
	return true;
}

bool trxc_read_clock(struct bytes datagram, uint32_t *fn)
{
	char text[TRXC_TEXT];
	int number;
	/* osmo-trx adds two to its frame number without wrapping it. */
	if (!read_text(datagram, "IND CLOCK ", text) || osmo_str_to_int(&number, text, 10, 0, GSM_TDMA_HYPERFRAME + 1))
		return false;
	*fn = frame_number(number);
	return true;
}

static void give_up(struct trxc *trxc, const char *format, ...) PRINTF_LIKE(2);
static void give_up(struct trxc *trxc, const char *format, ...)
{
	struct error why;
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(why.text, sizeof(why.text), format, arguments);
	va_end(arguments);
	trxc_abandon(trxc);
	trxc->done(trxc, why.text);
}

static void forget_unanswered(struct trxc *trxc, size_t count)
{
	trxc->unanswered_count -= count;
	for (size_t i = 0; i < trxc->unanswered_count; i++)
		trxc->unanswered[i] = trxc->unanswered[i + count];
}

/* Commands are answered in turn, so those before the one that this answers were lost. */
static void note_answer(struct trxc *trxc, const char *name)
{
	for (size_t i = 0; i < trxc->unanswered_count; i++) {
		if (!strcmp(name, trxc->unanswered[i]->name) || !strcmp(name, "ERR")) {
			forget_unanswered(trxc, i + 1);
			return;
		}
	}
}

/* Nobody is there, so no answer will come. */
static void unreachable(struct trxc *trxc, int failure)
{
	trxc->unanswered_count = 0;
	if (trxc->current < trxc->count)
		give_up(trxc, "cannot be reached: %s", strerror(failure));
}

static bool send_command(struct trxc *trxc, const struct trxc_command *command)
{
	char text[TRXC_TEXT];
	int length = snprintf(text, sizeof(text), "CMD %s%s%s", command->verb->name, *command->arguments ? " " : "",
			      command->arguments);
	if (trxc->unanswered_count == TRXC_MAX_UNANSWERED)
		forget_unanswered(trxc, 1);
	trxc->unanswered[trxc->unanswered_count++] = command->verb;
	return send(trxc->socket.fd, text, length + 1, 0) >= 0;
}

/* A command waits behind the one that is unanswered, and so does its deadline. */
static usec_t time_allowed(const struct trxc *trxc, const struct trxc_verb *verb)
{
	return SECONDS(verb->timeout) + (trxc->unanswered_count ? OSMO_MAX(trxc->deadline - clock_now(), 0) : 0);
}

static void send_current(void *data)
{
	struct trxc *trxc = data;
	const struct trxc_command *command = &trxc->command[trxc->current];
	if (!trxc->sent)
		trxc->deadline = clock_now() + time_allowed(trxc, command->verb);
	trxc->sent = true;
	if (clock_now() >= trxc->deadline)
		give_up(trxc, "does not answer %s", command->verb->name);
	else if (!send_command(trxc, command))
		unreachable(trxc, errno);
	else
		clock_schedule_at(&trxc->repeat, command->verb->slow ? trxc->deadline : clock_now() + REPEAT);
}

static void start_command(struct trxc *trxc, size_t index)
{
	trxc->current = index;
	trxc->sent = false;
	clock_schedule(&trxc->repeat, 0);
}

static void take_response(void *data, struct bytes datagram)
{
	struct trxc *trxc = data;
	struct trxc_response response;
	if (!trxc_read_response(datagram, &response))
		return;
	note_answer(trxc, response.name);
	if (trxc->current == trxc->count || !trxc->sent)
		return;
	struct trxc_command *command = &trxc->command[trxc->current];
	const struct trxc_verb *verb = command->verb;
	bool known = strcmp(response.name, "ERR") != 0;
	if (known && (strcmp(response.name, verb->name) != 0 ||
		      (verb->echoes && *response.arguments && strcmp(response.arguments, command->arguments) != 0)))
		return;

	/* The status of SETFORMAT is a version. One that does not take ours has only version 0. */
	if (verb == &verbs[SETFORMAT] && known && response.status == TRXD_NEWEST)
		trxc->version = TRXD_NEWEST;
	if (!verb->optional && (!known || response.status)) {
		give_up(trxc, "refuses %s%s%s (status %d)", verb->name, *command->arguments ? " " : "",
			command->arguments, response.status);
	} else if (trxc->current + 1 < trxc->count) {
		start_command(trxc, trxc->current + 1);
	} else {
		trxc_abandon(trxc);
		trxc->done(trxc, NULL);
	}
}

static int readable(struct osmo_fd *socket, unsigned what)
{
	(void)what;
	struct trxc *trxc = socket->data;
	int failure = udp_read(socket, take_response);
	if (failure)
		unreachable(trxc, failure);
	return 0;
}

static void add(struct trxc *trxc, enum verb verb, const char *format, ...) PRINTF_LIKE(3);
static void add(struct trxc *trxc, enum verb verb, const char *format, ...)
{
	struct trxc_command *command = &trxc->command[trxc->count++];
	va_list arguments;
	va_start(arguments, format);
	command->verb = &verbs[verb];
	vsnprintf(command->arguments, sizeof(command->arguments), format, arguments);
	va_end(arguments);
}

void trxc_power_off(struct trxc *trxc)
{
	trxc->command[0] = (struct trxc_command){ .verb = &verbs[POWEROFF] };
	trxc->count = 1;
	start_command(trxc, 0);
}

static void add_levels(struct trxc *trxc, const struct link_config *link)
{
	add(trxc, SETPOWER, "%d", link->attenuation);
	if (link->rx_gain >= 0)
		add(trxc, SETRXGAIN, "%d", link->rx_gain);
}

void trxc_power_on(struct trxc *trxc, const struct link_config *link, uint16_t arfcn)
{
	trxc_power_off(trxc); /* it cannot be tuned while it runs */
	trxc->version = 0;
	add(trxc, RXTUNE, "%u", gsm_arfcn2freq10(band_arfcn(link, arfcn), true) * 100);
	add(trxc, TXTUNE, "%u", gsm_arfcn2freq10(band_arfcn(link, arfcn), false) * 100);
	add(trxc, SETTSC, "%u", training_sequence(link->bsic));
	add(trxc, SETFORMAT, "%d", TRXD_NEWEST);
	for (int slot = 0; slot < TIMESLOTS; slot++)
		add(trxc, SETSLOT, "%d %d", slot,
		    slot == UM_CONTROL_TIMESLOT	 ? SLOT_CONTROL
		    : slot == UM_PACKET_TIMESLOT ? SLOT_PACKET
						 : SLOT_FILL);
	add(trxc, SETMAXDLY, "%d", MAX_TIMING_ADVANCE);
	add(trxc, RFMUTE, "%d", 0);
	/* Before, so that it never starts too loud; and after, because osmo-trx-lms sets its gains as it starts. */
	add_levels(trxc, link);
	trxc->command[trxc->count++] = (struct trxc_command){ .verb = &verbs[POWERON] };
	add_levels(trxc, link);
}

bool trxc_is_powering_on(const struct trxc *trxc)
{
	for (size_t i = 0; i <= trxc->current && i < trxc->count; i++)
		if (trxc->command[i].verb == &verbs[POWERON])
			return true;
	return false;
}

void trxc_abandon(struct trxc *trxc)
{
	osmo_timer_del(&trxc->repeat);
	trxc->current = trxc->count = 0;
}

void trxc_init(struct trxc *trxc, void (*done)(struct trxc *trxc, const char *failure))
{
	*trxc = (struct trxc){ .done = done };
	osmo_fd_setup(&trxc->socket, -1, OSMO_FD_READ, readable, trxc, 0);
	osmo_timer_setup(&trxc->repeat, send_current, trxc);
}

/* The loop, which moves the clock, does not run while the socket is being closed. */
static usec_t wall_time(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

static void switch_off_and_wait(struct trxc *trxc, usec_t patience)
{
	usec_t deadline = wall_time() + patience;
	if (!send_command(trxc, &(struct trxc_command){ .verb = &verbs[POWEROFF] }))
		unreachable(trxc, errno);
	for (usec_t left = patience; trxc->unanswered_count && left > 0; left = deadline - wall_time())
		if (poll(&(struct pollfd){ .fd = trxc->socket.fd, .events = POLLIN }, 1, (int)(left / 1000) + 1) > 0)
			readable(&trxc->socket, OSMO_FD_READ);
}

/* osmo-trx exits when an answer, a burst or a clock indication is refused. So the sockets stay open until it has
 * answered everything, of which POWEROFF is the last. */
bool trxc_close(struct trxc *trxc)
{
	trxc_abandon(trxc);
	if (trxc->socket.fd < 0)
		return true;
	readable(&trxc->socket, OSMO_FD_READ);
	switch_off_and_wait(trxc, time_allowed(trxc, &verbs[POWEROFF]));
	if (trxc->unanswered_count)
		switch_off_and_wait(trxc, REPEAT); /* it may have been lost, with the transmitter on */
	osmo_fd_close(&trxc->socket);
	return !trxc->unanswered_count;
}
