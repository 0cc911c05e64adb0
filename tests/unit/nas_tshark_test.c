/* The layer-3 codec against tshark's decoding of the same octets, field by field. */
#include "stack/codec/nas/names.h"
#include "stack/codec/nas/table.h"
#include "tests/support/dissection.h"
#include "tests/support/nas_samples.h"

#include <ctype.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <talloc.h>

#include <cmocka.h>

#define MAX_MESSAGES 1024

struct pair {
	const char *ours, *theirs;
};

/* The ends of the names of tshark's fields for our numbers and flags. */
static const struct pair number_fields[] = {
	{ "active", ".active_flg" },
	{ "additional_result", ".add_upd_res" },
	{ "algorithm", ".type_of_ciph_alg .algorithm_identifier" },
	{ "attach_type", ".type_of_attach .eps_att_type" },
	{ "bearer", ".bearer_id" },
	{ "capability_update", ".ue_ra_cap_inf_upd_need_flg" },
	{ "cause", ".cause .rej_cause .RRcause .suspension_cause" },
	{ "ciphering", ".toc" },
	{ "cksn", ".key_seq .ciphering_key_sequence_number .ciphering_key_seq_num" },
	{ "connectivity_type", ".connectivity_type" },
	{ "control_plane_only", ".cpoi" },
	{ "daylight_saving", ".dst_adjustment" },
	{ "detach_type", ".type_of_detach .detach_type_ul .detach_type_dl" },
	{ "extended_timers", ".ext_periodic_timers" },
	{ "fallback_accepted", ".csfb_resp" },
	{ "follow_on", ".for .fop .follow_on_request" },
	{ "force_to_standby", ".force_to_standby" },
	{ "gprs_resumption", ".gprs_resumption_ack" },
	{ "guti_type", ".guti_type" },
	{ "identity_type", ".type_of_identity .id_type2" },
	{ "imeisv_request", ".imeisv_req .CR" },
	{ "information_transfer", ".eit" },
	{ "integrity", ".toi" },
	{ "ksi", ".nas_key_set_id" },
	{ "linked_bearer", ".linked_bearer_id" },
	{ "llc_sapi", ".llc_sapi" },
	{ "low_priority", ".device_prop_low_prio" },
	{ "mapped_context", ".tsc" },
	{ "native_ksi", ".nas_key_set_id" },
	{ "nsapi", ".nsapi" },
	{ "packet_flow", ".packet_flow_id" },
	{ "pdn_type", ".esm_pdn_type" },
	{ "power_off", ".power_off .switch_off" },
	{ "priority", ".call_prio" },
	{ "pti", ".proc_trans_id" },
	{ "ptmsi_type", ".ptmsi_type" },
	{ "radio_priority", ".radio_priority_pdp" },
	{ "reference", ".ac_ref_nr" },
	{ "request_type", ".req_type .esm_request_type" },
	{ "result", ".res_of_attach .update_result .EPS_attach_result .eps_update_result_value" },
	{ "sequence", ".seq_no .seq_no_short" },
	{ "service_type", ".service_type .serv_type" },
	{ "sms_status", ".sms_services_status" },
	{ "start", ".SC" },
	{ "tear_down", ".tdi" },
	{ "ti", ".tie .tio" },
	{ "ti_flag", ".ti_flag" },
	{ "tmsi_status", ".tmsi_flag" },
	{ "tom8_priority", ".radio_priority_tom8" },
	{ "up_integrity", ".up_integ_ind" },
	{ "update_type", ".update_type .updating_type .update_type_value" },
	{ NULL, NULL },
};

