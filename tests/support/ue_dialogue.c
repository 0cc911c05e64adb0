#include "tests/support/ue_dialogue.h"

#include "stack/codec/nas/names.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

#define LINE 512
#define MOMENT MILLISECONDS(10)

struct dialogue dialogue;

void deviation(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(dialogue.deviation, sizeof(dialogue.deviation), format, arguments);
	va_end(arguments);
	if (dialogue.on_deviation)
		longjmp(*dialogue.on_deviation, 1);
	fail_msg("%s", dialogue.deviation);
}

static void must(bool done, const struct error *error)
{
	if (!done)
		fail_msg("%s", error->text);
}

/* Cuts "key=value" in two, and returns the value. */
static char *value_of(char *pair)
{
	char *equals = strchr(pair, '=');
	OSMO_ASSERT(equals);
	*equals = '\0';
	return equals + 1;
}

void dialogue_begin(const char *settings)
{
	struct coverage *coverages[RAT_COUNT] = { 0 };
	struct error error;
	char line[LINE], *rest;

	memset(&dialogue, 0, sizeof(dialogue));
	clock_init(TIME_VIRTUAL);
	config_defaults(&dialogue.config);
	OSMO_STRLCPY_ARRAY(line, settings);
	for (char *key = strtok_r(line, " ", &rest); key; key = strtok_r(NULL, " ", &rest))
		must(config_set(&dialogue.config, key, value_of(key), &error), &error);
	nas_names_set_imsi(dialogue.config.sim.imsi);
	for_each_rat(rat) {
		fake_access_init(&dialogue.fakes[rat], rat);
		coverages[rat] = &dialogue.fakes[rat].coverage;
	}
	dialogue.ue = ue_create(NULL, &dialogue.config, coverages, &error);
	must(dialogue.ue, &error);
}

int dialogue_end(void **state)
{
	(void)state;
	TALLOC_FREE(dialogue.ue);
	for_each_rat(rat)
		fake_access_close(&dialogue.fakes[rat]);
	return 0;
}

void broadcast(enum rat rat, const char *area, int nmo, bool att)
{
	struct cell cell = { 'A', rat, true, .gprs = nmo, .nmo = nmo, .att = att };
	struct error error;
	must(area_parse(&cell.area, NAS_RAI, area, &error), &error);
	if (dialogue.serving && dialogue.serving != &dialogue.fakes[rat])
		fake_access_broadcast(dialogue.serving, &(struct cell){ 0 });
	dialogue.serving = &dialogue.fakes[rat];
	fake_access_broadcast(dialogue.serving, &cell);
}

void broadcast_neighbour(void)
{
	struct cell cell = dialogue.serving->cell;
	cell.name = cell.name == 'A' ? 'B' : 'A';
	cell.on = true;
	fake_access_broadcast(dialogue.serving, &cell);
}

void broadcast_nothing(void)
{
	struct cell cell = dialogue.serving->cell;
	cell.on = false;
	fake_access_broadcast(dialogue.serving, &cell);
}

void inject(const char *fault)
{
	struct error error;
	must(ue_set_fault(dialogue.ue, fault, true, &error), &error);
}

void press(enum mmi_action action)
{
	struct error error;
	must(ue_mmi(dialogue.ue, action, &error), &error);
}

void power_cycle(void)
{
	press(MMI_REMOVE_POWER);
	press(MMI_SWITCH_ON);
}

static void hand_up(enum domain domain, struct bytes octets)
{
	struct ue_access *access = &dialogue.serving->access;
	access->received_on = dialogue.downlink_tlli ?: dialogue.serving->identities.tlli;
	access->up->received(access->nas, access->rat, domain, octets);
}

static enum domain domain_of(const struct nas_message_def *def)
{
	return def->protocol == NAS_MM || def->protocol == NAS_RR ? DOMAIN_CS : DOMAIN_PS;
}

