#include "console/control/request.h"

#include "console/control/reply_data.h"
#include "console/evidence/event_json.h"
#include "console/evidence/evidence.h"
#include "console/inspect/inspection_json.h"
#include "console/ladder/search.h"
#include "console/prompt/commands.h"
#include "console/prompt/help.h"
#include "console/prompt/pace.h"
#include "console/prompt/session.h"
#include "console/prompt/state.h"
#include "stack/core/clock.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define ROWS_PER_TURN 64
#define MOST_FOUND 100

struct request {
	struct requester *requester;
	json_t *id, *data;
	struct reply reply;
	const char *page; /* text of several lines, in place of the reply's */
	struct words words;
	enum request_progress (*go_on)(struct request *request); /* NULL once it is done */

	uint64_t row;			/* search: the one after the next to look at */
	struct evidence_reader *reader; /* open */
	struct inspection *inspection;
};

static struct request *being_run;

static void keep_page(const char *title, const char *text)
{
	(void)title;
	being_run->page = talloc_strdup(being_run, text);
}

static void keep_cases(const struct case_list *cases, const char *listed_by)
{
	help_cases(cases, listed_by);
	being_run->data = data_of_cases(cases);
}

static void keep_steps(const struct case_list *cases)
{
	help_steps(cases);
	being_run->data = data_of_steps(cases);
}

static const struct frontend asker = {
	.scripted = true,
	.show_text = keep_page,
	.show_cases = keep_cases,
	.show_steps = keep_steps,
};

static const char *argument(const struct request *request)
{
	return request->words.count > 1 ? request->words.word[1] : NULL;
}

static enum request_progress finish(struct request *request, struct reply reply)
{
	request->reply = reply;
	request->go_on = NULL;
	return REQUEST_DONE;
}

static enum request_progress await_settling(struct request *request)
{
	if (!session_settled())
		return REQUEST_WAITING;
	request->data = data_of_state();
	return finish(request, REPLY_OK);
}

static enum request_progress await_message_or_time(struct request *request)
{
	struct wait *wait = &request->requester->wait;
	struct error error;
	enum wait_progress progress = wait_follow(wait, session_view(), pace_stands_still(), &error);
	if (progress == WAIT_ON)
		return REQUEST_WAITING;
	if (progress == WAIT_OVER && wait->message)
		request->data = data_of_row(view_row(session_view(), wait->unseen - 1));
	return finish(request, reply_of(progress == WAIT_OVER, &error));
}

static bool start_wait(struct request *request, struct error *error)
{
	request->go_on = argument(request) ? await_message_or_time : await_settling;
	return !argument(request) || wait_start(&request->requester->wait, &request->words, error);
}

static enum request_progress search_on(struct request *request)
{
	const struct view *view = session_view();
	struct search search = { .text = argument(request) };
	json_t *rows = json_object_get(request->data, "rows");
	for (int left = ROWS_PER_TURN; request->row > view->first && json_array_size(rows) < MOST_FOUND; left--) {
		if (!left)
			return REQUEST_WORKING;
		const struct row *row = view_row(view, --request->row);
		if (search_finds(&search, row))
			json_array_insert_new(rows, 0, data_of_row(row));
	}
	return finish(request, reply_ok("%zu found%s", json_array_size(rows),
					request->row > view->first ? ", and there may be older ones" : ""));
}

static bool start_search(struct request *request, struct error *error)
{
	request->data = json_pack("{s:[]}", "rows");
	request->row = session_view()->end;
	request->go_on = search_on;
	return argument(request) || error_set(error, "usage: search TEXT");
}

static void keep_verdict(void *context, const struct event *event)
{
	const struct request *request = context;
	if (event->kind == EV_VERDICT)
		json_array_append_new(json_object_get(request->data, "verdicts"), data_of_verdict(event));
}

static enum request_progress read_on(struct request *request)
{
	struct error error;
	enum read_progress progress = evidence_read_on(request->reader, ROWS_PER_TURN, &error);
	return progress == READ_MORE ? REQUEST_WORKING : finish(request, reply_of(progress == READ_DONE, &error));
}

static enum request_progress inspect_on(struct request *request)
{
	if (inspection_go_on(request->inspection))
		return REQUEST_WORKING;
	char text[256];
	const struct inspection_totals *totals = inspection_totals(request->inspection);
	const char *trouble = totals->trouble.text;
	if (!totals->capture.understood)
		return finish(request, reply_failed("%s", trouble));
	return finish(request,
		      reply_ok("%s%s%s", totals_text(text, sizeof(text), totals), *trouble ? "; " : "", trouble));
}

