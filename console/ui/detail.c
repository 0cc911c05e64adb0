/* The selected row, field by field, with what its step expected beside what came. */
#include "console/ladder/event_text.h"
#include "console/ui/ui.h"
#include "stack/codec/nas/nas.h"
#include "stack/codec/nas/titles.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define HEX_LABEL "Hex"

struct entry {
	const char *label, *value, *remark; /* with no label, the value has the whole width */
	enum tone tone;
};

struct sheet {
	struct entry *entries; /* a talloc chunk that owns their texts */
	size_t count;
	const struct row *row;
	int label_width, value_width; /* value_width counts only values that have a remark beside them */
};

static struct {
	uint64_t seq; /* of the row that `skip` is about */
	int skip, height;
} detail;

static struct entry *add(struct sheet *sheet, enum tone tone, const char *label, const char *value)
{
	sheet->entries = talloc_realloc(NULL, sheet->entries, struct entry, sheet->count + 1);
	struct entry *entry = &sheet->entries[sheet->count++];
	if (label)
		sheet->label_width = OSMO_MAX(sheet->label_width, text_columns(label) + 2);
	*entry = (struct entry){ talloc_strdup(sheet->entries, label), talloc_strdup(sheet->entries, value), "", tone };
	return entry;
}

static void add_hex(struct sheet *sheet, const char *label, struct bytes octets)
{
	if (!octets.length)
		return;
	char hex[3 * octets.length + 1];
	add(sheet, TONE_DIM, label, osmo_hexdump_buf(hex, sizeof(hex), octets.data, (int)octets.length, " ", false));
}

static void apply_check(struct sheet *sheet, struct entry *entry, const struct event_check *check)
{
	if (entry->tone == TONE_BAD)
		return;
	entry->tone = check->ok ? TONE_GOOD : TONE_BAD;
	entry->remark =
		check->ok ? "as expected" : talloc_asprintf(sheet->entries, "expected %s", or_empty(check->expected));
}

static void add_value(struct sheet *sheet, const struct nas_message *message, const struct nas_value *value,
		      bool nested)
{
	char label[96], text[NAS_TEXT];
	snprintf(label, sizeof(label), "%s%.90s", nested ? "  " : "", nas_label(text, sizeof(text), message, value));
	struct entry *entry = add(sheet, TONE_PLAIN, label, nas_display(text, sizeof(text), message, value));
	if (nested || !value->field)
		return;
	for (const struct judgement *by = sheet->row->judgements; by; by = by->next)
		for (size_t i = 0; i < by->step->check_count; i++)
			if (is(by->step->checks[i].field, value->field->name))
				apply_check(sheet, entry, &by->step->checks[i]);
}

static void add_contained(struct sheet *sheet, struct bytes octets)
{
	struct nas_message inner;
	if (nas_decode_esm(&inner, octets, sheet->row->direction, NULL) != NAS_OK)
		return;
	for (size_t i = 0; i < inner.value_count; i++)
		add_value(sheet, &inner, &inner.values[i], true);
}

/* The checks that found no field to stand beside: of one that is absent, or of a row that is no layer-3 message. */
static void add_other_checks(struct sheet *sheet, const struct nas_message *message)
{
	for (const struct judgement *by = sheet->row->judgements; by; by = by->next) {
		for (size_t i = 0; i < by->step->check_count; i++) {
			const struct event_check *check = &by->step->checks[i];
			const struct nas_field *field =
				message ? nas_field_named(message->def, or_empty(check->field), NULL) : NULL;
			if (field && nas_get(message, field->name))
				continue;
			const char *observed = check->observed ? check->observed : "absent";
			apply_check(sheet,
				    add(sheet, TONE_PLAIN, field ? field->label : or_empty(check->field), observed),
				    check);
		}
	}
}

static void add_message(struct sheet *sheet)
{
	const struct row *row = sheet->row;
	struct nas_message message;
	struct error error;
	enum nas_result result = nas_decode(&message, row_message(row), row->direction, &error);
	bool known = result != NAS_UNKNOWN && message.def;
	if (result != NAS_OK)
		add(sheet, nas_title(row_message(row), row->direction).label ? TONE_DIM : TONE_BAD, NULL, error.text);
	if (row->integrity)
		add(sheet, row->integrity == INTEGRITY_FAILED ? TONE_BAD : TONE_PLAIN, "Integrity",
		    get_value_string(integrity_names, row->integrity));
	for (size_t i = 0; known && i < message.value_count; i++) {
		const struct nas_value *value = &message.values[i];
		add_value(sheet, &message, value, false);
		if (value->field && !strcmp(value->field->name, "esm"))
			add_contained(sheet, nas_get_bytes(&message, "esm"));
	}
	add_other_checks(sheet, known ? &message : NULL);
}

static void add_judgement(struct sheet *sheet, const struct event *step)
{
	bool fields_tell = false;
	for (size_t i = 0; i < step->check_count; i++)
		fields_tell |= !step->checks[i].ok;
	if (step->high) {
		struct entry *entry = add(sheet, TONE_PLAIN, "Time", "");
		entry->value = talloc_asprintf(sheet->entries, "%.2f s", (double)step->measured / SECONDS(1));
		entry->remark = talloc_asprintf(sheet->entries, "expected %.1f to %.1f s",
						(double)step->low / SECONDS(1), (double)step->high / SECONDS(1));
		entry->tone = step->measured >= step->low && step->measured <= step->high ? TONE_GOOD : TONE_BAD;
	} else if (step_went_wrong(step) && !fields_tell && step->text && sheet->row->kind != EV_STEP) {
		add(sheet, TONE_BAD, NULL, step->text);
	}
}

