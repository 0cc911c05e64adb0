#include "console/cli/signals.h"
#include "console/cli/subcommands.h"
#include "console/inspect/inspection_json.h"
#include "console/inspect/ladders.h"
#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"
#include "stack/core/printable.h"

#include <osmocom/core/talloc.h>

static void print_row(void *context, const struct row *row)
{
	bool *has_begun = context;
	char line[2048], safe[4 * sizeof(line)];
	if (row->kind == EV_CASE && *has_begun)
		putchar('\n');
	*has_begun = true;
	puts(text_printable(safe, sizeof(safe), ladders_line(line, sizeof(line), row)));
}

static struct inspection *listen_until_stopped(void *memory, const struct config *config, struct inspection_sink *sink,
					       struct error *error)
{
	if (!signals_open(NULL, error))
		return NULL;
	struct inspection *inspection = inspection_listen(memory, &config->link, config, sink, error);
	if (inspection)
		print_progress("Listening for GSMTAP on %s; Ctrl-C ends it.", inspection_source(inspection));
	while (inspection && !signals_stopped_by() && !fflush(stdout))
		loop_once();
	signals_close();
	return inspection;
}

static enum exit_status conclude(struct inspection *inspection)
{
	while (!ferror(stdout) && inspection_go_on(inspection))
		continue;
	const struct inspection_totals *totals = inspection_totals(inspection);
	if (fflush(stdout) || ferror(stdout))
		return complain("standard output could not be written");
	if (*totals->trouble.text)
		return complain("%s", totals->trouble.text);
	return totals->remarks[REMARK_FINDING] ? EXIT_FAIL : EXIT_PASS;
}

enum exit_status command_inspect(struct options *options)
{
	if (options->tap == (options->argument_count > 0))
		return complain("inspect needs either CAPTURE or --tap (see sscon inspect --help)");
	static char buffer[64 << 10];
	setvbuf(stdout, buffer, _IOFBF, sizeof(buffer));
	clock_init(TIME_VIRTUAL);
	nas_names_set_imsi(options->config.sim.imsi);
	struct error error;
	bool has_begun = false;
	void *memory = talloc_new(NULL);
	struct inspection_sink *sink =
		options->json ? json_lines_create(memory, stdout)
			      : ladders_create(memory, (struct ladders_reader){ print_row, &has_begun, options->tap });
	struct inspection *inspection =
		options->tap ? listen_until_stopped(memory, &options->config, sink, &error)
			     : inspection_open(memory, options->arguments[0], &options->config, sink, &error);
	enum exit_status status = inspection ? conclude(inspection) : complain("%s", error.text);
	talloc_free(memory);
	return status;
}
