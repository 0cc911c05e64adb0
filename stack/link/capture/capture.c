/* The file, through libpcap. */
#include "stack/link/capture/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>

#define WORK_PER_TURN 128
#define PACKETS_PER_WORK 8 /* a packet costs much less than a sighting */
#define FILE_BUFFER (256 << 10)
#define GZIP_MAGIC 0x1f

static int release(struct capture *capture)
{
	window_clear(capture);
	for (size_t i = 0; i < ARRAY_SIZE(capture->pieces); i++)
		free(capture->pieces[i].data);
	free(capture->connections);
	if (capture->pcap)
		pcap_close(capture->pcap);
	return 0;
}

struct capture *capture_create(void *context, struct capture_listener listener)
{
	struct capture *capture = talloc_zero(context, struct capture);
	OSMO_ASSERT(capture);
	capture->listener = listener;
	capture->lookup = lookup_create(capture);
	capture->connections = calloc(CONNECTIONS, sizeof(*capture->connections));
	OSMO_ASSERT(capture->connections);
	INIT_LLIST_HEAD(&capture->window);
	talloc_set_destructor(capture, release);
	return capture;
}

static bool open_file(struct capture *capture, FILE *file, struct error *error)
{
	const char *path = capture->path;
	char why[PCAP_ERRBUF_SIZE];
	if (file != stdin)
		setvbuf(file, talloc_size(capture, FILE_BUFFER), _IOFBF, FILE_BUFFER);
	__fsetlocking(file, FSETLOCKING_BYCALLER);
	int first = ungetc(getc(file), file);
	if (first == EOF && ferror(file))
		return error_set(error, "cannot read %s: %s", path, strerror(errno));
	if (first == EOF)
		return error_set(error, "%s is empty", path);
	if (first == GZIP_MAGIC)
		return error_set(error, "%s seems to be compressed; try zcat FILE | sscon inspect -", path);
	capture->pcap = pcap_fopen_offline(file, why);
	if (!capture->pcap)
		return error_set(error, "%s is not a pcap or pcapng capture: %s", path, why);
	int type = pcap_datalink(capture->pcap);
	return link_type_is_read(type) ||
	       error_set(error, "%s has packets of the link type %s, and sscon reads only IP", path,
			 pcap_datalink_val_to_description_or_dlt(type));
}

struct capture *capture_open(void *context, const char *path, struct capture_listener listener, struct error *error)
{
	bool is_input = !strcmp(path, "-");
	FILE *file = is_input ? stdin : fopen(path, "rbe");
	if (!file) {
		error_set(error, "cannot read %s: %s", path, strerror(errno));
		return NULL;
	}
	struct capture *capture = capture_create(context, listener);
	capture->path = talloc_strdup(capture, is_input ? "standard input" : path);
	if (open_file(capture, file, error))
		return capture;
	if (!capture->pcap && !is_input)
		fclose(file);
	talloc_free(capture);
	return NULL;
}

static void read_packet(struct capture *capture)
{
	struct pcap_pkthdr *header;
	const uint8_t *data;
	int result = pcap_next_ex(capture->pcap, &header, &data);
	if (result == 1) {
		packet_begin(capture, SECONDS((uint32_t)header->ts.tv_sec) + header->ts.tv_usec);
		packet_read(capture, pcap_datalink(capture->pcap), (struct bytes){ data, header->caplen });
		return;
	}
	capture->stage = FLUSHING;
	if (result != PCAP_ERROR_BREAK)
		error_set(&capture->trouble, "%s %s after packet %" PRIu64 ": %s", capture->path,
			  feof(pcap_file(capture->pcap)) ? "is cut short" : "cannot be read", capture->totals.packets,
			  pcap_geterr(capture->pcap));
}

enum capture_progress capture_read_on(struct capture *capture, struct error *error)
{
	for (int work = 0; work < WORK_PER_TURN; work++) {
		for (int i = 0; i < PACKETS_PER_WORK && capture->stage == READING && !window_is_full(capture); i++)
			read_packet(capture);
		if (window_is_full(capture) || (capture->stage != READING && capture->waiting_count)) {
			window_pass(capture);
		} else if (capture->stage != READING && !devices_end_one(capture)) {
			*error = capture->trouble;
			return *error->text ? CAPTURE_BROKEN : CAPTURE_DONE;
		}
	}
	return CAPTURE_MORE;
}

void capture_take_gsmtap(struct capture *capture, usec_t air, uint64_t sender, struct bytes datagram)
{
	packet_begin(capture, air);
	capture->sender = sender;
	gsmtap_read(capture, datagram);
	while (window_is_full(capture))
		window_pass(capture);
}

void capture_flush(struct capture *capture, usec_t before)
{
	while (capture->waiting_count &&
	       llist_first_entry(&capture->window, struct waiting, entry)->sighting.air < before - capture->origin)
		window_pass(capture);
}

void capture_finish(struct capture *capture)
{
	while (capture->waiting_count)
		window_pass(capture);
	while (devices_end_one(capture))
		continue;
}

const struct capture_totals *capture_totals(const struct capture *capture)
{
	return &capture->totals;
}
