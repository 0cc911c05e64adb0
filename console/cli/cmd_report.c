/* sscon report DIR: makes the reports again. */
#include "console/cli/subcommands.h"
#include "console/report/report.h"

#include <osmocom/core/talloc.h>

enum exit_status command_report(struct options *options)
{
	const char *folder = options->arguments[0];
	struct error error;
	struct digest *digest = digest_folder(folder, &error);
	if (!digest)
		return complain("%s", error.text);

	enum exit_status status = EXIT_PASS;
	for (const struct run *run = digest->runs; run < digest->end; run++)
		if (run->damage)
			status = complain("%s", run->damage);
	if (reports_save(folder, digest, &error)) {
		print_safely("%s", folder_join(digest, folder, REPORT_FILE));
		print_safely("%s", folder_join(digest, folder, JUNIT_FILE));
	} else {
		status = complain("%s", error.text);
	}
	talloc_free(digest);
	return status;
}
