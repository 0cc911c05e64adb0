/* Puts the Iuh, S1AP and RRC codecs beside tshark. A row is a payload protocol (or "rrc") and a PDU in hex.
 *
 *   backhaul_codec write         prints a row for each PDU that sscon can encode, with each cause
 *   backhaul_codec read TRACE    reads rows, traces them, and prints for each the fields that were decoded */
#include "stack/codec/iuh/iuh.h"
#include "stack/codec/iuh/iuh_library.h"
#include "stack/codec/rrc/rrc.h"
#include "stack/codec/s1ap/s1ap.h"
#include "stack/core/clock.h"
#include "stack/core/trace.h"
#include "stack/link/tap/tap.h"
#include "stack/rat/backhaul.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct area area = { .plmn = { .mcc = 262, .mnc = 42 }, .code = 0x1234, .rac = 0x56 };
static const struct identity imsi = { IDENTITY_IMSI, .digits = "001010123456789" };
static const struct identity p_tmsi = { IDENTITY_TMSI, .tmsi = 0xc0010203 };
static const struct identity guti = { IDENTITY_GUTI, .tmsi = 0xc0010203, .mme_code = 9 };

static const char *hex(struct bytes bytes)
{
	return osmo_hexdump_nospc(bytes.data, (int)bytes.length);
}

static void write_pdu(const struct backhaul *backhaul, struct pdu pdu)
{
	uint8_t buffer[PDU_MAX_LENGTH];
	uint32_t ppid;
	struct bytes wire = backhaul->encode(&pdu, buffer, &ppid);
	if (wire.length)
		printf("%u\t%s\n", ppid, hex(wire));
}

static void write_variants(const struct backhaul *backhaul, struct pdu pdu)
{
	static const struct pdu_set *const sets[] = { &ranap_set, &hnbap_set, &rua_set };
	static const struct pdu_problem problem = { .header = { INITIATING, 12, IGNORE },
						    .ie_count = 2,
						    .ies = { { 999, REJECT, false }, { 26, NOTIFY, true } } };
	bool is_iuh = backhaul == &iuh_backhaul;
	if (pdu.kind == PDU_PAGING) {
		pdu.domain = DOMAIN_CS;
		pdu.access_cause = "terminating-conversational-call";
		write_pdu(backhaul, pdu);
		pdu.domain = DOMAIN_PS;
		pdu.access_cause = "terminating-interactive-call";
	}
	if (pdu.kind == PDU_RESET || pdu.kind == PDU_RESET_ACCEPT) {
		write_pdu(backhaul, pdu);
		pdu.reset[pdu.reset_count++] = (struct pdu_ids){ .has_station = true, .station = 77 };
	}
	if (pdu.kind == PDU_PAGING || (pdu.kind == PDU_INITIAL && !is_iuh))
		pdu.temporary = is_iuh ? p_tmsi : guti;
	pdu.diagnostics = &problem;
	if (pdu.kind != PDU_ERROR) {
		write_pdu(backhaul, pdu);
		return;
	}
	for (size_t i = 0; i < (is_iuh ? ARRAY_SIZE(sets) : 1) && pdu.direction == DOWNLINK; i++) {
		pdu.set = sets[i];
		for (pdu.cause = CAUSE_NORMAL; pdu.cause < CAUSE_OTHER; pdu.cause++)
			write_pdu(backhaul, pdu);
	}
}

static void write_all(const struct backhaul *backhaul)
{
	/* IDENTITY REQUEST and STATUS, of GMM and of EMM */
	static const uint8_t messages[2][2][3] = { { { 0x08, 0x20, 0x6f }, { 0x08, 0x15, 0x01 } },
						   { { 0x07, 0x60, 0x6f }, { 0x07, 0x55, 0x01 } } };
	for (enum pdu_kind kind = PDU_SETUP; kind <= PDU_ERROR; kind++) {
		for (enum direction direction = UPLINK; direction <= DOWNLINK; direction++) {
			bool is_connected = kind >= PDU_REGISTER_ACCEPT && kind != PDU_PAGING && kind != PDU_RESET &&
					    kind != PDU_RESET_ACCEPT;
			struct pdu pdu = {
				.kind = kind,
				.direction = direction,
				.ids = { is_connected, is_connected, 0x89abcdef, 0x10203 },
				.domain = DOMAIN_PS,
				.nas = { messages[backhaul == &s1ap_backhaul][direction == DOWNLINK], 3 },
				.cause = CAUSE_NORMAL,
				.access_cause = "mt-access",
				.node_name = "a node",
				.area = area,
				.address = 0x7f000001,
				.permanent = imsi,
				.paging_index = pdu_paging_index(imsi.digits),
				.key = { 0x11, [15] = 0x12, [31] = 0x13 },
				.ck = { 0x21, [15] = 0x22 },
				.new_keys = true,
				.eea = 0xe0,
				.eia = 0x20,
			};
			write_variants(backhaul, pdu);
		}
	}
}

