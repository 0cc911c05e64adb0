#!/bin/bash
# The examples in the manual do what it says.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

# follow PAGE [BASH-OPTION]: runs the page's shell examples, but for those that build.
follow() {
	ln -s "$ROOT/docs" docs
	ln -s "$BUILT" build
	awk '/^```$/ { inside = 0 } inside && !/^make /; /^```sh/ { inside = 1 }' "$ROOT/$1" >examples
	PATH=${SSCON%/*}:$PATH bash "${@:2}" examples >out 2>err || [ $# = 1 ] || fail "$(tail err)"
	expect_no_match err '^sscon: '
}

test_the_commands_in_the_readme() {
	follow README.md
	list_cases
	expect_equal "$(grep -cxF "$(summary_of_all)" out)" 2
	grep -qxF "$(grep '^44.2.1.2.8 FAIL' "$ROOT/README.md")" out
	expect_match out '^DETACH REQUEST'
}

test_the_commands_in_evidence() {
	use_frozen_library
	follow docs/evidence.md -e
	expect_match err 'Leaving out 44.2.2.1.5'
	expect_match out $'\tul\t.*DETACH.REQUEST\t0805'
}

test_the_commands_in_reference_device() {
	follow docs/reference-device.md
	expect_equal "$(grep '^44' out | cut -d: -f1)" $'44.2.2.1.5 PASS\n44.2.1.2.8 FAIL step 6\n44.2.1.2.8 FAIL step 12'
}

test_the_commands_in_rules() {
	follow docs/rules.md
	expect_equal "$(grep '^44' out)" "$(grep '^44' "$ROOT/docs/rules.md")"
}

test_the_commands_in_writing_a_case() {
	follow docs/writing-a-case.md -e
	expect_equal "$(grep -E '^[^ ]+ (PASS|FAIL|INCONC|N/A)' out | cut -d: -f1)" "tutorial/plmn-not-allowed PASS
tutorial/plmn-not-allowed FAIL step 4
tutorial/plmn-not-allowed PASS
detach PASS"
}

test_the_case_in_sscon_case_7() {
	sed -n '/^\.EX/,/^\.EE/{/^\.E[XE]/d;s/\\-/-/g;p}' "$ROOT/man/sscon-case.7.in" >example.lua
	expect_status 0 "$SSCON" run example.lua
	expect_match out '^mine/power-off PASS$'
}

test_sscon_case_7_has_every_word_of_the_language() {
	echo 'local rows = { id = "t" }
		for name in pairs(_ENV) do rows[#rows + 1] = step(#rows + 1, function() log(name) end) end
		return case(rows)' >names.lua
	expect_status 0 "$SSCON" run --out run names.lua
	jq -r 'select(.kind == "step" and .step != "preamble" and .name == "ok").text' run/t/journal.jsonl >names
	expect_match names '\bno_response\b'
	for name in $(cat names); do
		[[ $name =~ ^[A-Z]+_[0-9]$ ]] || expect_match "$BUILT/man/sscon-case.7" "\\b$name\\b"
	done
}

run_tests "$@"
