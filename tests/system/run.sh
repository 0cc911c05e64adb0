#!/bin/bash
# sscon run: what it prints, how it ends, and what it leaves behind whatever happens.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/evidence.sh"
. "$ROOT/tests/support/tmux.sh"

test_verdicts_go_to_standard_output_and_progress_to_standard_error() {
	expect_status 1 "$SSCON" run --fault t3311-short --set link.tap=no --set pics.lte=no \
		$SHORT 44.2.1.2.8 12.2.2.1 9.2.1.1.22
	expect_equal "$(cut -d ' ' -f 1-4 out | head -n 4)" "$SHORT PASS
44.2.1.2.8 FAIL step 6:
12.2.2.1 INCONC step 2a:
9.2.1.1.22 N/A needs pics.lte"
	expect_equal "$(tail -n +5 out)" "4 cases: 1 passed, 1 failed, 1 inconclusive, 1 not applicable"
	expect_match err 'step 3 ok: ATTACH REQUEST'
	expect_status 3 "$SSCON" run --quiet --set link.tap=no $SHORT 12.2.2.1
	expect_equal "$(cat err)" ""
	expect_equal "$(ls | xargs)" "err out"
}

test_nothing_runs_if_a_case_is_unknown() {
	expect_status 2 "$SSCON" run --out lab $SHORT 44.2.2.1.55
	expect_equal "$(cat out)" ""
	[ ! -e lab ]
}

test_a_verdict_that_cannot_be_printed_is_no_success() {
	expect_status 2 bash -c '"$@" >/dev/full' - "$SSCON" run --quiet $SHORT
	expect_equal "$(cat err)" "sscon: cannot write to standard output: No space left on device"
}

test_the_journal_has_the_bench_and_the_octets_but_no_keys() {
	local k=a1b2c3d4e5f60718293a4b5c6d7e8f90 opc=f0e1d2c3b4a5968778695a4b3c2d1e0f
	expect_status 0 "$SSCON" run --out lab --seed 9223372036854775807 --set device.operator=Lab --set sim.k=$k \
		--set sim.opc=$opc --set sim.algorithm=milenage --fault t3311-long basic/eps-attach
	expect_equal "$(cd lab && find . -type f | sort | xargs)" \
		"./basic/eps-attach/journal.jsonl ./basic/eps-attach/trace.pcapng ./junit.xml ./report.html"
	expect_equal "$(head -n 1 lab/basic/eps-attach/journal.jsonl | jq -r '.format, .sscon, .case.sha256, .seed,
		.faults[], (.settings | ."device.operator", ."pics.lte", ."link.type", ."link.time_scale")' | xargs)" \
		"1 $("$SSCON" --version | cut -d ' ' -f 2) $(sha256sum <"$ROOT/cases/basic/eps-attach.lua" | cut -c -64) \
9223372036854775807 t3311-long Lab yes builtin 1"
	expect_match lab/basic/eps-attach/journal.jsonl '"air":[0-9]+,.*"wire":"0741[0-9a-f]+","decoded":"ATTACH REQUEST"'
	cat lab/*.* lab/basic/*/* >everything
	expect_no_match everything "$k|$opc"
	expect_status 0 "$SSCON" replay lab
}

test_no_id_leads_out_of_the_folder() {
	mkdir home
	for id in ../escape a/../../escape /escape report.html; do
		printf 'return case { id = "%s", step(1, void()) }' $id >home/t.lua
		"$SSCON" run --quiet --out home/lab home/t.lua >>out 2>err || expect_match err 't.lua:1: .*id'
	done
	expect_equal "$(ls home | xargs)" "lab t.lua"
	expect_match out '^report.html PASS$'
	expect_equal "$(junit home/lab /testsuites/@tests)" "$(grep -c PASS out)"
}

test_an_earlier_run_is_kept() {
	expect_status 1 "$SSCON" run --out lab --fault no-poweroff-detach $SHORT
	cp -r lab/$SHORT first
	expect_status 0 "$SSCON" run --out lab $SHORT $SHORT
	diff -r first lab/$SHORT/earlier-1
	expect_equal "$(ls lab/$SHORT | xargs)" "earlier-1 earlier-2 journal.jsonl trace.pcapng"
	expect_equal "$(junit lab 'concat(/*/@tests, /*/@failures)')" 10
	expect_match lab/report.html '2 earlier runs, 1 with FAIL'
	expect_status 0 "$SSCON" replay lab
	expect_status 1 "$SSCON" replay lab/$SHORT/earlier-1
}

test_resuming_runs_only_what_has_no_pass() {
	expect_status 0 "$SSCON" run --out lab $SHORT 44.2.2.2.3 44.2.2.2.4
	edit lab/44.2.2.2.3 'if .kind == "verdict" then .value = "FAIL" else . end'
	edit lab/44.2.2.2.4 'select(.kind != "end")'
	expect_status 0 "$SSCON" run --out lab --resume $SHORT 44.2.2.2.3 44.2.2.2.4 44.2.2.2.5
	expect_equal "$(cat out)" "$(printf '44.2.2.2.%s PASS\n' 3 4 5)"$'\n'"4 cases: 3 passed, 1 passed earlier"
	[ ! -e lab/$SHORT/earlier-1 ]
	expect_equal "$(junit lab 'concat(/*/@tests, /*/@failures, /*/@errors)')" 400
	expect_status 0 "$SSCON" run --out lab --resume --set device.name=another $SHORT
	expect_match out "^$SHORT PASS"
}

