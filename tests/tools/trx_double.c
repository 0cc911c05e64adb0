/* trx_double ADDRESS PORT [OPTION=N]...
 *
 * Stands in for osmo-trx at ADDRESS:PORT, with the SS at PORT + 100. It checks every burst, and bridges the carrier to
 * virtual Um: the downlink goes to PORT + 10 and the uplink comes from PORT + 11. It shares no code with the SS.
 * It prints each command, `cell` once it has read the SCH, `wrong` for each mistake, and `totals` as it is switched
 * off.
 *
 * It has osmo-trx's habits: it carries out every command in turn, drops and counts bursts that come late, shows its
 * counters on a CTRL port (PORT + 6) once they have been still for 20 ms, and exits when a datagram is refused. SIGUSR1
 * brings on the mishaps that the options name. */
#include <arpa/inet.h>
#include <errno.h>
#include <osmocom/coding/gsm0503_coding.h>
#include <osmocom/core/gsmtap.h>
#include <osmocom/core/gsmtap_util.h>
#include <osmocom/core/logging.h>
#include <osmocom/core/msgb.h>
#include <osmocom/core/rate_ctr.h>
#include <osmocom/core/select.h>
#include <osmocom/core/socket.h>
#include <osmocom/ctrl/control_if.h>
#include <osmocom/gsm/gsm0502.h>
#include <osmocom/gsm/gsm_utils.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#define BITS 148
#define RING 512
#define UPLINK_DELAY 8 /* frames, for the device's process to answer in */
#define CLOCK_PERIOD 216
#define COUNTER_DELAY 20000
#define WRONG(...) (printf("wrong: " __VA_ARGS__), puts(""), trx.wrong++)

enum { CLOCK, CONTROL, DATA, UM_DOWN, UM_UP, SOCKETS };
enum { VERSION, FIRST_FN, PPM, DELAY, DEAF, ERASE, REFUSE_TUNING, SLOW, CTRL, DROP_PAGE, UNDERRUN, LINGER, MISHAPS };
enum { JUMP = MISHAPS, STOP_RECEIVING, OVERRUNS, CLIPPED, IDLE_CI, OPTIONS };
enum { RX_OVERRUNS, TX_UNDERRUNS, TX_STALE, TX_UNAVAILABLE, RX_CLIPPING, COUNTERS };

static struct {
	const char *name;
	int value;
} option[OPTIONS] = {
	[VERSION] = { "version", 1 }, /* 0 does not know SETFORMAT */
	[FIRST_FN] = { "fn", GSM_TDMA_HYPERFRAME - 150 },
	[PPM] = { "ppm", 0 },	  /* how much longer its frames are */
	[DELAY] = { "delay", 0 }, /* of access bursts, in symbols */
	[DEAF] = { "deaf", 0 },	  /* misses the first SETTSC, and answers each SETSLOT twice */
	[ERASE] = { "erase", 0 }, /* misses the last burst of each uplink SDCCH block */
	[REFUSE_TUNING] = { "refuse", 0 },
	[SLOW] = { "slow", 0 },		/* milliseconds for a tune and for POWERON */
	[CTRL] = { "ctrl", 1 },		/* 0 has no such port */
	[DROP_PAGE] = { "drop", 0 },	/* which page, from 1 */
	[UNDERRUN] = { "underrun", 0 }, /* that page is lost in the SDR, and not as stale bursts */
	[LINGER] = { "linger", 0 },	/* frames after that page in which an idle burst is dropped too */
	[JUMP] = { "jump", 0 },		/* frames by which its clock moves on */
	[STOP_RECEIVING] = { "stop", 0 },
	[OVERRUNS] = { "overruns", 0 },
	[CLIPPED] = { "clipped", 0 },
	[IDLE_CI] = { "idle_ci", 150 }, /* the C/I of an idle indication, in centibels */
};

