/* Whose each sighting is, and what it says once it is known whether that device ciphers. */
#include "stack/link/capture/reader.h"

#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/nas.h"

#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct device {
	struct llist_head by_use, by_number;
	struct captured_device seen;
	uint64_t imsi;
	uint64_t temporary[IDENTITY_USES]; /* their keys */
	uint64_t serial;		   /* of its last sighting */
	enum cipher cipher;
};

struct devices {
	struct llist_head by_use, by_number, unused;
	uint32_t last_number;
	uint64_t serial, last_gap; /* sightings are counted as they leave the window */
	struct device all[CAPTURE_DEVICES];
};

static struct devices *devices_of(struct capture *capture)
{
	if (capture->devices)
		return capture->devices;
	struct devices *devices = capture->devices = talloc_zero(capture, struct devices);
	OSMO_ASSERT(devices);
	INIT_LLIST_HEAD(&devices->by_use);
	INIT_LLIST_HEAD(&devices->by_number);
	INIT_LLIST_HEAD(&devices->unused);
	for (struct device *device = devices->all; device < devices->all + CAPTURE_DEVICES; device++)
		llist_add_tail(&device->by_use, &devices->unused);
	return devices;
}

static uint64_t handle_of(const struct device *device)
{
	return (uint64_t)device->seen.number * CAPTURE_DEVICES + device->seen.slot;
}

/* NULL if it has ended. */
static struct device *with_handle(struct capture *capture, uint64_t handle)
{
	struct device *device = &capture->devices->all[handle % CAPTURE_DEVICES];
	return handle && handle_of(device) == handle ? device : NULL;
}

static struct device *known_as(struct capture *capture, uint64_t key)
{
	return key ? with_handle(capture, lookup_get(capture->lookup, key)) : NULL;
}

static uint64_t imsi_key(uint64_t imsi)
{
	return imsi ? key_of(KEY_IMSI, imsi) : 0;
}

static void remember(struct capture *capture, uint64_t key, const struct device *device)
{
	if (key)
		lookup_set(capture->lookup, key, handle_of(device));
}

/* A short identity is unique only in its scope; where that is not told, the MME that it is sent to is the best sign. */
static struct device *holder_of(struct capture *capture, struct temporary temporary, uint64_t core)
{
	if (!temporary.key)
		return NULL;
	struct device *sure = known_as(capture, key_of(temporary.key, temporary.scope ?: core));
	bool is_anothers = temporary.scope && lookup_get(capture->lookup, key_of(temporary.key, KEY_SCOPE));
	return sure ?: is_anothers ? NULL : known_as(capture, temporary.key);
}

static void give_temporary(struct capture *capture, struct device *device, enum identity_use use,
			   struct temporary temporary, uint64_t core)
{
	temporary.key = temporary.key ?: temporary.scope ? device->temporary[use] : 0;
	if (!temporary.key)
		return;
	device->temporary[use] = temporary.key;
	remember(capture, temporary.key, device);
	lookup_set(capture->lookup, key_of(temporary.key, KEY_SCOPE), temporary.scope);
	if (temporary.scope)
		remember(capture, key_of(temporary.key, temporary.scope), device);
	if (core)
		remember(capture, key_of(temporary.key, core), device);
}

static void end(struct capture *capture, struct device *device)
{
	capture->listener.device_ends(capture->listener.context, &device->seen);
	device->seen.number = 0;
	llist_del(&device->by_number);
	llist_move(&device->by_use, &capture->devices->unused);
}

bool devices_end_one(struct capture *capture)
{
	struct device *first = llist_first_entry_or_null(&devices_of(capture)->by_number, struct device, by_number);
	if (first)
		end(capture, first);
	return first;
}

