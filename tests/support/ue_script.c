#include "tests/support/ue_script.h"

#include "stack/codec/nas/names.h"
#include "tests/support/nas_samples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LINE 512
#define MOMENT MILLISECONDS(20)

static const char *fault;      /* of this run, or NULL */
static bool fault_waits;       /* for the step "faulty" */
static size_t current;	       /* the step */
static uint32_t opening_count; /* the NAS COUNT of the last uplink message that could open a connection */

static void must(bool done, const struct error *error)
{
	if (!done)
		fail_msg("%s", error->text);
}

static const struct rat_descriptor *rat(void)
{
	return rat_of(dialogue.serving->access.rat);
}

static enum domain domain_in(const char *text)
{
	return strstr(text, "cs") ? DOMAIN_CS : DOMAIN_PS;
}

static int option(const char *text, const char *key, int absent)
{
	const char *found = strstr(text, key);
	return found ? (int)strtol(found + strlen(key), NULL, 10) : absent;
}

static void cell(const char *text)
{
	char area[32];
	struct error error;
	struct cell cell = { text[0],
			     dialogue.serving->access.rat,
			     true,
			     .nmo = option(text, "nmo=", 1),
			     .att = option(text, "att=", 0),
			     .t3212 = option(text, "t3212=", 0),
			     .weaker = option(text, "weaker=", 0) };
	cell.gprs = cell.nmo;
	snprintf(area, sizeof(area), "%.*s", (int)strcspn(text + 2, " "), text + 2);
	must(area_parse(&cell.area, area_type(cell.rat), area, &error), &error);
	fake_access_offer(dialogue.serving, &cell);
}

static void off(const char *text)
{
	fake_access_offer(dialogue.serving, &(struct cell){ .name = text[0] });
}

static void in(const char *text)
{
	loop_for(MOMENT);
	const struct cell *serving = &dialogue.serving->cell;
	if (serving->on ? serving->name != text[0] : strcmp(text, "none") != 0)
		deviation("it is in cell %c", serving->on ? serving->name : '-');
}

static void begin(enum rat access, const char *settings)
{
	jmp_buf *on_deviation = dialogue.on_deviation;
	dialogue_end(NULL);
	dialogue_begin(settings);
	dialogue.on_deviation = on_deviation;
	dialogue.serving = &dialogue.fakes[access];
	cell("A 001-01-1-1");
	if (fault && !fault_waits)
		inject(fault);
}

static void gsm(const char *text)
{
	begin(RAT_GERAN, text);
}

static void umts(const char *text)
{
	begin(RAT_UTRAN, text);
}

static void lte(const char *text)
{
	begin(RAT_EUTRAN, text);
}

static bool is_done(const char *text, struct error *error)
{
	int action = get_string_value(mmi_action_names, text);
	assert_true(action >= 0);
	loop_for(MOMENT);
	return ue_mmi(dialogue.ue, action, error);
}

static void press_named(const char *text)
{
	struct error error;
	if (!is_done(text, &error))
		deviation("%s", error.text);
}

static void refuses(const char *text)
{
	if (is_done(text, NULL))
		deviation("it does not refuse");
}

static void choose(const char *text)
{
	struct osmo_plmn_id plmn;
	struct error error;
	must(nas_plmn_parse(&plmn, text, &error) && ue_select_plmn(dialogue.ue, &plmn, &error), &error);
}

/* `text` is what follows the "<". */
static void expect(const char *text)
{
	char *rest = (char *)text;
	int earliest = *rest == ' ' ? 0 : (int)strtol(rest, &rest, 10);
	int latest = *rest == '-' ? (int)strtol(rest + 1, &rest, 10) : earliest;
	bool null = !strcmp(++rest, "null"), empty = null || !strcmp(rest, "frame");
	if (earliest)
		device_sends_between(earliest, latest, empty ? "" : rest);
	else
		device_sends(empty ? "" : rest);
	if (empty && null != (dialogue.last.cause == UE_CAUSE_CELL_NOTIFICATION))
		deviation("it is the other kind of frame");
	if (rat()->has_emm && dialogue.integrity == INTEGRITY_NONE)
		dialogue.eps.valid = false;
	opening_count = dialogue.eps.uplink_count - 1;
}

static void cause(const char *text)
{
	if (dialogue.last.cause != (strcmp(text, "paging") ? UE_CAUSE_SIGNALLING : UE_CAUSE_PAGING_RESPONSE))
		deviation("the cause is %d", dialogue.last.cause);
}

static void release(const char *text)
{
	network_releases(domain_in(text));
}

static void attach(const char *text)
{
	press(MMI_SWITCH_ON);
	expect(" ATTACH_REQUEST");
	network_accepts_attach(text);
	release("");
}

static void silent(const char *text)
{
	device_is_silent(option(text, "", 0));
}

static void hangs_up(const char *text)
{
	unsigned aborts = dialogue.serving->aborts;
	device_is_silent(option(text, "", 0) - 1);
	bool early = dialogue.serving->aborts != aborts;
	loop_for(SECONDS(1));
	if (early || dialogue.serving->aborts == aborts)
		deviation(early ? "it released early" : "it has not released");
}

static void deaf(const char *text)
{
	dialogue.serving->deaf = !strcmp(text, "yes");
}

static void send_with(enum eps_header header, uint8_t mac_error, const char *text)
{
	struct nas_message message;
	uint8_t plain[NAS_MAX_LENGTH], wire[NAS_MAX_LENGTH + EPS_HEADER_LENGTH];
	size_t length;
	network_composes(&message, text);
	assert_true(nas_encode(&message, plain, sizeof(plain), &length, NULL));
	length = eps_protect(&dialogue.eps, header, DOWNLINK, (struct bytes){ plain, length }, wire);
	wire[1] ^= mac_error;
	network_sends_hex(DOMAIN_PS, to_hex(wire, length));
}

