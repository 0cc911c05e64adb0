/* Calls up to the NAS, in order. */
#include "stack/ue/ms/mobile.h"

#include <osmocom/core/talloc.h>

static void on_timer(void *ms)
{
	notices_deliver(ms);
}

void notices_init(struct ms *ms)
{
	INIT_LLIST_HEAD(&ms->notices);
	osmo_timer_setup(&ms->notice_timer, on_timer, ms);
}

void notices_add(struct ms *ms, struct notice notice)
{
	struct notice *kept = talloc_memdup(ms, &notice, sizeof(notice));
	OSMO_ASSERT(kept);
	if (notice.message.length)
		kept->message.data = talloc_memdup(kept, notice.message.data, notice.message.length);
	llist_add_tail(&kept->entry, &ms->notices);
	clock_schedule(&ms->notice_timer, 0);
}

static void deliver(struct ue_access *access, const struct notice *notice)
{
	const struct ue_nas_ops *up = access->up;
	void *nas = access->nas;
	switch (notice->kind) {
	case NOTICE_CAMPED:
		up->camped(nas, &notice->cell);
		break;
	case NOTICE_RECEIVED:
		access->received_on = notice->tlli;
		up->received(nas, access->rat, notice->domain, notice->message);
		break;
	case NOTICE_PAGED:
		up->paged(nas, access->rat, notice->domain, &notice->identity);
		break;
	case NOTICE_SENT:
		up->sent(nas, access->rat, notice->domain, notice->delivered);
		break;
	case NOTICE_RELEASED:
		up->released(nas, access->rat, notice->domain);
		break;
	}
}

void notices_deliver(struct ms *ms)
{
	while (!llist_empty(&ms->notices)) {
		struct notice *notice = llist_first_entry(&ms->notices, struct notice, entry);
		llist_del(&notice->entry);
		deliver(&ms->access, notice);
		talloc_free(notice);
	}
}

void notices_drop(struct ms *ms, enum domain domain)
{
	struct notice *notice, *next;
	llist_for_each_entry_safe(notice, next, &ms->notices, entry) {
		if (domain == DOMAIN_NONE ||
		    (notice->domain == domain && (notice->kind == NOTICE_SENT || notice->kind == NOTICE_RELEASED))) {
			llist_del(&notice->entry);
			talloc_free(notice);
		}
	}
}