/* Where tshark words a label differently. */
static const struct pair wordings[] = {
	{ "AUTHENTICATION AND CIPHERING REJECT", "Authentication and Ciphering Rej" },
	{ "AUTHENTICATION AND CIPHERING REQUEST", "Authentication and Ciphering Req" },
	{ "AUTHENTICATION AND CIPHERING RESPONSE", "Authentication and Ciphering Resp" },
	{ "APN-AMBR", "APN aggregate maximum bit rate" },
	{ "Extended APN-AMBR", "Extended APN aggregate maximum bit rate" },
	{ "DRX parameter in NB-S1 mode", "NB-S1 DRX parameter" },
	{ "EPS QoS", "EPS quality of service" },
	{ "Equivalent PLMNs", "PLMN List" },
	{ "Full name for network", "Full Name" },
	{ "LSA identity", "LSA Identifier" },
	{ "List of receive N-PDU numbers", "Receive N-PDU Numbers List" },
	{ "Local time zone", "Time Zone" },
	{ "MS identity", "Mobile Identity" },
	{ "Negotiated READY timer value", "Negotiated Ready Timer" },
	{ "P-TMSI", "Mobile Identity" },
	{ "Periodic RA update timer", "GPRS Timer" },
	{ "Requested READY timer value", "Ready Timer" },
	{ "Short name for network", "Short Name" },
	{ "Supported codecs", "Supported Codec List" },
	{ "TAI list", "Tracking area identity list" },
	{ "Temporary logical link identity", "TLLI" },
	{ "Universal time and local time zone", "Time Zone and Time" },
	{ "Voice domain preference and UE's usage setting", "Voice Domain Preference" },
	{ "Message type not compatible with the protocol state", "Message type not compatible with protocol state" },
	{ "Normal location updating", "Normal" },
	{ "Periodic updating", "Periodic" },
	{ "Rejected by the gateway", "Serving GW or PDN GW" },
	/* Later than tshark 4.0 knows; 24.008 10.5.5.2 and 10.5.5.17 have them. */
	{ "Emergency attach", "Unknown (4)" },
	{ "RA updated and ISR activated", "Reserved (4)" },
	{ "Combined RA/LA updated and ISR activated", "Reserved (5)" },
	{ NULL, NULL },
};

struct batch {
	struct dissection messages[MAX_MESSAGES];
	size_t count;
	size_t disagreements;
};

/* One value of ours, and tshark's reading of the message that it is in. */
struct comparison {
	struct batch *batch;
	const struct dissection *theirs;
	const struct nas_message *message;
	const struct nas_value *value;
	int offset; /* of the value; that of an ESM message counts from the EMM message */
};

static void disagree(const struct comparison *c, const char *what, const char *ours, const char *theirs)
{
	print_error("%s %s: '%s', but tshark has '%s', in %s\n", c->message->def ? c->message->def->name : "", what,
		    ours, theirs, to_hex(c->theirs->octets.data, c->theirs->octets.length));
	c->batch->disagreements++;
}

static const char *letters(char *out, const char *text)
{
	size_t length = 0;
	for (; *text && length < 255; text++)
		if (isalnum((unsigned char)*text))
			out[length++] = (char)tolower((unsigned char)*text);
	out[length] = 0;
	return out;
}

static bool says(const char *text, const char *label)
{
	char have[256], want[256];
	letters(have, text);
	for (const struct pair *wording = wordings; wording->ours; wording++)
		if (!strcmp(wording->ours, label) && strstr(have, letters(want, wording->theirs)))
			return true;
	return strstr(have, letters(want, label));
}

/* The first line from `from` on, within the value, whose name has this end. */
static const struct dissected *find(const struct comparison *c, const char *end, size_t end_length,
				    const struct dissected *from)
{
	int length = c->value->length + (row_of(c->value->field)->coding == CODING_TI);
	for (const struct dissected *line = from ? from : c->theirs->lines;
	     line < c->theirs->lines + c->theirs->line_count; line++) {
		size_t name_length = strlen(line->name);
		if (line->offset >= c->offset && line->offset < c->offset + length && name_length >= end_length &&
		    !strncmp(line->name + name_length - end_length, end, end_length))
			return line;
	}
	return NULL;
}