static void plain(const char *text)
{
	send_with(EPS_PLAIN, 0, text);
}

static void forged(const char *text)
{
	send_with(strstr(text, "SECURITY_MODE") ? EPS_INTEGRITY_NEW_CONTEXT : EPS_CIPHERED, 1, text);
}

static void unciphered(const char *text)
{
	send_with(EPS_INTEGRITY, 0, text);
}

static void challenge(const char *text)
{
	static uint8_t serial;
	struct nas_message request;
	struct auth_vector vector;
	uint8_t rand[16];
	uint64_t stale = 0;
	memset(rand, ++serial, sizeof(rand));
	assert_true(auth_make_vector(&dialogue.config.sim, rand, strstr(text, "sqn") ? &stale : &dialogue.sqn,
				     rat()->has_emm && !strstr(text, "amf"), &vector, NULL));
	vector.autn[sizeof(vector.autn) - 1] ^= strstr(text, "mac") != NULL;
	if (rat()->has_emm)
		network_composes(&request, "AUTHENTICATION_REQUEST ksi=2");
	else
		network_composes(&request, domain_in(text) == DOMAIN_CS
						   ? "MM_AUTHENTICATION_REQUEST cksn=2"
						   : "AUTHENTICATION_AND_CIPHERING_REQUEST cksn=2");
	nas_set_bytes(&request, "rand", (struct bytes){ rand, sizeof(rand) });
	if (!strstr(text, "gsm"))
		nas_set_bytes(&request, "autn", (struct bytes){ vector.autn, sizeof(vector.autn) });
	network_transmits(&request);
}

static void protect(const char *text)
{
	network_protects(domain_in(text));
}

static void secure(const char *text)
{
	uint8_t kenb[32];
	(void)text;
	eps_derive_kenb(&dialogue.eps, opening_count, kenb);
	if (!(rat()->has_emm ? network_secures(DOMAIN_PS, kenb, sizeof(kenb))
			     : network_secures(DOMAIN_PS, dialogue.vector.ik, sizeof(dialogue.vector.ik))))
		deviation("it refuses the key");
}

static void page(const char *text)
{
	loop_for(MOMENT);
	network_pages(text[0] == 'c' ? DOMAIN_CS : DOMAIN_PS, text + strlen("ps "));
}

static void faulty(const char *text)
{
	(void)text;
	if (fault)
		inject(fault);
}

static void take_step(const char *const *steps, size_t index)
{
	static const struct {
		const char *word;
		void (*take)(const char *rest);
	} kinds[] = {
		{ "gsm", gsm },
		{ "umts", umts },
		{ "lte", lte },
		{ "cell", cell },
		{ "off", off },
		{ "in", in },
		{ "press", press_named },
		{ "refuses", refuses },
		{ "choose", choose },
		{ "attach", attach },
		{ "accept", network_accepts_attach },
		{ "cause", cause },
		{ "silent", silent },
		{ "hangs-up", hangs_up },
		{ "deaf", deaf },
		{ ">", network_sends },
		{ "plain", plain },
		{ "forged", forged },
		{ "unciphered", unciphered },
		{ "challenge", challenge },
		{ "protect", protect },
		{ "secure", secure },
		{ "release", release },
		{ "page", page },
		{ "faulty", faulty },
	};
	char line[LINE];
	const char *bar = strstr(steps[index], " | ");
	snprintf(line, sizeof(line), "%.*s", bar ? (int)(bar - steps[index]) : LINE, steps[index]);
	if (line[0] == '<') {
		expect(line + 1);
		return;
	}
	char *rest = line + strcspn(line, " ");
	if (*rest)
		*rest++ = '\0';
	if (!strcmp(line, "repeat")) {
		long times = strtol(rest, &rest, 10), count = strtol(rest, NULL, 10);
		for (long i = 0; i < times * count; i++)
			take_step(steps, index - count + i % count);
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (!strcmp(line, kinds[i].word)) {
			kinds[i].take(rest);
			return;
		}
	}
	fail_msg("no such step: %s", steps[index]);
}

/* False if the device deviates, at the step `current`. */
static bool plays(const struct script *script, const char *with_fault)
{
	static jmp_buf escape;
	fault = with_fault;
	fault_waits = false;
	for (size_t i = 0; script->steps[i]; i++)
		fault_waits |= !strcmp(script->steps[i], "faulty");
	dialogue.on_deviation = &escape;
	if (setjmp(escape))
		return false;
	for (current = 0; script->steps[current]; current++)
		take_step(script->steps, current);
	return true;
}

static void test_script(void **state)
{
	const struct script *script = *state;
	if (!plays(script, NULL))
		fail_msg("step %zu, '%s': %s", current + 1, script->steps[current], dialogue.deviation);
	for (size_t i = 0; script->steps[i]; i++) {
		char line[LINE], *rest;
		OSMO_STRLCPY_ARRAY(line, strstr(script->steps[i], " | ") ?: "");
		for (char *name = strtok_r(line, " |", &rest); name; name = strtok_r(NULL, " ", &rest)) {
			if (plays(script, name))
				fail_msg("%s does not show", name);
			if (current != i)
				fail_msg("%s shows at step %zu, '%s': %s", name, current + 1, script->steps[current],
					 dialogue.deviation);
		}
	}
}

int scripts_run(const struct script *scripts, size_t count)
{
	struct CMUnitTest tests[count];
	for (size_t i = 0; i < count; i++)
		tests[i] = (struct CMUnitTest){ scripts[i].name, test_script, NULL, dialogue_end, (void *)&scripts[i] };
	return _cmocka_run_group_tests("scripts", tests, count, NULL, NULL);
}
