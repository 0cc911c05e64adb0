#!/bin/bash
# What phones, networks and logging tools do that a test bench does not. Beside each lawful thing stands the nearest wrong
# one.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/inspect.sh"

IMSI=080910101032547698 OTHER_IMSI=080910101032547699 IMEI=083a25900871000040 EPS_IMEI=083b25900871000040
GUTI=0bf600f110000101c2000001
PDN=00040201d011 NO_PDN=00030200dc
ATTACH=074171${IMSI}02e0e0$PDN
CHALLENGE=075200$(printf 'a1%.0s' {1..16})10$(printf 'b2%.0s' {1..16}) RESPONSE=075308c3c3c3c3c3c3c3c3
COMMAND=370102030400075d020002e0e0 COMPLETE=470102030400075e
ACCEPT=27010203040107420149060000f110000100155201c101090908696e7465726e657405010a00000250$GUTI
ATTACH_COMPLETE=270102030401074300035200c2
ASK_FOR_PDN=0202d011
UPDATE=05087000f110000133$IMSI
CHALLENGED="1a:initial:1:$ATTACH 1a:down:1:$CHALLENGE 1a:up:1:$RESPONSE"
SECURED="$CHALLENGED 1a:down:1:$COMMAND 1a:up:1:$COMPLETE"
ATTACHED="$SECURED 1a:down:1:$ACCEPT 1a:up:1:$ATTACH_COMPLETE"

# remarks EXPECTED MAKER ARGUMENT...: EXPECTED has KIND:RULE for each finding and doubt.
remarks() {
	"${@:2}" >it.pcap
	"$SSCON" inspect it.pcap $OPTIONS >shown 2>said || true
	local found=$(sed -nE 's/^[ 0-9:.]+(FINDING|doubt): .*\(rule ([a-z-]+),.*/\L\1:\2/p' shown)
	[ "$(echo $found)" = "$1" ] && grep -q '^Device 1' shown && [ ! -s said ] ||
		fail "expected '$1' in"$'\n'"$(cat shown said)"
}
OPTIONS=
in_log() { remarks "$1" make_capture gsmtap "${@:2}"; }
in_s1ap() { remarks "$1" make_s1ap "${@:2}"; }
owners() { json it.pcap 'select(.kind == "message").device' | tr -d '\n'; }
procedures() { json it.pcap 'select(.kind == "procedure").text'; }

test_an_attach_may_do_without_a_pdn_if_the_phone_says_it_can() {
	in_s1ap "" 1a:initial:1:074171${IMSI}06e0e000000020$NO_PDN
	in_s1ap finding:pdn-request 1a:initial:1:074171${IMSI}06e0e000000000$NO_PDN
	local accept=1a:down:1:27010203040107420149060000f110000100030205dc complete=1a:up:1:27010203040107430003
	in_s1ap "" $SECURED $accept ${complete}0205dc
	in_s1ap finding:bearer-identity $SECURED $accept ${complete}0200dc
}

test_what_a_phone_makes_for_5g_is_not_judged() {
	local update=170102030407074860$GUTI
	in_log "" 18:1:ul:$update 18:1:ul:170102030408074161${GUTI}02e0e0$NO_PDN
	expect_equal "$(procedures)" ""
	expect_equal "$(json it.pcap 'select(.kind == "note").text' | grep -c '5G registration')" 2
	in_log finding:ue-capability 18:1:ul:$update 18:0:dl:074b09
	in_log finding:pdn-request 18:0:ul:074171${IMSI}02e0e0$NO_PDN
	in_s1ap finding:ue-capability 1a:initial:1:$update
}

test_a_message_may_cross_the_security_mode_command() {
	local start="$CHALLENGED 1a:down:1:$COMMAND" detach=1a:up:1:074579$IMSI
	in_s1ap "" $start 1a:down:1:$COMMAND $detach
	in_s1ap finding:nas-integrity $start 1a:up:1:075e
	in_s1ap finding:nas-integrity $start 1a:down:1:$ACCEPT 1a:up:1:${ATTACH_COMPLETE:12}
	in_s1ap finding:nas-integrity $start 1a:down:1:$COMMAND 1a:up:1:075f17 1a:up:1:$COMPLETE 1a:up:1:076061
	in_s1ap finding:nas-integrity $SECURED 1a:up:1:074509$IMSI
}

