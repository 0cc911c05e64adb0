#!/bin/bash
# tests/run, on a suite of one file: how it counts, and that it refuses a test which passes whatever sscon does.
. "$(dirname "$0")/../lib.sh"

# suite STATUS <<TESTS: its sscon is a script that says "hello".
suite() {
	mkdir -p tests/system tests/support build
	cp "$ROOT"/tests/{run,lib.sh} tests
	cp "$ROOT"/tests/support/tmux.sh tests/support
	printf '#!/bin/sh\necho hello\n' >build/sscon
	{ printf '#!/bin/bash\n. "$(dirname "$0")/../lib.sh"\n' && cat && echo 'run_tests "$@"'; } >tests/system/t.sh
	chmod +x build/sscon tests/system/t.sh
	BUILD=build expect_status "$1" tests/run
}

expect_summary() { expect_equal "$(tail -n 1 out)" "$1"; }

test_a_vacuous_test_fails_by_name() {
	suite 1 <<-'E'
		test_sound() { expect_equal "$("$SSCON")" hello; }
		test_status() { expect_status 0 "$SSCON"; }
		test_status_and_more() { expect_status 0 "$SSCON" && expect_match out hello; }
		test_empty_loop() { for word in $(PATH=$BUILT:$PATH sscon); do [ "$word" = hello ]; done; }
	E
	expect_equal "$(grep '^not ok' out)" "not ok - test_empty_loop passes with a stand-in for sscon that does nothing
not ok - test_status passes with a stand-in for sscon that does nothing"
	expect_summary "2 passed, 2 failed"
}

test_only_a_pass_with_the_real_program_is_counted() {
	suite 0 <<-'E'
		test_sound() { expect_equal "$("$SSCON")" hello; }
		test_skipped() { skip "not here"; }
	E
	expect_summary "1 passed, 0 failed, 1 skipped"
	suite 1 <<<'test_wrong() { expect_equal "$("$SSCON")" ""; }'
	expect_summary "0 passed, 1 failed"
}

test_a_test_without_sscon_says_so_and_gets_none() {
	suite 0 <<<'test_tool() { true; }; without_sscon test_tool'
	expect_summary "1 passed, 0 failed"
	suite 1 <<<'test_tool() { "$SSCON"; }; without_sscon test_tool'
	expect_summary "0 passed, 1 failed"
	suite 1 <<<'test_tool() { true; }; without_sscon test_tool test_gone'
	expect_match out '^not ok - without_sscon names test_gone, which is no test$'
}

test_a_file_that_ends_early_with_the_stand_in_does_not_pass() {
	suite 1 <<<'[ -n "$("$SSCON")" ] || exit 0; test_anything() { true; }'
	expect_match out '^not ok - test_anything has no result with the stand-in'
}

# Each try with the stand-in is counted, so the result does not depend on the time that it takes.
test_nothing_waits_for_a_stand_in_that_has_ended() {
	TRIES=$PWD/tries suite 0 <<-'E'
		. "$ROOT/tests/support/tmux.sh"
		counted() { [ -z "$STAND_IN" ] || echo "$1" >>"$TRIES"; "$@"; }
		shows() { counted mux capture-pane -p -S - >screen && grep -q "$1" screen; }
		test_job() { "$SSCON" >out & wait; eventually counted grep -q hello out; }
		test_screen() { run_in_terminal 80 24 "$SSCON"; while pane_is_alive; do :; done; see hello; }
	E
	expect_equal "$(xargs <tries)" "grep mux"
}

test_a_wait_for_something_else_does_not_hide_a_vacuous_test() {
	suite 1 <<<'test_slow() { "$SSCON"; (sleep 0.3 && touch ready) & eventually test -e ready; }'
	expect_match out '^not ok - test_slow passes with a stand-in'
}

without_sscon test_a_vacuous_test_fails_by_name
without_sscon test_only_a_pass_with_the_real_program_is_counted
without_sscon test_a_test_without_sscon_says_so_and_gets_none
without_sscon test_a_file_that_ends_early_with_the_stand_in_does_not_pass
without_sscon test_nothing_waits_for_a_stand_in_that_has_ended
without_sscon test_a_wait_for_something_else_does_not_hide_a_vacuous_test
run_tests "$@"
