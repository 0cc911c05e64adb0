/* Plays the network towards the reference device in a cmocka test. Messages are written as "NAME field=value ...";
 * in an expected one, "-field" says that the field is absent. */
#pragma once

#include "stack/codec/nas/eps_security.h"
#include "stack/codec/nas/nas.h"
#include "stack/ue/ue.h"
#include "tests/support/fake_access.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

extern struct dialogue {
	struct config config;
	struct ue *ue;
	struct fake_access fakes[RAT_COUNT];
	struct fake_access *serving;
	struct fake_uplink last; /* the one that was last expected */
	struct nas_message message;
	enum integrity integrity;
	uint32_t downlink_tlli; /* 0 is the one that the device sends on */
	uint64_t sqn;
	struct auth_vector vector;
	struct eps_context eps; /* once valid, it protects what is sent */
	jmp_buf *on_deviation;	/* where to go, in place of failing, if the device does not do as expected */
	char deviation[512];
} dialogue;

#define DIALOGUE_TEST(test) cmocka_unit_test_teardown(test, dialogue_end)
/* `settings` is "SECTION.KEY=VALUE ...". The device is off. */
void dialogue_begin(const char *settings);
int dialogue_end(void **state);

/* The device has not done as expected. */
void deviation(const char *format, ...) PRINTF_LIKE(1);

/* The only cell. `area` is a routing area; an `nmo` of 0 is a cell without GPRS. */
void broadcast(enum rat rat, const char *area, int nmo, bool att);
/* The cell gives way to another of the same area. */
void broadcast_neighbour(void);
void broadcast_nothing(void);
void inject(const char *fault);
void press(enum mmi_action action);
void power_cycle(void);
void network_sends(const char *text);
/* Reads the text of a downlink message. */
void network_composes(struct nas_message *message, const char *text);
void network_transmits(const struct nas_message *message);
void network_sends_hex(enum domain domain, const char *hex);
void network_pages(enum domain domain, const char *identity);
void network_releases(enum domain domain);
/* Sends `request` with a new RAND and AUTN. */
void network_challenges(const char *request);
bool network_secures(enum domain domain, const uint8_t *key, size_t length);
/* Authenticates the device and starts security on the open connection, with key number 1. */
void network_protects(enum domain domain);

/* A device that has just sent its first ATTACH REQUEST, in a cell of RAI-1 or TAI-1 in network operation mode I. */
void dialogue_begin_attach(enum rat rat, const char *settings);
/* Authenticates it, and accepts with P-TMSI-1, SIG-1 and TMSI-1, or with GUTI-1; `fields` are added or replace. */
void network_accepts_attach(const char *fields);
/* Both, and the connection is released. */
void dialogue_begin_attached(enum rat rat, const char *settings);

/* The next message comes within a second, or after `seconds`, give or take one. "" is an empty LLC frame. */
void device_sends(const char *text);
void device_sends_after(int seconds, const char *text);
void device_sends_between(int earliest, int latest, const char *text);
void device_is_silent(int seconds);
