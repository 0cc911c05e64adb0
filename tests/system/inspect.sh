#!/bin/bash
# `sscon inspect`, and `open` with a capture. tshark says what is in each.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/tmux.sh"
. "$ROOT/tests/support/inspect.sh"

# The folders docs/sample_pcaps of P1sec/QCSuper, pcap of osmocom/osmo-iuh and docs/assets/pcapng of open5gs/open5gs.
CAPTURES=${SSCON_CAPTURES:-$ROOT/../shared/captures}
# A DRX parameter with a reserved cycle, which is wrong whatever came before.
BAD_ATTACH=2:6:ul:080102e5e071ff0008091010103254769800f1100001010613f3032a8200

# trace ARGUMENT...: runs one case, whatever its verdict, and leaves it in `verdict` and its trace in trace.pcapng.
trace() {
	rm -rf lab
	"$SSCON" run --quiet --out lab "$@" >verdict || true
	cp "$(find lab -name trace.pcapng)" .
}

test_each_tool_s_log_gives_one_ladder() {
	for tool in qcsuper scat scat3 rayhunter; do
		make_capture log $tool >$tool.pcap
		expect_status 0 "$SSCON" inspect $tool.pcap
		expect_match out 'attach \(eps\): rejected with #17 Network failure after 0.20 s$'
		expect_match out 'accepted after 0.50 s; it came 10.0 s after ATTACH REJECT: that fits T3411 \(10 s\)$'
		expect_match out ' 1 device, 14 messages, [0-9]+ copies left out, 4 procedures, no finding$'
		grep -oE '(NW|UE|MS)->.*' out >$tool.ladder
		diff qcsuper.ladder $tool.ladder
	done
	agrees_with_tshark scat.pcap
	expect_equal "$(json scat.pcap 'select(.retry).retry | [.timer.name, .timer.shortest, .fits]')" '["T3411",10000000,true]'
}

test_our_traces_agree_with_tshark_and_are_lawful() {
	for id in 44.2.2.2.4 12.2.2.1 9.2.1.1.22; do
		trace --set link.ciphering=eea2 $id
		expect_status 0 "$SSCON" inspect trace.pcapng
		expect_no_match out 'doubt|gap|unreadable'
		agrees_with_tshark trace.pcapng
	done
}

test_a_fault_gives_the_finding_of_its_run() {
	local rule fault id
	while read -r rule fault id; do
		trace --fault "$fault" --set pics.release=15 --set link.ciphering=eea0 --set ue.defer_esm_information=yes \
			"${id/#tests/$ROOT/tests}"
		expect_match verdict "\(rule $rule[,)]|a malformed"
		json trace.pcapng "select(.kind == \"finding\" and .rule == \"$rule\").text | sub(\"^a malformed .*?: \"; \"\")" >found
		grep -qFf found verdict || fail "$fault: $(cat verdict found)"
	done < <(grep -v '^#' "$ROOT/tests/samples/rule-witnesses" | sample)
}

test_a_finding_needs_no_more_than_the_trace_has() {
	# The first rests on who asked for a TBF, and the second on where the preamble ends.
	trace --fault complete-on-stray-tlli "$ROOT/tests/audit/tours/gsm.lua"
	expect_equal "$(json trace.pcapng 'select(.rule).rule' | xargs)" "tlli gprs-suspension tlli tlli"
	trace --fault imsi-detach-as-well 24.008/combined-attach-accept@gsm
	expect_equal "$(json trace.pcapng 'select(.rule).rule' | sort -u)" imsi-detach
}

test_another_phone_s_request_is_not_held_against_the_device() {
	trace --seed 3 --set ue.stranger=yes 24.008/network-detach-plmn@umts # both ask at the same moment
	expect_equal "$(json trace.pcapng 'select(.kind == "totals") | [.devices, .findings]')" "[2,0]"
}

test_what_is_missing_is_no_finding() {
	trace 44.2.2.2.4
	local count=$(json trace.pcapng 'select(.kind == "totals").packets') accepts
	accepts=$(json trace.pcapng 'select(.kind == "message" and (.name | test("ATTACH (ACCEPT|COMPLETE)"))).packet')
	[ -n "$accepts" ]
	for cut in "$accepts" "1-$((count / 2))" "$((count / 3))-$((count * 2 / 3))"; do
		editcap trace.pcapng cut.pcapng $cut
		expect_status 0 "$SSCON" inspect cut.pcapng
	done
	expect_match out 'something may be missing here'
	mergecap -w twice.pcapng trace.pcapng trace.pcapng
	expect_status 0 "$SSCON" inspect twice.pcapng
}

