#!/bin/bash
# The habits of real eNBs and femtocells, played by the built-in ones. None may fail the device.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

UMTS=$ROOT/cases/34.123-1/12.2.2.1.lua
LTE=$ROOT/cases/36.523-1/9.2.1.1.22.lua
BASIC=$ROOT/cases/basic

# strikes TROUBLE CASE-FILE CAUSE: at each occasion in turn. Some spoil the case, and each of those names the cause.
strikes() {
	local occasion passes=0
	: >lines
	for occasion in $(seq 60 | sample); do
		"$SSCON" run --quiet --set station.trouble="$1" --set station.trouble_at="$occasion" "$2" >out 2>err || true
		head -n 1 out >>lines
		grep -q ' PASS$' out && passes=$((passes + 1)) || passes=0
		[ $passes -lt 3 ] || break
	done
	expect_match lines ' INCONC '
	! grep -Ev " PASS$| INCONC .*the (eNB|femtocell) .*($3)" lines || fail "$1 in $2"
}

test_a_lost_radio_link_is_never_the_device_s_fault() {
	install_with_cases alone
	for file in "$UMTS" "$LTE" "$BASIC"/eps-{detach,paging}.lua; do
		strikes radio-link "$file" 'radio connection with UE lost'
	done
}

test_nor_is_a_reset() {
	install_with_cases alone
	strikes reset "$UMTS" 'RESET of the interface'
	strikes reset "$LTE" 'RESET of the connection'
}

test_nor_is_a_message_that_was_not_delivered() {
	install_with_cases alone
	strikes undelivered "$LTE" 'NAS NON DELIVERY INDICATION'
	strikes undelivered "$UMTS" 'IU RELEASE REQUEST'
}

test_nor_is_an_error_indication() {
	install_with_cases alone
	strikes error "$UMTS" 'ERROR INDICATION'
	strikes error "$BASIC/eps-paging.lua" 'ERROR INDICATION'
}

# The attach has three occasions, so the page is the fourth.
test_a_page_that_was_refused_does_not_pass_for_silence() {
	cat >silent.lua <<-END
		return case { id = "silent", rat = "eutran", preamble = attached { guti = GUTI_1 },
		  step(1, release()), step(2, page.ps(GUTI_2)), step(3, no_response(seconds(10))) }
	END
	expect_verdict PASS silent.lua
	expect_verdict 'INCONC step 3: the eNB reports ERROR INDICATION' --set station.trouble=error \
		--set station.trouble_at=4 silent.lua
}

test_security_that_the_base_station_cannot_start() {
	refused() { expect_verdict "INCONC step [0-9a-z]+: the $2 could not start security: $3" --set station.trouble="$1" "$4"; }
	refused no-transport eNB 'INITIAL CONTEXT SETUP FAILURE.*transport resource unavailable.*GTP-U' basic/eps-attach
	refused no-resources eNB 'INITIAL CONTEXT SETUP FAILURE.*radio resources not available' basic/eps-attach
	refused no-algorithm eNB 'INITIAL CONTEXT SETUP FAILURE.*algorithms not supported' basic/eps-attach
	refused no-algorithm femtocell 'SECURITY MODE REJECT.*algorithms not supported' 12.2.2.1
	refused security-timeout femtocell 'SECURITY MODE REJECT.*waited in vain' 12.2.2.1
	expect_verdict 'FAIL step 3c: the device refused security' --fault refuse-security 12.2.2.1
}

test_an_enb_that_resets_an_unanswered_connection() {
	expect_verdict PASS --set station.answer_timeout=5 --out evidence 9.2.1.1.22
	tshark -r evidence/9.2.1.1.22/trace.pcapng -T fields -e _ws.col.Info -e nas_eps.security_header_type >packets
	expect_match packets $'^DownlinkNASTransport, EMM status.*\t0$'
	expect_no_match packets 'Reset|UplinkNASTransport, EMM status'
	expect_verdict 'INCONC step 3: the eNB ended the connection 5.0 s after ATTACH REQUEST: RESET' \
		--set station.answer_timeout=5 --set link.complete_s1=no 9.2.1.1.22
}

