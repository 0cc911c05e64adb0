#!/bin/bash
# The console with no screen.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/tmux.sh"

# script STATUS 'LINE;LINE...' [OPTION...]
script() {
	tr ';' '\n' <<<"$2" >script
	expect_status "$1" "$SSCON" "${@:3}" <script
}

test_a_script_ends_as_run_does() {
	use_frozen_library
	script 0 'run 44.2.2.1.5 12.2.2.1;cases'
	expect_equal "$(grep -E '^[0-9.]+ [A-Z/]+$' out)" $'44.2.2.1.5 PASS\n12.2.2.1 PASS'
	expect_match out '^12.2.2.1 .*last verdict PASS'
	expect_match err "^sscon saves to $HOME/.local/state/sscon/[0-9_-]+$"
	expect_match "$(echo ~/.local/state/sscon/2*)/junit.xml" 12.2.2.1
	script 1 'nonsense;fault poweroff-detach-gprs-only;run 44.2.2.1.5;fault poweroff-detach-gprs-only off;run 44.2.2.1.5'
	expect_match out '^44.2.2.1.5 FAIL step 7: '
	expect_match out '^ +detach_type: expected Combined GPRS/IMSI detach, received GPRS detach$'
	expect_match out '^44.2.2.1.5 PASS$'
	script 3 'break 5;run 44.2.2.1.5;skip;continue'
	expect_match out '^44.2.2.1.5 INCONC .*skipped by the operator'
	script 0 'run 44.2.2.1.5' --set pics.switch_off_button=no
	expect_match out '^44.2.2.1.5 N/A needs'
}

test_a_case_that_is_left_paused_is_inconclusive() {
	script 3 'break 4;run 44.2.2.1.5;step;wait 1'
	expect_equal "$(grep -o '^PAUSED before step .' out | xargs)" 'PAUSED before step 4 PAUSED before step 5'
	expect_match err 'line 4: the clock stands still'
	expect_match out '^44.2.2.1.5 INCONC step 5: the script ended while the case was paused$'
	script 0 'break 4;run 44.2.2.1.5;note looked fine;continue'
	expect_match out '^44.2.2.1.5 PASS$'
}

