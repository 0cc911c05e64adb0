#include "stack/codec/s1ap/s1ap_ies.h"

#include <stdio.h>
#include <string.h>

#define MME_GROUP 1
#define MME_CODE 1
#define FIRST_BEARER 5
#define LIST_LIMIT 256 /* of tracking areas, bearers and errors */
#define MOST_BROADCAST_PLMNS 6
#define MOST_SERVED_PLMNS 32
#define NB_IOT_TYPES 5 /* the first values of RAT-Type */

/* Most types are an extensible SEQUENCE whose last optional member is iE-Extensions. */
struct sequence {
	bool has_additions, has_extensions;
	unsigned present; /* the other optional members, the first in the highest bit */
};

static struct sequence begin_with(struct per *per, unsigned present, unsigned optional_count)
{
	struct sequence sequence = { .has_additions = per_flag(per, false) };
	sequence.present = per_bits(per, present, optional_count);
	sequence.has_extensions = per_flag(per, false);
	return sequence;
}

static struct sequence begin(struct per *per)
{
	return begin_with(per, 0, 0);
}

static void end(struct per *per, struct pdu *pdu, struct sequence sequence)
{
	if (sequence.has_extensions)
		pdu_code_extensions(per, pdu, NULL, IGNORE);
	if (sequence.has_additions)
		per_skip_additions(per);
}

/* An extensible CHOICE of which we know only the root. */
static unsigned choose(struct per *per, unsigned index, unsigned count)
{
	index = per_index(per, index, count);
	per->failed |= index >= count;
	return per->failed ? 0 : index;
}

/* An extensible range of which we know only the root. */
static uint64_t root_number(struct per *per, uint64_t value, uint64_t low, uint64_t high)
{
	per->failed |= per_flag(per, false);
	return per_number(per, value, low, high);
}

static void code_plmn(struct per *per, struct osmo_plmn_id *plmn)
{
	uint8_t octets[PDU_PLMN_OCTETS];
	pdu_plmn_to_octets(octets, plmn);
	struct bytes coded = per_content(per, octets, sizeof(octets));
	if (coded.data)
		pdu_plmn_from_octets(coded.data, plmn);
}

/* Identifiers of a connection */

static void code_core_id(struct per *per, struct pdu_ids *ids)
{
	ids->core = per_number(per, ids->core, 0, UINT32_MAX);
	ids->has_core = !per->failed;
}

static void code_station_id(struct per *per, struct pdu_ids *ids)
{
	ids->station = per_number(per, ids->station, 0, 0xffffff);
	ids->has_station = !per->failed;
}

static void code_mme_ue_id(struct per *per, struct pdu *pdu)
{
	code_core_id(per, &pdu->ids);
}

static bool has_mme_ue_id(const struct pdu *pdu)
{
	return pdu->ids.has_core;
}

static void code_enb_ue_id(struct per *per, struct pdu *pdu)
{
	code_station_id(per, &pdu->ids);
}

static bool has_enb_ue_id(const struct pdu *pdu)
{
	return pdu->ids.has_station;
}

static void code_ue_ids(struct per *per, struct pdu *pdu)
{
	if (choose(per, !pdu->ids.has_station, 2) == 1) {
		code_core_id(per, &pdu->ids);
		return;
	}
	struct sequence pair = begin(per);
	code_core_id(per, &pdu->ids);
	code_station_id(per, &pdu->ids);
	end(per, pdu, pair);
}

/* The item at reset_count, which it advances. */
static void code_reset_item(struct per *per, struct pdu *pdu)
{
	struct pdu_ids *ids = &pdu->reset[pdu->reset_count++];
	struct sequence item = begin_with(per, ids->has_core << 1 | ids->has_station, 2);
	if (item.present & 2)
		code_core_id(per, ids);
	if (item.present & 1)
		code_station_id(per, ids);
	end(per, pdu, item);
}

