/* Pages. A page goes out once, and silence after it can be a verdict, so it waits until the device is sure to be
 * listening to its paging channel, and counts only once the radio is sure to have sent it. */
#include "stack/codec/nas/names.h"
#include "stack/ss/bss/packet.h"

#include <osmocom/core/talloc.h>

#define MAX_PAGES 32
#define BACK_TO_CCCH MILLISECONDS(500) /* after a mobile has let go of its last TBF */
#define T3180 SECONDS(5)
#define MAX_WAIT SECONDS(10) /* outlasts a radio link failure and a failing send */

struct page {
	struct llist_head entry;
	uint32_t ticket;
	enum domain domain;
	struct identity identity;
	unsigned cells; /* a bit for each cell that has yet to send it */
	usec_t wait_until;
	usec_t air;	  /* 0 until it has gone out */
	bool unconfirmed; /* the radio has yet to say what became of it */
};

static unsigned bit_of(const struct bts *bts)
{
	return 1U << (bts - bts->bss->cells);
}

void paging_start(struct bss *bss, const struct command *command)
{
	if (command->identity.type != IDENTITY_IMSI && command->identity.type != IDENTITY_TMSI) {
		network_fail(command->ticket, "a page on Um needs an IMSI, a TMSI or a P-TMSI");
		return;
	}
	if (llist_count(&bss->pages) >= MAX_PAGES) {
		network_fail(command->ticket, "%d pages are already waiting", MAX_PAGES);
		return;
	}
	struct page *page = talloc(bss, struct page);
	OSMO_ASSERT(page);
	*page = (struct page){ .ticket = command->ticket,
			       .domain = command->domain,
			       .identity = command->identity,
			       .wait_until = clock_now() + MAX_WAIT };
	for (const struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
		if (bts->cell.on)
			page->cells |= bit_of(bts);
	llist_add_tail(&page->entry, &bss->pages);
}

static void finish_in_cell(struct page *page, const struct bts *bts, const char *why)
{
	page->cells &= ~bit_of(bts);
	if (page->cells)
		return;
	if (why)
		network_fail(page->ticket, "%s", why);
	else
		network_report(
			&(struct event){ .kind = EV_OUTCOME, .ticket = page->ticket, .ok = true, .air = page->air });
	llist_del(&page->entry);
	talloc_free(page);
}

static bool all_quiet(const struct bss *bss)
{
	for (const struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
		if (sdcch_in_use(bts) || (bts->pdch && pdch_in_use(bts->pdch)))
			return false;
	usec_t lingers = bss->late_release ? T3180 : bss->t3192;
	return !bss->last_heard || clock_now() - bss->last_heard >= lingers + BACK_TO_CCCH;
}

static void send_page(struct page *page, struct bts *bts, struct um_block *block)
{
	char identity[64];
	ccch_encode(block->data,
		    &(struct ccch_message){ .kind = CCCH_PAGE, .identity = page->identity, .domain = page->domain });
	block->unacknowledged = true;
	/* The wait for the TBFs to end has timed out. The device may be in one, so page on the PACCH too. */
	if (bts->pdch && pdch_in_use(bts->pdch)) {
		bts->pdch->page_due = true;
		bts->pdch->page = (struct rlcmac_block){ .kind = RLCMAC_PAGING_REQUEST,
							 .identity = page->identity,
							 .domain = page->domain };
	}
	page->air = bts_air_time(bts, block->fn);
	bts_report(bts, (struct event){ .kind = EV_PAGE,
					.air = page->air,
					.direction = DOWNLINK,
					.domain = page->domain,
					.ticket = page->ticket,
					.name = "PAGING REQUEST TYPE 1",
					.value = identity_text(identity, sizeof(identity), &page->identity) });
	page->unconfirmed = bts->bss->radio->confirms;
	if (!page->unconfirmed)
		finish_in_cell(page, bts, NULL);
}

void paging_confirm(struct bss *bss, const char *doubt)
{
	struct page *page = llist_first_entry_or_null(&bss->pages, struct page, entry);
	if (!page || !page->unconfirmed)
		return;
	page->cells = 0;
	finish_in_cell(page, bss->cells, doubt);
}

/* This process is behind the air, so the page had better wait for the next block of its group. */
static bool is_too_late(const struct bts *bts, const struct um_block *block)
{
	return bts->bss->radio->confirms && bts_air_time(bts, block->fn) < clock_now() + clock_lag();
}

bool paging_fill(struct bts *bts, struct um_block *block)
{
	struct page *page = llist_first_entry_or_null(&bts->bss->pages, struct page, entry);
	if (!page || page->unconfirmed || !(page->cells & bit_of(bts)) ||
	    (clock_now() < page->wait_until && (!all_quiet(bts->bss) || is_too_late(bts, block))))
		return false;
	for (const struct bts *other = bts->bss->cells; other < bts->bss->cells + GSM_CELL_COUNT; other++) {
		if (sdcch_in_use(other)) {
			page->cells = 0;
			finish_in_cell(page, bts, "an RR connection is open, so the device would not hear a page");
			return false;
		}
	}
	send_page(page, bts, block);
	return true;
}

void paging_forget_cell(struct bts *bts, const char *why)
{
	struct page *page, *next;
	llist_for_each_entry_safe(page, next, &bts->bss->pages, entry)
		finish_in_cell(page, bts, page->air && !page->unconfirmed ? NULL : why);
}
