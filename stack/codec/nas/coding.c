#include "stack/codec/nas/coding.h"

#include <osmocom/core/bits.h>
#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <osmocom/gsm/protocol/gsm_23_003.h>
#include <stdlib.h>
#include <string.h>

#define LAI_LENGTH 5
#define TMSI_LENGTH 5
#define GUTI_LENGTH 11
#define FILLER 0xf
#define TIMER_VALUE_MAX 31
#define TIMER_DEACTIVATED 7

const struct value_string identity_labels[] = {
	{ IDENTITY_NONE, "No identity" },
	{ IDENTITY_IMSI, "IMSI" },
	{ IDENTITY_IMEI, "IMEI" },
	{ IDENTITY_IMEISV, "IMEISV" },
	{ IDENTITY_TMSI, "TMSI" },
	{ IDENTITY_GUTI, "GUTI" },
	{ 0, NULL },
};

uint16_t plmn_code(const char *digits)
{
	if (!digits[strspn(digits, "0123456789")])
		return strtoul(digits, NULL, 10);
	return PLMN_NOT_DECIMAL | strtoul(digits, NULL, 16);
}

/* osmo_plmn_from_bcd() would take a digit above 9 for a carry into the next, and so make up a real PLMN. */
void nas_read_plmn(const uint8_t *in, struct osmo_plmn_id *plmn)
{
	char digits[7];
	osmo_bcd2str(digits, sizeof(digits), in, 0, 6, true);
	plmn->mnc_3_digits = in[1] >> 4 != FILLER;
	plmn->mcc = plmn_code((char[]){ digits[0], digits[1], digits[2], 0 });
	plmn->mnc = plmn_code((char[]){ digits[4], digits[5], plmn->mnc_3_digits ? digits[3] : 0, 0 });
}

static unsigned plmn_nibbles(uint16_t code)
{
	if (code & PLMN_NOT_DECIMAL)
		return code & 0xfff;
	return code / 100 % 10 << 8 | code / 10 % 10 << 4 | code % 10;
}

void nas_write_plmn(uint8_t *out, const struct osmo_plmn_id *plmn)
{
	unsigned mcc = plmn_nibbles(plmn->mcc), mnc = plmn_nibbles(plmn->mnc);
	if (!plmn->mnc_3_digits && mnc <= 0xff)
		mnc = mnc << 4 | FILLER;
	out[0] = (mcc & 0xf0) | mcc >> 8;
	out[1] = (mnc & 0xf) << 4 | (mcc & 0xf);
	out[2] = (mnc & 0xf0) | mnc >> 8;
}

static struct area read_area(const uint8_t *plmn, const uint8_t *code)
{
	struct area area = { .code = osmo_load16be(code) };
	nas_read_plmn(plmn, &area.plmn);
	return area;
}

static size_t write_area(uint8_t *out, const struct area *area)
{
	nas_write_plmn(out, &area->plmn);
	osmo_store16be(area->code, out + PLMN_LENGTH);
	return LAI_LENGTH;
}

/* The type of identity: 24.008 10.5.1.4, and 24.301 9.9.3.12, where the IMEI has another code. */
static const struct identity_code {
	enum identity_type type;
	int code, eps_code;
	size_t min_digits, max_digits;
} identity_codes[] = {
	[IDENTITY_NONE] = { IDENTITY_NONE, GSM_MI_TYPE_NONE, -1, 0, 0 },
	[IDENTITY_IMSI] = { IDENTITY_IMSI, GSM_MI_TYPE_IMSI, 1, GSM23003_IMSI_MIN_DIGITS, GSM23003_IMSI_MAX_DIGITS },
	[IDENTITY_IMEI] = { IDENTITY_IMEI, GSM_MI_TYPE_IMEI, 3, GSM23003_IMEI_NUM_DIGITS, GSM23003_IMEI_NUM_DIGITS },
	[IDENTITY_IMEISV] = { IDENTITY_IMEISV, GSM_MI_TYPE_IMEISV, -1, GSM23003_IMEISV_NUM_DIGITS,
			      GSM23003_IMEISV_NUM_DIGITS },
	[IDENTITY_TMSI] = { IDENTITY_TMSI, GSM_MI_TYPE_TMSI, -1, 0, 0 },
	[IDENTITY_GUTI] = { IDENTITY_GUTI, -1, 6, 0, 0 },
};

