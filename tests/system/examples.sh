#!/bin/bash
# The examples in the manual do what it says.
. "$(dirname "$0")/../lib.sh"

test_the_commands_in_writing_a_case() {
	ln -s "$ROOT/docs" docs
	awk '/^```$/ { inside = 0 } inside; /^```sh/ { inside = 1 }' docs/writing-a-case.md >examples
	PATH=$BUILT:$PATH expect_status 0 bash -e examples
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
	echo 'local names = {} for name in pairs(_ENV) do names[#names + 1] = name end
		return case { id = "t", step(1, function() for _, name in ipairs(names) do log(name) end end) }' >names.lua
	expect_status 0 "$SSCON" run --out run names.lua
	jq -r 'select(.kind == "step" and .step == "1" and .name == "ok").text' run/t/journal.jsonl | tr -d ';' >names
	expect_match names '\bno_response\b'
	for name in $(cat names); do
		[[ $name =~ ^[A-Z]+_[0-9]$ ]] || expect_match "$BUILT/man/sscon-case.7" "\\b$name\\b"
	done
}

run_tests "$@"