static const struct dissected *find_any(const struct comparison *c, const char *ends)
{
	const struct dissected *line = NULL;
	for (; *ends && !line; ends += strcspn(ends, " "), ends += *ends == ' ')
		line = find(c, ends, strcspn(ends, " "), NULL);
	return line;
}

static long number_of(const struct dissected *line)
{
	return line ? strtol(line->value, NULL, 0) : -1;
}

/* tshark must see an IE of the same name and the same bounds. */
static void compare_bounds(const struct comparison *c)
{
	const struct nas_row *row = row_of(c->value->field);
	int head = (int)length_size(row->format) + (row->format >= FORMAT_TV);
	const char *other = "";
	for (size_t i = 0; i < c->theirs->line_count; i++) {
		const struct dissected *line = &c->theirs->lines[i];
		if (line->offset != c->offset - head || line->length != c->value->length + head)
			continue;
		if (says(line->text, row->field.label))
			return;
		other = *other ? other : line->text;
	}
	disagree(c, "label", row->field.label, other);
}

static bool is(const struct comparison *c, const char *message, const char *field)
{
	return !strcmp(c->message->def->name, message) && !strcmp(c->value->field->name, field);
}

static void compare_number(const struct comparison *c)
{
	/* tshark shows neither. */
	if (is(c, "ROUTING_AREA_UPDATE_ACCEPT", "follow_on") ||
	    (is(c, "CIPHERING_MODE_COMMAND", "algorithm") && nas_is(c->message, "start", "no")))
		return;
	const struct nas_field *field = c->value->field;
	const struct pair *pair = number_fields;
	while (pair->ours && strcmp(pair->ours, field->name) != 0)
		pair++;
	/* tshark has no one field for these: a whole octet, or half of one that it takes apart. */
	if (row_of(field)->format == FORMAT_T || (!pair->ours && row_of(field)->format == FORMAT_HALF)) {
		compare_bounds(c);
		return;
	}
	char text[16];
	const struct dissected *line = pair->ours ? find_any(c, pair->theirs) : NULL;
	/* It shows the bit of "follow-on proceed" as it is, though 0 means yes (24.008 10.5.5.1). */
	if (!line || number_of(line) != (c->value->number ^ (row_of(field)->coding == CODING_INVERTED))) {
		disagree(c, field->name, nas_text(text, sizeof(text), c->message, c->value), line ? line->text : "");
		return;
	}
	for (const struct nas_word *word = field->words; word && word->word; word++)
		if (word->value == c->value->number && !says(strchr(line->text, ':'), word->label))
			disagree(c, "word", word->label, line->text);
}

static void their_timer(const struct comparison *c, char *out, size_t size)
{
	const struct dissected *line = find_any(c, ".gprs_timer .gprs_timer2 .gprs_timer3 .mm_timer");
	if (!line)
		return;
	char *unit;
	unsigned long count = strtoul(strchr(line->text, ':') + 1, &unit, 10);
	if (strstr(unit, "deactivated"))
		snprintf(out, size, "off");
	else
		snprintf(out, size, "%lu", count * (strstr(unit, "sec") ? 1 : strstr(unit, "min") ? 60 : 3600));
}

static void their_plmn(const struct dissected *mnc, char *out, size_t size)
{
	/* The MCC is the line before. The text keeps the leading zeros of the MNC. */
	snprintf(out, size, "%03ld-%.*s", number_of(mnc - 1), (int)strcspn(strrchr(mnc->text, '(') + 1, ")"),
		 strrchr(mnc->text, '(') + 1);
}

