/* Between the reference device's NAS and its access stratum on one radio access. The access stratum knows no faults
 * and takes no NAS decisions. It never calls up from within a call down; the NAS may call down from a call up. */
#pragma once

#include "stack/core/types.h"

/* Why a connection is wanted; each access stratum turns it into its own establishment cause. */
enum ue_cause {
	UE_CAUSE_REGISTRATION,
	UE_CAUSE_DETACH,
	UE_CAUSE_SIGNALLING,
	UE_CAUSE_PAGING_RESPONSE,     /* repeats the cause of the last page */
	UE_CAUSE_TERMINATING_UNKNOWN, /* answers a page without its cause */
	UE_CAUSE_CELL_NOTIFICATION,   /* only for an empty PS message on Um, which then goes as an LLC NULL frame */
};

/* What the access stratum needs to know of the NAS. */
struct ue_identities {
	char imsi[16];
	bool has_tlli, has_old_tlli;
	uint32_t tlli, old_tlli;   /* it sends with `tlli` and receives on both (24.008 4.7.1.5) */
	struct identity temporary; /* the TMSI, P-TMSI or GUTI for RRC CONNECTION REQUEST, if any */
	struct area area;	   /* where that was given */
	bool fixed_reference;	   /* a fault: the random reference of a CHANNEL REQUEST is not drawn */
	bool other_cell;	   /* a fault on UMTS and LTE: it connects through a cell that it is not camped on */
};

#define CELL_BARRED (-1)
#define CELL_LOSES_TIE 0x100 /* added to a rank: an equally strong cell of that rank is better */

/* Calls up. `nas` is ue_access.nas. */
struct ue_nas_ops {
	/* How much it wants to camp here: 0 for limited service, more for better, or CELL_BARRED for not at all. */
	int (*rank)(void *nas, const struct cell *cell);
	/* A new serving cell, or changed system information. cell->on is false when it has lost coverage. */
	void (*camped)(void *nas, const struct cell *cell);
	/* Also CHANNEL RELEASE, just before `released`, for its GPRS resumption. */
	void (*received)(void *nas, enum rat rat, enum domain domain, struct bytes message);
	/* Every identity in its paging group, its own or not. */
	void (*paged)(void *nas, enum rat rat, enum domain domain, const struct identity *identity);
	/* Once for each `send`, in order: it has arrived, or the lower layers gave up. */
	void (*sent)(void *nas, enum rat rat, enum domain domain, bool delivered);
	/* The network released the connection, or it failed. Not after `abort`, and never for GPRS on Um. */
	void (*released)(void *nas, enum rat rat, enum domain domain);
	/* The network starts security with this key (IK, or KeNB); true if the device holds the same. */
	bool (*secure)(void *nas, enum rat rat, enum domain domain, struct bytes key);
};

struct ue_access {
	enum rat rat;
	/* Switching off drops everything at once, with no signalling and no call up. */
	void (*power)(struct ue_access *access, bool on);
	void (*set_identities)(struct ue_access *access, const struct ue_identities *identities);
	/* Queues a message, and sets up a connection or TBF for `cause` if there is none. On Um an empty PS message is
	 * an LLC frame with no layer 3 in it, which answers a page. */
	void (*send)(struct ue_access *access, enum domain domain, enum ue_cause cause, struct bytes message);
	/* Local release; what is queued is dropped with no `sent`. */
	void (*abort)(struct ue_access *access, enum domain domain);
	/* The ranks have changed: it selects a cell again once it is idle. NULL if it keeps doing that by itself. */
	void (*reselect)(struct ue_access *access);

	/* Set by the NAS before it switches on. */
	const struct ue_nas_ops *up;
	void *nas;

	/* Set by the access stratum on Um, for `received`: the TLLI on which a PS message came. */
	uint32_t received_on;
};

/* An access stratum camps on the cell with the most merit: by rank, then by strength, then the serving one. A cell with
 * none is barred. */
static inline int cell_merit(const struct ue_access *access, const struct cell *cell, bool serving)
{
	int rank = access->up->rank(access->nas, cell);
	if (rank == CELL_BARRED)
		return 0;
	int tie = rank & CELL_LOSES_TIE ? serving : 2 + serving;
	return 1 + (((rank & ~CELL_LOSES_TIE) << 8 | (UINT8_MAX - cell->weaker)) << 2 | tie);
}
