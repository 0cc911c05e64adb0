#include "stack/link/um/lapdm.h"

#include <osmocom/core/talloc.h>
#include <osmocom/gsm/rsl.h>
#include <osmocom/gsm/tlv.h>
#include <string.h>

/* libosmogsm starts T200 when it queues a frame, up to a multiframe before that is on the air. */
#define T200_MS 900
#define MAX_QUEUED_FRAMES 8
#define HEADROOM 64

/* 44.006 clause 3 */
enum { ADDRESS, CONTROL, LENGTH, HEADER };
#define SAPI_OF(frame) ((frame)[ADDRESS] >> 2 & 7)
#define CONTROL_UI 0x03
#define CONTROL_DISC 0x53
#define POLL 0x10
#define EMPTY 1 /* as a length octet */
#define MORE_SEGMENTS 2

void datalink_write_ui(uint8_t *frame, size_t size, enum direction direction, struct bytes message)
{
	memset(frame, GSM_MACBLOCK_PADDING, size);
	frame[ADDRESS] = direction == DOWNLINK ? 0x03 : 0x01;
	frame[CONTROL] = CONTROL_UI;
	frame[LENGTH] = message.length << 2 | 1;
	if (message.length)
		memcpy(frame + HEADER, message.data, message.length);
}

struct bytes datalink_read_ui(const uint8_t *frame, size_t size)
{
	size_t length = frame[LENGTH] >> 2;
	bool valid = frame[CONTROL] == CONTROL_UI && !SAPI_OF(frame) && HEADER + length <= size;
	return (struct bytes){ frame + HEADER, valid ? length : 0 };
}

bool datalink_is_fill(const uint8_t *frame)
{
	return frame[CONTROL] == CONTROL_UI && frame[LENGTH] == EMPTY;
}

bool datalink_is_information(const uint8_t *frame)
{
	return !(frame[CONTROL] & 1);
}

uint8_t datalink_sequence(const uint8_t *frame)
{
	return frame[CONTROL] >> 1 & 7;
}

static struct lapd_datalink *sapi(struct datalink *link, enum lapdm_dl_sapi index)
{
	return &link->lapdm.lapdm_dcch.datalink[index].dl;
}

static void note_error(struct datalink *link, uint8_t cause, bool main_link)
{
	if (cause != RLL_CAUSE_T200_EXPIRED && cause != RLL_CAUSE_SEQ_ERR)
		link->rejected_frame |= cause >= RLL_CAUSE_UFRM_INC_PARAM;
	else if (main_link && link->state != DATALINK_RELEASED)
		link->state = DATALINK_FAILED;
}

static int from_lapdm(struct msgb *msg, struct lapdm_entity *entity, void *context)
{
	(void)entity;
	struct datalink *link = context;
	const struct abis_rsl_rll_hdr *header = msgb_l2(msg);
	uint8_t type = header->c.msg_type;
	bool main_link = !(header->link_id & 7);
	if (type == RSL_MT_ERROR_IND)
		note_error(link, header->data[2], main_link);
	if (main_link && (type == RSL_MT_EST_IND || type == RSL_MT_EST_CONF) && link->state == DATALINK_DOWN)
		link->state = DATALINK_UP;
	else if (main_link && type == RSL_MT_EST_IND && link->message != DATALINK_FREE)
		link->state = DATALINK_FAILED; /* a new SABM resets the numbers that would acknowledge the message */
	if (main_link && (type == RSL_MT_REL_IND || type == RSL_MT_REL_CONF) && link->state != DATALINK_FAILED)
		link->state = DATALINK_RELEASED;

	struct tlv_parsed elements;
	if ((type == RSL_MT_EST_IND || type == RSL_MT_DATA_IND) && link->state == DATALINK_UP &&
	    rsl_tlv_parse(&elements, header->data, msgb_l2len(msg) - sizeof(*header)) > 0 &&
	    TLVP_PRES_LEN(&elements, RSL_IE_L3_INFO, 1))
		link->received(link->user, (struct bytes){ TLVP_VAL(&elements, RSL_IE_L3_INFO),
							   TLVP_LEN(&elements, RSL_IE_L3_INFO) });
	msgb_free(msg);
	return 0;
}

