#include "console/campaign/report_job.h"

#include "console/evidence/evidence.h"

#include <fcntl.h>
#include <osmocom/core/select.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static pid_t child;
static struct osmo_fd complaint; /* readable when the child is about to end */

bool report_job_running(void)
{
	return child > 0;
}

void report_job_wait(void)
{
	if (!report_job_running())
		return;
	int status = -1;
	struct error error = { "the reports could not be written" };
	waitpid(child, &status, 0);
	child = 0;
	ssize_t length = read(complaint.fd, error.text, sizeof(error.text) - 1);
	if (length > 0)
		error.text[length] = '\0';
	osmo_fd_close(&complaint);
	if (status)
		event_bench(false, "evidence", "%s", error.text);
}

static int on_end(struct osmo_fd *fd, unsigned what)
{
	(void)fd, (void)what;
	report_job_wait();
	return 0;
}

static bool start_child(const char *folder)
{
	int ends[2];
	if (pipe2(ends, O_CLOEXEC))
		return false;
	child = fork();
	if (!child) {
		struct error error;
		if (evidence_write_reports(folder, &error))
			_exit(0);
		dprintf(ends[1], "%s", error.text);
		_exit(1);
	}
	close(ends[1]);
	osmo_fd_setup(&complaint, ends[0], OSMO_FD_READ, on_end, NULL, 0);
	if (child > 0)
		osmo_fd_register(&complaint);
	else
		close(ends[0]);
	return child > 0;
}

void report_job_start(const char *folder, bool in_background)
{
	struct error error;
	report_job_wait();
	if (!(in_background && start_child(folder)) && !evidence_write_reports(folder, &error))
		event_bench(false, "evidence", "%s", error.text);
}
