/* Fills a view with the recorded runs in a folder of evidence, or with a capture. The view is a talloc chunk, and the
 * caller's. */
#pragma once

#include "console/ladder/view.h"

struct view *read_recording(const char *folder, struct error *error);

/* A little in each turn of the loop, so that the cell stays on the air and the prompt alive. Ends the reading before
 * it. `folder` may be a capture. `done` gets the view and the folder, or NULL and why not. */
bool reading_start(const char *folder, void (*done)(struct view *view, const char *folder_or_why), struct error *error);
/* A view of what comes to the tap for as long as it lives. `grown` is told of each row. */
struct link_config;
struct view *reading_of_tap(const struct link_config *link, void (*grown)(void), const char **source,
			    struct error *error);
/* Does nothing if none is under way. */
void reading_cancel(void);
