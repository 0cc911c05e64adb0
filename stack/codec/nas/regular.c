/* What a receiver passes over, but a sender must not do. */
#include "stack/codec/nas/table.h"

#define HIGH_HALF 0xf0

/* 24.008 10.5.1.8, 24.301 9.9.2.9: the high half of an octet that no field has is zero. */
static bool has_clear_spare_half(const struct nas_message *message, const struct nas_value *value)
{
	const struct nas_table *table = table_of(message->def);
	const struct nas_row *row = row_of(value->field);
	if (row->format != FORMAT_V || !row->bits)
		return true;
	unsigned used = 0;
	do
		used |= ((1U << row->bits) - 1) << row->shift;
	while (++row < table->rows + table->row_count && row->format == FORMAT_SAME);
	return (used & HIGH_HALF) || !(message->octets[value->offset] & HIGH_HALF);
}

bool nas_is_regular(const struct nas_message *message, struct error *error)
{
	const struct nas_field *previous = NULL;
	for (const struct nas_value *value = message->values; value < message->values + message->value_count; value++) {
		const struct nas_row *again =
			value->field ? NULL : nas_row_with_iei(table_of(message->def), value->number);
		if (again) /* 24.008 10.1 */
			return error_set(error, "has %s twice", again->field.label);
		if (!value->field)
			continue;
		if (previous && row_of(value->field) < row_of(previous)) /* 24.008 9, 24.301 8.1 */
			return error_set(error, "has %s after %s", value->field->label, previous->label);
		if (!has_clear_spare_half(message, value))
			return error_set(error, "has a spare half octet that is not zero, beside %s",
					 value->field->label);
		previous = value->field;
	}
	return true;
}
