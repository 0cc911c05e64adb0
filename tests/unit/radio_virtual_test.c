#include "stack/core/clock.h"
#include "stack/link/radio/frames.h"
#include "tests/support/radio_probe.h"

#include <net/if.h>
#include <osmocom/core/bits.h>
#include <osmocom/core/talloc.h>
#include <sched.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmocka.h>

#define ARFCN 600

static void *context;
static struct link_config virtual_um;
static struct radio_probe network, mobile;
static struct error error;

static int set_up(void **state)
{
	(void)state;
	clock_init(TIME_WALL);
	context = talloc_new(NULL);
	virtual_um = (struct link_config){ .port = 24730, .remote_port = 24731 };
	probe_own_address(virtual_um.address);
	probe_own_address(virtual_um.remote_address);
	return 0;
}

static int tear_down(void **state)
{
	(void)state;
	talloc_free(context);
	return osmo_timers_check();
}

static void open_both_ends(void)
{
	probe_attach(&network, um_virtual_open(context, &virtual_um, DOWNLINK, NULL));
	probe_attach(&mobile, um_virtual_open(context, &virtual_um, UPLINK, NULL));
	probe_tune(&network, ARFCN);
	RUN_UNTIL(mobile.received);
}

static void assert_refused(const char *words)
{
	assert_null(um_virtual_open(context, &virtual_um, DOWNLINK, &error));
	assert_non_null(strstr(error.text, words));
}

/* As virtphy writes it. */
static void send_uplink(uint8_t type, uint8_t subchannel, uint32_t fn, size_t length)
{
	uint8_t datagram[16 + 100] = { 2, 4, 1, 0, 0x40 | ARFCN >> 8, ARFCN & 0xff, [12] = type, [14] = subchannel };
	osmo_store32be(fn, &datagram[8]);
	probe_send_datagram(&virtual_um, (struct bytes){ datagram, 16 + length });
}

static void carries_blocks_both_ways(void **state)
{
	(void)state;
	virtual_um.pcs = true;
	open_both_ends();
	RUN_UNTIL(mobile.intact[UM_SACCH] >= 4);
	assert_true(mobile.intact[UM_BCCH] && mobile.intact[UM_PCH] && mobile.intact[UM_SDCCH] &&
		    mobile.intact[UM_PDCH]);
	assert_int_equal(mobile.last.arfcn, ARFCN);
	assert_int_equal(network.skips, 0);

	struct um_block block = probe_block(UPLINK, ARFCN, UM_PDCH, network.fn + 10, 54);
	mobile.radio->transmit(mobile.radio, &block);
	RUN_UNTIL(network.received);
	assert_true(probe_same_block(&network.last, &block));
	assert_true(network.arrival[0] >= network.radio->air_time(network.radio, block.fn + 4));
}

static void the_mobile_takes_its_clock_from_the_downlink(void **state)
{
	(void)state;
	clock_set_mode(TIME_VIRTUAL);
	loop_for(SECONDS(1000));
	clock_set_mode(TIME_WALL);
	open_both_ends();
	RUN_UNTIL(mobile.radio->air_time(mobile.radio, network.fn) -
			  network.radio->air_time(network.radio, network.fn) <
		  MILLISECONDS(5));
	assert_true(mobile.radio->air_time(mobile.radio, network.fn) > SECONDS(999));
}

static void a_misplaced_block_is_moved_and_never_lost(void **state)
{
	(void)state;
	open_both_ends();
	RUN_UNTIL(network.fn >= 110);
	uint32_t present = network.fn;
	send_uplink(0x87, 1, present, 23);
	send_uplink(0x03, 0, 1000000, 1);
	send_uplink(0x07, 0, 88, 23);
	send_uplink(0x07, 0, 88, 23);
	RUN_UNTIL(network.received == 4);
	for (size_t i = 0; i < 4; i++) {
		const struct um_block *block = &network.block[i];
		assert_in_range(block->fn, present - 102, network.fn);
		if (block->channel == UM_SACCH)
			assert_int_equal(block->fn % 102, 61);
	}
}

static void passes_over_what_is_no_block(void **state)
{
	(void)state;
	open_both_ends();
	probe_send_datagram(&virtual_um, (struct bytes){ (const uint8_t *)"hello", 5 });
	send_uplink(0x07, 0, network.fn, 22);
	send_uplink(0x07, 4, network.fn, 23);
	send_uplink(0x0d, 0, network.fn, 23); /* a PDCH on timeslot 0 */
	send_uplink(0x01, 0, network.fn, 23); /* an uplink BCCH */
	send_uplink(0x03, 0, network.fn, 100);
	send_uplink(0x03, 0, network.fn, 1);
	RUN_UNTIL(network.received);
	loop_for(MILLISECONDS(100));
	assert_int_equal(network.received, 1);
	assert_int_equal(network.last.channel, UM_RACH);
}

static void says_why_it_cannot_open(void **state)
{
	(void)state;
	open_both_ends();
	assert_refused("is another sscon running?");
	virtual_um.remote_port = virtual_um.port;
	assert_refused("must differ");
}

/* Last, because the process stays in its namespace. */
static void multicast_needs_only_lo_and_finds_a_second_ss(void **state)
{
	(void)state;
	if (unshare(CLONE_NEWNET) && unshare(CLONE_NEWUSER | CLONE_NEWNET))
		skip();
	virtual_um = (struct link_config){ .interface = "nosuch0" };
	assert_refused("there is no network interface nosuch0");
	virtual_um = (struct link_config){ 0 };
	assert_refused("lo, which is down");
	int fd = socket(AF_INET, SOCK_DGRAM, 0);
	assert_int_equal(ioctl(fd, SIOCSIFFLAGS, &(struct ifreq){ .ifr_name = "lo", .ifr_flags = IFF_UP }), 0);
	open_both_ends();

	static struct radio_probe second;
	probe_attach(&second, um_virtual_open(context, &virtual_um, DOWNLINK, NULL));
	probe_tune(&second, 20);
	RUN_UNTIL(second.failures);
	assert_string_equal(second.why.text,
			    "another base station or sscon is sending on 239.193.23.1:4729 (ARFCN 600)");
	probe_tune(&network, 0);
	RUN_UNTIL(second.on_air && mobile.last.arfcn == 20);

	assert_int_equal(ioctl(fd, SIOCSIFFLAGS, &(struct ifreq){ .ifr_name = "lo" }), 0);
	RUN_UNTIL(!second.on_air);
	assert_non_null(strstr(second.why.text, "cannot send to 239.193.23.1:4729"));
	assert_int_equal(ioctl(fd, SIOCSIFFLAGS, &(struct ifreq){ .ifr_name = "lo", .ifr_flags = IFF_UP }), 0);
	unsigned heard = mobile.received;
	RUN_UNTIL(second.on_air && mobile.received > heard + 10);
	close(fd);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(carries_blocks_both_ways),
		TEST(the_mobile_takes_its_clock_from_the_downlink),
		TEST(a_misplaced_block_is_moved_and_never_lost),
		TEST(passes_over_what_is_no_block),
		TEST(says_why_it_cannot_open),
		TEST(multicast_needs_only_lo_and_finds_a_second_ss),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
