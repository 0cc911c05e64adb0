/* What picker.c, which keeps the list of cases, shows picker_draw.c. */
#pragma once

#include "console/ui/ui.h"

enum entry_kind { ENTRY_SELECTION, ENTRY_GROUP, ENTRY_CASE };

struct entry {
	enum entry_kind kind;
	enum selection selection;
	struct case_list cases; /* that it stands for; it runs those of the selection */
	bool folded;
};

struct picker_list {
	struct entry *entries; /* the selections, then each group with its cases */
	int count, cursor;
	size_t shown, total;	 /* cases */
	const char *narrowed_by; /* the words of `list`, and the filter; or empty */
};

/* As it is now. Valid until the next call of any picker function. */
const struct picker_list *picker_list(void);
/* How many entries the last drawing had room for. */
int picker_page_height(void);