static void fill(struct sheet *sheet)
{
	const struct row *row = sheet->row;
	if (row->kind == EV_MESSAGE) {
		add_message(sheet);
	} else {
		if (*row_summary(row))
			add(sheet, row->direction || row->tone == TONE_DIM ? TONE_PLAIN : row->tone, NULL,
			    row_summary(row));
		add_other_checks(sheet, NULL);
	}
	for (const struct judgement *by = row->judgements; by; by = by->next)
		add_judgement(sheet, by->step);
	for (size_t i = 0; i < sheet->count; i++)
		if (*sheet->entries[i].remark)
			sheet->value_width = OSMO_MAX(sheet->value_width, text_columns(sheet->entries[i].value) + 2);
	add_hex(sheet, "Plain", row_plain(row));
	add_hex(sheet, HEX_LABEL, row_wire(row));
}

/* Returns how many lines the entry takes. */
static int draw_entry(struct box box, int skip, const struct sheet *sheet, const struct entry *entry)
{
	attr_t style = tone_style(entry->tone == TONE_GOOD && entry->label ? TONE_PLAIN : entry->tone);
	struct box value = { box.top, box.left + 1, box.height, box.width - 2 }, remark = value;
	if (!entry->label)
		return draw_wrapped(value, skip, style, entry->value);
	int label_width = OSMO_MIN(sheet->label_width, box.width * 2 / 5);
	if (entry->tone == TONE_DIM && label_width + text_columns(entry->value) > value.width)
		label_width = 6; /* long hex needs the room */
	if (!skip && box.height > 0)
		draw_text(box.top, value.left, label_width - 1, style, entry->label);
	value.left += label_width;
	value.width -= label_width;
	if (!*entry->remark)
		return draw_wrapped(value, skip, style, entry->value);
	int room = value.width;
	value.width = OSMO_MIN(sheet->value_width, room * 3 / 5);
	remark.left = value.left + value.width + 2;
	remark.width = room - value.width - 2;
	int lines = draw_wrapped(value, skip, style, entry->value);
	return OSMO_MAX(lines, draw_wrapped(remark, skip, tone_style(entry->tone), entry->remark));
}

/* Draws the entries whose tones are in the set `tones`, from line `*line` of the sheet on. */
static void draw_entries(struct box box, int *line, const struct sheet *sheet, unsigned tones)
{
	for (const struct entry *entry = sheet->entries; entry < sheet->entries + sheet->count; entry++) {
		int below = OSMO_MAX(*line, 0);
		struct box rest = { box.top + below, box.left, OSMO_MAX(box.height - below, 0), box.width };
		if (tones & 1u << entry->tone)
			*line += draw_entry(rest, OSMO_MAX(-*line, 0), sheet, entry);
	}
}

/* Where not all fits, what is wrong comes first, then what was checked; and the hex keeps a line. */
static void draw_abridged(struct box box, const struct sheet *sheet)
{
	const struct entry *last = &sheet->entries[sheet->count - 1];
	int line = 0;
	draw_entries((struct box){ .width = box.width }, &line, sheet, 1u << TONE_BAD);
	if (last->label && !strcmp(last->label, HEX_LABEL) && line < box.height)
		draw_entry((struct box){ box.top + --box.height, box.left, 1, box.width }, 0, sheet, last);
	line = 0;
	draw_entries(box, &line, sheet, 1u << TONE_BAD);
	draw_entries(box, &line, sheet, 1u << TONE_GOOD);
	draw_entries(box, &line, sheet, ~(1u << TONE_BAD | 1u << TONE_GOOD | 1u << TONE_DIM));
}

static void draw_title(struct box box, const struct sheet *sheet, bool more)
{
	const struct row *row = sheet->row;
	char *facts = talloc_strdup(sheet->entries, "");
	const char *device = row_device(row), *network = ui_view()->is_capture ? "NW" : "SS";
	if (row->direction)
		facts = talloc_asprintf_append(facts, "%s to %s, ", row->direction == UPLINK ? device : network,
					       row->direction == UPLINK ? network : device);
	if (row->cell)
		facts = talloc_asprintf_append(facts, "cell %c, ", row->cell);
	if (row->judgements && row->kind != EV_STEP)
		facts = talloc_asprintf_append(facts, "step %s, ", row->judgements->step->step);
	if (row->by_hand)
		facts = talloc_asprintf_append(facts, "by hand, ");
	facts = talloc_asprintf_append(facts, "%s%s", tenths_text(row->time).text,
				       !more	   ? ""
				       : ui.zoomed ? "; PgDn for more"
						   : "; F8 for all");
	draw_heading(box, row->failed ? tone_style(TONE_BAD) : A_BOLD, *row->name ? row->name : "remark", facts);
}

void detail_draw(struct box box, const struct row *row)
{
	struct box inside = { box.top + 1, box.left, box.height - 1, box.width };
	if (!row) {
		draw_heading(box, A_NORMAL, "", "");
		draw_text(inside.top, inside.left + 1, inside.width - 1, A_DIM, "The fields of a message appear here.");
		return;
	}
	struct sheet sheet = { .entries = talloc(NULL, struct entry), .row = row };
	fill(&sheet);
	int lines = 0;
	draw_entries((struct box){ .width = box.width }, &lines, &sheet, ~0u);
	detail.skip = ui.zoomed && detail.seq == row->seq ? clamp(detail.skip, 0, lines - inside.height) : 0;
	detail.seq = row->seq;
	detail.height = inside.height;
	draw_title(box, &sheet, lines - detail.skip > inside.height);
	int line = -detail.skip;
	if (ui.zoomed || lines <= inside.height)
		draw_entries(inside, &line, &sheet, ~0u);
	else
		draw_abridged(inside, &sheet);
	talloc_free(sheet.entries);
}

void detail_turn(int pages)
{
	detail.skip += pages * (detail.height - 1);
}
