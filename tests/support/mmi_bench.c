#include "tests/support/mmi_bench.h"

#include "tests/support/recorder.h"

#include <osmocom/core/talloc.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

struct config mmi_bench_config;

static struct bench {
	struct recorder *recorder;
	struct network *mmi;
	uint32_t last_ticket;
} * bench;

int mmi_bench_setup(void **state)
{
	(void)state;
	bench = talloc_zero(NULL, struct bench);
	bench->recorder = recorder_start(bench);
	config_defaults(&mmi_bench_config);
	mmi_set_operator_present(false);
	return 0;
}

int mmi_bench_teardown(void **state)
{
	(void)state;
	mmi_bench_close();
	TALLOC_FREE(bench);
	return 0;
}

bool mmi_bench_open(const struct mmi_device *builtin, struct error *error)
{
	bench->mmi = mmi_open(bench, &mmi_bench_config, builtin, error);
	return bench->mmi;
}

void mmi_bench_close(void)
{
	TALLOC_FREE(bench->mmi);
}

static uint32_t execute(struct command command)
{
	command.ticket = ++bench->last_ticket;
	bench->mmi->execute(bench->mmi, &command);
	return command.ticket;
}

uint32_t mmi_bench_do(enum mmi_action action, bool guided)
{
	return execute((struct command){ .kind = COMMAND_MMI, .action = action, .guided = guided, .text = "Do it." });
}

uint32_t mmi_bench_withdraw(void)
{
	return execute((struct command){ .kind = COMMAND_WITHDRAW });
}

const struct event *mmi_bench_event(enum event_kind kind, uint32_t ticket)
{
	const struct event *found = NULL;
	for (size_t i = 0; i < bench->recorder->count; i++) {
		if (bench->recorder->events[i]->kind == kind && bench->recorder->events[i]->ticket == ticket) {
			assert_null(found);
			found = bench->recorder->events[i];
		}
	}
	return found;
}

void mmi_bench_expect(uint32_t ticket, bool ok, const char *who, const char *part)
{
	const struct event *outcome = mmi_bench_event(EV_OUTCOME, ticket);
	if (!outcome) {
		fail_msg("command %u has not ended", ticket);
		return;
	}
	const char *text = outcome->text ? outcome->text : "";
	if (outcome->ok != ok || (part && !strstr(text, part)))
		fail_msg("command %u %s: %s", ticket, outcome->ok ? "succeeded" : "failed", text);
	assert_string_equal(outcome->name ? outcome->name : "", who);
}

size_t mmi_bench_count(enum event_kind kind, const char *part)
{
	size_t count = 0;
	for (size_t i = 0; i < bench->recorder->count; i++) {
		const struct event *event = bench->recorder->events[i];
		count += event->kind == kind && event->text && strstr(event->text, part);
	}
	return count;
}