test_the_count_starts_afresh_only_under_the_keys_of_the_challenge() {
	local old_keys="1a:down:1:370102030409075d020302e0e0 1a:up:1:470102030405075e"
	in_s1ap "" $CHALLENGED $old_keys 1a:down:1:$COMMAND 1a:up:1:$COMPLETE
	in_s1ap finding:nas-count $CHALLENGED $old_keys 1a:down:1:$COMMAND 1a:up:1:470102030401075e
	in_s1ap finding:nas-count $CHALLENGED 1a:down:1:$COMMAND 1a:up:1:470102030405075e
}

test_what_the_radio_may_have_lost_is_only_a_doubt() {
	in_s1ap "" $ATTACHED 1a:up:1:270102030402$ASK_FOR_PDN
	in_s1ap doubt:nas-count $ATTACHED 1a:up:1:270102030403$ASK_FOR_PDN
	local ask=1a:down:1:2701020304020755 imei=1a:up:1:2701020304020756$IMEI
	in_s1ap doubt:identity-response $ATTACHED ${ask}01 ${ask}02 $imei
	in_s1ap finding:identity-response $ATTACHED ${ask}01 $imei
}

test_only_an_emergency_goes_without_a_sim() {
	local no_imsi="1a:down:1:075501 1a:up:1:075603f00000"
	in_s1ap "" 1a:initial:1:074176${EPS_IMEI}02e0e000040201d014 $no_imsi
	in_s1ap finding:identity-response 1a:initial:1:074176${IMSI}02e0e000040201d014 $no_imsi
	in_s1ap "" 1a:initial:1:074171${IMSI}02e0e000040201d014
	in_log finding:identity-kind 18:0:ul:074171${EPS_IMEI}02e0e0$PDN
	in_log "" 2:6:ul:05247203535886$IMEI
	in_log finding:identity-kind 2:6:ul:05247103535886$IMEI
	in_log "" 18:0:ul:0202d014
	in_log finding:pdn-request 18:0:ul:0202d014280403736f73
}

test_a_finding_holds_for_every_release_unless_one_is_stated() {
	local before_99=2:6:ul:080101e0710000${IMSI}00f1100001010613f3032a8200 later=18:0:ul:074177${IMSI}02e0e0$PDN
	in_log "" $before_99
	in_log doubt:attach-type $later
	in_log finding:update-type 2:6:ul:05087300f110000133$IMSI
	OPTIONS="--set pics.release=14"
	in_log finding:network-capability $before_99
	in_log finding:attach-type $later
}

test_a_malformed_message_is_a_finding_unless_a_log_may_have_spoilt_it() {
	in_s1ap finding:well-formed 1a:initial:1:074171${IMSI}02e0
	in_log doubt:well-formed 18:0:ul:074171${IMSI}02e0
}

test_a_first_message_may_name_a_plmn_of_a_shared_cell() {
	in_log "" 2:6:ul:2${UPDATE:1}
	expect_equal "$(json it.pcap 'select(.kind == "device").imsi')" 001010123456789
	in_log doubt:well-formed 2:6:ul:6${UPDATE:1}
}

test_a_log_has_no_sign_of_a_channel_that_the_phone_has_left() {
	in_log "" 2:6:ul:050133$IMSI @8 2:6:ul:$UPDATE 2:6:dl:051801 2:6:ul:0559$IMSI
	in_log doubt:send-sequence 2:6:ul:$UPDATE 2:6:dl:051801 2:6:ul:0519$IMSI
}

