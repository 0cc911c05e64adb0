#!/bin/bash
# A standing order, a page by hand and a program beside the operator, on the real console in tmux.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/tmux.sh"

test_an_order_is_completed_shown_and_used_up() {
	use_frozen_library
	open_console 100 30 --out evidence
	enter 'speed 30'
	for word in 'auto rej' ATTACH_R cau net; do write "$word" && press Tab; done
	see 'sscon> auto reject ATTACH_REQUEST cause=network-failure'
	enter 'times=2'
	see '^ Orders: reject ATTACH_REQUEST cause=network-failure times=2'
	enter 'auto on'
	enter 'mmi on'
	press F4
	see 'ATTACH COMPLETE'
	expect_equal "$(grep -c '◀─ ATTACH REJECT' screen)" 2
	expect_match screen 'after ATTACH REJECT: that fits T3311'
	expect_no_match screen 'Orders'
}

test_a_page_by_hand_does_not_strand_the_case() {
	use_frozen_library
	open_console 120 40 --out evidence
	enter 'speed 10'
	enter 'break 12'
	enter 'run 44.2.2.2.4'
	guide_to 'PAUSED   At step 12'
	press F4
	enter 'page cs IMSI'
	see '├── PAGING RESPONSE'
	enter continue
	see 'the SS finishes what `page cs IMSI` began'
	guide_to 'INCONC$'
	see '^ ok 18 DETACH REQUEST'
	see 'step 12: `page cs IMSI` by hand; the steps that ran passed'
}

test_the_operator_sees_what_a_program_does() {
	use_frozen_library
	open_console 100 30 --out evidence --control sscon.socket
	PYTHONPATH=$ROOT/tests/support python3 - <<-E
		from control import Client
		client = Client()
		for command in "speed 100", "auto ignore ATTACH_REQUEST", "run 44.2.2.1.5", "wait":
		    client.ask(command)
		assert client.ask("verdict")["verdict"] == "PASS"
	E
	see '^ 44.2.2.1.5 .* PASS$'
	see '^ Orders: ignore ATTACH_REQUEST'
	enter 'search client'
	see 'client 1: '
}

run_tests "$@"
