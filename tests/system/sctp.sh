#!/bin/bash
# sscon against sscon ue over Iuh and S1AP: on kernel SCTP, and on a transport that has no payload protocol identifiers.
source "$(dirname "$0")/../lib.sh"
source "$ROOT/tests/support/library.sh"

# start_ue LINK SCALE [OPTION...]: LINK.ini serves both processes, and the device's process id is in `ue`.
start_ue() {
	[ -e "$1.ini" ] || cat >"$1.ini" <<-END
		[link]
		type = $1
		port = $((RANDOM % 10000 + 20000))
		tap_port = $((RANDOM % 10000 + 20000))
		time_scale = $2
		[mmi]
		driver = at
		port = $1-port
		remove_power = AT+XUNPLUG
		[ue]
		timer_scale = $2
	END
	rm -f "$1.ue"
	"$SSCON" ue --device "$1.ini" "${@:3}" >"$1.ue" 2>"$1.ue.err" &
	ue=$!
	eventually test -s "$1.ue"
}

# passes LINK CASE
passes() {
	"$SSCON" run --device "$1.ini" --out "$1" "$2" >"$1.out" 2>"$1.err" || fail "$(tail -n 8 "$1.err" "$1.out")"
	expect_match "$1.out" "^$2 PASS"
}

preload_sctp_over_unix() {
	${CC:-cc} -shared -fPIC -o sctp-over-unix.so "$ROOT/tests/aids/sctp-over-unix.c"
	export LD_PRELOAD=$PWD/sctp-over-unix.so SCTP_BENCH=$HOME ASAN_OPTIONS=verify_asan_link_order=0
}

# AddressSanitizer does not start in User-Mode Linux, so a sanitized build makes do with Unix sockets.
# The stand-in opens no socket, so no kernel is started for it.
on_kernel_sctp() {
	if [ -n "${STAND_IN:-}" ]; then
		BUILD=$BUILT "$ROOT/tests/system/sctp.sh" --inside "$1"
		return
	fi
	if ! "$ROOT/tests/aids/with-sctp" --native; then
		if ldd "$SSCON" | grep -q libasan; then
			(preload_sctp_over_unix && BUILD=$BUILT "$ROOT/tests/system/sctp.sh" --inside "$1")
			return
		fi
		command -v linux.uml >/dev/null || skip "no SCTP, and no user-mode-linux"
	fi
	SCTP_TIMEOUT=240 "$ROOT/tests/aids/with-sctp" env BUILD="$BUILT" "$ROOT/tests/system/sctp.sh" --inside "$1"
}

both_cases() {
	start_ue iuh 0.3
	start_ue s1ap 0.3
	passes iuh 12.2.2.1 &
	local umts=$!
	passes s1ap 9.2.1.1.22
	wait $umts
}

summaries() { tshark -r "$1/trace.pcapng" -T fields -e _ws.col.Info -e rrc.establishmentCause -e _ws.expert.message; }

test_both_cases_pass_over_kernel_sctp() {
	on_kernel_sctp both_cases
	summaries iuh/12.2.2.1 >umts
	summaries s1ap/9.2.1.1.22 >lte
	expect_match umts '^HNB_REGISTER_ACCEPT'
	expect_match umts $'^RRCConnectionRequest\t13'
	expect_match umts 'InitialUE-Message .*Service Request'
	expect_match lte '^S1SetupResponse'
	expect_match lte '^InitialContextSetupRequest, Attach accept'
	expect_no_match umts $'\t.*\t.'
	expect_no_match lte $'\t.*\t.'
}

seen() { [ "$(grep -c "$2" "$1")" -ge "$3" ]; }

# comings_and_goings LINK
comings_and_goings() {
	start_ue "$1" 1 --on
	mkfifo "$1.keys"
	"$SSCON" --plain --device "$1.ini" <"$1.keys" >"$1.screen" 2>&1 &
	local console=$!
	exec 3>"$1.keys"
	eventually seen "$1.screen" 'ATTACH REQUEST' 1
	kill -KILL $ue
	eventually seen "$1.screen" 'is gone' 1
	start_ue "$1" 1 --on 3>&-
	eventually seen "$1.screen" 'is back' 1
	eventually seen "$1.screen" 'ATTACH REQUEST' 2
	exec 3>&-
	wait $console
}

both_come_and_go() {
	install_with_cases "$PWD/small" "$ROOT/cases/basic/eps-attach-retry.lua" # User-Mode Linux reads slowly
	(
		trap finish_test EXIT
		comings_and_goings iuh
	) &
	local umts=$!
	comings_and_goings s1ap

	# The base station finds the next SS by itself, and its loss is not held against the device.
	"$SSCON" run --device s1ap.ini basic/eps-attach-retry >out 2>err &
	local run=$! status=0
	eventually grep -q 'step 2 ok' err
	kill -KILL $ue
	wait $run || status=$?
	expect_equal 3 $status
	expect_match out '^basic/eps-attach-retry INCONC .*the eNB is gone'
	wait $umts
}

test_base_stations_leave_and_come_back() { on_kernel_sctp both_come_and_go; }

test_iuh_works_without_payload_protocol_identifiers() {
	preload_sctp_over_unix
	start_ue iuh 1
	expect_status 0 "$SSCON" check --device iuh.ini --set link.time_scale=0.2
	expect_match out '^device seen .*RRC CONNECTION REQUEST.*ATTACH REQUEST'
}

test_a_kernel_without_sctp_is_named() {
	! "$ROOT/tests/aids/with-sctp" --native || skip "this kernel has SCTP"
	expect_status 2 "$SSCON" run --set link.type=s1ap 9.2.1.1.22
	expect_match err 'this kernel has no SCTP'
	expect_status 2 "$SSCON" ue --set link.type=iuh
	expect_match err 'this kernel has no SCTP'
}

if [ "${1-}" = --inside ]; then
	set -e
	trap finish_test EXIT
	"$2"
else
	run_tests "$@"
fi