test_a_retry_is_measured_from_where_its_timer_starts() {
	in_log "" 2:6:ul:$UPDATE 2:6:dl:050411 @6 2:6:dl:060d00 @21 2:6:ul:$UPDATE 2:6:dl:050411 @47 2:6:ul:$UPDATE \
		2:6:dl:05040c @63 2:6:ul:${UPDATE/f1100001/f110fffe}
	procedures >out
	expect_match out 'came 15.0 s after the release: that fits T3211 '
	expect_match out 'came 25.0 s after LOCATION UPDATING REJECT: that fits T3240 \+ T3211 '
	expect_match out 'came 15.0 s after LOCATION UPDATING REJECT: #12 starts no timer'
}

test_a_back_off_and_nb_iot_have_timers_of_their_own() {
	in_log "" 18:0:ul:$ATTACH 18:0:dl:0744165f0122 @11 18:0:ul:$ATTACH @276 18:0:ul:$ATTACH @476 18:0:dl:074411
	procedures >out
	expect_match out 'came 10.0 s after ATTACH REJECT: no timer fits; the nearest is T3346 \(2 min\)'
	expect_match out 'rejected with #17 .* after 200.00 s; it came 265.0 s .* fits T3410 of NB-IoT \+ T3411'
}

test_what_a_phone_must_discard_ends_nothing() {
	in_s1ap "" ${SECURED/ / 1a:down:1:074419 } 1a:down:1:074403 1a:down:1:270102030401074201 1a:down:1:$ACCEPT
	expect_equal "$(procedures)" "EMM attach (eps): accepted after 0.80 s"
	in_log "" 2:6:ul:$UPDATE 2:6:dl:050419 2:6:dl:0518 2:6:dl:051801 2:6:ul:0559$IMSI 2:6:dl:050200f1100001
	expect_equal "$(procedures)" "MM location update (normal): accepted after 5.00 s"
}

test_a_device_keeps_its_ladder_when_its_connection_moves() {
	local other="1a:initial:2:074171${OTHER_IMSI}02e0e0$PDN" request=270102030402$ASK_FOR_PDN
	in_s1ap "" $ATTACHED $other 2a:switch:2/1:01 2a:up:2/1:$request
	expect_equal "$(owners)" 111111121
	in_s1ap "" $ATTACHED $other 1a:required:1:abcd 2b:offered:0/5:abcd 2b:acknowledged:2/5 2b:notify:2/5 1a:release:1 \
		2b:up:2/5:$request
	expect_equal "$(owners)" 111111121
	expect_equal "$(tshark -r it.pcap -T fields -e s1ap.procedureCode 2>/dev/null | tail -n 6 | xargs)" "0 1 1 2 23 13"
	in_s1ap "" $ATTACHED 1a:required:1:abcd 2b:offered:0/5:abce 2b:acknowledged:2/5 2b:up:2/5:$request
	expect_equal "$(owners)" 11111112
	in_s1ap "" $ATTACHED 1a:release:1 2a:switch:2/1:01 2a:up:2/1:$request
	expect_equal "$(owners)" 11111112
	in_s1ap "" 1b:initial:1:$ATTACH 1b:reroute:1 $ATTACHED
	expect_equal "$(procedures)" "EMM attach (eps): accepted after 0.70 s"
}

test_an_association_is_known_by_its_tags_on_any_path() {
	for links in "1a 1a 1a+ 1a+ 1a" "1a= 1a= 1a= 1a= 1a="; do
		set -- $links
		in_s1ap "" $1:initial:1:$ATTACH $2:down:1:$CHALLENGE $3:up:1:$RESPONSE $4:down:1:$COMMAND $5:up:1:$COMPLETE
		expect_equal "$(json it.pcap 'select(.kind == "totals") | [.devices, .messages, .gaps]')" "[1,5,0]"
	done
}

