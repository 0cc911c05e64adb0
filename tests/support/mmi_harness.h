/* An open stack/ss/mmi and all that it has reported, for the tests of its drivers. */
#pragma once

#include "stack/core/clock.h"
#include "stack/ss/mmi/mmi.h"

extern struct config mmi_harness_config;

/* cmocka's set-up and tear-down. The clock is virtual, and the configuration the default. */
int mmi_harness_setup(void **state);
int mmi_harness_teardown(void **state);

bool mmi_harness_open(const struct mmi_device *builtin, struct error *error);
void mmi_harness_close(void);
/* These return the ticket. The PLMN to select is 002-001. */
uint32_t mmi_harness_do(enum mmi_action action, bool guided);
uint32_t mmi_harness_withdraw(void);

/* The only event of that kind with that ticket, or NULL; a second one fails the test. */
const struct event *mmi_harness_event(enum event_kind kind, uint32_t ticket);
/* Fails the test unless the command has ended so. `part` is part of the outcome's text, or NULL. */
void mmi_harness_expect(uint32_t ticket, bool ok, const char *who, const char *part);
/* How many events of that kind have `part` in their text. */
size_t mmi_harness_count(enum event_kind kind, const char *part);
