#!/bin/bash
# Every command by hand at every kind of step, and that each wait says what it is for.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

# sweep FILE STRIDE [COMMAND...]: leaves a line for each trial in `trials`. None is clean, and none blames the device.
sweep() {
	local stride=$(($2 * ${SAMPLE:-1}))
	[ -z "${WHOLE:-}" ] || stride=1
	python3 "$ROOT/tests/support/by_hand.py" "$SSCON" "$ROOT/cases/$1" $stride "${@:3}" >trials
	expect_equal "$1 $(cut -f3 trials | sort -u)" "$1 INCONC"
}

test_no_command_by_hand_ends_in_pass_or_fail() {
	install_with_cases "$HOME/../bare"
	sweep 51.010-1/44.2.2.2.4.lua 17
	sweep 34.123-1/12.2.2.1.lua 59
	sweep 36.523-1/9.2.3.1.1.lua 13
}

# goes_on CASE STEP COMMAND
goes_on() {
	printf '%s\n' "break $2" "run $1" "$3" continue >typed
	rm -rf run
	expect_status 3 "$SSCON" --out run <typed
	expect_match out "INCONC step $2: \`$3\` by hand; the steps that ran passed"
	expect_status 3 "$SSCON" replay run
	expect_match out 'the steps that ran passed'
}

test_a_command_by_hand_takes_nothing_from_the_steps() {
	use_frozen_library
	goes_on 44.2.2.2.4 12 'page cs IMSI'
	goes_on 44.2.2.2.4 5 'send IDENTITY_REQUEST' # ATTACH COMPLETE is on its way
	goes_on 44.2.2.2.4 8 'cell D on'             # the next two messages come in the pause
	goes_on 12.2.2.1 6 'page cs IMSI'            # a step looks at the cause of the next connection
	goes_on 12.2.2.1 1 'page ps'
}

test_every_wait_says_what_it_is_for() {
	list_cases
	next_share 4
	run_share --out run
	expect_only 'PASS$'
	find run -name journal.jsonl | xargs python3 "$ROOT/tests/support/waits.py" >unexplained
	expect_equal "$(cat unexplained)" ""
	find run -name journal.jsonl -exec sed -i '/"kind":"wait"/d' {} +
	find run -name journal.jsonl | xargs python3 "$ROOT/tests/support/waits.py" >unexplained
	expect_match unexplained ' s before event '
}

run_tests "$@"
