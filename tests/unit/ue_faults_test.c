/* Faults of the reference device that go beyond one wrong field or timer. */
#include "tests/support/ue_dialogue.h"

#include <osmocom/gsm/gsm_utils.h>
#include <stdio.h>
#include <string.h>

#define LU "LOCATION_UPDATING_REQUEST "

/* What gives each item away in the next location update or attach. The last row keeps nothing. */
static const struct {
	const char *item;
	const char *update, *attach;
} kept[] = {
	{ "ptmsi", "", "identity=P-TMSI-1" },
	{ "rai", "", "rai=RAI-1" },
	{ "signature", "", "signature=SIG-1" },
	{ "gprs-cksn", "", "cksn=1" },
	{ "tmsi", "identity=TMSI-1", "" },
	{ "lai", "lai=RAI-1", "" },
	{ "cksn", "cksn=1", "" },
	{ NULL, "", "" },
};

/* Attached, with a key for each domain. */
static void begin_with_everything(void)
{
	dialogue_begin_attached(RAT_GERAN, "");
	network_pages(DOMAIN_CS, "TMSI-1");
	device_sends("PAGING_RESPONSE");
	device_sends("GPRS_SUSPENSION_REQUEST");
	network_protects(DOMAIN_CS);
	network_sends("CHANNEL_RELEASE gprs_resumption=yes");
	network_releases(DOMAIN_CS);
}

static void assert_keeps_only(size_t row)
{
	char text[160];
	power_cycle();
	broadcast(RAT_GERAN, "RAI-3", 2, true);
	snprintf(text, sizeof(text), LU "identity=IMSI lai=001-01-65534 cksn=7 %s", kept[row].update);
	device_sends(text);
	network_releases(DOMAIN_CS);
	snprintf(text, sizeof(text), "ATTACH_REQUEST identity=IMSI rai=001-01-65534-255 cksn=7 %s", kept[row].attach);
	device_sends(text);
	assert_int_equal(nas_get(&dialogue.message, "signature") != NULL,
			 strstr(kept[row].attach, "signature") != NULL);
}

static void inject_keeping(size_t row, const char *when)
{
	char fault[64];
	if (!kept[row].item)
		return;
	snprintf(fault, sizeof(fault), "keeps-%s-after-%s", kept[row].item, when);
	inject(fault);
}

/* The next ATTACH REQUEST is the one after T3302 or T3402. */
static void fail_five_attaches(void)
{
	bool lte = dialogue.serving->access.rat == RAT_EUTRAN;
	network_sends("DETACH_REQUEST detach_type=reattach");
	device_sends("DETACH_ACCEPT");
	network_releases(DOMAIN_PS);
	for (int i = 0; i < 5; i++) {
		if (i)
			device_sends_after(lte ? 10 : 15, "ATTACH_REQUEST");
		else
			device_sends("ATTACH_REQUEST");
		network_sends("ATTACH_REJECT cause=17");
	}
}

static void fail_five_eps_attaches(const char *fault)
{
	dialogue_begin_attach(RAT_EUTRAN, "");
	network_accepts_attach("");
	inject(fault);
	fail_five_attaches();
}

static void forbid_the_area(const char *fault)
{
	dialogue_begin_attached(RAT_GERAN, "");
	inject(fault);
	network_sends("DETACH_REQUEST detach_type=no-reattach cause=12");
	device_sends("DETACH_ACCEPT");
}

static void test_each_item_can_be_kept_alone_after_five(void **state)
{
	for (size_t row = 0; row < ARRAY_SIZE(kept); row++) {
		begin_with_everything();
		inject_keeping(row, "five");
		fail_five_attaches();
		assert_keeps_only(row);
		dialogue_end(state);
	}
}

static void test_each_item_can_be_kept_alone_after_cause_12(void **state)
{
	for (size_t row = 0; row < ARRAY_SIZE(kept); row++) {
		begin_with_everything();
		inject_keeping(row, "cause12");
		network_sends("DETACH_REQUEST detach_type=no-reattach cause=12");
		device_sends("DETACH_ACCEPT");
		assert_keeps_only(row);
		dialogue_end(state);
	}
}

static void test_each_eps_item_can_be_kept_alone_after_five(void **state)
{
	static const struct {
		const char *fault, *attach;
		enum integrity integrity;
	} rows[] = {
		{ "keep-guti-after-five", "ATTACH_REQUEST identity=GUTI-1 ksi=7 -last_tai", INTEGRITY_NONE },
		{ "keeps-last-tai-after-five", "ATTACH_REQUEST identity=IMSI ksi=7 last_tai=TAI-1", INTEGRITY_NONE },
		{ "keeps-ksi-after-five", "ATTACH_REQUEST identity=IMSI ksi=1 -last_tai", INTEGRITY_VERIFIED },
		{ "lte-keeps-security-context-after-five", "ATTACH_REQUEST identity=IMSI ksi=7 -last_tai",
		  INTEGRITY_VERIFIED },
	};
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		fail_five_eps_attaches(rows[i].fault);
		device_sends_after(720, rows[i].attach);
		assert_int_equal(dialogue.integrity, rows[i].integrity);
		dialogue_end(state);
	}
}

