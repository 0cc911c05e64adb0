/* A journal from anywhere: loaded for a replay, read for the console, and made into both reports. */
#include "console/evidence/evidence.h"
#include "console/evidence/replay.h"
#include "console/report/report.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void copy_event(void *context, const struct event *event)
{
	talloc_free(event_copy(context, event));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char path[64];
	int fd = memfd_create(JOURNAL_FILE, 0);
	FILE *out = fopen("/dev/null", "w");
	if (fd < 0 || !out || write(fd, data, size) != (ssize_t)size)
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);

	struct error error;
	talloc_free(replay_load(NULL, path, &error));
	evidence_read(path, copy_event, NULL, &error);
	struct digest *digest = digest_folder(path, &error);
	if (!digest)
		abort();
	html_write(out, digest);
	junit_write(out, digest);
	talloc_free(digest);
	fclose(out);
	close(fd);
	return 0;
}
