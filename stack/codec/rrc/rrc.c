#include "stack/codec/rrc/rrc.h"

#include "stack/codec/per/per.h"

#include <string.h>

enum { CELL_UPDATE, CONNECTION_REQUEST, URA_UPDATE, LATER_MESSAGE };
enum { IMSI, TMSI_AND_LAI, P_TMSI_AND_RAI, IMEI, ESN, IMSI_DS_41, IMSI_AND_ESN, TMSI_DS_41 };

#define CAUSE_CODES 32
static const char *const causes[] = {
	"originating-conversational-call",
	"originating-streaming-call",
	"originating-interactive-call",
	"originating-background-call",
	"originating-subscribed-traffic-call",
	"terminating-conversational-call",
	"terminating-streaming-call",
	"terminating-interactive-call",
	"terminating-background-call",
	"emergency-call",
	"inter-rat-cell-reselection",
	"inter-rat-cell-change-order",
	"registration",
	"detach",
	"originating-high-priority-signalling",
	"originating-low-priority-signalling",
	"call-re-establishment",
	"terminating-high-priority-signalling",
	"terminating-low-priority-signalling",
	"terminating-cause-unknown",
	"mbms-reception",
	"mbms-ptp-rb-request",
	"delay-tolerant-access",
};

const char *rrc_cause_at(size_t index)
{
	return index < ARRAY_SIZE(causes) ? causes[index] : NULL;
}

static uint16_t code_decimal(struct per *per, uint16_t value, size_t digit_count)
{
	uint16_t coded = 0;
	for (unsigned weight = digit_count == 3 ? 100 : 10; weight > 0; weight /= 10)
		coded += weight * per_number(per, value / weight % 10, 0, 9);
	return coded;
}

static void code_lai(struct per *per, struct area *area)
{
	struct osmo_plmn_id *plmn = &area->plmn;
	plmn->mcc = code_decimal(per, plmn->mcc, 3);
	plmn->mnc_3_digits = per_flag(per, plmn->mnc_3_digits || plmn->mnc > 99);
	plmn->mnc = code_decimal(per, plmn->mnc, plmn->mnc_3_digits ? 3 : 2);
	area->code = per_bits(per, area->code, 16);
}

/* An IMSI may have 21 digits here, of which no real one uses more than 15. */
static void code_digits(struct per *per, struct identity *identity, size_t count, unsigned highest)
{
	for (size_t i = 0; i < count; i++) {
		char beyond = '0';
		char *digit = i < sizeof(identity->digits) - 1 ? &identity->digits[i] : &beyond;
		*digit = osmo_bcd2char(per_number(per, osmo_char2bcd(*digit), 0, highest));
	}
}

static void skip_octets(struct per *per, size_t fewest, size_t most)
{
	for (size_t count = per_number(per, 0, fewest, most); count > 0; count--)
		per_bits(per, 0, 8);
}

static void code_identity(struct per *per, struct rrc_request *request)
{
	struct identity *identity = &request->identity;
	unsigned form = identity->type == IDENTITY_IMEI ? IMEI : IMSI;
	if (identity->type == IDENTITY_TMSI)
		form = request->is_p_tmsi ? P_TMSI_AND_RAI : TMSI_AND_LAI;
	form = per_number(per, form, IMSI, TMSI_DS_41);
	switch (form) {
	case IMSI:
		identity->type = IDENTITY_IMSI;
		code_digits(per, identity, per_number(per, strlen(identity->digits), 6, 21), 9);
		break;
	case TMSI_AND_LAI:
	case P_TMSI_AND_RAI:
		identity->type = IDENTITY_TMSI;
		identity->tmsi = per_bits(per, identity->tmsi, 32);
		code_lai(per, &request->area);
		request->is_p_tmsi = form == P_TMSI_AND_RAI;
		if (request->is_p_tmsi)
			request->area.rac = per_bits(per, request->area.rac, 8);
		break;
	case IMEI:
		identity->type = IDENTITY_IMEI;
		code_digits(per, identity, 15, 15);
		break;
	case TMSI_DS_41:
		skip_octets(per, 2, 17);
		break;
	default:
		if (form != ESN)
			skip_octets(per, 5, 7);
		if (form != IMSI_DS_41)
			per_bits(per, 0, 32);
	}
}

static void code_message(struct per *per, struct rrc_request *request, size_t cause)
{
	static const char *const names[] = { "CELL UPDATE", "RRC CONNECTION REQUEST", "URA UPDATE", "CELL UPDATE FDD" };
	per->unaligned = true;
	if (per_flag(per, false)) { /* integrity check info */
		per_bits(per, 0, 32);
		per_bits(per, 0, 4);
	}
	unsigned type = per_number(per, CONNECTION_REQUEST, CELL_UPDATE, LATER_MESSAGE);
	request->name = names[type];
	if (type != CONNECTION_REQUEST)
		return;
	per_bits(per, 0, 2); /* measurements and extensions, which follow all that we read */
	code_identity(per, request);
	cause = per_number(per, cause, 0, CAUSE_CODES - 1);
	request->cause = cause < ARRAY_SIZE(causes) ? causes[cause] : "spare";
	per_flag(per, false); /* protocol error indicator */
}

bool rrc_decode(struct bytes wire, struct rrc_request *request, struct error *error)
{
	struct per per = per_reader(wire);
	*request = (struct rrc_request){ 0 };
	code_message(&per, request, 0);
	return !per.failed || error_set(error, "it is cut short or malformed at bit %zu", per.position);
}

struct bytes rrc_encode(const struct rrc_request *request, uint8_t out[RRC_MAX_LENGTH])
{
	for (size_t cause = 0; cause < ARRAY_SIZE(causes); cause++) {
		if (strcmp(causes[cause], request->cause) != 0)
			continue;
		struct per per = per_writer(out, RRC_MAX_LENGTH);
		struct rrc_request copy = *request;
		code_message(&per, &copy, cause);
		if (!per.failed)
			return per_done(&per);
	}
	return (struct bytes){ 0 };
}
