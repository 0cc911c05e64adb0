#!/bin/bash
# The real console in tmux.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/tmux.sh"

# A console reads its whole library when it starts, so all of these do with a fixed one.
freeze_library() { [[ $SSCON == */frozen-library/* ]] || use_frozen_library; }

open_console() {
	freeze_library
	open_terminal "$1" "$2" env "$SSCON" "${@:3}"
	see 'sscon>'
}

has_lines() {
	mux capture-pane -p | sed -n "$1,$2p" |
		sed -E 's/[0-9]:[0-9]{2}\.[0-9]/0:00.0/g; s/[0-9]:[0-9]{2} \//0:00 \//; s/\+([0-9]\.[0-9]{2}|[0-9]{2}\.[0-9])/+0.00/' >got
	cmp -s wanted got
}

# expect_screen FIRST LAST <<TEXT: waits for those lines, with every time and time difference as zeros.
expect_screen() {
	cat >wanted
	retry 30 pane_is_alive has_lines "$1" "$2" || fail "$(diff wanted got; mux capture-pane -p)"
}

# tmux_says FORMAT VALUE
tmux_says() { [ "$(mux display -p "$1")" = "$2" ]; }
has_ended() { tmux_says '#{pane_dead}' 1; }
expect_verdict() { expect_equal "$(jq -r 'select(.kind == "verdict") | .value + " " + .text' "evidence/$1/journal.jsonl")" "$2"; }

test_a_case_is_guided_to_pass_with_enter_alone() {
	freeze_library
	run_in_terminal 80 24 "$SSCON" --out evidence
	see 'sscon>'
	see 'Saving to evidence'
	write 'power off'
	see '^>   44.2.2.1.5  GPRS detach / power off / accepted +GSM +0:[0-9]{2}  -$'
	press Enter
	see 'ACTION   Set the device to operation mode B'
	NO_JUMPS=yes guide_to 'PASS$'
	press F4
	see 'layer 3 only'
	expect_screen 1 24 <<-'END'
		 44.2.2.1.5  GPRS detach / power off / accepted              0:00 / 5:00   PASS
		 built-in device   cell A RAI-1                        detached  P-TMSI-1  idle
		─ Steps ────────────────┬── time ── +dt MS ────────── layer 3 only ───────── SS
		 ok    preamble         │ 0:00.0        │ preamble ok: The device is updated, w…
		 ok  1 Set mode B       │ 0:00.0        │ MMI: mode B                         │
		 ok  2 Switch on        │ 0:00.0        │ MMI: switch on                      │
		 ok  3 ATTACH REQUEST   │ 0:00.0  +0.00 ├── ATTACH REQUEST  combined, IMSI ──▶│
		 ok  4 ATTACH ACCEPT    │ 0:00.0  +0.00 │◀─ ATTACH ACCEPT  combined, RAI-1… ──┤
		 ok  5 ATTACH COMPLETE  │ 0:00.0  +0.00 ├── ATTACH COMPLETE ─────────────────▶│
		 ok  6 Switch off       │ 0:00.0        │ MMI: switch off                     │
		 ok  7 DETACH REQUEST   │ 0:00.0  +0.00 ├── DETACH REQUEST  combined, powe… ─▶│
		                        │ 0:00.0        44.2.2.1.5 PASS
		─ DETACH REQUEST ──────────────────────────── MS to SS, cell A, step 7, 0:00.0 ─
		 Detach type         Combined GPRS/IMSI detach    as expected
		 Power switched off  yes                          as expected
		 P-TMSI              P-TMSI-1
		 P-TMSI signature    SIG-1
		 Hex                 08 05 0b 18 05 f4 c0 00 00 01 19 03 51 60 01
		────────────────────────────────────────────────────────────────────────────────
		  PASS     F2 picks the next case, PgUp goes back through this one.
		           Report: evidence/report.html

		 sscon>
		 F2 cases  PgUp browse  F8 fields  F4 layers  Tab commands  F10 quit    F1 help
	END
	eventually grep -qsF 44.2.2.1.5 evidence/report.html
	press F2
	see '^>   44.2.2.1.5 .* PASS$'
	press F10
	eventually has_ended
	mux capture-pane -p -S - >screen
	expect_match screen '^44.2.2.1.5 PASS$'
	expect_match screen '^The evidence is in evidence$'
}

test_a_page_by_hand_during_a_pause_is_answered_and_spoils_the_pass() {
	open_console 80 24 --out evidence
	enter 'speed 10'
	enter 'break 6'
	enter 'run 44.2.2.2.4'
	guide_to 'PAUSED   At step 6'
	press F4
	enter 'page ps P-TMSI-1'
	see '├── UPLINK RLC DATA BLOCK .*▶│'
	see '│◀─ PAGING REQUEST TYPE 1  by hand'
	press F6
	see 'PAUSED   At step 7'
	press F5
	guide_to 'INCONC$'
	see 'step 6: `page ps P-TMSI-1` by hand'
}

test_a_pause_stops_the_clock_and_one_key_jumps_over_twelve_minutes() {
	open_console 80 24
	enter 'break 20'
	enter 'speed 30'
	enter 'run 44.2.1.2.8'
	guide_to 'PAUSED   At step 20'
	enter 'speed 1'
	enter continue
	see 'WAITING  Step 20: ATTACH REQUEST, but not for another 10:[0-9]{2}$'
	see '░.* 1[0-9]:[0-9]{2} left   F7 jumps ahead'
	see '^\.\.\. 17 Location update'
	press F5
	see 'The clock stands still'
	cp screen before
	sleep 1.2
	shows . && cmp before screen
	press F5
	see 'F7 jumps ahead'
	press F7
	see '^ 44.2.1.2.8 .* 13:[0-9]{2} / 20:00   RUNNING$' 10
}

test_a_fail_shows_the_differing_field_and_can_be_opened_again() {
	open_console 80 24 --out evidence
	enter 'fault poweroff-detach-gprs-only'
	enter 'run 44.2.2.1.5'
	guide_to 'FAIL$'
	expect_screen 13 22 <<-'END'
		─ DETACH REQUEST ──────────────────────────── MS to SS, cell A, step 7, 0:00.0 ─
		 Detach type         GPRS detach    expected Combined GPRS/IMSI detach
		 Power switched off  yes            as expected
		 P-TMSI              P-TMSI-1
		 P-TMSI signature    SIG-1
		 Hex                 08 05 09 18 05 f4 c0 00 00 01 19 03 51 60 01
		────────────────────────────────────────────────────────────────────────────────
		  FAIL     step 7: DETACH REQUEST has Detach type = GPRS detach, expected
		           Combined GPRS/IMSI detach
		           F2 picks a case, PgUp browses this one. report.html has it all.
	END
	expect_equal "$(head -1 evidence/44.2.2.1.5/journal.jsonl | jq -c .faults)" '["poweroff-detach-gprs-only"]'
	cleanup

	mkdir later && cd later
	open_console 80 24
	enter 'open ../evidence'
	see 'Recording: ../evidence'
	see '^FAIL 7 DETACH REQUEST'
	see '^ Detach type +GPRS detach +expected Combined GPRS/IMSI detach$'
	enter '/attach_request'
	see '^ Mobile identity +IMSI 001010123456789 +as expected$'
	press F8
	see '^ Hex +08 01 '
	see '^ DRX parameter'
	press Escape Escape
	see 'device not heard yet'
}

test_a_pause_says_when_its_clock_runs_and_offers_no_jump() {
	open_console 80 24
	enter 'speed 30'
	enter 'break 5'
	enter 'run 44.2.1.2.8'
	guide_to 'PAUSED   At step 5'
	enter 'speed 0.01'
	enter continue
	see 'F7 jump'
	press F5
	see 'The clock stands still'
	enter 'page ps'
	see 'The clock runs until what was typed'
	expect_no_match screen 'F7 jump'
}

test_the_screen_and_the_report_name_an_ie_as_decode_does() {
	expect_status 0 "$SSCON" run --out lab 44.2.2.1.5
	sed -i '/"decoded":"DETACH REQUEST"/s/"wire":"[0-9a-f]*/&1903516002/' lab/44.2.2.1.5/journal.jsonl
	expect_status 0 "$SSCON" report lab
	expect_match lab/report.html '<th>Repeated IE 0x19</th>'
	open_console 80 24
	enter 'open lab'
	see 'Recording: lab'
	press F8
	see '^ Repeated IE 0x19 +1903516002$'
	echo damaged >>lab/44.2.2.1.5/journal.jsonl
	enter 'open lab'
	see '^ lab/44.2.2.1.5/journal.jsonl:[0-9]+: the line is damaged'
}

test_an_attach_and_detach_by_hand_is_saved_and_replayed() {
	open_console 80 24
	enter 'speed 10'
	enter 'mmi on'
	see '├── ATTACH REQUEST'
	enter 'speed 1'
	enter 'send ATTACH_ACCEPT result=combined ptmsi=P-TMSI-2 rai=RAI-1'
	see '├── ATTACH COMPLETE'
	see 'attached  P-TMSI-2'
	enter 'send DETACH_REQUEST detach_type=no-reattach'
	see '├── DETACH ACCEPT'
	enter 'save mine.lua'
	see 'saved [0-9]+ steps'
	expect_match mine.lua 'DETACH_ACCEPT'
	expect_status 0 "$SSCON" run mine.lua
	expect_match out '^mine PASS$'
	expect_status 1 "$SSCON" run --fault no-detach-accept mine.lua
}

test_resizing() {
	open_console 80 24
	enter 'run 44.2.2.1.5'
	see '^  >  1 Set mode B +│'
	write 'note half typed'
	mux resize-window -x 160 -y 50
	see '^  >  1 Set the device to operation mode B\. +│'
	expect_screen 49 49 <<<' sscon> note half typed'
	see '^ Esc clear .{130,}F1 help$'
	for size in '30 5' '1 1' '61 16'; do
		mux resize-window -x ${size% *} -y ${size#* }
		[ "$size" != '30 5' ] || see 'The window is too small'
	done
	mux resize-window -x 80 -y 24
	see '^  >  1 Set mode B +│'
	expect_screen 23 23 <<<' sscon> note half typed'
}

test_the_picker_resumes_a_campaign() {
	local few=(--set pics.gsm=no --set pics.gprs=no --set pics.umts=no --out evidence)
	expect_status 0 "$SSCON" run "${few[@]}" 9.2.1.1.22 basic/eps-attach basic/eps-attach-retry
	open_console 80 24 "${few[@]}" --resume
	see '^> Resume: the 2 that have no PASS here yet'
	see '^    basic/cs-paging .* N/A$'
	see '^  - Basic \(12\)  2 PASS  8 N/A '
	write 'speed 20'
	press Enter Enter
	see '^ 0 of 2 done'
	guide_to 'basic/eps-paging PASS$' # in the ladder: a title that is half drawn has the last case's PASS
	see '^ basic/eps-paging .*PASS$'
	expect_verdict basic/eps-detach 'PASS '
	[ ! -e evidence/9.2.1.1.22/earlier-1 ]
	enter 'run rest'
	see 'every case that applies has a PASS in evidence'
}

test_completion_and_mistakes() {
	open_console 80 24
	touch some-case.lua
	completes 'pag' 'page '
	completes 'run 44.2.2.1' 'run 44.2.2.1.5 '
	completes 'run some' 'run some-case.lua '
	completes 'send attach_ac' 'send ATTACH_ACCEPT '
	completes 'send MM_ID' 'send MM_IDENTITY_REQUEST '
	completes 'send ATTACH_ACCEPT res' 'send ATTACH_ACCEPT result='
	completes 'send ATTACH_ACCEPT result=c' 'send ATTACH_ACCEPT result=combined '
	completes 'send ATTACH_ACCEPT rai=rai-7' 'send ATTACH_ACCEPT rai=RAI-7 '
	completes 'page ps P' 'page ps P-TMSI-'
	completes 'fault t3302-sh' 'fault t3302-short '
	completes 'cell B rat=e' 'cell B rat=eutran '
	press C-u
	write 'send DETACH_REQUEST detach_type='
	press Tab
	see '^ imsi +no-reattach +reattach$'
	press Escape
	enter 'cell A rat=eutran'
	see 'cell A TAI-1 LTE'
	completes 'send GU' 'send GUTI_REALLOCATION_COMMAND '
	press C-c
	enter 'pgae ps'
	see "^ no command 'pgae'; did you mean 'page'\?$"
}

test_history_is_kept_and_searched() {
	open_console 80 24
	enter 'note the first'
	enter 'note the second'
	press C-d
	eventually has_ended
	mux respawn-pane
	see 'sscon>'
	press Escape Up
	see '^ sscon> note the second$'
	for _ in {1..30}; do press x Up y C-c z Enter Up Up BSpace C-x C-c C-r t C-c a; done
	write $'\033[200~'
	press C-c
	enter 'note the first again'
	see '│ note: the first again'
	press C-r
	write 'first a'
	see 'reverse-i-search.*note the first again$'
	press Enter
	eventually eval 'shows . && [ "$(grep -c "note: the first again" screen)" = 2 ]'
	write 'note ac'
	press Left
	write 'xb'
	press Home End Left Left Left DC Enter
	see '│ note: abc'
}

test_help() {
	open_console 80 24
	press F1
	see '^ To start$'
	press End
	see '^   Ctrl-Z +suspend'
	enter 'help detach request'
	see '^   detach_type +Detach type: reattach, no-reattach, imsi'
	press Escape F8
	see '^ basic/cs-paging Paging for a call$'
}

test_no_colour_and_the_c_locale() {
	open_console 80 24
	enter 'run 44.2.2.1.5'
	see ACTION
	mux capture-pane -p -e >styled
	expect_match styled $'\033''\[33m'
	mux respawn-pane -k env NO_COLOR=1 LC_ALL=C "$SSCON" --set device.name=Téléphone
	see '^ T\?l\?phone \(built-in\)'
	enter 'run 44.2.2.1.5'
	see '\|-- PAGING RESPONSE.*>\|'
	enter 'note déjà'
	see '\| note: d\?j\? '
	LC_ALL=C expect_no_match screen '[^ -~]'
	mux capture-pane -p -e >styled
	expect_no_match styled $'\033''\[([0-9]+;)*(3[0-8]|4[0-8]|9[0-7])[;m]'
	expect_match ~/.local/state/sscon/history '^note déjà$'
}

test_wide_and_control_characters() {
	open_console 80 24 --set device.name=$'電話\033[2J\033]0;owned\a'
	see '^ 電話\\x1b\[2J\\x1b\]0;owned\\x07 '
	write 'note 電話'
	see 'sscon> note 電話'
	eventually tmux_says '#{cursor_x}' 17
	press C-v C-a Enter Escape
	see '^ +[0-9:.]+ +│ note: 電話\\x01 {19}│$'
	enter 'lua "\27[31m\155"'
	see '\\x1b\[31m\\x9b'
	write "note $(printf '話%.0s' {1..100})end"
	see '^ sscon> (話)+end$'
	[ "$(mux display -p '#{pane_title}')" != owned ]
}

open_shell() {
	open_terminal 80 24 env PS1='first ' ENV= dash -i # bash would mend the terminal's modes by itself
	see '^first$'
	enter "PS1='$ '; stty -g >before; $1"
	see 'sscon>|^\$$' # the shell's prompt, if the console has ended at once
	expect_match screen 'sscon>'
}

expect_terminal_restored() {
	eventually tmux_says '#{alternate_on}#{keypad_flag}#{cursor_flag}' 001
	rm -f after
	enter 'stty -g >after'
	eventually test -s after
	cmp before after
}

test_the_terminal_is_restored() {
	freeze_library
	open_shell "$SSCON"
	press C-z
	see Stopped
	expect_terminal_restored
	enter fg
	see 'Pick a case'
	eventually tmux_says '#{keypad_cursor_flag}' 1
	see '^> '
	local chosen=$(grep '^> ' screen)
	press Down
	eventually lacks_line "$chosen"
	enter quit
	see 'The evidence is in'
	expect_terminal_restored

	enter "clear; $SSCON"
	see 'sscon>'
	press C-c
	see 'The evidence is in'
	expect_terminal_restored

	enter "clear; $SSCON --plain"
	see 'sscon>'
	press C-z
	see Stopped
	expect_terminal_restored
	enter fg
	write 'qu'
	see 'qu$'
	press Tab
	see 'quit$'
	press Enter
	eventually eval 'shows . && [ "$(grep . screen | tail -n 1)" = "\$" ]'
	expect_terminal_restored

	enter "clear; ulimit -c 0; bash -c 'echo \$\$ >pid; exec $SSCON'"
	see 'Pick a case'
	kill -ABRT "$(cat pid)"
	see Aborted
	expect_terminal_restored
}

test_ctrl_c_asks_before_it_aborts() {
	open_console 80 24 --out evidence
	enter 'run all --group combined-attach'
	see ACTION
	press C-c
	see 'Abort 44.2.1.2.3\?'
	press n
	see 'ACTION'
	press C-c y
	see 'INCONC   step 1: aborted by the operator'
	see 'F2 picks a case'
}

test_a_signal_or_a_lost_terminal_closes_the_evidence() {
	open_console 80 24 --out evidence
	enter 'run 44.2.2.1.5'
	see ACTION
	press F5
	kill -TERM "$(console_pid)"
	eventually has_ended
	expect_verdict 44.2.2.1.5 'INCONC step 1: sscon got SIGTERM'

	mux respawn-pane
	see 'sscon>'
	enter 'run 44.2.2.2.3'
	see ACTION
	cleanup
	eventually grep -qs 44.2.2.2.3 evidence/junit.xml
	expect_verdict 44.2.2.2.3 'INCONC step 1: the terminal was lost'
}

test_a_full_disk_is_said_at_once_and_is_no_pass() {
	freeze_library
	open_terminal 80 24 bash -c "ulimit -f 12; exec $SSCON --out evidence"
	see 'sscon>'
	enter 'run 44.2.2.1.5'
	guide_to 'INCONC$'
	see '^ evidence: .*File too large'
}

test_a_report_that_cannot_be_written_is_said() {
	mkdir -p evidence/report.html
	open_console 80 24 --out evidence --set pics.switch_off_button=no
	enter 'run 44.2.2.1.5'
	see '^  N/A +needs pics.switch_off_button'
	see '^ evidence: cannot write evidence/report.html: Is a directory'
}

test_a_question_needs_an_answer() {
	open_console 80 24 --set link.tap=no
	enter 'speed 20'
	enter 'run 12.2.2.1'
	guide_to 'ACTION   Step 2a: type the establishment cause'
	enter done
	see 'this step needs an answer'
	press Enter
	enter registration
	see 'MMI: ask: registration \(operator\)'
}

own_address() { echo "127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).2"; }

test_the_console_outlives_its_link() {
	local address=$(own_address)
	"$TOOLS/trx_double" "$address" 15700 >trx.log &
	open_console 80 24 --set link.type=trx --set link.arfcn=1 --set link.port=15800 --set link.remote_port=15700 \
		--set link.address="$address" --set link.remote_address="$address" --set link.ctrl_port=none
	eventually grep -q '^cell' trx.log
	enter 'run basic/gprs-attach'
	see 'ACTION'
	kill %1
	see '^ link: '
	see 'INCONC$'
	"$TOOLS/trx_double" "$address" 15700 >trx.log &
	eventually eval "! shows '^ link: '"
	enter 'speed 2'
	see 'an outside device keeps its own time'
}

test_an_outside_device_completes_its_own_prompt() {
	local address=$(own_address)
	printf '[link]\ntype=virtual-um\naddress=%s\nport=14730\nremote_address=%s\nremote_port=14729\n' \
		"$address" "$address" >bench.ini
	cat >two.lua <<-'END'
		return case { id = "two", title = "Two actions",
		  step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}), step(3, mmi.remove_power()) }
	END
	open_console 80 24 --device bench.ini
	enter 'run two.lua'
	guide_to '>  1 Switch on'
	see 'ACTION   Switch the device on'
	"$SSCON" ue --device bench.ini --on >ue.log 2>&1 &
	see "ACTION   Remove the device's power"
	press Enter
	see 'the last action was seen already'
	see '>  3 Remove power'
	kill %1
	press Enter
	see 'PASS$'
}

run_tests "$@"
