#include "stack/ue/ran/station.h"

#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define CELL_SEARCH MILLISECONDS(300) /* after switching on */
#define RESELECTION MILLISECONDS(40)
#define RRC_SETUP MILLISECONDS(50)
#define RRC_PATIENCE SECONDS(5)
#define PAGING_GROUPS 64 /* the frames of a DRX cycle (25.304 8.3, 36.304 7.1) */
#define MAX_QUEUED 32

struct uu {
	struct coverage coverage;
	const struct backhaul *backhaul;
	struct station *stations[CELL_COUNT];
	struct llist_head handsets;
	struct rrc_tap tap;
	struct habits habits;
};

struct queued {
	struct llist_head entry;
	enum domain domain;
	enum ue_cause cause;
	bool lost; /* its connection failed, or the queue was full */
	size_t length;
	uint8_t data[];
};

/* The access stratum of one reference device. */
struct handset {
	struct ue_access access;
	struct llist_head entry;
	struct uu *coverage; /* NULL if that was freed first */
	struct ue_identities identities;
	bool on;

	struct station *serving;
	struct cell cell; /* as the NAS was told */
	struct osmo_timer_list selection;
	const char *page_cause;

	enum { IDLE, ASKING, CONNECTED } state;
	uint32_t context_id;
	const char *cause;
	struct llist_head queue;
	struct osmo_timer_list pump;
	bool ending[DOMAIN_PS + 1]; /* `released` is still to be said */
};

static struct uu *uu_of(struct coverage *coverage)
{
	return container_of(coverage, struct uu, coverage);
}

static struct handset *handset_of(struct ue_access *access)
{
	return container_of(access, struct handset, access);
}

static void start_timer(struct osmo_timer_list *timer, usec_t delay)
{
	if (!osmo_timer_pending(timer))
		clock_schedule(timer, delay);
}

/* DOMAIN_NONE is any. */
static struct queued *first_queued(struct handset *handset, enum domain domain)
{
	struct queued *queued;
	llist_for_each_entry(queued, &handset->queue, entry) {
		if (!domain || queued->domain == domain)
			return queued;
	}
	return NULL;
}

static void discard(struct queued *queued)
{
	llist_del(&queued->entry);
	talloc_free(queued);
}

static void finish(struct handset *handset, struct queued *queued)
{
	enum domain domain = queued->domain;
	bool delivered = !queued->lost;
	discard(queued);
	handset->access.up->sent(handset->access.nas, handset->access.rat, domain, delivered);
}

static bool is_connected(const struct handset *handset, enum domain domain)
{
	return handset->serving && station_is_connected(handset->serving, &handset->access, domain);
}

/* The RRC connection lasts as long as a signalling connection does. What is still queued asks for a new one. */
static void end_rrc_if_unused(struct handset *handset)
{
	if (is_connected(handset, DOMAIN_NONE))
		return;
	handset->state = IDLE;
	if (handset->on && handset->coverage) {
		clock_schedule(&handset->pump, 0);
		start_timer(&handset->selection, RESELECTION);
	}
}

static struct station *best_station(const struct handset *handset);
static void select_cell(void *data);

/* The NAS may send, abort or switch off from within each call. */
void uu_release(struct ue_access *ue, enum domain domain)
{
	struct handset *handset = handset_of(ue);
	struct queued *queued;
	llist_for_each_entry(queued, &handset->queue, entry)
		queued->lost |= queued->domain == domain;
	end_rrc_if_unused(handset);
	handset->ending[domain] = true;
	/* If the cell has gone and another is there, the NAS sees a change of cell and not just a lost connection. */
	if (handset->coverage && handset->serving && !station_cell(handset->serving) && best_station(handset))
		select_cell(handset);
	while ((queued = first_queued(handset, domain)) && queued->lost)
		finish(handset, queued);
	if (handset->ending[domain])
		ue->up->released(ue->nas, ue->rat, domain);
}

/* The serving one if no other is on. */
static struct station *other_station(const struct handset *handset)
{
	for (size_t i = 0; i < CELL_COUNT; i++) {
		struct station *station = handset->coverage->stations[i];
		if (station != handset->serving && station_cell(station))
			return station;
	}
	return handset->serving;
}

