/* Choosing cases: by id, file or pattern, by radio access and group, and by what did not pass. */
#pragma once

#include "lua/runner.h"

struct case_list {
	const struct case_info **items;
	size_t count;
};
void case_list_add(void *context, struct case_list *list, const struct case_info *info);
bool case_list_has(const struct case_list *list, const struct case_info *info);
void case_list_sort(struct case_list *list); /* as the catalogue is */
/* The cases from `start` on that share its group; a part of the list, and no copy. */
struct case_list case_list_group(const struct case_list *list, size_t start);
/* How long those take that apply. */
usec_t case_list_duration(const struct case_list *list);

#define CHOICE_MAX_GROUPS 32

/* An empty one is the whole catalogue. The texts are borrowed. */
struct choice {
	const char *const *names; /* ids, ids without their variant, files and patterns */
	size_t name_count;
	unsigned rats; /* 1 << each enum rat; 0 is any */
	const char *groups[CHOICE_MAX_GROUPS];
	size_t group_count;
	const char *failed_in; /* only what did not pass in this folder of evidence; or NULL */
};

/* RAT_NONE unless the word is a name of one: gsm or geran, and so on. */
enum rat rat_named(const char *word);
/* One, or several with commas between them. */
bool choice_add_rats(struct choice *choice, const char *words, struct error *error);
bool choice_add_group(struct choice *choice, const char *group, struct error *error);
/* A group as it is easiest to type: "combined-attach". */
struct group_word {
	char text[64];
};
struct group_word group_word(const char *group);
/* Does it leave anything out? */
bool choice_narrows(const struct choice *choice);

/* The list is a talloc child of `context`. Finding nothing is an error, unless that is because nothing has failed. */
bool choose_cases(void *context, const struct choice *choice, struct case_list *list, struct error *error);
/* Adds what one name stands for. */
bool choose_named(void *context, const char *name, struct case_list *list, struct error *error);

bool is_case_pattern(const char *name);
/* With or without its variant. */
bool case_matches_pattern(const struct case_info *info, const char *pattern);
