/* Reading a field that a message lacks panics, so the device gets every downlink message in every state. */
#include "tests/support/nas_samples.h"
#include "tests/support/ue_dialogue.h"

/* Each leaves the device in another state, with its security started where it has a connection. */
static void attaching(enum rat rat)
{
	dialogue_begin_attach(rat, "ue.combined_eps=yes pics.release=15");
	network_protects(DOMAIN_PS);
}

static void attaching_unprotected(enum rat rat)
{
	dialogue_begin_attach(rat, "");
}

static void registered(enum rat rat)
{
	dialogue_begin_attach(rat, "");
	network_accepts_attach("");
}

static void updating(enum rat rat)
{
	dialogue_begin_attached(rat, "ue.combined_eps=yes");
	broadcast(rat, "RAI-3", 1, false);
	device_sends(rat_of(rat)->has_emm ? "TRACKING_AREA_UPDATE_REQUEST" : "ROUTING_AREA_UPDATE_REQUEST");
	if (rat_of(rat)->iu_mode)
		network_protects(DOMAIN_PS);
}

static void paged(enum rat rat)
{
	dialogue_begin_attached(rat, "");
	network_pages(DOMAIN_PS, rat_of(rat)->has_emm ? "GUTI-1" : "P-TMSI-1");
}

static void detaching(enum rat rat)
{
	registered(rat);
	press(MMI_DETACH);
}

static void updating_location(enum rat rat)
{
	dialogue_begin("");
	broadcast(rat, "RAI-1", 2, true);
	press(MMI_SWITCH_ON);
	if (!rat_of(rat)->has_gmm)
		return;
	device_sends("LOCATION_UPDATING_REQUEST");
	network_protects(DOMAIN_CS);
}

static void test_every_message_in_every_state(void **state)
{
	static void (*const begin[])(enum rat rat) = {
		attaching, attaching_unprotected, registered, updating, paged, detaching, updating_location,
	};
	struct nas_message message;
	struct random random;
	random_init(&random, 1, "messages");
	for_each_rat(rat) {
		for (size_t i = 0; i < ARRAY_SIZE(begin); i++) {
			for (size_t k = 0; nas_message_at(k); k++) {
				if (nas_message_at(k)->direction != DOWNLINK)
					continue;
				for (uint32_t percent = 0; percent <= 100; percent += 100) {
					begin[i](rat);
					nas_sample(&message, nas_message_at(k), &random, percent);
					network_transmits(&message);
					dialogue_end(state);
				}
			}
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DIALOGUE_TEST(test_every_message_in_every_state),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
