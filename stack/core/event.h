/* The one stream of events, read by the running case, the journal and the screen. */
#pragma once

#include "stack/core/outcome.h"
#include "stack/core/types.h"

#include <osmocom/core/linuxlist.h>

/* Each kind lists the members that it sets. Those up to EV_BENCH come from below the SS; a replay plays them back. */
enum event_kind {
	/* A device asks for a channel: CHANNEL REQUEST, RRC CONNECTION REQUEST, or the cause in an S1AP INITIAL UE
	 * MESSAGE. rat, cell, access (a new number), name (the message), value (the cause, a lower-case word with
	 * hyphens such as "registration"), wire, text. */
	EV_ACCESS,
	/* A layer-3 message is on the air, in either direction. rat, cell, direction, domain, conn, wire; uplink:
	 * access (the one that got the channel, or 0), s_tmsi, text (the area that the base station names);
	 * downlink: ticket. For LTE the SS adds plain and
	 * integrity. */
	EV_MESSAGE,
	/* The first RLC data block of an uplink TBF whose sender is known. cell, conn, access (0 if the TBF was asked
	 * for on PACCH), name, value (the TLLI, eight hex digits), wire; text if it may only answer an LLC reset. */
	EV_DATA_BLOCK,
	/* A page is on the air. rat, cell, domain, ticket, name (the message), value (the identity's text form). */
	EV_PAGE,
	/* A connection is gone. rat, cell, domain, conn, direction (UPLINK if the device's side ended or lost it),
	 * name, text. A GPRS logical link is never released. */
	EV_RELEASE,
	/* Other signalling worth a row in the ladder: IMMEDIATE ASSIGNMENT, LLC NULL, S1 SETUP REQUEST. rat, cell,
	 * direction, name, text, wire, and conn and access where known. ok is false if it could not be read. */
	EV_SIGNAL,
	/* Authentication material, just before the EV_OUTCOME of COMMAND_VECTOR. ticket, wire (struct auth_vector). */
	EV_VECTOR,
	/* The operator is to do or answer something. ticket, name (the MMI action, or "cell"), text. Its EV_OUTCOME
	   closes it. */
	EV_PROMPT,
	/* Ends a command: exactly one per ticket. ticket, ok, text (why not), air, and see enum command_kind. */
	EV_OUTCOME,
	/* The bench broke (ok false) or works again. name ("link", "mmi", "stall", "evidence"), text. A running
	 * case that sees it break is INCONC. With the name "radio", a base station or transceiver has failed at one
	 * thing and goes on; conn, if that concerns one connection. */
	EV_BENCH,

	/* The SS was told to do something. ticket, name (command_names), rat, cell, conn, value (its arguments as
	 * text), wire (the message, before protection), by_hand. */
	EV_COMMAND,
	/* The operator acts on the run. name (pause, continue, step, break, skip, abort, note, manual), text. */
	EV_OPERATOR,
	/* A case starts. name (its id), text (its title), rat, high (its time limit). */
	EV_CASE,
	/* One row of the case's table, all of them right after EV_CASE. step, direction, name (short), text (whole).
	 * The first row is the step "preamble". */
	EV_PLAN,
	/* A step changes state. step, state, text (what was observed), checks, ref (the seq of the event that was
	 * judged); for a timer, measured within low to high. */
	EV_STEP,
	/* What the case now waits for. step, text, high (for how long at most, or 0), low (not before, or 0). */
	EV_WAIT,
	/* The case stands still (ok false) before `step`, or goes on again (ok true). */
	EV_HOLD,
	/* A case ends. name (its id), verdict, step, text (all that follows the verdict's word on its line), ok (false
	 * if the operator skipped or sent anything), checks (its requirements: the label as `field`, the text as
	 * `expected`, and `state`). */
	EV_VERDICT,
	/* A remark. text; ok is false for a warning; ref, if it is about an event; name is "bench" for advice on it,
	 * or LOG_OF_CLIENT for a command that a program has given. */
	EV_LOG,
	EV_KIND_COUNT,
};
#define LOG_OF_CLIENT "client"

enum integrity { INTEGRITY_NONE, INTEGRITY_VERIFIED, INTEGRITY_FAILED, INTEGRITY_NO_CONTEXT };

extern const struct value_string event_kind_names[];
extern const struct value_string integrity_names[];

/* One field that a step looked at, or one requirement of a verdict. */
struct event_check {
	const char *field; /* its name in the codec table */
	const char *expected;
	const char *observed;
	enum requirement_state state; /* a requirement has this in place of `observed` */
	bool ok;
};

/* Members that a kind does not set are zero or NULL. Text may come from a device: it is not yet safe to print. */
struct event {
	enum event_kind kind;
	uint64_t seq; /* from 1, set by event_emit() */
	usec_t at;    /* the clock when it was emitted, set by event_emit() */
	usec_t air;   /* when it was on the air; event_emit() turns 0 into `at` */
	enum rat rat;
	char cell;
	enum direction direction;
	enum domain domain;
	uint32_t conn; /* an RR, Iu or S1 connection, or a GPRS logical link under all its TLLIs; never used twice */
	uint32_t access;
	uint32_t ticket;
	bool ok;
	bool by_hand;
	enum integrity integrity;
	enum step_state state;
	enum verdict verdict;
	const char *name;
	const char *value;
	const char *text;
	const char *step;
	/* LTE: the S-TMSI by which the UE named itself in RRC, in the text form of an identity. Only the first message
	 * of a connection can have it, from the INITIAL UE MESSAGE (36.413 9.1.7.1). */
	const char *s_tmsi;
	struct bytes wire;
	struct bytes plain; /* the message inside a security header, deciphered */
	uint64_t ref;
	usec_t measured, low, high;
	const struct event_check *checks;
	size_t check_count;
};

/* The event is valid only during the call. A listener must not call into the stack: it may be deep inside it. */
struct event_listener {
	struct llist_head entry;
	void (*hear)(void *context, const struct event *event);
	void *context;
};

void event_listen(struct event_listener *listener);
void event_unlisten(struct event_listener *listener);
/* An event emitted by a listener waits its turn, so that all listeners hear one order. */
void event_emit(const struct event *event);
void event_log(bool ok, const char *format, ...) PRINTF_LIKE(2);
void event_bench(bool ok, const char *name, const char *format, ...) PRINTF_LIKE(3);
/* Warns of a set-up that will spoil cases, and says what to change. `sscon check` lists these. */
void event_bench_advice(const char *format, ...) PRINTF_LIKE(1);

/* A deep copy in one talloc chunk. */
struct event *event_copy(void *context, const struct event *event);
/* The octets to decode: plain if there is one, else wire. */
struct bytes event_message(const struct event *event);