static void code_reset_items(struct per *per, struct pdu *pdu, enum criticality criticality)
{
	static const struct pdu_ie item = { 91, "UE-associatedLogicalS1-ConnectionItem", code_reset_item, NULL };
	size_t count = per_number(per, pdu->reset_count, 1, PDU_MAX_RESET);
	pdu->reset_count = 0;
	for (size_t i = 0; i < count; i++)
		pdu_code_item(per, pdu, &item, criticality);
	pdu->reset_count = count; /* items that were passed over must not turn it into a reset of everything */
}

static void code_reset_type(struct per *per, struct pdu *pdu)
{
	if (choose(per, pdu->reset_count > 0, 2) == 1)
		code_reset_items(per, pdu, REJECT);
	else
		choose(per, 0, 1);
}

static void code_reset_list(struct per *per, struct pdu *pdu)
{
	code_reset_items(per, pdu, IGNORE);
}

static bool has_reset_list(const struct pdu *pdu)
{
	return pdu->reset_count > 0;
}

/* Causes */

enum { RADIO_NETWORK, TRANSPORT, NAS, PROTOCOL, MISC, CAUSE_GROUP_COUNT };
#define CAUSE(group, value) ((group) << 8 | (value))

/* Those that mobility management meets. Others are shown by number. */
static const struct value_string cause_names[] = {
	{ CAUSE(RADIO_NETWORK, 0), "unspecified" },
	{ CAUSE(RADIO_NETWORK, 3), "release due to E-UTRAN generated reason" },
	{ CAUSE(RADIO_NETWORK, 13), "unknown MME UE S1AP ID" },
	{ CAUSE(RADIO_NETWORK, 14), "unknown eNB UE S1AP ID" },
	{ CAUSE(RADIO_NETWORK, 15), "unknown pair of UE S1AP IDs" },
	{ CAUSE(RADIO_NETWORK, 20), "user inactivity" },
	{ CAUSE(RADIO_NETWORK, 21), "radio connection with UE lost" },
	{ CAUSE(RADIO_NETWORK, 25), "radio resources not available" },
	{ CAUSE(RADIO_NETWORK, 26), "failure in radio interface procedure" },
	{ CAUSE(RADIO_NETWORK, 27), "invalid QoS combination" },
	{ CAUSE(RADIO_NETWORK, 29), "interaction with other procedure" },
	{ CAUSE(RADIO_NETWORK, 30), "unknown E-RAB ID" },
	{ CAUSE(RADIO_NETWORK, 32), "security algorithms not supported" },
	{ CAUSE(RADIO_NETWORK, 37), "QCI not supported" },
	{ CAUSE(TRANSPORT, 0), "transport resource unavailable" },
	{ CAUSE(NAS, 0), "normal release" },
	{ CAUSE(NAS, 2), "detach" },
	{ CAUSE(PROTOCOL, 0), "transfer syntax error" },
	{ CAUSE(PROTOCOL, 1), "abstract syntax error (reject)" },
	{ CAUSE(PROTOCOL, 2), "abstract syntax error (ignore and notify)" },
	{ CAUSE(PROTOCOL, 3), "message not compatible with receiver state" },
	{ CAUSE(PROTOCOL, 4), "semantic error" },
	{ CAUSE(PROTOCOL, 5), "falsely constructed message" },
	{ CAUSE(MISC, 0), "control processing overload" },
	{ CAUSE(MISC, 2), "hardware failure" },
	{ CAUSE(MISC, 3), "O&M intervention" },
	{ CAUSE(MISC, 5), "unknown PLMN" },
	{ 0, NULL },
};

