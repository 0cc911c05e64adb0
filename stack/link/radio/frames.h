/* TDMA frames against the clock. A frame is counted without wrapping; its number is the count modulo the hyperframe. */
#pragma once

#include "stack/link/radio/radio.h"

#include <osmocom/gsm/gsm0502.h>

typedef int64_t frame_t;

/* 26 frames take 120 ms (45.002 4.3.1). */
static inline usec_t frames_duration(frame_t frames)
{
	return frames * 60000 / 13;
}

static inline uint32_t frame_number(frame_t frame)
{
	return (uint32_t)((frame % GSM_TDMA_HYPERFRAME + GSM_TDMA_HYPERFRAME) % GSM_TDMA_HYPERFRAME);
}

/* The frame that is on the air `elapsed` after the start of frame 0. */
frame_t frame_after(usec_t elapsed);
/* The frame with this number that is nearest to `near`. */
frame_t frame_nearest(frame_t near, uint32_t fn);

static inline uint8_t channel_timeslot(enum um_channel channel)
{
	return channel == UM_PDCH || channel == UM_PTCCH ? UM_PACKET_TIMESLOT : UM_CONTROL_TIMESLOT;
}

/* The last frame up to `frame` in which a block of this channel and subchannel starts. */
frame_t block_last_start(enum direction direction, enum um_channel channel, uint8_t subchannel, frame_t frame);
/* Frames from a block's first burst to the end of its last. */
unsigned block_frames(const struct um_block *block);
/* Whether a block of this channel can have this length. */
bool block_length_fits(enum direction direction, enum um_channel channel, size_t length);

/* With ARFCN_PCS if it is in the 1900 MHz band, as libosmogsm and GSMTAP write it. */
uint16_t band_arfcn(const struct link_config *link, uint16_t arfcn);

/* The ARFCNs that are on the air. */
struct carriers {
	uint16_t arfcn[GSM_CELL_COUNT];
	size_t count;
};

bool carriers_set(struct carriers *carriers, const uint16_t *arfcns, size_t count, struct error *error);
bool carriers_have(const struct carriers *carriers, uint16_t arfcn);
