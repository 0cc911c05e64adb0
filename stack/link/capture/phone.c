/* The log of one phone, as QCSuper, SCAT and Rayhunter write it. SCAT gives each SIM an address of its own. */
#include "stack/link/capture/reader.h"

#include "stack/codec/nas/nas.h"
#include "stack/codec/nas/padding.h"
#include "stack/codec/nas/titles.h"
#include "stack/codec/rrc/overheard.h"
#include "stack/core/rat.h"

#include <osmocom/core/gsmtap.h>
#include <osmocom/gsm/protocol/gsm_04_08.h>
#include <string.h>

#define MM_TYPE_BITS 0x3f /* N(SD) is above them */

static uint64_t phone_key(const struct capture *capture)
{
	return key_of(key_of(KEY_PHONE, capture->sender), capture->receiver);
}

static uint64_t key_for(const struct capture *capture, enum key_space space, unsigned more)
{
	return key_of(key_in(capture, space, phone_key(capture)), more);
}

void phone_is_on(struct capture *capture, enum rat rat)
{
	lookup_set(capture->lookup, key_for(capture, KEY_PHONE_RAT, 0), rat);
}

static uint64_t connection_key(const struct capture *capture, enum rat rat, enum domain domain)
{
	return key_for(capture, KEY_CHANNEL, rat << 8 | domain);
}

static struct connection *current(struct capture *capture, enum rat rat, enum domain domain)
{
	struct connection *conn = connection_find(capture, connection_key(capture, rat, domain));
	return conn && !conn->released ? conn : NULL;
}

static struct connection *begin(struct capture *capture, enum rat rat, enum domain domain, bool joined_late)
{
	return connection_open(capture, connection_key(capture, rat, domain),
			       (struct connection){ .rat = rat,
						    .domain = domain,
						    .carrier = "a phone's log",
						    .phone = phone_key(capture),
						    .joined_late = joined_late });
}

static struct connection *join(struct capture *capture, enum rat rat, enum domain domain)
{
	return current(capture, rat, domain) ?: begin(capture, rat, domain, true);
}

static void sight_alone(struct capture *capture, struct sighting sighting)
{
	sight(capture, NULL, sighting)->phone = capture->own ? 0 : phone_key(capture);
}

/* `name` is for one row, however many connections end. */
static void release(struct capture *capture, enum rat rat, enum domain domain, const char *name)
{
	for (enum domain each = DOMAIN_CS; each <= DOMAIN_PS; each++) {
		struct connection *conn = !domain || each == domain ? current(capture, rat, each) : NULL;
		if (!conn)
			continue;
		conn->released = true;
		sight(capture, conn, (struct sighting){ .kind = SIGHT_RELEASE, .direction = DOWNLINK, .name = name });
		name = NULL;
	}
}

/* Broadcasts, pages, assignments and measurements (44.018 table 10.4.1). */
static bool is_routine(struct bytes message)
{
	static const uint8_t types[] = { 0x15, 0x21, 0x22, 0x24, 0x36, 0x39, 0x3a, 0x3d, 0x3e, 0x3f };
	uint8_t type = message.data[1];
	return message.data[0] == GSM48_PDISC_RR &&
	       (type <= 0x07 || (type >= 0x18 && type <= 0x1f) || memchr(types, type, sizeof(types)));
}

static bool is_known(struct bytes message)
{
	struct nas_message decoded;
	return nas_decode(&decoded, message, DIRECTION_NONE, NULL) == NAS_OK || nas_title(message, UPLINK).label ||
	       nas_title(message, DOWNLINK).label;
}

bool may_open_rr_connection(struct bytes message)
{
	static const uint8_t types[] = { GSM48_MT_MM_LOC_UPD_REQUEST, GSM48_MT_MM_CM_SERV_REQ,
					 GSM48_MT_MM_IMSI_DETACH_IND, GSM48_MT_MM_CM_REEST_REQ };
	uint8_t protocol = message.data[0] & GSM48_PDISC_MASK;
	return (protocol == GSM48_PDISC_MM && memchr(types, message.data[1] & MM_TYPE_BITS, sizeof(types))) ||
	       (protocol == GSM48_PDISC_RR && message.data[1] == GSM48_MT_RR_PAG_RESP);
}

void phone_read_layer_3(struct capture *capture, enum origin origin, uint8_t channel, enum direction direction,
			struct bytes message)
{
	if (message.length < 2)
		return;
	uint8_t protocol = message.data[0] & GSM48_PDISC_MASK;
	bool is_common = channel >= GSMTAP_CHANNEL_BCCH && channel <= GSMTAP_CHANNEL_PCH;
	bool is_sure = origin == ORIGIN_UM || is_common || message.data[0] == GSM48_PDISC_RR;
	bool on_iu = !is_sure && rat_of(lookup_get(capture->lookup, key_for(capture, KEY_PHONE_RAT, 0)))->iu_mode;
	if (is_sure && message.data[1] != GSM48_MT_RR_PAG_RESP)
		phone_is_on(capture, RAT_GERAN);
	/* The SACCH also has messages with a short header, or behind a pseudo length. */
	if (is_common || is_routine(message) || (channel & GSMTAP_CHANNEL_ACCH && !is_known(message)))
		return;

