#!/bin/bash
# Choosing among many cases on the command line and at the prompt, and what the reports make of groups and clauses.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/small_library.sh"
. "$ROOT/tests/support/evidence.sh"

# chooses 'ID...' ARGUMENT...: list, run and the prompt's list and run all agree.
chooses() {
	local command
	for command in list run; do
		expect_status 0 "$SSCON" $command "${@:2}"
		expect_equal "$command: $(ids_out)" "$command: $1"
	done
	expect_status 0 "$SSCON" <<<"list $(printf '"%s" ' "${@:2}")"
	expect_equal "at the prompt: $(ids_out)" "at the prompt: $1"
	expect_status 0 "$SSCON" <<<"run $(printf '"%s" ' "${@:2}")"
	expect_equal "run at the prompt: $(sed -n 's/^\([^ ]*\) PASS$/\1/p' out | xargs)" "run at the prompt: $1"
}

# refused REGEX ARGUMENT...
refused() {
	local command
	for command in list run; do
		expect_status 2 "$SSCON" $command "${@:2}"
		expect_match err "^sscon: $1"
		expect_equal "$(cat out)" ""
	done
	expect_status 2 "$SSCON" <<<"run ${*:2}"
	expect_match err "^sscon: line 1: $1"
	expect_no_match out PASS
}

test_the_catalogue_goes_by_group_then_radio_access_then_number() {
	use_small_library
	expect_status 0 "$SSCON" list
	expect_equal "$(ids_out)" "$SMALL_IDS"
	expect_equal "$(grep -c ' applies$' out)" 10
	expect_status 0 "$SSCON" run --all
	expect_equal "$(ids_out)" "$SMALL_IDS"
}

test_ids_files_and_patterns() {
	use_small_library
	chooses "pair@gsm pair@umts" pair
	chooses "pair@umts" pair@umts
	chooses "7.1.2 7.1.10" "$LIBRARY/7.1.2.lua"
	chooses "7.1.10" 7.1.10
	chooses "7.2.1 7.2.2 7.1.1 7.1.2 7.1.10" '7.2.*' '7.*'
	chooses "pair@gsm pair@umts" 'P?ir'
	chooses "pair@umts" '*@umts'
	refused "no case has an id that matches '8\.\*'" 7.1.1 '8.*'
	refused "there is no case 'pair@lte'; did you mean pair@" pair@lte
	write_small_case '[a].lua' 'id = "bracketed"'
	chooses bracketed '[a].lua'
}

test_radio_access_and_group() {
	use_small_library
	chooses "7.1.2 7.1.10" --rat lte
	chooses "pair@umts 7.1.2 7.1.10" --rat=UTRAN,eutran
	chooses "7.1.2 7.1.10 7.2.1 7.2.2" --group detach --group 'Combined attach'
	chooses "7.1.1 pair@gsm" --group '*attach' --rat gsm
	chooses "basic/first loose" --group basic --group=other
	chooses "pair@gsm" pair --rat geran
	refused "bad value 'nr' for --rat; it takes gsm \(geran\), umts \(utran\), lte \(eutran\)" --rat gsm,nr
	refused "there is no group 'detatch'; did you mean 'Detach'" --group attach --group detatch
	refused "no case is in that group and for that radio access" --group detach --rat lte
	refused "none of those cases is for that radio access" pair --rat lte
	expect_status 0 "$SSCON" run --all --rat umts
	expect_equal "$(ids_out)" pair@umts
}

test_an_id_or_a_file_reads_no_more_than_it_needs() {
	use_small_library
	echo 'return case { id = "inner", step(1, void()) }, case { id = "second", step(1, void()) }' >"$LIBRARY/outer.lua"
	expect_status 0 "$SSCON" run --out lab pair second
	echo 'return case { oops' >"$LIBRARY/broken.lua"
	for name in pair pair@gsm basic/first second "$LIBRARY/zoo.lua"; do
		expect_status 0 "$SSCON" run --quiet "$name"
		expect_status 0 "$SSCON" show "$name"
		expect_status 0 "$SSCON" <<<"run $name"
		expect_match out ' PASS$'
	done
	expect_status 0 "$SSCON" replay lab
	# Whatever needs them all, and the broken one itself.
	for arguments in list 'run --all' 'run 7.*' 'run 7.1.10' 'show broken'; do
		expect_status 2 "$SSCON" $arguments
		expect_match err '^sscon: .*/broken.lua:[12]:'
	done
	expect_status 2 "$SSCON" <<<list
	expect_match err 'broken.lua:[12]:'
}

test_a_users_cases_are_always_read_and_replace_none() {
	use_small_library
	echo 'return case { oops' >broken.lua
	install -D broken.lua broken/b.lua
	expect_status 0 "$SSCON" run --quiet --cases broken zoo
	expect_match err '^sscon: left out: .*/broken/b.lua:'
	write_small_case mine/a.lua 'id = "7.1.10"' 'function() inconclusive "mine" end'
	expect_status 0 "$SSCON" run --cases mine 7.1.10
	expect_match err 'left out: .*the id 7.1.10 belongs to'
	expect_status 0 "$SSCON" --cases mine <<<'run 7.1.10'
	expect_match out '^7.1.10 PASS$'
}

