#include "stack/core/event.h"

#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const struct value_string event_kind_names[] = {
	{ EV_ACCESS, "access" },
	{ EV_MESSAGE, "message" },
	{ EV_DATA_BLOCK, "data-block" },
	{ EV_PAGE, "page" },
	{ EV_RELEASE, "release" },
	{ EV_SIGNAL, "signal" },
	{ EV_VECTOR, "vector" },
	{ EV_PROMPT, "prompt" },
	{ EV_OUTCOME, "outcome" },
	{ EV_BENCH, "bench" },
	{ EV_COMMAND, "command" },
	{ EV_OPERATOR, "operator" },
	{ EV_CASE, "case" },
	{ EV_PLAN, "plan" },
	{ EV_STEP, "step" },
	{ EV_WAIT, "wait" },
	{ EV_HOLD, "hold" },
	{ EV_VERDICT, "verdict" },
	{ EV_LOG, "log" },
	{ 0, NULL },
};

const struct value_string integrity_names[] = {
	{ INTEGRITY_VERIFIED, "verified" },
	{ INTEGRITY_FAILED, "failed" },
	{ INTEGRITY_NO_CONTEXT, "no-context" },
	{ 0, NULL },
};

struct waiting_event {
	struct llist_head entry;
	struct event *event;
};

static LLIST_HEAD(listeners);
static LLIST_HEAD(waiting);
static bool delivering;
static uint64_t last_seq;

void event_listen(struct event_listener *listener)
{
	llist_add_tail(&listener->entry, &listeners);
}

void event_unlisten(struct event_listener *listener)
{
	llist_del(&listener->entry);
}

static void deliver(const struct event *event)
{
	struct event_listener *listener, *next;
	llist_for_each_entry_safe(listener, next, &listeners, entry)
		listener->hear(listener->context, event);
}

void event_emit(const struct event *event)
{
	struct event stamped = *event;
	stamped.seq = ++last_seq;
	stamped.at = clock_now();
	if (!stamped.air)
		stamped.air = stamped.at;

	if (delivering) {
		struct waiting_event *later = talloc(NULL, struct waiting_event);
		OSMO_ASSERT(later);
		later->event = event_copy(later, &stamped);
		llist_add_tail(&later->entry, &waiting);
		return;
	}
	delivering = true;
	deliver(&stamped);
	while (!llist_empty(&waiting)) {
		struct waiting_event *first = llist_first_entry(&waiting, struct waiting_event, entry);
		llist_del(&first->entry);
		deliver(first->event);
		talloc_free(first);
	}
	delivering = false;
}

static void emit_formatted(struct event event, const char *format, va_list arguments)
{
	char text[1024];
	vsnprintf(text, sizeof(text), format, arguments);
	event.text = text;
	event_emit(&event);
}

void event_log(bool ok, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	emit_formatted((struct event){ .kind = EV_LOG, .ok = ok }, format, arguments);
	va_end(arguments);
}

void event_bench(bool ok, const char *name, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	emit_formatted((struct event){ .kind = EV_BENCH, .ok = ok, .name = name }, format, arguments);
	va_end(arguments);
}

void event_bench_advice(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	emit_formatted((struct event){ .kind = EV_LOG, .name = "bench" }, format, arguments);
	va_end(arguments);
}

/* Lays out a copy; with no `base` it only measures. */
struct arena {
	uint8_t *base;
	size_t used;
};

static void *keep(struct arena *arena, const void *data, size_t length)
{
	if (!data)
		return NULL;
	void *copy = arena->base ? memcpy(arena->base + arena->used, data, length) : NULL;
	arena->used += length;
	return copy;
}

static const char *keep_text(struct arena *arena, const char *text)
{
	return text ? keep(arena, text, strlen(text) + 1) : NULL;
}

static void lay_out(struct arena *arena, const struct event *event)
{
	struct event copy = *event;
	struct event *stored = keep(arena, event, sizeof(*event));
	struct event_check *checks = keep(arena, event->checks, event->check_count * sizeof(*checks));
	for (size_t i = 0; i < event->check_count; i++) {
		struct event_check check = event->checks[i];
		check.field = keep_text(arena, check.field);
		check.expected = keep_text(arena, check.expected);
		check.observed = keep_text(arena, check.observed);
		if (checks)
			checks[i] = check;
	}
	copy.checks = checks;
	copy.name = keep_text(arena, event->name);
	copy.value = keep_text(arena, event->value);
	copy.text = keep_text(arena, event->text);
	copy.step = keep_text(arena, event->step);
	copy.s_tmsi = keep_text(arena, event->s_tmsi);
	copy.wire.data = keep(arena, event->wire.data, event->wire.length);
	copy.plain.data = keep(arena, event->plain.data, event->plain.length);
	if (stored)
		*stored = copy;
}

struct event *event_copy(void *context, const struct event *event)
{
	struct arena measure = { 0 };
	lay_out(&measure, event);
	struct arena arena = { .base = talloc_size(context, measure.used) };
	OSMO_ASSERT(arena.base);
	lay_out(&arena, event);
	return (struct event *)arena.base;
}

struct bytes event_message(const struct event *event)
{
	return event->plain.length ? event->plain : event->wire;
}