test_all_and_the_rest() {
	use_frozen_library
	local umts_only=(--set pics.gsm=no --set pics.gprs=no --set pics.lte=no)
	list_cases
	script 0 'run 44.2.2.1.5' --out evidence
	script 0 'run rest' --out evidence
	expect_equal "$(grep -c ' PASS$' out)" $((${#APPLICABLE[@]} - 1))
	expect_no_match out '^44.2.2.1.5'
	list_cases "${umts_only[@]}"
	script 0 'run all' "${umts_only[@]}"
	expect_equal "$(grep -E '^[^ ]+ (PASS|N/A)' out)" "$(grep ' PASS$' <<<"$VERDICTS")"
	expect_equal "$(grep -xFf <(frozen_cases | sed 's/$/ PASS/') out)" '12.2.2.1 PASS'
}

test_the_example_in_the_manual() {
	sed -n '/^\.Sh EXAMPLES/,$p' "$ROOT/man/sscon.1" | awk '/^\.Ed/ { on = 0 } on; /^\.Bd -literal/ { on = 1 }' >example
	PATH=$BUILT:$PATH expect_status 0 bash -e example
	expect_match out '^detach PASS$'
}

test_by_hand_on_each_radio_access() {
	for rat in geran utran eutran; do
		script 0 "cell A rat=$rat;auto on;mmi on;wait ATTACH_COMPLETE;send IDENTITY_REQUEST identity_type=imsi;wait IDENTITY_RESPONSE"
		expect_match out '(MS|UE)->SS IDENTITY RESPONSE  IMSI$'
		expect_match out 'SS->(MS|UE) IDENTITY REQUEST .*\(by hand\)$'
	done
}

test_a_script_is_repeatable_however_slowly_it_comes() {
	script 0 'auto on;mmi on;page ps;wait 3;page cs'
	while read -r line; do
		sleep 0.1
		echo "$line"
	done <script | "$SSCON" >slow
	expect_match out 'PAGING RESPONSE'
	diff out slow
}

test_wait_counts_a_message_once_and_none_from_before() {
	script 2 'auto on;mmi on;wait ATTACH_REQUEST;wait ATTACH_REQUEST 2;page ps;wait ATTACH_COMPLETE 1.5;wait 600;note late'
	expect_equal "$(grep line err)" "sscon: line 4: no ATTACH REQUEST came within 2 s
sscon: line 6: no ATTACH COMPLETE came within 1.5 s"
	expect_match out '^ 10:[0-9.]+ +note: late$'
}

test_each_mistake_gets_one_line() {
	use_frozen_library
	while IFS='|' read -r line answer; do
		echo "$line" >>lines
		echo "$answer" >>answers
	done <<-'END'
		pgae ps|did you mean 'page'
		q|did you mean 'quit'
		basic/gprs-attach|type run basic/gprs-attach$
		DETACH_REQUEST|type send DETACH_REQUEST$
		send ATTACH_ACEPT|ATTACH_ACCEPT
		send ATTACH_ACCEPT rsult=gprs|is result
		send ATTACH_ACCEPT result=combind|is combined
		send IDENTITY_REQUEST|cannot be sent
		send "ATTACH_ACCEPT|a closing " is missing
		run 44.2.2.1.6|44.2.2.1.5
		run|usage: run ID
		release now|usage: release$
		fault no-reatach|no-reattach
		fault flood of|on or off
		speed nan|not a number from
		wait -1|not a number from
		wait ATACH_COMPLETE|ATTACH_COMPLETE
		help pge|did you mean 'page'
		done|nothing is waiting
		jump|no wait
		open nowhere|nowhere
		continue|no case is running
	END
	expect_status 2 "$SSCON" <lines
	local number=0
	while read -r answer; do
		expect_match err "^sscon: line $((++number)): .*$answer"
	done <answers
	expect_equal "$(wc -l <err)" $((number + 1))
}

test_scripts_as_people_save_them() {
	printf '\xef\xbb\xbf# a comment\r\n\r\n  NOTE it is "5" #1\r\nauto on # too\r\nnote \033[2J\r\nlua "a  b"' >script
	expect_status 0 "$SSCON" <script
	expect_match out 'note: it is "5" #1$'
	expect_match out '^auto is on'
	expect_match out 'note: \\x1b\[2J$'
	expect_match out '^a  b$'
	{ printf 'note %40000s\nnote a\0b\n' x; echo 'note last'; echo quit; echo 'note never'; } >script
	expect_status 2 "$SSCON" <script
	expect_match err 'line 1: the line is too long'
	expect_match err 'line 2: the line is not text'
	expect_equal "$(grep -o 'note: .*' out)" 'note: last'
}

test_open_and_search() {
	expect_status 1 "$SSCON" run --out evidence --fault poweroff-detach-gprs-only 44.2.2.1.5
	script 0 'open evidence/44.2.2.1.5'
	expect_match out '^ +detach_type: expected Combined'
	expect_match out '^44.2.2.1.5 FAIL step 7'
	script 0 'auto on;mmi on;search attach_'
	expect_equal "$(tail -4 out | grep -oE 'ATTACH [A-Z]+|. found' | xargs)" 'ATTACH REQUEST ATTACH ACCEPT ATTACH COMPLETE 3 found'
}

test_search_looks_at_the_fields() {
	script 0 'auto on;mmi on;search drx_parameter;search tmsi:c0000001;search nowhere'
	expect_equal "$(tail -5 out | grep -oE 'ATTACH [A-Z]+|. found' | xargs)" 'ATTACH REQUEST 1 found ATTACH ACCEPT 1 found 0 found'
	script 0 'cell A rat=eutran;auto on;mmi on;search PDN type'
	expect_equal "$(tail -2 out | grep -oE 'ATTACH [A-Z]+|. found' | xargs)" 'ATTACH REQUEST 1 found'
}

test_a_path_may_start_at_home() {
	script 0 'auto on;mmi on;save ~/mine.lua;auto off;show ~/mine.lua;run ~/mine.lua;open ~/evidence/mine' --out evidence
	expect_equal "$(grep -c '^mine PASS$' out)" 2
}

test_a_long_wait_for_the_reports_is_announced() {
	script 0 'run 44.2.2.1.5' --out evidence
	expect_no_match err 'takes a while'
	head -c 5M /dev/zero | tr '\0' '\n' >>evidence/44.2.2.1.5/journal.jsonl
	script 0 'quit' --out evidence
	expect_match err '^Writing the reports, which takes a while for 5 MB'
	expect_status 0 "$SSCON" run --out evidence 12.2.2.1
	expect_match err '^Writing the reports, which takes a while for 5 MB'
}

test_evidence_that_cannot_be_kept() {
	touch file
	script 2 'run 44.2.2.1.5' --out file/evidence
	expect_no_match out PASS
	XDG_STATE_HOME=$PWD/file script 2 'run 44.2.2.1.5'
	expect_match err '--out names another folder'
	echo 'run 44.2.2.1.5' >script
	(ulimit -f 12 && "$SSCON" --out evidence <script 2>&1 || echo "status $?") | cat >out
	expect_match out '^sscon: .*File too large'
	expect_match out '^44.2.2.1.5 INCONC'
	expect_match out '^status 3$'
}

test_plain_on_a_terminal() {
	use_frozen_library
	open_console 100 40 --plain
	enter 'speed 10'
	write 'run 44.2.2.1'
	press Tab Enter
	for action in 'Set the device to operation mode B' 'Switch the device on' 'Switch the device off with its button'; do
		see "^ACTION $action\. \(then done\)$"
		press Enter
	done
	see '^44.2.2.1.5 PASS$'
	expect_equal "$(mux display -p '#{alternate_on}')" 0
	enter 'run 44.2.2.2.3'
	see ' 44.2.2.2.3: GPRS detach' # Ctrl-C would discard what has not been read
	press C-c
	see 'Press Ctrl-C again'
	press C-c
	see '^44.2.2.2.3 INCONC'
	mux respawn-pane -k env TERM=dumb "$SSCON"
	see 'the console is in plain mode'
}

test_the_manual_has_every_command_and_key() {
	script 0 'help'
	commands=$(sed -n '/^Cases$/,$s/^  \([a-z]\+\).*/\1/p' out)
	[ "$(wc -w <<<"$commands")" -ge 28 ]
	for command in $commands; do
		expect_match "$ROOT/man/sscon.1" "^\.It Ic $command( |$)"
	done
	script 0 'help keys'
	awk -F '  +' 'on { print $2 } /^Keys$/ { on = 1 }' out >keys
	sed -n 's/ , /, /g; s/^\.It Sy //p' "$ROOT/man/sscon.1" | diff keys -
	for number in $(grep -oE 'KEY_F\([0-9]+' "$ROOT/console/ui/keys.c" | tr -dc '0-9\n'); do expect_match keys "^F$number(,|$)"; done
	for letter in $(grep -oE "KEY_CONTROL\('." "$ROOT/console/ui/keys.c" | cut -d"'" -f2); do expect_match keys "Ctrl-$letter"; done
}

run_tests "$@"
