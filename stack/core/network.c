#include "stack/core/network.h"

#include <stdarg.h>
#include <stdio.h>

const struct value_string protection_names[] = {
	{ PROTECTION_NONE, "none" },
	{ PROTECTION_INTEGRITY, "integrity" },
	{ PROTECTION_WRONG_MAC, "wrong-mac" },
	{ PROTECTION_REPLAYED, "replayed" },
	{ 0, NULL },
};

const struct value_string challenge_flaw_names[] = {
	{ CHALLENGE_WRONG_MAC, "mac" },
	{ CHALLENGE_WRONG_SQN, "sqn" },
	{ CHALLENGE_WRONG_AMF, "amf" },
	{ 0, NULL },
};

const struct value_string command_names[] = {
	{ COMMAND_CELL, "cell" },	{ COMMAND_SEND, "send" },	  { COMMAND_PAGE, "page" },
	{ COMMAND_RELEASE, "release" }, { COMMAND_SECURE, "secure" },	  { COMMAND_VECTOR, "vector" },
	{ COMMAND_MMI, "mmi" },		{ COMMAND_WITHDRAW, "withdraw" }, { 0, NULL },
};

static void (*report_filter)(const struct event *event);

void network_set_filter(void (*filter)(const struct event *event))
{
	report_filter = filter;
}

void network_report(const struct event *event)
{
	(report_filter ? report_filter : event_emit)(event);
}

void network_succeed(uint32_t ticket)
{
	network_report(&(struct event){ .kind = EV_OUTCOME, .ticket = ticket, .ok = true });
}

void network_fail(uint32_t ticket, const char *format, ...)
{
	char why[512];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(why, sizeof(why), format, arguments);
	va_end(arguments);
	network_report(&(struct event){ .kind = EV_OUTCOME, .ticket = ticket, .text = why });
}

uint32_t network_new_id(void)
{
	static uint32_t last;
	return ++last;
}
