#include "stack/link/radio/frames.h"

#include <osmocom/gsm/gsm_utils.h>

#define MAX_ARFCN 1023
#define LONGEST_CYCLE 104

struct start {
	bool used;
	uint8_t channel, subchannel;
};

/* clang-format off */
#define BLOCK(channel, subchannel) { true, channel, subchannel }
#define RACH BLOCK(UM_RACH, 0)

/* 45.002 clause 7, tables 3 to 5, combination v. The two halves differ only in whose SACCH they carry. */
#define DOWNLINK_HALF(at, sacch)                                                                                       \
	[(at) + 2] = BLOCK(UM_BCCH, 0),                                                                                \
	[(at) + 6] = BLOCK(UM_PCH, 0), [(at) + 12] = BLOCK(UM_PCH, 0), [(at) + 16] = BLOCK(UM_PCH, 0),                 \
	[(at) + 22] = BLOCK(UM_SDCCH, 0), [(at) + 26] = BLOCK(UM_SDCCH, 1),                                            \
	[(at) + 32] = BLOCK(UM_SDCCH, 2), [(at) + 36] = BLOCK(UM_SDCCH, 3),                                            \
	[(at) + 42] = BLOCK(UM_SACCH, sacch), [(at) + 46] = BLOCK(UM_SACCH, (sacch) + 1)
#define UPLINK_HALF(at, sacch)                                                                                         \
	[(at) + 0] = BLOCK(UM_SDCCH, 3), [(at) + 4 ... (at) + 5] = RACH,                                               \
	[(at) + 6] = BLOCK(UM_SACCH, sacch), [(at) + 10] = BLOCK(UM_SACCH, (sacch) + 1),                               \
	[(at) + 14 ... (at) + 36] = RACH,                                                                              \
	[(at) + 37] = BLOCK(UM_SDCCH, 0), [(at) + 41] = BLOCK(UM_SDCCH, 1),                                            \
	[(at) + 45 ... (at) + 46] = RACH, [(at) + 47] = BLOCK(UM_SDCCH, 2)
/* clang-format on */

static const struct start control_downlink[102] = { DOWNLINK_HALF(0, 0), DOWNLINK_HALF(51, 2) };
static const struct start control_uplink[102] = { UPLINK_HALF(0, 2), UPLINK_HALF(51, 0) };

/* Table 6. PTCCH/D is one block over four frames in 104; PTCCH/U is an access burst in each of them. */
static struct start packet_start(enum direction direction, uint32_t fn)
{
	if (fn % 13 != 12)
		return (struct start){ .used = fn % 13 % 4 == 0, .channel = UM_PDCH };
	return (struct start){ .used = fn % (direction == UPLINK ? 26 : 104) == 12, .channel = UM_PTCCH };
}

bool um_block_starts(enum direction direction, uint8_t timeslot, uint32_t fn, enum um_channel *channel,
		     uint8_t *subchannel)
{
	struct start start = { 0 };
	if (timeslot == UM_CONTROL_TIMESLOT)
		start = (direction == UPLINK ? control_uplink : control_downlink)[fn % 102];
	else if (timeslot == UM_PACKET_TIMESLOT)
		start = packet_start(direction, fn);
	if (!start.used)
		return false;
	*channel = start.channel;
	*subchannel = start.subchannel;
	return true;
}

frame_t frame_after(usec_t elapsed)
{
	frame_t frame = elapsed * 13 / 60000 + 1;
	while (frames_duration(frame) > elapsed)
		frame--;
	return frame;
}

frame_t frame_nearest(frame_t near, uint32_t fn)
{
	frame_t ahead = frame_number((frame_t)fn - near);
	return near + (ahead < GSM_TDMA_HYPERFRAME / 2 ? ahead : ahead - GSM_TDMA_HYPERFRAME);
}

frame_t block_last_start(enum direction direction, enum um_channel channel, uint8_t subchannel, frame_t frame)
{
	for (frame_t start = frame; start > frame - LONGEST_CYCLE; start--) {
		enum um_channel starts;
		uint8_t whose;
		if (um_block_starts(direction, channel_timeslot(channel), frame_number(start), &starts, &whose) &&
		    starts == channel && whose == subchannel)
			return start;
	}
	return frame;
}

unsigned block_frames(const struct um_block *block)
{
	if (block->length == 1)
		return 1;
	return block->channel == UM_PTCCH ? 3 * 26 + 1 : 4;
}

bool block_length_fits(enum direction direction, enum um_channel channel, size_t length)
{
	switch (channel) {
	case UM_RACH:
		return direction == UPLINK && length == 1;
	case UM_PTCCH:
		return length == (direction == UPLINK ? 1 : GSM_MACBLOCK_LEN);
	case UM_PDCH:
		return length == GSM_MACBLOCK_LEN || length == 34 || length == 40 || length == UM_MAX_BLOCK;
	case UM_SDCCH:
	case UM_SACCH:
		return length == GSM_MACBLOCK_LEN;
	default:
		return direction == DOWNLINK && length == GSM_MACBLOCK_LEN;
	}
}

uint16_t band_arfcn(const struct link_config *link, uint16_t arfcn)
{
	return link->pcs && arfcn >= 512 && arfcn <= 810 ? arfcn | ARFCN_PCS : arfcn;
}

bool carriers_set(struct carriers *carriers, const uint16_t *arfcns, size_t count, struct error *error)
{
	struct carriers wanted = { 0 };
	if (count > ARRAY_SIZE(wanted.arfcn))
		return error_set(error, "at most %zu cells can be on the air", ARRAY_SIZE(wanted.arfcn));
	for (size_t i = 0; i < count; i++) {
		if (arfcns[i] > MAX_ARFCN)
			return error_set(error, "%u is not an ARFCN", arfcns[i]);
		if (carriers_have(&wanted, arfcns[i]))
			return error_set(error, "two cells cannot be on ARFCN %u at once", arfcns[i]);
		wanted.arfcn[wanted.count++] = arfcns[i];
	}
	*carriers = wanted;
	return true;
}

bool carriers_have(const struct carriers *carriers, uint16_t arfcn)
{
	for (size_t i = 0; i < carriers->count; i++)
		if (carriers->arfcn[i] == arfcn)
			return true;
	return false;
}
