#!/bin/bash
# sscon replay comes to the live verdict, and judges afresh.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/evidence.sh"

SHORT_FILE=$ROOT/cases/51.010-1/$SHORT.lua

record() { expect_status 0 "$SSCON" run --quiet --out lab "$@"; }

# edited_recording CASE FILTER STATUS REGEX
edited_recording() {
	rm -rf copy
	cp -r "lab/$1" copy
	edit copy "$2"
	expect_status "$3" "$SSCON" replay copy
	expect_match out "^$1 $4"
}

# edited_case SED STATUS REGEX
edited_case() {
	sed -E "$1" "$SHORT_FILE" >edited.lua
	expect_status "$2" "$SSCON" replay lab edited.lua
	expect_match out "^$SHORT $3"
	expect_match err 'edited.lua is not the file that'
}

test_every_case_replays_as_it_ran_and_nothing_is_written() {
	local options
	use_frozen_library
	list_cases
	for options in "" "--seed 5 --set pics.switch_off_button=no --set pics.auto_attach=no --set sim.algorithm=milenage
		--set link.ciphering=2 --set ue.stranger=yes --set ue.repeat_request=yes --set ue.sqn_ahead=yes
		--set ue.block_loss=10 --set link.time_scale=2 --set ue.timer_scale=2"; do
		"$SSCON" run --quiet --out lab --all $options >live || true
		find lab -printf '%p %T@\n' >before
		"$SSCON" replay lab >out 2>err || true
		expect_equal "$(verdict_lines out | wc -l)" ${#CASES[@]}
		expect_equal "$(cat out err)" "$(cat live)"
		expect_equal "$(find lab -printf '%p %T@\n')" "$(cat before)"
	done
}

test_an_edited_recording_changes_the_verdict() {
	record $SHORT 44.2.1.2.8 basic/eps-attach
	edited_recording $SHORT 'if .wire then .wire |= sub("^08050b"; "080509") else . end' \
		1 'FAIL step 7: DETACH REQUEST has Detach type = GPRS detach'
	edited_recording 44.2.1.2.8 'if .at > 600e6 and .decoded == "ATTACH REQUEST" then .air -= 100e6 else . end' \
		1 'FAIL step 21: .*T3302'
	# What the journal says of integrity and of the plain message does not count.
	edited_recording basic/eps-attach 'if .decoded == "ATTACH COMPLETE" then .wire |= .[:2] + "00000000" + .[10:] else . end' \
		1 'FAIL .*(integrity|MAC)'
	edited_recording $SHORT 'if .kind == "verdict" then .value = "FAIL" elif .decoded then .decoded = "X" else . end' \
		0 'PASS$'
	edited_recording $SHORT 'if .kind == "end" then .lost = "no trace" else . end' \
		3 'INCONC evidence was lost: no trace$'
}

test_an_edited_case_changes_the_verdict() {
	record $SHORT 44.2.2.2.3
	edited_case 's/power_off = true/power_off = false/' 1 'FAIL step 7: '
	expect_equal "$(tail -n 1 out)" "1 case: 1 failed"
	edited_case 's/, tmsi_status = "none"//' 0 'PASS$'
	edited_case 's/ptmsi = PTMSI_1/ptmsi = PTMSI_2/' \
		3 'INCONC step 4: the case sends ATTACH ACCEPT with ptmsi P-TMSI-2; the recording has P-TMSI-1$'
	edited_case 's/mmi.switch_off/mmi.detach/' \
		3 'INCONC step 6: the case does "mmi detach"; the recording has "mmi switch_off"$'
	edited_case 's/^}/step(8, mmi.switch_on()) }/' \
		3 'INCONC step 8: the case does "mmi switch_on"; the recording has no more commands$'
	edited_case 's/^}/step(8, silence(seconds(5))) }/' \
		3 'INCONC step 8: the recording ends at [0-9.]+ s, before the case does$'
	edited_case 's/step\(4, /&wait(seconds(3)), /' \
		3 'INCONC step 4: the recording has "send ATTACH ACCEPT" at [0-9.]+ s, which the case does not do$'
	edited_case 's/step\(4, /&wait(seconds(0.2)), /' 0 'PASS$'
	edited_case 's/step\(4, /&wait(seconds(1)), /; s/expect.ATTACH_COMPLETE/expect.DETACH_ACCEPT/' \
		3 'INCONC step 5: the case has fallen behind the recording$'
	# The last second of this one would pass only because the DETACH REQUEST is held back.
	edited_case '/step\([67],|requirements/d' 3 'INCONC step 5: the recording has "mmi switch_off"'
}

test_a_case_may_be_earlier_than_its_recording() {
	sed -E 's/step\(4, /&wait(seconds(5)), /' "$SHORT_FILE" >slow.lua
	record slow.lua
	expect_status 0 "$SSCON" replay lab "$SHORT_FILE"
	expect_equal "$(verdict_lines out)" "$SHORT PASS"
	expect_match err "$SHORT.lua is not the file that"
}

test_a_case_from_a_file_is_found_by_its_path() {
	sed "s/$SHORT/mine/" "$SHORT_FILE" >mine.lua
	record mine.lua
	mkdir elsewhere
	(cd elsewhere && expect_status 0 "$SSCON" replay ../lab/mine && expect_equal "$(cat err)" "")
	sed -i 's/power_off = true/power_off = false/' mine.lua
	expect_status 1 "$SSCON" replay lab
	expect_match err 'mine.lua .* has changed since'
	rm mine.lua
	expect_status 2 "$SSCON" replay lab
	expect_match err 'the case mine .* is not here'
}

test_a_journal_that_is_cut_anywhere_never_passes() {
	record $SHORT
	local journal=lab/$SHORT/journal.jsonl length
	for length in $(grep -b '' $journal | tail -n +2 | cut -d : -f 1); do
		mkdir -p cut/$length
		head -c $((length + length % 2 * 10)) $journal >cut/$length/journal.jsonl
	done
	expect_status 3 "$SSCON" replay cut
	expect_equal "$(grep -c "^$SHORT INCONC .*unfinished" out)" "$(tail -n +2 $journal | wc -l)"
}

# damaged SED REGEX
damaged() {
	mkdir -p bad
	sed -E "$1" lab/$SHORT/journal.jsonl >bad/journal.jsonl
	expect_status 2 "$SSCON" replay bad
	expect_match err "^sscon: bad/journal.jsonl:$2"
	expect_equal "$(cat out)" ""
}

test_damage_is_named_by_file_and_line() {
	record $SHORT
	damaged '1s/"format":1/"format":2/' '1: journal format 2 needs a newer sscon'
	damaged '1d' '1: this is not a journal'
	damaged '1s/"pics.gprs":"yes"/"pics.gprs":"maybe"/' '1: .*maybe'
	damaged '20s/.{9}$//' '20: the line is damaged'
	damaged '20s/"kind":"/&x/' '20: "kind" has a value that it cannot have'
	damaged 's/"wire":"0803"/"wire":"080"/' '[0-9]+: "wire" has a value'
	damaged '$p' '[0-9]+: there is more after'
	mkdir empty
	expect_status 2 "$SSCON" replay empty
	expect_match err 'there is no journal.jsonl in empty'
}

# The sample stays as it is for as long as format 1 can be read.
test_a_journal_of_format_1_is_still_read() {
	cp -r "$ROOT/tests/samples/format-1" sample
	expect_status 0 "$SSCON" report sample
	expect_equal "$(junit sample 'concat(//testcase/@name, " ", /*/@failures, /*/@errors)')" "sample 00"
	expect_status 0 "$SSCON" replay sample sample/sample.lua
	expect_equal "$(verdict_lines out)$(cat err)" "sample PASS"
}

# Their preambles handed out no keys, and their accepts had other defaults.
test_the_journals_that_235874c_made_still_pass() {
	expect_status 0 "$SSCON" replay "$ROOT/tests/samples/format-1-cases"
	expect_equal "$(grep -c '^[^ ]* PASS$' out)" "$(frozen_cases | wc -l)"
	expect_match err '44.2.1.2.8.*does not show.*2b'
}

run_tests "$@"
