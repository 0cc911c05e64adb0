#!/bin/bash
# sscon run and a script drive one campaign, so they end alike.
. "$(dirname "$0")/../lib.sh"

# The journal of such a case outgrows LIMIT at its first step's text. The reports, which never see that text, do not.
LIMIT=200000
# write_wordy_case [MEMBER = VALUE,]
write_wordy_case() {
	cat >wordy.lua <<-E
		local function wordy(depth)
		  return depth == 0 and void() or when(false, wordy(depth - 1), wordy(depth - 1))
		end
		return case { id = "wordy", ${1:-} step(1, wordy(13)) }
	E
}

# both_end_with STATUS 'CASE...' [OPTION...]: the output is left in run.out, run.err, script.out and script.err.
both_end_with() {
	expect_status "$1" prlimit --fsize=$LIMIT "$SSCON" run --quiet --out by-run "${@:3}" $2
	mv out run.out && mv err run.err
	echo "run $2" >script
	expect_status "$1" bash -c 'set -o pipefail; "$@" | cut -c -200' - \
		prlimit --fsize=$LIMIT "$SSCON" --out by-script "${@:3}" <script
	mv out script.out && mv err script.err
}

# both_say FILE_ENDING REGEX
both_say() {
	expect_match "run.$1" "$2"
	expect_match "script.$1" "$2"
}

expect_only_the_journal_lost() {
	both_say err '^sscon: cannot write by-[a-z]+/wordy/journal.jsonl: File too large'
	cat run.err script.err >errors
	expect_no_match errors 'report.html|junit.xml'
}

test_whole_evidence_gives_0() {
	both_end_with 0 '44.2.2.1.5 9.2.1.1.22' --set pics.lte=no
	both_say out '^44.2.2.1.5 PASS$'
	both_say out '^9.2.1.1.22 N/A'
}

test_lost_evidence_takes_a_pass_away() {
	write_wordy_case
	both_end_with 3 wordy.lua
	both_say out '^wordy INCONC .*File too large'
	expect_only_the_journal_lost
}

test_lost_evidence_that_changes_no_verdict_gives_2() {
	write_wordy_case 'needs = { "lte" },'
	both_end_with 2 'wordy.lua 44.2.2.1.5' --set pics.lte=no
	both_say out '^wordy N/A'
	both_say out '^44.2.2.1.5 PASS$'
	expect_only_the_journal_lost
}

test_lost_evidence_does_not_hide_a_fail() {
	write_wordy_case
	both_end_with 1 'wordy.lua 44.2.2.1.5' --fault no-poweroff-detach
	both_say out '^44.2.2.1.5 FAIL'
	expect_only_the_journal_lost
}

test_a_pass_without_its_reports_gives_2() {
	mkdir -p by-run/report.html by-script/report.html
	both_end_with 2 44.2.2.1.5
	both_say out '^44.2.2.1.5 PASS$'
	both_say err '^sscon: cannot write by-[a-z]+/report.html: Is a directory'
}

test_a_case_that_cannot_be_recorded_drops_the_rest() {
	mkdir by-run by-script
	touch by-run/44.2.2.2.3 by-script/44.2.2.2.3
	both_end_with 2 '44.2.2.1.5 44.2.2.2.3 44.2.2.2.4'
	both_say err 'cannot make the folder by-[a-z]+/44.2.2.2.3: Not a directory'
	expect_match run.out '^3 cases: 1 passed, 2 not run$'
	expect_no_match script.out '44.2.2.2.4'
}

run_tests "$@"
