#!/bin/bash
# An RRC tap that is late, comes in bursts or loses requests neither fails a correct device nor passes a faulty one.
. "$(dirname "$0")/../lib.sh"

LAGS='0.1 0.5 1.3 5.4 9 12 30'
TROUBLES='tap_burst=6 tap_burst=25 tap_loss=20 tap_loss=100 tap_lag=50'

# short.lua checks no cause itself. broken.lua ends early, and so leaves late requests to the case after it.
write_cases() {
	cat >short.lua <<-'END'
		return case { id = "short", rat = "utran", cells = { A = { rai = RAI_1 } }, preamble = no_identities(),
		  step(1, mmi.switch_on { attach = true }),
		  step(2, expect.ATTACH_REQUEST {}, send.AUTHENTICATION_AND_CIPHERING_REQUEST {},
		       expect.AUTHENTICATION_AND_CIPHERING_RESPONSE {}, start_security()),
		  step(3, send.ATTACH_ACCEPT { result = "combined", ptmsi = PTMSI_1, identity = IMSI },
		       expect.ATTACH_COMPLETE {}),
		  step(4, release(), wait(seconds(3))),
		  step(5, mmi.switch_off()),
		  step(6, expect.DETACH_REQUEST {}, release()),
		}
	END
	sed 's/"short"/"broken"/; s/expect.ATTACH_COMPLETE {}/&, release(), function() error "stop" end/' \
		short.lua >broken.lua
}

test_a_steady_lag_changes_no_verdict() {
	local lag
	write_cases
	for lag in $LAGS; do
		expect_status 3 "$SSCON" run --quiet --set ue.tap_lag=$lag 12.2.2.1 short.lua broken.lua 12.2.2.1
		expect_equal "$lag: $(grep -v ^broken out | head -n 3 | xargs)" \
			"$lag: 12.2.2.1 PASS short PASS 12.2.2.1 PASS"
	done
	expect_verdict 'PASS$' --set ue.tap_lag=7 --set ue.stranger=yes 12.2.2.1
	expect_match err 'the RRC tap is 6.9 s late'
}

test_a_steady_lag_hides_no_fault() {
	local lag
	write_cases
	for lag in 1.3 12 30; do
		set -- --set ue.tap_lag=$lag
		expect_verdict "FAIL step 2a: .*expected 'registration'" "$@" --fault wrong-establishment-cause 12.2.2.1
		expect_verdict "FAIL step 15a: .*expected 'detach'" "$@" --fault wrong-detach-cause 12.2.2.1
		expect_verdict "FAIL step 38a: .*cause unknown" "$@" --fault wrong-paging-cause@5 12.2.2.1
		expect_verdict 'FAIL step 30: .*rule rrc-identity' "$@" --fault rrc-names-old-ptmsi 12.2.2.1
		expect_verdict 'FAIL step 6: .*rule access-cause' "$@" --fault wrong-detach-cause short.lua
	done
	expect_verdict 'PASS with waiver: access-cause' "$@" --fault wrong-detach-cause --device <(printf \
		'[waivers]\naccess-cause = known\n') short.lua
}

test_an_unsteady_tap_gives_no_wrong_verdict() {
	local trouble fault
	write_cases
	for trouble in $TROUBLES; do
		expect_status 3 "$SSCON" run --quiet --set ue.$trouble 12.2.2.1 short.lua broken.lua short.lua 12.2.2.1
		expect_no_match out ' FAIL '
		for fault in wrong-establishment-cause wrong-detach-cause; do
			"$SSCON" run --quiet --set ue.$trouble --fault $fault 12.2.2.1 short.lua >out || true
			expect_equal "$trouble $fault $(grep -cE '^[^ ]+ (FAIL|INCONC) ' out)" "$trouble $fault 2"
		done
	done
}

