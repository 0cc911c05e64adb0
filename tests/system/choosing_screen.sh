#!/bin/bash
# The picker, the progress line and the list, on a terminal.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/small_library.sh"
. "$ROOT/tests/support/tmux.sh"
. "$ROOT/tests/support/evidence.sh"

recorded() { (cd evidence && ls -d */journal.jsonl | grep -v by-hand | cut -d/ -f1 | xargs); }

# filters_to TYPED 'ID RAT ...': the rows of cases, which the line then leaves.
filters_to() {
	write "$1"
	see "^─ [0-9]+ of 10 cases: ${1#/} ─"
	see "sscon> $1\$"
	expect_equal "$(sed -nE 's/^[> ]   ([^ ]+) .* (GSM|UMTS|LTE) +[0-9:]+  .*/\1 \2/p' screen | xargs)" "$2"
	press C-u
	see '^─ 10 cases ─'
}

test_typing_filters_the_list_and_a_command_does_not() {
	use_small_library
	open_console 80 24
	see '^  - Attach \(3\) +11 min$'
	see '^    7.1.1 +Ten minutes +GSM +10:15  -$'
	filters_to 7.2 "7.2.1 GSM 7.2.2 GSM"
	filters_to YOUNG "7.1.10 LTE"
	filters_to combined "7.1.2 LTE 7.1.10 LTE"
	filters_to 4.7.3 "pair GSM pair UMTS 7.2.1 GSM"
	filters_to lte "7.1.2 LTE 7.1.10 LTE" # and not the one that has LTE in its title
	filters_to 'attach utran' "pair UMTS"
	filters_to /z "zoo GSM"
	for line in 'pa' 'note first'; do
		write "$line"
		see "sscon> $line\$"
		expect_match screen '^─ 10 cases ─'
		press C-u
	done
	write 'nothing such'
	see 'No case fits'
	press Enter
	see "no command 'nothing'"
	enter 'list --rat umts'
	see '^─ 1 of 10 cases: --rat umts ─'
	press Escape
	see '^─ 10 cases ─'
}

test_all_that_a_filter_shows_is_run_and_a_failure_is_repeated() {
	use_small_library
	open_console 80 24 --out evidence --set pics.lte=no
	enter 'speed 50'
	write '/.2'
	see '^>   7.1.2 +Elder +LTE +[0-9:]+  N/A$'
	press Up Up
	see '^> All 2 of these that apply'
	press Enter
	see '^ 0 of 2 done; about [0-9] s left +░+$'
	guide_to '^ 7.2.2 .*INCONC$'
	expect_equal "$(recorded)" "7.2.1 7.2.2"
	press F2
	see '^>   7.2.2 .* INCONC$'
	see '^  - Detach \(2\)  1 PASS  1 INCONC '
	press Escape
	see '^─ 10 cases ─'
	press Home Down
	see '^> Repeat: the 1 that did not pass here'
	press Enter
	eventually test -e evidence/7.2.2/earlier-1
	[ ! -e evidence/7.2.1/earlier-1 ]
}

test_a_long_list_opens_folded_and_a_group_is_run() {
	use_small_library
	for number in {1..35}; do write_small_case "$LIBRARY/$number.lua" "id = \"n$number\", group = \"Many\""; done
	open_console 80 24 --out evidence
	see '^> \+ Basic \(1\)'
	see '^  \+ Many \(35\)'
	press Down Enter
	see '^>   7.1.1 '
	press Left
	see '^> \+ Attach \(3\)'
	expect_no_match screen 'Ten minutes'
	press Down Right Up
	see '^> - Combined attach \(2\)'
	see '^ Enter run group '
	press Enter
	see '^ 1 of 2 done: 1 PASS; about [0-9]+ s left +█+░+$'
	see '^ 7.1.10 .*PASS$'
	expect_equal "$(recorded)" "7.1.10 7.1.2"
}

test_a_wide_window_has_the_case_beside_the_list() {
	use_small_library
	printf 'pair@umts\tA stack\tPASS\n' >"$LIBRARY/tested.tsv"
	open_console 160 50
	write pair@umts
	see '│ Clauses +24.008 4.7.3; 24.008 4.7.10$'
	see '│ Tested against +A stack: PASS$'
}

test_the_prompt_and_the_status_know_cells_and_choices() {
	use_small_library
	open_console 80 24
	completes 'run --gr' 'run --group '
	completes 'run --group com' 'run --group combined-attach '
	completes 'list --rat u' 'list --rat umts '
	completes 'mmi detach c' 'mmi detach cs '
	completes 'mmi sim o' 'mmi sim out '
	completes 'cell D we' 'cell D weaker='
	completes 'cell M' 'cell M'
	press C-u
	enter 'cell A rat=eutran'
	completes 'cell M' 'cell M '
	completes 'send IDENTITY_REQUEST protection=w' 'send IDENTITY_REQUEST protection=wrong-mac '
	completes 'send AUTHENTICATION_REQUEST flaw=a' 'send AUTHENTICATION_REQUEST flaw=amf '
	press C-u
	enter 'cell A weaker=6'
	see '^ built-in device   cell A TAI-1 LTE -6 dB '
	for cell in B C M; do enter "cell $cell on"; done
	see '^ built-in device   cell A B C M +device not heard yet$'
}

test_bash_completes_a_variant() {
	use_small_library
	open_terminal 80 24 env PATH="${SSCON%/*}:$PATH" PS1='first ' bash --norc
	enter "PS1='$ '; . '$ROOT/packaging/completion.bash'"
	retry 30 false shows '^\$$' || fail "$(cat screen)" # keys that come earlier are echoed before the prompt
	write 'sscon run pair@u'
	press Tab
	write '|'
	retry 30 false shows '^\$ sscon run pair@umts \|$' || fail "$(cat screen)"
}

test_the_list_on_a_terminal_has_groups_and_durations() {
	use_small_library
	run_in_terminal 80 24 "$SSCON" list --rat gsm
	see '^Attach: 2 cases, about 11 min$'
	see '^7.1.1 +Ten minutes +10:15  applies$'
	see '^In all: 7 cases, about 1[0-9] min$'
}

test_run_keeps_a_line_of_progress_below_its_output() {
	use_small_library
	write_empty_bench
	run_in_terminal 100 24 "$SSCON" run --device bench.ini --set mmi.driver=command --set mmi.switch_off='sleep 600' \
		--set pics.lte=no 7.1.2 7.1.1 loose
	see '^1 of 3 done: 1 N/A; about 11 min left$'
	expect_equal "$(grep -c ' done' screen) $(grep . screen | tail -n 1 | cut -c -6)" "1 1 of 3"
	press C-c
	see '^3 cases: '
	expect_no_match screen ' done'
}

test_progress_in_virtual_time_tells_air_time_from_waiting() {
	use_small_library
	expect_status 0 script -qec "'$SSCON' run loose 7.1.1" typescript
	expect_match out $'\r0 of 2 done; 11 min of air time left\r'
	expect_match out $'\r1 of 2 done: 1 PASS; about [0-9]+ (s|min) left \\(11 min of air time\\)\r'
	expect_status 0 script -qec "'$SSCON' run --quiet loose 7.1.1" typescript
	expect_no_match out ' done'
	expect_status 0 "$SSCON" run loose 7.1.1
	expect_no_match err ' done'
}

run_tests "$@"
