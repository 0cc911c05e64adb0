#include "tests/support/mmi_harness.h"

#include "tests/support/recorder.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

struct config mmi_harness_config;

static struct harness {
	struct recorder *recorder;
	struct network *mmi;
	uint32_t last_ticket;
} * harness;

int mmi_harness_setup(void **state)
{
	(void)state;
	harness = talloc_zero(NULL, struct harness);
	harness->recorder = recorder_start(harness);
	config_defaults(&mmi_harness_config);
	mmi_set_operator_present(false);
	return 0;
}

int mmi_harness_teardown(void **state)
{
	(void)state;
	mmi_harness_close();
	TALLOC_FREE(harness);
	return 0;
}

bool mmi_harness_open(const struct mmi_device *builtin, struct error *error)
{
	harness->mmi = mmi_open(harness, &mmi_harness_config, builtin, error);
	return harness->mmi;
}

void mmi_harness_close(void)
{
	TALLOC_FREE(harness->mmi);
}

static uint32_t execute(struct command command)
{
	command.ticket = ++harness->last_ticket;
	harness->mmi->execute(harness->mmi, &command);
	return command.ticket;
}

uint32_t mmi_harness_do(enum mmi_action action, bool guided)
{
	return execute((struct command){ .kind = COMMAND_MMI,
					 .action = action,
					 .plmn = { .mcc = 2, .mnc = 1, .mnc_3_digits = true },
					 .guided = guided,
					 .text = "Do it." });
}

uint32_t mmi_harness_withdraw(void)
{
	return execute((struct command){ .kind = COMMAND_WITHDRAW });
}

const struct event *mmi_harness_event(enum event_kind kind, uint32_t ticket)
{
	const struct event *found = NULL;
	for (size_t i = 0; i < harness->recorder->count; i++) {
		if (harness->recorder->events[i]->kind == kind && harness->recorder->events[i]->ticket == ticket) {
			assert_null(found);
			found = harness->recorder->events[i];
		}
	}
	return found;
}

void mmi_harness_expect(uint32_t ticket, bool ok, const char *who, const char *part)
{
	const struct event *outcome = mmi_harness_event(EV_OUTCOME, ticket);
	if (!outcome) {
		fail_msg("command %u has not ended", ticket);
		return;
	}
	const char *text = outcome->text ? outcome->text : "";
	if (outcome->ok != ok || (part && !strstr(text, part)))
		fail_msg("command %u %s: %s", ticket, outcome->ok ? "succeeded" : "failed", text);
	assert_string_equal(outcome->name ? outcome->name : "", who);
}

size_t mmi_harness_count(enum event_kind kind, const char *part)
{
	size_t count = 0;
	for (size_t i = 0; i < harness->recorder->count; i++) {
		const struct event *event = harness->recorder->events[i];
		count += event->kind == kind && event->text && strstr(event->text, part);
	}
	return count;
}