static int identity_code(const struct nas_row *row, enum identity_type type)
{
	return row->coding == CODING_EPS_IDENTITY ? identity_codes[type].eps_code : identity_codes[type].code;
}

static bool check_digit_count(enum identity_type type, size_t count, struct error *error)
{
	size_t min = identity_codes[type].min_digits, max = identity_codes[type].max_digits;
	const char *label = get_value_string(identity_labels, type);
	if (count >= min && count <= max)
		return true;
	if (min == max)
		return error_set(error, "an %s has %zu digits, not %zu", label, min, count);
	return error_set(error, "an %s has %zu to %zu digits, not %zu", label, min, max, count);
}

bool identity_check(const struct identity *identity, struct error *error)
{
	if (!identity_codes[identity->type].max_digits)
		return true;
	if (identity->digits[strspn(identity->digits, "0123456789")])
		return error_set(error, "the %s has a digit that is not 0 to 9",
				 get_value_string(identity_labels, identity->type));
	return check_digit_count(identity->type, strlen(identity->digits), error);
}

bool nas_check_identity(const struct nas_row *row, const struct identity *identity, struct error *error)
{
	if (row->identities & IDENTITY_BIT(identity->type))
		return identity_check(identity, error);
	char allowed[64] = "";
	struct osmo_strbuf text = { .buf = allowed, .len = sizeof(allowed) };
	for (const struct value_string *label = identity_labels; label->str; label++)
		if (row->identities & IDENTITY_BIT(label->value))
			OSMO_STRBUF_PRINTF(text, "%s%s", allowed[0] ? " or " : "", label->str);
	return error_set(error, "the type of identity is %s, where it must be %s",
			 get_value_string(identity_labels, identity->type), allowed);
}

bool nas_check_length(const struct nas_row *row, size_t length, struct error *error)
{
	if (length >= row->min && length <= row->max)
		return true;
	const char *bound = length < row->min ? "at least " : "at most ";
	return error_set(error, "its length is %zu, where it must be %s%u", length, row->min == row->max ? "" : bound,
			 length < row->min ? row->min : row->max);
}

static bool read_digits(struct identity *identity, struct bytes in, struct error *error)
{
	bool odd = in.data[0] & GSM_MI_ODD;
	size_t count = 2 * (in.length - 1) + odd;
	if (!check_digit_count(identity->type, count, error))
		return false;
	if (!odd && in.data[in.length - 1] >> 4 != FILLER)
		return error_set(error, "an even number of digits lacks the end mark 1111");
	osmo_bcd2str(identity->digits, sizeof(identity->digits), in.data, 1, 1 + count, true);
	return true;
}

static bool read_temporary(struct identity *identity, struct bytes in, struct error *error)
{
	const char *label = get_value_string(identity_labels, identity->type);
	size_t length = identity->type == IDENTITY_GUTI ? GUTI_LENGTH : TMSI_LENGTH;
	if (in.length != length)
		return error_set(error, "its length is %zu, where a %s takes %zu", in.length, label, length);
	if ((in.data[0] & ~GSM_MI_TYPE_MASK) != FILLER << 4)
		return error_set(error, "a %s must have 11110 in bits 8 to 4 of its first octet", label);
	identity->tmsi = osmo_load32be(in.data + length - sizeof(identity->tmsi));
	if (identity->type == IDENTITY_GUTI) {
		nas_read_plmn(in.data + 1, &identity->plmn);
		identity->mme_group = osmo_load16be(in.data + 4);
		identity->mme_code = in.data[6];
	}
	return true;
}

