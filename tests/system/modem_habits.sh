#!/bin/bash
# Cases through the AT port of a reference device that has the habits of real modems.
. "$(dirname "$0")/../lib.sh"

# start_ue KEY=VALUE...: under [ue].
start_ue() {
	local address=127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).1
	printf '%s\n' [link] type=virtual-um {,remote_}address=$address port=14730 remote_port=14729 time_scale=0.1 \
		[mmi] driver=at port=at-port [pixit] switch_off=0 [ue] timer_scale=0.1 "$@" >bench.ini
	"$SSCON" ue --device bench.ini >ue.out 2>ue.err &
	eventually test -s ue.out
	cat >t.lua <<-'END'
		return case { id = "t", cells = { A = { rai = RAI_1 } }, preamble = switched_off(),
		  step(1, mmi.switch_on()),
		  step(2, mmi.detach()),
		}
	END
}

test_a_sim_that_stays_busy_is_inconclusive() {
	start_ue sim_busy=3600
	sed -i 's/mmi.detach()/mmi.attach { may_refuse = true }/' t.lua
	expect_verdict 'INCONC step 2: .*AT\+CGATT=1 with \+CME ERROR: 14; tried for mmi.timeout' --device bench.ini \
		--set pixit.boot=0 --set mmi.timeout=2 t.lua
}

test_a_locked_sim_is_inconclusive() {
	start_ue sim_locked=yes
	expect_verdict 'INCONC step 1: the modem says \+CPIN: SIM PIN' --device bench.ini t.lua
	expect_match err 'turn the PIN of the test SIM off'
}

test_a_modem_without_cgclass() {
	start_ue no_cgclass=yes
	expect_verdict 'INCONC preamble: set mode b: .*AT\+CGCLASS="B" with ERROR; that needs an operator' \
		--device bench.ini 44.2.2.1.5
}

test_check_finds_that_cgclass_is_unknown() {
	start_ue no_cgclass=yes
	"$SSCON" check --device bench.ini >out 2>&1 || true
	expect_match out 'the modem does not take AT\+CGCLASS="B": say in \[pics\]'
}

run_tests "$@"
