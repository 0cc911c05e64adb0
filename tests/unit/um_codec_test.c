/* RLC segmentation under loss, and the block codecs against a capture of osmo-bts, osmo-pcu and OsmocomBB. */
#include "stack/codec/um/frame_number.h"
#include "stack/codec/um/sysinfo.h"
#include "stack/core/random.h"
#include "stack/link/radio/gsmtap.h"
#include "stack/link/um/llc.h"
#include "stack/link/um/rlc.h"

#include <osmocom/core/bits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

struct transfer {
	enum direction direction;
	struct rlc_format format;
	unsigned loss; /* per cent */
	struct bytes frames[RLC_MAX_FRAMES];
	size_t frame_count, arrived;
};

static struct random chance;
static uint8_t noise[2 * RLC_MAX_FRAME_LENGTH];

static void check_frame(void *context, struct bytes frame)
{
	struct transfer *transfer = context;
	assert_true(transfer->arrived < transfer->frame_count);
	struct bytes wanted = transfer->frames[transfer->arrived++];
	assert_int_equal(frame.length, wanted.length);
	assert_memory_equal(frame.data, wanted.data, wanted.length);
}

/* False if it is lost. */
static bool carry(struct rlcmac_block *block, enum direction direction, unsigned loss)
{
	struct um_block coded;
	rlcmac_encode(&coded, direction, block);
	assert_true(rlcmac_decode(block, direction, (struct bytes){ coded.data, coded.length }, NULL));
	return random_below(&chance, 100) >= loss;
}

static void run_transfer(struct transfer transfer)
{
	bool uplink = transfer.direction == UPLINK;
	struct rlc_sender sender = { 0 };
	struct rlc_receiver receiver = { 0 };
	size_t delivered = 0;
	for (size_t i = 0; i < transfer.frame_count; i++)
		assert_true(rlc_sender_add(&sender, transfer.frames[i]));
	for (int turn = 0; !rlc_sender_finished(&sender); turn++) {
		assert_true(turn < 100000);
		struct rlcmac_block block = { .kind = RLCMAC_DATA };
		block.data = rlc_sender_next(&sender, &transfer.format)->data;
		if (carry(&block, transfer.direction, transfer.loss))
			rlc_receive(&receiver, &block.data, check_frame, &transfer);
		block = (struct rlcmac_block){ .kind = uplink ? RLCMAC_UPLINK_ACK : RLCMAC_DOWNLINK_ACK,
					       .coding_scheme = 1,
					       .ack = rlc_receiver_ack(&receiver) };
		if (random_below(&chance, transfer.loss ? 40 : 2) ||
		    !carry(&block, uplink ? DOWNLINK : UPLINK, transfer.loss))
			continue;
		delivered += rlc_sender_acknowledge(&sender, &block.ack);
		assert_true(delivered <= transfer.arrived);
		transfer.format.has_tlli = false; /* contention is resolved */
	}
	assert_true(receiver.complete && transfer.arrived == transfer.frame_count && delivered == transfer.frame_count);
}

static struct transfer random_transfer(uint8_t coding_scheme, unsigned loss)
{
	bool uplink = random_below(&chance, 2);
	return (struct transfer){ .direction = uplink ? UPLINK : DOWNLINK,
				  .format = { coding_scheme, uplink && random_below(&chance, 2), 0x7a123456,
					      random_below(&chance, 16) },
				  .loss = loss };
}

static void add_frame(struct transfer *transfer, size_t length)
{
	transfer->frames[transfer->frame_count++] =
		(struct bytes){ noise + random_below(&chance, RLC_MAX_FRAME_LENGTH), length };
}

static void rlc_delivers_whole_and_in_order(void **state)
{
	(void)state;
	random_init(&chance, 1, "rlc");
	random_fill(&chance, noise, sizeof(noise));
	for (uint8_t scheme = 1; scheme <= 4; scheme++) {
		for (size_t length = 1; length <= RLC_MAX_FRAME_LENGTH; length++) {
			struct transfer transfer = random_transfer(scheme, length % 3 * 15);
			add_frame(&transfer, length);
			run_transfer(transfer);
		}
		for (int round = 0; round < 3000; round++) {
			struct transfer transfer = random_transfer(scheme, round % 3 * 20);
			for (size_t count = 1 + random_below(&chance, RLC_MAX_FRAMES); count; count--)
				add_frame(&transfer,
					  1 + random_below(&chance, round % 100 ? 55 : RLC_MAX_FRAME_LENGTH));
			run_transfer(transfer);
		}
	}
}