test_a_short_identity_counts_only_where_it_was_given() {
	local twin=${ATTACHED//1a:/2b:}
	twin=${twin/$IMSI/$OTHER_IMSI}
	make_s1ap $ATTACHED ${twin/f600f1100001/f600f1100002} 1a:initial:3:c7020000:01c2000001 \
		1a:initial:4:170102030409074801${GUTI/f110/f120} 2b:initial:3:170102030403074801$GUTI >it.pcap
	expect_equal "$(owners)" 11111112222222131
}

test_another_sim_in_a_log_gets_its_own_ladder() {
	in_log "" 18:0:ul:$ATTACH 18:0:dl:074403 18:0:ul:${ATTACH/$IMSI/$OTHER_IMSI} 18:0:dl:074411 18:0:ul:$ATTACH
	expect_equal "$(owners)" 11221
}

test_a_clear_copy_stands_only_for_its_own_message() {
	# Under the null cipher, and then one of the same length whose protected form is not logged.
	in_log "" 18:0:ul:6200ce @0 18:1:ul:2701020304046200ce @0.5 18:0:ul:6200c2 18:0:dl:0000000000000000
	expect_equal "$(json it.pcap 'select(.kind == "message").plain' | xargs)" "6200ce 6200c2"
	# The protected form has two zeros behind it.
	in_log "" 18:0:ul:$ASK_FOR_PDN @0 18:1:ul:270102030408a1b2c3d40000
	expect_equal "$(json it.pcap 'select(.kind == "message") | [.name, .wire]')" \
		'["PDN CONNECTIVITY REQUEST","270102030408a1b2c3d4"]'
}

test_a_modem_s_clock_may_be_set_or_missing() {
	local gps_epoch=$((315964800 - 1700000000))
	in_log "" @$((gps_epoch + 5)) 18:0:dl:0761 @0 18:0:ul:$ATTACH @$gps_epoch 18:0:dl:07614740 @2 18:0:dl:074411
	expect_equal "$(json it.pcap 'select(.kind == "message").time' | xargs)" "0 0 0 2000000"
	expect_equal "$(json it.pcap 'select(.kind == "totals").gaps')" 1
}

test_snoopsnitch_s_log_is_timed_by_its_frames() {
	remarks "" make_capture snoopsnitch dl:1000:$UPDATE dl:1650:05040c
	expect_equal "$(procedures)" "MM location update (normal): rejected with #12 Location Area not allowed after 3.00 s"
	agrees_with_tshark it.pcap
}

test_pcapng_may_have_several_interfaces_and_byte_orders() {
	make_capture log scat >ethernet.pcap
	make_s1ap $ATTACHED >raw.pcap
	echo "0000 45 00" | text2pcap -q -l 105 - radio.pcap
	mergecap -w all.pcapng raw.pcap radio.pcap ethernet.pcap
	# A big-endian section, as Rayhunter writes: its header, a raw interface, and EMM INFORMATION in GSMTAP.
	{
		echo 0a0d0d0a0000001c1a2b3c4d00010000ffffffffffffffff0000001c 0000000100000014006500000000ffff00000014
		echo 00000006000000500000000000060a24181e40000000002e0000002e
		make_capture gsmtap 18:0:dl:0761 | tail -c 46 | od -An -v -tx1 && echo 000000000050
	} | python3 -c 'import sys; sys.stdout.buffer.write(bytes.fromhex(sys.stdin.read()))' >>all.pcapng
	expect_status 0 "$SSCON" inspect all.pcapng
	expect_match out 'EMM INFORMATION'
	expect_match out ' 2 devices, 22 messages'
	expect_status 2 "$SSCON" inspect radio.pcap
	expect_match err 'link type 802.11, and sscon reads only IP'
}

test_a_snap_length_that_loses_messages_is_named() {
	make_capture log qcsuper >whole.pcap
	for length in 60 24; do
		editcap -s $length whole.pcap cut.pcap
		expect_status 2 "$SSCON" inspect cut.pcap
		expect_match err "snap length of $length octets"
	done
	head -c 10 whole.pcap >stub.pcap
	expect_status 2 "$SSCON" inspect stub.pcap
	expect_match err 'is cut short before its first packet'
}

run_tests "$@"