test_an_enb_that_drops_what_comes_before_the_mme_s_first_message() {
	cat >twice.lua <<-END
		return case { id = "twice", rat = "eutran", limit = minutes(1),
		  step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}), step(3, wait(seconds(2))),
		  step(4, mmi.switch_off()), step(5, expect.DETACH_REQUEST {}) }
	END
	expect_verdict PASS --set station.drops_early_uplink=yes twice.lua
	expect_verdict 'FAIL step 5: no DETACH' --set station.drops_early_uplink=yes --set link.complete_s1=no twice.lua
}

test_an_inactivity_timer() {
	expect_verdict 'INCONC step 3: .*user inactivity; set its inactivity timer above 30 s' --set station.inactivity=10 \
		9.2.1.1.22
	expect_verdict PASS --set station.inactivity=31 9.2.1.1.22
}

test_a_device_that_leaves_when_its_timer_runs_out_is_no_trouble() {
	expect_verdict PASS --set station.loss_notice=0.1 9.2.1.1.22
	expect_verdict 'FAIL step 3' --set station.loss_notice=0.1 --fault t3411-short basic/eps-attach-retry
	# Seen from the MME, one that leaves early looks the same as a radio link that fails.
	expect_verdict 'INCONC step 3: the eNB ended' --set station.loss_notice=0.1 --fault t3410-short basic/eps-attach-retry
	expect_verdict 'FAIL step 3' --fault t3410-short basic/eps-attach-retry
}

test_a_trouble_replays_to_its_verdict() {
	expect_verdict INCONC --set station.trouble=radio-link --set station.trouble_at=3 --out evidence basic/eps-attach
	head -n 1 out >live
	expect_status 3 "$SSCON" replay evidence/basic/eps-attach/journal.jsonl
	grep -qFf live out
}

# The lengths lie on both sides of each edge between fragments, of the capability and of the two containers around it.
test_a_capability_that_comes_in_fragments() {
	local octets
	install_with_cases alone
	for octets in 16360 16383 16384 32768 49151 65536 70000 100000; do
		expect_verdict PASS --set station.capability_octets=$octets --out $octets "$BASIC/eps-attach.lua"
		jq -se 'any(.name == "UE CAPABILITY INFO INDICATION" and .ok)' $octets/basic/eps-attach/journal.jsonl
	done
	for octets in 16383 16384 70000; do
		tshark -r $octets/basic/eps-attach/trace.pcapng -Y s1ap.UERadioCapability -T fields -e s1ap.UERadioCapability >hex
		expect_equal "$(awk '{ print length($0) / 2 }' hex)" $octets
	done
}

ON_UMTS=(--set pics.gsm=no --set pics.gprs=no)
ON_LTE=("${ON_UMTS[@]}" --set pics.umts=no)

test_check_tries_the_base_station() {
	expect_status 0 "$SSCON" check "${ON_LTE[@]}"
	expect_match out '^base station ok +keeps an unanswered connection for 12 s; starts security$'
	expect_no_match out '^warning'
	expect_status 0 "$SSCON" check "${ON_UMTS[@]}" --set station.inactivity=5
	expect_match out '^warning +the femtocell ended an unanswered connection after 5 s .*inactivity'
	expect_status 0 "$SSCON" check "${ON_LTE[@]}" --set station.answer_timeout=5 --set link.complete_s1=no
	expect_match out '^warning +the eNB ended an unanswered connection after 5 s .RESET.*link.complete_s1 = yes'
	expect_status 2 "$SSCON" check "${ON_LTE[@]}" --set station.trouble=no-transport
	expect_match out '^base station FAILED +security could not be started: INITIAL CONTEXT SETUP FAILURE'
	expect_status 2 "$SSCON" check "${ON_UMTS[@]}" --set station.trouble=no-algorithm
	expect_match out '^warning .*allows no algorithm'
	expect_status 0 "$SSCON" check "${ON_LTE[@]}" --fault bad-res
	expect_match out '^warning +the device did not get through security: .*RES'
}

test_an_enb_that_cannot_page_with_the_imsi_neither_passes_nor_fails_a_device() {
	expect_verdict 'INCONC step 9: the eNB cannot page with the IMSI' --set link.imsi_paging=no 9.1.2.3
	expect_verdict 'INCONC step 1: the eNB cannot page with the IMSI' --set link.imsi_paging=no 9.2.1.1.2
	expect_verdict PASS --set link.imsi_paging=no basic/eps-paging
}

run_tests "$@"
