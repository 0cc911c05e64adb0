/* What the SS sends to a base station, and how their PDUs are shown. */
#include "stack/ss/cn/core.h"

#include "stack/core/clock.h"
#include "stack/core/trace.h"

#include <stdarg.h>
#include <stdio.h>

bool peer_has_area(const struct peer *peer, const struct area *area)
{
	for (size_t i = 0; i < peer->area_count; i++)
		if (area_equal(&peer->areas[i], area))
			return true;
	return false;
}

void peer_report(const struct peer *peer, struct event event)
{
	event.rat = peer->core->backhaul->rat;
	event.cell = event.cell ?: cells_letter(peer, NULL);
	network_report(&event);
}

void peer_trouble(const struct peer *peer, uint32_t conn, const char *format, ...)
{
	char text[400];
	int length = snprintf(text, sizeof(text), "the %s ", core_station_name(peer->core));
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(text + length, sizeof(text) - length, format, arguments);
	va_end(arguments);
	network_report(&(struct event){ .kind = EV_BENCH, .name = "radio", .conn = conn, .text = text });
}

void peer_show(const struct peer *peer, const struct pdu *pdu, struct bytes wire, uint32_t conn)
{
	char text[320];
	peer_report(peer, (struct event){
				  .kind = EV_SIGNAL,
				  .direction = pdu->direction,
				  .conn = conn,
				  .ok = !pdu->problem.fatal,
				  .name = pdu->name,
				  .text = pdu_describe(text, sizeof(text), pdu, peer->core->backhaul->rat),
				  .wire = wire,
			  });
}

bool peer_send(struct peer *peer, struct pdu *pdu, uint32_t conn)
{
	const struct backhaul *backhaul = peer->core->backhaul;
	uint8_t buffer[PDU_MAX_LENGTH];
	uint32_t ppid;
	pdu->direction = DOWNLINK;
	struct bytes wire = backhaul->encode(pdu, buffer, &ppid);
	if (!wire.length)
		return false;
	trace_sctp(clock_now(), DOWNLINK, backhaul->port, ppid, wire);
	peer->association->send(peer->association, ppid, pdu->ids.has_station ? backhaul->connection_stream : 0, wire);
	if (pdu->kind != PDU_NAS && pdu->kind != PDU_PAGING)
		peer_show(peer, pdu, wire, conn);
	return true;
}

/* 36.413 10.3.4.2: a procedure with an answer reports there, not in an ERROR INDICATION. Iuh's answers have no place
 * for it. */
void peer_answer(struct peer *peer, struct pdu *request, struct pdu *answer)
{
	answer->diagnostics = request->problem.cause ? &request->problem : NULL;
	peer_send(peer, answer, 0);
	if (peer->core->backhaul->diagnostics_in_answers)
		request->problem.cause = CAUSE_NONE;
}

/* The message with which a procedure is refused, if it has one. */
static enum pdu_kind refusal_of(const struct pdu *pdu)
{
	if (!pdu->problem.fatal || pdu->problem.cause == CAUSE_TRANSFER_SYNTAX)
		return PDU_ERROR;
	if (pdu->kind == PDU_SETUP)
		return PDU_SETUP_REJECT;
	if (pdu->kind == PDU_UPDATE)
		return PDU_UPDATE_REJECT;
	return pdu->kind == PDU_REGISTER && pdu->coded_identity.length ? PDU_REGISTER_REJECT : PDU_ERROR;
}

void peer_complain(struct peer *peer, const struct pdu *pdu, uint32_t conn)
{
	const struct pdu_problem *problem = &pdu->problem;
	bool is_syntax = problem->cause == CAUSE_TRANSFER_SYNTAX;
	/* 36.413 10.3.4.2 and 10.5: an answer that is rejected, or a bad ERROR INDICATION, is handled locally. */
	bool is_rejected_answer = pdu->kind && problem->header.role != INITIATING && problem->fatal && !is_syntax;
	if (!problem->cause || pdu->kind == PDU_ERROR || is_rejected_answer)
		return;
	struct pdu complaint = {
		.kind = refusal_of(pdu),
		.set = pdu->set,
		.ids = pdu->ids,
		.domain = pdu->domain,
		.cause = problem->cause,
		.diagnostics = is_syntax ? NULL : problem,
		.coded_identity = pdu->coded_identity,
	};
	peer_send(peer, &complaint, conn);
}