/* osmo_mobile_identity_decode() knows neither a GUTI nor "no identity", and gives no reasons. */
static bool read_identity(const struct nas_row *row, struct identity *identity, struct bytes in, struct error *error)
{
	int code = in.data[0] & GSM_MI_TYPE_MASK;
	for (size_t i = 0; i < ARRAY_SIZE(identity_codes); i++) {
		if (identity_code(row, identity_codes[i].type) != code)
			continue;
		identity->type = identity_codes[i].type;
		bool (*read)(struct identity *, struct bytes, struct error *) =
			identity_codes[i].max_digits ? read_digits : read_temporary;
		return (identity->type == IDENTITY_NONE || read(identity, in, error)) &&
		       nas_check_identity(row, identity, error);
	}
	return error_set(error, "the type of identity, %d, is not defined here", code);
}

static size_t write_identity(const struct nas_message *message, const struct nas_value *value, uint8_t *out)
{
	const struct identity *identity = &value->identity;
	out[0] = FILLER << 4 | identity_code(row_of(value->field), identity->type);
	switch (identity->type) {
	case IDENTITY_NONE:
		memset(out, 0, 3);
		return message->def->protocol == NAS_GMM || message->def->protocol == NAS_EMM ? 3 : 1;
	case IDENTITY_TMSI:
		osmo_store32be(identity->tmsi, out + 1);
		return TMSI_LENGTH;
	case IDENTITY_GUTI:
		nas_write_plmn(out + 1, &identity->plmn);
		osmo_store16be(identity->mme_group, out + 4);
		out[6] = identity->mme_code;
		osmo_store32be(identity->tmsi, out + 7);
		return GUTI_LENGTH;
	default:
		if (strlen(identity->digits) % 2)
			out[0] |= GSM_MI_ODD;
		return osmo_str2bcd(out, sizeof(identity->digits), identity->digits, 1, -1, false);
	}
}

/* Seconds per unit, 24.008 10.5.7.3 and 10.5.7.4a, and the order in which an encoder tries the units. */
static const struct timer_units {
	uint32_t seconds[TIMER_DEACTIVATED];
	uint8_t order[TIMER_DEACTIVATED];
} timer = { { 2, 60, 360, 60, 60, 60, 60 }, { 1, 0, 2 } },
  timer_3 = { { 600, 3600, 36000, 2, 30, 60, 1152000 }, { 5, 3, 4, 0, 1, 2, 6 } };

static const struct timer_units *units_of(const struct nas_row *row)
{
	return row->coding == CODING_TIMER_3 ? &timer_3 : &timer;
}

static uint32_t read_timer(const struct nas_row *row, uint8_t octet)
{
	if (octet >> 5 == TIMER_DEACTIVATED)
		return NAS_TIMER_OFF;
	return units_of(row)->seconds[octet >> 5] * (octet & TIMER_VALUE_MAX);
}

bool nas_timer_octet(const struct nas_row *row, uint32_t seconds, uint8_t *octet)
{
	*octet = TIMER_DEACTIVATED << 5;
	if (seconds == NAS_TIMER_OFF)
		return true;
	for (size_t i = 0; i < TIMER_DEACTIVATED; i++) {
		uint8_t unit = units_of(row)->order[i];
		uint32_t step = units_of(row)->seconds[unit];
		if (seconds % step == 0 && seconds / step <= TIMER_VALUE_MAX) {
			*octet = unit << 5 | seconds / step;
			return true;
		}
	}
	return false;
}

/* 24.301 9.9.3.33 */
enum tai_list_type { TACS, CONSECUTIVE_TACS, TAIS };

static bool read_tai_list(struct nas_message *message, struct nas_value value, struct error *error)
{
	struct bytes in = octets_of(message, &value);
	size_t total = 0;
	for (size_t at = 0; at < in.length && total < MAX_TAIS;) {
		const uint8_t *list = in.data + at + 1;
		size_t type = in.data[at] >> 5 & 3, count = OSMO_MIN((in.data[at] & 0x1f) + 1, MAX_TAIS);
		if (type > TAIS)
			return error_set(error, "the type of list is reserved");
		size_t stride = (const size_t[]){ [TACS] = 2, [CONSECUTIVE_TACS] = 0, [TAIS] = LAI_LENGTH }[type];
		at += 1 + LAI_LENGTH + (count - 1) * stride;
		if (at > in.length)
			return error_set(error, "a partial list of %zu elements is cut short", count);
		for (size_t i = 0; i < count && total < MAX_TAIS; i++, total++) {
			value.area =
				read_area(type == TAIS ? list + i * stride : list, list + i * stride + PLMN_LENGTH);
			value.area.code += type == CONSECUTIVE_TACS ? i : 0;
			message->values[message->value_count++] = value;
		}
	}
	return true;
}