test_a_folder_that_cannot_be_written_is_refused_before_anything_runs() {
	touch file
	expect_status 2 "$SSCON" run --out file/lab $SHORT
	expect_equal "$(cat out err)" "sscon: cannot make the folder file/lab: Not a directory"
	# In a user namespace with no mapping, even root is bound by the permissions.
	unshare -U true 2>/dev/null || skip "no user namespaces"
	mkdir -m 555 locked
	expect_status 2 unshare -U "$SSCON" run --out locked $SHORT
	expect_equal "$(cat out err)" "sscon: cannot write to locked: Permission denied"
}

test_reports_that_cannot_be_written_are_an_error() {
	mkdir -p lab/report.html
	expect_status 2 "$SSCON" run --quiet --out lab $SHORT
	expect_equal "$(cat err)" "sscon: cannot write lab/report.html: Is a directory"
	expect_equal "$(ls lab | xargs)" "$SHORT junit.xml report.html"
}

test_a_write_that_fails_anywhere_is_no_pass() {
	local size limit
	expect_status 0 "$SSCON" run --out whole $SHORT
	size=$(stat -c %s whole/$SHORT/journal.jsonl)
	# In the header, during the case, in the verdict and in the end line.
	for limit in 500 $((size / 2)) $((size - 50)) $((size - 1)); do
		expect_status 2 prlimit --fsize=$limit "$SSCON" run --quiet --out $limit $SHORT
		expect_match err "cannot write $limit/$SHORT/journal.jsonl: File too large"
		expect_no_match out PASS
		[ $limit = 500 ] && continue
		expect_match out "^$SHORT INCONC .*File too large"
		expect_status 3 "$SSCON" replay $limit
		expect_status 0 "$SSCON" report $limit
		expect_equal "$(junit $limit //error/@type)" unfinished
	done
}

test_a_full_disk_is_said_at_once() {
	unshare -Urm true 2>/dev/null || skip "no user namespaces"
	mkdir disk
	expect_status 2 unshare -Urm sh -c 'mount -t tmpfs -o size=24k none disk && exec "$@"' - \
		"$SSCON" run --out disk 44.2.2.2.5 $SHORT
	expect_match out '^44.2.2.2.5 INCONC .*No space left on device'
	expect_no_match out PASS
	expect_match err '^sscon: cannot write disk/44.2.2.2.5/.*No space left on device'
	expect_no_match err 'step 50'
}

test_a_kill_at_any_moment_leaves_an_unfinished_run_that_can_be_read() {
	cat >long.lua <<-'E'
		local function talk()
		  for _ = 1, 4000 do
		    send.IDENTITY_REQUEST { identity_type = "imsi" }
		    expect.IDENTITY_RESPONSE {}
		  end
		end
		local steps = { id = "long", limit = minutes(240), preamble = attached {} }
		for label = 1, 12 do steps[label] = step(label, talk) end
		return case(steps)
	E
	local round pid packets messages
	for round in $(seq "${KILLS:-6}"); do
		"$SSCON" run --quiet --out $round long.lua >out &
		pid=$!
		until [ -e $round/long/journal.jsonl ]; do kill -0 $pid; done
		sleep "0.0$((RANDOM % 5))$((RANDOM % 10))"
		kill -KILL $pid
		wait $pid || true
		expect_equal "$(cat out)" ""

		expect_status 0 "$SSCON" report $round
		expect_equal "$(junit $round //error/@type) $(page $round '//*[@class="outcome"]/*')" "unfinished unfinished"
		expect_status 3 "$SSCON" replay $round
		expect_match out '^long INCONC .*unfinished'
		# Both reach the same moment, give or take the message that was on its way.
		expect_status 0 tshark -r $round/long/trace.pcapng
		expect_no_match out Malformed
		packets=$(grep -c 'Identity Response' out || true)
		messages=$(grep -c '"decoded":"IDENTITY RESPONSE"' $round/long/journal.jsonl || true)
		((messages <= packets && packets <= messages + 1)) || fail "$packets in the trace, $messages in the journal"
	done
}

test_a_signal_aborts_the_case_and_a_second_sscon_stays_out() {
	local signal pid status
	write_empty_bench
	for signal in INT TERM; do
		"$SSCON" run --device bench.ini --set mmi.driver=command --set mmi.switch_off='sleep 600' --out $signal \
			$SHORT 44.2.2.2.3 >live &
		pid=$!
		eventually grep -qs '"name":"mmi"' $signal/$SHORT/journal.jsonl
		expect_status 2 "$SSCON" run --out $signal $SHORT
		expect_equal "$(cat err)" "sscon: another sscon is recording in $signal"
		kill -$signal $pid
		status=0 && wait $pid || status=$?
		expect_equal "$status $(cat live)" "3 $SHORT INCONC preamble: sscon got SIG$signal
2 cases: 1 inconclusive, 1 not run"
		expect_equal "$(junit $signal //error/@type)" INCONC
		expect_status 3 "$SSCON" replay $signal
		expect_equal "$(verdict_lines out)" "$(verdict_lines live)"
	done
}

test_an_operator_is_asked_on_a_terminal_and_nowhere_else() {
	write_empty_bench
	echo 'return case { id = "t", step(1, mmi.remove_power()) }' >t.lua
	expect_status 3 "$SSCON" run --device bench.ini t.lua </dev/null
	expect_match out 'INCONC preamble: .*needs an operator'

	run_in_terminal 120 30 "$SSCON" run --device bench.ini --set link.time_scale=0.1 --set pics.mode_a=no \
		--set pics.mode_c=no --set pics.mode_c_then_b=no --out lab t.lua
	see '^ACTION .* switch it off.* \[Enter when done\]'
	press Enter
	see "^ACTION +Remove the device's power"
	enter "pulled the plug"
	see '^t PASS'
	see '1 case: 1 passed'
	expect_match lab/report.html 'vouched for .*pulled the plug.*Remove the device'
}

run_tests "$@"
