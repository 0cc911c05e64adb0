/* What a receiver passes over, but a sender must not do. */
#include "stack/codec/nas/table.h"

#define HIGH_HALF 0xf0

/* What none of the numbers that share the octet has, and the IEI neither. */
static uint8_t unused_bits(const struct nas_table *table, const struct nas_row *row)
{
	if (!row->bits || row->format == FORMAT_HEADER || row->format == FORMAT_T)
		return 0;
	while (row->format == FORMAT_SAME)
		row--;
	unsigned used = row->format == FORMAT_HALF ? HIGH_HALF : 0;
	do
		used |= ((1U << row->bits) - 1) << row->shift;
	while (++row < table->rows + table->row_count && row->format == FORMAT_SAME);
	return ~used;
}

static bool has_clear_spare_bits(const struct nas_message *message, const struct nas_value *value, struct error *error)
{
	const struct nas_row *row = row_of(value->field);
	const uint8_t *octets = message->octets + value->offset;
	uint8_t unused = unused_bits(table_of(message->def), row);
	if ((unused & HIGH_HALF) == HIGH_HALF && (octets[0] & HIGH_HALF)) /* 24.008 10.5.1.8, 24.301 9.9.2.9 */
		return error_set(error, "has a spare half octet that is not zero, beside %s", row->field.label);
	uint8_t own_half = row->shift < 4 ? ~HIGH_HALF : HIGH_HALF;
	for (size_t i = 0; i < value->length && i < sizeof(row->spare); i++)
		if (octets[i] & (row->spare[i] | (i ? 0 : unused & own_half)))
			return error_set(error, "has spare bits set in its %s", row->field.label);
	return true;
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
		if (!has_clear_spare_bits(message, value, error))
			return false;
		previous = value->field;
	}
	return true;
}
