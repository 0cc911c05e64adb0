/* The inside of the reference device, shared by the files of this folder. */
#pragma once

#include "stack/core/random.h"
#include "stack/ue/faults/faults.h"
#include "stack/ue/nas/releases.h"
#include "stack/ue/nas/sim.h"
#include "stack/ue/ue.h"

#include <osmocom/gsm/protocol/gsm_04_08_gprs.h>

#define MAX_UPLINK 192 /* octets; the longest message that it sends is an EPS attach with every manner */
#define NO_CAUSE 0
#define ATTEMPT_LIMIT 5
#define MAX_RETRANSMISSIONS 4
#define MAX_TAIS 16

/* What a state machine reacts to. */
struct fsm_event {
	enum {
		ON_REVIEW, /* something has changed: start what is due */
		ON_MESSAGE,
		ON_TIMEOUT,
		ON_PAGE,
		ON_LINK_LOST, /* the connection is gone, or a message could not be delivered */
		ON_SECURED,   /* the radio link has been given the right key */
		ON_NEW_CELL,
		ON_NEW_AREA,
	} kind;
	const struct nas_message *message;
	enum ue_timer_id timer;
	const struct identity *identity;
	bool new_plmn;	   /* with ON_NEW_AREA */
	bool request_lost; /* with ON_LINK_LOST: the request of the procedure under way was not delivered */
};

/* One state of a machine. False for what it leaves to the handling that all states share. */
typedef bool state_handler(struct ue *ue, const struct fsm_event *event);

enum power_state { POWER_OFF, POWER_ON, POWER_DETACHING, POWER_FADING };
/* It was switched on again while switching off. */
enum restart { RESTART_NO, RESTART, RESTART_AND_ATTACH };
enum operation_mode { MODE_A, MODE_B, MODE_CS_ONLY, MODE_PS_ONLY };

/* One domain's way to the network through the serving cell. */
struct link {
	bool connected;	    /* never, for GPRS on Um */
	bool secured;	    /* below the NAS: integrity protection on Iu, the bearers on LTE */
	unsigned in_flight; /* messages that the access stratum has not reported on */
	uint8_t sequence;   /* V(SD), 24.007 11.2.3.2 */
};

/* The last challenge that was answered, kept for a retransmitted request (24.008 4.7.7.2). */
struct challenge {
	usec_t valid_until;
	struct auth_vector vector;
};

/* 24.008 4.1.2.1.1 */
struct mm {
	enum {
		MM_IDLE,
		MM_LOCATION_UPDATING_INITIATED,
		MM_LOCATION_UPDATE_REJECTED,
		MM_WAIT_FOR_NETWORK_COMMAND
	} state;
	enum { CS_DETACHED, CS_ATTACHED_BY_MM, CS_ATTACHED_COMBINED } attachment;
	unsigned attempts;
	uint8_t reject_cause;
	bool periodic_due, updating_periodically;
	uint8_t t3212;		  /* the broadcast value that T3212 goes by, in decihours */
	bool released_abnormally; /* CHANNEL RELEASE said "abnormal release, unspecified" */
	bool retry_in_new_cell, retry_due;
	bool page_deferred; /* until a routing area update is over */
	bool paged_by_imsi;
	bool detaches_twice; /* a fault */
};

/* GMM (24.008 4.1.3.1) and EMM (24.301 5.1.3.2) have the same main states. Their substates follow from the SIM, the
 * cell and the timers. */
enum gmm_emm_state {
	DEREGISTERED,
	REGISTERED_INITIATED,
	REGISTERED,
	AREA_UPDATING_INITIATED,
	SERVICE_REQUEST_INITIATED,
	DEREGISTERED_INITIATED,
	GMM_EMM_STATE_COUNT,
};

enum update_kind { UPDATE_NONE, UPDATE_PLAIN, UPDATE_COMBINED, UPDATE_WITH_IMSI_ATTACH, UPDATE_PERIODIC };

struct gmm_emm_fsm {
	enum gmm_emm_state state;
	bool wanted;		 /* the user wants packet service */
	bool combined;		 /* the procedure under way is for circuit-switched service too */
	enum update_kind update; /* the one under way, or the last */
	unsigned attempts, retransmissions;
	bool request_in_flight, restarted;
	bool retry_in_new_cell;
	/* Reasons for an area update. */
	bool periodic_due, update_due, drx_changed, imsi_attach_due, update_before_detach;
	bool cs_declined; /* the network gives only packet service in this area, and that is no failure */
};

struct gmm {
	struct gmm_emm_fsm machine;
	bool cs_left_to_mm; /* MM acts as in network operation mode II until a combined procedure succeeds */
	bool suspended;
	bool cell_notification; /* the network takes an LLC NULL frame as a cell update */
	struct identity replaced_ptmsi;
	bool replaced_ptmsi_valid;	 /* 24.008 4.7.1.5.1 */
	bool keeps_tlli, clings_to_cell; /* faults */
};

