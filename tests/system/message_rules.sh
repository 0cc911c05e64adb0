#!/bin/bash
# The general rules that need no more than a message and its request, on messages that the reference device cannot make.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/inspect.sh"

IMSI=080910101032547698 TMSI=05f4c0000001 GUTI=0bf600f110000101c2000001 RAI=00f110000101
RADIO=06145203284040 CLASSMARK=03535880 RAND=$(printf 'a1%.0s' {1..16})

# judged <<RULE RIGHT WRONG: each side is datagrams for captures.py, parted by commas. Only the wrong one draws a remark.
judged() {
	local rule right wrong
	while read -r rule right wrong; do
		make_capture gsmtap ${right//,/ } >right.pcap
		make_capture gsmtap ${wrong//,/ } >wrong.pcap
		expect_equal "$right: $(json right.pcap '.rule // empty' --set pics.release=15 | xargs)" "$right: "
		expect_equal "$wrong: $(json wrong.pcap '.rule // empty' --set pics.release=15 | xargs)" "$wrong: $rule"
	done
}

test_a_reserved_value_is_named() {
	local qos=03000000 pdp=2:6:ul:0a41
	judged <<-END
		reserved-value 2:6:ul:05247b$CLASSMARK$IMSI 2:6:ul:052473$CLASSMARK$IMSI
		reserved-value ${pdp}0503${qos}020121 ${pdp}0403${qos}020121
		reserved-value ${pdp}0f0b${qos}020121 ${pdp}0f07${qos}020121
		reserved-value ${pdp}0503${qos}020000 ${pdp}0503${qos}020003
		reserved-value ${pdp}0503${qos}020f00 ${pdp}0503${qos}020200
		reserved-value ${pdp}0503${qos}020121a4 ${pdp}0503${qos}020121a6
		reserved-value 18:0:ul:074c71${TMSI}b1 18:0:ul:074c71${TMSI}b2
		reserved-value 18:0:ul:074171${IMSI}02e0e000040201d011fb 18:0:ul:074171${IMSI}02e0e000040201d011fc
		reserved-value 18:0:ul:0202d201 18:0:ul:0202d200
		reserved-value 18:0:ul:5200eb000100f2 18:0:ul:5200eb000100f3
		context-status 18:0:ul:074c78${TMSI}57020200 18:0:ul:074c78${TMSI}57020100
		context-status 2:6:ul:080c07${TMSI}32022000 2:6:ul:080c07${TMSI}32021000
	END
	make_capture gsmtap 18:0:ul:074c7f$TMSI >later.pcap
	expect_equal "$(json later.pcap '.rule // empty' --set pics.release=15)" reserved-value
	expect_equal "$(json later.pcap '.rule // empty' --set pics.release=16)" ""
}

test_an_ie_that_another_rules_out() {
	local pdp=2:6:ul:0a41050303000000020121 attach=18:0:ul:074172${IMSI}02e0e000040201d011
	judged <<-END
		excluded-ies ${pdp}28020161a1 ${pdp}28020161a4
		excluded-ies 18:0:ul:074c71${TMSI}b0 18:0:ul:074c70${TMSI}b0
		excluded-ies 18:0:ul:0201da7b000180 18:0:ul:0201da2701807b000180
		ie-layout 2:6:ul:0616${CLASSMARK}20022004 2:6:ul:06160353580020022004
		additional-identity ${attach}11${CLASSMARK}10020000 ${attach}9011${CLASSMARK}10020000
		pdn-request 18:0:ul:0202d01228020161 18:0:ul:0202d01628020161
	END
}

test_an_ie_that_another_calls_for() {
	local attach=2:6:ul:08010265e0 update=18:0:ul:0748 capability=5802e0e0
	local mapped=${attach}710000$TMSI$RAI${RADIO}19010203
	judged <<-END
		required-ies 2:6:ul:052807$CLASSMARK${TMSI}1300f1100001 2:6:ul:052807$CLASSMARK$TMSI
		required-ies ${attach}730000$IMSI$RAI${RADIO}90 ${attach}730000$IMSI$RAI$RADIO
		required-ies ${mapped}e1 ${attach}710000$TMSI$RAI${RADIO}e1
		required-ies ${mapped}1a${TMSI}1b06${RAI}e1 ${mapped}1a${TMSI}e1
		required-ies 2:6:ul:08050118${TMSI}1903010203 2:6:ul:0805011903010203
		required-ies ${update}70${GUTI}815501020304${capability}e1 ${update}70${GUTI}5501020304${capability}e1
		required-ies ${update}71$GUTI${capability}9011${CLASSMARK}e0 ${update}71$GUTI${capability}90e0
		required-ies ${update}70${GUTI}5807e0e00000000020e06f0400000000 ${update}70${GUTI}5807e0e00000000020e0
		required-ies ${update}73${GUTI}5807e0e00000000010e0 ${update}70${GUTI}5807e0e00000000010e0
	END
}

test_what_srvcc_and_a_combined_update_call_for() {
	local attach=18:0:ul:074171${IMSI}02e0e000040201d0115c0000 update=18:0:ul:074870${GUTI}5802e0e0
	local srvcc=310365e008 classmark=11$CLASSMARK codecs=4003000102
	local combined=18:0:ul:074871${GUTI}5802e0e0${classmark}e0 on_gprs=${RAI}${RADIO}18${TMSI}310265e032020000
	judged <<-END
		required-ies $attach$srvcc$classmark$codecs $attach$srvcc$codecs
		required-ies $attach$srvcc$classmark$codecs $attach$srvcc$classmark
		required-ies $update$srvcc$classmark${codecs}e0 $update$srvcc${codecs}e0
		required-ies $update$srvcc$classmark${codecs}e0 $update$srvcc${classmark}e0
		required-ies ${combined}10020000 $combined
		required-ies 2:6:ul:080871${on_gprs}e010020000 2:6:ul:080871${on_gprs}e0
	END
}

test_identities_algorithms_and_responses() {
	local attach=2:6:ul:08010265e0710000$IMSI$RAI challenge=2:6:dl:0812001021${RAND}80 enquiry=2:6:dl:08120010
	judged <<-END
		identity-kind 18:0:ul:074873${GUTI}e0 18:0:ul:074873${IMSI}e0
		identity-kind 2:6:ul:080c07${TMSI}32020000 2:6:ul:080c07${IMSI}32020000
		withdrawn-algorithms ${attach}06145183284040 ${attach}06145283284040
		response-form $challenge,2:6:ul:0813012201020304 $challenge,2:6:ul:081301
		response-form $enquiry,2:6:ul:081301 $enquiry,2:6:ul:0813012201020304
	END
}

test_a_waiver_excuses_its_own_defect_and_no_other() {
	local update=18:0:ul:074871${GUTI}5802e0e011025358e0 waiver=(--set pics.release=15 --set waivers.ie-length.classmark2=known)
	make_capture gsmtap ${update}10020000 >short.pcap
	expect_equal "$(json short.pcap 'select(.rule) | .kind + ":" + .rule' "${waiver[@]}" | xargs)" waived:ie-length
	make_capture gsmtap ${update}10020001 >spare.pcap
	expect_equal "$(json spare.pcap 'select(.kind == "finding").rule' "${waiver[@]}")" ie-layout
	make_capture gsmtap 18:0:ul:074873$IMSI >imsi.pcap
	expect_equal "$(json imsi.pcap 'select(.rule).kind' --set waivers.guti=known)" waived
	expect_equal "$(json imsi.pcap 'select(.rule).kind' --set waivers.tmsi=known)" finding
}

test_an_update_that_names_a_key_is_protected() {
	make_s1ap 1a:initial:1:074873$GUTI >right.pcap
	make_s1ap 1a:initial:1:074803$GUTI >wrong.pcap
	expect_status 0 "$SSCON" inspect right.pcap
	expect_status 1 "$SSCON" inspect wrong.pcap
	expect_match out 'not integrity protected, though it names the key set 0 \(rule nas-integrity'
}

test_a_service_request_is_wrong_on_gsm_only_where_the_log_says_gsm() {
	make_capture gsmtap 2:6:ul:080c07$TMSI >unsure.pcap
	expect_equal "$(json unsure.pcap 'select(.kind == "message" or .rule) | .kind')" message
	make_capture gsmtap 1:8:ul:010325080c07$TMSI >gsm.pcap
	expect_equal "$(json gsm.pcap '.rule // empty')" service-request
}

run_tests "$@"
