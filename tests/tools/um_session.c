/* Usage: um_session TRACE [KEY=VALUE]...
 * Traces one of everything on Um: a GPRS attach, both kinds of page, a location update, a detach. */
#include "stack/core/trace.h"
#include "tests/support/um_harness.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <stdlib.h>

#define PAGED_CONNECTIONS 9 /* each subchannel is used again, and again */

static struct um_harness *harness;

static const struct event *need(const struct event *event, const char *what)
{
	if (event && (event->kind != EV_OUTCOME || event->ok))
		return event;
	fprintf(stderr, "%s: %s\n", what, event ? event->text : "nothing came");
	exit(1);
}

static uint32_t up(enum domain domain, enum ue_cause cause, const char *hex)
{
	return need(um_exchange_up(harness, domain, cause, hex), hex)->conn;
}

static void down(uint32_t conn, const char *hex)
{
	need(um_send_down(harness, conn, um_hex(harness, hex)), hex);
}

static void page(enum domain domain, struct identity identity)
{
	need(um_execute(harness, (struct command){ .kind = COMMAND_PAGE, .domain = domain, .identity = identity }),
	     "page");
}

static void release(uint32_t conn)
{
	need(um_execute(harness, (struct command){ .kind = COMMAND_RELEASE, .conn = conn }), "release");
}

static void attach(void)
{
	uint32_t link = up(DOMAIN_PS, UE_CAUSE_REGISTRATION, UM_ATTACH_REQUEST);
	uint32_t ticket = um_start(
		harness,
		(struct command){ .kind = COMMAND_SEND, .conn = link, .message = um_hex(harness, UM_ATTACH_ACCEPT) });
	while (!harness->phones[0].received_count && clock_now() < SECONDS(30))
		loop_for(MILLISECONDS(1));
	um_set_tlli(&harness->phones[0], 0xc0000001);
	up(DOMAIN_PS, UE_CAUSE_SIGNALLING, UM_ATTACH_COMPLETE);
	need(um_outcome(harness, ticket), "ATTACH ACCEPT");
	loop_for(SECONDS(5));
	down(link, UM_IDENTITY_REQUEST);
	up(DOMAIN_PS, UE_CAUSE_SIGNALLING, UM_IDENTITY_RESPONSE);
}

/* A TBF that outlasts a page's patience, so that the page goes on the PACCH too. */
static void page_in_transfer(enum domain domain, struct identity identity)
{
	size_t pages = um_count(harness, EV_PAGE, DOWNLINK, NULL);
	um_start(harness, (struct command){ .kind = COMMAND_PAGE, .domain = domain, .identity = identity });
	struct ccch_message assignment;
	while (um_count(harness, EV_PAGE, DOWNLINK, NULL) == pages && clock_now() < SECONDS(300)) {
		um_inject_request(harness, RACH_ONE_PHASE, &assignment);
		loop_for(SECONDS(1));
	}
}

int main(int argc, char **argv)
{
	struct error error = { "usage: um_session TRACE [KEY=VALUE]..." };
	if (argc < 2 || !trace_open(argv[1], &error)) {
		fprintf(stderr, "%s\n", error.text);
		return 2;
	}
	harness = um_harness_camped(1, (const char *const *)argv + 2);
	attach();

	page(DOMAIN_PS, (struct identity){ .type = IDENTITY_TMSI, .tmsi = 0xc0000001 });
	um_send_up(&harness->phones[0], DOMAIN_PS, UE_CAUSE_PAGING_RESPONSE, (struct bytes){ 0 });
	for (int i = 0; i < PAGED_CONNECTIONS; i++) {
		page(DOMAIN_CS, (struct identity){ .type = IDENTITY_IMSI, .digits = "001010123456789" });
		uint32_t paged = up(DOMAIN_CS, UE_CAUSE_PAGING_RESPONSE, UM_PAGING_RESPONSE);
		up(DOMAIN_CS, UE_CAUSE_SIGNALLING, UM_SUSPENSION_REQUEST);
		release(paged);
		loop_for(SECONDS(1));
	}

	uint32_t connection = up(DOMAIN_CS, UE_CAUSE_REGISTRATION, UM_LOCATION_UPDATING_REQUEST);
	down(connection, UM_LOCATION_UPDATING_ACCEPT);
	loop_for(SECONDS(2));
	release(connection);

	page_in_transfer(DOMAIN_CS, (struct identity){ .type = IDENTITY_TMSI, .tmsi = 0x01020304 });
	loop_for(SECONDS(3));

	harness->phones[0].off_when_sent = true;
	up(DOMAIN_PS, UE_CAUSE_DETACH, UM_DETACH_REQUEST);
	loop_for(SECONDS(10));
	talloc_free(harness);
	return !trace_close(&error);
}