static struct device *add_device(struct capture *capture)
{
	struct devices *devices = capture->devices;
	if (llist_empty(&devices->unused))
		end(capture, llist_first_entry(&devices->by_use, struct device, by_use));
	struct device *device = llist_first_entry(&devices->unused, struct device, by_use);
	llist_del(&device->by_use);
	*device = (struct device){ .seen = { .number = ++devices->last_number, .slot = device - devices->all } };
	llist_add_tail(&device->by_use, &devices->by_use);
	llist_add_tail(&device->by_number, &devices->by_number);
	return device;
}

static void give_imsi(struct capture *capture, struct device *device, uint64_t imsi, bool finds_it)
{
	char digits[24];
	if (!imsi || device->imsi)
		return;
	device->imsi = imsi;
	snprintf(digits, sizeof(digits), "%" PRIu64, imsi);
	OSMO_STRLCPY_ARRAY(device->seen.imsi, digits + 1);
	if (finds_it)
		remember(capture, imsi_key(imsi), device);
}

static struct device *under_test(struct capture *capture, uint64_t imsi)
{
	struct device *device = known_as(capture, imsi_key(imsi)) ?: add_device(capture);
	give_imsi(capture, device, imsi, true);
	device->seen.source = "a trace of sscon";
	return device;
}

/* As in a session by hand, what names nobody else in our own trace is the device under test. */
static struct device *owner_of(struct capture *capture, const struct connection *conn, uint64_t own)
{
	const struct connection *before = connection_with_id(capture, conn->continues);
	struct device *known = before ? with_handle(capture, before->device) : NULL;
	if (!known || (conn->imsi && known->imsi))
		known = known_as(capture, imsi_key(conn->imsi));
	if (known)
		return known;
	struct device *holder = holder_of(capture, conn->temporary, conn->core);
	if (holder && !(conn->imsi && holder->imsi))
		return holder;
	return own && (!conn->imsi || conn->imsi == own) ? under_test(capture, own) : add_device(capture);
}

/* Another SIM in the same phone is another device. */
static struct device *logged_by(struct capture *capture, const struct waiting *waiting, const struct connection *conn)
{
	uint64_t imsi = waiting->imsi ?: conn && !conn->serial ? conn->imsi : 0;
	struct device *device = known_as(capture, waiting->phone);
	if (device && (!imsi || device->imsi == imsi))
		return device;
	if (!device || device->imsi)
		device = (imsi ? known_as(capture, key_of(waiting->phone, imsi)) : NULL) ?: add_device(capture);
	device->seen.source = "a phone's log";
	give_imsi(capture, device, imsi, false);
	remember(capture, waiting->phone, device);
	remember(capture, key_of(waiting->phone, imsi), device);
	return device;
}

static struct device *device_of(struct capture *capture, const struct waiting *waiting, struct connection *conn)
{
	const struct sighting *sighting = &waiting->sighting;
	if (waiting->phone)
		return logged_by(capture, waiting, conn);
	struct device *device = conn ? with_handle(capture, conn->device) : NULL;
	if (!device && conn) {
		device = owner_of(capture, conn, waiting->own);
		device->seen.source = device->seen.source ?: conn->carrier;
		if (!holder_of(capture, conn->temporary, conn->core))
			give_temporary(capture, device, conn->domain == DOMAIN_CS ? FOR_CALLS : FOR_PACKETS,
				       conn->temporary, conn->core);
	} else if (!device && waiting->own) {
		device = under_test(capture, waiting->own);
	} else if (!device && sighting->kind == SIGHT_PAGE) {
		const struct identity *paged = &sighting->identity;
		uint64_t imsi = paged->type == IDENTITY_IMSI ? imsi_number(paged->digits) : waiting->paged_imsi;
		device = known_as(capture, imsi_key(imsi))
				 ?: holder_of(capture, temporary_of(paged, sighting->domain), waiting->pager);
	} else if (!device && sighting->kind == SIGHT_MESSAGE) { /* its connection has had to make room */
		device = add_device(capture);
		device->seen.source = "a connection that has been forgotten";
	}
	if (device && conn) {
		conn->device = handle_of(device);
		give_imsi(capture, device, conn->imsi, true);
	}
	return device;
}

