/* Prints the CPU seconds that 20 minutes of an idle cell with a camped mobile take. */
#include "tests/support/um_bench.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>
#include <time.h>

int main(void)
{
	struct um_bench *bench = um_bench_camped(1, NULL);
	clock_t start = clock();
	loop_for(SECONDS(20 * 60));
	printf("%.3f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
	bool camped = bench->phones[0].cell.on;
	talloc_free(bench);
	return !camped;
}
