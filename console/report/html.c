/* report.html: the front matter, and the frame of each run. */
#include "console/ladder/time_text.h"
#include "console/report/markup.h"
#include "console/report/report.h"
#include "stack/codec/nas/names.h"

#include <inttypes.h>
#include <osmocom/core/talloc.h>
#include <string.h>

static void write_badge(FILE *out, const struct run *run)
{
	markup(out, "<span class=\"badge %s\">%s</span>", html_verdict_classes[run_verdict(run)], run_outcome(run));
}

/* To the second. */
static struct time_text date_text(const char *iso)
{
	struct time_text date = { "unknown" };
	if (strlen(iso) >= strlen("2000-01-01T00:00:00"))
		snprintf(date.text, sizeof(date.text), "%.10s %.8s UTC", iso, iso + 11);
	return date;
}

static void write_fact(FILE *out, const char *name, const char *value)
{
	if (value && *value)
		markup(out, "<tr><th>%s</th><td>%s</td></tr>\n", name, value);
}

static bool is_scaled(const struct journal *setup)
{
	const char *scale = journal_setting(setup, "link.time_scale");
	return *scale && strcmp(scale, "1") != 0;
}

static void write_notices(FILE *out, const struct journal *setup)
{
	if (setup_is_builtin(setup))
		markup(out,
		       "<p class=\"notice\"><b>The device was the built-in reference device</b>, a simulation inside "
		       "sscon. These verdicts say nothing about any real phone or modem.</p>\n");
	char *faults = setup_faults(NULL, setup);
	if (*faults)
		markup(out, "<p class=\"notice\"><b>The device was given faults on purpose:</b> %s.</p>\n", faults);
	talloc_free(faults);
	const char *key;
	json_t *reason;
	json_object_foreach(setup->settings, key, reason)
		if (waived_rule(key))
			markup(out, "<p class=\"notice\"><b>The device file waives %s:</b> %s</p>\n", waived_rule(key),
			       json_string_value(reason));
	if (is_scaled(setup))
		markup(out,
		       "<p class=\"notice\"><b>Time scale %s:</b> one second of the device was taken to last that many "
		       "seconds on the bench. Timers are in the device's seconds, all other times in the "
		       "bench's.</p>\n",
		       journal_setting(setup, "link.time_scale"));
}

static void write_title(FILE *out, const struct digest *digest)
{
	const char *device = digest->setup_count ? setup_device_name(digest->setups[0]) : "No device";
	for (size_t i = 1; i < digest->setup_count; i++)
		if (strcmp(device, setup_device_name(digest->setups[i])) != 0)
			device = "Several devices";
	markup(out,
	       "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	       "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
	       "'unsafe-inline'\">\n"
	       "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	       "<title>Test report: %s</title>\n<style>\n",
	       device);
	fputs(html_style, out);
	markup(out, "</style>\n</head>\n<body>\n<header><p>Protocol test report</p><h1>%s</h1>\n", device);

	const char *first = NULL, *last = NULL;
	for (const struct run *run = digest->runs; run < digest->end; run++) {
		if (run->journal && !run->recording->earlier) {
			last = run->journal->started;
			first = first ? first : last;
		}
	}
	if (first && !strncmp(first, last, strlen("2000-01-01T00:00")))
		markup(out, "<p>Tested %s</p>", date_text(first).text);
	else if (first)
		markup(out, "<p>Tested from %s to %s</p>", date_text(first).text, date_text(last).text);
	markup(out, "</header>\n");
}

static bool is_earlier_run_of(const struct run *earlier, const struct run *run)
{
	const char *place = earlier->recording->place, *slash = strrchr(place, '/');
	size_t length = slash ? slash - place : 0;
	return earlier->recording->earlier && strlen(run->recording->place) == length &&
	       !strncmp(place, run->recording->place, length);
}