static void ask_for_rrc(struct handset *handset, enum ue_cause cause)
{
	struct uu *coverage = handset->coverage;
	if (handset->identities.other_cell)
		handset->serving = other_station(handset);
	if (cause == UE_CAUSE_PAGING_RESPONSE)
		handset->cause = handset->page_cause ?: coverage->backhaul->causes[UE_CAUSE_TERMINATING_UNKNOWN];
	else
		handset->cause = coverage->backhaul->causes[cause];
	if (coverage->tap.request)
		coverage->tap.request(coverage->tap.context, handset->cell.name, &handset->identities, handset->cause);
	handset->state = ASKING;
	clock_schedule(&handset->pump, RRC_PATIENCE);
	station_admit(handset->serving, handset->identities.imsi);
}

void uu_admit(struct coverage *coverage, const struct station *station, const char *imsi, uint32_t context_id)
{
	struct handset *handset;
	llist_for_each_entry(handset, &uu_of(coverage)->handsets, entry) {
		if (handset->state == ASKING && handset->serving == station &&
		    !strcmp(handset->identities.imsi, imsi)) {
			handset->state = CONNECTED;
			handset->context_id = context_id;
			clock_schedule(&handset->pump, RRC_SETUP);
			return;
		}
	}
}

/* 24.301 5.3.1.1: a UE that registers gives its S-TMSI only in the tracking area where it got it. */
static bool gives_s_tmsi(const struct handset *handset, enum ue_cause cause)
{
	const struct area *given = &handset->identities.area, *here = &handset->cell.area;
	return handset->identities.temporary.type == IDENTITY_GUTI &&
	       (cause != UE_CAUSE_REGISTRATION ||
		(!osmo_plmn_cmp(&given->plmn, &here->plmn) && given->code == here->code));
}

static void transmit(struct handset *handset, const struct queued *queued)
{
	struct uplink uplink = {
		.ue = &handset->access,
		.context_id = handset->context_id,
		.domain = queued->domain,
		.message = { queued->data, queued->length },
		.cause = handset->cause,
	};
	if (gives_s_tmsi(handset, queued->cause))
		uplink.s_tmsi = handset->identities.temporary;
	station_uplink(handset->serving, &uplink);
}

/* Takes the first queued message one step further. */
static void pump(void *data)
{
	struct handset *handset = data;
	struct queued *queued = first_queued(handset, DOMAIN_NONE);
	if (!queued)
		return;
	if (!handset->serving || !station_cell(handset->serving) || handset->state == ASKING) {
		uu_release(&handset->access, queued->domain);
	} else if (handset->state == IDLE && !queued->lost) {
		ask_for_rrc(handset, queued->cause);
	} else {
		if (!queued->lost)
			transmit(handset, queued);
		clock_schedule(&handset->pump, 0);
		finish(handset, queued);
	}
}

static struct station *best_station(const struct handset *handset)
{
	struct station *best = NULL;
	int best_merit = 0;
	for (size_t i = 0; i < CELL_COUNT; i++) {
		struct station *station = handset->coverage->stations[i];
		const struct cell *cell = station_cell(station);
		int merit = cell ? cell_merit(&handset->access, cell, station == handset->serving) : 0;
		if (merit > best_merit) {
			best = station;
			best_merit = merit;
		}
	}
	return best;
}

static bool same_broadcast(const struct cell *a, const struct cell *b)
{
	return a->on == b->on && cell_equal(a, b);
}

static void select_cell(void *data)
{
	struct handset *handset = data;
	if (handset->state != IDLE)
		return;
	handset->serving = best_station(handset);
	struct cell cell = handset->cell;
	cell.on = false;
	if (handset->serving)
		cell = *station_cell(handset->serving);
	if (same_broadcast(&cell, &handset->cell))
		return;
	handset->cell = cell;
	handset->access.up->camped(handset->access.nas, &cell);
}

static void reselect(struct ue_access *access)
{
	struct handset *handset = handset_of(access);
	if (handset->on && handset->coverage)
		start_timer(&handset->selection, RESELECTION);
}

void uu_cells_changed(struct coverage *coverage)
{
	struct handset *handset;
	llist_for_each_entry(handset, &uu_of(coverage)->handsets, entry)
		reselect(&handset->access);
}

