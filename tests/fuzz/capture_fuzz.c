/* A capture from anywhere: read, judged, and made into ladders or JSON. A mistake in the rules counts as a crash. */
#include "console/inspect/inspection_json.h"
#include "console/inspect/ladders.h"

#include <osmocom/core/talloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define PRINTED_SHARE 256 /* an inspection loads the rules anew, which takes far longer than reading an input */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void make_line(void *unused, const struct row *row)
{
	(void)unused;
	char line[2048];
	ladders_line(line, sizeof(line), row);
}

static void refuse(const char *why)
{
	fprintf(stderr, "%s\n", why);
	abort();
}

static void pass_over(void *unused, const struct remark *remark)
{
	(void)unused, (void)remark;
}

static void judge(void *inspector, const struct sighting *sighting)
{
	struct error error;
	if (!sighting->copy_of && !inspector_hear(inspector, sighting, pass_over, NULL, &error))
		refuse(error.text);
}

static void end_device(void *inspector, const struct captured_device *device)
{
	struct error error;
	if (!inspector_end_device(inspector, device, pass_over, NULL, &error))
		refuse(error.text);
}

static void read_and_judge(void *memory, const char *path)
{
	static struct inspector *inspector;
	static struct config config;
	struct error error;
	if (!inspector) {
		config_defaults(&config);
		inspector = inspector_open(NULL, &config, false, &error);
	}
	struct capture *capture =
		capture_open(memory, path, (struct capture_listener){ judge, end_device, inspector }, &error);
	while (capture && capture_read_on(capture, &error) == CAPTURE_MORE)
		continue;
}

static void inspect(void *memory, const char *path, bool as_json)
{
	struct error error;
	FILE *out = fopen("/dev/null", "w");
	struct inspection_sink *sink = as_json ? json_lines_create(memory, out)
					       : ladders_create(memory, (struct ladders_reader){ .show = make_line });
	struct inspection *inspection = inspection_open(memory, path, NULL, sink, &error);
	while (inspection && inspection_go_on(inspection))
		continue;
	fclose(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char path[64];
	int fd = memfd_create("capture", 0);
	if (fd < 0 || write(fd, data, size) != (ssize_t)size)
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	unsigned sum = 0;
	for (size_t i = 0; i < size; i++)
		sum += data[i];
	void *memory = talloc_new(NULL);
	read_and_judge(memory, path);
	if (sum % (2 * PRINTED_SHARE) < 2)
		inspect(memory, path, sum % 2);
	talloc_free(memory);
	close(fd);
	return 0;
}
