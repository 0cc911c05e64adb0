#include "console/inspect/ladders.h"

#include "console/inspect/spool.h"

#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>

#define ROWS_PER_TURN 512

struct ladders {
	struct inspection_sink sink;
	struct ladders_reader reader;
	struct spool *spool;
	struct spool_list done, listed[REMARK_KIND_COUNT];
	struct {
		struct spool_list ladder, procedures;
	} devices[CAPTURE_DEVICES];
	uint32_t last_device;
	bool is_joined;
};

static const struct {
	const char *name, *heading, *gloss;
	enum tone tone;
} kinds[REMARK_KIND_COUNT] = {
	[REMARK_PROCEDURE] = { "", "Procedures", "", TONE_PLAIN },
	[REMARK_FINDING] = { "FINDING", "Findings", "", TONE_BAD },
	[REMARK_DOUBT] = { "doubt", "Doubts",
			   "(wrong unless the capture lacks something, or the user had a hand in it)", TONE_WARNING },
	[REMARK_WAIVED] = { "waived", "Waived", "", TONE_DIM },
};

/* With no list it is shown at once. */
static void put(struct ladders *ladders, struct spool_list *list, const struct row *row)
{
	if (list)
		spool_add(ladders->spool, list, row, row_size(row));
	else
		ladders->reader.show(ladders->reader.context, row);
}

/* An EV_CASE is drawn as a heading. */
static void put_text(struct ladders *ladders, struct spool_list *list, struct event event, enum tone tone)
{
	event.kind = event.kind ?: EV_OPERATOR;
	struct row *row = row_create(&event, NULL);
	row->time = event.air;
	row->tone = tone;
	put(ladders, list, row);
	row_free(row);
}

static void put_heading(struct ladders *ladders, struct spool_list *list, const char *name, const char *text,
			enum tone tone)
{
	put_text(ladders, list, (struct event){ .kind = EV_CASE, .name = name, .text = text }, tone);
}

static void put_device(struct ladders *ladders, struct spool_list *list, const struct captured_device *device)
{
	char name[32], text[96];
	snprintf(name, sizeof(name), "Device %" PRIu32, device->number);
	snprintf(text, sizeof(text), "(%s%s%sin %s)", *device->imsi ? "IMSI " : "", device->imsi,
		 *device->imsi ? ", " : "", device->source);
	put_heading(ladders, list, name, text, TONE_STRONG);
}

static struct spool_list *ladder_of(struct ladders *ladders, const struct inspected_device *device)
{
	if (!ladders->reader.is_live)
		return &ladders->devices[device->seen.slot].ladder;
	if (ladders->last_device != device->seen.number)
		put_device(ladders, NULL, &device->seen);
	ladders->last_device = device->seen.number;
	return NULL;
}

static void take_row(struct inspection_sink *sink, const struct inspected_device *device, const struct row *row,
		     const struct sighting *sighting)
{
	(void)sighting;
	struct ladders *ladders = (struct ladders *)sink;
	put(ladders, ladder_of(ladders, device), row);
}

static void take_remark(struct inspection_sink *sink, const struct inspected_device *device,
			const struct remark *remark)
{
	struct ladders *ladders = (struct ladders *)sink;
	struct spool_list *ladder = ladder_of(ladders, device);
	struct event event = {
		.seq = remark->packet, .air = remark->air, .name = kinds[remark->kind].name, .text = remark->text
	};
	enum tone tone = kinds[remark->kind].tone;
	if (remark->kind == REMARK_PROCEDURE) {
		put_text(ladders, ladder ? &ladders->devices[device->seen.slot].procedures : NULL, event, tone);
		return;
	}
	char name[32], text[1024];
	snprintf(text, sizeof(text), "%s (rule %s, %s)%s%s", remark->text, remark->rule, remark->clause,
		 remark->waiver ? "; " : "", remark->waiver ?: "");
	event.text = text;
	put_text(ladders, ladder, event, tone);
	snprintf(name, sizeof(name), "device %" PRIu32, device->seen.number);
	event.name = name;
	put_text(ladders, &ladders->listed[remark->kind], event, tone);
}

static void put_section(struct ladders *ladders, enum remark_kind kind, struct spool_list *rows)
{
	if (rows->first)
		put_heading(ladders, &ladders->done, kinds[kind].heading, kinds[kind].gloss, TONE_STRONG);
	spool_join(ladders->spool, &ladders->done, rows);
}

static void end_device(struct inspection_sink *sink, const struct inspected_device *device)
{
	struct ladders *ladders = (struct ladders *)sink;
	struct spool_list *ladder = &ladders->devices[device->seen.slot].ladder;
	if (ladder->first && device->messages) {
		put_device(ladders, &ladders->done, &device->seen);
		spool_join(ladders->spool, &ladders->done, ladder);
	}
	*ladder = (struct spool_list){ 0 };
	put_section(ladders, REMARK_PROCEDURE, &ladders->devices[device->seen.slot].procedures);
}

static bool conclude(struct inspection_sink *sink, struct inspection_totals *totals)
{
	static const enum remark_kind order[] = { REMARK_WAIVED, REMARK_DOUBT, REMARK_FINDING };
	struct ladders *ladders = (struct ladders *)sink;
	for (size_t i = 0; i < ARRAY_SIZE(order) && !ladders->is_joined; i++)
		put_section(ladders, order[i], &ladders->listed[order[i]]);
	ladders->is_joined = true;
	const struct row *row = NULL;
	for (int left = ROWS_PER_TURN; left > 0 && (row = spool_take(ladders->spool, &ladders->done)); left--)
		put(ladders, NULL, row);
	if (row)
		return false;
	char text[256];
	spool_is_whole(ladders->spool, &totals->trouble);
	if (totals->capture.understood)
		put_heading(ladders, NULL, totals_text(text, sizeof(text), totals), NULL,
			    totals->remarks[REMARK_FINDING] ? TONE_BAD : TONE_STRONG);
	return true;
}

struct inspection_sink *ladders_create(void *context, struct ladders_reader reader)
{
	struct ladders *ladders = talloc_zero(context, struct ladders);
	OSMO_ASSERT(ladders);
	ladders->sink = (struct inspection_sink){ take_row, take_remark, end_device, conclude, false };
	ladders->reader = reader;
	ladders->spool = spool_create(ladders);
	return &ladders->sink;
}

const char *ladders_line(char *out, size_t size, const struct row *row)
{
	const char *summary = row_summary(row), *gap = !*summary || !*row->name ? "" : row->direction ? "  " : ": ";
	const char *device = row->direction ? row_device(row) : "";
	if (row->kind == EV_CASE)
		snprintf(out, size, "%s%s%s", row->name, *summary ? " " : "", summary);
	else
		snprintf(out, size, "%7" PRIu64 " %8s %7s  %s%s%s%s%s%s%s", row->seq, tenths_text(row->time).text,
			 since_text(row->since).text, row->direction == DOWNLINK ? "NW->" : "", device,
			 row->direction == UPLINK ? "->NW" : "", row->direction ? " " : "", row->name, gap, summary);
	return out;
}
