/* Text of several lines, for whoever has given the command. A line that is not indented is a heading, and the last gap
 * of two spaces starts the column that wraps. */
#pragma once

#include <stdio.h>

struct page {
	FILE *file;
	char *text;
	size_t length;
};

FILE *page_start(struct page *page);
/* Also frees it. */
void page_show(struct page *page, const char *title);
