/* Reading the BCCH of every carrier, and choosing one (43.022). */
#include "stack/ue/ms/mobile.h"

#include <string.h>

#define SELECTION_PERIOD MILLISECONDS(500)
#define COVERAGE_LOST MILLISECONDS(1500)

static bool is_usable(const struct carrier *carrier)
{
	return carrier->present && carrier->known && !carrier->info.rach.cell_bar;
}

static void camp(struct ms *ms, struct carrier *carrier)
{
	struct cell cell = (carrier ? carrier : ms->serving)->info.cell;
	cell.on = carrier;
	ms->serving = carrier;
	notices_add(ms, (struct notice){ .kind = NOTICE_CAMPED, .cell = cell });
}

static struct carrier *best_carrier(struct ms *ms)
{
	struct carrier *best = NULL;
	int best_merit = 0;
	for (struct carrier *carrier = ms->carriers; carrier < ms->carriers + MAX_CARRIERS; carrier++) {
		int merit =
			is_usable(carrier) ? cell_merit(&ms->access, &carrier->info.cell, carrier == ms->serving) : 0;
		if (merit > best_merit) {
			best = carrier;
			best_merit = merit;
		}
	}
	return best;
}

static bool has_read_all(const struct ms *ms)
{
	for (const struct carrier *carrier = ms->carriers; carrier < ms->carriers + MAX_CARRIERS; carrier++)
		if (carrier->present && !carrier->known)
			return false;
	return true;
}

static void select_cell(struct ms *ms)
{
	bool lost = ms->serving && !is_usable(ms->serving);
	if (!lost && (ms->mode != MS_IDLE || !llist_empty(&ms->queue)))
		return;
	struct carrier *best = best_carrier(ms);
	if (best == ms->serving)
		return;
	/* The NAS first learns that the cell is gone, so that it does not try again there. */
	if (lost) {
		camp(ms, NULL);
		dedicated_end(ms);
		ms_go_idle(ms);
		ms_fail_queued(ms, DOMAIN_PS);
		clock_schedule(&ms->selection_timer, 0);
	} else {
		camp(ms, best);
	}
}

static void on_timer(void *data)
{
	struct ms *ms = data;
	clock_schedule(&ms->selection_timer, SELECTION_PERIOD);
	for (struct carrier *carrier = ms->carriers; carrier < ms->carriers + MAX_CARRIERS; carrier++)
		if (clock_now() - carrier->last_heard > COVERAGE_LOST)
			carrier->present = false;
	select_cell(ms);
}

void selection_start(struct ms *ms)
{
	osmo_timer_setup(&ms->selection_timer, on_timer, ms);
	clock_schedule(&ms->selection_timer, SELECTION_PERIOD);
}

void selection_stop(struct ms *ms)
{
	osmo_timer_del(&ms->selection_timer);
	ms->serving = NULL;
	memset(ms->carriers, 0, sizeof(ms->carriers));
}

static struct carrier *find_carrier(struct ms *ms, uint16_t arfcn)
{
	struct carrier *unused = NULL;
	for (struct carrier *carrier = ms->carriers; carrier < ms->carriers + MAX_CARRIERS; carrier++) {
		if (carrier->present && carrier->arfcn == arfcn)
			return carrier;
		if (!carrier->present && !unused)
			unused = carrier;
	}
	if (unused)
		*unused = (struct carrier){ .present = true, .arfcn = arfcn };
	return unused;
}

/* SI 3 has the LAI and SI 13 the RAC. When one changes, the other is read again, so that old and new never mix. */
static bool keep(uint8_t *kept, bool *has, bool *has_other, const uint8_t *message)
{
	if (*has && !memcmp(kept, message, GSM_MACBLOCK_LEN))
		return false;
	if (*has)
		*has_other = false;
	memcpy(kept, message, GSM_MACBLOCK_LEN);
	*has = true;
	return true;
}

static void read_bcch(struct ms *ms, struct carrier *carrier, const uint8_t *message)
{
	bool changed = false;
	if (message[1] == GSM48_PDISC_RR && message[2] == GSM48_MT_RR_SYSINFO_3)
		changed = keep(carrier->si3, &carrier->has_si3, &carrier->has_si13, message);
	else if (message[1] == GSM48_PDISC_RR && message[2] == GSM48_MT_RR_SYSINFO_13)
		changed = keep(carrier->si13, &carrier->has_si13, &carrier->has_si3, message);
	if (!changed || !carrier->has_si3)
		return;

	struct sysinfo info;
	sysinfo_decode_3(&info, carrier->si3);
	if (info.cell.gprs && !carrier->has_si13)
		return;
	if (info.cell.gprs)
		info.cell.gprs = sysinfo_decode_13(&info, carrier->si13);
	info.cell.weaker = carrier->info.cell.weaker;
	bool news = !cell_equal(&info.cell, &carrier->info.cell);
	carrier->info = info;
	carrier->known = true;
	if (carrier == ms->serving && news)
		camp(ms, carrier);
	if (carrier == ms->serving && !info.cell.gprs) {
		if (ms->mode == MS_PACKET || (ms->mode == MS_ACCESSING && ms->random_access.domain == DOMAIN_PS))
			ms_go_idle(ms);
		ms_fail_queued(ms, DOMAIN_PS);
	}
	if (carrier == ms->serving || has_read_all(ms)) /* or the first to be read would win; the timer does not wait */
		select_cell(ms);
}

void selection_hear(struct ms *ms, const struct um_block *block)
{
	struct carrier *carrier = block->channel == UM_BCCH ? find_carrier(ms, block->arfcn) : NULL;
	if (!carrier)
		return;
	carrier->last_heard = clock_now();
	carrier->info.cell.weaker = block->weaker;
	read_bcch(ms, carrier, block->data);
}