static int close_link(struct datalink *link)
{
	/* libosmogsm 1.7 leaves the message of contention resolution behind. */
	for (int i = 0; i < _NR_DL_SAPI; i++) {
		msgb_free(sapi(link, i)->cont_res);
		sapi(link, i)->cont_res = NULL;
	}
	lapdm_channel_exit(&link->lapdm);
	return 0;
}

struct datalink *datalink_open(void *context, enum lapdm_mode mode, void (*received)(void *user, struct bytes message),
			       void *user)
{
	static const int t200[_NR_DL_SAPI] = { T200_MS, T200_MS };
	struct datalink *link = talloc_zero(context, struct datalink);
	OSMO_ASSERT(link);
	link->received = received;
	link->user = user;
	lapdm_channel_init3(&link->lapdm, mode, t200, t200, GSM_LCHAN_SDCCH, NULL);
	lapdm_channel_set_flags(&link->lapdm, LAPDM_ENT_F_POLLING_ONLY);
	lapdm_channel_set_l3(&link->lapdm, from_lapdm, link);
	talloc_set_destructor(link, close_link);
	return link;
}

static struct msgb *message_of(struct bytes octets)
{
	struct msgb *msg = msgb_alloc_headroom(2 * HEADROOM + DATALINK_MAX_MESSAGE, HEADROOM, "LAPDm");
	OSMO_ASSERT(msg);
	msg->l2h = msg->l3h = msgb_put(msg, octets.length);
	if (octets.length)
		memcpy(msg->l3h, octets.data, octets.length);
	return msg;
}

static void request(struct datalink *link, uint8_t type, struct bytes message)
{
	struct msgb *msg = message_of(message);
	if (message.length)
		msgb_tv16_push(msg, RSL_IE_L3_INFO, message.length);
	if (type == RSL_MT_REL_REQ)
		msgb_tv_push(msg, RSL_IE_RELEASE_MODE, RSL_REL_NORMAL);
	rsl_rll_push_hdr(msg, type, RSL_CHAN_SDCCH4_ACCH, 0, 1);
	lapdm_rslms_recvmsg(msg, &link->lapdm);
}

void datalink_establish(struct datalink *link, struct bytes message)
{
	request(link, RSL_MT_EST_REQ, message);
}

void datalink_send(struct datalink *link, struct bytes message)
{
	link->message = DATALINK_QUEUED;
	request(link, RSL_MT_DATA_REQ, message);
}

void datalink_release(struct datalink *link)
{
	request(link, RSL_MT_REL_REQ, (struct bytes){ 0 });
}

static bool is_disc(const uint8_t *frame)
{
	return (frame[CONTROL] | POLL) == CONTROL_DISC;
}

/* libosmogsm 1.7 throws away its unacknowledged frame before it rejects a faulty DISC, and crashes for want of it. */
static bool is_sound(struct datalink *link, const uint8_t *frame)
{
	if (is_disc(frame) &&
	    (frame[LENGTH] != EMPTY || (frame[ADDRESS] >> 1 & 1) != sapi(link, DL_SAPI0)->cr.rem2loc.cmd))
		return false;
	return HEADER + (frame[LENGTH] >> 2) <= GSM_MACBLOCK_LEN &&
	       lapdm_datalink_for_sapi(&link->lapdm.lapdm_dcch, SAPI_OF(frame));
}

static bool is_ignored(struct datalink *link, const uint8_t *frame)
{
	/* A link is used once; only a DISC whose UA was lost is answered after its end. */
	if (link->state == DATALINK_FAILED || (link->state == DATALINK_RELEASED && !is_disc(frame)))
		return true;
	/* A flood must not pile up answers faster than the channel takes them away. */
	return datalink_is_fill(frame) ||
	       llist_count(&sapi(link, DL_SAPI0)->tx_queue) + llist_count(&sapi(link, DL_SAPI3)->tx_queue) >
		       MAX_QUEUED_FRAMES;
}

