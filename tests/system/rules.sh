#!/bin/bash
# The general rules and their waivers. `make audit` shows that each rule can fail.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/evidence.sh"

OLD_TLLI=(--fault never-adopts-new-tlli "$SHORT")

test_each_rule_is_listed_with_a_clause_and_a_fault_that_exists() {
	expect_status 0 "$SSCON" rules
	expect_match out '^tlli +24\.008 4\.7\.1\.4\.1 .* Lawful: .* Fault: never-adopts-new-tlli$'
	expect_equal "$(grep -Ev '^[a-z-]+ +(24\.008|24\.301|44\.018) [0-9A-Z].*\. Fault: [a-z0-9-]+$' out)" ""
	expect_equal "$(cut -d' ' -f1 out | sort | uniq -d)" ""
	expect_equal "$(comm -23 <(sed 's/.* //' out | sort -u) <("$SSCON" faults | cut -d' ' -f1 | sort))" ""
}

# The audit tries one fault for each rule. These are the other ways to break one.
test_further_faults_break_the_rule_that_is_theirs() {
	local fault id rule options
	while read -r fault id rule options; do
		expect_verdict "FAIL step .*\(rule $rule, " --fault "$fault" $options "$id"
	done <<-END
		deletes-plmn-with-rai 44.2.2.2.5 old-area
		signature-twice 44.2.1.2.3 ie-layout
		pdn-request-as-handover 9.2.1.1.22 pdn-request
		pdp-request-after-detach 44.2.1.2.3 no-context
		iu-classmark-on-gsm 44.2.1.2.3 classmark
		radio-capability-cut-short basic/gprs-attach radio-capability
		combined-emm-bit-changes 44.2.2.2.3 network-capability
		nri-spare-bits 44.2.2.2.4 ie-layout
		spare-bit-in-classmark basic/location-update ie-layout
		apn-for-emergency basic/eps-attach pdn-request
		non-ip-without-epco basic/eps-attach pdn-request
		fc-bit-on-umts 12.2.2.1 classmark --set pics.release=15
		srvcc-without-codecs 12.2.2.1 required-ies --set pics.release=15
		data-request-without-context 12.2.2.1 service-request
		imsi-detach-as-well 12.2.2.1 imsi-detach
		detach-accept-on-random-tlli 44.2.2.2.4 tlli
		sms-after-detach 44.2.2.1.5 no-context
		pdp-request-before-reattach 44.2.2.2.4 no-context
		update-not-combined 44.2.2.2.4 update-type --set ue.update_after_attach=yes
		follow-on-without-proceed basic/location-update cm-service-request
		complete-on-stray-tlli basic/gprs-attach tlli
		nas-count-skips basic/eps-attach nas-count
		offers-gea1@2 44.2.2.2.4 withdrawn-algorithms --set pics.release=15
		no-lte-drx basic/eps-attach required-ies --set pics.release=15 --set ue.security_octets=5
	END
}

test_a_rule_of_the_texts_that_may_be_younger_than_the_device_is_not_applied() {
	expect_verdict 'PASS$' --fault offers-a5-2 --set pics.release=14 44.2.2.2.4
}

test_a_rule_holds_in_a_case_that_checks_nothing() {
	cat >bare.lua <<-END
		return case { id = "bare", preamble = idle_updated { ptmsi = PTMSI_2 },
		  step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}) }
	END
	expect_verdict 'PASS$' bare.lua
	expect_verdict 'FAIL step 2: .* expected RAI-1 after ATTACH ACCEPT \(rule old-area, ' --fault wrong-old-rai@2 bare.lua
	expect_verdict 'FAIL step 2: .* expected P-TMSI-2 after ATTACH ACCEPT \(rule p-tmsi, ' \
		--fault wrong-attach-identity@2 bare.lua
}

test_a_rule_that_is_broken_in_the_preamble_keeps_the_case_from_passing() {
	expect_verdict 'INCONC preamble: .*\(rule authentication-reference, ' --fault wrong-reference "$SHORT"
}

# A channel request that led to nothing is put before the attach, in a recording of a device that says "no TMSI" there.
test_an_attempt_that_failed_below_gmm_may_have_cost_the_tmsi() {
	expect_verdict 'FAIL step 41: .*\(rule tmsi-status, ' --out lab --fault wrong-tmsi-status@5 --set ue.boot_delay=20 \
		44.2.2.2.5
	local at
	at=$(jq 'select(.step == "38" and .name == "ok").at' lab/44.2.2.2.5/journal.jsonl)
	edit lab/44.2.2.2.5 "if .step == \"39\" and .name == \"running\" then {kind: \"access\", seq, at: $at, rat: \"geran\",
		cell: \"B\", access: 999, name: \"CHANNEL REQUEST\", value: \"one-phase-packet-access\", wire: \"78\"} else . end"
	expect_status 3 "$SSCON" replay lab
	expect_match out 'INCONC step 42: .*the recording has no more commands'
}

test_a_preamble_judges_a_gsm_challenge_only_once_the_key_is_known_to_be_right() {
	expect_verdict 'PASS$' --fault bad-res 44.2.1.2.3
	expect_verdict 'INCONC preamble: .*\(rule signed-response, ' --out lab --fault bad-res@2 44.2.1.2.3
	expect_status 3 "$SSCON" replay lab
}