static void code_cause(struct per *per, struct pdu *pdu)
{
	static const struct {
		const char *name;
		unsigned root_count;
	} groups[] = { { "radio network", 36 }, { "transport", 2 }, { "NAS", 4 }, { "protocol", 7 }, { "misc", 6 } };
	static const uint16_t ours[CAUSE_COUNT] = {
		[CAUSE_NORMAL] = CAUSE(NAS, 0),
		[CAUSE_RADIO_LOST] = CAUSE(RADIO_NETWORK, 21),
		[CAUSE_RADIO_FAILURE] = CAUSE(RADIO_NETWORK, 26),
		[CAUSE_INACTIVITY] = CAUSE(RADIO_NETWORK, 20),
		[CAUSE_NO_TRANSPORT] = CAUSE(TRANSPORT, 0),
		[CAUSE_NO_RESOURCES] = CAUSE(RADIO_NETWORK, 25),
		[CAUSE_NO_ALGORITHM] = CAUSE(RADIO_NETWORK, 32),
		[CAUSE_UNKNOWN_CONNECTION] = CAUSE(RADIO_NETWORK, 15),
		[CAUSE_NOT_SET_UP] = CAUSE(PROTOCOL, 3),
		[CAUSE_TRANSFER_SYNTAX] = CAUSE(PROTOCOL, 0),
		[CAUSE_ABSTRACT_REJECT] = CAUSE(PROTOCOL, 1),
		[CAUSE_ABSTRACT_NOTIFY] = CAUSE(PROTOCOL, 2),
		[CAUSE_FALSELY_CONSTRUCTED] = CAUSE(PROTOCOL, 5),
	};
	unsigned group = choose(per, ours[pdu->cause] >> 8, CAUSE_GROUP_COUNT);
	unsigned value = per_index(per, ours[pdu->cause] & 0xff, groups[group].root_count);
	const char *name = get_value_string_or_null(cause_names, CAUSE(group, value));
	if (per->failed)
		return;
	snprintf(pdu->cause_text, sizeof(pdu->cause_text), "%s cause %u%s%s", groups[group].name, value,
		 name ? ": " : "", name ?: "");
	pdu->cause = CAUSE_NORMAL;
	while (pdu->cause < CAUSE_OTHER && ours[pdu->cause] != CAUSE(group, value))
		pdu->cause++;
}

static bool has_cause(const struct pdu *pdu)
{
	return pdu->cause;
}

/* Only written: of what we are told, the cause is enough. */
static void code_diagnostics(struct per *per, struct pdu *pdu)
{
	const struct pdu_problem *problem = pdu->diagnostics;
	if (!per->out)
		return;
	bool names_procedure = pdu->kind == PDU_ERROR; /* 9.2.1.21: an answer does not */
	begin_with(per, (names_procedure ? 0xe : 0) | (problem->ie_count > 0), 4);
	if (names_procedure) {
		per_number(per, problem->header.procedure, 0, UINT8_MAX);
		per_number(per, OSMO_MIN(problem->header.role, UNSUCCESSFUL), INITIATING, UNSUCCESSFUL);
		per_number(per, problem->header.criticality, REJECT, NOTIFY);
	}
	if (problem->ie_count)
		per_number(per, problem->ie_count, 1, LIST_LIMIT);
	for (size_t i = 0; i < problem->ie_count; i++) {
		begin(per);
		per_number(per, problem->ies[i].criticality, REJECT, NOTIFY);
		per_number(per, problem->ies[i].id, 0, UINT16_MAX);
		per_index(per, problem->ies[i].missing, 2);
	}
}

static bool has_diagnostics(const struct pdu *pdu)
{
	return pdu->diagnostics;
}

static const char *const access_causes[] = {
	"emergency", "high-priority-access",  "mt-access",     "mo-signalling",
	"mo-data",   "delay-tolerant-access", "mo-voice-call", "mo-exception-data",
};

const char *s1ap_access_cause_at(size_t index)
{
	return index < ARRAY_SIZE(access_causes) ? access_causes[index] : NULL;
}

static void code_establishment_cause(struct per *per, struct pdu *pdu)
{
	unsigned index = per_index(per, pdu_access_cause_index(pdu, access_causes, ARRAY_SIZE(access_causes)), 5);
	if (!per->failed)
		pdu->access_cause = index < ARRAY_SIZE(access_causes) ? access_causes[index] : "unknown";
}

/* Nodes and areas */

static void code_global_enb_id(struct per *per, struct pdu *pdu)
{
	struct osmo_plmn_id plmn = pdu->area.plmn;
	struct sequence id = begin(per);
	code_plmn(per, &plmn);
	unsigned form = per_index(per, 0, 2);
	if (form < 2)
		pdu->node_id = per_fixed(per, pdu->node_id, form ? 28 : 20);
	else
		per_open(per);
	end(per, pdu, id);
}

