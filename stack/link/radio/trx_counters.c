#include "stack/link/radio/trx_counters.h"

#include <errno.h>
#include <osmocom/core/msgb.h>
#include <osmocom/gsm/ipa.h>
#include <osmocom/gsm/protocol/ipaccess.h>
#include <stdlib.h>
#include <string.h>

#define GROUP "rate_ctr.abs.trx:chan.0" /* the reply has "NAME VALUE;" for each of its counters */
#define REQUEST "GET 1 " GROUP
#define REPLY "GET_REPLY 1 " GROUP " "
#define LONGEST_REPLY 1200

const char *const trx_counter_names[TRX_COUNTERS] = {
	[TX_STALE_BURSTS] = "trx:tx_stale_bursts", [TX_UNAVAILABLE_BURSTS] = "trx:tx_unavailable_bursts",
	[TX_UNDERRUNS] = "device:tx_underruns",	   [TX_DROP_EVENTS] = "device:tx_drop_events",
	[RX_OVERRUNS] = "device:rx_overruns",	   [RX_DROP_EVENTS] = "device:rx_drop_events",
	[RX_CLIPPING] = "trx:rx_clipping",
};

static bool starts_with(struct bytes text, const char *prefix)
{
	return text.length >= strlen(prefix) && !memcmp(text.data, prefix, strlen(prefix));
}

enum ctrl_reply trx_counters_parse(struct bytes text, uint64_t values[TRX_COUNTERS])
{
	char list[LONGEST_REPLY], *rest = list;
	bool counts_stale_bursts = false;
	if (starts_with(text, "TRAP "))
		return CTRL_UNRELATED;
	if (!starts_with(text, REPLY) || text.length >= sizeof(list))
		return CTRL_REFUSAL;
	memcpy(list, text.data + strlen(REPLY), text.length - strlen(REPLY));
	list[text.length - strlen(REPLY)] = '\0';
	memset(values, 0, TRX_COUNTERS * sizeof(values[0]));
	while (rest) {
		char *number = strsep(&rest, ";");
		const char *name = strsep(&number, " ");
		for (enum trx_counter counter = 0; counter < TRX_COUNTERS; counter++) {
			int64_t value;
			if (strcmp(name, trx_counter_names[counter]) != 0)
				continue;
			if (!number || osmo_str_to_int64(&value, number, 10, 0, INT64_MAX))
				return CTRL_REFUSAL;
			values[counter] = value;
			counts_stale_bursts |= counter == TX_STALE_BURSTS;
		}
	}
	return counts_stale_bursts ? CTRL_COUNTERS : CTRL_REFUSAL;
}

void trx_counters_close(struct trx_counters *counters)
{
	osmo_fd_close(&counters->socket);
	msgb_free(counters->partial);
	counters->partial = NULL;
}

static void fail(struct trx_counters *counters, const char *why)
{
	trx_counters_close(counters);
	counters->done(counters, NULL, why);
}

static void send_request(struct trx_counters *counters)
{
	struct msgb *message = ipa_msg_alloc(sizeof(struct ipaccess_head_ext));
	OSMO_ASSERT(message);
	memcpy(msgb_put(message, strlen(REQUEST)), REQUEST, strlen(REQUEST));
	ipa_prepend_header_ext(message, IPAC_PROTO_EXT_CTRL);
	ipa_prepend_header(message, IPAC_PROTO_OSMO);
	int failure = send(counters->socket.fd, message->data, message->len, MSG_NOSIGNAL) < 0 ? errno : 0;
	msgb_free(message);
	osmo_fd_write_disable(&counters->socket);
	if (failure)
		fail(counters, strerror(failure));
}

static void receive_reply(struct trx_counters *counters)
{
	struct msgb *message;
	int length = ipa_msg_recv_buffered(counters->socket.fd, &message, &counters->partial);
	if (length <= 0) {
		if (length != -EAGAIN)
			fail(counters, length ? strerror(-length) : "it closed the connection");
		return;
	}
	uint64_t values[TRX_COUNTERS];
	const struct ipaccess_head *head = (const void *)message->data;
	enum ctrl_reply reply = CTRL_UNRELATED;
	if (head->proto == IPAC_PROTO_OSMO && message->l2h[0] == IPAC_PROTO_EXT_CTRL)
		reply = trx_counters_parse((struct bytes){ message->l2h + 1, length - 1 }, values);
	msgb_free(message);
	if (reply == CTRL_COUNTERS)
		counters->done(counters, values, NULL);
	else if (reply == CTRL_REFUSAL)
		fail(counters, "it does not have the counters of osmo-trx");
}

static int ready(struct osmo_fd *socket, unsigned what)
{
	if (what & OSMO_FD_READ)
		receive_reply(socket->data);
	else
		send_request(socket->data);
	return 0;
}

void trx_counters_request(struct trx_counters *counters, const struct sockaddr_in *address)
{
	struct osmo_fd *ofd = &counters->socket;
	if (ofd->fd >= 0) {
		send_request(counters);
		return;
	}
	ofd->fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	ofd->when = OSMO_FD_READ | OSMO_FD_WRITE;
	if (ofd->fd < 0 || osmo_fd_register(ofd) < 0 ||
	    (connect(ofd->fd, (const struct sockaddr *)address, sizeof(*address)) < 0 && errno != EINPROGRESS))
		fail(counters, strerror(errno));
}

void trx_counters_init(struct trx_counters *counters,
		       void (*done)(struct trx_counters *counters, const uint64_t *values, const char *failure))
{
	*counters = (struct trx_counters){ .done = done };
	osmo_fd_setup(&counters->socket, -1, 0, ready, counters, 0);
}