static void write_tags(FILE *out, const struct digest *digest, const struct run *run)
{
	size_t earlier = 0, failed = 0;
	for (const struct run *other = digest->runs; other < digest->end; other++) {
		if (is_earlier_run_of(other, run)) {
			earlier++;
			failed += run_verdict(other) == VERDICT_FAIL;
		}
	}
	if (run->journal && digest->setup_count > 1)
		markup(out, " <a class=\"tag\" href=\"#setup%zu\">set-up %zu%s</a>", run->setup + 1, run->setup + 1,
		       setup_is_builtin(run->journal) ? ", built-in device" : "");
	if (run->deeds.count)
		markup(out, " <a class=\"tag\" href=\"#operator%zu\">operator took part</a>", run->number);
	if (earlier) {
		markup(out, " <a class=\"tag\" href=\"#earlier\">%zu earlier run%s", earlier, earlier == 1 ? "" : "s");
		markup(out, failed ? ", %zu with FAIL</a>" : "</a>", failed);
	}
}

static void write_verdict(FILE *out, const struct digest *digest, const struct run *run)
{
	const struct journal *journal = run->journal;
	markup(out, "<tr><td><a href=\"#run%zu\">%s</a><small>%s</small></td><td>%s", run->number, run_name(run),
	       journal ? journal->spec : "", journal ? journal->title : "");
	write_tags(out, digest, run);
	markup(out, "<small>%s</small></td><td class=\"time\">%s</td><td>", run_reason(run),
	       journal ? minutes_text(journal->duration).text : "");
	write_badge(out, run);
	markup(out, "</td></tr>\n");
}

static void write_verdicts(FILE *out, const struct digest *digest)
{
	markup(out, "<h2>Verdicts</h2>\n<table class=\"list verdicts\"><thead><tr><th>Case</th>"
		    "<th>Title and remarks</th><th class=\"time\">Air time</th><th>Verdict</th></tr></thead><tbody>\n");
	for (size_t i = 0; i < digest->group_count; i++) {
		markup(out, "<tr><th class=\"part\" colspan=\"4\" id=\"group%zu\">%s</th></tr>\n", i + 1,
		       digest->groups[i]);
		for (const struct run *run = digest->runs; run < digest->end; run++)
			if (run_counts_in(run, digest->groups[i]))
				write_verdict(out, digest, run);
	}
	markup(out,
	       "</tbody></table>\n<p class=\"legend\">PASS: the device met the case. FAIL: it broke the case. INCONC: "
	       "the bench, the preamble, the script or the operator kept the case from deciding. N/A: the PICS "
	       "rules the case out.</p>\n");
}

static void note_default(void *defaults, const char *key, const char *value)
{
	json_object_set_new(defaults, key, json_string(value));
}

/* Those that have a label here are always shown; the others only where they are not at their default. */
static void write_settings(FILE *out, const struct journal *setup, const char *section)
{
	static const char *const labels[][2] = {
		{ "sim.imsi", "IMSI" },
		{ "sim.algorithm", "SIM algorithm" },
		{ "link.type", "Link" },
		{ "link.time_scale", "Time scale" },
		{ "mmi.driver", "MMI driver" },
		{ "pics.gsm", "GSM, circuit-switched" },
		{ "pics.gprs", "GPRS" },
		{ "pics.umts", "UMTS" },
		{ "pics.lte", "LTE" },
		{ "pics.mode_a", "Operation mode A" },
		{ "pics.mode_b", "Operation mode B" },
		{ "pics.mode_c", "Operation mode C" },
		{ "pics.mode_c_then_b", "Mode C, then mode B" },
		{ "pics.switch_off_button", "Switch-off button" },
		{ "pics.auto_attach", "Automatic attach" },
		{ "pics.auto_attach_outstanding", "Attach by outstanding request" },
		{ "pics.release", "Release" },
	};
	struct config config;
	config_defaults(&config);
	json_t *defaults = json_object(), *value;
	config_each(&config, note_default, defaults);
	const char *key;
	json_object_foreach(setup->settings, key, value) {
		const char *label = json_equal(value, json_object_get(defaults, key)) ? NULL : key;
		for (size_t i = 0; i < ARRAY_SIZE(labels); i++)
			if (!strcmp(key, labels[i][0]))
				label = labels[i][1];
		if (label && osmo_str_startswith(key, section))
			write_fact(out, label, json_string_value(value));
	}
	json_decref(defaults);
}