static const struct rate_ctr_desc counter_names[COUNTERS] = {
	[RX_OVERRUNS] = { "device:rx_overruns", "" }, [TX_UNDERRUNS] = { "device:tx_underruns", "" },
	[TX_STALE] = { "trx:tx_stale_bursts", "" },   [TX_UNAVAILABLE] = { "trx:tx_unavailable_bursts", "" },
	[RX_CLIPPING] = { "trx:rx_clipping", "" },
};
static const struct rate_ctr_group_desc counter_group = { "trx:chan", "", 0, COUNTERS, counter_names };

/* 45.002 5.2 */
static const uint32_t training[] = { 0x0970897, 0x0b778b7, 0x10ee90e, 0x11ed11e,
				     0x06b906b, 0x13ac13a, 0x29f629f, 0x3bc4bbc };
static const uint64_t sch_training = 0xb962040f2d45761b, access_head = 0x3aULL << 41 | 0x096ff335478;
static const uint8_t dummy[] = { 0x1f, 0x6e, 0xc1, 0x49, 0xc1, 0x22, 0x03, 0xe3, 0x8b, 0x8b,
				 0x8a, 0xe9, 0x46, 0x67, 0x3d, 0x3e, 0x25, 0xf5, 0x00 };
/* Timeslot 0. A capital or a digit starts a block: BCCH, CCCH, SDCCH 0 to 3, and the two SACCH blocks. */
static const char multiframe[] = "fsB...C...fsC...C...fs0...1...fs2...3...fsX...Y...i";

struct burst {
	int64_t frame; /* 0 if there is none */
	bool access, dummy;
	ubit_t bits[BITS];
};

static int fd[SOCKETS];
static volatile sig_atomic_t mishap_due;
static struct {
	struct rate_ctr_group *shown;
	int pending[COUNTERS];
	int64_t changed;
} counters;
static struct {
	bool on, synchronised, deaf;
	int rx_khz, tx_khz, tsc, version, slot[8], bsic;
	uint16_t arfcn;
	int64_t started, first, frame, last[8];
	int pages, lingering;
	long bursts, late, missing, wrong;
	struct burst down[RING][8], up[RING][8];
} trx;

static int64_t microseconds(struct timeval time)
{
	return time.tv_sec * 1000000LL + time.tv_usec;
}

/* The kernel stamps datagrams with this clock. */
static int64_t now(void)
{
	struct timeval time;
	gettimeofday(&time, NULL);
	return microseconds(time);
}

static void count(int counter, int more)
{
	counters.pending[counter] += more;
	if (more)
		counters.changed = now();
}

static void serve_counters(void)
{
	for (int i = 0; i < COUNTERS && now() - counters.changed >= COUNTER_DELAY; i++) {
		rate_ctr_add(rate_ctr_group_get_ctr(counters.shown, i), counters.pending[i]);
		counters.pending[i] = 0;
	}
	osmo_select_main(1);
}

/* For the result of each call on a socket towards the SS. */
static ssize_t checked(ssize_t result)
{
	if (result >= 0 || errno != ECONNREFUSED)
		return result;
	puts("exit: a datagram was refused");
	exit(1);
}

static int64_t start_of(int64_t frame)
{
	return trx.started + (int64_t)((double)(frame - trx.first) * 120000 / 26 * (1 + option[PPM].value / 1e6));
}

static int64_t frame_of(uint32_t fn)
{
	const int64_t hyper = GSM_TDMA_HYPERFRAME;
	return trx.frame + ((fn - trx.frame % hyper) + hyper + hyper / 2) % hyper - hyper / 2;
}

static uint64_t number_at(const ubit_t *bits, int count)
{
	uint64_t number = 0;
	while (count--)
		number = number << 1 | *bits++;
	return number;
}

static void put_number(ubit_t *bits, int count, uint64_t number)
{
	while (count--)
		*bits++ = number >> count & 1;
}

