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

run_tests "$@"