/* Reads a message's text. The fields said to be absent are checked in `actual`. */
static void compose(struct nas_message *message, const char *text, const struct nas_message *actual)
{
	struct error error;
	char line[LINE], *rest;
	OSMO_STRLCPY_ARRAY(line, text);
	const struct nas_message_def *def = nas_message_named(strtok_r(line, " ", &rest), actual ? UPLINK : DOWNLINK,
							      dialogue.serving->access.rat, &error);
	must(def, &error);
	if (actual && actual->def != def)
		deviation("%s came in place of %s", actual->def->name, text);
	nas_init(message, def);
	for (char *field; (field = strtok_r(NULL, " ", &rest));) {
		if (field[0] != '-') {
			must(nas_set(message, field, value_of(field), &error), &error);
			continue;
		}
		must(nas_field_named(def, field + 1, &error), &error);
		if (nas_get(actual, field + 1))
			deviation("%s: the field %s is there", text, field + 1);
	}
}

void network_transmits(const struct nas_message *message)
{
	uint8_t plain[NAS_MAX_LENGTH], wire[NAS_MAX_LENGTH + 6];
	struct bytes octets = { .data = plain };
	struct error error;
	must(nas_encode(message, plain, sizeof(plain), &octets.length, &error), &error);
	if (dialogue.eps.valid) {
		bool starts = !strcmp(message->def->name, "SECURITY_MODE_COMMAND");
		octets = (struct bytes){ wire,
					 eps_protect(&dialogue.eps, starts ? EPS_INTEGRITY_NEW_CONTEXT : EPS_CIPHERED,
						     DOWNLINK, octets, wire) };
	}
	hand_up(domain_of(message->def), octets);
}

void network_composes(struct nas_message *message, const char *text)
{
	compose(message, text, NULL);
}

void network_sends(const char *text)
{
	struct nas_message message;
	compose(&message, text, NULL);
	network_transmits(&message);
}

void network_sends_hex(enum domain domain, const char *hex)
{
	uint8_t octets[LINE];
	int length = osmo_hexparse(hex, octets, sizeof(octets));
	assert_true(length >= 0);
	hand_up(domain, (struct bytes){ octets, length });
}

void network_challenges(const char *request)
{
	struct nas_message message;
	struct error error;
	uint8_t rand[16];
	memset(rand, (int)dialogue.sqn + 1, sizeof(rand));
	must(auth_make_vector(&dialogue.config.sim, rand, &dialogue.sqn, rat_of(dialogue.serving->access.rat)->has_emm,
			      &dialogue.vector, &error),
	     &error);
	compose(&message, request, NULL);
	nas_set_bytes(&message, "rand", (struct bytes){ rand, sizeof(rand) });
	nas_set_bytes(&message, "autn", (struct bytes){ dialogue.vector.autn, sizeof(dialogue.vector.autn) });
	network_transmits(&message);
}

void network_pages(enum domain domain, const char *identity)
{
	struct ue_access *access = &dialogue.serving->access;
	struct identity paged;
	struct error error;
	must(identity_parse(&paged, identity, &error), &error);
	access->up->paged(access->nas, access->rat, domain, &paged);
}

void network_releases(enum domain domain)
{
	fake_access_release(dialogue.serving, domain);
}

bool network_secures(enum domain domain, const uint8_t *key, size_t length)
{
	struct ue_access *access = &dialogue.serving->access;
	return access->up->secure(access->nas, access->rat, domain, (struct bytes){ key, length });
}

static void protect_eps(void)
{
	uint8_t kasme[32];
	network_challenges("AUTHENTICATION_REQUEST ksi=1");
	device_sends("AUTHENTICATION_RESPONSE");
	eps_derive_kasme(&dialogue.vector, &dialogue.serving->cell.area.plmn, kasme);
	assert_true(eps_context_init(&dialogue.eps, kasme, 1, 2, 2));
	network_sends("SECURITY_MODE_COMMAND ciphering=2 integrity=2 ksi=1 replayed_capability=a020");
	device_sends("SECURITY_MODE_COMPLETE");
}

void network_protects(enum domain domain)
{
	enum rat rat = dialogue.serving->access.rat;
	if (rat_of(rat)->has_emm) {
		protect_eps();
		return;
	}
	network_challenges(domain == DOMAIN_CS ? "MM_AUTHENTICATION_REQUEST cksn=1"
					       : "AUTHENTICATION_AND_CIPHERING_REQUEST cksn=1");
	device_sends(domain == DOMAIN_CS ? "MM_AUTHENTICATION_RESPONSE" : "AUTHENTICATION_AND_CIPHERING_RESPONSE");
	if (rat_of(rat)->iu_mode)
		assert_true(network_secures(domain, dialogue.vector.ik, sizeof(dialogue.vector.ik)));
}

