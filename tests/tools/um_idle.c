/* Prints the CPU seconds that 20 minutes of an idle cell with a camped mobile take. */
#include "tests/support/um_harness.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <time.h>

int main(void)
{
	struct um_harness *harness = um_harness_camped(1, NULL);
	clock_t start = clock();
	loop_for(SECONDS(20 * 60));
	printf("%.3f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
	bool camped = harness->phones[0].cell.on;
	talloc_free(harness);
	return !camped;
}
