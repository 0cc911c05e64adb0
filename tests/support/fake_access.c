#include "tests/support/fake_access.h"

#include <osmocom/core/linuxlist.h>
#include <string.h>

#define LATENCY MILLISECONDS(1)

static struct fake_access *fake_of(struct ue_access *access)
{
	return container_of(access, struct fake_access, access);
}

/* False if nothing has changed. */
static bool select_cell(struct fake_access *fake)
{
	struct cell best = fake->cell;
	int best_merit = 0;
	bool connected = fake->connected[DOMAIN_CS] || fake->connected[DOMAIN_PS];
	if (connected && fake->cell.on && fake->offered[fake->cell.name - 'A'].on)
		return false;
	best.on = false;
	for (const struct cell *cell = fake->offered; cell < fake->offered + FAKE_CELLS; cell++) {
		int merit =
			cell->on ? cell_merit(&fake->access, cell, fake->cell.on && cell->name == fake->cell.name) : 0;
		if (merit > best_merit) {
			best = *cell;
			best_merit = merit;
		}
	}
	bool changes = best.on != fake->cell.on || !cell_equal(&best, &fake->cell);
	fake->cell = best;
	return changes;
}

static void reselect(struct ue_access *access)
{
	struct fake_access *fake = fake_of(access);
	if (fake->selects && fake->on)
		clock_schedule(&fake->search, LATENCY);
}

static void found_cell(void *data)
{
	struct fake_access *fake = data;
	if (fake->selects && !select_cell(fake))
		return;
	fake->access.up->camped(fake->access.nas, &fake->cell);
}

static void deliver(void *data)
{
	struct fake_access *fake = data;
	enum domain domain = fake->unreported[DOMAIN_CS] ? DOMAIN_CS : DOMAIN_PS;
	if (!fake->unreported[domain])
		return;
	fake->unreported[domain]--;
	clock_schedule(&fake->delivery, LATENCY);
	fake->access.up->sent(fake->access.nas, fake->access.rat, domain, !fake->deaf);
}

static void power(struct ue_access *access, bool on)
{
	struct fake_access *fake = fake_of(access);
	fake->on = on;
	memset(fake->unreported, 0, sizeof(fake->unreported));
	memset(fake->connected, 0, sizeof(fake->connected));
	fake_access_close(fake);
	fake->cell.on &= !fake->selects;
	if (on && (fake->cell.on || fake->selects))
		clock_schedule(&fake->search, LATENCY);
}

static void set_identities(struct ue_access *access, const struct ue_identities *identities)
{
	fake_of(access)->identities = *identities;
}

static void send_message(struct ue_access *access, enum domain domain, enum ue_cause cause, struct bytes message)
{
	struct fake_access *fake = fake_of(access);
	OSMO_ASSERT(fake->on && message.length <= sizeof(fake->queue[0].octets));
	fake->unreported[domain]++;
	fake->connected[domain] = domain == DOMAIN_CS || !rat_of(access->rat)->gb_mode;
	clock_schedule(&fake->delivery, LATENCY);
	if (fake->count == FAKE_QUEUE)
		return;
	struct fake_uplink *uplink = &fake->queue[fake->count++];
	*uplink = (struct fake_uplink){ clock_now(), domain, cause, fake->identities, .length = message.length };
	if (message.length)
		memcpy(uplink->octets, message.data, message.length);
}

static void abort_connection(struct ue_access *access, enum domain domain)
{
	fake_of(access)->unreported[domain] = 0;
	fake_of(access)->aborts++;
	fake_of(access)->connected[domain] = false;
	reselect(access);
}

static struct ue_access *join(struct coverage *coverage, void *context, const struct config *config)
{
	(void)context;
	(void)config;
	return &container_of(coverage, struct fake_access, coverage)->access;
}

void fake_access_init(struct fake_access *fake, enum rat rat)
{
	*fake = (struct fake_access){
		.coverage.join = join,
		.access = { rat, power, set_identities, send_message, .abort = abort_connection, .reselect = reselect },
		.cell.rat = rat,
	};
	osmo_timer_setup(&fake->delivery, deliver, fake);
	osmo_timer_setup(&fake->search, found_cell, fake);
}

void fake_access_close(struct fake_access *fake)
{
	osmo_timer_del(&fake->delivery);
	osmo_timer_del(&fake->search);
}

void fake_access_broadcast(struct fake_access *fake, const struct cell *cell)
{
	fake->cell = *cell;
	fake->cell.rat = fake->access.rat;
	if (fake->on)
		found_cell(fake);
}

void fake_access_offer(struct fake_access *fake, const struct cell *cell)
{
	fake->selects = true;
	fake->offered[cell->name - 'A'] = *cell;
	reselect(&fake->access);
}

void fake_access_release(struct fake_access *fake, enum domain domain)
{
	fake->connected[domain] = false;
	reselect(&fake->access);
	fake->access.up->released(fake->access.nas, fake->access.rat, domain);
}

bool fake_access_take(struct fake_access *fake, struct fake_uplink *uplink)
{
	if (!fake->count)
		return false;
	*uplink = fake->queue[0];
	memmove(fake->queue, fake->queue + 1, --fake->count * sizeof(fake->queue[0]));
	return true;
}
