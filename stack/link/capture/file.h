/* The frames of a pcap or pcapng file, which may be gzipped. */
#pragma once

#include "stack/core/types.h"

struct frame {
	int link_type; /* a DLT_ of libpcap */
	usec_t time;
	struct bytes octets;
	bool is_cut; /* by the snap length */
};

/* A talloc child of `context`. The path - is standard input. */
struct capture_file *capture_file_open(void *context, const char *path, struct error *error);
/* The path, or "standard input". */
const char *capture_file_name(const struct capture_file *file);
/* The octets are valid until the next call. False at the end, and `error` is then set unless all could be read. */
bool capture_file_next(struct capture_file *file, struct frame *frame, struct error *error);
