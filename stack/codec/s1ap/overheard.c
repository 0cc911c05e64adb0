/* 36.413 9.3.3 and 9.3.4. */
#include "stack/codec/s1ap/overheard.h"

#include "stack/codec/s1ap/s1ap_ies.h"

#include <string.h>

#define LIST_LIMIT 256
#define HIGHEST_BIT_RATE 10000000000

enum { BEARERS_TO_SET_UP = 16, CONTEXT_BEARERS = 24, BEARERS_TO_MODIFY = 30 }; /* the ids of the lists */
enum { SOURCE_MME_ID = 88, SOURCE_TO_TARGET_CONTAINER = 104 };

static const struct message {
	enum pdu_role role;
	uint8_t procedure;
	enum pdu_kind kind;
	enum direction direction;
	const char *name;
	enum s1ap_move move;
} messages[] = {
	{ INITIATING, 0, PDU_UNKNOWN, UPLINK, "HANDOVER REQUIRED", MOVE_REQUIRED },
	{ INITIATING, 1, PDU_UNKNOWN, DOWNLINK, "HANDOVER REQUEST", MOVE_OFFERED },
	{ SUCCESSFUL, 1, PDU_UNKNOWN, UPLINK, "HANDOVER REQUEST ACKNOWLEDGE", MOVE_NONE },
	{ INITIATING, 2, PDU_UNKNOWN, UPLINK, "HANDOVER NOTIFY", MOVE_ARRIVED },
	{ INITIATING, 3, PDU_UNKNOWN, UPLINK, "PATH SWITCH REQUEST", MOVE_PATH_SWITCH },
	{ SUCCESSFUL, 3, PDU_UNKNOWN, DOWNLINK, "PATH SWITCH REQUEST ACKNOWLEDGE", MOVE_NONE },
	{ INITIATING, 5, PDU_NAS, DOWNLINK, "E-RAB SETUP REQUEST", MOVE_NONE },
	{ INITIATING, 6, PDU_NAS, DOWNLINK, "E-RAB MODIFY REQUEST", MOVE_NONE },
	{ INITIATING, 7, PDU_NAS, DOWNLINK, "E-RAB RELEASE COMMAND", MOVE_NONE },
	{ INITIATING, 9, PDU_NAS, DOWNLINK, "INITIAL CONTEXT SETUP REQUEST", MOVE_NONE },
	{ SUCCESSFUL, 9, PDU_SECURE_ACCEPT, UPLINK, "INITIAL CONTEXT SETUP RESPONSE", MOVE_NONE },
	{ UNSUCCESSFUL, 9, PDU_SECURE_REJECT, UPLINK, "INITIAL CONTEXT SETUP FAILURE", MOVE_NONE },
	{ INITIATING, 10, PDU_PAGING, DOWNLINK, "PAGING", MOVE_NONE },
	{ INITIATING, 11, PDU_NAS, DOWNLINK, "DOWNLINK NAS TRANSPORT", MOVE_NONE },
	{ INITIATING, 12, PDU_INITIAL, UPLINK, "INITIAL UE MESSAGE", MOVE_NONE },
	{ INITIATING, 13, PDU_NAS, UPLINK, "UPLINK NAS TRANSPORT", MOVE_NONE },
	{ INITIATING, 16, PDU_UNDELIVERED, UPLINK, "NAS NON DELIVERY INDICATION", MOVE_NONE },
	{ INITIATING, 18, PDU_RELEASE_REQUEST, UPLINK, "UE CONTEXT RELEASE REQUEST", MOVE_NONE },
	{ INITIATING, 23, PDU_RELEASE, DOWNLINK, "UE CONTEXT RELEASE COMMAND", MOVE_NONE },
	{ INITIATING, 52, PDU_UNKNOWN, DOWNLINK, "REROUTE NAS REQUEST", MOVE_REROUTE },
};

static const struct pdu_ie *const known_ies[] = {
	&s1ap_mme_ue_id, &s1ap_enb_ue_id, &s1ap_tai,	   &s1ap_establishment_cause, &s1ap_s_tmsi,
	&s1ap_ue_ids,	 &s1ap_cause,	  &s1ap_paging_id, &s1ap_cn_domain,
};

/* A field of a container: its id, and a reader of its value. */
static uint16_t open_field(struct per *per, struct per *value)
{
	uint16_t id = per_number(per, 0, 0, UINT16_MAX);
	per_number(per, 0, REJECT, NOTIFY);
	*value = per_open(per);
	return id;
}