static void code_node_name(struct per *per, struct pdu *pdu)
{
	size_t length = root_number(per, strlen(pdu->node_name), 1, 150);
	pdu_set_node_name(pdu, per_content(per, (const uint8_t *)pdu->node_name, length));
}

static bool has_node_name(const struct pdu *pdu)
{
	return pdu->node_name[0];
}

/* How many there are to write. */
static size_t listed_areas(const struct per *per, struct pdu *pdu)
{
	if (per->out && !pdu->area_count)
		pdu->areas[pdu->area_count++].area = pdu->area;
	return pdu->area_count;
}

static void list_area(struct pdu *pdu, struct area area)
{
	if (pdu->area_count < PDU_MAX_AREAS)
		pdu->areas[pdu->area_count++] = (struct pdu_area){ area, false };
}

/* Of the tracking area that was listed last. */
static void code_rat_type(struct per *per, struct pdu *pdu)
{
	bool nb_iot = per_index(per, 0, 1) < NB_IOT_TYPES;
	if (!per->out && pdu->area_count)
		pdu->areas[pdu->area_count - 1].nb_iot = nb_iot;
}

static const struct pdu_ie rat_type = { 232, "RAT-Type", code_rat_type, NULL };

/* The number of areas from `first` on that are one tracking area code under several PLMNs. */
static size_t plmns_from(const struct pdu *pdu, size_t first)
{
	size_t count = 1;
	while (first + count < pdu->area_count && count < MOST_BROADCAST_PLMNS &&
	       pdu->areas[first + count].area.code == pdu->areas[first].area.code)
		count++;
	return count;
}

static void write_supported_tas(struct per *per, struct pdu *pdu)
{
	size_t items = 0;
	for (size_t i = 0; i < listed_areas(per, pdu); i += plmns_from(pdu, i))
		items++;
	per_number(per, items, 1, LIST_LIMIT);
	for (size_t i = 0; i < pdu->area_count;) {
		bool nb_iot = pdu->areas[i].nb_iot;
		per_bits(per, nb_iot, 2); /* no additions, and perhaps extensions */
		per_fixed(per, pdu->areas[i].area.code, 16);
		for (size_t plmns = per_number(per, plmns_from(pdu, i), 1, MOST_BROADCAST_PLMNS); plmns > 0; plmns--)
			code_plmn(per, &pdu->areas[i++].area.plmn);
		if (nb_iot)
			pdu_code_extensions(per, pdu, &rat_type, REJECT);
	}
}

static void read_supported_ta(struct per *per, struct pdu *pdu)
{
	size_t first = pdu->area_count;
	struct sequence item = begin(per);
	struct area area = { .code = per_fixed(per, 0, 16) };
	for (size_t plmns = per_number(per, 1, 1, MOST_BROADCAST_PLMNS); plmns > 0; plmns--) {
		code_plmn(per, &area.plmn);
		list_area(pdu, area);
	}
	if (item.has_extensions)
		pdu_code_extensions(per, pdu, &rat_type, REJECT);
	item.has_extensions = false;
	end(per, pdu, item);
	for (size_t i = first; i < pdu->area_count; i++)
		pdu->areas[i].nb_iot = pdu->areas[pdu->area_count - 1].nb_iot;
}

static void code_supported_tas(struct per *per, struct pdu *pdu)
{
	if (per->out) {
		write_supported_tas(per, pdu);
		return;
	}
	for (size_t items = per_number(per, 1, 1, LIST_LIMIT); items > 0; items--)
		read_supported_ta(per, pdu);
	pdu->area = pdu->areas[0].area;
	pdu->has_area = !per->failed;
}

static void code_default_paging_drx(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	per_index(per, 1, 4); /* v64 */
}

