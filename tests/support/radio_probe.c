#include "tests/support/radio_probe.h"

#include "stack/codec/um/ccch.h"
#include "stack/core/clock.h"
#include "stack/link/radio/frames.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct um_block probe_block(enum direction direction, uint16_t arfcn, enum um_channel channel, uint32_t fn,
			    uint8_t length)
{
	struct um_block block = { .fn = frame_number(fn), .arfcn = arfcn, .length = length };
	while (!um_block_starts(direction, channel_timeslot(channel), block.fn, &block.channel, &block.subchannel) ||
	       block.channel != channel)
		GSM_TDMA_FN_INC(block.fn);
	/* The last octet of CS-2 to CS-4 is not a whole one. */
	for (size_t i = 0; i < (length > GSM_MACBLOCK_LEN ? length - 1U : length); i++)
		block.data[i] = block.fn + i * 37;
	return block;
}

bool probe_same_block(const struct um_block *a, const struct um_block *b)
{
	return a->fn == b->fn && a->arfcn == b->arfcn && a->channel == b->channel && a->subchannel == b->subchannel &&
	       a->length == b->length && !memcmp(a->data, b->data, a->length);
}

static void frame(void *user, uint32_t fn)
{
	struct radio_probe *probe = user;
	probe->skips += probe->frames++ && fn != frame_number(probe->fn + 1);
	probe->fn = fn;
	probe->lead = probe->radio->air_time(probe->radio, fn) - clock_now();
	for (uint8_t timeslot = 0; probe->broadcast && timeslot < 8; timeslot++) {
		struct um_block block;
		if (!um_block_starts(DOWNLINK, timeslot, fn, &block.channel, &block.subchannel))
			continue;
		block = probe_block(DOWNLINK, probe->broadcast, block.channel, fn, GSM_MACBLOCK_LEN);
		if (probe->page_due && block.channel == UM_PCH) {
			ccch_encode(block.data, &(struct ccch_message){ .identity = { .type = IDENTITY_TMSI } });
			block.unacknowledged = true;
			probe->page_due = false;
		}
		probe->radio->transmit(probe->radio, &block);
	}
}

static void receive(void *user, const struct um_block *block)
{
	struct radio_probe *probe = user;
	if (probe->received < PROBE_BLOCKS) {
		probe->block[probe->received] = *block;
		probe->arrival[probe->received] = clock_now();
	}
	probe->received++;
	probe->last = *block;
	if (probe->radio->tune)
		return;
	struct um_block made = probe_block(DOWNLINK, block->arfcn, block->channel, block->fn, GSM_MACBLOCK_LEN);
	probe->intact[block->channel] += probe_same_block(block, &made);
}

static void status(void *user, bool on_air, const char *why)
{
	struct radio_probe *probe = user;
	probe->statuses++;
	probe->on_air = on_air;
	if (!on_air) {
		probe->failures++;
		error_set(&probe->why, "%s", why);
	}
}

static void confirm(void *user, const char *doubt)
{
	struct radio_probe *probe = user;
	probe->confirmations++;
	error_set(&probe->doubt, "%s", doubt ? doubt : "");
}

void probe_attach(struct radio_probe *probe, struct um_radio *radio)
{
	static const struct um_radio_user calls = { frame, receive, status, confirm };
	OSMO_ASSERT(radio);
	*probe = (struct radio_probe){ .radio = radio };
	radio->up = &calls;
	radio->user = probe;
}

void probe_tune(struct radio_probe *probe, uint16_t arfcn)
{
	probe->broadcast = arfcn;
	probe->on_air = false;
	OSMO_ASSERT(probe->radio->tune(probe->radio, &arfcn, arfcn ? 1 : 0, NULL));
}

void probe_own_address(char address[CONFIG_TEXT])
{
	unsigned pid = getpid();
	snprintf(address, CONFIG_TEXT, "127.%u.%u.%u", 1 + (pid >> 16), pid >> 8 & 0xff, pid & 0xff);
}

void probe_send_datagram(const struct link_config *link, struct bytes datagram)
{
	const struct sockaddr_in to = { AF_INET, htons(link->port), .sin_addr = { inet_addr(link->address) } };
	int fd = socket(AF_INET, SOCK_DGRAM, 0);
	ssize_t sent = sendto(fd, datagram.data, datagram.length, 0, (const struct sockaddr *)&to, sizeof(to));
	OSMO_ASSERT(sent == (ssize_t)datagram.length);
	close(fd);
}