/* Nothing in the header tells the null cipher from a real one, and noise may happen to start like a message. */
static void read_through_header(struct sighting *message, const struct device *device, bool null_cipher)
{
	unsigned header = message->stripped || message->ciphered ? 0 : protection_of(message->wire);
	struct bytes inner = after(message->wire, header ? EPS_HEADER_LENGTH : 0);
	if (message->plain.length) {
		message->ciphered = header && memcmp(inner.data, message->plain.data, message->plain.length) != 0;
		return;
	}
	if (is_ciphered_header(header)) {
		int fit = fit_of(message->wire, message->direction);
		bool starts_as_eps = inner.data[0] == PDISC_EMM || (inner.data[0] & GSM48_PDISC_MASK) == PDISC_ESM;
		message->ciphered = device->cipher == CIPHER_REAL || (null_cipher ? !starts_as_eps : fit < FIT_LOOSE);
		message->may_be_noise = !null_cipher && fit != FIT_EXACT;
	}
	if (!message->ciphered)
		message->plain = inner;
}

static bool follows_gap(struct capture *capture, const struct waiting *waiting, const struct connection *conn,
			const struct device *device)
{
	uint64_t last_gap = waiting->source ? lookup_get(capture->lookup, key_of(KEY_GAP, waiting->source)) : 0;
	return (device->serial && device->serial < capture->devices->last_gap) ||
	       (conn && conn->serial && conn->serial < OSMO_MAX(last_gap, capture->devices->last_gap));
}

void devices_report(struct capture *capture, struct waiting *waiting)
{
	struct devices *devices = devices_of(capture);
	struct sighting *sighting = &waiting->sighting;
	devices->serial++;
	if (sighting->kind == SIGHT_GAP && waiting->source)
		lookup_set(capture->lookup, key_of(KEY_GAP, waiting->source), devices->serial);
	else if (sighting->kind == SIGHT_GAP)
		devices->last_gap = devices->serial;
	struct connection *conn = connection_with_id(capture, sighting->conn);
	if (sighting->kind == SIGHT_GAP || (conn && conn->mirrors && sighting->kind != SIGHT_MESSAGE))
		return;
	if (conn && conn->mirrors)
		conn = connection_with_id(capture, conn->original) ?: conn;
	struct device *device = device_of(capture, waiting, conn);
	if (!device)
		return;

	sighting->device = &device->seen;
	sighting->joined_late = true;
	sighting->witness = waiting->own && waiting->own == device->imsi ? WITNESS_ALL
			    : waiting->source				 ? WITNESS_CONNECTION
									 : WITNESS_MESSAGE;
	if (!sighting->copy_of) {
		sighting->after_gap |= follows_gap(capture, waiting, conn, device);
		device->serial = devices->serial;
		llist_move_tail(&device->by_use, &devices->by_use);
	}
	if (waiting->cipher || (sighting->after_gap && device->cipher == CIPHER_NULL))
		device->cipher = waiting->cipher;
	if (conn && !sighting->copy_of) {
		conn->serial = devices->serial;
		const struct connection *before = connection_with_id(capture, conn->continues);
		conn->has_cipher |= waiting->cipher != CIPHER_UNKNOWN || (before && before->has_cipher);
		sighting->joined_late = conn->is_reported || conn->joined_late;
		conn->is_reported |= sighting->kind != SIGHT_ACCESS;
	}
	bool knows_cipher = sighting->witness == WITNESS_ALL || (sighting->witness && conn && conn->has_cipher);
	if (sighting->kind == SIGHT_MESSAGE)
		read_through_header(sighting, device, knows_cipher && device->cipher == CIPHER_NULL);
	for (enum identity_use use = 0; use < IDENTITY_USES && !waiting->phone; use++)
		give_temporary(capture, device, use, waiting->gives[use], conn ? conn->core : 0);
	capture->listener.sighted(capture->listener.context, sighting);
}