static void check_sch(uint32_t fn, const ubit_t *bits)
{
	sbit_t coded[78];
	uint8_t info[4] = { 0 };
	osmo_ubit2sbit(coded, &bits[3], 39);
	osmo_ubit2sbit(&coded[39], &bits[106], 39);
	if (number_at(&bits[42], 64) != sch_training || gsm0503_sch_decode(info, coded)) {
		WRONG("no SCH in frame %u", fn);
		return;
	}
	struct gsm_time time = { .t1 = (info[0] & 3) << 9 | info[1] << 1 | info[2] >> 7,
				 .t2 = info[2] >> 2 & 31,
				 .t3 = ((info[2] & 3) << 1 | (info[3] & 1)) * 10 + 1 };
	trx.bsic = info[0] >> 2;
	if (gsm_gsmtime2fn(&time) != fn || trx.bsic % 8 != trx.tsc)
		WRONG("the SCH of frame %u says frame %u, BSIC %d", fn, gsm_gsmtime2fn(&time), trx.bsic);
	if (!trx.synchronised)
		printf("cell arfcn=%u bsic=%d version=%d\n", trx.arfcn, trx.bsic, trx.version);
	trx.synchronised = true;
}

static void check_burst(uint32_t fn, int slot, struct burst *burst)
{
	static const ubit_t zeros[BITS];
	ubit_t dummy_bits[sizeof(dummy) * 8];
	const ubit_t *bits = burst->bits;
	char kind = slot == 0 ? multiframe[fn % 51] : slot == 7 && fn % 26 != 25 ? '.' : 'i';
	osmo_pbit2ubit(dummy_bits, dummy, BITS);
	burst->dummy = !memcmp(bits, dummy_bits, BITS);
	if (number_at(bits, 3) || number_at(&bits[BITS - 3], 3))
		WRONG("tail bits in %u/%d", fn, slot);
	else if (kind == 's')
		check_sch(fn, bits);
	else if (kind == 'f' && memcmp(bits, zeros, BITS) != 0)
		WRONG("no FCCH in frame %u", fn);
	else if (kind != 'f' && !burst->dummy && (kind == 'i' || number_at(&bits[61], 26) != training[trx.tsc]))
		WRONG("the burst in %u/%d is neither a dummy nor in its place", fn, slot);
}

static void take_burst(void)
{
	uint8_t in[600];
	union {
		struct cmsghdr header;
		char space[CMSG_SPACE(sizeof(struct timeval))];
	} control;
	struct msghdr message = { .msg_iov = &(struct iovec){ in, sizeof(in) },
				  .msg_iovlen = 1,
				  .msg_control = &control,
				  .msg_controllen = sizeof(control) };
	ssize_t length = checked(recvmsg(fd[DATA], &message, 0));
	if (length < 0 || !trx.on)
		return;
	if (length != 6 + BITS || in[0] >> 3 != trx.version << 1 || in[5] ||
	    osmo_load32be(&in[1]) >= GSM_TDMA_HYPERFRAME) {
		WRONG("a TRXD header, or its length of %zd", length);
		return;
	}
	struct timeval arrival;
	memcpy(&arrival, CMSG_DATA(&control.header), sizeof(arrival));
	if (microseconds(arrival) < trx.started)
		return;
	uint32_t fn = osmo_load32be(&in[1]);
	int slot = in[0] & 7;
	int64_t frame = frame_of(fn);
	if (frame <= trx.last[slot])
		WRONG("frame %u/%d out of order", fn, slot);
	else if (trx.last[slot])
		trx.missing += frame - trx.last[slot] - 1;
	trx.last[slot] = frame;
	trx.bursts++;
	trx.late += slot == 7 && microseconds(arrival) > start_of(frame);

	struct burst *burst = &trx.down[frame % RING][slot];
	bool stale = microseconds(arrival) > start_of(frame);
	count(TX_STALE, stale);
	burst->frame = stale ? 0 : frame;
	memcpy(burst->bits, &in[6], BITS);
	check_burst(fn, slot, burst);
}

static bool drops_page(const uint8_t *block)
{
	bool is_page = block[1] == 0x06 && block[2] == 0x21 && block[4] > 1; /* with an identity */
	if (!is_page || ++trx.pages != option[DROP_PAGE].value)
		return false;
	puts("dropped a page");
	count(option[UNDERRUN].value ? TX_UNDERRUNS : TX_STALE, option[UNDERRUN].value ? 1 : 4);
	trx.lingering = option[LINGER].value;
	return true;
}

