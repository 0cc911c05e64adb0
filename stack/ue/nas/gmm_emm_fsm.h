/* The procedures that GMM and EMM share: attach, area update, detach and their failures. Each protocol supplies its
 * timers and its messages. */
#pragma once

#include "stack/ue/nas/fsm_event.h"
#include "stack/ue/nas/sim.h"

#define ATTEMPT_LIMIT 5
#define MAX_RETRANSMISSIONS 4

/* GMM (24.008 4.1.3.1) and EMM (24.301 5.1.3.2) have the same main states. Their substates follow from the SIM, the
 * cell and the timers. */
enum gmm_emm_state {
	DEREGISTERED,
	REGISTERED_INITIATED,
	REGISTERED,
	AREA_UPDATING_INITIATED,
	SERVICE_REQUEST_INITIATED,
	IMSI_DETACH_INITIATED, /* a substate of REGISTERED */
	DEREGISTERED_INITIATED,
	GMM_EMM_STATE_COUNT,
};

enum update_kind { UPDATE_NONE, UPDATE_PLAIN, UPDATE_COMBINED, UPDATE_WITH_IMSI_ATTACH, UPDATE_PERIODIC };
enum detach_kind { DETACH_NONE, DETACH_PACKETS, DETACH_IMSI, DETACH_COMBINED };

struct gmm_emm_fsm {
	enum gmm_emm_state state;
	bool wanted;		 /* the user wants packet service */
	bool combined;		 /* the procedure under way is for circuit-switched service too */
	enum update_kind update; /* the one under way, or the last */
	enum detach_kind detach; /* likewise */
	unsigned attempts, retransmissions;
	bool request_in_flight, restarted;
	bool retry_in_new_cell;
	/* Reasons for an area update. */
	bool periodic_due, update_due, drx_changed, imsi_attach_due, update_before_detach;
	bool cs_declined;   /* the network gives only packet service in this area, and that is no failure */
	bool data_pending;  /* the user has something to send */
	bool answers_page;  /* that is what the service request is for */
	bool wants_service; /* the next update takes the place of a service request */
};

struct gmm_emm_protocol {
	enum service service;
	enum nas_protocol protocol;
	const char *null_state_name, *state_names[GMM_EMM_STATE_COUNT];
	/* The timer that guards each state in which an answer is awaited. */
	enum ue_timer_id guard[GMM_EMM_STATE_COUNT];
	enum ue_timer_id retry, back_off, periodic, await_release;
	/* GMM repeats an unanswered attach or update request; EMM counts a failed attempt at once. */
	bool retransmits;
	/* EMM sends an undelivered request again at once; GMM counts a failed attempt. */
	bool restarts_undelivered;
	enum nas_message_id update_accept, update_reject, reallocation;

	struct gmm_emm_fsm *(*machine)(struct ue *ue);
	/* Whether a procedure may start now, and whether it would be a combined one. */
	bool (*ready)(const struct ue *ue);
	bool (*combines)(const struct ue *ue);
	bool (*in_registered_area)(const struct ue *ue);
	void (*send_attach)(struct ue *ue);
	void (*send_update)(struct ue *ue, const char *update_type);
	const char *plain_update;
	void (*send_detach)(struct ue *ue, bool power_off);
	/* For `answers_page`, or else for the user's data. */
	void (*send_service_request)(struct ue *ue);
	/* Sends the user's data if that needs no service request. False if it does. */
	bool (*send_data)(struct ue *ue);
	/* Its own detach is complete. */
	void (*detached)(struct ue *ue);
	/* Stores what an ATTACH ACCEPT or an update's ACCEPT gives, and confirms it. */
	void (*accepted)(struct ue *ue, const struct nas_message *accept, bool attach);
	/* A REJECT has come, whatever its cause. */
	void (*rejected)(struct ue *ue, const struct nas_message *reject);
	/* The fifth attempt has failed. */
	void (*gave_up)(struct ue *ue, bool attach);
	void (*start_back_off)(struct ue *ue);
	void (*paged)(struct ue *ue, const struct identity *identity);
	/* Takes the events that no state handler has. False for a message that does not fit the state. */
	state_handler *any_state;
};
extern const struct gmm_emm_protocol gmm_protocol, emm_protocol;

/* NULL for a radio access that has neither. */
const struct gmm_emm_protocol *gmm_emm_protocol_of(enum rat rat);
/* That of the serving radio access. Only once the device has had a cell since power-on. */
const struct gmm_emm_protocol *gmm_emm_serving(const struct ue *ue);
/* DEREGISTERED before the first cell. */
enum gmm_emm_state gmm_emm_serving_state(struct ue *ue);
void gmm_emm_handle(struct ue *ue, const struct gmm_emm_protocol *protocol, const struct fsm_event *event);
/* Stops the guard of the old state and starts that of the new. */
void gmm_emm_enter(struct ue *ue, const struct gmm_emm_protocol *protocol, enum gmm_emm_state state);
/* Stops the timers that hold the next attempt back. */
void gmm_emm_stop_waiting(struct ue *ue, const struct gmm_emm_protocol *protocol);
void gmm_emm_clear_updates(struct gmm_emm_fsm *machine);
/* The network has lost its context, and says so by paging with the IMSI. */
void gmm_emm_paged_by_imsi(struct ue *ue, const struct gmm_emm_protocol *protocol);
void gmm_emm_attach(struct ue *ue, const struct gmm_emm_protocol *protocol);
/* Starts an update, due or not. */
void gmm_emm_update(struct ue *ue, const struct gmm_emm_protocol *protocol);
void gmm_emm_request_service(struct ue *ue, const struct gmm_emm_protocol *protocol, bool answers_page);
/* A page has come while it is not updated: the update that is due answers it. */
void gmm_emm_update_for_page(struct ue *ue, const struct gmm_emm_protocol *protocol);
/* The user has something to send. It waits for a procedure or a back-off; false if there is no packet service. */
bool gmm_emm_request_data(struct ue *ue, struct error *error);
/* Whether an update asks for the connection to stay: follow-on request, or the active flag. */
bool gmm_emm_wants_connection(const struct ue *ue, const struct gmm_emm_fsm *machine);
/* Whether an accept registers it for circuit-switched service too. */
bool gmm_emm_accepts_cs(const struct ue *ue, const struct gmm_emm_fsm *machine, const struct nas_message *accept);
/* The value of a periodic timer, as ue_timer.seconds. */
uint32_t gmm_emm_periodic_value(struct ue *ue, uint32_t given);
/* False if no detach is needed. */
bool gmm_emm_switch_off(struct ue *ue);
/* Whether it is attached, whatever procedure is under way. */
bool gmm_emm_attached(const struct gmm_emm_fsm *machine);
/* The detach type of the detach under way. */
const char *gmm_emm_detach_type(const struct gmm_emm_fsm *machine, const char *for_packets);
/* Adds to a combined request what it must say of the TMSI and, if `with_lai`, the LAI. */
void gmm_emm_add_cs_identity(const struct ue *ue, const struct gmm_emm_fsm *machine, struct nas_message *request,
			     bool with_lai);
