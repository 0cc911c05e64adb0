/* Reads the signalling of devices out of a capture, or out of GSMTAP as it comes. Its memory is bounded: what has been
 * quiet longest is forgotten. docs/inspect.md has the formats. */
#pragma once

#include "stack/core/types.h"

/* The size of a table. A fuzzer's inputs are short, and must fill the tables all the same. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define CAPTURE_ROOM(count) ((count) / 256)
#else
#define CAPTURE_ROOM(count) (count)
#endif

#define CAPTURE_DEVICES CAPTURE_ROOM(1024) /* that are followed at a time */

/* What the capture proves to be whole, unless a sighting says that something is missing. */
enum witness {
	WITNESS_MESSAGE,    /* a log may lose any message without a sign */
	WITNESS_CONNECTION, /* SCTP numbers its chunks, but the device may use other cells between connections */
	WITNESS_ALL, /* sscon's own trace numbers its packets, and tells what was done to the device and the cells */
};

enum sighting_kind {
	SIGHT_MESSAGE,
	SIGHT_ACCESS,
	SIGHT_DATA_BLOCK, /* the uplink TBF of the next frame */
	SIGHT_FRAME,	  /* of LLC, with no message in it */
	SIGHT_SECURED,
	SIGHT_PAGE,
	SIGHT_RELEASE,
	SIGHT_UNDELIVERED, /* a message to the device has not arrived after all */
	SIGHT_SIGNAL,
	SIGHT_NOTE, /* of trace_note(), in `wire` */
	SIGHT_GAP,  /* only inside the reader */
};

struct captured_device {
	uint32_t number; /* from 1 */
	uint16_t slot;	 /* below CAPTURE_DEVICES; another gets it when this one has ended */
	char imsi[16];	 /* empty while it is not known */
	const char *source;
};

struct sighting {
	enum sighting_kind kind;
	uint64_t packet; /* from 1, as Wireshark counts */
	usec_t air;	 /* since the first packet */
	const struct captured_device *device;
	enum witness witness;
	bool after_gap; /* something of the device's may be missing before it */

	enum rat rat;
	enum direction direction;
	enum domain domain;
	uint32_t conn, access;
	bool joined_late; /* it is not the start of its connection */
	bool rat_unsure;  /* a log has the NAS of GSM and of UMTS in one form */
	bool by_station;  /* it has asked for the release */
	char cell;	  /* in our own traces of Um */
	bool has_area, has_rac;
	struct area area;

	const char *name, *cause; /* constants; without a name it needs no row */
	char text[80];
	struct identity identity; /* of a request or a page, or the S-TMSI that came with a message */
	uint32_t tlli;

	struct bytes wire;
	struct bytes plain; /* the message with no security header or chosen PLMN; empty if it is ciphered and not
			       logged in the clear */
	bool ciphered;	    /* `wire` is */
	bool may_be_noise;  /* `plain` reads like a message, but may be ciphered all the same */
	bool stripped;	    /* the log has taken the security header off, if there was one */
	bool padded;	    /* and had put zeros behind it */
	bool for_5g;	    /* the phone has made it for a 5G registration, and has not sent it on LTE */
	uint64_t copy_of;   /* the packet that has the same message and counts, or 0 */
};

struct capture_listener {
	void (*sighted)(void *context, const struct sighting *sighting);
	void (*device_ends)(void *context, const struct captured_device *device);
	void *context;
};

struct capture_totals {
	uint64_t packets;
	uint64_t understood; /* of a protocol that is read */
	uint64_t unreadable; /* of those */
	uint64_t gaps;
};

enum capture_progress { CAPTURE_MORE, CAPTURE_DONE, CAPTURE_BROKEN };

/* Each gives a talloc child of `context`. The path - is standard input. */
struct capture *capture_open(void *context, const char *path, struct capture_listener listener, struct error *error);
/* For datagrams that the caller hands over. */
struct capture *capture_create(void *context, struct capture_listener listener);

/* Does a few milliseconds of work. When it is done or broken, all that could be read has been reported. */
enum capture_progress capture_read_on(struct capture *capture, struct error *error);

/* `sender` tells one phone from another. */
void capture_take_gsmtap(struct capture *capture, usec_t air, uint64_t sender, struct bytes datagram);
/* Sightings wait for what comes after them: a copy in the clear, an identity, or the sign of a gap. This reports those
 * that were on the air before a time. */
void capture_flush(struct capture *capture, usec_t before);
/* Reports all, and ends every device. */
void capture_finish(struct capture *capture);

const struct capture_totals *capture_totals(const struct capture *capture);