/* The end of a SEQUENCE whose last optional member is iE-Extensions. */
static void skip_end(struct per *per, bool has_extensions, bool has_additions)
{
	struct per value;
	for (size_t left = has_extensions ? per_number(per, 0, 1, UINT16_MAX) : 0; left > 0 && !per->failed; left--)
		open_field(per, &value);
	if (has_additions)
		per_skip_additions(per);
}

static void skip_quality(struct per *per)
{
	bool has_additions = per_flag(per, false), has_rates = per_flag(per, false);
	bool has_extensions = per_flag(per, false);
	per_number(per, 0, 0, UINT8_MAX); /* QCI */
	unsigned priority = per_bits(per, 0, 2);
	per_bits(per, 0, 6);
	skip_end(per, priority & 1, priority & 2);
	if (has_rates) {
		unsigned rates = per_bits(per, 0, 2);
		for (int i = 0; i < 4; i++)
			per_number(per, 0, 0, HIGHEST_BIT_RATE);
		skip_end(per, rates & 1, rates & 2);
	}
	skip_end(per, has_extensions, has_additions);
}

static void skip_tunnel(struct per *per)
{
	per->failed |= per_flag(per, false);
	size_t address_bits = per_number(per, 0, 1, 160);
	per_content(per, NULL, (address_bits + 7) / 8 + sizeof(uint32_t));
}

static void read_nas(struct per *per, struct s1ap_overheard *heard)
{
	struct bytes nas = per_octets(per, (struct bytes){ 0 });
	if (!per->failed && heard->nas_count < S1AP_MAX_NAS)
		heard->nas[heard->nas_count++] = nas;
}

static void read_bearers(struct per *per, uint16_t list, struct s1ap_overheard *heard)
{
	for (size_t left = per_number(per, 0, 1, LIST_LIMIT); left > 0 && !per->failed; left--) {
		struct per item;
		open_field(per, &item);
		per_flag(&item, false);
		bool has_nas = list != CONTEXT_BEARERS || per_flag(&item, false);
		per_bits(&item, 0, 6); /* extensions, which follow, and the E-RAB ID */
		skip_quality(&item);
		if (list != BEARERS_TO_MODIFY)
			skip_tunnel(&item);
		if (has_nas)
			read_nas(&item, heard);
		per->failed |= item.failed;
	}
}

/* Only an IE with a NAS message in it can make the PDU unreadable. */
static void read_ie(struct per *per, struct s1ap_overheard *heard)
{
	struct per value;
	uint16_t id = open_field(per, &value);
	if (id == s1ap_nas_pdu.id)
		read_nas(&value, heard);
	else if (id == BEARERS_TO_SET_UP || id == CONTEXT_BEARERS || id == BEARERS_TO_MODIFY)
		read_bearers(&value, id, heard);
	per->failed |= value.failed;
	if (id == SOURCE_TO_TARGET_CONTAINER)
		heard->container = per_octets(&value, (struct bytes){ 0 });
	else if (id == SOURCE_MME_ID)
		heard->source = (struct pdu_ids){ .has_core = true, .core = per_number(&value, 0, 0, UINT32_MAX) };
	for (size_t i = 0; i < ARRAY_SIZE(known_ies) && !per->failed; i++)
		if (known_ies[i]->id == id)
			known_ies[i]->code(&value, &heard->pdu);
}

bool s1ap_overhear(struct bytes wire, struct s1ap_overheard *heard)
{
	memset(heard, 0, sizeof(*heard));
	struct per per = per_reader(wire);
	unsigned role = per_index(&per, 0, UNSUCCESSFUL + 1), procedure = per_number(&per, 0, 0, UINT8_MAX);
	per_number(&per, 0, REJECT, NOTIFY);
	struct per ies = per_open(&per);
	for (const struct message *message = messages; message < messages + ARRAY_SIZE(messages); message++) {
		if (message->role != role || message->procedure != procedure)
			continue;
		heard->pdu.kind = message->kind;
		heard->pdu.direction = message->direction;
		heard->name = message->name;
		heard->move = message->move;
		per_flag(&ies, false);
		for (size_t left = per_number(&ies, 0, 0, UINT16_MAX); left > 0 && !ies.failed; left--)
			read_ie(&ies, heard);
	}
	return !ies.failed;
}