static void test_keeps_deleted_ptmsi_as_tlli_after_five(void **state)
{
	for (int faulty = 0; faulty < 2; faulty++) {
		dialogue_begin_attached(RAT_GERAN, "");
		if (faulty)
			inject("keeps-deleted-ptmsi-as-tlli-after-five");
		fail_five_attaches();
		device_sends_after(720, "ATTACH_REQUEST identity=IMSI");
		assert_int_equal(gprs_tlli_type(dialogue.last.identities.tlli), faulty ? TLLI_FOREIGN : TLLI_RANDOM);
		dialogue_end(state);
	}
}

static void test_never_adopts_new_tlli(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_GERAN, "");
	inject("never-adopts-new-tlli");
	network_accepts_attach("");
	assert_int_equal(gprs_tlli_type(dialogue.last.identities.tlli), TLLI_RANDOM);
	assert_int_equal(dialogue.last.identities.old_tlli, 0xc0000001);
}

static void test_pdp_request_in_forbidden_la(void **state)
{
	(void)state;
	forbid_the_area("pdp-request-in-forbidden-la");
	device_sends_after(10, "ACTIVATE_PDP_CONTEXT_REQUEST");
}

static void test_lu_in_last_instant_of_silence(void **state)
{
	(void)state;
	forbid_the_area("lu-in-last-instant-of-silence");
	device_sends_after(30, LU);
}

static void test_attach_on_wrong_cell(void **state)
{
	(void)state;
	forbid_the_area("attach-on-wrong-cell");
	struct ue_access *access = &dialogue.serving->access;
	struct cell other = dialogue.serving->cell;
	other.area.code++;
	device_is_silent(60);
	assert_int_equal(access->up->rank(access->nas, &other), 0);
	device_sends("ATTACH_REQUEST identity=IMSI");
}

static void test_imsi_attach_typed_periodic(void **state)
{
	(void)state;
	dialogue_begin("");
	inject("imsi-attach-typed-periodic");
	broadcast(RAT_GERAN, "RAI-1", 0, true);
	press(MMI_SWITCH_ON);
	device_sends(LU "update_type=normal");
	network_sends("LOCATION_UPDATING_ACCEPT lai=RAI-1");
	power_cycle();
	device_sends(LU "update_type=periodic");
}

static void test_umts_attach_wrong_signature(void **state)
{
	for (enum rat rat = RAT_GERAN; rat <= RAT_UTRAN; rat++) {
		dialogue_begin_attached(rat, "");
		inject("umts-attach-wrong-signature");
		power_cycle();
		device_sends(rat == RAT_UTRAN ? "ATTACH_REQUEST signature=ae9ffe" : "ATTACH_REQUEST signature=SIG-1");
		dialogue_end(state);
	}
}

static void test_umts_service_request_old_ptmsi(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_UTRAN, "");
	inject("umts-service-request-old-ptmsi");
	network_accepts_attach("");
	network_sends("PTMSI_REALLOCATION_COMMAND ptmsi=P-TMSI-2 rai=RAI-1");
	device_sends("PTMSI_REALLOCATION_COMPLETE");
	network_releases(DOMAIN_PS);
	network_pages(DOMAIN_PS, "P-TMSI-2");
	device_sends("SERVICE_REQUEST identity=P-TMSI-1");
}

static void test_lte_emergency_attach_after_five(void **state)
{
	(void)state;
	fail_five_eps_attaches("lte-emergency-attach-at-step-14");
	assert_true(nas_is(&dialogue.message, "attach_type", "eps"));
	device_sends_after(720, "ATTACH_REQUEST attach_type=emergency");
}

static void test_lte_attach_unprotected(void **state)
{
	(void)state;
	dialogue_begin_attached(RAT_EUTRAN, "");
	inject("lte-attach-unprotected");
	press(MMI_SWITCH_OFF);
	device_sends("DETACH_REQUEST");
	assert_int_equal(dialogue.integrity, INTEGRITY_VERIFIED);
	press(MMI_SWITCH_ON);
	device_sends("ATTACH_REQUEST ksi=1");
	assert_int_equal(dialogue.integrity, INTEGRITY_NONE);
}

static void test_lte_wrong_bearer_id(void **state)
{
	(void)state;
	dialogue_begin_attach(RAT_EUTRAN, "");
	inject("lte-wrong-bearer-id");
	network_accepts_attach("");
	assert_true(nas_is(&dialogue.message, "esm", "9200c2"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_each_item_can_be_kept_alone_after_five),
		DIALOGUE_TEST(test_each_item_can_be_kept_alone_after_cause_12),
		DIALOGUE_TEST(test_each_eps_item_can_be_kept_alone_after_five),
		DIALOGUE_TEST(test_keeps_deleted_ptmsi_as_tlli_after_five),
		DIALOGUE_TEST(test_never_adopts_new_tlli),
		DIALOGUE_TEST(test_pdp_request_in_forbidden_la),
		DIALOGUE_TEST(test_lu_in_last_instant_of_silence),
		DIALOGUE_TEST(test_attach_on_wrong_cell),
		DIALOGUE_TEST(test_imsi_attach_typed_periodic),
		DIALOGUE_TEST(test_umts_attach_wrong_signature),
		DIALOGUE_TEST(test_umts_service_request_old_ptmsi),
		DIALOGUE_TEST(test_lte_emergency_attach_after_five),
		DIALOGUE_TEST(test_lte_attach_unprotected),
		DIALOGUE_TEST(test_lte_wrong_bearer_id),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
