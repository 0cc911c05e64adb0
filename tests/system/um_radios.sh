#!/bin/bash
# sscon run against sscon ue, in real time, over virtual Um and through a transceiver.
source "$(dirname "$0")/../lib.sh"
source "$ROOT/tests/support/um.sh"

# Shortens the waits of the preamble. These cases judge no timer.
BRISK=(--set link.time_scale=0.1)

test_a_specification_case_passes_over_virtual_um_through_the_at_port() {
	write_um_devices
	start_ue
	expect_status 0 "$SSCON" run --device virtual-um.ini "${BRISK[@]}" --out run 44.2.2.1.5
	expect_match out '^44.2.2.1.5 PASS'
	expect_match run/44.2.2.1.5/journal.jsonl 'AT\+CFUN=1'
	tshark -r run/44.2.2.1.5/trace.pcapng >packets 2>/dev/null
	expect_match packets 'Attach Complete'
	expect_match packets 'Detach Request'
	expect_no_match packets 'Malformed'
	tshark -r run/44.2.2.1.5/trace.pcapng -Y llcgprs -V >frames 2>/dev/null
	expect_match frames 'XID Parameter Type: Reset'
}

test_a_case_passes_through_the_transceiver() {
	write_um_devices
	start_ue
	start_trx_double
	expect_status 0 "$SSCON" run --device trx.ini --set link.frame_advance=50 --set link.coding_scheme=2 \
		"${BRISK[@]}" basic/gprs-attach
	expect_match out '^basic/gprs-attach PASS'
	expect_match trx.log '^totals .* missing=0 wrong=0$'
	expect_no_match trx.log '^wrong'
}

test_losing_the_transceiver_is_inconclusive() {
	write_um_devices
	start_ue
	start_trx_double
	(eventually grep -q '^cell' trx.log && kill "$TRX_DOUBLE") &
	expect_status 3 "$SSCON" run --device trx.ini --set link.frame_advance=50 44.2.2.1.5
	expect_match out '^44.2.2.1.5 INCONC .*the transceiver at .* has gone'
}

test_a_terminated_run_switches_the_transmitter_off() {
	write_um_devices
	start_ue
	start_trx_double
	"$SSCON" run --device trx.ini --set link.frame_advance=50 44.2.1.2.8 >out 2>err &
	eventually grep -q '^cell' trx.log
	kill $!
	wait $! || true
	expect_match <(tail -n 2 trx.log) '^CMD POWEROFF'
	expect_match trx.log '^totals'
}

# The device would have answered, as the page is its own.
test_a_dropped_page_does_not_pass_for_silence() {
	cat >page.lua <<-END
		return case {
		  id = "mine/page", title = "A page", needs = { "gprs" }, limit = minutes(5),
		  cells = { A = { rai = RAI_1 } },
		  preamble = attached { ptmsi = PTMSI_1, force_to_standby = true },
		  step(1, page.ps(PTMSI_1)),
		  step(2, no_response(seconds(10))),
		}
	END
	write_um_devices
	start_ue
	start_trx_double drop=1
	expect_status 3 "$SSCON" run --device trx.ini --set link.frame_advance=50 "${BRISK[@]}" page.lua
	expect_match out '^mine/page INCONC .*the transceiver dropped bursts at that time .trx:tx_'
	expect_match trx.log '^dropped a page'
}

test_a_run_that_ends_during_a_slow_tune_leaves_the_transceiver_alive() {
	write_um_devices
	start_ue
	start_trx_double slow=1500
	"$SSCON" run --device trx.ini basic/gprs-attach >out 2>err &
	eventually grep -q '^CMD RXTUNE' trx.log
	kill $!
	wait $! || true
	expect_equal "$(tail -n 2 trx.log | paste -sd ,)" 'CMD RXTUNE 1782000,CMD POWEROFF'
	expect_no_match trx.log '^exit'
}

test_a_killed_run_takes_the_transceiver_with_it() {
	write_um_devices
	start_ue
	start_trx_double
	"$SSCON" run --device trx.ini 44.2.1.2.8 >out 2>err &
	eventually grep -q '^cell' trx.log
	kill -KILL $!
	eventually grep -q '^exit: a datagram was refused' trx.log
}

run_tests "$@"