void uu_page(struct coverage *coverage, const struct station *station, const struct pdu *paging)
{
	const struct identity *identity = paging->temporary.type ? &paging->temporary : &paging->permanent;
	struct handset *handset;
	llist_for_each_entry(handset, &uu_of(coverage)->handsets, entry) {
		struct ue_access *ue = &handset->access;
		if (handset->serving != station || is_connected(handset, paging->domain) ||
		    pdu_paging_index(handset->identities.imsi) % PAGING_GROUPS != paging->paging_index % PAGING_GROUPS)
			continue;
		handset->page_cause = paging->access_cause;
		ue->up->paged(ue->nas, ue->rat, paging->domain, identity);
	}
}

static void send_message(struct ue_access *access, enum domain domain, enum ue_cause cause, struct bytes message)
{
	struct handset *handset = handset_of(access);
	if (!handset->on || !handset->coverage)
		return;
	bool full = llist_count(&handset->queue) >= MAX_QUEUED;
	size_t length = full ? 0 : message.length;
	struct queued *queued = talloc_size(handset, sizeof(*queued) + length);
	*queued = (struct queued){ .domain = domain, .cause = cause, .lost = full, .length = length };
	if (length)
		memcpy(queued->data, message.data, length);
	llist_add_tail(&queued->entry, &handset->queue);
	start_timer(&handset->pump, 0);
}

static void abort_domain(struct ue_access *access, enum domain domain)
{
	struct handset *handset = handset_of(access);
	bool was_connected = is_connected(handset, domain);
	for (struct queued *queued; (queued = first_queued(handset, domain));)
		discard(queued);
	handset->ending[domain] = false;
	if (handset->serving)
		station_lose(handset->serving, access, domain);
	if (was_connected || llist_empty(&handset->queue))
		end_rrc_if_unused(handset);
}

static void power(struct ue_access *access, bool on)
{
	struct handset *handset = handset_of(access);
	if (on == handset->on)
		return;
	handset->on = on;
	if (on && handset->coverage) {
		clock_schedule(&handset->selection, CELL_SEARCH);
		return;
	}
	abort_domain(access, DOMAIN_CS);
	abort_domain(access, DOMAIN_PS);
	osmo_timer_del(&handset->selection);
	osmo_timer_del(&handset->pump);
	handset->serving = NULL;
	handset->cell = (struct cell){ .rat = access->rat };
}

static void set_identities(struct ue_access *access, const struct ue_identities *identities)
{
	handset_of(access)->identities = *identities;
}

static int leave_air(struct handset *handset)
{
	power(&handset->access, false);
	llist_del_init(&handset->entry);
	handset->coverage = NULL;
	return 0;
}

static struct ue_access *join(struct coverage *coverage, void *context, const struct config *config)
{
	struct handset *handset = talloc_zero(context, struct handset);
	handset->coverage = uu_of(coverage);
	handset->access = (struct ue_access){ .rat = handset->coverage->backhaul->rat,
					      .power = power,
					      .set_identities = set_identities,
					      .send = send_message,
					      .abort = abort_domain,
					      .reselect = reselect };
	handset->cell.rat = handset->access.rat;
	OSMO_STRLCPY_ARRAY(handset->identities.imsi, config->sim.imsi);
	INIT_LLIST_HEAD(&handset->queue);
	osmo_timer_setup(&handset->selection, select_cell, handset);
	osmo_timer_setup(&handset->pump, pump, handset);
	llist_add_tail(&handset->entry, &handset->coverage->handsets);
	talloc_set_destructor(handset, leave_air);
	return &handset->access;
}

void uu_broadcast(struct coverage *coverage, const struct cell *cell)
{
	station_configure(uu_of(coverage)->stations[cell->name - 'A'], cell);
}

void uu_set_tap(struct coverage *coverage, struct rrc_tap tap)
{
	uu_of(coverage)->tap = tap;
}

static int clear_air(struct uu *coverage)
{
	while (!llist_empty(&coverage->handsets))
		leave_air(llist_first_entry(&coverage->handsets, struct handset, entry));
	return 0;
}

struct coverage *uu_create(void *context, const struct backhaul *backhaul, const struct config *config,
			   struct dialler dialler)
{
	struct uu *coverage = talloc(context, struct uu);
	*coverage = (struct uu){ .coverage.join = join, .backhaul = backhaul, .habits.config = config };
	INIT_LLIST_HEAD(&coverage->handsets);
	for (size_t i = 0; i < CELL_COUNT; i++)
		coverage->stations[i] = station_create(&coverage->coverage, backhaul, &coverage->habits, dialler);
	talloc_set_destructor(coverage, clear_air);
	return &coverage->coverage;
}
