/* The table of faults, for the code that applies it and the test that checks it. */
#pragma once

#include "stack/ue/faults/faults.h"
#include "stack/ue/ue.h"

enum effect {
	DECIDES,   /* `decision` */
	KEEPS,	   /* `item` of `service` at an `erasure` */
	LOSES,	   /* `item` of `service`, where it must keep it */
	MISTIMES,  /* `timer` runs `factor` times as long */
	MISSTATES, /* it asks for a connection with `wrong_cause` in place of `cause` */
	/* The rest act on `message`. */
	OMITS,
	REPLACES, /* it with a status message */
	SETS,	  /* `field` to `value`, or to `otherwise` if it has that value already */
	DROPS,	  /* `field` */
	DISTORTS, /* `field`: another value of the same type */
};

struct fault {
	struct ue_fault about;
	enum effect effect;
	enum fault_decision decision;
	enum erasure erasure;
	enum service service;
	enum stored_item item;
	enum rat rat; /* only there, if it is set */
	enum ue_timer_id timer;
	double factor;
	enum ue_cause cause, wrong_cause;
	enum nas_message_id message, other_message; /* in whichever protocol has one of that name */
	enum nas_field_id field;
	enum nas_field_id if_field; /* only if this field says `if_value` */
	const char *value, *otherwise, *if_value;
};

extern const struct fault fault_table[];
extern const size_t fault_count;

/* Counts an occasion of the fault in that row, and tells whether it shows on this one. */
bool fault_occasion(struct faults *faults, size_t index);