static size_t write_partial_list(const struct nas_value *first, size_t count, uint8_t *out)
{
	size_t length = 1;
	enum tai_list_type type = first->number & TAI_CONSECUTIVE ? CONSECUTIVE_TACS : TACS;
	for (size_t i = 0; i < count; i++)
		if (osmo_plmn_cmp(&first[i].area.plmn, &first->area.plmn))
			type = TAIS;
	out[0] = type << 5 | (count - 1);
	for (size_t i = 0; i < count; i++) {
		if (type == TAIS || i == 0) {
			length += write_area(out + length, &first[i].area);
		} else if (type == TACS) {
			osmo_store16be(first[i].area.code, out + length);
			length += 2;
		}
	}
	return length;
}

static size_t write_tai_list(const struct nas_message *message, const struct nas_value *first, uint8_t *out)
{
	const struct nas_value *end = first;
	size_t length = 0;
	while (end < message->values + message->value_count && end->field == first->field)
		end++;
	for (const struct nas_value *next = first + 1; first < end; next++) {
		if (next < end && !(next->number & TAI_OPENS_LIST))
			continue;
		length += write_partial_list(first, next - first, out + length);
		first = next;
	}
	return length;
}

bool nas_read_value(struct nas_message *message, const struct nas_row *row, size_t offset, size_t length,
		    struct error *error)
{
	struct nas_value value = { .field = &row->field, .offset = offset, .length = length };
	const uint8_t *in = message->octets + offset;
	if (!nas_check_length(row, length, error))
		return false;
	switch (row->field.type) {
	case NAS_NUMBER:
	case NAS_FLAG:
		value.number = row->format == FORMAT_T ? 1 : in[0] >> row->shift & ((1 << row->bits) - 1);
		value.number ^= row->coding == CODING_INVERTED;
		if (row->coding == CODING_TI && value.number == TI_EXTENDED)
			value.number = in[1] & TI_MAX;
		break;
	case NAS_TIMER:
		value.number = read_timer(row, in[0]);
		break;
	case NAS_IDENTITY:
		if (!read_identity(row, &value.identity, (struct bytes){ in, length }, error))
			return false;
		break;
	case NAS_LAI:
	case NAS_RAI:
		if (row->coding == CODING_TAI_LIST)
			return read_tai_list(message, value, error);
		value.area = read_area(in, in + PLMN_LENGTH);
		value.area.rac = row->field.type == NAS_RAI ? in[LAI_LENGTH] : 0;
		break;
	case NAS_BYTES:
		break;
	}
	message->values[message->value_count++] = value;
	return true;
}

size_t nas_write_value(const struct nas_message *message, const struct nas_value *value, uint8_t *out)
{
	const struct nas_row *row = row_of(value->field);
	uint32_t number = row->coding == CODING_TI ? OSMO_MIN(value->number, TI_EXTENDED) : value->number;
	switch (row->field.type) {
	case NAS_NUMBER:
	case NAS_FLAG:
		out[0] = (number ^ (row->coding == CODING_INVERTED)) << row->shift;
		return 1;
	case NAS_TIMER:
		nas_timer_octet(row, number, out);
		return 1;
	case NAS_IDENTITY:
		return write_identity(message, value, out);
	case NAS_LAI:
		return row->coding == CODING_TAI_LIST ? write_tai_list(message, value, out)
						      : write_area(out, &value->area);
	case NAS_RAI:
		out[LAI_LENGTH] = value->area.rac;
		return write_area(out, &value->area) + 1;
	case NAS_BYTES:
		break;
	}
	memcpy(out, message->octets + value->offset, value->length);
	return value->length;
}
