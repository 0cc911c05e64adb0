/* One association between a base station and the SS: kernel SCTP, or a pipe within the process. */
#pragma once

#include "stack/core/types.h"

struct association;

/* These are only ever called from the loop, and may free the association. */
struct association_user {
	void (*opened)(void *user); /* at the end that dialled */
	void (*received)(void *user, uint32_t ppid, struct bytes message);
	void (*closed)(void *user, const char *why); /* the last call */
};

/* A talloc chunk: freeing it closes it. */
struct association {
	/* A failure is reported later, by `closed`. */
	void (*send)(struct association *association, uint32_t ppid, uint16_t stream, struct bytes message);
	uint32_t local_address; /* IPv4, in host order */

	const struct association_user *up;
	void *user;
};

/* Two ends under two talloc contexts, with a short delay between them on the clock. */
void pipe_create(void *dialling_context, struct association **dialling, void *answering_context,
		 struct association **answering);

/* `accepted` takes over each new association. The listener is a talloc child of `context`. */
bool sctp_listen(void *context, const char *address, uint16_t port,
		 void (*accepted)(void *context, struct association *association), struct error *error);
/* NULL if no attempt can be made. An attempt that fails ends in `closed`. */
struct association *sctp_dial(void *context, const char *address, uint16_t port);
/* False if there is no such address, or no SCTP in the kernel. */
bool sctp_can_dial(const char *address, struct error *error);
