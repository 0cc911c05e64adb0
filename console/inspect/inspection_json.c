#include "console/inspect/inspection_json.h"

#include "console/evidence/event_json.h"
#include "stack/codec/nas/nas.h"
#include "stack/codec/nas/titles.h"

#include <osmocom/core/talloc.h>

#define MOST_OF_A_KIND 200 /* in a digest */

struct json_sink {
	struct inspection_sink sink;
	FILE *out;
	json_t *data;
};

static json_t *number(uint64_t value)
{
	return json_integer((json_int_t)value);
}

static json_t *hex_of(struct bytes octets)
{
	char text[NAS_TEXT + 2];
	return octets.length
		       ? json_string(osmo_hexdump_buf(text, sizeof(text), octets.data, (int)octets.length, "", true))
		       : NULL;
}

/* Takes the object over. */
static void put(struct inspection_sink *sink, const char *list, json_t *object)
{
	const struct json_sink *json = (struct json_sink *)sink;
	json_t *array = json_object_get(json->data, list);
	if (json->out) {
		json_dumpf(object, json->out, JSON_COMPACT);
		putc('\n', json->out);
	} else if (array && json_array_size(array) < MOST_OF_A_KIND) {
		json_array_append(array, object);
	}
	json_decref(object);
}

static json_t *placed(const char *kind, const struct inspected_device *device, uint64_t packet, usec_t time)
{
	return json_pack("{s:s, s:o, s:o, s:I}", "kind", kind, "device", number(device->seen.number), "packet",
			 number(packet), "time", (json_int_t)time);
}

static const char *protocol_of(struct bytes octets, enum direction direction)
{
	struct nas_message message;
	nas_decode(&message, octets, direction, NULL);
	return message.def ? get_value_string(nas_protocol_names, message.def->protocol)
			   : nas_title(octets, direction).protocol;
}

static void add_message(json_t *object, const struct sighting *message)
{
	json_object_update_new(object, json_pack("{s:s?, s:o*, s:o*, s:o*, s:o*, s:o*}", "protocol",
						 protocol_of(message->plain, message->direction), "wire",
						 hex_of(message->wire), "plain", hex_of(message->plain), "ciphered",
						 message->ciphered ? json_true() : NULL, "padded",
						 message->padded ? json_true() : NULL, "copy_of",
						 message->copy_of ? number(message->copy_of) : NULL));
}

static void take_row(struct inspection_sink *sink, const struct inspected_device *device, const struct row *row,
		     const struct sighting *sighting)
{
	const char *kind = !sighting			     ? "gap"
			   : sighting->copy_of		     ? "copy"
			   : sighting->kind == SIGHT_MESSAGE ? "message"
			   : sighting->kind == SIGHT_NOTE    ? "note"
							     : "signal";
	json_t *object = placed(kind, device, row->seq, row->time);
	json_object_update_new(
		object, json_pack("{s:s*, s:s*, s:s*, s:o}", "rat", get_value_string_or_null(rat_names, row->rat),
				  "direction", get_value_string_or_null(direction_names, row->direction), "name",
				  *row->name ? row->name : NULL, "text", json_from_text(row_summary(row))));
	if (sighting && sighting->kind == SIGHT_MESSAGE)
		add_message(object, sighting);
	put(sink, "rows", object);
}

static json_t *retry_of(const struct remark *remark)
{
	if (!remark->retry.after)
		return NULL;
	json_t *timer = !remark->retry.timer ? NULL
					     : json_pack("{s:s, s:I, s:I}", "name", remark->retry.timer, "shortest",
							 (json_int_t)remark->retry.shortest, "longest",
							 (json_int_t)remark->retry.longest);
	return json_pack("{s:s, s:I, s:o?, s:b}", "after", remark->retry.after, "waited",
			 (json_int_t)remark->retry.waited, "timer", timer, "fits", remark->retry.fits);
}

static void take_remark(struct inspection_sink *sink, const struct inspected_device *device,
			const struct remark *remark)
{
	static const char *const lists[REMARK_KIND_COUNT] = { "procedures", "findings", "doubts", "waived" };
	json_t *object = placed(get_value_string(remark_kind_names, remark->kind), device, remark->packet, remark->air);
	json_object_update_new(object, json_pack("{s:s*, s:s*, s:o*, s:s*, s:s*, s:s*, s:s*, s:o*, s:o*, s:o*, s:o}",
						 "rule", remark->rule, "clause", remark->clause, "waiver",
						 remark->waiver ? json_from_text(remark->waiver) : NULL, "protocol",
						 remark->protocol, "name", remark->name, "type", remark->type,
						 "outcome", remark->outcome, "cause",
						 remark->cause ? number(remark->cause) : NULL, "duration",
						 remark->duration == NO_SPAN ? NULL : json_integer(remark->duration),
						 "retry", retry_of(remark), "text", json_from_text(remark->text)));
	put(sink, lists[remark->kind], object);
}

static void end_device(struct inspection_sink *sink, const struct inspected_device *device)
{
	const struct captured_device *seen = &device->seen;
	put(sink, "devices",
	    json_pack("{s:s, s:o, s:s?, s:s, s:o, s:o, s:o}", "kind", "device", "device", number(seen->number), "imsi",
		      *seen->imsi ? seen->imsi : NULL, "source", seen->source, "messages", number(device->messages),
		      "ciphered", number(device->ciphered), "copies", number(device->copies)));
}

static bool conclude(struct inspection_sink *sink, struct inspection_totals *totals)
{
	const struct json_sink *json = (struct json_sink *)sink;
	const struct {
		const char *key;
		uint64_t count;
	} counts[] = {
		{ "packets", totals->capture.packets },
		{ "unreadable", totals->capture.unreadable },
		{ "gaps", totals->capture.gaps },
		{ "devices", totals->devices },
		{ "messages", totals->messages },
		{ "ciphered", totals->ciphered },
		{ "copies", totals->copies },
		{ "procedures", totals->remarks[REMARK_PROCEDURE] },
		{ "findings", totals->remarks[REMARK_FINDING] },
		{ "doubts", totals->remarks[REMARK_DOUBT] },
		{ "waived", totals->remarks[REMARK_WAIVED] },
	};
	json_t *object = json_pack("{s:s}", "kind", "totals");
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		json_object_set_new(object, counts[i].key, number(counts[i].count));
	json_object_set_new(object, "error",
			    *totals->trouble.text ? json_from_text(totals->trouble.text) : json_null());
	if (json->data)
		json_object_set_new(json->data, "totals", object);
	else
		put(sink, "totals", object);
	return true;
}

static struct inspection_sink *create(void *context, FILE *out, json_t *data)
{
	struct json_sink *json = talloc(context, struct json_sink);
	OSMO_ASSERT(json);
	*json = (struct json_sink){ { out ? take_row : NULL, take_remark, end_device, conclude, true }, out, data };
	return &json->sink;
}

struct inspection_sink *json_lines_create(void *context, FILE *out)
{
	return create(context, out, NULL);
}

struct inspection_sink *json_digest_create(void *context, json_t *data)
{
	json_object_update_new(data,
			       json_pack("{s:[], s:[], s:[], s:[]}", "devices", "procedures", "findings", "doubts"));
	return create(context, NULL, data);
}
