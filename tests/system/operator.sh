#!/bin/bash
# What the operator does to a run, and how that shows in its verdict; and sessions by hand, saved and run again.
. "$(dirname "$0")/../lib.sh"

# session STATUS [OPTION...]: the lines on standard input go to the plain console.
session() { expect_status "$1" "$SSCON" --out run "${@:2}"; }

# The replay of the session comes to the same line.
expect_verdict() {
	expect_match out "$2"
	"$SSCON" replay "run/$1" >replayed 2>&1 || true
	expect_match replayed "$2"
}

test_a_pause_and_a_note_leave_a_pass_clean() {
	session 0 <<-E
		break 7
		run 44.2.1.2.8
		note all is well
		step
		step
		continue
	E
	expect_verdict 44.2.1.2.8 '44.2.1.2.8 PASS$'
}

test_a_skipped_check_is_no_pass() {
	session 3 --fault t3311-short <<-E
		break 6
		break 9
		break 12
		break 15
		run 44.2.1.2.8
		skip
		continue
		skip
		continue
		skip
		continue
		skip
		continue
	E
	expect_verdict 44.2.1.2.8 '44.2.1.2.8 INCONC step 6: skipped by the operator, skipped by the operator at step 9'
}

test_a_page_by_hand_is_no_pass_and_its_answer_is_no_fail() {
	session 3 <<-E
		break 12
		run 44.2.2.2.4
		page cs TMSI-1
		release
		continue
	E
	expect_match out 'PAGING RESPONSE'
	expect_verdict 44.2.2.2.4 '44.2.2.2.4 INCONC step 12: `page cs TMSI-1` by hand, `release` by hand at step 12; the steps'
}

test_a_failure_that_the_operator_may_have_caused_is_no_fail() {
	session 3 <<-E
		break 4
		run 44.2.2.1.5
		skip
		continue
	E
	expect_verdict 44.2.2.1.5 '44.2.2.1.5 INCONC step 5: expected ATTACH COMPLETE.*not a clean run: skipped by the operator'
}

test_a_refused_command_does_not_spoil_the_run() {
	session 2 <<-E
		break 4
		run 44.2.2.1.5
		send MM_IDENTITY_REQUEST
		send ATTACH_ACCEPT ptsmi=P-TMSI-1
		lua 1 + 1
		continue
	E
	expect_match err 'no CS connection'
	expect_match err 'ptmsi'
	expect_verdict 44.2.2.1.5 '44.2.2.1.5 PASS$'
}

test_a_message_that_the_prompt_takes_from_a_case_is_no_pass() {
	echo 'return case { id = "t", step(1, mmi.switch_on(), wait(seconds(5))), step(2, mmi.remove_power()) }' >t.lua
	session 3 <<-E
		break 2
		run t.lua
		lua expect.ATTACH_REQUEST {}
		continue
	E
	expect_match out 't INCONC step 2: `lua expect.ATTACH_REQUEST \{\}` by hand'
}

test_a_slip_at_the_prompt_does_nothing() {
	printf 'mmi on off\ncell N on\n' | session 2
	expect_match err 'one action at a time'
	expect_match err "a cell is A to .*not 'N'"
	expect_no_match out 'ATTACH REQUEST'
}

test_an_abort_is_inconclusive() {
	session 3 <<-E
		break 7
		run 44.2.2.1.5
		abort
	E
	expect_verdict 44.2.2.1.5 '44.2.2.1.5 INCONC step 7: aborted by the operator'
}

# The answers to the ten questions of 12.2.2.1 with no tap; the first is given.
read_causes() {
	echo "run 12.2.2.1"
	printf 'done %s\n' "$@" terminatingConversationalCall "terminating interactive call" Detach Registration \
		terminating-conversational-call terminatingInteractiveCall detach registration terminatingInteractiveCall
}

test_the_operator_reads_the_causes_that_the_ss_cannot_see() {
	read_causes registation registation registration | session 0 --set link.tap=no
	expect_verdict 12.2.2.1 '12.2.2.1 PASS \(the operator read the establishment cause at steps 2a, 7, 13a, 15a, 17a, 23,'
}

