/* The file, through libpcap. */
#include "stack/link/capture/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define WORK_PER_TURN 128
#define PACKETS_PER_WORK 8 /* a packet costs much less than a sighting */
#define FILE_BUFFER (256 << 10)

static int release(struct capture *capture)
{
	window_clear(capture);
	for (size_t i = 0; i < ARRAY_SIZE(capture->pieces); i++)
		free(capture->pieces[i].data);
	free(capture->connections);
	if (capture->pcap)
		pcap_close(capture->pcap);
	if (capture->file)
		gzclose(capture->file);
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

/* zlib passes on as it is what is not compressed. */
static ssize_t read_file(void *context, char *buffer, size_t size)
{
	struct capture *capture = context;
	int length = gzread(capture->file, buffer, OSMO_MIN(size, FILE_BUFFER)), status = Z_OK;
	const char *why = length <= 0 ? gzerror(capture->file, &status) : NULL;
	if (status != Z_OK)
		error_set(&capture->file_error, "%s",
			  status == Z_ERRNO   ? strerror(errno)
			  : strrchr(why, ':') ? strrchr(why, ':') + 2
					      : why);
	return status == Z_OK || status == Z_BUF_ERROR ? length : -1;
}

static bool open_stream(struct capture *capture, FILE *stream, struct error *error)
{
	const char *path = capture->path;
	char why[PCAP_ERRBUF_SIZE];
	setvbuf(stream, talloc_size(capture, FILE_BUFFER), _IOFBF, FILE_BUFFER);
	__fsetlocking(stream, FSETLOCKING_BYCALLER);
	if (ungetc(getc(stream), stream) == EOF)
		return *capture->file_error.text
			       ? error_set(error, "cannot read %s: %s", path, capture->file_error.text)
			       : error_set(error, "%s is empty", path);
	capture->pcap = pcap_fopen_offline(stream, why);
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
	gzFile file = is_input ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path, "rbe");
	if (!file) {
		error_set(error, "cannot read %s: %s", path, strerror(errno));
		return NULL;
	}
	struct capture *capture = capture_create(context, listener);
	capture->file = file;
	capture->path = talloc_strdup(capture, is_input ? "standard input" : path);
	FILE *stream = fopencookie(capture, "rb", (cookie_io_functions_t){ .read = read_file });
	OSMO_ASSERT(stream);
	if (open_stream(capture, stream, error))
		return capture;
	if (!capture->pcap)
		fclose(stream);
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
	const char *why = *capture->file_error.text ? capture->file_error.text : pcap_geterr(capture->pcap);
	if (result != PCAP_ERROR_BREAK || *capture->file_error.text)
		error_set(&capture->trouble, "%s %s after packet %" PRIu64 ": %s", capture->path,
			  feof(pcap_file(capture->pcap)) ? "is cut short" : "cannot be read", capture->totals.packets,
			  why);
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