static void bridge_block(int slot, uint8_t type, int subchannel)
{
	sbit_t coded[4][116];
	uint8_t block[54] = { 0 };
	int errors, total, length;
	for (int i = 0; i < 4; i++) {
		const struct burst *burst = &trx.down[(trx.frame + i) % RING][slot];
		if (burst->frame != trx.frame + i || burst->dummy)
			return;
		osmo_ubit2sbit(coded[i], &burst->bits[3], 58);
		osmo_ubit2sbit(&coded[i][58], &burst->bits[87], 58);
	}
	uint32_t fn = trx.frame % GSM_TDMA_HYPERFRAME;
	if (slot)
		length = gsm0503_pdtch_decode(block, (sbit_t *)coded, NULL, &errors, &total);
	else
		length = gsm0503_xcch_decode(block, (sbit_t *)coded, &errors, &total) ? -1 : 23;
	if (length < 0 || (length == 23 && errors)) {
		WRONG("the block in %u/%d cannot be decoded", fn, slot);
		return;
	}
	if (type == GSMTAP_CHANNEL_PCH && drops_page(block))
		return;
	struct msgb *datagram = gsmtap_makemsg(trx.arfcn, slot, type, subchannel, fn, -60, 30, block, length);
	send(fd[UM_DOWN], datagram->data, datagram->len, 0);
	msgb_free(datagram);
}

static void take_uplink_block(void)
{
	struct {
		struct gsmtap_hdr header;
		uint8_t data[64];
	} in;
	ssize_t length = recv(fd[UM_UP], &in, sizeof(in), 0) - (ssize_t)sizeof(in.header);
	if (length <= 0 || !trx.synchronised || (ntohs(in.header.arfcn) & ~GSMTAP_ARFCN_F_UPLINK) != trx.arfcn)
		return;
	int64_t frame = frame_of(ntohl(in.header.frame_number));
	int slot = in.header.timeslot % 8;
	if (length == 1) {
		struct burst *burst = &trx.up[frame % RING][slot];
		*burst = (struct burst){ .frame = frame, .access = true };
		put_number(burst->bits, 49, access_head);
		gsm0503_rach_ext_encode(&burst->bits[49], in.data[0], trx.bsic, false);
		return;
	}
	ubit_t coded[4][116];
	if (slot)
		gsm0503_pdtch_encode((ubit_t *)coded, in.data, length);
	else
		gsm0503_xcch_encode((ubit_t *)coded, in.data);
	for (int i = 0; i < (option[ERASE].value && !slot ? 3 : 4); i++) {
		struct burst *burst = &trx.up[(frame + i) % RING][slot];
		*burst = (struct burst){ .frame = frame + i };
		memcpy(&burst->bits[3], coded[i], 58);
		put_number(&burst->bits[61], 26, training[trx.tsc]);
		memcpy(&burst->bits[87], &coded[i][58], 58);
	}
}

static void send_uplink_burst(int64_t frame, int slot)
{
	const struct burst *burst = &trx.up[frame % RING][slot];
	bool found = burst->frame == frame;
	uint8_t out[11 + BITS] = { trx.version << 4 | slot, [5] = 60 };
	size_t length = 8;
	osmo_store32be(frame % GSM_TDMA_HYPERFRAME, &out[1]);
	osmo_store16be(found && burst->access ? option[DELAY].value * 256 - 40 : 0, &out[6]);
	if (trx.version) {
		out[8] = found ? trx.tsc : 0x80;
		osmo_store16be(found ? 150 : option[IDLE_CI].value, &out[9]);
		length = 11;
	}
	for (int i = 0; found && i < BITS; i++)
		out[length++] = burst->bits[i] ? 255 : 0;
	if ((found || trx.version) && !trx.deaf)
		checked(send(fd[DATA], out, length + (trx.version ? 0 : 2), 0));
}

static void have_mishaps(void)
{
	mishap_due = false;
	trx.started -= start_of(trx.frame + option[JUMP].value) - start_of(trx.frame);
	trx.deaf = option[STOP_RECEIVING].value;
	count(RX_OVERRUNS, option[OVERRUNS].value);
	count(RX_CLIPPING, option[CLIPPED].value);
}