/* Each that the eNB has named, since it sends a UE only to an MME that serves the UE's PLMN. */
static void code_served_plmns(struct per *per, struct pdu *pdu)
{
	struct osmo_plmn_id plmns[MOST_SERVED_PLMNS] = { pdu->area.plmn };
	size_t count = 1;
	for (size_t i = 0; i < pdu->area_count && count < MOST_SERVED_PLMNS; i++) {
		size_t same = 0;
		plmns[count] = pdu->areas[i].area.plmn;
		while (osmo_plmn_cmp(&plmns[same], &plmns[count]))
			same++;
		count += same == count;
	}
	count = per_number(per, count, 1, MOST_SERVED_PLMNS);
	for (size_t i = 0; i < count; i++)
		code_plmn(per, &plmns[i]);
	pdu->area.plmn = plmns[0];
}

static void code_served_gummeis(struct per *per, struct pdu *pdu)
{
	for (size_t items = per_number(per, 1, 1, 8); items > 0; items--) {
		struct sequence item = begin(per);
		code_served_plmns(per, pdu);
		for (size_t groups = per_number(per, 1, 1, UINT16_MAX); groups > 0 && !per->failed; groups--)
			per_fixed(per, MME_GROUP, 16);
		for (size_t codes = per_number(per, 1, 1, 256); codes > 0; codes--)
			per_fixed(per, MME_CODE, 8);
		end(per, pdu, item);
	}
}

static void code_mme_capacity(struct per *per, struct pdu *pdu)
{
	(void)pdu;
	per_number(per, UINT8_MAX, 0, UINT8_MAX);
}

static void code_tai(struct per *per, struct pdu *pdu)
{
	struct sequence tai = begin(per);
	code_plmn(per, &pdu->area.plmn);
	pdu->area.code = per_fixed(per, pdu->area.code, 16);
	end(per, pdu, tai);
	pdu->has_area = !per->failed;
}

static void code_cgi(struct per *per, struct pdu *pdu)
{
	struct osmo_plmn_id plmn = pdu->area.plmn;
	struct sequence cgi = begin(per);
	code_plmn(per, &plmn);
	per_fixed(per, pdu->node_id << 8 | 1, 28);
	end(per, pdu, cgi);
}

static void code_list(struct per *per, struct pdu *pdu, const struct pdu_ie *item, enum criticality criticality)
{
	for (size_t count = per_number(per, 1, 1, LIST_LIMIT); count > 0; count--)
		pdu_code_item(per, pdu, item, criticality);
}

static void code_tai_item(struct per *per, struct pdu *pdu)
{
	struct sequence item = begin(per);
	code_tai(per, pdu);
	end(per, pdu, item);
}

static void code_tai_list(struct per *per, struct pdu *pdu)
{
	static const struct pdu_ie item = { 47, "TAIItem", code_tai_item, NULL };
	size_t count = per_number(per, listed_areas(per, pdu), 1, LIST_LIMIT);
	for (size_t i = 0; i < count; i++) {
		if (per->out)
			pdu->area = pdu->areas[i].area;
		pdu_code_item(per, pdu, &item, IGNORE);
		if (!per->out)
			list_area(pdu, pdu->area);
	}
}

/* Identities and paging */

static void code_s_tmsi(struct per *per, struct pdu *pdu)
{
	struct identity *identity = &pdu->temporary;
	struct sequence s_tmsi = begin(per);
	identity->mme_code = per_fixed(per, identity->mme_code, 8);
	identity->tmsi = per_fixed(per, identity->tmsi, 32);
	identity->type = per->failed ? IDENTITY_NONE : IDENTITY_GUTI;
	end(per, pdu, s_tmsi);
}

static bool has_s_tmsi(const struct pdu *pdu)
{
	return pdu->temporary.type == IDENTITY_GUTI;
}

static void code_paging_id(struct per *per, struct pdu *pdu)
{
	if (choose(per, !has_s_tmsi(pdu), 2) == 0) {
		code_s_tmsi(per, pdu);
		return;
	}
	uint8_t bcd[PDU_IMSI_OCTETS];
	size_t length = per_number(per, pdu_imsi_to_bcd(pdu, bcd), 3, sizeof(bcd));
	pdu_imsi_from_bcd(pdu, per_content(per, bcd, length));
}

static void code_index_value(struct per *per, struct pdu *pdu)
{
	pdu->paging_index = per_fixed(per, pdu->paging_index, 10);
}