test_a_wrong_cause_fails_when_it_is_typed_twice() {
	printf 'run 12.2.2.1\ndone detach\ndone detach\n' | session 1 --set link.tap=no
	expect_verdict 12.2.2.1 "12.2.2.1 FAIL step 2a: as the operator read it, .* cause 'detach'; expected 'registration'"
}

test_a_cause_that_the_operator_cannot_read_is_inconclusive() {
	read_causes "?" | session 3 --set link.tap=no
	expect_verdict 12.2.2.1 '12.2.2.1 INCONC step 2a: the establishment cause cannot be seen'
}

test_skipping_the_question_for_a_cause_skips_no_step() {
	read_causes "?" | sed '2s/.*/skip/' | session 3 --set link.tap=no
	expect_verdict 12.2.2.1 '12.2.2.1 INCONC step 15: skipped by the operator; the steps that ran passed'
}

# saves FAULT STEP...: the session on standard input makes a case with these steps, which passes, and fails on the fault.
saves() {
	{ cat && echo "save saved.lua"; } | session 0
	for step in "${@:2}"; do grep -qF -- "$step" saved.lua || fail "no '$step' in $(cat saved.lua)"; done
	expect_status 0 "$SSCON" run saved.lua
	expect_status 1 "$SSCON" run --fault "$1" saved.lua
}

test_a_gprs_session_is_saved() {
	saves ignore-ps-page 'page.ps(PTMSI_2)' 'expect.data_block()' 'expect.PAGING_RESPONSE { identity = TMSI_1 }' \
		'send.MM_IDENTITY_REQUEST { identity_type = "imei" }' 'send.hex "081501"' 'cell.on("B"' <<-E
			mmi on
			send ATTACH_ACCEPT ptmsi=P-TMSI-2 identity=TMSI-1
			page ps
			page cs
			send MM_IDENTITY_REQUEST identity_type=imei
			release
			send hex 08 15 01
			auto on
			cell A off
			cell B on area=RAI-3
			mmi off
		E
}

test_a_umts_session_is_saved() {
	saves bad-res 'rat = "utran"' 'start_security()' 'expect.SERVICE_REQUEST' <<-E
		cell A on rat=umts
		auto on
		mmi on
		release
		page ps
		release
	E
}

test_an_lte_session_is_saved() {
	saves wrong-mac 'rat = "eutran"' 'send.SECURITY_MODE_COMMAND {}' 'page.ps(GUTI_1)' <<-E
		cell A on rat=lte
		mmi on
		send AUTHENTICATION_REQUEST
		send SECURITY_MODE_COMMAND
		send ATTACH_ACCEPT
		release
		page ps GUTI-1
		secure
		send DETACH_REQUEST detach_type=no-reattach
	E
}

test_a_session_after_a_case_starts_from_where_that_left_the_device() {
	saves no-detach-accept 'preamble = attached { ptmsi = PTMSI_1' <<-E
		run basic/gprs-attach
		send DETACH_REQUEST detach_type=no-reattach
	E
}

test_save_replaces_no_file() {
	echo precious >mine.lua
	printf 'mmi on\nsave mine.lua\n' | session 2
	expect_match err 'mine.lua: File exists'
	expect_equal "$(cat mine.lua)" precious
}

test_lua_at_the_prompt_has_the_language_of_cases_and_its_limits() {
	session 2 <<-'E'
		lua x = 20
		lua x + 22, pics.gprs
		lua io.open("/etc/passwd")
		lua while true do end
		lua mmi.switch_on() return expect.ATTACH_REQUEST {}.attach_type
	E
	expect_match out '42 +true'
	expect_match err "there is no name 'io'"
	expect_match err 'endless loop'
	expect_match out 'lua: combined'
}

test_a_memory_hog_at_the_prompt_leaves_room_for_a_case() {
	session 2 <<-'E'
		lua hoard = "x" for _ = 1, 10 do hoard = hoard .. hoard end s = hoard while true do hoard = { hoard, s .. "x" } end
		run 44.2.2.1.5
	E
	expect_match err 'more than 32 MB'
	expect_match out '44.2.2.1.5 PASS$'
}

test_lua_at_the_prompt_switches_on_a_device_that_does_not_attach_by_itself() {
	printf 'auto on\nlua mmi.switch_on { attach = true }\n' | session 0 --set pics.auto_attach=no
	expect_match out 'ATTACH REQUEST'
}

run_tests "$@"