void dialogue_begin_attach(enum rat rat, const char *settings)
{
	dialogue_begin(settings);
	broadcast(rat, rat_of(rat)->has_emm ? "001-01-1-0" : "RAI-1", 1, false);
	press(MMI_SWITCH_ON);
	device_sends("ATTACH_REQUEST");
}

void network_accepts_attach(const char *fields)
{
	const char *usual = "result=combined force_to_standby=yes rai=RAI-1 ptmsi=P-TMSI-1 signature=SIG-1";
	char accept[LINE];
	if (rat_of(dialogue.serving->access.rat)->has_emm)
		usual = dialogue.config.ue.combined_eps ? "result=combined tai=TAI-1 guti=GUTI-1 lai=RAI-1"
							: "result=eps tai=TAI-1 guti=GUTI-1";
	network_protects(DOMAIN_PS);
	snprintf(accept, sizeof(accept), "ATTACH_ACCEPT %s identity=TMSI-1 %s", usual, fields);
	network_sends(accept);
	device_sends("ATTACH_COMPLETE");
}

void dialogue_begin_attached(enum rat rat, const char *settings)
{
	dialogue_begin_attach(rat, settings);
	network_accepts_attach("");
	network_releases(DOMAIN_PS);
}

static bool arrives_within(usec_t timeout)
{
	for (usec_t end = clock_now() + timeout; !dialogue.serving->count && clock_now() < end;)
		loop_for(end - clock_now() > SECONDS(60) ? SECONDS(1) : 10 * MOMENT);
	loop_for(MOMENT); /* for its delivery to be reported */
	return fake_access_take(dialogue.serving, &dialogue.last);
}

static void compare(const char *text)
{
	struct nas_message *actual = &dialogue.message, expected;
	struct bytes octets = { dialogue.last.octets, dialogue.last.length };
	char wanted[NAS_TEXT], found[NAS_TEXT];
	uint8_t plain[sizeof(dialogue.last.octets)];
	struct error error;

	if (rat_of(dialogue.serving->access.rat)->has_emm) {
		dialogue.integrity = eps_unprotect(&dialogue.eps, UPLINK, octets, plain, &octets.length);
		octets.data = plain;
	}
	if (nas_decode(actual, octets, UPLINK, &error) != NAS_OK)
		deviation("%s", error.text);
	compose(&expected, text, actual);
	assert_int_equal(dialogue.last.domain, domain_of(actual->def));
	for (size_t i = 0; i < expected.value_count; i++) {
		const char *field = expected.values[i].field->name;
		const struct nas_value *value = nas_get(actual, field);
		nas_text(wanted, sizeof(wanted), &expected, &expected.values[i]);
		if (!value || strcmp(wanted, nas_text(found, sizeof(found), actual, value)) != 0)
			deviation("%s: %s is %s", text, field, value ? found : "absent");
	}
}

void device_sends(const char *text)
{
	if (!arrives_within(SECONDS(1)))
		deviation("nothing came in place of %s", text);
	if (text[0])
		compare(text);
	else if (dialogue.last.length)
		deviation("a message came in place of an empty frame");
}

void device_sends_after(int seconds, const char *text)
{
	device_is_silent(seconds - 1);
	loop_for(SECONDS(1));
	device_sends(text);
}

void device_sends_between(int earliest, int latest, const char *text)
{
	device_is_silent(earliest - 1);
	for (int waited = earliest - 1; waited < latest && !dialogue.serving->count; waited++)
		loop_for(SECONDS(1));
	device_sends(text);
}

void device_is_silent(int seconds)
{
	usec_t start = clock_now();
	if (arrives_within(SECONDS(seconds)))
		deviation("[%s] came after %.1f s of %d s of silence",
			  osmo_hexdump_nospc(dialogue.last.octets, (int)dialogue.last.length),
			  (double)(dialogue.last.at - start) / SECONDS(1), seconds);
}
