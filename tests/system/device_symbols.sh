#!/bin/bash
# A misspelt message or field in the reference device does not compile.
. "$(dirname "$0")/../lib.sh"

# compiles EXPRESSION: as it would in a file of the device.
compiles() {
	cat >probe.c <<-END
		#include "stack/ue/device.h"
		bool probe(const struct fsm_event *event) { return $1; }
	END
	LC_ALL=C ${CC:-cc} -std=gnu11 -Wall -Wextra -Werror -fsyntax-only -I"$ROOT" -I"$BUILT/generated" probe.c
}

# refused EXPRESSION REGEX
refused() {
	expect_status 1 compiles "$1"
	expect_match err "$2"
}

test_a_misspelling_does_not_compile() {
	# The symbols are those of the program under test.
	expect_status 0 "$SSCON" decode 0803
	expect_match out 'ATTACH COMPLETE'
	compiles 'is_message(event, MSG_ATTACH_COMPLETE) && msg_says(event->message, FIELD_RESULT, "combined")'
	refused 'is_message(event, MSG_ATACH_COMPLETE)' undeclared
	refused 'msg_get(event->message, FIELD_RESLUT)' undeclared
	refused 'msg_get(event->message, MSG_ATTACH_COMPLETE)' enum-conversion
	refused 'is_message(event, "ATTACH_COMPLETE")' 'incompatible|int-conversion'
	refused 'nas_is(event->message, "result", "combined")' poisoned
}

run_tests "$@"