static void write_rrc(void)
{
	const struct rrc_request requests[] = {
		{ .cause = "registration", .identity = imsi },
		{ .cause = "detach", .identity = p_tmsi, .is_p_tmsi = true, .area = area },
		{ .cause = "terminating-conversational-call", .identity = { IDENTITY_TMSI, .tmsi = 7 }, .area = area },
		{ .cause = "terminating-interactive-call", .identity = p_tmsi, .area.plmn = { 310, 26, true } },
		{ .cause = "terminating-cause-unknown", .identity = { IDENTITY_IMEI, .digits = "001010000000017" } },
		{ .cause = "originating-high-priority-signalling", .identity = imsi },
	};
	uint8_t buffer[RRC_MAX_LENGTH];
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++)
		printf("rrc\t%s\n", hex(rrc_encode(&requests[i], buffer)));
}

static void print_number(bool present, uint32_t number)
{
	printf(present ? "|%u" : "|", number);
}

static void print_key(const struct pdu *pdu, size_t length)
{
	printf("|%s", pdu->kind == PDU_SECURE ? hex((struct bytes){ pdu->key, length }) : "");
}

/* name|problem|core id|station id|domain|NAS|IMSI|TMSI|area code|cause|key */
static void read_pdu(uint32_t ppid, struct bytes wire)
{
	const struct backhaul *backhaul = ppid == S1AP_PPID ? &s1ap_backhaul : &iuh_backhaul;
	struct pdu pdu = { .direction = UPLINK };
	backhaul->decode(ppid, wire, &pdu);
	if (!pdu.kind) {
		pdu = (struct pdu){ .direction = DOWNLINK };
		backhaul->decode(ppid, wire, &pdu);
	}
	/* Traced as what it is taken for when the transport does not say. */
	uint32_t guess = backhaul->decode(0, wire, &(struct pdu){ .direction = pdu.direction });
	trace_sctp(0, pdu.direction, backhaul->port, pdu.kind == PDU_ERROR ? ppid : guess, wire);

	printf("%s|%s", pdu.name, pdu.problem.text);
	print_number(pdu.ids.has_core, pdu.ids.core);
	print_number(pdu.ids.has_station, pdu.ids.station);
	printf("|%s", pdu.domain ? get_value_string(domain_names, pdu.domain) : "");
	printf("|%s|%s", hex(pdu.nas), pdu.permanent.digits);
	print_number(pdu.temporary.type, pdu.temporary.tmsi);
	print_number(pdu.has_area, pdu.area.code);
	printf("|%s", pdu.access_cause ?: "");
	print_key(&pdu, backhaul->key_length);
	putchar('\n');
}

/* name|problem|cause|TMSI|LAC|RAC|digits */
static void read_rrc(struct bytes wire)
{
	uint8_t datagram[64] = { GSMTAP_VERSION, 4, GSMTAP_TYPE_UMTS_RRC, [12] = GSMTAP_RRC_SUB_UL_CCCH_Message };
	OSMO_ASSERT(wire.length <= sizeof(datagram) - sizeof(struct gsmtap_hdr));
	memcpy(datagram + sizeof(struct gsmtap_hdr), wire.data, wire.length);
	tap_receive('A', (struct bytes){ datagram, sizeof(struct gsmtap_hdr) + wire.length });

	struct rrc_request request;
	struct error error = { "" };
	rrc_decode(wire, &request, &error);
	const struct identity *identity = &request.identity;
	printf("%s|%s|%s", request.name, error.text, request.cause ?: "");
	print_number(identity->type == IDENTITY_TMSI, identity->tmsi);
	print_number(identity->type == IDENTITY_TMSI, request.area.code);
	print_number(request.is_p_tmsi, request.area.rac);
	const struct osmo_plmn_id *plmn = &request.area.plmn;
	if (identity->type == IDENTITY_TMSI)
		printf("|%s%s\n", osmo_mcc_name(plmn->mcc), osmo_mnc_name(plmn->mnc, plmn->mnc_3_digits));
	else
		printf("|%s\n", identity->digits);
}

int main(int argc, char **argv)
{
	clock_init(TIME_VIRTUAL);
	if (argc == 2 && !strcmp(argv[1], "write")) {
		write_all(&s1ap_backhaul);
		write_all(&iuh_backhaul);
		write_rrc();
		return 0;
	}
	if (argc != 3 || !trace_open(argv[2], NULL))
		return 2;
	char protocol[8], text[2 * PDU_MAX_LENGTH];
	uint8_t octets[PDU_MAX_LENGTH];
	while (scanf("%7s %8191s", protocol, text) == 2) {
		int length = osmo_hexparse(text, octets, sizeof(octets));
		if (length < 0)
			return 2;
		if (!strcmp(protocol, "rrc"))
			read_rrc((struct bytes){ octets, length });
		else
			read_pdu(strtoul(protocol, NULL, 10), (struct bytes){ octets, length });
	}
	return !trace_close(NULL);
}
