/* zmq_air SCALE: the air between srsENB and srsUE on their ZeroMQ radios, at 1.92 MS/s.
 *
 * Joined directly, the two keep time by their samples, at whatever pace the machine allows, and the eNB stops for good
 * when the UE does. This passes one subframe every SCALE milliseconds, and gives the eNB silence while there is no UE.
 * It speaks just enough ZMTP 3.0 (rfc.zeromq.org/spec/23) for their REQ and REP sockets. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define SUBFRAME (1920 * 2 * sizeof(float))
#define SECOND 1000000000LL
/* Short delays are made up for. After a longer one the clock is let go, rather than race. */
#define LONGEST_DELAY SECOND
enum { MORE = 1, LONG = 2, COMMAND = 4 };

struct radio {
	uint16_t tx_port, rx_port; /* it listens on the first and connects to the second */
	int listener, tx, rx;
	uint64_t unread; /* octets of its last message */
};

static bool get(int fd, void *out, size_t length)
{
	return !length || recv(fd, out, length, MSG_WAITALL) == (ssize_t)length;
}

static bool put(int fd, const void *data, size_t length, int flags)
{
	return send(fd, data, length, MSG_NOSIGNAL | flags) == (ssize_t)length;
}

/* Reads up to the body of a command, or of the last frame of a message. */
static bool get_header(int fd, uint64_t *length)
{
	uint8_t header[9];
	do {
		if (!get(fd, header, 2) || (header[0] & LONG && !get(fd, header + 2, 7)))
			return false;
	} while (header[0] & MORE && !header[1]); /* the empty delimiter */
	*length = 0;
	for (int i = 1; i <= (header[0] & LONG ? 8 : 1); i++)
		*length = *length << 8 | header[i];
	return true;
}

static bool skip_frame(int fd)
{
	uint8_t body[UINT8_MAX];
	uint64_t length;
	return get_header(fd, &length) && length <= sizeof(body) && get(fd, body, length);
}

static bool greet(int fd, const char *socket_type)
{
	uint8_t greeting[64] = { 0xff, [9] = 0x7f, 3, 0, 'N', 'U', 'L', 'L' };
	static const char ready[] = "\4\31\5READY\13Socket-Type\0\0\0\3";
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	return put(fd, greeting, sizeof(greeting), 0) && get(fd, greeting, sizeof(greeting)) &&
	       put(fd, ready, sizeof(ready) - 1, MSG_MORE) && put(fd, socket_type, 3, 0) && skip_frame(fd);
}

static struct sockaddr_in loopback(uint16_t port)
{
	return (struct sockaddr_in){ .sin_family = AF_INET,
				     .sin_port = htons(port),
				     .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
}

static struct radio await_radio(uint16_t tx_port, uint16_t rx_port)
{
	struct sockaddr_in address = loopback(rx_port);
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int));
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0 || listen(fd, 1) < 0) {
		fprintf(stderr, "zmq_air: cannot listen on port %u: %m\n", rx_port);
		exit(2);
	}
	return (struct radio){ tx_port, rx_port, fd, -1, -1, 0 };
}

static void drop(struct radio *radio)
{
	printf("the radio on port %u is gone\n", radio->tx_port);
	close(radio->tx);
	close(radio->rx);
	radio->tx = radio->rx = -1;
	radio->unread = 0;
}

static bool is_there(struct radio *radio)
{
	if (radio->rx >= 0 || (radio->rx = accept(radio->listener, NULL, NULL)) < 0)
		return radio->rx >= 0;
	struct sockaddr_in address = loopback(radio->tx_port);
	radio->tx = socket(AF_INET, SOCK_STREAM, 0);
	if (connect(radio->tx, (struct sockaddr *)&address, sizeof(address)) < 0 || !greet(radio->rx, "REP") ||
	    !greet(radio->tx, "REQ"))
		drop(radio);
	else
		printf("the radio on port %u is there\n", radio->tx_port);
	return radio->rx >= 0;
}

static bool hear(struct radio *radio, uint8_t samples[SUBFRAME])
{
	static const uint8_t request[] = { MORE, 0, 0, 1, 0xff };
	for (size_t done = 0; done < SUBFRAME;) {
		if (!radio->unread &&
		    !(put(radio->tx, request, sizeof(request), 0) && get_header(radio->tx, &radio->unread)))
			return false;
		size_t length = radio->unread < SUBFRAME - done ? radio->unread : SUBFRAME - done;
		if (!get(radio->tx, samples + done, length))
			return false;
		radio->unread -= length;
		done += length;
	}
	return true;
}

static bool tell(const struct radio *radio, const uint8_t samples[SUBFRAME])
{
	static const uint8_t header[] = { MORE, 0, LONG, [9] = SUBFRAME >> 8, SUBFRAME & 0xff };
	return skip_frame(radio->rx) && put(radio->rx, header, sizeof(header), MSG_MORE) &&
	       put(radio->rx, samples, SUBFRAME, 0);
}

static void pass_subframe(struct radio *enb, struct radio *ue)
{
	static uint8_t samples[SUBFRAME];
	bool heard = hear(enb, samples);
	if (heard && is_there(ue) && !(tell(ue, samples) && hear(ue, samples)))
		drop(ue);
	if (ue->rx < 0)
		memset(samples, 0, sizeof(samples));
	if (!heard || !tell(enb, samples))
		drop(enb);
}

int main(int argc, char **argv)
{
	int64_t period = argc == 2 ? (int64_t)(strtod(argv[1], NULL) * SECOND / 1000) : 0, due = 0;
	if (period <= 0) {
		fputs("usage: zmq_air SCALE\n", stderr);
		return 2;
	}
	setlinebuf(stdout);
	struct radio enb = await_radio(2000, 2001), ue = await_radio(2100, 2101);
	for (;; due += period) {
		struct timespec now;
		clock_gettime(CLOCK_MONOTONIC, &now);
		int64_t late = now.tv_sec * SECOND + now.tv_nsec - due;
		if (late > LONGEST_DELAY) {
			if (due)
				printf("%.1f s were lost\n", (double)late / SECOND);
			due += late;
		}
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){ due / SECOND, due % SECOND }, NULL);
		if (is_there(&enb))
			pass_subframe(&enb, &ue);
	}
}
