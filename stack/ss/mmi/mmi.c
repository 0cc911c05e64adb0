#include "stack/ss/mmi/mmi.h"

#include "stack/core/spelling.h"
#include "stack/ss/mmi/driver.h"

#include <osmocom/core/talloc.h>

#define MAX_REQUESTS 32

struct request {
	struct llist_head entry;
	uint32_t ticket;
	enum mmi_action action;
	struct osmo_plmn_id plmn;
	const char *text;
	const char *command; /* for the driver; NULL if the operator is asked */
	bool started;
	bool withdrawn; /* its EV_OUTCOME has been emitted, but the driver is still at work on it */
	/* If it is no action but mmi_ask_operator(). */
	void (*done)(void *user, enum operator_result result);
	void *user;
};

struct mmi {
	struct network network;
	const struct mmi_config *config;
	const struct mmi_device *builtin;
	struct driver *driver;
	struct llist_head requests; /* only the first is ever started */
};

static struct mmi *open_mmi;
static bool operator_present;

static const char *action_name(enum mmi_action action)
{
	return get_value_string(mmi_action_names, action);
}

static void report(uint32_t ticket, bool ok, const char *who, const char *value, const char *why)
{
	network_report(&(struct event){
		.kind = EV_OUTCOME, .ticket = ticket, .ok = ok, .name = who, .value = value, .text = why });
}

void driver_report(enum direction direction, const char *name, const char *text)
{
	network_report(
		&(struct event){ .kind = EV_SIGNAL, .direction = direction, .name = name, .text = text, .ok = true });
}

static void work_builtin(struct mmi *mmi, uint32_t ticket, enum mmi_action action, const struct osmo_plmn_id *plmn)
{
	struct error why;
	if (mmi->builtin->act(mmi->builtin->device, action, plmn, &why))
		report(ticket, true, "builtin", NULL, NULL);
	else
		report(ticket, false, "builtin", "refused", why.text);
}

static struct request *first_request(struct mmi *mmi)
{
	return llist_first_entry_or_null(&mmi->requests, struct request, entry);
}

static void drop(struct request *request)
{
	llist_del(&request->entry);
	talloc_free(request);
}

/* The next request is in place before the user hears, since it may ask again. */
static void hand_back(struct request *request, enum operator_result result)
{
	struct request ended = *request;
	drop(request);
	ended.done(ended.user, result);
}

static void do_without_operator(struct mmi *mmi, const struct request *request)
{
	const char *action = action_name(request->action);
	if (request->action == MMI_ASK)
		network_fail(request->ticket, "no operator is there to answer: %s", request->text);
	else if (mmi->builtin)
		work_builtin(mmi, request->ticket, request->action, &request->plmn);
	else if (mmi->driver)
		network_fail(request->ticket, "%s needs an operator, or a command in mmi.%s", action, action);
	else
		network_fail(request->ticket, "%s needs an operator, or mmi.driver (at or command) and mmi.%s", action,
			     action);
}

static void start_next(struct mmi *mmi)
{
	struct request *request;
	while ((request = first_request(mmi)) && !request->command && !operator_present) {
		if (request->done) {
			hand_back(request, OPERATOR_ABSENT);
		} else {
			do_without_operator(mmi, request);
			drop(request);
		}
	}
	if (!request || request->started)
		return;
	request->started = true;
	if (!request->command && !request->done && mmi->driver && mmi->driver->notice)
		mmi->driver->notice(mmi->driver, request->action);
	if (request->command)
		mmi->driver->start(mmi->driver, request->action, request->command, &request->plmn);
	else
		network_report(&(struct event){ .kind = EV_PROMPT,
						.ticket = request->ticket,
						.name = request->done ? "cell" : action_name(request->action),
						.text = request->text });
}

static void on_driver_finished(void *user, enum drive_result result, const char *why)
{
	struct mmi *mmi = user;
	struct request *request = first_request(mmi);
	struct error lack;
	if (result == DRIVE_UNABLE && !request->withdrawn && operator_present) {
		request->command = NULL;
		request->started = false;
		start_next(mmi);
		return;
	}
	if (result == DRIVE_UNABLE) {
		error_set(&lack, "%s; that needs an operator, or another command in mmi.%s", why,
			  action_name(request->action));
		why = lack.text;
	}
	if (!request->withdrawn)
		report(request->ticket, result == DRIVE_DONE, get_value_string(mmi_driver_names, mmi->config->driver),
		       result == DRIVE_REFUSED ? "refused" : NULL, why);
	else if (result != DRIVE_DONE)
		event_log(false, "after its effect was seen, %s failed: %s", action_name(request->action), why);
	drop(request);
	start_next(mmi);
}

