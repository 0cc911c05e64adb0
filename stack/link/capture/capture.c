/* Takes the packets in, and lets the sightings out. */
#include "stack/link/capture/reader.h"

#include "stack/link/capture/file.h"

#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <pcap/pcap.h>
#include <stdlib.h>

#define WORK_PER_TURN 128
#define PACKETS_PER_WORK 8 /* a packet costs much less than a sighting */

static int release(struct capture *capture)
{
	window_clear(capture);
	for (size_t i = 0; i < ARRAY_SIZE(capture->pieces); i++)
		free(capture->pieces[i].data);
	free(capture->connections);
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

struct capture *capture_open(void *context, const char *path, struct capture_listener listener, struct error *error)
{
	struct capture_file *file = capture_file_open(context, path, error);
	if (!file)
		return NULL;
	struct capture *capture = capture_create(context, listener);
	capture->file = talloc_steal(capture, file);
	return capture;
}

/* What may be why nothing, or not all, has been understood. */
static void explain_losses(struct capture *capture)
{
	const struct capture_totals *totals = &capture->totals;
	const struct losses *losses = &capture->losses;
	const char *name = capture_file_name(capture->file);
	if (losses->spoilt || (losses->snap_length && !totals->understood))
		error_set(&capture->trouble,
			  "%s was made with a snap length of %zu octets, which has cut %" PRIu64
			  " of its packets short",
			  name, losses->snap_length, losses->spoilt ?: losses->cut);
	else if (losses->has_other_link && !totals->understood)
		error_set(&capture->trouble, "%s has packets of the link type %s, and sscon reads only IP", name,
			  pcap_datalink_val_to_description_or_dlt(losses->other_link));
}

static void read_packet(struct capture *capture)
{
	struct losses *losses = &capture->losses;
	struct frame frame;
	if (!capture_file_next(capture->file, &frame, &capture->trouble)) {
		capture->stage = FLUSHING;
		if (!*capture->trouble.text)
			explain_losses(capture);
		return;
	}
	uint64_t unreadable = capture->totals.unreadable;
	packet_begin(capture, frame.time);
	if (!packet_read(capture, frame.link_type, frame.octets)) {
		losses->has_other_link = true;
		losses->other_link = frame.link_type;
	} else if (frame.is_cut) {
		losses->cut++;
		losses->spoilt += capture->totals.unreadable > unreadable;
		losses->snap_length = frame.octets.length;
	}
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