struct emm {
	struct gmm_emm_fsm machine;
	struct area tais[MAX_TAIS];
	size_t tai_count;
	bool secure_exchange; /* on this connection, 24.301 4.4.2.3 */
	bool has_fresh_key;   /* from an authentication, not yet taken into use */
	uint8_t fresh_ksi, fresh_kasme[32];
	bool confirming_context; /* SECURITY MODE COMPLETE is being sent */
	uint32_t kenb_count;
	uint8_t request[MAX_UPLINK]; /* the last attach or update request, for HashMME */
	size_t request_length;
	bool update_began_idle;
	bool attach_given_up; /* since the last accept */
	uint8_t default_bearer;
};

/* A message with the establishment cause that it would need. */
struct uplink {
	struct nas_message message;
	enum ue_cause cause;
};

struct ue {
	const struct config *config;
	struct random random;
	struct sim sim;
	struct faults faults;
	enum operation_mode mode;
	enum power_state power;
	enum restart restart;
	struct ue_timer timers[TIMER_COUNT];
	struct ue_access *access[RAT_COUNT];
	struct cell cells[RAT_COUNT]; /* what each access stratum camps on */
	struct cell cell;	      /* the one that serves, or that last did */
	struct ue_identities identities;
	struct link cs, ps;
	struct uplink repeated;
	struct challenge challenges[SERVICE_COUNT];
	struct mm mm;
	struct gmm gmm;
	struct emm emm;
};

/* ue.c */
/* Lets each machine start what is due. Follows everything that happens to the device. */
void ue_review(struct ue *ue);
/* Whether the device, in its present mode, has that service on the serving radio access. */
bool ue_offers(const struct ue *ue, enum service service);
/* Whether it has, and the cell and the SIM allow it too. */
bool ue_may_use(const struct ue *ue, enum service service);
/* Whether its release has a rule of releases.h. */
bool ue_follows(const struct ue *ue, int since);
/* Iu knows no operation mode B. */
bool ue_in_mode_a(const struct ue *ue);
void power_handle(struct ue *ue, const struct fsm_event *event);

/* serving.c */
extern const struct ue_nas_ops serving_ops;
/* Chooses among the radio accesses that have a cell. */
void serving_select(struct ue *ue);
/* Hands an event to the machine that has `domain` on the serving radio access. */
void serving_dispatch(struct ue *ue, enum domain domain, const struct fsm_event *event);
/* Decodes a message and hands it to its machine, or answers with a status. */
void serving_receive(struct ue *ue, enum domain domain, struct bytes octets);

/* integrity.c */
/* Whether the domain's connection is on Iu and still unprotected. */
bool integrity_lacking(struct ue *ue, enum domain domain);
/* Whether a message may be acted on all the same. */
bool integrity_waived(const struct ue *ue, const struct nas_message *message);

/* link.c */
void uplink_init(struct uplink *uplink, enum nas_protocol protocol, const char *name, enum ue_cause cause);
void link_send(struct ue *ue, struct uplink *uplink);
/* One that has been sent, as it was. */
void link_send_again(struct ue *ue, const struct uplink *uplink);
/* A message that has no fields, and one whose only field is a cause. */
void link_send_bare(struct ue *ue, enum nas_protocol protocol, const char *name);
void link_send_cause(struct ue *ue, enum nas_protocol protocol, const char *name, uint8_t cause);
void link_send_status(struct ue *ue, enum nas_protocol protocol, uint8_t cause);
const struct nas_message_def *status_message(enum nas_protocol protocol);
/* An attach or update request, which a manner sends twice. */
void link_send_request(struct ue *ue, struct uplink *uplink);
void link_repeat(struct ue *ue, const struct fsm_event *event);
/* Octets that are ready for the air. */
void link_transmit(struct ue *ue, enum domain domain, enum ue_cause cause, struct bytes octets);
/* Local release. The machine is not told. */
void link_abort(struct ue *ue, enum domain domain);
/* Notes that the connection is gone. */
void link_closed(struct ue *ue, enum domain domain);
struct link *link_of(struct ue *ue, enum domain domain);
void link_use_tlli(struct ue *ue, uint32_t tlli);
void link_forget_old_tlli(struct ue *ue);
/* Gives an access stratum the IMSI, the TLLIs and the temporary identity of `service`. */
void link_tell_identities(struct ue *ue, enum rat rat, enum service service);

/* capability.c */
struct bytes capability_ue_network(const struct ue *ue);
/* The MS network capability that goes into EMM messages; it may be empty. */
struct bytes capability_ms_network_on_lte(const struct ue *ue);
/* Whether it has GSM, GPRS or UMTS. */
bool capability_before_lte(const struct ue *ue);
/* The DRX parameter of an attach, or the one that a manner changes to. */
struct bytes capability_drx(bool changed);
/* Fills in whichever classmarks and capabilities a message must have. */
void capability_fill(const struct ue *ue, struct nas_message *message);
/* What a device of a later release appends to this message; it may be empty. */
struct bytes capability_later_ies(const struct ue *ue, const struct nas_message *message);