test_only_what_a_capture_proves_is_a_finding() {
	make_capture gsmtap $BAD_ATTACH >bad.pcap
	expect_status 1 "$SSCON" inspect bad.pcap
	expect_match out '^ +1 .*device 1: ATTACH REQUEST has the reserved SPLIT PG CYCLE CODE 255 \(rule drx, 24.008 10.5.5.6\)$'
	expect_status 0 "$SSCON" inspect --set waivers.drx=known bad.pcap
	# An IMSI for an IMEI: an answer and a request may have been lost.
	make_capture gsmtap 2:6:dl:081502 2:6:ul:0816080910101032547698 >odd.pcap
	expect_status 0 "$SSCON" inspect odd.pcap
	expect_match out 'doubt: .*rule identity-response'
}

test_sctp_in_pieces_and_with_many_devices() {
	trace --set link.ciphering=eea0 basic/eps-paging
	json trace.pcapng 'select(.kind == "message").wire' >whole
	[ -s whole ]
	make_capture pieces trace.pcapng >pieces.pcap
	json pieces.pcap 'select(.kind == "message").wire' | diff whole -
	make_capture crowd trace.pcapng 3 vlan6 >few.pcap
	agrees_with_tshark few.pcap
	# More than are followed at a time, and more than is kept in memory.
	make_capture crowd trace.pcapng 1100 sll | gzip -1 >crowd.gz
	expect_status 0 "$SSCON" inspect - <crowd.gz
	expect_equal "$(awk '/^Device/ { imsi = $4 } /ATTACH COMPLETE/ { print imsi }' out | sort -u | wc -l)" 1100
	expect_status 2 env TMPDIR=/nowhere "$SSCON" inspect crowd.gz
	expect_match err 'for want of a temporary file in /nowhere'
}

test_a_bad_file_is_named_and_what_was_readable_is_shown() {
	make_capture log qcsuper | head -c 1000 >cut.pcap
	expect_status 2 "$SSCON" inspect cut.pcap
	expect_match err 'cut.pcap is cut short after packet [0-9]+'
	expect_match out 'ATTACH REJECT'
	echo "0000 45 00" | text2pcap -q - other.pcap
	touch empty
	for row in 'other.pcap has no GSMTAP' 'empty is empty' "$ROOT/LICENSE is not a pcap" 'none: No such file'; do
		expect_status 2 "$SSCON" inspect "${row%%[ :]*}"
		expect_match err "$row"
	done
}

test_the_tap_is_shown_as_it_comes() {
	local address=127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).1
	"$SSCON" inspect --tap --set link.tap_address=$address --set link.tap_port=14729 >live 2>said &
	eventually grep -q Listening said
	python3 -c 'import socket, sys; socket.socket(type=socket.SOCK_DGRAM).sendto(bytes.fromhex(sys.argv[1]), (sys.argv[2], 14729))' \
		02040200400000000000000006000000"${BAD_ATTACH##*:}" $address
	eventually grep -q 'FINDING: .*rule drx' live
	kill -TERM $!
	expect_status 1 wait $!
	expect_match live '^1 packet, 1 device, 1 message, 1 procedure, 1 finding$'
}

test_open_in_a_script_and_for_a_program() {
	make_capture gsmtap $BAD_ATTACH >bad.pcap
	expect_status 0 "$SSCON" <<<'open bad.pcap'
	expect_match out 'FINDING: .*rule drx'
	expect_status 0 "$SSCON" --json <<<'{"id": 1, "command": "open bad.pcap"}'
	expect_equal "$(jq -c 'select(.id).data | [.findings[0].rule, .totals.messages, .devices[0].imsi]' out)" \
		'["drx",1,"001010123456789"]'
}

test_open_on_the_screen() {
	make_capture gsmtap $BAD_ATTACH >bad.pcap
	open_console 120 30 --set link.tap_address=127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).1
	enter 'open bad.pcap'
	see 'Capture: bad.pcap'
	see 'FINDING: ATTACH REQUEST has the reserved'
	enter 'open --tap'
	see 'Capture: UDP 127'
}

test_public_captures_agree_with_tshark() {
	[ -d "$CAPTURES" ] || skip "no captures in $CAPTURES"
	local file count=0 expected
	while read -r file; do
		case $file in *5g-* | *testregistration*) continue ;; esac
		agrees_with_tshark "$file"
		# These come from test programs, and each finding has been read against tshark's decoding and the text.
		case $file in
		*testattach*) expected='nas-count 6 security-header 13' ;;
		*linkbit*) expected='classmark 2' ;;
		*29eb1ef0*) expected='classmark 31' ;;
		*) expected= ;;
		esac
		expect_equal "$(json "$file" 'select(.kind == "finding").rule' | sort | uniq -c | awk '{ print $2, $1 }' | xargs)" \
			"$expected"
		count=$((count + 1))
	done < <(find "$CAPTURES" -name '*.*cap*')
	[ $count -gt 0 ]
}

run_tests "$@"
