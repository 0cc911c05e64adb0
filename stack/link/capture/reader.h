/* What the parts of the reader share. A packet goes from packet.c through the file of its protocol into window.c, where
 * its sightings wait, and leaves through devices.c. */
#pragma once

#include "stack/link/capture/capture.h"
#include "stack/link/capture/lookup.h"

#include <osmocom/core/linuxlist.h>

#define CONNECTIONS CAPTURE_ROOM(16384) /* after so many newer ones, one that is still open counts as a new one */
#define SAME_MOMENT MILLISECONDS(500)
#define LAYERS_APART MILLISECONDS(2500) /* a log does not keep their clocks in step */
#define ANY_SOURCE 0

/* Keeps apart the keys that are made of the same numbers. */
enum key_space {
	KEY_PHONE = 1,
	KEY_PHONE_RAT,
	KEY_PHONE_ACCESS,
	KEY_CHANNEL,
	KEY_REQUEST,
	KEY_ASSIGNMENT,
	KEY_CELL,
	KEY_TBF,
	KEY_TLLI,
	KEY_STATION_ID,
	KEY_CORE_ID,
	KEY_CONTEXT,
	KEY_SCCP,
	KEY_RELAYED,
	KEY_DIRECTION,
	KEY_FIRST_MESSAGE,
	KEY_GAP,
	KEY_IMSI,
	KEY_TMSI,
	KEY_PTMSI,
	KEY_GUTI,
	KEY_SCOPE,
	KEY_HANDOVER,
	KEY_TAG,
	KEY_ADDRESSES,
};

/* A TMSI, a P-TMSI or an S-TMSI, and the location area or the MME group in which it is unique, or 0. Both are keys. */
struct temporary {
	uint64_t key, scope;
};

enum identity_use { FOR_PACKETS, FOR_CALLS, IDENTITY_USES };

struct connection {
	uint32_t id;
	enum rat rat;
	enum domain domain;
	const char *carrier; /* "S1AP" */
	uint64_t source;     /* the SCTP association whose gaps are its own, or ANY_SOURCE */
	uint64_t phone;	     /* the key of the log that it is in, or 0 */
	bool joined_late, released, release_requested, has_messages;
	uint64_t mirrors;  /* the packet in which its first message came on another interface, or 0 */
	uint32_t original; /* and the connection there */
	usec_t began;
	uint64_t first_packet;
	char cell;
	bool has_area, has_rac;
	struct area area;

	uint64_t imsi; /* whom it has claimed to be for: the digits after a 1 */
	struct temporary temporary;
	uint64_t core;	    /* the key of the MME's address, or 0 */
	uint32_t continues; /* the connection that has been handed over or rerouted to this one */
	bool handed_over, rerouted;
	bool has_core_id, lacks_station_id;
	uint32_t core_id;
	uint64_t device;
	uint64_t serial;	      /* of its last sighting that has left the window */
	bool is_reported, has_cipher; /* as of that one */

	/* LAPDm, by direction and SAPI: the next N(S) plus 1, or 0 while that is unknown. */
	uint8_t next_frame[2][2];
	bool may_be_cut[2][2];
	uint64_t opening; /* the hash of its SABM, until an I frame has come */
};

/* The layers at which a phone logs a message, from the least telling to the most. */
enum origin { ORIGIN_NAS, ORIGIN_PROTECTED_NAS, ORIGIN_UM, ORIGIN_RRC, ORIGIN_RLC };

enum cipher { CIPHER_UNKNOWN, CIPHER_NULL, CIPHER_REAL };

struct waiting {
	struct llist_head entry;
	struct sighting sighting;
	uint64_t source, phone;
	uint64_t own; /* in our own trace, the IMSI of the device under test */
	bool dropped, direction_unsure;
	enum origin origin;
	unsigned origins;		       /* a bit for each that it has been seen at */
	uint64_t paged_imsi, pager;	       /* the second is as `core` of a connection */
	uint64_t imsi;			       /* that it names as the sender's */
	struct temporary gives[IDENTITY_USES]; /* with no key, a new scope for the one that the device has */
	enum cipher cipher;		       /* that it commands */
	uint8_t *clear;			       /* the octets of its copy in the clear */
	uint8_t octets[];
};

/* A message that comes in parts. */
struct pieces {
	uint64_t key, used;
	size_t length;
	uint8_t *data;
};

struct capture {
	struct capture_listener listener;
	struct capture_totals totals; /* `packets` is the number of the one in hand */
	struct capture_file *file;
	enum { READING, FLUSHING } stage;
	struct error trouble;
	struct losses {
		uint64_t cut, spoilt; /* packets, by the snap length; the second had something that is read */
		size_t snap_length;
		bool has_other_link;
		int other_link;
	} losses;

	bool has_origin, has_clock; /* the second once a packet has had another time */
	uint32_t last_fn;
	usec_t origin, air, latest;
	uint64_t epoch;		   /* goes into keys, and changes where one capture has been put behind another */
	uint64_t sender, receiver; /* the packet's addresses, as keys */
	bool own;		   /* the packet is from our own trace */
	uint64_t relayed;	   /* the packet that had the PDU in hand on its way here, or 0 */
	uint64_t own_imsi;	   /* 0 until such a trace has begun */
	uint16_t own_number;
	uint64_t own_hashes[64];

	struct lookup *lookup;
	struct connection *connections;
	uint32_t last_conn, last_access;
	struct pieces pieces[64];
	struct llist_head window;
	size_t waiting_count;

	struct flows *flows;
	struct gprs *gprs;
	struct devices *devices;
};