bool datalink_receive(struct datalink *link, const uint8_t block[GSM_MACBLOCK_LEN])
{
	if (is_ignored(link, block))
		return true;
	if (!is_sound(link, block))
		return false;
	struct osmo_phsap_prim primitive = { .u.data.chan_nr = RSL_CHAN_SDCCH4_ACCH };
	osmo_prim_init(&primitive.oph, SAP_GSM_PH, PRIM_PH_DATA, PRIM_OP_INDICATION,
		       message_of((struct bytes){ block, GSM_MACBLOCK_LEN }));
	link->rejected_frame = false;
	lapdm_phsap_up(&primitive.oph, &link->lapdm.lapdm_dcch);
	if (link->state == DATALINK_UP && link->message == DATALINK_ON_AIR &&
	    sapi(link, DL_SAPI0)->v_ack == link->awaited)
		link->message = DATALINK_FREE;
	return !link->rejected_frame;
}

/* An RR that only acknowledges would cost a multiframe, and the frame behind it says as much. */
static bool is_needless(struct datalink *link, const uint8_t *frame)
{
	const struct msgb *next = llist_first_entry_or_null(&sapi(link, DL_SAPI0)->tx_queue, struct msgb, list);
	return next && !SAPI_OF(frame) && (frame[CONTROL] & 0x1f) == 0x01 &&
	       (next->l2h[CONTROL] == CONTROL_DISC ||
		(datalink_is_information(next->l2h) && next->l2h[CONTROL] >> 5 == frame[CONTROL] >> 5));
}

/* libosmogsm starts T200 with each command that it queues, so with none in the queue it runs for one that has gone. */
void datalink_expire_t200(struct datalink *link)
{
	struct lapd_datalink *main_link = sapi(link, DL_SAPI0);
	const struct msgb *queued;
	llist_for_each_entry(queued, &main_link->tx_queue, list)
		if ((queued->l2h[ADDRESS] >> 1 & 1) == main_link->cr.loc2rem.cmd)
			return;
	if (!osmo_timer_pending(&main_link->t200))
		return;
	/* libosmogsm 1.7 would repeat a SABM or a DISC once more than N200. */
	bool unnumbered = main_link->state == LAPD_STATE_SABM_SENT || main_link->state == LAPD_STATE_DISC_SENT;
	if (unnumbered && main_link->retrans_ctr == main_link->n200_est_rel)
		main_link->retrans_ctr++;
	osmo_timer_del(&main_link->t200);
	main_link->t200.cb(main_link->t200.data);
}

enum datalink_block datalink_next_block(struct datalink *link, uint8_t block[GSM_MACBLOCK_LEN])
{
	struct lapdm_entity *entity = &link->lapdm.lapdm_dcch;
	struct osmo_phsap_prim primitive;
	do {
		if (lapdm_phsap_dequeue_prim(entity, &primitive) < 0) {
			datalink_write_ui(block, GSM_MACBLOCK_LEN, entity->mode == LAPDM_MODE_BTS ? DOWNLINK : UPLINK,
					  (struct bytes){ 0 });
			return DATALINK_FILL;
		}
		memcpy(block, primitive.oph.msg->l2h, GSM_MACBLOCK_LEN);
		msgb_free(primitive.oph.msg);
	} while (is_needless(link, block));

	/* A frame that T200 repeated may still wait in the queue when the next message is given. */
	uint8_t following = (datalink_sequence(block) + 1) % 8;
	if (link->message == DATALINK_FREE || !datalink_is_information(block) || block[LENGTH] & MORE_SEGMENTS ||
	    following == sapi(link, DL_SAPI0)->v_ack)
		return DATALINK_FRAME;
	link->message = DATALINK_ON_AIR;
	link->awaited = following;
	return DATALINK_END_OF_MESSAGE;
}
