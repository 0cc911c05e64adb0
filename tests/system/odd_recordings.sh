#!/bin/bash
# What the reference device and the built-in base stations never do, written into a recording and judged by a replay.
. "$(dirname "$0")/../lib.sh"

# For the filters, which get the journal as one array.
FUNCTIONS='
def position(test): [to_entries[] | select(.value | test) | .key];
def after($n; test; new): position(test)[$n] as $i | .[:$i + 1] + [.[$i] | new] + .[$i + 1:];
def before($n; test; new): position(test)[$n] as $i | .[:$i] + [.[$i] | new] + .[$i:];
def change($n; test; new): position(test)[$n] as $i | .[$i] |= new;
def later($by): (.at, .air | select(.)) += $by;
def uplink($name): .kind == "message" and .direction == "ul" and .decoded == $name;
def asked($cause): .kind == "access" and .value == $cause;
def running($step): .kind == "step" and .step == $step and .name == "running";
def event($members): { seq, at, air: .at, direction: "ul", cell: "A" } + $members;
'

record() { "$SSCON" run --quiet --out lab "$@" >live || true; }

# judged CASE FILTER STATUS REGEX [CASE_FILE]
judged() {
	mkdir -p edited
	jq -cs "$FUNCTIONS $2 | .[]" "lab/$1/journal.jsonl" >edited/journal.jsonl
	expect_status "$3" "$SSCON" replay edited "${@:5}"
	expect_match out "^$1 $4"
}

test_a_strangers_establishment_cause_is_not_taken_for_the_devices() {
	record 12.2.2.1
	local stranger='.text = "imsi:999990000000017" | .wire = "00" | .access = 999'
	judged 12.2.2.1 "before(1; asked(\"registration\"); $stranger | .value = \"detach\")" 0 'PASS$'
	record --set ue.stranger=yes 12.2.2.1
	local last='asked("terminating-interactive-call")'
	judged 12.2.2.1 "before(-1; $last; $stranger) | change(-1; $last; .value = \"detach\")" \
		1 "FAIL step 38a: .*cause 'detach'"
}

test_a_late_tap_leaves_no_repeat_for_the_next_connection() {
	record 12.2.2.1
	judged 12.2.2.1 'position(asked("terminating-interactive-call"))[0] as $i | .[$i] as $request | del(.[$i]) |
		after(0; uplink("SERVICE REQUEST"); .at as $at | $request | .at = $at | .air = $at | (., .))' 0 'PASS$'
}

test_a_request_that_repeats_one_from_before_the_page_still_counts() {
	record 12.2.2.1
	local request='event({ kind: "access", rat: "utran", access: 999, name: "RRC CONNECTION REQUEST", wire: "00",
		value: "terminating-interactive-call" })'
	judged 12.2.2.1 "after(0; running(\"30a\"); $request) | after(0; running(\"32\"); $request)" 3 'INCONC step 32: '
}

test_a_page_that_a_busy_device_cannot_have_heard_shows_no_silence() {
	record basic/cs-paging
	judged basic/cs-paging '.[position(uplink("LOCATION UPDATING REQUEST"))[-1]].conn as $conn | after(0; running("4");
		event({ kind: "message", rat: "geran", domain: "cs", conn: $conn, wire: ("0615" + "00" * 16) }))' \
		3 'INCONC step 4: the case does "page cs tmsi:[0-9a-f]+"'
}

test_an_unreadable_answer_to_a_page_is_no_silence() {
	record basic/eps-paging
	judged basic/eps-paging 'after(0; running("3");
		event({ kind: "signal", rat: "eutran", name: "INITIAL UE MESSAGE", text: "it is cut short" }))' \
		3 'INCONC step 3: something from a device could not be read: it is cut short$'
}

test_mobile_data_on_lte_is_no_fail() {
	sed 's/page.ps(GUTI_2)/page.ps(GUTI_1)/' "$ROOT/cases/basic/eps-paging.lua" >paged.lua
	record paged.lua
	expect_match live '^basic/eps-paging FAIL step 3: SERVICE REQUEST'
	judged basic/eps-paging 'change(0; asked("mt-access"); .value = "mo-data")' \
		3 'INCONC step 3: .*turn its mobile data off$' paged.lua
}

# The code does not cover the security header type, and the integrity key does not depend on the cipher.
test_a_device_that_does_not_cipher_fails() {
	record basic/eps-attach
	judged basic/eps-attach '.[0].settings["link.ciphering"] = "eea2" |
		map(if .kind == "command" and .wire then .wire |= sub("^075d02"; "075d22")
		    elif .kind == "message" and .direction == "ul" then .wire |= (sub("^47"; "37") | sub("^27"; "17"))
		    else . end)' 1 'FAIL step 6: SECURITY MODE COMPLETE is not ciphered$'
}

test_a_timer_runs_from_the_release_of_the_connection_in_use() {
	record 9.2.1.1.22 --set station.loss_notice=2
	# The eNB keeps the connection that the device has left, and takes 1.5 s to release it.
	judged 9.2.1.1.22 'position(running("3"))[0] as $from |
		(position(.kind == "release") | map(select(. > $from))[0]) as $reset | .[$reset] as $left | del(.[$reset]) |
		(position(.kind == "command" and .name == "release") | map(select(. > $from))[0]) as $i |
		.[:$i] + [.[$i] | .conn = $left.conn | .ticket = 9999 | ., ({ kind: "outcome", seq, at, ticket, ok: true } |
			later(1500000))] + (.[$i:] | map(later(1500000)))' 0 'PASS$'
}

test_a_flood_of_reports_does_not_push_a_message_out() {
	echo 'return case { id = "t", cells = { A = { gprs = false } }, step(1, mmi.switch_on()),
		step(2, expect.LOCATION_UPDATING_REQUEST {}), step(3, wait(seconds(2))) }' >t.lua
	record t.lua
	local reports='(range(300) as $_ | .wire = "0615" + "00" * 16)' request='uplink("LOCATION UPDATING REQUEST")'
	judged t "after(0; $request; (.wire = \"053111\"), $reports)" 1 'FAIL step 3: MM STATUS'
}

test_a_message_that_began_during_a_silence_is_not_the_next_steps() {
	echo 'return case { id = "t", step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}),
		step(3, silence(seconds(14.5))), step(4, expect.ATTACH_REQUEST {}) }' >t.lua
	record t.lua
	expect_match live '^t PASS$'
	judged t 'change(-1; uplink("ATTACH REQUEST"); .air -= 1000000)' 1 'FAIL step 4: .* before the silence had ended$'
}

test_events_that_lack_their_members_end_in_a_verdict() {
	record 44.2.2.1.5
	judged 44.2.2.1.5 'after(0; running("5"); { seq, at, kind: "bench" })' 3 'INCONC step 5: the bench broke$'
	local kind
	for kind in access message data-block page release signal prompt outcome; do
		jq -cs "$FUNCTIONS after(0; running(\"5\"); { seq, at, kind: \"$kind\" } | ., .direction = \"ul\") | .[]" \
			lab/44.2.2.1.5/journal.jsonl >edited/journal.jsonl
		"$SSCON" replay edited >out 2>&1 || true
		expect_match out '^44.2.2.1.5 (PASS|INCONC)'
		expect_no_match out 'sscon itself|lua/lib'
	done
}

run_tests "$@"