/* The way that a PDU took over SCTP. */
struct path {
	uint64_t association;
	uint64_t forth, back; /* keys of its direction, and of the other one */
	uint64_t from, to;    /* and of its ends, without the ports */
};

static inline struct bytes after(struct bytes octets, size_t count)
{
	return (struct bytes){ octets.data + count, octets.length - count };
}

static inline uint64_t key_in(const struct capture *capture, enum key_space space, uint64_t value)
{
	return key_of(capture->epoch << 8 | space, value);
}

/* packet.c */
/* False if the link type is not one that is read. */
bool packet_read(struct capture *capture, int link_type, struct bytes frame);
/* Counts a packet, and sets the time. */
void packet_begin(struct capture *capture, usec_t time);
void packet_has_frame_number(struct capture *capture, uint32_t fn);
void packet_unreadable(struct capture *capture, uint64_t source);

/* The protocols. */
void gsmtap_read(struct capture *capture, struct bytes datagram);
/* The text of a note of sscon's, if the datagram is one. */
struct bytes gsmtap_note(struct bytes datagram);
void phone_read_layer_3(struct capture *capture, enum origin origin, uint8_t channel, enum direction direction,
			struct bytes message);
void phone_read_eps(struct capture *capture, bool protected, enum direction direction, struct bytes message);
void phone_read_rrc(struct capture *capture, enum rat rat, int channel, struct bytes wire);
bool may_open_rr_connection(struct bytes message);
void phone_is_on(struct capture *capture, enum rat rat);
struct um_place {
	uint16_t arfcn;
	uint8_t timeslot, subslot, channel;
	uint32_t fn;
	enum direction direction;
};
void um_read(struct capture *capture, const struct um_place *place, struct bytes block);
struct ccch_message;
void gprs_assigned(struct capture *capture, const struct ccch_message *assignment, uint32_t access);
void gprs_read_block(struct capture *capture, const struct um_place *place, struct bytes octets);
bool gb_read(struct capture *capture, struct bytes datagram);
void sctp_read(struct capture *capture, struct bytes packet);
void s1ap_read(struct capture *capture, const struct path *path, struct bytes wire);
void hnbap_read(struct capture *capture, const struct path *path, struct bytes wire);
void rua_read(struct capture *capture, const struct path *path, struct bytes wire);
void m3ua_read(struct capture *capture, const struct path *path, struct bytes wire);
void sua_read(struct capture *capture, const struct path *path, struct bytes wire);
/* `key` names the connection, or is 0 if there is none; a new one is made `from` that. Returns the connection, if there
 * is one now. */
struct connection *ranap_read(struct capture *capture, const struct path *path, uint64_t key, struct connection from,
			      struct bytes wire);
struct pdu;
/* What S1AP and RANAP have in common. */
void backhaul_sight_page(struct capture *capture, const struct pdu *pdu, enum rat rat, uint64_t core);
void backhaul_sight(struct capture *capture, struct connection *conn, const struct pdu *pdu, const char *name);

/* connections.c */
struct connection *connection_with_id(const struct capture *capture, uint32_t id);
struct connection *connection_find(struct capture *capture, uint64_t key);
struct connection *connection_open(struct capture *capture, uint64_t key, struct connection from);
/* Empty until the last has come. A part that is not the first and follows none is dropped. */
struct bytes pieces_add(struct capture *capture, uint64_t key, bool first, bool last, struct bytes part);
/* The same for parts that say where they belong, and may come in any order. */
struct fragment {
	uint32_t position;
	bool counts_octets, first, last;
	struct bytes part;
};
struct bytes pieces_join(struct capture *capture, uint64_t key, struct fragment next);
bool pieces_pending(const struct capture *capture, uint64_t key);
void pieces_drop(struct capture *capture, uint64_t key);

/* window.c. `conn` may be NULL. The result is valid until the next packet. */
struct waiting *sight(struct capture *capture, struct connection *conn, struct sighting sighting);
/* The direction may be DIRECTION_NONE, if the capture does not say. */
struct waiting *sight_message(struct capture *capture, struct connection *conn, enum origin origin,
			      struct sighting sighting);
/* Makes a copy of them the message's plain form. */
void keep_clear(struct waiting *message, struct bytes octets);
/* Packets of that source are missing, some time after packet `since`. */
void sight_gap(struct capture *capture, uint64_t source, uint64_t since);
void window_give_access(struct capture *capture, uint32_t access, const struct connection *conn);
/* Lets the oldest go. */
void window_pass(struct capture *capture);
bool window_is_full(const struct capture *capture);
void window_clear(struct capture *capture);

/* copies.c */
void copies_find(struct capture *capture, struct connection *conn, struct waiting *message);
/* How well octets read as a message that goes that way. */
enum { FIT_NONE, FIT_MALFORMED, FIT_LOOSE, FIT_EXACT };
int fit_of(struct bytes octets, enum direction direction);
/* By its content. */
enum direction direction_of(struct bytes message);
/* The security header type of an EPS message that has one of six octets, else 0. */
unsigned protection_of(struct bytes message);
bool is_ciphered_header(unsigned header);

/* identities.c */
uint64_t imsi_number(const char *digits);
struct temporary temporary_of(const struct identity *identity, enum domain domain);
/* Whom a message names, and what it gives or commands. */
void identities_note(struct connection *conn, struct waiting *message);

/* devices.c */
void devices_report(struct capture *capture, struct waiting *waiting);
/* Ends the one that came first; false if there is none. */
bool devices_end_one(struct capture *capture);
