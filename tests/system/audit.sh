#!/bin/bash
# The audit can fail, and what it finds in its forked runs holds for sscon itself.
. "$(dirname "$0")/../lib.sh"

audit() { BUILD=$BUILT AUDIT_JOBS=1 expect_status "$1" "$ROOT/tests/audit/run" "${@:2}"; }

without_sscon test_it_lists_a_check_that_no_fault_notices test_it_refuses_a_case_that_checks_nothing_or_fails \
	test_it_refuses_an_unknown_subject

# write_case STEP: a case that switches the device on, and goes on so.
write_case() {
	cat >t.lua <<-END
		return case {
		  id = "t", cells = { A = { rai = RAI_1, nmo = 1 } }, preamble = switched_off(),
		  step(1, mmi.switch_on { attach = true }), step(2, $1),
		}
	END
}

test_it_lists_a_check_that_no_fault_notices() {
	write_case 'expect.ATTACH_REQUEST { identity = IMSI, follow_on = false }'
	audit 1 -v t.lua
	expect_match out '^noticed t 2:ATTACH_REQUEST.identity by '
	expect_equal "$(grep '^[A-Z]' out)" 'UNNOTICED t 2:ATTACH_REQUEST.follow_on'
}

test_it_refuses_a_case_that_checks_nothing_or_fails() {
	echo 'return case { id = "t", preamble = attached {}, step(1, void()) }' >t.lua
	audit 1 t.lua
	expect_match out '^BROKEN t lists no check'
	write_case 'expect.DETACH_REQUEST {}'
	audit 1 t.lua
	expect_match out '^BROKEN t : FAIL step 2'
}

test_it_refuses_an_unknown_subject() {
	audit 1 44.2.2.1.5 44.0
	expect_equal "$(grep '^[A-Z]' out)" 'BROKEN there is no case 44.0'
}

test_each_finding_can_be_repeated_by_weakening_that_check() {
	local id check fault options strict weak
	audit 0 -v 44.2.2.1.5 9.2.1.1.22
	sed -n 's/^noticed \(.*\) by /\1 /p' out | sample >findings
	[ -s findings ]
	while read -r id check fault options; do
		strict=$("$SSCON" run --quiet --fault "$fault" $options "$id" | sed -n 1p)
		weak=$(SSCON_AUDIT=$check "$SSCON" run --quiet --fault "$fault" $options "$id" | sed -n 1p)
		[[ $strict =~ ^$id\ (FAIL|INCONC)\ step\ ${check%%:*}: && $weak && $weak != "$strict" ]] ||
			fail "$check with $fault: $strict"$'\n'"weakened: $weak"
	done <findings
}

run_tests "$@"
