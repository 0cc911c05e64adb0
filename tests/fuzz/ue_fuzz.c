/* Whatever the network and the user do, in any order, the reference device neither crashes nor spins.
 * The input is a radio access, then actions: a kind, an argument, and for a message that many octets. */
#include "stack/ue/ue.h"
#include "tests/support/fake_access.h"

#include <osmocom/core/talloc.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static size_t chosen_fault;

/* Counts on from the last choice, so that one octet at a time reaches a table of any length. */
static const struct ue_fault *choose_fault(uint8_t steps)
{
	for (; steps; steps--)
		chosen_fault = ue_fault_at(chosen_fault + 1) ? chosen_fault + 1 : 0;
	return ue_fault_at(chosen_fault);
}

/* Returns how many octets of `rest` it took. */
static size_t act(struct ue *ue, struct fake_access *fake, uint8_t kind, uint8_t argument, struct bytes rest)
{
	struct ue_access *access = &fake->access;
	enum domain domain = kind & 0x80 ? DOMAIN_CS : DOMAIN_PS;
	struct cell cell = {
		'A' + (argument >> 7),
		access->rat,
		argument & 1,
		{ { .mcc = 1 + (kind >> 6 & 1), .mnc = 1 }, 1 + (argument >> 1 & 1), 1 + (argument >> 2 & 1) },
		argument & 8,
		1 + (argument >> 4 & 1),
		argument & 32,
		argument >> 6 & 1
	};

	switch (kind & 7) {
	case 0:
		rest.length = OSMO_MIN(rest.length, argument);
		access->up->received(access->nas, access->rat, domain, rest);
		return rest.length;
	case 1:
		if (argument % MMI_ACTION_COUNT == MMI_SELECT_PLMN)
			ue_select_plmn(ue, &cell.area.plmn, NULL);
		else
			ue_mmi(ue, argument % MMI_ACTION_COUNT, NULL);
		break;
	case 2:
		fake_access_broadcast(fake, &cell);
		break;
	case 3:
		access->up->paged(access->nas, access->rat, domain,
				  &(struct identity){ argument & 1 ? IDENTITY_TMSI : IDENTITY_IMSI, "001010123456789",
						      .tmsi = 0xc1000001 });
		break;
	case 4:
		access->up->released(access->nas, access->rat, domain);
		break;
	case 5:
		ue_set_fault(ue, choose_fault(argument)->name, kind & 0x40, NULL);
		break;
	case 6:
		fake->deaf = argument & 1;
		break;
	default:
		loop_for(MILLISECONDS(argument * argument));
	}
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct config config;
	static struct fake_access fake;
	struct coverage *coverages[RAT_COUNT] = { 0 };
	if (!size)
		return 0;

	chosen_fault = 0;
	clock_init(TIME_VIRTUAL);
	config_defaults(&config);
	config.ue.repeat_request = config.ue.pdp_request = config.ue.unknown_ies = data[0] & 0x80;
	config.ue.combined_eps = data[0] & 0x40;
	config.pics.release = data[0] & 0x20 ? 15 : config.pics.release;
	fake_access_init(&fake, RAT_NONE + 1 + (data[0] & 7) % (RAT_COUNT - 1));
	coverages[fake.access.rat] = &fake.coverage;
	struct ue *ue = ue_create(NULL, &config, coverages, NULL);
	for (size_t at = 1; at + 2 <= size; at += 2)
		at += act(ue, &fake, data[at], data[at + 1], (struct bytes){ data + at + 2, size - at - 2 });
	talloc_free(ue);
	fake_access_close(&fake);
	return 0;
}