static void code_cn_domain(struct per *per, struct pdu *pdu)
{
	pdu->domain = per_flag(per, pdu->domain == DOMAIN_CS) ? DOMAIN_CS : DOMAIN_PS;
}

/* The context and its default bearer, which carries no traffic */

static void code_nas_pdu(struct per *per, struct pdu *pdu)
{
	pdu->nas = per_octets(per, pdu->nas);
}

static void code_radio_capability(struct per *per, struct pdu *pdu)
{
	pdu->radio_capability = per_octets(per, pdu->radio_capability);
}

static bool has_radio_capability(const struct pdu *pdu)
{
	return pdu->radio_capability.length > 0;
}

static void code_bit_rate(struct per *per, struct pdu *pdu)
{
	struct sequence rates = begin(per);
	per_number(per, 2000000, 0, 10000000000);
	per_number(per, 2000000, 0, 10000000000);
	end(per, pdu, rates);
}

static void code_bearer_quality(struct per *per, struct pdu *pdu)
{
	struct sequence quality = begin_with(per, 0, 1);
	per_number(per, 9, 0, UINT8_MAX); /* QCI */
	struct sequence priority = begin(per);
	per_number(per, 14, 0, 15); /* the lowest */
	per_bits(per, 0, 2);	    /* it neither pre-empts nor is pre-empted */
	end(per, pdu, priority);
	per->failed |= quality.present != 0; /* a default bearer has no guaranteed bit rate */
	end(per, pdu, quality);
}

static void code_tunnel(struct per *per, struct pdu *pdu)
{
	size_t bit_count = root_number(per, 32, 1, 160);
	per_align(per);
	pdu->address = per_bits(per, pdu->address, OSMO_MIN(bit_count, 32));
	for (; bit_count > 32; bit_count--)
		per_flag(per, false);
	per_fixed(per, pdu->ids.core, 32); /* the tunnel endpoint */
}

static void code_bearer_to_set_up(struct per *per, struct pdu *pdu)
{
	struct sequence item = begin_with(per, pdu->nas.length > 0, 1);
	pdu->bearer = root_number(per, pdu->bearer ?: FIRST_BEARER, 0, 15);
	code_bearer_quality(per, pdu);
	code_tunnel(per, pdu);
	if (item.present)
		code_nas_pdu(per, pdu);
	end(per, pdu, item);
}

static void code_bearers_to_set_up(struct per *per, struct pdu *pdu)
{
	code_list(per, pdu, &(struct pdu_ie){ 52, "E-RABToBeSetupItemCtxtSUReq", code_bearer_to_set_up, NULL }, REJECT);
}

static void code_bearer_set_up(struct per *per, struct pdu *pdu)
{
	struct sequence item = begin(per);
	pdu->bearer = root_number(per, pdu->bearer ?: FIRST_BEARER, 0, 15);
	code_tunnel(per, pdu);
	end(per, pdu, item);
}

static void code_bearers_set_up(struct per *per, struct pdu *pdu)
{
	code_list(per, pdu, &(struct pdu_ie){ 50, "E-RABSetupItemCtxtSURes", code_bearer_set_up, NULL }, IGNORE);
}

/* The NAS octet starts at algorithm 0; here the first three bits are algorithms 1 to 3 (9.2.1.40). */
static uint8_t code_algorithms(struct per *per, uint8_t octet)
{
	per->failed |= per_flag(per, false);
	return per_fixed(per, (octet & 0x70) << 9, 16) >> 9;
}

static void code_security_capabilities(struct per *per, struct pdu *pdu)
{
	struct sequence capabilities = begin(per);
	pdu->eea = code_algorithms(per, pdu->eea);
	pdu->eia = code_algorithms(per, pdu->eia);
	end(per, pdu, capabilities);
}

static void code_security_key(struct per *per, struct pdu *pdu)
{
	struct bytes key = per_content(per, pdu->key, sizeof(pdu->key));
	if (key.data)
		memmove(pdu->key, key.data, key.length);
}

