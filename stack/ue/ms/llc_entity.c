/* The mobile's logical link. It lasts until power-off. */
#include "stack/link/um/llc.h"
#include "stack/ue/ms/mobile.h"

#include <osmocom/core/talloc.h>
#include <osmocom/gsm/gsm_utils.h>

#define LLC_SAPI_SMS 7

struct ms_llc {
	uint32_t tlli;			 /* the last that was assigned: a TBF may outlive it */
	uint16_t sequence, sms_sequence; /* each SAPI counts its own frames */
	uint16_t expected;		 /* V(UR) of the GMM SAPI */
	bool manners_due;
};

struct ms_llc *ms_llc_create(struct ms *ms)
{
	struct ms_llc *llc = talloc_zero(ms, struct ms_llc);
	OSMO_ASSERT(llc);
	llc->tlli = ms->identities.tlli;
	return llc;
}

void ms_llc_assign(struct ms *ms, const struct ue_identities *identities)
{
	if (!identities->has_tlli)
		return;
	if (identities->tlli != ms->llc->tlli)
		ms->llc->manners_due = ms->mode == MS_PACKET && gprs_tlli_type(identities->tlli) == TLLI_LOCAL;
	ms->llc->tlli = identities->tlli;
}

uint32_t ms_llc_tlli(const struct ms *ms)
{
	return ms->llc->tlli;
}

bool ms_llc_answers_to(const struct ms *ms, uint32_t tlli)
{
	const struct ue_identities *own = &ms->identities;
	return (own->has_tlli && own->tlli == tlli) || (own->has_old_tlli && own->old_tlli == tlli);
}

static bool queue_frame(struct ms *ms, const struct llc_frame *frame, bool from_nas)
{
	uint8_t octets[LLC_MAX_FRAME];
	const struct queued_message head = { .domain = DOMAIN_PS, .from_nas = from_nas, .tlli = ms->llc->tlli };
	return ms_enqueue(ms, &head, (struct bytes){ octets, llc_encode(octets, UPLINK, frame) });
}

bool ms_llc_send(struct ms *ms, enum ue_cause cause, struct bytes message)
{
	bool sms = message.length && (message.data[0] & GSM48_PDISC_MASK) == GSM48_PDISC_SMS;
	uint16_t *sequence = sms ? &ms->llc->sms_sequence : &ms->llc->sequence;
	const struct llc_frame frame = { .kind = cause == UE_CAUSE_CELL_NOTIFICATION ? LLC_NULL : LLC_UI,
					 .sapi = sms ? LLC_SAPI_SMS : LLC_SAPI_GMM,
					 .command = true,
					 .sequence = *sequence,
					 .information = message };
	if (!ms->identities.has_tlli || message.length > LLC_MAX_INFORMATION || !queue_frame(ms, &frame, true))
		return false;
	if (frame.kind == LLC_UI)
		*sequence = (*sequence + 1) % LLC_SEQUENCE_COUNT;
	return true;
}

void ms_llc_add_manners(struct ms *ms)
{
	static const uint8_t proposal[] = { 0x01, 0x00, 0x16, 0x01, 0x90 }; /* version 0; N201-U of 400 */
	if (!ms->llc->manners_due)
		return;
	ms->llc->manners_due = false;
	struct llc_frame frame = { .kind = LLC_NULL, .sapi = LLC_SAPI_GMM, .command = true };
	if (ms->config->ue.llc_null)
		queue_frame(ms, &frame, false);
	frame.kind = LLC_XID;
	frame.poll = true;
	frame.information = (struct bytes){ proposal, sizeof(proposal) };
	if (ms->config->ue.llc_xid)
		queue_frame(ms, &frame, false);
}

/* 44.064 8.4.2 */
static bool admit(struct ms_llc *llc, uint16_t sequence)
{
	unsigned behind = (llc->expected + LLC_SEQUENCE_COUNT - sequence) % LLC_SEQUENCE_COUNT;
	if (behind && behind <= LLC_DUPLICATE_WINDOW)
		return false;
	llc->expected = (sequence + 1) % LLC_SEQUENCE_COUNT;
	return true;
}

void ms_llc_receive(void *context, struct bytes octets)
{
	struct ms *ms = context;
	struct llc_frame frame, response;
	uint8_t room[LLC_MAX_INFORMATION];
	if (!llc_decode(&frame, DOWNLINK, octets, NULL))
		return;
	if (llc_is_reset(&frame))
		ms->llc->sequence = ms->llc->sms_sequence = ms->llc->expected = 0;
	if (llc_response(&response, &frame, room))
		queue_frame(ms, &response, false);
	else if (frame.kind == LLC_UI && frame.sapi == LLC_SAPI_GMM && admit(ms->llc, frame.sequence) &&
		 frame.information.length)
		notices_add(ms, (struct notice){ .kind = NOTICE_RECEIVED,
						 .domain = DOMAIN_PS,
						 .tlli = transfer_downlink_tlli(ms),
						 .message = frame.information });
}
