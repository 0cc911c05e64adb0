#!/bin/bash
# A device that is slow, or does something lawful that no step expects, is never failed.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

# never_fails OPTION...: in a share of the cases after one another, or in a smaller one alone.
never_fails() {
	next_share 64
	run_share_singly "$@"
	expect_only 'PASS|INCONC' "$@"
	next_share 7
	run_share "$@"
	expect_only 'PASS|INCONC' "$@"
}

test_a_slow_device_passes_where_no_specification_sets_a_time() {
	local manner
	list_cases
	for manner in switch_off_delay=7 boot_delay=130 search_delay=75; do share_passes 3 --set "ue.$manner"; done
}

test_a_slower_one_passes_once_the_device_file_says_so() {
	local manner key seconds
	list_cases
	while read -r manner key seconds; do
		next_share 7
		run_share --set "ue.$manner=$seconds" --set "pixit.$key=$seconds"
		expect_only 'PASS$|INCONC .* by the time that the device is off, so T[0-9]+ may have run out' "$manner of $seconds"
	done <<-END
		boot_delay boot 400
		switch_off_delay switch_off 30
		switch_off_delay switch_off 200
	END
}

# A device that stays on unseen after its button, and restarts amid the steps, can fail other cases (docs/rules.md).
test_until_then_it_is_inconclusive() {
	local seconds
	list_cases
	never_fails --set ue.boot_delay=400
	expect_match out '^[^ ]+ INCONC'
	use_frozen_library
	list_cases
	SHARE=("${APPLICABLE[@]}")
	for seconds in 30 200; do
		run_share --set ue.switch_off_delay=$seconds
		expect_only 'PASS|INCONC' "$seconds s"
		expect_match out '^[^ ]+ INCONC'
	done
}

test_an_update_of_its_own_is_not_taken_for_the_periodic_one() {
	local id
	for id in 24.008/periodic-update@gsm 9.2.3.1.25; do
		expect_verdict 'INCONC .*before its timer could run out' --set ue.update_after_attach=yes $id
	done
	expect_verdict 'FAIL step 4: .*expected Periodic' --fault wrong-update-type 24.008/periodic-update@gsm
	for id in 24.008/periodic-update-no-cell@gsm 24.008/detach-collision@umts; do
		expect_verdict 'PASS$' --set ue.update_after_attach=yes $id
	done
}

test_a_device_that_has_not_gone_off_is_told_from_one_that_is_wrong() {
	expect_verdict 'INCONC step 3: DETACH REQUEST came as if .*; state pixit.switch_off$' \
		--set ue.switch_off_delay=45 44.2.1.2.3
	expect_verdict 'INCONC step 12: .* signature = absent, .* not seen to take SIG-1 and keep it$' \
		--set ue.switch_off_delay=20 44.2.1.2.3
	expect_match err 'DETACH REQUEST is late from the preamble, and is not judged'
}

test_what_never_comes_fails_when_the_time_of_the_case_is_up() {
	expect_verdict "FAIL step 7: no DETACH REQUEST within 29. s .* the case's time was up$" \
		--fault no-poweroff-detach 44.2.2.1.5
	expect_verdict 'FAIL step 5: no ATTACH COMPLETE within 30 s of ATTACH ACCEPT$' --fault no-attach-complete@2 44.2.2.1.5
}

test_a_silence_begins_when_the_device_can_be_there() {
	local wrong=(--fault attach-in-forbidden-la 44.2.2.2.5)
	expect_verdict 'FAIL step 17: ATTACH REQUEST' --set ue.search_delay=75 "${wrong[@]}"
	expect_verdict 'FAIL step 17: ATTACH REQUEST' --set ue.search_delay=300 --set pixit.reselection=300 "${wrong[@]}"
	expect_verdict 'INCONC step 17: the device took .* to find a cell .* state pixit.reselection$' \
		--set ue.search_delay=150 --set pixit.reselection=5 "${wrong[@]}"
}

test_what_a_device_starts_by_itself_is_named_on_each_radio_access() {
	local manner id reason
	while read -r manner id reason; do
		expect_verdict "INCONC step [0-9a-z-]+: .*; .*$reason" --set "ue.$manner=yes" "$id"
	done <<-END
		update_after_attach 44.2.1.2.8 may update its area
		update_after_attach 12.2.2.1 may update its area
		update_after_attach 9.2.1.1.22 may update its area
		detach_after_attach 44.2.1.2.8 may detach of its own accord
		detach_after_attach 12.2.2.1 may detach of its own accord
		detach_after_attach 9.2.1.1.22 may detach of its own accord
		detach_after_pdp_reject 12.2.2.1 has refused it a data connection
		sms_after_attach 12.2.2.1 short message is outside
		sms_after_attach 9.2.1.1.22 short message is outside
		pdn_disconnect 9.2.1.1.22 may give up a PDN connection
		no_imsi_detach_accept 44.2.2.2.3 with the update alone
	END
}

test_none_of_that_fails_any_case() {
	local manner
	list_cases
	# Its cell goes off right after the attach, so a detach of the device's own is lost, and the SS cannot know of it.
	APPLICABLE=($(printf '%s\n' "${APPLICABLE[@]}" | grep -vxF 24.008/equivalent-plmns@gsm))
	for manner in update_after_attach detach_after_attach detach_after_pdp_reject sms_after_attach pdn_disconnect \
		no_imsi_detach_accept; do
		never_fails --set "ue.$manner=yes"
		never_fails --set "ue.$manner=yes" --set pics.release=15 --set ue.follow_on=yes --set ue.block_loss=5
	done
}

test_the_ss_does_not_start_security_with_a_key_that_the_device_has_dropped() {
	expect_verdict 'INCONC step 14aa: SERVICE REQUEST says that the device has no key' \
		--fault service-request-without-key 12.2.2.1
}

test_a_detach_of_its_own_does_not_excuse_the_accept_of_the_network_s() {
	expect_verdict 'FAIL step 8: expected DETACH ACCEPT, but DETACH REQUEST' --fault detach-for-detach-accept 44.2.2.2.4
}

test_a_device_that_has_detached_again_spoils_the_preamble() {
	expect_verdict 'INCONC preamble: the device is not attached after DETACH ACCEPT' \
		--set ue.detach_after_attach=yes basic/eps-paging
}

run_tests "$@"