test_a_variant_has_its_own_folder_and_replays_as_itself() {
	use_small_library
	write_small_case two.lua 'id = "my/two", rat = { "geran", "utran" }, preamble = attached {}'
	expect_status 0 "$SSCON" run --out lab two.lua pair 7.1.10
	mv out live
	ls lab/{my/two,pair}@{gsm,umts}/journal.jsonl
	expect_status 0 "$SSCON" replay lab
	expect_equal "$(cat out err)" "$(cat live)"
	cp two.lua copy.lua
	expect_status 0 "$SSCON" replay lab copy.lua
	expect_equal "$(verdict_lines out | xargs)" "my/two@gsm PASS my/two@umts PASS"
	expect_status 0 "$SSCON" replay lab/my/two@umts copy.lua
	expect_equal "$(verdict_lines out)" "my/two@umts PASS"
	expect_status 2 "$SSCON" replay lab/7.1.10 pair
	expect_match err 'there is no run of pair in lab/7.1.10'
	sed -i 's/"utran"/"eutran"/' two.lua
	expect_status 2 "$SSCON" replay lab/my/two@umts
	expect_match err 'two.lua no longer has a case my/two@umts'

	mv lab/pair@gsm lab/pair%40gsm # as an earlier release named it
	expect_status 0 "$SSCON" run --out lab --resume pair
	expect_equal "$(cat out)" "2 cases: 2 passed earlier"
}

test_failed_repeats_what_did_not_pass() {
	use_small_library
	expect_status 2 "$SSCON" run --failed
	expect_match err 'no earlier run has left evidence'
	write_small_case own.lua 'id = "own"' 'function() if not pics.lte then inconclusive "no" end end'
	expect_status 1 "$SSCON" run --out lab $TROUBLE own.lua '7.*' zoo loose
	edit lab/zoo 'select(.kind != "end")'
	expect_status 0 "$SSCON" list --failed
	expect_equal "$(ids_out)" "7.2.1 7.2.2 zoo own"
	chooses "7.2.1 7.2.2 zoo own" --failed lab
	chooses "7.2.1 7.2.2" --failed=lab --group detach
	chooses "7.2.2" --failed lab '7.?.2'

	expect_status 1 "$SSCON" run --failed --out lab --fault no-poweroff-detach
	expect_match err '^Repeating what did not pass in lab$'
	expect_equal "$(tail -n 1 out)" "4 cases: 3 passed, 1 failed"
	expect_status 0 "$SSCON" <<<'run failed'
	expect_equal "$(grep ' PASS$' out)" "7.2.1 PASS"
	expect_status 0 "$SSCON" run --failed
	expect_match err '^There is nothing to repeat in .*/.local/state/sscon/'
	expect_equal "$(cat out)" ""

	rm "$LIBRARY/7.2.1.lua"
	expect_status 2 "$SSCON" run --failed lab
	expect_match err '7.2.1 has not passed in lab, but that case .* is not here'
	refused "cannot read nowhere" --failed=nowhere
}

test_failed_repeats_what_never_ran_even_after_a_kill() {
	use_small_library
	write_empty_bench
	"$SSCON" run --device bench.ini --set mmi.driver=command --set mmi.switch_off="tail --pid=\$PPID -f /dev/null" \
		--out lab '7.2.*' loose >live 2>&1 &
	eventually test -s lab/7.2.1/journal.jsonl
	kill -KILL $!
	wait $! || true
	expect_status 0 "$SSCON" run --out lab 7.2.2
	expect_equal "$(cut -f1 lab/queue.tsv)" loose
	expect_status 0 "$SSCON" run --failed --out lab
	expect_equal "$(ids_out)" "7.2.1 loose"
	[ ! -e lab/queue.tsv ]
}

test_show_says_what_a_case_was_tested_against() {
	use_small_library
	local alone='^Tested against  no third-party stack: it has run only against the reference device$'
	expect_status 0 "$SSCON" show pair@gsm
	expect_match out '^Group +Attach$'
	expect_match out '^Written from +24.008 V15.8.0$'
	expect_match out '^Clauses +24.008 4.7.3; 24.008 4.7.10$'
	expect_match out "$alone"
	printf '# id\tpeer\n\npair@gsm\tStack one\tPASS\r\nzoo\tOther\tPASS\npair@gsm\tStack 2\tFAIL\n' >"$LIBRARY/tested.tsv"
	expect_status 0 "$SSCON" show pair
	expect_equal "$(grep -E '^(pair|Tested)' out | cut -c -46)" "pair@gsm  On two
Tested against  Stack one: PASS; Stack 2: FAIL
pair@umts  On two
Tested against  no third-party stack: it has r"
	expect_status 0 "$SSCON" <<<'show zoo'
	expect_match out '^  Tested against  Other: PASS$'
	cp "$LIBRARY/zoo.lua" .
	expect_status 0 "$SSCON" show zoo.lua
	expect_match out "$alone"
	echo 'loose with spaces' >>"$LIBRARY/tested.tsv"
	expect_status 0 "$SSCON" show loose
	expect_match out '^Tested against  not known: .*tested.tsv:6: '
}

