#include "console/prompt/page.h"

#include "console/prompt/session.h"

#include <stdlib.h>

FILE *page_start(struct page *page)
{
	page->file = open_memstream(&page->text, &page->length);
	OSMO_ASSERT(page->file);
	return page->file;
}

void page_show(struct page *page, const char *title)
{
	fclose(page->file);
	session_asker()->show_text(title, page->text);
	free(page->text);
}
