/* A capture, or the tap as it comes, as rows of ladders with what the general rules make of them. */
#pragma once

#include "console/ladder/row.h"
#include "lua/inspector.h"

#define TAP_ARGUMENT "--tap" /* of `open` */

struct inspected_device {
	struct captured_device seen;
	uint64_t messages, ciphered, copies; /* `messages` has the ciphered ones, and not the copies */
	usec_t last_arrow, last_main_arrow;
	bool after_gap;
};

struct inspection_totals {
	struct capture_totals capture;
	uint64_t devices, messages, ciphered, copies;
	uint64_t remarks[REMARK_KIND_COUNT];
	struct error trouble; /* empty if all could be read */
};

/* Where it all goes, in the order of the capture. The `seq` of a row is its packet. `row` and `remark` may be NULL. */
struct inspection_sink {
	/* `sighting` is NULL for the row of a gap. */
	void (*row)(struct inspection_sink *sink, const struct inspected_device *device, const struct row *row,
		    const struct sighting *sighting);
	void (*remark)(struct inspection_sink *sink, const struct inspected_device *device,
		       const struct remark *remark);
	void (*device_ends)(struct inspection_sink *sink, const struct inspected_device *device);
	/* Does a little of what is left at the end, and is called until it returns true. It may add to the trouble. */
	bool (*conclude)(struct inspection_sink *sink, struct inspection_totals *totals);
	bool wants_copies;
};

/* Is it a file, and no journal? */
bool is_capture_file(const char *path);

/* Each gives a talloc child of `context`. `device_file` describes the devices, or is NULL. */
struct inspection *inspection_open(void *context, const char *path, const struct config *device_file,
				   struct inspection_sink *sink, struct error *error);
/* Listens where `link` has the tap, in the loop, and sends nothing. */
struct inspection *inspection_listen(void *context, const struct link_config *link, const struct config *device_file,
				     struct inspection_sink *sink, struct error *error);
/* "UDP 127.0.0.1:4729", or the path. */
const char *inspection_source(const struct inspection *inspection);

/* Does a few milliseconds of work; false when all is done. One that listens stops with the first call. */
bool inspection_go_on(struct inspection *inspection);
const struct inspection_totals *inspection_totals(const struct inspection *inspection);
/* "2 devices, 31 messages, ..., no finding" */
const char *totals_text(char *out, size_t size, const struct inspection_totals *totals);
