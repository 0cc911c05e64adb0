#include "console/inspect/inspection.h"

#include "console/inspect/tap_socket.h"
#include "stack/codec/nas/names.h"

#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define MOST_REMARKS 80 /* on one message: more than there are rules and open procedures */

struct inspection {
	const char *source;
	struct capture *capture;
	struct inspector *inspector;
	struct tap_socket *tap;
	struct inspection_sink *sink;
	bool is_read;
	struct inspection_totals totals;
	size_t remark_count;
	struct remark remarks[MOST_REMARKS];
	struct inspected_device devices[CAPTURE_DEVICES];
};

bool is_capture_file(const char *path)
{
	struct stat status;
	FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
	bool is_capture = file && getc(file) != '{';
	if (file)
		fclose(file);
	return is_capture;
}

static struct inspected_device *device_for(struct inspection *inspection, const struct captured_device *seen)
{
	struct inspected_device *device = &inspection->devices[seen->slot];
	if (device->seen.number != seen->number)
		*device = (struct inspected_device){ .last_arrow = ROW_FIRST, .last_main_arrow = ROW_FIRST };
	device->seen = *seen;
	return device;
}

/* An S-TMSI is the end of a GUTI. */
static const char *paged_text(char *out, size_t size, const struct identity *paged)
{
	if (paged->type != IDENTITY_GUTI)
		return identity_text(out, size, paged);
	snprintf(out, size, "S-TMSI %u-%08x", paged->mme_code, paged->tmsi);
	return out;
}

static struct row *line_row(const struct sighting *sighting, const char *text)
{
	return row_create(&(struct event){ .kind = EV_LOG, .seq = sighting->packet, .ok = true, .text = text }, NULL);
}

static struct row *row_of(const struct sighting *sighting)
{
	static const enum event_kind kinds[] = {
		[SIGHT_MESSAGE] = EV_MESSAGE,	 [SIGHT_ACCESS] = EV_ACCESS,  [SIGHT_DATA_BLOCK] = EV_DATA_BLOCK,
		[SIGHT_FRAME] = EV_SIGNAL,	 [SIGHT_SECURED] = EV_SIGNAL, [SIGHT_PAGE] = EV_PAGE,
		[SIGHT_RELEASE] = EV_RELEASE,	 [SIGHT_SIGNAL] = EV_SIGNAL,  [SIGHT_NOTE] = EV_LOG,
		[SIGHT_UNDELIVERED] = EV_SIGNAL,
	};
	char text[256];
	struct event event = { .kind = kinds[sighting->kind],
			       .seq = sighting->packet,
			       .rat = sighting->rat,
			       .direction = sighting->direction,
			       .domain = sighting->domain,
			       .ok = true,
			       .name = sighting->name,
			       .value = sighting->cause,
			       .text = sighting->text,
			       .wire = sighting->wire };
	if (sighting->kind == SIGHT_MESSAGE && sighting->plain.length) {
		event.plain = sighting->plain.data == sighting->wire.data ? (struct bytes){ 0 } : sighting->plain;
	} else if (sighting->kind == SIGHT_MESSAGE && sighting->ciphered) {
		event.kind = EV_SIGNAL;
		event.name = "CIPHERED MESSAGE";
	} else if (sighting->kind == SIGHT_PAGE) {
		event.value = paged_text(text, sizeof(text), &sighting->identity);
	} else if (sighting->kind == SIGHT_DATA_BLOCK) {
		snprintf(text, sizeof(text), "%08x", sighting->tlli);
		event.name = "UPLINK RLC DATA BLOCK";
		event.value = text;
	} else if (sighting->kind == SIGHT_NOTE) {
		snprintf(text, sizeof(text), "%.*s", (int)sighting->wire.length, (const char *)sighting->wire.data);
		return osmo_str_startswith(text, "mmi ") || osmo_str_startswith(text, "cell ")
			       ? line_row(sighting, text)
			       : NULL;
	} else if (sighting->kind != SIGHT_MESSAGE && !sighting->name) {
		return NULL;
	}
	struct row *row = row_create(&event, NULL);
	if (sighting->kind == SIGHT_MESSAGE)
		row_bring_forward(row);
	return row;
}

