#!/bin/bash
# What the SS puts into the fields that a case leaves open, as tshark reads them.
. "$(dirname "$0")/../lib.sh"

# read_trace FILTER FIELD ARGUMENT...: a field of each such packet in a run of one case, whatever its verdict.
read_trace() {
	rm -rf lab
	"$SSCON" run --out lab "${@:3}" >out 2>err || true
	tshark -r "$(find lab -name trace.pcapng)" -Y "$1" -T fields -e "$2" 2>/dev/null
}

# over_seeds MESSAGE FIRST LENGTH CASE: the different hex digits that six seeds give that part of the message.
over_seeds() {
	local seed
	for seed in 1 2 3 4 5 6; do
		"$SSCON" run --quiet --seed $seed --out "lab$seed" "$4" >/dev/null
		jq -r --arg name "$1" "select(.decoded == \$name) | (.plain // .wire)[$2:$2 + $3]" "lab$seed/$4/journal.jsonl"
	done | sort -u
}

test_what_a_device_must_echo_varies() {
	[ "$(over_seeds 'AUTHENTICATION AND CIPHERING REQUEST' 6 1 basic/gprs-attach | wc -l)" -ge 3 ] # the reference
	[ "$(over_seeds 'AUTHENTICATION REQUEST' 5 1 basic/eps-attach | wc -l)" -ge 3 ]                # the key set
	[ "$(over_seeds 'ATTACH COMPLETE' 8 1 basic/eps-attach | wc -l)" -ge 3 ]                       # the bearer
}

test_a_challenge_has_another_key_number_than_the_last() {
	read_trace 'gsm_a.dtap.msg_gmm_type == 0x12' gsm_a.key_seq 12.2.2.1 >numbers
	expect_equal "$(uniq numbers | grep -c '^[1-6]$')" 3
}

test_an_accept_has_cell_notification_on_gb_only() {
	local notifies='gsm_a.dtap.msg_gmm_type in {0x02, 0x09} && gsm_a.gm.elem_id == 0x8c'
	expect_equal "$(read_trace "$notifies" gsm_a.dtap.msg_gmm_type 44.2.2.2.3 | sort -u | xargs)" "0x02 0x09"
	expect_equal "$(read_trace "$notifies" gsm_a.dtap.msg_gmm_type 12.2.2.1)" ""
}

test_an_unprotected_request_is_hashed_from_release_14() {
	local command='nas_eps.nas_msg_emm_type == 0x5d'
	read_trace "$command" nas_eps.emm.hash_mme --set pics.release=14 basic/eps-attach >hash
	expect_match hash '^[0-9a-f]{16}$'
	expect_match out ' PASS$'
	read_trace "$command" nas_eps.emm.hash_mme --set pics.release=13 basic/eps-attach >hash
	expect_equal "$(wc -lc <hash | xargs)" "1 1"
}

test_a_combined_attach_in_mode_ii_is_accepted_with_a_cause() {
	cat >t.lua <<-END
		return case { id = "t", cells = { A = { rai = RAI_1, nmo = 2 } }, background = { location_update {} },
		  step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}, send.ATTACH_ACCEPT {}, expect.ATTACH_COMPLETE {}) }
	END
	expect_equal "$(read_trace 'gsm_a.dtap.msg_gmm_type == 0x02' gsm_a.gm.gmm.cause --fault wrong-attach-type \
		--set waivers.attach-type=x t.lua | sort -u)" 16
}

test_a_preamble_repeats_what_gets_no_answer_four_times() {
	read_trace 'nas_eps.nas_msg_emm_type == 0x5d' frame.time_relative --fault no-security-mode-complete 9.2.1.1.22 >times
	expect_match out 'INCONC preamble'
	[ "$(wc -l <times)" -ge 3 ] # by then the device has given its attach up
	read_trace 'bssgp && gsm_a.dtap.msg_gmm_type == 0x02' frame.number --fault no-attach-complete basic/ps-paging >times
	expect_equal "$(wc -l <times)" 5
}

test_an_update_in_the_preamble_leaves_t3402_as_it_was() {
	local update=(--set ue.update_after_attach=yes --set pics.release=15 9.2.1.1.22)
	expect_verdict 'INCONC step 15-26: TRACKING AREA UPDATE REQUEST' "${update[@]}"
	expect_match err 'step 14 ok'
}

run_tests "$@"