	enum rat rat = on_iu ? RAT_UTRAN : RAT_GERAN;
	enum domain domain = protocol == GSM48_PDISC_MM_GPRS || protocol == GSM48_PDISC_SM_GPRS ? DOMAIN_PS : DOMAIN_CS;
	/* A log has no sign of a channel that the phone has left by itself. */
	const struct connection *open = current(capture, rat, domain);
	bool opens = !on_iu && may_open_rr_connection(message) && message.data[1] <= MM_TYPE_BITS &&
		     (!open || capture->air - open->began > LAYERS_APART);
	struct connection *conn = opens ? begin(capture, rat, domain, false) : join(capture, rat, domain);
	sight_message(capture, conn, origin,
		      (struct sighting){ .direction = direction, .wire = message, .rat_unsure = !is_sure });
	if (message.data[0] == GSM48_PDISC_RR && message.data[1] == GSM48_MT_RR_CHAN_REL)
		release(capture, rat, domain, NULL);
}

void phone_read_eps(struct capture *capture, bool protected, enum direction direction, struct bytes message)
{
	if (message.length && !message.data[0] && !memcmp(message.data, message.data + 1, message.length - 1))
		return; /* some Qualcomm modems log an empty record after an attach */
	size_t padding = nas_log_padding(message, UPLINK);
	message.length -= padding;
	bool stripped = !protected && !protection_of(message);
	if (message.length)
		sight_message(capture, join(capture, RAT_EUTRAN, DOMAIN_PS),
			      stripped ? ORIGIN_NAS : ORIGIN_PROTECTED_NAS,
			      (struct sighting){ .direction = padding ? UPLINK : direction,
						 .wire = message,
						 .stripped = stripped,
						 .padded = padding });
}

static void take_request(struct capture *capture, enum rat rat, const struct rrc_overheard *heard, struct bytes wire)
{
	if (!capture->own)
		release(capture, rat, DOMAIN_NONE, NULL);
	lookup_set(capture->lookup, key_for(capture, KEY_PHONE_ACCESS, rat), ++capture->last_access);
	sight_alone(capture, (struct sighting){ .kind = SIGHT_ACCESS,
						.rat = rat,
						.direction = UPLINK,
						.access = capture->last_access,
						.name = heard->name,
						.cause = heard->cause,
						.identity = heard->identity,
						.wire = wire });
}

static void take_transfer(struct capture *capture, enum rat rat, const struct rrc_overheard *heard,
			  enum direction direction)
{
	uint64_t access_key = key_for(capture, KEY_PHONE_ACCESS, rat);
	bool opens = heard->kind == RRC_INITIAL_TRANSFER;
	uint32_t access = opens ? lookup_get(capture->lookup, access_key) : 0;
	if (opens)
		lookup_set(capture->lookup, access_key, 0);
	for (size_t i = 0; i < heard->nas_count; i++)
		sight_message(capture,
			      opens ? begin(capture, rat, heard->domain, false) : join(capture, rat, heard->domain),
			      ORIGIN_RRC,
			      (struct sighting){ .direction = direction, .access = access, .wire = heard->nas[i] });
}

/* SECURITY MODE COMPLETE does not name the domain. */
static void take_security(struct capture *capture, enum rat rat, const char *name)
{
	for (enum domain domain = DOMAIN_CS; domain <= DOMAIN_PS; domain++) {
		struct connection *conn = current(capture, rat, domain);
		if (!conn)
			continue;
		sight(capture, conn, (struct sighting){ .kind = SIGHT_SECURED, .direction = UPLINK, .name = name });
		name = NULL;
	}
}

void phone_read_rrc(struct capture *capture, enum rat rat, int channel, struct bytes wire)
{
	phone_is_on(capture, rat);
	/* In our own trace Iuh has the NAS, and the tap adds only the request. */
	if (channel == RRC_OTHER_CHANNEL || (capture->own && channel != RRC_UL_CCCH))
		return;
	struct rrc_overheard heard;
	enum direction direction = channel == RRC_UL_CCCH || channel == RRC_UL_DCCH ? UPLINK : DOWNLINK;
	if (!(rat_of(rat)->has_emm ? lte_rrc_overhear : umts_rrc_overhear)(wire, channel, &heard))
		capture->totals.unreadable++;
	else if (heard.kind == RRC_REQUEST)
		take_request(capture, rat, &heard, wire);
	else if (heard.kind == RRC_INITIAL_TRANSFER || heard.kind == RRC_TRANSFER)
		take_transfer(capture, rat, &heard, direction);
	else if (heard.kind == RRC_SECURED)
		take_security(capture, rat, heard.name);
	else if (heard.kind == RRC_RELEASE)
		release(capture, rat, heard.domain, heard.name);
	else if (heard.kind == RRC_SIGNAL)
		sight_alone(capture, (struct sighting){ .kind = SIGHT_SIGNAL,
							.rat = rat,
							.direction = direction,
							.name = heard.name,
							.wire = wire });
}
