#include "console/campaign/tally.h"

enum exit_status tally_status(const struct tally *tally)
{
	if (tally->error)
		return EXIT_USAGE;
	if (tally->verdicts[VERDICT_FAIL])
		return EXIT_FAIL;
	if (tally->verdicts[VERDICT_INCONC])
		return EXIT_INCONC;
	if (tally->evidence_lost || tally->refused)
		return EXIT_USAGE;
	return tally->verdicts[VERDICT_NONE] || tally->interrupted ? EXIT_INCONC : EXIT_PASS;
}
