#include "stack/ue/faults/table.h"

#define TIMER(id, times) MISTIMES, .timer = (id), .factor = (times)
#define KEPT(when, whose, what) KEEPS, .erasure = (when), .service = SERVICE_##whose, .item = ITEM_##what
#define AFTER_FIVE(whose, what) KEPT(ERASURE_AFTER_FIVE, whose, what)
#define AFTER_CAUSE_12(whose, what) KEPT(ERASURE_AFTER_CAUSE_12, whose, what)
#define ALWAYS_KEPT(whose, what) KEPT(ERASURE_ANY, whose, what)
#define LOST(whose, what) LOSES, .service = SERVICE_##whose, .item = ITEM_##what
#define ATTACH .message = MSG_ATTACH_REQUEST
#define DETACH .message = MSG_DETACH_REQUEST
#define POWER_OFF_DETACH DETACH, .if_field = FIELD_POWER_OFF, .if_value = "yes"
#define AREA_UPDATE .message = MSG_ROUTING_AREA_UPDATE_REQUEST
#define ATTACH_OR_UPDATE ATTACH, .other_message = MSG_ROUTING_AREA_UPDATE_REQUEST
#define TRACKING_UPDATE .message = MSG_TRACKING_AREA_UPDATE_REQUEST
#define LOCATION_UPDATE .message = MSG_LOCATION_UPDATING_REQUEST
#define AUTHENTICATION                                                                                                 \
	.message = MSG_AUTHENTICATION_RESPONSE, .other_message = MSG_AUTHENTICATION_AND_CIPHERING_RESPONSE
#define AUTHENTICATION_FAILURE                                                                                         \
	.message = MSG_AUTHENTICATION_FAILURE, .other_message = MSG_AUTHENTICATION_AND_CIPHERING_FAILURE

#define ROW(name, behaviour, ...) { { name, behaviour }, __VA_ARGS__ },
#define DECISION(name, behaviour, symbol) ROW(name, behaviour, DECIDES, .decision = (symbol))

const struct fault fault_table[] = {
#include "stack/ue/faults/table.def"
};
const size_t fault_count = ARRAY_SIZE(fault_table);
