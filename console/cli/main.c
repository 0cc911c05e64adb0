#include "console/cli/usage.h"

#include <locale.h>
#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
	/* The character set only: numbers keep their decimal point in verdicts and journals. */
	setlocale(LC_CTYPE, "");
	if (argc > 1 && !strcmp(argv[1], COMPLETE_OPTION))
		return complete_line(argv + 2, (size_t)argc - 2);

	static struct options options;
	enum exit_status status;
	void *context = talloc_new(NULL);
	const struct subcommand *subcommand = options_parse(context, &options, argc, argv, &status);
	if (subcommand)
		status = subcommand->run(&options);
	talloc_free(context);

	if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_PASS)
		status = complain("standard output could not be written");
	return status;
}
