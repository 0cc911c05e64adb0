/* Test aid for hosts without kernel SCTP: preload it into both ends, and their SCTP sockets become
 * Unix SEQPACKET sockets named after the port and $SCTP_BENCH, which keeps benches on one host apart.
 * Message boundaries survive; streams, notifications and PPIDs do not (every message reads as
 * stream 0, PPID from $SCTP_PPID, default 18 = S1AP).
 *
 *   cc -shared -fPIC -o sctp-over-unix.so sctp-over-unix.c -ldl
 *   LD_PRELOAD=$PWD/sctp-over-unix.so PROGRAM ...
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <netinet/in.h>
#include <netinet/sctp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static int option(int fd, int name)
{
	int value = 0;
	socklen_t len = sizeof(value);
	REAL(getsockopt)(fd, SOL_SOCKET, name, &value, &len);
	return value;
}

static int is_ours(int fd)
{
	return option(fd, SO_DOMAIN) == AF_UNIX && option(fd, SO_TYPE) == SOCK_SEQPACKET;
}

static int is_ours_inet(int fd, const struct sockaddr *addr)
{
	return addr->sa_family == AF_INET && is_ours(fd);
}

static struct sockaddr_un name_of(const struct sockaddr *addr)
{
	struct sockaddr_un un = { .sun_family = AF_UNIX };
	const char *bench = getenv("SCTP_BENCH");
	snprintf(un.sun_path + 1, sizeof(un.sun_path) - 1, "sctp:%u:%s",
		 ntohs(((const struct sockaddr_in *)addr)->sin_port), bench ? bench : "");
	return un;
}

int socket(int domain, int type, int protocol)
{
	if (protocol != IPPROTO_SCTP)
		return REAL(socket)(domain, type, protocol);
	return REAL(socket)(AF_UNIX, SOCK_SEQPACKET | (type & (SOCK_NONBLOCK | SOCK_CLOEXEC)), 0);
}

int bind(int fd, __CONST_SOCKADDR_ARG addr, socklen_t len)
{
	if (!is_ours_inet(fd, addr.__sockaddr__))
		return REAL(bind)(fd, addr, len);
	if (!addr.__sockaddr_in__->sin_port)
		return 0;
	struct sockaddr_un un = name_of(addr.__sockaddr__);
	return REAL(bind)(fd, (struct sockaddr *)&un, sizeof(un));
}

int connect(int fd, __CONST_SOCKADDR_ARG addr, socklen_t len)
{
	if (!is_ours_inet(fd, addr.__sockaddr__))
		return REAL(connect)(fd, addr, len);
	struct sockaddr_un un = name_of(addr.__sockaddr__);
	return REAL(connect)(fd, (struct sockaddr *)&un, sizeof(un));
}

int setsockopt(int fd, int level, int optname, const void *optval, socklen_t optlen)
{
	return level == IPPROTO_SCTP ? 0 : REAL(setsockopt)(fd, level, optname, optval, optlen);
}

int getsockopt(int fd, int level, int optname, void *optval, socklen_t *optlen)
{
	return level == IPPROTO_SCTP ? 0 : REAL(getsockopt)(fd, level, optname, optval, optlen);
}

int sctp_sendmsg(int s, const void *msg, size_t len, struct sockaddr *to, socklen_t tolen, uint32_t ppid,
		 uint32_t flags, uint16_t stream_no, uint32_t timetolive, uint32_t context)
{
	return send(s, msg, len, MSG_NOSIGNAL);
}

int sctp_send(int s, const void *msg, size_t len, const struct sctp_sndrcvinfo *sinfo, int flags)
{
	return send(s, msg, len, MSG_NOSIGNAL);
}

int sctp_recvmsg(int s, void *msg, size_t len, struct sockaddr *from, socklen_t *fromlen, struct sctp_sndrcvinfo *sinfo,
		 int *msg_flags)
{
	if (option(s, SO_ACCEPTCONN)) { /* a one-to-many server: it becomes its first association */
		int peer = accept(s, NULL, NULL);
		dup2(peer, s);
		close(peer);
	}
	if (sinfo) {
		const char *ppid = getenv("SCTP_PPID");
		*sinfo = (struct sctp_sndrcvinfo){ .sinfo_ppid = htonl(ppid ? atoi(ppid) : 18) };
	}
	if (msg_flags)
		*msg_flags = MSG_EOR;
	return recv(s, msg, len, 0);
}