static void their_identity(const struct comparison *c, char *out, size_t size)
{
	static const struct pair kinds[] = { { "imsi", "e212.imsi" }, { "imei", ".imei" }, { "imeisv", ".imeisv" } };
	const struct dissected *type = find_any(c, ".mobileid.type .type_of_id");
	assert_non_null(type);
	snprintf(out, size, "%s", number_of(type) ? type->text : "none");
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (find_any(c, kinds[i].theirs))
			snprintf(out, size, "%s:%s", kinds[i].ours, find_any(c, kinds[i].theirs)->value);
	if (find_any(c, ".m_tmsi")) {
		char plmn[32];
		their_plmn(find_any(c, ".mnc"), plmn, sizeof(plmn));
		snprintf(out, size, "guti:%s-%ld-%ld-%08lx", plmn, number_of(find_any(c, ".mme_grp_id")),
			 number_of(find_any(c, ".mme_code")), number_of(find_any(c, ".m_tmsi")));
	} else if (find_any(c, "3gpp.tmsi")) {
		snprintf(out, size, "tmsi:%08lx", number_of(find_any(c, "3gpp.tmsi")));
	}
}

static void their_area(const struct comparison *c, char *out, size_t size)
{
	const struct dissected *code = find_any(c, ".lac .tai_tac");
	for (const struct nas_value *earlier = nas_get(c->message, c->value->field->name); code && earlier < c->value;
	     earlier++)
		code = find(c, ".tai_tac", strlen(".tai_tac"), code + 1);
	if (!code)
		return;
	const struct dissected *mnc = code;
	while (!strstr(mnc->name, ".mnc"))
		mnc--;
	char plmn[32];
	their_plmn(mnc, plmn, sizeof(plmn));
	if (c->value->field->type == NAS_RAI)
		snprintf(out, size, "%s-%ld-%ld", plmn, number_of(code), number_of(find_any(c, ".rac")));
	else
		snprintf(out, size, "%s-%ld", plmn, number_of(code));
}

static void compare_value(const struct comparison *c)
{
	enum nas_type type = c->value->field->type;
	if (type == NAS_NUMBER || type == NAS_FLAG) {
		compare_number(c);
		return;
	}
	char ours[NAS_TEXT], theirs[NAS_TEXT] = "";
	compare_bounds(c);
	if (type == NAS_TIMER)
		their_timer(c, theirs, sizeof(theirs));
	else if (type == NAS_IDENTITY)
		their_identity(c, theirs, sizeof(theirs));
	else if (type == NAS_BYTES)
		OSMO_STRLCPY_ARRAY(theirs, to_hex(c->theirs->octets.data + c->offset, c->value->length));
	else
		their_area(c, theirs, sizeof(theirs));
	if (strcmp(nas_text(ours, sizeof(ours), c->message, c->value), theirs) != 0)
		disagree(c, c->value->field->name, ours, theirs);
}

static void compare_name(const struct comparison *c, int base)
{
	const struct nas_message_def *def = c->message->def;
	for (size_t i = 0; i < c->theirs->line_count; i++) {
		const struct dissected *line = &c->theirs->lines[i];
		bool names = strstr(line->name,
				    table_of(def)->type == TYPE_SERVICE_REQUEST ? "security_header_type" : "msg_") &&
			     strstr(line->name, "_type");
		if (names && line->offset >= base) {
			if (!says(line->text, def->label))
				disagree(c, "name", def->label, line->text);
			return;
		}
	}
	disagree(c, "name", def->label, "");
}

/* With no unknown IE and all bounds alike, tshark cannot have an IE that we lack. */
static void compare_message(struct batch *batch, const struct dissection *theirs, struct bytes octets, int base)
{
	struct nas_message message;
	struct error error;
	struct comparison c = { .batch = batch, .theirs = theirs, .message = &message };
	if (nas_decode(&message, octets, theirs->direction, &error) != NAS_OK) {
		disagree(&c, "decoding", error.text, "no error");
		return;
	}
	compare_name(&c, base);
	for (c.value = message.values; c.value < message.values + message.value_count; c.value++) {
		assert_non_null(c.value->field);
		c.offset = base + c.value->offset;
		compare_value(&c);
		if (row_of(c.value->field)->coding == CODING_ESM)
			compare_message(batch, theirs, octets_of(&message, c.value), c.offset);
	}
}