static void show(struct inspection *inspection, struct inspected_device *device, struct row *row, usec_t air,
		 const struct sighting *sighting)
{
	if (!row)
		return;
	row->time = air;
	if (sighting && row->direction && !sighting->copy_of) {
		usec_t before = row->lower_layer ? device->last_arrow : device->last_main_arrow;
		row->since = before == ROW_FIRST ? ROW_FIRST : air - before;
		device->last_arrow = air;
		device->last_main_arrow = row->lower_layer ? device->last_main_arrow : air;
	}
	inspection->sink->row(inspection->sink, device, row, sighting);
	row_free(row);
}

static void keep_remark(void *context, const struct remark *remark)
{
	struct inspection *inspection = context;
	inspection->totals.remarks[remark->kind]++;
	if (inspection->remark_count < MOST_REMARKS)
		inspection->remarks[inspection->remark_count++] = *remark;
}

static void pass_remarks(struct inspection *inspection, const struct inspected_device *device)
{
	for (size_t i = 0; i < inspection->remark_count && inspection->sink->remark; i++)
		inspection->sink->remark(inspection->sink, device, &inspection->remarks[i]);
	inspection->remark_count = 0;
}

static void note_mistake(struct inspection *inspection, uint64_t packet, const struct error *error)
{
	if (!*inspection->totals.trouble.text)
		error_set(&inspection->totals.trouble,
			  "packet %" PRIu64 " was not judged, by a mistake in sscon itself: %s", packet, error->text);
}

static void show_sighting(struct inspection *inspection, struct inspected_device *device,
			  const struct sighting *sighting)
{
	if (sighting->after_gap && !device->after_gap && !sighting->copy_of)
		show(inspection, device, line_row(sighting, "something may be missing here"), sighting->air, NULL);
	device->after_gap = sighting->after_gap;
	struct row *row = row_of(sighting);
	for (size_t i = 0; row && i < inspection->remark_count; i++)
		row->failed |= inspection->remarks[i].kind == REMARK_FINDING;
	show(inspection, device, row, sighting->air, sighting);
	if (sighting->for_5g && !sighting->copy_of) {
		struct sighting note = { .kind = SIGHT_NOTE, .packet = sighting->packet };
		show(inspection, device, line_row(sighting, "that one goes inside a 5G registration (24.301 5.5.5)"),
		     sighting->air, &note);
	}
}

static void sighted(void *context, const struct sighting *sighting)
{
	struct inspection *inspection = context;
	struct inspected_device *device = device_for(inspection, sighting->device);
	struct error error;
	if (sighting->copy_of) {
		device->copies++;
	} else if (sighting->kind == SIGHT_MESSAGE) {
		device->messages++;
		device->ciphered += sighting->ciphered && !sighting->plain.length;
	}
	if (!sighting->copy_of && !inspector_hear(inspection->inspector, sighting, keep_remark, inspection, &error))
		note_mistake(inspection, sighting->packet, &error);
	if (inspection->sink->row && (!sighting->copy_of || inspection->sink->wants_copies))
		show_sighting(inspection, device, sighting);
	pass_remarks(inspection, device);
}

static void device_ends(void *context, const struct captured_device *seen)
{
	struct inspection *inspection = context;
	struct inspection_totals *totals = &inspection->totals;
	const struct inspected_device *device = device_for(inspection, seen);
	struct error error;
	if (!inspector_end_device(inspection->inspector, seen, keep_remark, inspection, &error))
		note_mistake(inspection, capture_totals(inspection->capture)->packets, &error);
	pass_remarks(inspection, device);
	totals->devices += device->messages > 0;
	totals->messages += device->messages;
	totals->ciphered += device->ciphered;
	totals->copies += device->copies;
	inspection->sink->device_ends(inspection->sink, device);
}

static void add_if_pics(void *context, const char *key, const char *value)
{
	char **text = context;
	if (osmo_str_startswith(key, "pics."))
		*text = talloc_asprintf_append(*text, "%s ", value);
}

static const char *pics_text(void *memory, const struct config *config)
{
	char *text = talloc_strdup(memory, "");
	config_each(config, add_if_pics, &text);
	return text;
}

static struct inspection *create(void *context, const struct config *device_file, struct inspection_sink *sink,
				 struct error *error)
{
	struct inspection *inspection = talloc_zero(context, struct inspection);
	struct config *defaults = talloc(inspection, struct config);
	OSMO_ASSERT(inspection && defaults);
	config_defaults(defaults);
	const struct config *config = device_file ?: defaults;
	bool has_pics = strcmp(pics_text(defaults, config), pics_text(defaults, defaults)) != 0;
	inspection->sink = sink;
	inspection->inspector = inspector_open(inspection, config, has_pics, error);
	if (!inspection->inspector)
		TALLOC_FREE(inspection);
	return inspection;
}