static void on_signal(int number)
{
	mishap_due = number;
}

static void run_frame(void)
{
	uint32_t fn = trx.frame % GSM_TDMA_HYPERFRAME;
	if ((trx.frame - trx.first) % CLOCK_PERIOD == 0) {
		char text[32];
		checked(send(fd[CLOCK], text, snprintf(text, sizeof(text), "IND CLOCK %u", fn) + 1, 0));
	}
	for (int slot = 0; slot < 8; slot++)
		count(TX_UNAVAILABLE, trx.down[trx.frame % RING][slot].frame != trx.frame);
	if (trx.lingering && trx.lingering--)
		count(TX_STALE, 1);
	char kind = multiframe[fn % 51];
	if (kind == 'B' || kind == 'C')
		bridge_block(0, kind == 'B' ? GSMTAP_CHANNEL_BCCH : GSMTAP_CHANNEL_PCH, 0);
	else if (kind == 'X' || kind == 'Y')
		bridge_block(0, GSMTAP_CHANNEL_SDCCH4 | GSMTAP_CHANNEL_ACCH, (int)(fn / 51 % 2 * 2) + (kind == 'Y'));
	else if (kind >= '0' && kind <= '3')
		bridge_block(0, GSMTAP_CHANNEL_SDCCH4, kind - '0');
	if (fn % 13 == 0 || fn % 13 == 4 || fn % 13 == 8)
		bridge_block(7, GSMTAP_CHANNEL_PDTCH, 0);
	for (int slot = 0; slot < 8; slot++)
		send_uplink_burst(trx.frame - UPLINK_DELAY, slot);
	trx.frame++;
	if (mishap_due)
		have_mishaps();
	serve_counters();
}

static void power_off(void)
{
	if (trx.on)
		printf("totals frames=%ld late=%ld missing=%ld wrong=%ld\n", trx.bursts / 8, trx.late, trx.missing,
		       trx.wrong);
	memset(&trx, 0, sizeof(trx));
	memset(trx.slot, 0xff, sizeof(trx.slot));
}

static int power_on(void)
{
	static const int combinations[8] = { 5, 0, 0, 0, 0, 0, 0, 13 };
	if (trx.on)
		return 0;
	trx.arfcn = gsm_freq102arfcn(trx.tx_khz / 100, false);
	if (trx.arfcn == 0xffff || gsm_arfcn2freq10(trx.arfcn, true) * 100 != trx.rx_khz ||
	    memcmp(trx.slot, combinations, sizeof(combinations)) != 0) {
		WRONG("POWERON before it is set up");
		return 1;
	}
	trx.on = true;
	trx.started = now();
	trx.first = trx.frame = GSM_TDMA_HYPERFRAME + option[FIRST_FN].value;
	return 0;
}

/* Returns the status, or -1 if the command is unknown. */
static int obey(const char *name, int first, int second)
{
	if (strstr(name, "XTUNE") || !strcmp(name, "POWERON"))
		usleep(option[SLOW].value * 1000);
	if (!strcmp(name, "POWEROFF"))
		power_off();
	else if (!strcmp(name, "POWERON"))
		return power_on();
	else if (strstr(name, "XTUNE") && (trx.on || option[REFUSE_TUNING].value))
		return 1;
	else if (strstr(name, "XTUNE"))
		*(name[0] == 'R' ? &trx.rx_khz : &trx.tx_khz) = first;
	else if (!strcmp(name, "SETTSC"))
		trx.tsc = first & 7;
	else if (!strcmp(name, "SETSLOT"))
		trx.slot[first & 7] = second;
	else if (!strcmp(name, "SETFORMAT") && option[VERSION].value)
		return trx.version = OSMO_MIN(first, 1);
	else if (!strstr("SETPOWER SETRXGAIN SETMAXDLY", name))
		return -1;
	return 0;
}