const struct pdu_ie s1ap_mme_ue_id = { 0, "MME-UE-S1AP-ID", code_mme_ue_id, has_mme_ue_id };
const struct pdu_ie s1ap_cause = { 2, "Cause", code_cause, has_cause };
const struct pdu_ie s1ap_enb_ue_id = { 8, "eNB-UE-S1AP-ID", code_enb_ue_id, has_enb_ue_id };
const struct pdu_ie s1ap_bearers_to_set_up = { 24, "E-RABToBeSetupListCtxtSUReq", code_bearers_to_set_up, NULL };
const struct pdu_ie s1ap_nas_pdu = { 26, "NAS-PDU", code_nas_pdu, NULL };
const struct pdu_ie s1ap_paging_id = { 43, "UEPagingID", code_paging_id, NULL };
const struct pdu_ie s1ap_tai_list = { 46, "TAIList", code_tai_list, NULL };
const struct pdu_ie s1ap_bearers_set_up = { 51, "E-RABSetupListCtxtSURes", code_bearers_set_up, NULL };
const struct pdu_ie s1ap_diagnostics = { 58, "CriticalityDiagnostics", code_diagnostics, has_diagnostics };
const struct pdu_ie s1ap_global_enb_id = { 59, "Global-ENB-ID", code_global_enb_id, NULL };
const struct pdu_ie s1ap_enb_name = { 60, "eNBname", code_node_name, has_node_name };
const struct pdu_ie s1ap_mme_name = { 61, "MMEname", code_node_name, has_node_name };
const struct pdu_ie s1ap_supported_tas = { 64, "SupportedTAs", code_supported_tas, NULL };
const struct pdu_ie s1ap_bit_rate = { 66, "uEaggregateMaximumBitrate", code_bit_rate, NULL };
const struct pdu_ie s1ap_tai = { 67, "TAI", code_tai, NULL };
const struct pdu_ie s1ap_security_key = { 73, "SecurityKey", code_security_key, NULL };
const struct pdu_ie s1ap_radio_capability = { 74, "UERadioCapability", code_radio_capability, has_radio_capability };
const struct pdu_ie s1ap_gummei = { 75, "GUMMEI-ID", NULL, NULL };
const struct pdu_ie s1ap_index_value = { 80, "UEIdentityIndexValue", code_index_value, NULL };
const struct pdu_ie s1ap_mme_capacity = { 87, "RelativeMMECapacity", code_mme_capacity, NULL };
const struct pdu_ie s1ap_reset_type = { 92, "ResetType", code_reset_type, NULL };
const struct pdu_ie s1ap_reset_list = { 93, "UE-associatedLogicalS1-ConnectionList", code_reset_list, has_reset_list };
const struct pdu_ie s1ap_s_tmsi = { 96, "S-TMSI", code_s_tmsi, has_s_tmsi };
const struct pdu_ie s1ap_ue_ids = { 99, "UE-S1AP-IDs", code_ue_ids, NULL };
const struct pdu_ie s1ap_cgi = { 100, "EUTRAN-CGI", code_cgi, NULL };
const struct pdu_ie s1ap_served_gummeis = { 105, "ServedGUMMEIs", code_served_gummeis, NULL };
const struct pdu_ie s1ap_security_capabilities = { 107, "UESecurityCapabilities", code_security_capabilities, NULL };
const struct pdu_ie s1ap_cn_domain = { 109, "CNDomain", code_cn_domain, NULL };
const struct pdu_ie s1ap_csg_id = { 127, "CSG-Id", NULL, NULL };
const struct pdu_ie s1ap_csg_id_list = { 128, "CSG-IdList", NULL, NULL };
const struct pdu_ie s1ap_establishment_cause = { 134, "RRC-Establishment-Cause", code_establishment_cause, NULL };
const struct pdu_ie s1ap_default_paging_drx = { 137, "DefaultPagingDRX", code_default_paging_drx, NULL };
const struct pdu_ie s1ap_cell_access_mode = { 145, "CellAccessMode", NULL, NULL };
const struct pdu_ie s1ap_relay_node = { 160, "RelayNode-Indicator", NULL, NULL };
const struct pdu_ie s1ap_gw_release = { 164, "GWContextReleaseIndication", NULL, NULL };
