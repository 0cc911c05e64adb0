/* The top of the screen: the case, then the device, its cells and its state, then how far a queue has come, then
 * what is wrong with the bench. */
#include "console/ui/ui.h"
#include "stack/codec/nas/names.h"
#include "stack/core/clock.h"
#include "stack/core/rat.h"
#include "stack/ss/ss.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define LEAST_NAME_WIDTH 16
#define LONGEST_BAR 60

static const struct view_run *titled_run(void)
{
	const struct view *view = ui_view();
	const struct row *selected = ladder_selected();
	if (ui.scene == SCENE_LADDER && selected && (ui.recording || (selected->run && !view_running(view))))
		return view_run(view, selected->run);
	return view_running(view) || (ui.scene != SCENE_PICKER && !view->by_hand) ? view_last_run(view) : NULL;
}

static const char *state_of(const struct view_run *run, enum tone *tone)
{
	*tone = TONE_STRONG;
	if (!run)
		return !ui.recording ? "NO CASE" : ui.recording->is_capture ? "CAPTURE" : "BY HAND";
	if (run->verdict) {
		enum verdict verdict = run->verdict->verdict;
		*tone = verdict_tone(verdict, run->verdict->ok);
		return verdict == VERDICT_PASS && !run->verdict->ok ? "PASS, NOT CLEAN" : verdict_word(verdict);
	}
	if (ui.recording || session_view()->hold)
		*tone = TONE_WARNING;
	return ui.recording ? "UNFINISHED" : session_view()->hold ? "PAUSED" : "RUNNING";
}

static void draw_title(void *memory)
{
	const struct view_run *run = titled_run();
	char *facts = talloc_strdup(memory, "");
	if (!ui.recording && clock_mode() != TIME_WALL && clock_speed() != 1)
		facts = talloc_asprintf_append(facts, "speed %g   ", clock_speed());
	if (run && (run->verdict || !ui.recording))
		facts = talloc_asprintf_append(facts, "%s / %s  ",
					       minutes_text(view_time_used(ui_view(), run, clock_now())).text,
					       minutes_text(run->start->high).text);

	enum tone tone;
	const char *state = state_of(run, &tone);
	int badge = COLS - text_columns(state) - 2, right = badge - text_columns(facts);
	draw_repeated(0, 0, COLS, A_REVERSE, " ");
	int x = 1 + draw_text(0, 1, right - 3, A_REVERSE | A_BOLD, run ? run->start->name : "sscon " SSCON_VERSION);
	draw_format(0, x, right - x - 2, A_REVERSE, "  %s", run ? run->start->text : "");
	draw_text(0, right, badge - right, A_REVERSE, facts);
	draw_format(0, badge, COLS - badge, tone_style(tone) | A_REVERSE | A_BOLD, " %s ", state);
}

/* From the most that is said of each cell to the least. */
enum verbosity { AT_LENGTH, BY_AREA, BY_NAME };

static const char *cells_text(void *memory, enum verbosity verbosity)
{
	char *text = talloc_strdup(memory, ""), area[32];
	for (int name = 'A'; name < 'A' + CELL_COUNT; name++) {
		const struct cell *cell = ss_cell((char)name);
		if (!cell->on)
			continue;
		text = talloc_asprintf_append(text, "%s%c", !*text ? "cell " : verbosity == BY_NAME ? " " : ", ", name);
		if (verbosity == BY_NAME)
			continue;
		bool at_length = verbosity == AT_LENGTH;
		area_text(area, sizeof(area), area_type(cell->rat), &cell->area);
		text = talloc_asprintf_append(text, " %s", at_length ? area : nas_name_of(area));
		if (at_length && nas_name_of(area) != area)
			text = talloc_asprintf_append(text, " (%s)", nas_name_of(area));
		if (at_length || !rat_of(cell->rat)->gb_mode)
			text = talloc_asprintf_append(text, " %s", rat_of(cell->rat)->label);
		if (cell->weaker)
			text = talloc_asprintf_append(text, " -%u dB", cell->weaker);
	}
	return *text ? text : "no cell on";
}