static void write_setup(FILE *out, const struct digest *digest, size_t index)
{
	const struct journal *setup = digest->setups[index];
	bool builtin = setup_is_builtin(setup);
	markup(out, "<section class=\"setup\" id=\"setup%zu\">", index + 1);
	if (digest->setup_count > 1) {
		markup(out, "<h2>Set-up %zu</h2>\n", index + 1);
		write_notices(out, setup);
	} else {
		markup(out, "<h2>Set-up</h2>\n");
	}
	markup(out, "<div class=\"columns\"><div><h3>Device</h3><table class=\"facts\">\n");
	write_fact(out, "Name", setup_device_name(setup));
	write_settings(out, setup, "sim.");
	if (builtin)
		write_settings(out, setup, "ue.");
	markup(out, "</table><h3>Bench</h3><table class=\"facts\">\n<tr><th>Simulator</th><td>sscon %s</td></tr>\n",
	       setup->version);
	const char *operator_name = journal_setting(setup, "device.operator");
	write_fact(out, "Operator", *operator_name ? operator_name : "not named");
	write_settings(out, setup, "link.");
	if (!builtin)
		write_settings(out, setup, "mmi.");
	markup(out, "</table></div><div><h3>PICS</h3><table class=\"facts\">\n");
	write_settings(out, setup, "pics.");
	write_settings(out, setup, "pixit.");
	markup(out, "</table></div></div></section>\n");
}

static void write_earlier_runs(FILE *out, const struct digest *digest)
{
	size_t count = 0;
	for (const struct run *run = digest->runs; run < digest->end; run++) {
		if (!run->recording->earlier)
			continue;
		if (!count++)
			markup(out,
			       "<h2 id=\"earlier\">Earlier runs</h2>\n<p>A later run has taken the place of each of "
			       "these. Their journals and traces are kept.</p>\n<table class=\"list verdicts\"><thead>"
			       "<tr><th>Case</th><th>Device, folder and remarks</th><th class=\"time\">Started</th>"
			       "<th>Verdict</th></tr></thead><tbody>\n");
		markup(out, "<tr><td>%s</td><td>%s <span class=\"tag\">%s</span><small>%s</small></td>", run_name(run),
		       run->journal ? setup_device_name(run->journal) : "", run->recording->place, run_reason(run));
		markup(out, "<td class=\"time\">%s</td><td>", date_text(run->recording->started).text);
		write_badge(out, run);
		markup(out, "</td></tr>\n");
	}
	if (count)
		markup(out, "</tbody></table>\n");
}

static void write_log(FILE *out, const struct event_list *list, bool deeds)
{
	markup(out, "<table class=\"list log\"><tbody>\n");
	for (size_t i = 0; i < list->count; i++) {
		const struct event *event = list->items[i];
		char *deed = deeds ? deed_text(NULL, event) : NULL;
		markup(out, "<tr><td class=\"time\">%s</td><td>%s%s</td></tr>\n", tenths_text(event->at).text,
		       deeds ? "The operator " : "", deeds ? deed : event->text);
		talloc_free(deed);
	}
	if (list->left_out)
		markup(out, "<tr><td></td><td>%zu more are in the journal.</td></tr>\n", list->left_out);
	markup(out, "</tbody></table>\n");
}