static void compare_all(struct batch *batch, bool flawless)
{
	assert_true(dissect(batch, batch->messages, batch->count));
	for (const struct dissection *theirs = batch->messages; theirs < batch->messages + batch->count; theirs++) {
		for (size_t i = 0; flawless && i < theirs->line_count; i++) {
			if (!strcmp(theirs->lines[i].name, "_ws.expert") ||
			    !strcmp(theirs->lines[i].name, "_ws.malformed")) {
				print_error("%s in %s\n", theirs->lines[i].text,
					    to_hex(theirs->octets.data, theirs->octets.length));
				batch->disagreements++;
			}
		}
		compare_message(batch, theirs, theirs->octets, 0);
	}
	assert_int_equal(batch->disagreements, 0);
}

static void add(struct batch *batch, struct bytes octets, enum direction direction, bool eps)
{
	assert_true(batch->count < MAX_MESSAGES);
	octets.data = talloc_memdup(batch, octets.data, octets.length);
	batch->messages[batch->count++] = (struct dissection){ .octets = octets, .direction = direction, .eps = eps };
}

static void add_encoded(struct batch *batch, struct nas_message *message)
{
	uint8_t octets[NAS_MAX_LENGTH];
	size_t length;
	/* Here tshark tells the direction of a GMM DETACH REQUEST by its length. */
	if (message->def == nas_message_named("GMM_DETACH_REQUEST", UPLINK, RAT_NONE, NULL) &&
	    !nas_get(message, "ptmsi"))
		nas_set_word(message, "ptmsi", "P-TMSI-1");
	assert_true(nas_encode(message, octets, sizeof(octets), &length, NULL));
	/* tshark 4.0 takes the Service Support IE for one octet, where 44.018 9.1.13b has two. */
	if (nas_get(message, "service_support"))
		length -= 2;
	/* Nor does it know the Extended QoS of 24.008 9.5.4 and 9.5.10, which comes last. */
	if (message->def->protocol == NAS_SM && nas_field_named(message->def, "extended_qos", NULL) &&
	    nas_get(message, "extended_qos"))
		length -= 2 + nas_get_bytes(message, "extended_qos").length;
	add(batch, (struct bytes){ octets, length }, message->def->direction, message->def->protocol >= NAS_EMM);
}

static void test_vectors(void **state)
{
	struct batch *batch = *state;
	FILE *file = open_vectors("nas.tsv");
	if (!file)
		skip();
	char protocol[8], direction[8], hex[1024];
	while (fscanf(file, "%*s %7s %7s %1023s %*[^\n]", protocol, direction, hex) == 3)
		add(batch, from_hex(hex), get_string_value(direction_names, direction), !strcmp(protocol, "emm"));
	assert_true(feof(file));
	fclose(file);
	assert_true(batch->count >= 125);
	compare_all(batch, false);
}

static void test_presets_and_every_optional_field(void **state)
{
	const struct nas_message_def *def;
	struct nas_message message;
	struct random random;
	random_init(&random, 1, "tshark");
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		nas_init(&message, def);
		add_encoded(*state, &message);
		for (int round = 0; round < 4; round++) {
			nas_sample(&message, def, &random, round < 3 ? 100 : 50);
			add_encoded(*state, &message);
		}
	}
	compare_all(*state, true);
}

static bool first_use(const struct nas_word *words, const struct nas_word **seen)
{
	for (; *seen; seen++)
		if (*seen == words)
			return false;
	*seen = words;
	return true;
}

static void test_every_word(void **state)
{
	const struct nas_word *seen[64] = { NULL };
	const struct nas_message_def *def;
	const struct nas_field *field;
	struct nas_message message;
	for (size_t i = 0; (def = nas_message_at(i)); i++) {
		for (size_t j = 0; (field = nas_field_at(def, j)); j++) {
			if (!field->words || !first_use(field->words, seen))
				continue;
			for (const struct nas_word *word = field->words; word->word; word++) {
				nas_init(&message, def);
				nas_set_word(&message, field->name, word->word);
				nas_set(&message, "start", "yes", NULL);
				add_encoded(*state, &message);
			}
		}
	}
	compare_all(*state, true);
}

