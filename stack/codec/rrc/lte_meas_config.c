/* MeasConfig (36.331 6.3.5). What later releases have added comes in open types, which need no description. */
#include "stack/codec/rrc/overheard.h"

/* clang-format off */
#define OPT OPTIONAL_MEMBER
#define NOTHING INTEGER(0, 0)
#define BOOLEAN BITS(1)
#define INDEX INTEGER(1, 32)
#define LIST(...) SEQUENCE_OF(1, 32, __VA_ARGS__)
#define PHYS_CELL_ID INTEGER(0, 503)
#define Q_OFFSET ENUMERATED(31)
#define INTER_RAT_OFFSET INTEGER(-15, 15)
#define CELLS(highest) LIST(SEQUENCE({ INDEX }, { INTEGER(0, highest) }))

DEFINE_SHAPE(object_eutra, EXTENSIBLE, SEQUENCE(
	{ INTEGER(0, 65535) }, { ENUMERATED(6) }, { BOOLEAN }, { BITS(2) }, { Q_OFFSET, OPT }, { LIST(INDEX), OPT },
	{ LIST(SEQUENCE({ INDEX }, { PHYS_CELL_ID }, { Q_OFFSET })), OPT }, { LIST(INDEX), OPT },
	{ LIST(SEQUENCE({ INDEX }, { SEQUENCE({ PHYS_CELL_ID }, { ENUMERATED(16), OPT }) })), OPT },
	{ PHYS_CELL_ID, OPT }));
DEFINE_SHAPE(object_utra, EXTENSIBLE, SEQUENCE(
	{ INTEGER(0, 16383) }, { INTER_RAT_OFFSET, OPT }, { LIST(INDEX), OPT },
	{ CHOICE({ CELLS(511) }, { CELLS(127) }), OPT }, { CHOICE({ INTEGER(0, 511) }, { INTEGER(0, 127) }), OPT }));
DEFINE_SHAPE(following_arfcns, CHOICE(
	{ SEQUENCE_OF(0, 31, INTEGER(0, 1023)) }, { SEQUENCE({ INTEGER(1, 8) }, { INTEGER(0, 31) }) },
	{ SEQUENCE_OF(1, 16, BITS(8)) }));
DEFINE_SHAPE(object_geran, EXTENSIBLE, SEQUENCE(
	{ SEQUENCE({ INTEGER(0, 1023) }, { ENUMERATED(2) }, { SHAPE(following_arfcns) }) }, { INTER_RAT_OFFSET, OPT },
	{ BITS(8), OPT }, { BITS(6), OPT }));
DEFINE_SHAPE(object_cdma2000, EXTENSIBLE, SEQUENCE(
	{ ENUMERATED(2) }, { SEQUENCE({ EXTENSIBLE, ENUMERATED(32) }, { INTEGER(0, 2047) }) }, { INTEGER(0, 15), OPT },
	{ INTER_RAT_OFFSET, OPT }, { LIST(INDEX), OPT }, { CELLS(511), OPT }, { INTEGER(0, 511), OPT }));
DEFINE_SHAPE(object, SEQUENCE(
	{ INDEX }, { EXTENSIBLE, CHOICE({ SHAPE(object_eutra) }, { SHAPE(object_utra) },
					{ SHAPE(object_geran) }, { SHAPE(object_cdma2000) }) }));

DEFINE_SHAPE(threshold, CHOICE({ INTEGER(0, 97) }, { INTEGER(0, 34) }));
DEFINE_SHAPE(other_threshold, CHOICE(
	{ CHOICE({ INTEGER(-5, 91) }, { INTEGER(0, 49) }) }, { INTEGER(0, 63) }, { INTEGER(0, 63) }));
/* An event with its hysteresis and its time to trigger, or one of the purposes of a periodical report. */
#define TRIGGER(purposes, ...) CHOICE( \
	{ SEQUENCE({ EXTENSIBLE, CHOICE(__VA_ARGS__) }, { INTEGER(0, 30) }, { ENUMERATED(16) }) }, \
	{ ENUMERATED(purposes) })
DEFINE_SHAPE(report_eutra, EXTENSIBLE, SEQUENCE(
	{ TRIGGER(2, { SHAPE(threshold) }, { SHAPE(threshold) }, { SEQUENCE({ INTEGER(-30, 30) }, { BOOLEAN }) },
		  { SHAPE(threshold) }, { SEQUENCE({ SHAPE(threshold) }, { SHAPE(threshold) }) }) },
	{ ENUMERATED(2) }, { ENUMERATED(2) }, { INTEGER(1, 8) }, { ENUMERATED(16) }, { ENUMERATED(8) }));
DEFINE_SHAPE(report_inter_rat, EXTENSIBLE, SEQUENCE(
	{ TRIGGER(3, { SHAPE(other_threshold) }, { SEQUENCE({ SHAPE(threshold) }, { SHAPE(other_threshold) }) }) },
	{ INTEGER(1, 8) }, { ENUMERATED(16) }, { ENUMERATED(8) }));
DEFINE_SHAPE(report, SEQUENCE({ INDEX }, { CHOICE({ SHAPE(report_eutra) }, { SHAPE(report_inter_rat) }) }));

#define FILTER EXTENSIBLE, ENUMERATED(16), OPT
DEFINE_SHAPE(quantities, EXTENSIBLE, SEQUENCE(
	{ SEQUENCE({ FILTER }, { FILTER }), OPT }, { SEQUENCE({ ENUMERATED(2) }, { FILTER }), OPT },
	{ SEQUENCE({ FILTER }), OPT }, { ENUMERATED(2), OPT }));
DEFINE_SHAPE(gaps, CHOICE({ NOTHING }, { EXTENSIBLE, CHOICE({ INTEGER(0, 39) }, { INTEGER(0, 79) }) }));
DEFINE_SHAPE(pre_registration, SEQUENCE({ BOOLEAN }, { BITS(8), OPT }, { SEQUENCE_OF(1, 2, BITS(8)), OPT }));
DEFINE_SHAPE(speed_state, CHOICE({ NOTHING }, { SEQUENCE(
	{ ENUMERATED(8) }, { ENUMERATED(8) }, { INTEGER(1, 16) }, { INTEGER(1, 16) }, { ENUMERATED(4) },
	{ ENUMERATED(4) }) }));

const struct shape lte_meas_config = { EXTENSIBLE, SEQUENCE(
	{ LIST(INDEX), OPT }, { LIST(SHAPE(object)), OPT },
	{ LIST(INDEX), OPT }, { LIST(SHAPE(report)), OPT },
	{ LIST(INDEX), OPT }, { LIST(SEQUENCE({ INDEX }, { INDEX }, { INDEX })), OPT },
	{ SHAPE(quantities), OPT }, { SHAPE(gaps), OPT }, { INTEGER(0, 97), OPT },
	{ SHAPE(pre_registration), OPT }, { SHAPE(speed_state), OPT }) };
/* clang-format on */