/* common.c: what the machines do alike */
bool is_message(const struct fsm_event *event, const char *name);
bool is_timeout(const struct fsm_event *event, enum ue_timer_id timer);
/* The number in a field, or `absent`. */
uint32_t number_in(const struct nas_message *message, const char *field, uint32_t absent);
extern const struct identity ue_imeisv;
void common_identify(struct ue *ue, enum service service, const struct nas_message *request);
/* Answers a challenge. The keys, if it was a good one; else NULL. */
const struct auth_vector *common_authenticate(struct ue *ue, enum service service, const struct nas_message *request);
void common_authentication_rejected(struct ue *ue);
void common_forget_challenge(struct ue *ue, enum service service);
/* Forgets it if this message shows that the network has had the answer. */
void common_settle_challenge(struct ue *ue, const struct nas_message *message);
/* Whether a cause of MM or GMM is "retry upon entry into a new cell". */
bool asks_for_new_cell(uint8_t cause);
/* A rejected location update or service request counts as a rejected update. */
enum bar_origin { BY_ATTACH_REJECT, BY_UPDATE_REJECT, BY_DETACH };
/* Does to the SIM what a reject or detach cause demands. False if the cause is none of those that bar the device.
 * `combined` is whether it is IMSI attached, or was asking to be. */
bool common_bar(struct ue *ue, enum service service, uint8_t cause, bool combined, enum bar_origin origin);
/* Whether to answer a page. `due` is whether a correct device would. */
bool common_answers_page(struct ue *ue, enum domain domain, bool due);

/* mm.c */
void mm_handle(struct ue *ue, const struct fsm_event *event);
void mm_update_location(struct ue *ue);
/* False if no IMSI detach is needed. */
bool mm_switch_off(struct ue *ue);

/* gmm.c */
void gmm_handle(struct ue *ue, const struct fsm_event *event);
/* Whether GMM's combined procedures stand in for MM's (24.008 4.1.1.2). */
bool gmm_registers_cs(const struct ue *ue);
/* An RR connection starts, and ends. */
void gmm_suspend(struct ue *ue, bool paged);
void gmm_resume(struct ue *ue, bool acknowledged);
/* Any LLC frame but NULL restarts the READY timer. */
void gmm_frame_sent(struct ue *ue);
void gmm_frame_received(struct ue *ue, uint32_t tlli);
/* Whether it is on Gb, and the READY timer runs or is deactivated. */
bool gmm_ready_timer_runs(const struct ue *ue);

/* emm.c */
void emm_handle(struct ue *ue, const struct fsm_event *event);

/* emm_security.c */
/* Checks and unwraps what arrived, and passes it on if 24.301 4.4.4.2 allows. */
void emm_security_receive(struct ue *ue, struct bytes wire);
/* `plain` is the encoding of `uplink`. */
void emm_security_send(struct ue *ue, const struct uplink *uplink, struct bytes plain);
void emm_security_send_service_request(struct ue *ue);
void emm_security_authenticate(struct ue *ue, const struct nas_message *request);
bool emm_security_has_kenb(const struct ue *ue, struct bytes key);

/* session.c: the little of SM and ESM that registration needs */
void session_handle(struct ue *ue, const struct fsm_event *event);
void session_request_pdp_context(struct ue *ue);
void session_request_pdn_disconnection(struct ue *ue);
void session_add_pdn_request(const struct ue *ue, struct nas_message *attach_request);
/* False if the ATTACH ACCEPT brought no default bearer. */
bool session_add_bearer_accept(struct ue *ue, const struct nas_message *attach_accept,
			       struct nas_message *attach_complete);

/* manners.c */
/* ATTACH COMPLETE, if one was due, has been sent. */
void manners_after_attach(struct ue *ue);
void manners_handle(struct ue *ue, const struct fsm_event *event);

/* faults/actions.c: faults that act by themselves */
void fault_handle(struct ue *ue, const struct fsm_event *event);
void fault_after_send(struct ue *ue, struct uplink *uplink);
/* The serving cell's area has just been forbidden. */
void fault_area_forbidden(struct ue *ue);
/* Whether to call an allowed cell forbidden, so as to stay on the serving one. */
bool fault_refuses_cell(struct ue *ue);
/* sim_erase(), but for what a fault keeps. */
void fault_erase(struct ue *ue, enum service service, enum update_status status, enum erasure erasure);

/* foreign_ue.c */
bool foreign_ue_create(struct ue *neighbour, struct coverage *const coverages[RAT_COUNT], struct error *error);