const char *mmi_command(enum mmi_action action)
{
	if (!open_mmi || !open_mmi->driver || action == MMI_ASK)
		return NULL;
	const char *command = open_mmi->config->command[action];
	if (*command)
		return text_same_word(command, MMI_BY_OPERATOR) ? NULL : command;
	return open_mmi->driver->presets ? open_mmi->driver->presets[action] : NULL;
}

static void enqueue(struct mmi *mmi, const struct command *command)
{
	if (llist_count(&mmi->requests) >= MAX_REQUESTS) {
		network_fail(command->ticket, "%d MMI actions are waiting already", MAX_REQUESTS);
		return;
	}
	struct request *request = talloc_zero(mmi, struct request);
	OSMO_ASSERT(request);
	request->ticket = command->ticket;
	request->action = command->action;
	request->plmn = command->plmn;
	request->text = talloc_strdup(request, command->text ? command->text : action_name(command->action));
	request->command = mmi_command(command->action);
	if (!request->command && !operator_present) {
		do_without_operator(mmi, request);
		talloc_free(request);
		return;
	}
	llist_add_tail(&request->entry, &mmi->requests);
	start_next(mmi);
}

void mmi_ask_operator(uint32_t ticket, const char *text, void (*done)(void *user, enum operator_result result),
		      void *user)
{
	struct request *request = talloc(open_mmi, struct request);
	OSMO_ASSERT(open_mmi && request);
	*request =
		(struct request){ .ticket = ticket, .text = talloc_strdup(request, text), .done = done, .user = user };
	llist_add_tail(&request->entry, &open_mmi->requests);
	start_next(open_mmi);
}

static void withdraw(struct mmi *mmi)
{
	struct request *request;
	llist_for_each_entry(request, &mmi->requests, entry) {
		if (request->withdrawn)
			continue;
		if (request->done) {
			hand_back(request, OPERATOR_WITHDRAWN);
			break;
		}
		request->withdrawn = true;
		report(request->ticket, true, "device", NULL, NULL);
		if (!request->command)
			drop(request);
		break;
	}
	start_next(mmi);
}

static void execute(struct network *network, const struct command *command)
{
	struct mmi *mmi = container_of(network, struct mmi, network);
	if (command->kind == COMMAND_WITHDRAW) {
		withdraw(mmi);
		network_succeed(command->ticket);
	} else if (command->kind != COMMAND_MMI || command->action >= MMI_ACTION_COUNT) {
		network_fail(command->ticket, "not an MMI action");
	} else if (mmi->builtin && command->action != MMI_ASK && !command->guided) {
		work_builtin(mmi, command->ticket, command->action, &command->plmn);
	} else {
		enqueue(mmi, command);
	}
}

static int close_mmi(struct mmi *mmi)
{
	if (open_mmi == mmi)
		open_mmi = NULL;
	return 0;
}

struct network *mmi_open(void *context, const struct config *config, const struct mmi_device *builtin,
			 struct error *error)
{
	struct mmi *mmi = talloc_zero(context, struct mmi);
	OSMO_ASSERT(mmi);
	mmi->network.execute = execute;
	mmi->config = &config->mmi;
	mmi->builtin = builtin;
	INIT_LLIST_HEAD(&mmi->requests);
	if (!builtin && config->mmi.driver != MMI_DRIVER_OPERATOR) {
		mmi->driver = config->mmi.driver == MMI_DRIVER_AT ? at_driver_open(mmi, config, error)
								  : shell_driver_open(mmi, mmi->config, error);
		if (!mmi->driver) {
			talloc_free(mmi);
			return NULL;
		}
		mmi->driver->finished = on_driver_finished;
		mmi->driver->user = mmi;
	}
	talloc_set_destructor(mmi, close_mmi);
	open_mmi = mmi;
	return &mmi->network;
}

void mmi_set_operator_present(bool present)
{
	operator_present = present;
	if (open_mmi)
		start_next(open_mmi);
}

bool mmi_answer(const char *answer)
{
	struct mmi *mmi = open_mmi;
	struct request *request = mmi ? first_request(mmi) : NULL;
	if (!request || request->command)
		return false;
	if (request->done) {
		hand_back(request, OPERATOR_DONE);
	} else {
		if (mmi->builtin && request->action != MMI_ASK)
			work_builtin(mmi, request->ticket, request->action, &request->plmn);
		else
			report(request->ticket, true, "operator", answer, NULL);
		drop(request);
	}
	start_next(mmi);
	return true;
}
