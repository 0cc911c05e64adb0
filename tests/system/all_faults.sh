#!/bin/bash
# A run that a fault trips replays to the same verdict. `make audit` shows that each fault trips one.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/evidence.sh"

test_a_fault_replays_as_it_ran() {
	local faults fault id options
	faults=$("$SSCON" faults | cut -d ' ' -f 1 | grep -vxF "$(grep -v '^#' "$ROOT/tests/audit/unjudged" | xargs -n 1)" | thin 0 6)
	[ -n "$faults" ] || fail "there is no fault"
	BUILD=$BUILT AUDIT_JOBS=1 expect_status 0 "$ROOT/tests/audit/run" -v $faults
	sed -n 's/^trips //p' out >runs
	expect_equal "$(cut -d@ -f1 runs | sort)" "$(sort <<<"$faults")"
	while read -r fault id options; do
		rm -rf lab
		"$SSCON" run --quiet --cases "$ROOT/tests/audit/tours" --out lab --fault "$fault" $options "$id" >live || true
		expect_match live "^$id (FAIL|INCONC) "
		"$SSCON" replay --cases "$ROOT/tests/audit/tours" lab >out || true
		expect_equal "$fault: $(verdict_lines out)" "$fault: $(verdict_lines live)"
	done <runs
}

test_what_a_fault_sends_as_the_next_case_begins_is_not_judged_in_its_replay() {
	"$SSCON" run --quiet --out lab --fault pdp-request-after-detach basic/gprs-attach-retry basic/gprs-detach >live || true
	expect_match lab/basic/gprs-detach/journal.jsonl 'ACTIVATE PDP CONTEXT REQUEST'
	"$SSCON" replay lab >out || true
	expect_equal "$(sort out)" "$(sort live)"
}

run_tests "$@"
