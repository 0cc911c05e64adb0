/* The writers of report.html and junit.xml. The caller looks at the stream for errors. */
#pragma once

#include "console/report/digest.h"

/* Writes both files, each whole or not at all. */
bool reports_save(const char *folder, const struct digest *digest, struct error *error);

void junit_write(FILE *out, const struct digest *digest);
void html_write(FILE *out, const struct digest *digest);

/* Parts of the page. */
extern const char html_style[];
extern const char *const html_verdict_classes[VERDICT_COUNT];
void html_write_summary(FILE *out, const struct digest *digest);
void html_write_clauses(FILE *out, const struct digest *digest);
void html_write_requirements(FILE *out, const struct run *run);
void html_write_steps(FILE *out, const struct run *run);
/* Reads the run's journal again. */
void html_write_ladder(FILE *out, const struct run *run);
