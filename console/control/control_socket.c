#include "console/control/control_socket.h"

#include "console/control/client.h"
#include "console/prompt/session.h"

#include <errno.h>
#include <fcntl.h>
#include <osmocom/core/talloc.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define MOST_CLIENTS 16
/* At the end, each client is given this long for each of so many reads. */
#define LAST_READ_MILLISECONDS 100
#define LAST_READS 32

static struct {
	const char *path;
	struct stat made;
	struct osmo_fd listener;
	struct client *clients[MOST_CLIENTS];
	unsigned accepted;
} control;

static void drop(struct client **client)
{
	int input = (*client)->input.fd, output = (*client)->output.fd;
	TALLOC_FREE(*client);
	shutdown(input, SHUT_RDWR); /* the process that writes the reports may have a copy */
	close(input);
	close(output);
}

static bool is_owner(int fd)
{
	struct ucred peer;
	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){ sizeof(peer) }) && peer.uid == geteuid();
}

static int accept_client(struct osmo_fd *listener, unsigned what)
{
	(void)what;
	int fd = accept4(listener->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd < 0)
		return 0;
	size_t place = 0;
	while (place < MOST_CLIENTS && control.clients[place])
		place++;
	const char *why = !is_owner(fd) ? "the socket is another user's" : "too many programs are connected";
	int output = is_owner(fd) && place < MOST_CLIENTS ? fcntl(fd, F_DUPFD_CLOEXEC, 0) : -1;
	if (output >= 0) {
		control.clients[place] = client_create(fd, output, ++control.accepted);
	} else {
		dprintf(fd, "{\"id\":null,\"ok\":false,\"text\":\"%s\"}\n", why);
		close(fd);
	}
	return 0;
}

static void heard(const struct event *event)
{
	clients_hear(control.clients, MOST_CLIENTS, event);
}

/* A program that has gone is still obeyed in what it had sent, but not past a wait. */
static bool is_to_go(struct client *client)
{
	if (client->outbox.state == OUTBOX_OVERRUN) {
		event_log(false, "client %u was cut off, as it had left %d MB unread", client->requester.number,
			  OUTBOX_MEGABYTES);
		return true;
	}
	return (client_is_finished(client) && outbox_is_empty(&client->outbox)) ||
	       (client->outbox.state == OUTBOX_UNREAD && client->progress == REQUEST_WAITING);
}

static void turn(void)
{
	for (struct client **client = control.clients; client < control.clients + MOST_CLIENTS; client++) {
		if (!*client)
			continue;
		client_turn(*client, !session_over());
		if (is_to_go(*client))
			drop(client);
	}
}

/* What a killed sscon has left behind may go; anything else stays. */
static bool clear_place(const struct sockaddr_un *address, struct error *error)
{
	struct stat there;
	if (lstat(address->sun_path, &there))
		return true;
	if (!S_ISSOCK(there.st_mode))
		return error_set(error, "it is there already, and is no socket");
	int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	bool is_stale = connect(probe, (const struct sockaddr *)address, sizeof(*address)) && errno == ECONNREFUSED;
	close(probe);
	if (!is_stale)
		return error_set(error, "it is in use");
	return !unlink(address->sun_path) || error_set(error, "%s", strerror(errno));
}

static bool listen_on(int fd, const char *path, struct error *error)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	if (OSMO_STRLCPY_ARRAY(address.sun_path, path) >= sizeof(address.sun_path))
		return error_set(error, "the path of a socket has %zu characters at most",
				 sizeof(address.sun_path) - 1);
	if (!clear_place(&address, error))
		return false;
	mode_t mask = umask(S_IXUSR | S_IRWXG | S_IRWXO);
	bool ok = !bind(fd, (const struct sockaddr *)&address, sizeof(address)) && !listen(fd, MOST_CLIENTS);
	umask(mask);
	return (ok && !lstat(path, &control.made)) || error_set(error, "%s", strerror(errno));
}

bool control_socket_open(const char *path, struct error *error)
{
	static const struct guests guests = { .beside_operator = true, .heard = heard, .turn = turn };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return error_set(error, "cannot make a socket: %s", strerror(errno));
	if (!listen_on(fd, path, error)) {
		close(fd);
		return error_set(error, "cannot listen on %s: %s", path, error->text);
	}
	control.path = path;
	osmo_fd_setup(&control.listener, fd, OSMO_FD_READ, accept_client, NULL, 0);
	osmo_fd_register(&control.listener);
	session_admit(&guests);
	return true;
}

static void say_goodbye(struct client *client)
{
	client_dismiss(client, "sscon has ended");
	struct pollfd writable = { .fd = client->output.fd, .events = POLLOUT };
	for (int i = 0; i < LAST_READS && !outbox_is_empty(&client->outbox); i++) {
		if (poll(&writable, 1, LAST_READ_MILLISECONDS) <= 0)
			return;
		outbox_flush(&client->outbox, writable.fd);
	}
}

void control_socket_close(void)
{
	struct stat there;
	if (!lstat(control.path, &there) && there.st_dev == control.made.st_dev && there.st_ino == control.made.st_ino)
		unlink(control.path);
	osmo_fd_close(&control.listener);
	session_admit(NULL);
	for (struct client **client = control.clients; client < control.clients + MOST_CLIENTS; client++) {
		if (!*client)
			continue;
		say_goodbye(*client);
		drop(client);
	}
}