static void draw_device_line(void *memory)
{
	if (ui.recording) {
		draw_format(1, 1, COLS - 2, tone_style(TONE_WARNING), "%s: %s",
			    ui.recording->is_capture ? "Capture" : "Recording", ui.recording_folder);
		return;
	}
	const struct config *config = ui.config;
	const char *name = config->device.name, *summary = runner_device_summary();
	if (config->link.type != LINK_BUILTIN)
		name = talloc_asprintf(memory, "%s%s%s", name, *name ? " on " : "",
				       get_value_string(link_type_names, config->link.type));
	else if (!strcasestr(name, "built-in"))
		name = talloc_asprintf(memory, "%s%s", name, *name ? " (built-in)" : "built-in device");
	if (config->fault_count)
		name = talloc_asprintf(memory, "%s, %zu fault%s", name, config->fault_count,
				       config->fault_count > 1 ? "s" : "");
	const char *cells = cells_text(memory, AT_LENGTH);
	if (text_columns(name) + text_columns(cells) + 44 > COLS)
		cells = cells_text(memory, BY_AREA);
	if (LEAST_NAME_WIDTH + text_columns(cells) + text_columns(summary) + 8 > COLS)
		cells = cells_text(memory, BY_NAME);
	int x = 1 + draw_text(1, 1, OSMO_MAX(COLS - 8 - text_columns(cells) - text_columns(summary), LEAST_NAME_WIDTH),
			      A_BOLD, name);
	x += draw_format(1, x, COLS - x, A_NORMAL, "   %s   ", cells);
	x = OSMO_MAX(x, COLS - 1 - text_columns(summary));
	draw_text(1, x, COLS - x, A_NORMAL, summary);
}

/* Only while several cases are queued. Returns the lines used. */
static int draw_progress(int y)
{
	struct progress progress = campaign_progress();
	if (ui.recording || progress.total < 2 || !campaign_busy())
		return 0;
	int x = 3 + draw_text(y, 1, COLS - 2, A_NORMAL, progress_text(&progress).text);
	int length = OSMO_MIN(COLS - 1 - x, OSMO_MIN(COLS - 68, LONGEST_BAR));
	draw_repeated(y, COLS - 1 - length, length, A_DIM, glyph.empty);
	draw_repeated(y, COLS - 1 - length, length * (int)progress.done / (int)progress.total, tone_style(TONE_UPLINK),
		      glyph.full);
	return 1;
}

/* Takes a line only while there are any. */
static int draw_orders(void *memory, int y)
{
	char *text = talloc_strdup(memory, "");
	struct order order;
	for (size_t i = 0; !ui.recording && runner_order_at(i, &order); i++)
		text = talloc_asprintf_append(text, "%s%s", i ? "; " : "", order.text);
	if (*text)
		draw_format(y, 1, COLS - 2, tone_style(campaign_busy() ? TONE_DIM : TONE_WARNING), "Orders%s: %s",
			    campaign_busy() ? " after the case" : "", text);
	return *text != '\0';
}

int status_draw(void)
{
	void *memory = talloc_new(NULL);
	draw_title(memory);
	draw_device_line(memory);
	int y = 2 + draw_orders(memory, 2);
	talloc_free(memory);

	y += draw_progress(y);
	const struct view *view = session_view();
	const struct event *troubles[] = { view->evidence_trouble, view->link_trouble, view->mmi_trouble };
	for (size_t i = 0; i < ARRAY_SIZE(troubles); i++) {
		if (!troubles[i])
			continue;
		attr_t style = tone_style(TONE_BAD) | A_REVERSE;
		draw_repeated(y, 0, COLS, style, " ");
		draw_format(y++, 1, COLS - 2, style, "%s: %s", troubles[i]->name, troubles[i]->text);
	}
	return y;
}
