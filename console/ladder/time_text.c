#include "console/ladder/time_text.h"

#include <stdio.h>

struct time_text minutes_text(usec_t time)
{
	struct time_text out;
	long long seconds = OSMO_MAX(time, 0) / SECONDS(1);
	snprintf(out.text, sizeof(out.text), "%lld:%02lld", seconds / 60, seconds % 60);
	return out;
}

struct time_text tenths_text(usec_t time)
{
	struct time_text out;
	long long tenths = OSMO_MAX(time, 0) / MILLISECONDS(100);
	snprintf(out.text, sizeof(out.text), "%lld:%02lld.%lld", tenths / 600, tenths / 10 % 60, tenths % 10);
	return out;
}

struct time_text span_text(usec_t time)
{
	struct time_text out;
	long long seconds = (OSMO_MAX(time, 0) + SECONDS(1) - 1) / SECONDS(1), minutes = (seconds + 59) / 60;
	if (seconds < 100)
		snprintf(out.text, sizeof(out.text), "%lld s", seconds);
	else if (minutes < 60)
		snprintf(out.text, sizeof(out.text), "%lld min", minutes);
	else
		snprintf(out.text, sizeof(out.text), "%lld h %02lld min", minutes / 60, minutes % 60);
	return out;
}
