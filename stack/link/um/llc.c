#include "stack/link/um/llc.h"

#include "stack/core/clock.h"

#include <osmocom/core/bits.h>
#include <string.h>

#define FCS_LENGTH 3
#define UI_HEADER 3
#define U_HEADER 2
#define N202 4 /* the octets of information that the FCS of an unprotected frame covers */
#define COMMAND_RESPONSE 0x40
#define UI_FORMAT 0xc0
#define U_FORMAT 0xe0
#define POLL 0x10
#define CIPHERED 2
#define PROTECTED 1
#define XID_RESET 12
#define DUPLICATE_LIFE SECONDS(12)

const struct value_string llc_kind_names[] = {
	{ LLC_UI, "LLC UI" },	  { LLC_NULL, "LLC NULL" }, { LLC_XID, "LLC XID" },	{ LLC_SABM, "LLC SABM" },
	{ LLC_DISC, "LLC DISC" }, { LLC_DM, "LLC DM" },	    { LLC_OTHER, "LLC FRAME" }, { 0, NULL },
};

/* 6.4 */
static const uint8_t u_functions[] = {
	[LLC_NULL] = 0x0, [LLC_XID] = 0xb, [LLC_SABM] = 0x7, [LLC_DISC] = 0x4, [LLC_DM] = 0x1,
};

/* 5.5, with the polynomial reversed because the low bit goes first. */
static uint32_t fcs_of(const uint8_t *octets, size_t length)
{
	uint32_t remainder = 0xffffff;
	for (size_t i = 0; i < length; i++) {
		remainder ^= octets[i];
		for (int bit = 0; bit < 8; bit++)
			remainder = remainder >> 1 ^ (remainder & 1 ? 0xad85dd : 0);
	}
	return remainder ^ 0xffffff;
}

size_t llc_encode(uint8_t *out, enum direction direction, const struct llc_frame *frame)
{
	size_t length = 0;
	out[length++] = (frame->command == (direction == DOWNLINK) ? COMMAND_RESPONSE : 0) | frame->sapi;
	if (frame->kind == LLC_UI) {
		out[length++] = UI_FORMAT | frame->sequence >> 6;
		out[length++] = frame->sequence << 2 | PROTECTED;
	} else {
		out[length++] = U_FORMAT | (frame->poll ? POLL : 0) | u_functions[frame->kind];
	}
	if (frame->information.length)
		memcpy(out + length, frame->information.data, frame->information.length);
	length += frame->information.length;
	osmo_store32le_ext(fcs_of(out, length), out + length, FCS_LENGTH);
	return length + FCS_LENGTH;
}

static enum llc_kind kind_of(uint8_t control)
{
	if ((control & U_FORMAT) == UI_FORMAT)
		return LLC_UI;
	for (enum llc_kind kind = LLC_NULL; kind < LLC_OTHER; kind++)
		if ((control & ~POLL) == (U_FORMAT | u_functions[kind]))
			return kind;
	return LLC_OTHER;
}

bool llc_decode(struct llc_frame *frame, enum direction direction, struct bytes octets, struct error *error)
{
	const uint8_t *data = octets.data;
	enum llc_kind kind = octets.length > 1 ? kind_of(data[1]) : LLC_OTHER;
	size_t header = kind == LLC_UI ? UI_HEADER : U_HEADER;
	if (octets.length < header + FCS_LENGTH)
		return error_set(error, "%zu octets are too few for an LLC frame", octets.length);
	size_t body = octets.length - FCS_LENGTH, covered = body;
	if (body - header > LLC_MAX_INFORMATION)
		return error_set(error, "its information is longer than %d octets", LLC_MAX_INFORMATION);
	if (data[0] & 0x80)
		return error_set(error, "its protocol discriminator is not that of LLC");
	*frame = (struct llc_frame){
		.kind = kind,
		.sapi = data[0] & 0xf,
		.command = !!(data[0] & COMMAND_RESPONSE) == (direction == DOWNLINK),
		.poll = kind != LLC_UI && data[1] & POLL,
		.information = { data + header, body - header },
		.fcs = osmo_load32le_ext(data + body, FCS_LENGTH),
	};
	if (kind == LLC_UI) {
		frame->sequence = (data[1] & 7) << 6 | data[2] >> 2;
		if (data[2] & CIPHERED)
			return error_set(error, "it is ciphered");
		if (!(data[2] & PROTECTED))
			covered = OSMO_MIN(body, (size_t)UI_HEADER + N202);
	}
	uint32_t wanted = fcs_of(data, covered);
	return frame->fcs == wanted || error_set(error, "its FCS is %06x, not %06x", frame->fcs, wanted);
}

/* 6.4.1.6: copies the version and the parameters of the link itself, T200 to kU. Returns their length. */
static size_t accept_parameters(uint8_t *out, struct bytes proposed)
{
	size_t length = 0;
	for (size_t at = 0, size; at < proposed.length; at += size) {
		const uint8_t *parameter = proposed.data + at;
		uint8_t type = parameter[0] >> 2 & 0x1f;
		size = 1 + (parameter[0] & 3);
		if (parameter[0] & 0x80)
			size = 2 + (at + 1 < proposed.length ? (parameter[0] & 3) << 6 | parameter[1] >> 2 : 0);
		if (size > proposed.length - at)
			break;
		if (type == 0 || (type >= 3 && type <= 10)) {
			memcpy(out + length, parameter, size);
			length += size;
		}
	}
	return length;
}

bool llc_response(struct llc_frame *response, const struct llc_frame *frame, uint8_t room[LLC_MAX_INFORMATION])
{
	*response = (struct llc_frame){ .kind = LLC_DM, .sapi = frame->sapi, .poll = frame->poll };
	if (frame->kind == LLC_XID) {
		response->kind = LLC_XID;
		response->information = (struct bytes){ room, accept_parameters(room, frame->information) };
	}
	return frame->command && (frame->kind == LLC_XID || frame->kind == LLC_SABM || frame->kind == LLC_DISC);
}

static const uint8_t reset_parameter[] = { XID_RESET << 2 };
const struct llc_frame llc_reset_command = {
	.kind = LLC_XID,
	.sapi = LLC_SAPI_GMM,
	.command = true,
	.poll = true,
	.information = { reset_parameter, sizeof(reset_parameter) },
};

/* Reset is always the first parameter. */
bool llc_is_reset(const struct llc_frame *frame)
{
	return frame->kind == LLC_XID && frame->command && frame->information.length &&
	       (frame->information.data[0] >> 2 & 0x1f) == XID_RESET;
}

bool llc_is_duplicate(struct llc_history *history, const struct llc_frame *frame)
{
	for (size_t i = 0; i < ARRAY_SIZE(history->frames); i++)
		if (history->frames[i].sequence == frame->sequence && history->frames[i].fcs == frame->fcs &&
		    clock_now() < history->frames[i].until)
			return true;
	size_t oldest = history->next++ % ARRAY_SIZE(history->frames);
	history->frames[oldest].sequence = frame->sequence;
	history->frames[oldest].fcs = frame->fcs;
	history->frames[oldest].until = clock_now() + DUPLICATE_LIFE;
	return false;
}