# rows CLASS: the cells of each row of that table of lab/report.html.
rows() { sed -n "/<table class=\"list $1\"/,/<\/table>/p" lab/report.html | sed -E 's/<\/t[dh]>/|/g; s/<\/div>/;/g; s/<[^>]*>//g; /^$/d'; }

test_the_reports_go_by_group_and_say_which_clauses_were_covered() {
	use_small_library
	expect_status 0 "$SSCON" run --out lab 7.2.2 # an earlier run covers nothing
	expect_status 1 "$SSCON" run --out lab $TROUBLE loose zoo '7.2.*' pair 7.1.2
	expect_equal "$(page lab '(//h2)[1]')" Summary
	expect_equal "$(rows groups | cut -d'|' -f1-6)" "Group|Cases|PASS|FAIL|INCONC|N/A
Attach|2|2|0|0|0
Combined attach|1|0|0|0|1
Detach|2|0|1|1|0
Aardvarks &lt;&amp;&gt;|1|1|0|0|0
Other|1|1|0|0|0
All|7|4|1|1|1"
	expect_equal "$(page lab '//*[@id="group3"]/../following-sibling::tr[1]//a')" 7.2.1
	expect_equal "$(rows clauses | tail -n +2)" "24.008 4.7.3|FAIL 7.2.1;PASS pair@gsm, pair@umts;|covered, with FAIL|
24.008 4.7.4|FAIL 7.2.1;|covered, with FAIL|
24.008 4.7.5|INCONC 7.2.2;|not covered|
24.008 4.7.10|PASS pair@gsm, pair@umts;|covered|
24.301 5.5.1|N/A 7.1.2;|not covered|"
	[[ $(page lab '//*[@class="coverage"]') == "Covered: 3 of the 5 "*"names no clause: 2." ]]
	expect_equal "$(junit lab 'concat(count(//testsuite), " ", count(//testcase))')" "5 7"
	local detach='//testsuite[.//property[@name="group"]/@value="Detach"]'
	expect_equal "$(junit lab "concat($detach/@name, ' ', $detach/@tests, $detach/@failures, $detach/@errors)")" \
		"Built-in reference device: Detach 211"
}

test_journals_with_no_group_give_whole_reports() {
	cp -r "$ROOT/tests/samples/format-1-cases" lab
	expect_status 0 "$SSCON" report lab
	expect_equal "$(rows groups | cut -d'|' -f1-3 | tail -n +2 | xargs)" "Basic|12|12 Other|8|8 All|20|20"
	expect_equal "$(page lab '//*[@class="coverage"]')" "Runs whose journal names no clause: 20."
	expect_equal "$(junit lab 'count(//testcase)') $(page lab 'count(//*[@class="run"])')" "20 20"
}

# completes WORD...: what the program offers for the last.
completes() { "$SSCON" --complete "$@" | grep -v '^<' | xargs; }

test_the_shell_completes_a_choice() {
	use_small_library
	expect_equal "$(completes list --rat '')" "gsm umts lte"
	expect_equal "$(completes run --group c)" "combined-attach"
	expect_equal "$(completes list --rat lte 7)" "7.1.2 7.1.10"
	expect_equal "$(completes run --group=detach '')" "7.2.1 7.2.2"
	expect_equal "$(completes run '*.2')" "7.1.2 7.2.2"
	expect_equal "$(completes run --failed --gr)" "--group"
	expect_equal "$("$SSCON" --complete run --failed '')" "<folders>"
}

test_help_knows_the_forms_of_fields_and_the_ways_to_send() {
	expect_status 0 "$SSCON" <<-'E'
		help GMM_INFORMATION
		help AUTHENTICATION_AND_CIPHERING_REQUEST
		cell A rat=eutran
		help ATTACH_ACCEPT
	E
	expect_match out '^  [a-z_]*name .*: "Test network"'
	expect_match out '^  [a-z_]*time .*: "2026-12-31 23:59:00 \+01:00"'
	expect_match out '^  [a-z_]*plmns .*: 001-02,002-01'
	expect_match out '^  tai .*001-01-4\.\.7'
	expect_match out '^  flaw .*: mac, sqn$'
	expect_match out '^  protection .*: none, integrity, wrong-mac, replayed$'
}

test_make_run_with_no_terminal_prints_only_verdicts() {
	use_small_library
	unset MAKEFLAGS MAKELEVEL
	expect_status 0 make -C "$ROOT" --no-print-directory -o all BUILD="$(dirname "$SSCON")" run
	expect_equal "$(cat err out)" "$(printf '%s PASS\n' $SMALL_IDS)"$'\n'"10 cases: 10 passed"
}

run_tests "$@"