test_the_verdict_says_what_is_wrong_with_the_tap() {
	write_cases
	expect_verdict 'INCONC .*the RRC tap is not steady, and up to 22.8 s late' --set ue.tap_burst=25 12.2.2.1
	expect_verdict 'INCONC .*the RRC tap is 49.9 s late' --set ue.tap_lag=50 12.2.2.1
	expect_verdict 'INCONC .*the RRC tap has lost 1 of 11 requests' --set ue.tap_loss=15 12.2.2.1
	expect_verdict 'INCONC .*the RRC tap has given nothing' --set ue.tap_loss=100 short.lua
	expect_verdict 'PASS$' --set ue.tap_lag=50 --set link.tap_timeout=60 12.2.2.1
}

# replay_with_request SECONDS: with a request that led to nothing, arriving so long after the page of step 31.
# The recording is made longer, since the case then waits for all of link.tap_timeout.
replay_with_request() {
	mkdir -p edited
	jq -cs --argjson after "$1" '(map(select(.kind == "page"))[4].at + $after * 1e6) as $at |
		(map(.at > $at) | index(true)) as $i | .[:$i] + [{ kind: "access", seq: .[$i].seq, at: $at, air: $at,
		rat: "utran", cell: "A", direction: "ul", access: 999, name: "RRC CONNECTION REQUEST",
		value: "terminating-background-call",
		wire: "00" }] + .[$i:] | .[] | select(.kind == "verdict").at += 60e6' \
		lab/12.2.2.1/journal.jsonl >edited/journal.jsonl
	"$SSCON" replay --quiet edited >out || true
}

test_a_late_request_counts_for_the_silence_in_which_it_was_sent() {
	expect_status 0 "$SSCON" run --out lab --set ue.tap_lag=13 12.2.2.1
	replay_with_request 5
	expect_match out '^12.2.2.1 PASS$'
	replay_with_request 14
	expect_match out '^12.2.2.1 INCONC step 32: .* led to no connection may have answered the page'
}

test_check_times_the_tap() {
	set -- --set pics.gsm=no --set pics.gprs=no --set pics.lte=no
	"$SSCON" check "$@" --set ue.tap_lag=12 >out 2>&1 || true
	expect_match out 'the RRC tap is 11.9 s late'
	"$SSCON" check "$@" --set ue.tap_loss=100 >out 2>&1 || true
	expect_match out 'the RRC tap has given nothing in 40 s'
}

# The double starts Wireshark as QCSuper does, writes one request, and stays until that has arrived.
test_sscon_qcsuper_passes_a_packet_on_at_once() {
	cat >qcsuper <<-'END'
		#!/usr/bin/env python3
		import socket, struct, subprocess, sys
		assert sys.argv[1:] == ["--usb-modem", "mock", "--wireshark-live"]
		gsmtap = bytes.fromhex("02040c00400000000000000003000000" "2901")
		packet = b"\x45" + bytes(8) + b"\x11" + bytes(10) + struct.pack(">4H", 4729, 4729, 26, 0) + gsmtap
		tap = socket.socket(type=socket.SOCK_DGRAM)
		tap.bind((open("address").read().strip(), 24729))
		tap.settimeout(30)
		pipe = subprocess.Popen(["wireshark", "-k", "-i", "-"], stdin=subprocess.PIPE, bufsize=0).stdin
		pipe.write(bytes(24) + struct.pack("<4I", 0, 0, len(packet), len(packet)) + packet)
		sys.exit(7 if tap.recv(99) == gsmtap else 1)
	END
	chmod +x qcsuper
	echo "127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).1" >address
	local helper=$ROOT/packaging/helpers/sscon-qcsuper
	QCSUPER=./qcsuper expect_status 7 "$helper" --tap "$(cat address):24729" --usb-modem mock
	QCSUPER=./none expect_status 1 "$helper" --usb-modem mock
	expect_match err 'cannot run ./none'
	expect_status 1 "$helper" --tap 4729 --usb-modem mock
	expect_match err 'needs ADDRESS:PORT'
}

without_sscon test_sscon_qcsuper_passes_a_packet_on_at_once
run_tests "$@"
