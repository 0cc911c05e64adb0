/* write_trace FILE ROUNDS: a trace with GSMTAP, S1AP and Iuh packets, one round a second. Prints bench events. */
#include "stack/core/clock.h"
#include "stack/core/event.h"
#include "stack/core/trace.h"

#include <arpa/inet.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void print_event(void *context, const struct event *event)
{
	(void)context;
	printf("%s: %s\n", event->name, event->text);
}

int main(int argc, char **argv)
{
	/* A PAGING REQUEST TYPE 1 for a TMSI, and the S1AP and HNBAP error indications with no IEs. */
	static const uint8_t paging[23] = { 0x25, 0x06, 0x21, 0x00, 0x05, 0xf4, 0x12, 0x34, 0x56, 0x78, 0x2b, 0x2b,
					    0x2b, 0x2b, 0x2b, 0x2b, 0x2b, 0x2b, 0x2b, 0x2b, 0x2b, 0x2b, 0x2b };
	static const uint8_t s1ap[] = { 0x00, 0x0f, 0x40, 0x03, 0x00, 0x00, 0x00 };
	static const uint8_t hnbap[] = { 0x00, 0x05, 0x40, 0x03, 0x00, 0x00, 0x00 };
	static const uint8_t long_payload[9001];
	const struct gsmtap_hdr header = { .version = GSMTAP_VERSION,
					   .hdr_len = sizeof(header) / 4,
					   .type = GSMTAP_TYPE_UM,
					   .arfcn = htons(871),
					   .sub_type = GSMTAP_CHANNEL_PCH };
	struct event_listener listener = { .hear = print_event };
	struct error error;
	if (argc != 3)
		return 2;
	signal(SIGXFSZ, SIG_IGN);
	clock_init(TIME_VIRTUAL);
	event_listen(&listener);
	if (trace_open(argv[1], &error)) {
		for (long round = 0; round < strtol(argv[2], NULL, 10); round++) {
			trace_gsmtap(SECONDS(round), &header, (struct bytes){ paging, sizeof(paging) });
			trace_sctp(SECONDS(round), UPLINK, 36412, 18, (struct bytes){ s1ap, sizeof(s1ap) });
			trace_sctp(SECONDS(round), DOWNLINK, 36412, 18, (struct bytes){ s1ap, sizeof(s1ap) });
			trace_sctp(SECONDS(round), UPLINK, 29169, 20, (struct bytes){ hnbap, sizeof(hnbap) });
		}
		trace_sctp(0, UPLINK, 40000, 0, (struct bytes){ long_payload, sizeof(long_payload) });
		if (trace_close(&error))
			return 0;
	}
	fprintf(stderr, "%s\n", error.text);
	return 1;
}