static void write_run_facts(FILE *out, const struct digest *digest, const struct run *run)
{
	const struct journal *journal = run->journal;
	char seed[24];
	snprintf(seed, sizeof(seed), "%" PRIu64, journal->seed);
	markup(out, "<table class=\"facts\">\n");
	if (journal->id)
		write_fact(out, "Specification", journal->spec ? journal->spec : "none: this is no conformance case");
	write_fact(out, "Written from", journal->source);
	write_fact(out, "Group", journal->group);
	write_fact(out, "Clauses", journal->clauses);
	markup(out, "<tr><th>Device</th><td>%s%s", setup_device_name(journal),
	       setup_is_builtin(journal) ? " (a simulation inside sscon)" : "");
	if (digest->setup_count > 1)
		markup(out, ", <a href=\"#setup%zu\">set-up %zu</a>", run->setup + 1, run->setup + 1);
	markup(out, "</td></tr>\n<tr><th>Run</th><td>%s, air time %s, seed %s</td></tr>\n",
	       date_text(journal->started).text, tenths_text(journal->duration).text, seed);
	if (journal->id)
		markup(out, "<tr><th>Case file</th><td>%s<small>SHA-256 <code>%s</code></small></td></tr>\n",
		       journal->case_path, journal->hash);
	markup(out, "<tr><th>Evidence</th><td>%s%s" JOURNAL_FILE " and " TRACE_FILE "</td></tr>\n",
	       run->recording->place, *run->recording->place ? "/" : "");
	write_fact(out, "Evidence lost", journal->lost);
	markup(out, "</table>\n");
}

static void write_run(FILE *out, const struct digest *digest, const struct run *run)
{
	const struct journal *journal = run->journal;
	markup(out, "<section class=\"run\" id=\"run%zu\">\n<h2>%s <span>%s</span></h2>\n", run->number, run_name(run),
	       run->recording->by_hand ? "Session by hand, with no case and no verdict"
	       : journal	       ? journal->title
				       : "");
	if (!journal || !journal->finished || journal->id) {
		markup(out, "<p class=\"outcome\">");
		write_badge(out, run);
		markup(out, " <span>%s</span></p>\n", run_reason(run));
	}
	if (journal) {
		write_run_facts(out, digest, run);
		nas_names_set_imsi(journal_setting(journal, "sim.imsi"));
		html_write_requirements(out, run);
		html_write_steps(out, run);
		if (run->deeds.count) {
			markup(out, "<h3 id=\"operator%zu\">Operator</h3>\n", run->number);
			write_log(out, &run->deeds, true);
		}
		if (run->warnings.count) {
			markup(out, "<h3>Warnings</h3>\n");
			write_log(out, &run->warnings, false);
		}
		html_write_ladder(out, run);
	}
	markup(out, "</section>\n");
}

static void write_runs(FILE *out, const struct digest *digest)
{
	/* Writing a run sets the named value IMSI to that run's. A console that is still open needs its own back
	 * afterwards. */
	struct identity imsi = { 0 };
	identity_parse(&imsi, "IMSI", NULL);
	for (const struct run *run = digest->runs; run < digest->end; run++)
		if (recording_counts(run->recording))
			write_run(out, digest, run);
	for (const struct run *run = digest->runs; run < digest->end; run++)
		if (run->recording->by_hand)
			write_run(out, digest, run);
	nas_names_set_imsi(imsi.digits);
}

static void write_names(FILE *out)
{
	const struct nas_name *name;
	markup(out, "<p class=\"legend\">SS is the System Simulator, which plays the network. Named values");
	for (size_t i = 0, shown = 0; (name = nas_name_at(i)); i++)
		if (strcmp(name->name, "IMSI") != 0)
			markup(out, "%s <span>%s = %s</span>", shown++ ? "," : ":", name->name, name->text);
	markup(out, ".</p>\n");
}

void html_write(FILE *out, const struct digest *digest)
{
	write_title(out, digest);
	if (digest->setup_count == 1)
		write_notices(out, digest->setups[0]);
	if (digest->setup_count > 1)
		markup(out,
		       "<p class=\"notice\"><b>These runs were made with %zu different set-ups.</b> Each verdict "
		       "holds only for the set-up named beside it.</p>\n",
		       digest->setup_count);
	html_write_summary(out, digest);
	write_verdicts(out, digest);
	html_write_clauses(out, digest);
	for (size_t i = 0; i < digest->setup_count; i++)
		write_setup(out, digest, i);
	write_names(out);
	write_earlier_runs(out, digest);
	write_runs(out, digest);
	markup(out,
	       "<footer>Made by sscon " SSCON_VERSION " from the journals in this folder. sscon is not an accredited "
	       "test system, and this report is not a certificate.</footer>\n</body>\n</html>\n");
}