static void an_ack_for_blocks_never_sent_delivers_nothing(void **state)
{
	(void)state;
	struct rlc_sender sender = { 0 };
	rlc_sender_add(&sender, (struct bytes){ noise, 10 });
	rlc_sender_add(&sender, (struct bytes){ noise, 100 });
	rlc_sender_next(&sender, &(struct rlc_format){ .coding_scheme = 1 });
	assert_int_equal(rlc_sender_acknowledge(&sender, &(struct rlc_ack){ true, 1, 1 }), 0);
	assert_int_equal(rlc_sender_acknowledge(&sender, &(struct rlc_ack){ false, 2, 3 }), 0);
	assert_int_equal(rlc_sender_acknowledge(&sender, &(struct rlc_ack){ false, 1, 0 }), 0);
	assert_int_equal(rlc_sender_acknowledge(&sender, &(struct rlc_ack){ false, 1, 1 }), 1);
}

static void frame_numbers_wrap_with_the_hyperframe(void **state)
{
	(void)state;
	assert_int_equal(fn_of_poll_answer(GSM_TDMA_HYPERFRAME - 5, 1), 13);
	assert_int_equal(fn_since(3, GSM_TDMA_HYPERFRAME - 5), 8);
	assert_int_equal(fn_since(GSM_TDMA_HYPERFRAME - 5, 3), -8);
}

#define PCAP_HEADER 24
#define RECORD_HEADER 16
#define ETHERNET_IP_UDP 42

static struct {
	enum direction direction;
	struct um_block block;
} packets[1024];
static size_t packet_count;

/* By the numbers that Wireshark gives them. */
static void load_capture(void)
{
	char path[4096];
	const char *vectors = getenv("SSCON_VECTORS");
	snprintf(path, sizeof(path), "%s/um-gprs-attach.pcap", vectors ? vectors : "");
	FILE *file = fopen(path, "rb");
	if (!file) {
		print_message("no vectors at %s\n", path);
		skip();
		return;
	}
	uint8_t record[256];
	assert_int_equal(fseek(file, PCAP_HEADER, SEEK_SET), 0);
	for (packet_count = 1; fread(record, RECORD_HEADER, 1, file) == 1; packet_count++) {
		size_t length = osmo_load32le(record + 8);
		assert_true(length > ETHERNET_IP_UDP && length <= sizeof(record) && packet_count < ARRAY_SIZE(packets));
		assert_int_equal(fread(record, length, 1, file), 1);
		struct bytes datagram = { record + ETHERNET_IP_UDP, length - ETHERNET_IP_UDP };
		for (enum direction direction = UPLINK; direction <= DOWNLINK; direction++)
			if (gsmtap_read_block(datagram, direction, &packets[packet_count].block))
				packets[packet_count].direction = direction;
	}
	fclose(file);
}

static struct rlcmac_block captured(size_t number)
{
	const struct um_block *block = &packets[number].block;
	struct rlcmac_block decoded;
	assert_true(
		rlcmac_decode(&decoded, packets[number].direction, (struct bytes){ block->data, block->length }, NULL));
	return decoded;
}

