/* What the SS asks of a radio access network, and how that answers. */
#pragma once

#include "stack/core/config.h"
#include "stack/core/event.h"

/* Every command ends in one EV_OUTCOME, sooner (even during execute) or later, but always. */
enum command_kind {
	/* Switches `cell` on or off, or changes it. Ends when it is on the air, with the area that is really broadcast
	 * as `value` (text form): an outside base station has a configuration of its own. Switching off ends the cell's
	 * connections; `value` is "still-on" if nobody can switch it off. */
	COMMAND_CELL,
	/* Sends `message` on `conn`. Ends when it is known to have arrived; `air` is the time of the transmission that
	 * completed it. */
	COMMAND_SEND,
	/* Pages `identity` once in the cells that are on, in the paging group of the SIM's IMSI, for `domain`, with
	 * `cause` where the radio access has one. Ends when it is known to have been on the air; it fails if a
	 * transceiver may have dropped it. */
	COMMAND_PAGE,
	/* Releases `conn` after what was sent on it. Ends when it is gone, or after one second on Iuh and S1AP; `value`
	 * is "unconfirmed" if the other side did not say so. On Um, CHANNEL RELEASE acknowledges GPRS resumption if the
	 * device suspended GPRS on this connection, or if `resume_gprs` is set. */
	COMMAND_RELEASE,
	/* Iuh: security mode with `ck` and `ik`. S1AP: initial context set-up with `kenb`, `eea`, `eia` and the default
	 * bearer, carrying `message` if there is one. Ends with the answer; the device's refusal has the `value`
	 * "rejected". */
	COMMAND_SECURE,
	/* Makes an authentication vector with `flaw`, after resynchronising if `message` is an AUTS. */
	COMMAND_VECTOR,
	/* Has `action` done by the driver or by the operator, who is shown `text`. The outcome's `name` says who did it
	 * (builtin, at, command, operator) and `value` is the operator's answer; a device that says no to a driver
	 * fails it with the `value` "refused". */
	COMMAND_MMI,
	/* The case has seen the effect of the open COMMAND_MMI: its prompt closes, as done by "device". */
	COMMAND_WITHDRAW,
};
extern const struct value_string command_names[];

/* How an LTE message is sent. */
enum protection {
	PROTECTION_DUE, /* as the connection's security demands */
	PROTECTION_NONE,
	PROTECTION_INTEGRITY, /* with no ciphering */
	PROTECTION_WRONG_MAC,
	PROTECTION_REPLAYED, /* with the NAS COUNT of the message before */
};
extern const struct value_string protection_names[];

/* What is wrong with a challenge. */
enum challenge_flaw {
	CHALLENGE_SOUND,
	CHALLENGE_WRONG_MAC,
	CHALLENGE_WRONG_SQN,
	CHALLENGE_WRONG_AMF, /* its separation bit says that it is not for EPS */
};
extern const struct value_string challenge_flaw_names[];

struct command {
	enum command_kind kind;
	uint32_t ticket;
	enum rat rat;
	uint32_t conn;
	struct cell cell;
	struct bytes message;
	enum protection protection;
	enum challenge_flaw flaw;
	enum domain domain;
	struct identity identity;
	const char *cause; /* worded as the establishment cause that answers it: "terminating-interactive-call" */
	bool resume_gprs;
	uint8_t ck[16], ik[16];
	bool new_keys;
	uint8_t kenb[32];
	uint8_t eea, eia; /* the first two octets of the UE network capability */
	uint8_t bearer;	  /* the EPS bearer identity, which is also the E-RAB ID */
	enum mmi_action action;
	struct osmo_plmn_id plmn; /* for MMI_SELECT_PLMN */
	const char *text;
	bool guided; /* even the built-in device waits for the operator */
};

/* Anything that carries out commands. A talloc chunk: freeing it closes it. `execute` copies what it keeps. */
struct network {
	void (*execute)(struct network *network, const struct command *command);
};

/* Networks report events through this, so that NAS security is undone before anyone hears them. */
void network_report(const struct event *event);
/* The SS sets this to see, and emit, what is reported. With NULL, reports are emitted as they are. */
void network_set_filter(void (*filter)(const struct event *event));
void network_succeed(uint32_t ticket);
void network_fail(uint32_t ticket, const char *format, ...) PRINTF_LIKE(2);
/* A number for a new `conn` or `access`, unique across all networks. */
uint32_t network_new_id(void);
