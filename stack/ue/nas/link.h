/* From the state machines to the serving access stratum. */
#pragma once

#include "stack/core/ue_access.h"
#include "stack/ue/nas/fsm_event.h"
#include "stack/ue/nas/sim.h"

#define MAX_UPLINK 192 /* octets; the longest message that it sends is an EPS attach with every manner */

/* One domain's signalling connection in the serving cell. */
struct link {
	bool connected;	    /* never, for GPRS on Um */
	bool secured;	    /* below the NAS: integrity protection on Iu, the bearers on LTE */
	unsigned in_flight; /* messages that the access stratum has not reported on */
	uint8_t sequence;   /* V(SD), 24.007 11.2.3.2 */
};

/* A message with the establishment cause that it would need. */
struct uplink {
	struct nas_message message;
	enum ue_cause cause;
};

void uplink_init(struct uplink *uplink, enum nas_protocol protocol, enum nas_message_id id, enum ue_cause cause);
void link_send(struct ue *ue, struct uplink *uplink);
/* Repeats a sent message unchanged. */
void link_send_again(struct ue *ue, const struct uplink *uplink);
/* A message that has no fields, and one whose only field is a cause. */
void link_send_bare(struct ue *ue, enum nas_protocol protocol, enum nas_message_id id);
void link_send_cause(struct ue *ue, enum nas_protocol protocol, enum nas_message_id id, uint8_t cause);
void link_send_status(struct ue *ue, enum nas_protocol protocol, uint8_t cause);
enum nas_message_id status_message(enum nas_protocol protocol);
/* An attach or update request, which a manner sends twice. */
void link_send_request(struct ue *ue, struct uplink *uplink);
void link_repeat(struct ue *ue, const struct fsm_event *event);
/* Hands encoded octets to the access stratum. */
void link_transmit(struct ue *ue, enum domain domain, enum ue_cause cause, struct bytes octets);
/* Local release. The machine is not told. */
void link_abort(struct ue *ue, enum domain domain);
/* Notes that the connection is gone. */
void link_closed(struct ue *ue, enum domain domain);
struct link *link_of(struct ue *ue, enum domain domain);
/* Packets in A/Gb mode go over LLC, with no connection to open or to lose. */
bool link_is_connectionless(const struct ue *ue, enum domain domain);
void link_use_tlli(struct ue *ue, uint32_t tlli);
void link_forget_old_tlli(struct ue *ue);
/* Gives an access stratum the IMSI, the TLLIs and the temporary identity of `service`. */
void link_tell_identities(struct ue *ue, enum rat rat, enum service service);