struct inspection *inspection_open(void *context, const char *path, const struct config *device_file,
				   struct inspection_sink *sink, struct error *error)
{
	struct inspection *inspection = create(context, device_file, sink, error);
	if (!inspection)
		return NULL;
	inspection->source = talloc_strdup(inspection, strcmp(path, "-") ? path : "standard input");
	inspection->capture =
		capture_open(inspection, path, (struct capture_listener){ sighted, device_ends, inspection }, error);
	if (!inspection->capture)
		TALLOC_FREE(inspection);
	return inspection;
}

struct inspection *inspection_listen(void *context, const struct link_config *link, const struct config *device_file,
				     struct inspection_sink *sink, struct error *error)
{
	struct inspection *inspection = create(context, device_file, sink, error);
	if (!inspection)
		return NULL;
	inspection->capture = capture_create(inspection, (struct capture_listener){ sighted, device_ends, inspection });
	inspection->tap = tap_socket_open(inspection, link, inspection->capture, error);
	if (inspection->tap)
		inspection->source = talloc_strdup(inspection, tap_socket_name(inspection->tap));
	else
		TALLOC_FREE(inspection);
	return inspection;
}

const char *inspection_source(const struct inspection *inspection)
{
	return inspection->source;
}

static bool read_on(struct inspection *inspection)
{
	struct inspection_totals *totals = &inspection->totals;
	struct error error;
	enum capture_progress progress = CAPTURE_DONE;
	bool is_live = inspection->tap;
	TALLOC_FREE(inspection->tap);
	if (is_live)
		capture_finish(inspection->capture);
	else
		progress = capture_read_on(inspection->capture, &error);
	totals->capture = *capture_totals(inspection->capture);
	if (progress == CAPTURE_BROKEN)
		totals->trouble = error;
	else if (progress == CAPTURE_DONE && !totals->capture.understood && is_live)
		error_set(&totals->trouble, "no GSMTAP has come to %s", inspection->source);
	else if (progress == CAPTURE_DONE && !totals->capture.understood)
		error_set(&totals->trouble, "%s has no GSMTAP, S1AP, Iuh or Iu in its %" PRIu64 " packet%s",
			  inspection->source, totals->capture.packets, totals->capture.packets == 1 ? "" : "s");
	return progress == CAPTURE_MORE;
}

bool inspection_go_on(struct inspection *inspection)
{
	if (inspection->is_read)
		return !inspection->sink->conclude(inspection->sink, &inspection->totals);
	inspection->is_read = !read_on(inspection);
	return true;
}

const struct inspection_totals *inspection_totals(const struct inspection *inspection)
{
	return &inspection->totals;
}

const char *totals_text(char *out, size_t size, const struct inspection_totals *totals)
{
	const struct {
		uint64_t count;
		const char *one, *many, *none;
	} parts[] = {
		{ totals->capture.packets, "packet", "packets", "no packet" },
		{ totals->capture.unreadable, "unreadable", "unreadable", NULL },
		{ totals->capture.gaps, "gap", "gaps", NULL },
		{ totals->devices, "device", "devices", NULL },
		{ totals->messages, "message", "messages", "no message" },
		{ totals->ciphered, "of them ciphered", "of them ciphered", NULL },
		{ totals->copies, "copy left out", "copies left out", NULL },
		{ totals->remarks[REMARK_PROCEDURE], "procedure", "procedures", NULL },
		{ totals->remarks[REMARK_DOUBT], "doubt", "doubts", NULL },
		{ totals->remarks[REMARK_WAIVED], "waived", "waived", NULL },
		{ totals->remarks[REMARK_FINDING], "finding", "findings", "no finding" },
	};
	struct osmo_strbuf text = { .buf = out, .len = size };
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (parts[i].count)
			OSMO_STRBUF_PRINTF(text, "%s%" PRIu64 " %s", i ? ", " : "", parts[i].count,
					   parts[i].count == 1 ? parts[i].one : parts[i].many);
		else if (parts[i].none)
			OSMO_STRBUF_PRINTF(text, "%s%s", i ? ", " : "", parts[i].none);
	}
	return out;
}