static bool start_inspection(struct request *request, struct error *error)
{
	request->data = json_object();
	request->inspection =
		inspection_open(request, argument(request), NULL, json_digest_create(request, request->data), error);
	request->go_on = inspect_on;
	return request->inspection;
}

static bool start_open(struct request *request, struct error *error)
{
	const char *folder = argument(request) ? argument(request) : campaign_folder();
	if (!strcmp(folder, TAP_ARGUMENT))
		return error_set(error, "a program listens to the tap with sscon inspect --json --tap");
	if (is_capture_file(folder))
		return start_inspection(request, error);
	request->data = json_pack("{s:[]}", "verdicts");
	request->reader = evidence_reader_open(request, folder, keep_verdict, request, error);
	request->go_on = read_on;
	return request->reader;
}

static json_t *shown_verdict(const struct request *request)
{
	return data_of_verdict(state_verdict(argument(request), NULL));
}

static json_t *listed_faults(const struct request *request)
{
	return argument(request) ? NULL : data_of_faults();
}

/* What is different for a program. A command has one of the three. */
static const struct variant {
	const char *command;
	bool (*start)(struct request *request, struct error *error); /* in place of the command's own work */
	json_t *(*data)(void);					     /* after it */
	json_t *(*data_for)(const struct request *request);
} variants[] = {
	{ "wait", .start = start_wait },	{ "search", .start = start_search },
	{ "open", .start = start_open },	{ "run", .data = data_of_state },
	{ "state", .data = data_of_state },	{ "auto", .data = data_of_orders },
	{ "cell", .data = data_of_cells },	{ "verdict", .data_for = shown_verdict },
	{ "fault", .data_for = listed_faults },
};

static struct variant variant_of(const struct prompt_command *command)
{
	for (size_t i = 0; i < ARRAY_SIZE(variants); i++)
		if (!strcmp(variants[i].command, command->name))
			return variants[i];
	return (struct variant){ 0 };
}

static void run(struct request *request, const struct prompt_command *command)
{
	if (command->acts)
		request->requester->wait.unseen = session_view()->end;
	being_run = request;
	session_set_asker(&asker);
	request->reply = prompt_run(command, &request->words);
	session_set_asker(NULL);
	being_run = NULL;
}

static void execute(struct request *request, const char *line)
{
	const struct prompt_command *command;
	request->reply = prompt_parse(request, line, &request->words, &command);
	if (!command)
		return;
	struct variant variant = variant_of(command);
	struct error error;
	if (!variant.start)
		run(request, command);
	else if (!variant.start(request, &error))
		request_cancel(request, error.text);
	if (!request->reply.ok)
		return;
	if (variant.data || variant.data_for)
		request->data = variant.data ? variant.data() : variant.data_for(request);
	if (request->requester->number && !command->looks && !request->page) {
		const char *text = talloc_asprintf(request, "client %u: %s", request->requester->number, line);
		event_emit(&(struct event){ .kind = EV_LOG, .name = LOG_OF_CLIENT, .ok = true, .text = text });
	}
}

static int release(struct request *request)
{
	if (request->requester)
		osmo_timer_del(&request->requester->wait.timer);
	json_decref(request->id);
	json_decref(request->data);
	return 0;
}

struct request *request_refused(void *context, const char *why)
{
	struct request *request = talloc_zero(context, struct request);
	OSMO_ASSERT(request);
	talloc_set_destructor(request, release);
	request_cancel(request, why);
	return request;
}

struct request *request_start(void *context, struct requester *requester, const char *line)
{
	struct request *request = request_refused(context, "write {\"id\": ..., \"command\": \"...\"}");
	json_error_t error;
	json_t *object = json_loads(line, JSON_REJECT_DUPLICATES, &error);
	const char *command = json_string_value(json_object_get(object, "command"));
	request->requester = requester;
	request->id = json_incref(json_object_get(object, "id"));
	if (command)
		execute(request, command);
	else if (!object)
		request->reply = reply_failed("the line is not JSON: %s", error.text);
	json_decref(object);
	return request;
}

enum request_progress request_go_on(struct request *request)
{
	return request->go_on ? request->go_on(request) : REQUEST_DONE;
}

void request_cancel(struct request *request, const char *why)
{
	finish(request, reply_failed("%s", why));
}

json_t *request_reply(const struct request *request)
{
	const struct reply *reply = &request->reply;
	return json_pack("{s:O?, s:b, s:o, s:O*}", "id", request->id, "ok", reply->ok, "text",
			 json_from_text(request->page && reply->ok ? request->page : reply->text), "data",
			 reply->ok ? request->data : NULL);
}