test_what_the_ss_has_not_seen_is_no_finding() {
	expect_verdict 'PASS$' --fault wrong-old-rai basic/gprs-attach
}

# by_hand OPTION...: an attach and a switch-off.
by_hand() {
	printf '%s\n' 'auto on' 'mmi on' 'wait ATTACH_COMPLETE' 'wait 5' 'mmi off' 'wait DETACH_REQUEST' |
		"$SSCON" --out lab "$@" >out 2>err
}

test_by_hand_a_broken_rule_is_a_warning() {
	by_hand
	expect_match out 'DETACH REQUEST'
	expect_no_match out '\(rule '
	by_hand --fault never-adopts-new-tlli
	expect_match out 'DETACH REQUEST came on the TLLI .*\(rule tlli, '
	by_hand --fault never-adopts-new-tlli --set 'waivers.tlli=it is known'
	expect_match out '\(rule tlli, .*; waived: it is known'
}

test_a_waiver_shows_in_the_verdict_the_report_and_junit() {
	printf '[waivers]\nTLLI = bug <b>17</b> ; a comment\nold_area = not needed\n' >dut.ini
	expect_status 0 "$SSCON" run --device dut.ini --out lab "${OLD_TLLI[@]}"
	expect_match out "^$SHORT PASS with waiver: tlli$"
	expect_equal "$(junit lab '//property[@name="waivers.tlli"]/@value')" 'bug <b>17</b>'
	expect_equal "$(junit lab //system-out | tail -n 1)" 'PASS with waiver: tlli'
	page lab / >text
	expect_match text 'The device file waives tlli: bug <b>17</b>'
	expect_match text 'with waiver: tlli'
	expect_status 0 "$SSCON" replay lab
	expect_match out "^$SHORT PASS with waiver: tlli$"
}

test_a_waiver_that_was_not_needed_is_not_in_the_verdict() {
	expect_verdict 'PASS$' --set waivers.tlli=x "$SHORT"
}

test_a_waiver_excuses_its_own_rule_and_nothing_else() {
	expect_verdict 'FAIL step 7: .*\(rule tlli, ' --set waivers.old-area=x "${OLD_TLLI[@]}"
	expect_verdict 'FAIL step 7: .*expected Combined.*\(with waivers: detach-type, tlli\)$' --set waivers.tlli=x \
		--set waivers.detach-type=x --fault poweroff-detach-gprs-only "${OLD_TLLI[@]}"
	expect_verdict 'FAIL step 20: .* = RAI-1, expected deleted \(with waiver: old-area\)$' --set waivers.old-area=x \
		--fault keeps-rai-after-five 44.2.1.2.8
}

test_a_malformed_ie_can_be_waived_but_not_a_message_that_is_cut() {
	local empty=(--fault empty-radio-capability basic/gprs-attach)
	expect_verdict 'PASS with waiver: ie-length.radio-capability$' --set waivers.ie-length.radio_capability=x "${empty[@]}"
	expect_verdict 'PASS with waiver: ie-length$' --set waivers.ie-length=x "${empty[@]}"
	expect_verdict 'FAIL step 2: a malformed' --set waivers.ie-length.network-capability=x "${empty[@]}"
	expect_verdict 'FAIL step 6: .*RES = ' --set waivers.ie-length=x --fault bad-res "${empty[@]}"
	expect_verdict 'FAIL step 2: .*malformed' --set waivers.ie-length=x --fault malformed-attach basic/gprs-attach
}

test_the_waiver_of_one_ie_leaves_the_rules_on_another() {
	expect_status 1 "$SSCON" run --out lab --fault two-900-bands --set waivers.ie-length.network-capability=x \
		basic/gprs-attach
	edit lab/basic/gprs-attach 'if .wire then .wire |= sub("^080102e5e0"; "080100") else . end'
	expect_status 1 "$SSCON" replay lab
	expect_match out 'FAIL step 2: .*\(rule radio-capability, .*with waiver: ie-length.network-capability'
}

# refused LINES REGEX
refused() {
	printf "[waivers]\n$1\n" >dut.ini
	expect_status 2 "$SSCON" run --device dut.ini "$SHORT"
	expect_match err "$2"
}

test_a_mistake_in_a_waiver_is_named() {
	refused 'tli = x' 'names tli, which is no rule; did you mean tlli'
	refused 'ie-length.radio = x' 'names ie-length.radio, which is no rule'
	refused 'tlli =' 'dut.ini:2: .*needs a reason'
	refused 'tlli = a\nTLLI = b' 'dut.ini:3: .*is there twice'
	refused 'tlli, drx = x' 'dut.ini:2: .*the name of one rule'
	refused "$(seq -f 'rule%g = x' 100)" 'there are more than [0-9]+ waivers'
}

test_a_pass_with_a_waiver_is_run_again_once_that_is_withdrawn() {
	expect_status 0 "$SSCON" run --out lab --set waivers.tlli=x "${OLD_TLLI[@]}"
	expect_status 0 "$SSCON" run --out lab --resume --set waivers.tlli=x --set waivers.drx=y "${OLD_TLLI[@]}"
	expect_match err "Leaving out $SHORT"
	expect_status 1 "$SSCON" run --out lab --resume "${OLD_TLLI[@]}"
}

run_tests "$@"