/* The values are those that tshark shows. */
static void common_channels_of_the_capture_decode(void **state)
{
	(void)state;
	load_capture();
	struct sysinfo info;
	sysinfo_decode_3(&info, packets[9].block.data);
	assert_true(info.cell.gprs && sysinfo_decode_13(&info, packets[17].block.data));
	assert_true(info.cell.area.plmn.mcc == 1 && info.cell.area.code == 1 && info.cell.area.rac == 1);
	assert_true(info.cell.att && info.cell.t3212 == 5 && info.cell.nmo == 2 && info.countdown_max == 15);
	assert_true(info.t3168 == SECONDS(2) && info.t3192 == MILLISECONDS(1500));

	struct ccch_message assignment;
	const struct um_block *request = &packets[56].block;
	assert_int_equal(rach_cause_of(request->data[0]), RACH_ONE_PHASE);
	assert_true(ccch_decode(&assignment, packets[66].block.data));
	assert_true(assignment.kind == CCCH_UPLINK && assignment.tfi == 1 && assignment.usf == 1);
	assert_true(assignment.reference.request == request->data[0]);
	assert_int_equal(assignment.reference.short_fn, fn_short(request->fn));
	uint8_t ours[GSM_MACBLOCK_LEN];
	ccch_encode(ours, &assignment);
	assert_memory_equal(ours, packets[66].block.data, sizeof(ours));
}

static void control_blocks_of_the_capture_decode(void **state)
{
	(void)state;
	load_capture();
	struct rlcmac_block block = captured(78);
	assert_true(block.kind == RLCMAC_DOWNLINK_ASSIGNMENT && block.poll && block.tfi == 0 && block.arfcn == 871);
	assert_true(block.address.by == BY_UPLINK_TFI && block.address.value == 1);
	assert_int_equal(fn_of_poll_answer(packets[78].block.fn, block.rrbp), packets[83].block.fn);
	block = captured(83);
	assert_true(block.kind == RLCMAC_CONTROL_ACK && block.address.value == 0x80000000);
	block = captured(80);
	assert_true(block.kind == RLCMAC_UPLINK_ACK && block.tfi == 1 && block.address.value == 0x80000000);
	assert_true(block.ack.final && block.ack.next_bsn == 3 && block.ack.received == 7);
	block = captured(93);
	assert_true(block.kind == RLCMAC_DOWNLINK_ACK && block.ack.final && !block.wants_uplink);
	assert_true(block.ack.next_bsn == 1 && block.ack.received == 1);
}

struct reassembly {
	enum direction direction;
	unsigned frames;
	struct rlc_receiver receivers[RLC_TFI_COUNT];
};

static void check_captured_frame(void *context, struct bytes octets)
{
	struct reassembly *reassembly = context;
	struct llc_frame frame;
	uint8_t ours[LLC_MAX_FRAME];
	assert_true(llc_decode(&frame, reassembly->direction, octets, NULL));
	assert_true(frame.kind == LLC_UI && frame.command && frame.sapi == LLC_SAPI_GMM);
	assert_int_equal(frame.information.data[0], GSM48_PDISC_MM_GPRS);
	assert_int_equal(llc_encode(ours, reassembly->direction, &frame), octets.length);
	assert_memory_equal(ours, octets.data, octets.length);
	reassembly->frames++;
}

static void data_blocks_of_the_capture_give_llc_frames_and_encode_alike(void **state)
{
	(void)state;
	static struct reassembly ways[] = {
		[UPLINK] = { .direction = UPLINK }, [DOWNLINK] = { .direction = DOWNLINK }
	};
	load_capture();
	for (size_t number = 1; number < packet_count; number++) {
		struct reassembly *way = &ways[packets[number].direction];
		if (!way->direction || packets[number].block.channel != UM_PDCH)
			continue;
		struct rlcmac_block block = captured(number);
		if (block.kind != RLCMAC_DATA)
			continue;
		rlc_receive(&way->receivers[block.tfi], &block.data, check_captured_frame, way);
		struct um_block ours;
		rlcmac_encode(&ours, way->direction, &block);
		assert_memory_equal(ours.data, packets[number].block.data, GSM_MACBLOCK_LEN);
	}
	assert_true(ways[UPLINK].frames == 2 && ways[DOWNLINK].frames >= 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rlc_delivers_whole_and_in_order),
		cmocka_unit_test(an_ack_for_blocks_never_sent_delivers_nothing),
		cmocka_unit_test(frame_numbers_wrap_with_the_hyperframe),
		cmocka_unit_test(common_channels_of_the_capture_decode),
		cmocka_unit_test(control_blocks_of_the_capture_decode),
		cmocka_unit_test(data_blocks_of_the_capture_give_llc_frames_and_encode_alike),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
