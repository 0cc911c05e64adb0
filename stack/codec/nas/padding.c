#include "stack/codec/nas/padding.h"

#include "stack/codec/nas/rows.h"
#include "stack/codec/nas/titles.h"

#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <string.h>

#define PADDING_LENGTH 6
#define OPAQUE .field = { .name = "", .label = "", .type = NAS_BYTES }

static const struct nas_row one_octet[] = { { OPAQUE, V(1) } };
static const struct nas_row generic_container[] = { { OPAQUE, V(1) }, { OPAQUE, LV_E(1) } };

/* The mandatory IEs of the uplink messages that are known by name only. Their optional IEs all have the format that
 * a receiver assumes of an unknown one, so this is enough to find their end. */
static const struct nas_table outlines[] = {
	{ { .protocol = NAS_EMM }, 0x4d, ROWS(one_octet) },	    /* 24.301 8.2.33 */
	{ { .protocol = NAS_EMM }, 0x69, ROWS(generic_container) }, /* 8.2.32 */
	{ { .protocol = NAS_ESM }, 0xc6, NO_ROWS },		    /* 8.3.1 */
	{ { .protocol = NAS_ESM }, 0xc7, ROWS(one_octet) },	    /* 8.3.2 */
	{ { .protocol = NAS_ESM }, 0xca, NO_ROWS },		    /* 8.3.16 */
	{ { .protocol = NAS_ESM }, 0xcb, ROWS(one_octet) },	    /* 8.3.17 */
};

static bool fits_an_outline(struct bytes plain)
{
	for (const struct nas_table *outline = outlines; outline < outlines + ARRAY_SIZE(outlines); outline++) {
		const struct nas_protocol_def *protocol = &nas_protocols[outline->def.protocol];
		size_t header = protocol->header_length;
		if (plain.length >= header && (plain.data[0] & GSM48_PDISC_MASK) == protocol->discriminator &&
		    plain.data[header - 1] == outline->type)
			return nas_fits_table(outline, (struct bytes){ plain.data + header, plain.length - header });
	}
	return false;
}

static bool is_well_formed(struct bytes octets)
{
	struct nas_message message, inner;
	enum nas_result result = nas_decode(&message, octets, UPLINK, NULL);
	if (result == NAS_UNKNOWN)
		return nas_title(octets, UPLINK).label &&
		       fits_an_outline((struct bytes){ octets.data + message.start, octets.length - message.start });
	return result == NAS_OK && (!nas_get(&message, "esm") || nas_decode_esm(&inner, nas_get_bytes(&message, "esm"),
										UPLINK, NULL) != NAS_MALFORMED);
}

/* Behind a well-formed message a zero could only begin an IE, and no EMM or ESM message has one with that IEI. */
size_t nas_log_padding(struct bytes octets, enum direction direction)
{
	static const uint8_t zeros[PADDING_LENGTH];
	if (direction != UPLINK || octets.length <= PADDING_LENGTH)
		return 0;
	uint8_t discriminator = octets.data[0] & GSM48_PDISC_MASK;
	struct bytes message = { octets.data, octets.length - PADDING_LENGTH };
	bool padded = (discriminator == PDISC_EMM || discriminator == PDISC_ESM) &&
		      !memcmp(message.data + message.length, zeros, PADDING_LENGTH) && is_well_formed(message);
	return padded ? PADDING_LENGTH : 0;
}