static void take_command(void)
{
	static bool missed;
	char in[100], out[200];
	ssize_t length = checked(recv(fd[CONTROL], in, sizeof(in), 0));
	if (length <= 0)
		return;
	if (in[length - 1] || strncmp(in, "CMD ", 4) != 0) {
		WRONG("not a command");
		return;
	}
	puts(in);
	char *arguments = in + 4, *second = NULL;
	const char *name = strsep(&arguments, " ");
	if (option[DEAF].value && !strcmp(name, "SETTSC") && !missed) {
		missed = true;
		return;
	}
	int first = arguments ? (int)strtol(arguments, &second, 10) : 0;
	int status = obey(name, first, second ? (int)strtol(second, NULL, 10) : 0);
	if (status < 0)
		snprintf(out, sizeof(out), "RSP ERR 1");
	else
		snprintf(out, sizeof(out), "RSP %s %d%s%s", name, status, arguments ? " " : "", arguments ?: "");
	for (int i = 0; i < (option[DEAF].value && !strcmp(name, "SETSLOT") ? 2 : 1); i++)
		checked(send(fd[CONTROL], out, strlen(out) + 1, 0));
}

static bool set_option(char *text)
{
	const char *name = strsep(&text, "=");
	for (int i = 0; text && i < OPTIONS; i++)
		if (!strcmp(name, option[i].name))
			return !osmo_str_to_int(&option[i].value, text, 10, INT32_MIN, INT32_MAX);
	return false;
}

int main(int argc, char **argv)
{
	static const int ports[SOCKETS][2] = { { 0, 100 }, { 1, 101 }, { 2, 102 }, { 12, 10 }, { 11, 0 } };
	struct pollfd polled[SOCKETS];
	const int yes = 1, room = 4 << 20;
	int port;
	bool usable = argc >= 3 && !osmo_str_to_int(&port, argv[2], 10, 1, 65000);
	for (int i = 3; i < argc; i++)
		usable = usable && set_option(argv[i]);
	for (int i = 0; usable && i < SOCKETS; i++) {
		fd[i] = osmo_sock_init2(
			AF_INET, SOCK_DGRAM, IPPROTO_UDP, argv[1], port + ports[i][0], argv[1], port + ports[i][1],
			OSMO_SOCK_F_BIND | OSMO_SOCK_F_NONBLOCK | (i == UM_UP ? 0 : OSMO_SOCK_F_CONNECT));
		polled[i] = (struct pollfd){ .fd = i == CLOCK || i == UM_DOWN ? -1 : fd[i], .events = POLLIN };
		usable = fd[i] >= 0;
	}
	static const struct log_info no_categories;
	log_init(&no_categories, NULL);
	counters.shown = rate_ctr_group_alloc(NULL, &counter_group, 0);
/* Newer libosmoctrl keeps this call for itself, and has no other that takes an address. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
	usable = usable && (!option[CTRL].value || ctrl_interface_setup_dynip(NULL, argv[1], port + 6, NULL));
#pragma GCC diagnostic pop
	if (!usable || setsockopt(fd[DATA], SOL_SOCKET, SO_TIMESTAMP, &yes, sizeof(yes)) ||
	    setsockopt(fd[DATA], SOL_SOCKET, SO_RCVBUF, &room, sizeof(room))) {
		fputs("trx_double: bad arguments, or the ports are taken\n", stderr);
		return 2;
	}
	setvbuf(stdout, NULL, _IOLBF, 0);
	signal(SIGUSR1, on_signal);
	signal(SIGPIPE, SIG_IGN);
	power_off();
	puts("ready");
	for (;;) {
		int64_t wait = trx.on ? OSMO_MAX(start_of(trx.frame) - now(), 0) : 900000;
		int ready = ppoll(polled, SOCKETS, &(struct timespec){ .tv_nsec = wait * 1000 }, NULL);
		if (ready < 0)
			continue;
		if (ready == 0 && trx.on)
			run_frame();
		else if (polled[DATA].revents)
			take_burst();
		else if (polled[CONTROL].revents)
			take_command();
		else if (polled[UM_UP].revents)
			take_uplink_block();
	}
}