static void test_pdn_addresses(void **state)
{
	static const struct pair addresses[] = {
		{ "01c0000202", "IPv4" },
		{ "020000000000000002", "IPv6" },
		{ "030000000000000002c0000202", "IPv4v6" },
		{ "0500000000", "Non IP" },
	};
	struct batch *batch = *state;
	struct nas_message message;
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		nas_init(&message,
			 nas_message_named("ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST", DOWNLINK, RAT_EUTRAN, NULL));
		nas_set_word(&message, "pdn_address", addresses[i].ours);
		add_encoded(batch, &message);
	}
	compare_all(batch, true);
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		const struct dissection *theirs = &batch->messages[i];
		bool named = false;
		for (const struct dissected *line = theirs->lines; line < theirs->lines + theirs->line_count; line++)
			named |= strstr(line->name, "pdn_type") && says(line->text, addresses[i].theirs);
		assert_true(named);
	}
}

static void test_typed_forms(void **state)
{
	static const struct {
		const char *message, *field, *typed, *theirs;
	} forms[] = {
		{ "ATTACH_ACCEPT", "equivalent_plmns", "002-01 310-026", "(310)" },
		{ "ATTACH_ACCEPT", "equivalent_plmns", "002-01 310-026", "(026)" },
		{ "ATTACH_ACCEPT", "tai", "001-01-1 001-01-3; 001-01-9 002-01-4", "belonging to different PLMNs" },
		{ "ATTACH_ACCEPT", "tai", "001-01-1 001-01-3; 001-01-9 002-01-4", "(TAC): 4" },
		{ "ATTACH_ACCEPT", "tai", "001-01-1 001-01-5..7", "with consecutive TAC values" },
		{ "ATTACH_ACCEPT", "tai", "001-01-1 001-01-5..7", "(TAC): 7" },
		{ "EMM_INFORMATION", "full_name", "Test network 1", "Text String: Test network 1" },
		{ "EMM_INFORMATION", "short_name", "Seven 7", "Text String: Seven 7" },
		{ "EMM_INFORMATION", "time_zone", "-03:30", "GMT - 3 hours 30 minutes" },
		{ "EMM_INFORMATION", "time", "2026-12-31 23:59:08 +01:00", "Dec 31, 2026 23:59:08" },
	};
	struct batch *batch = *state;
	struct nas_message message;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		nas_init(&message, nas_message_named(forms[i].message, DOWNLINK, RAT_EUTRAN, NULL));
		nas_set_word(&message, forms[i].field, forms[i].typed);
		add_encoded(batch, &message);
	}
	assert_true(dissect(batch, batch->messages, batch->count));
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		const struct dissection *theirs = &batch->messages[i];
		bool found = false;
		for (const struct dissected *line = theirs->lines; line < theirs->lines + theirs->line_count; line++)
			found |= strstr(line->text, forms[i].theirs) != NULL;
		if (!found)
			fail_msg("tshark does not read '%s' in %s", forms[i].theirs, forms[i].typed);
	}
}

static int set_up(void **state)
{
	*state = talloc_zero(NULL, struct batch);
	return 0;
}

static int tear_down(void **state)
{
	return talloc_free(*state);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(test_vectors, set_up, tear_down),
		cmocka_unit_test_setup_teardown(test_presets_and_every_optional_field, set_up, tear_down),
		cmocka_unit_test_setup_teardown(test_pdn_addresses, set_up, tear_down),
		cmocka_unit_test_setup_teardown(test_typed_forms, set_up, tear_down),
		cmocka_unit_test_setup_teardown(test_every_word, set_up, tear_down),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
