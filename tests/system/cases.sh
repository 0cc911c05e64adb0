#!/bin/bash
# The cases against a correct device, in all its variants.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

verdicts() { grep -v ' cases\?: ' out; }
all_pass() { printf '%s PASS\n' "$@"; }

test_every_file_is_a_listed_case() {
	list_cases
	expect_status 0 "$SSCON" list $(find "$ROOT/cases" -name '*.lua')
	expect_equal "$(cut -d' ' -f1 out | sort)" "$(printf '%s\n' "${CASES[@]}" | sort)"
}

test_all_cases_pass_one_after_another_on_one_device() {
	list_cases
	expect_listed_verdicts
	for id in $(frozen_cases); do expect_match out "^$id PASS$"; done
	[ ${#APPLICABLE[@]} -ge 130 ] || fail "only ${#APPLICABLE[@]} cases apply"
}

test_the_order_of_the_cases_does_not_matter() {
	list_cases
	SHARE=($(printf '%s\n' "${APPLICABLE[@]}" | thin 0 1 | tac))
	run_share
	expect_only 'PASS$'
}

test_the_p_tmsi_of_the_case_before_is_not_paged_as_another_phones() {
	expect_status 0 "$SSCON" run --quiet 24.008/attach-accept@gsm basic/ps-paging
	expect_match out '^basic/ps-paging PASS$'
}

# `make audit` runs every one so.
test_a_case_passes_on_a_new_device() {
	list_cases
	next_share 16
	run_share_singly
	expect_only 'PASS$'
}

test_a_failed_case_does_not_spoil_the_next() {
	expect_status 1 "$SSCON" run --quiet --fault answer-ps-page-detached 44.2.1.2.3 44.2.2.1.5 9.2.1.1.22
	expect_equal "$(verdicts | tail -n 2)" "$(all_pass 44.2.2.1.5 9.2.1.1.22)"
}

# passes_with_pics KEY=VALUE...: the cases that apply pass. One that applies to the default device, and not to this, needs
# something that is set here. The lines of `run --all` for a correct device are left in `listed`.
passes_with_pics() {
	local options=$(printf -- '--set pics.%s ' "$@") keys=$(printf '%s\n' "${@%=*}" | paste -sd'|')
	[ -e by-default ] || { list_cases && printf '%s\n' "${APPLICABLE[@]}" >by-default; }
	list_cases $options
	printf '%s\n' "$VERDICTS" >listed
	awk 'NR == FNR { usual[$1]; next } $1 in usual && $2 == "N/A"' by-default listed >lost
	if grep -Ev "pics\.($keys)\b" lost; then fail "with $*"; fi
	share_passes 8 $options
}

test_every_pics_combination() {
	for button in yes no; do for auto in yes no; do for outstanding in yes no; do
		passes_with_pics switch_off_button=$button auto_attach=$auto auto_attach_outstanding=$outstanding \
			auto_reattach=$auto
		for id in $(frozen_cases | grep -v ^basic/); do
			if [ "$id $button" = "44.2.2.1.5 no" ]; then
				expect_match listed "^$id N/A needs pics.switch_off_button$"
			else
				expect_match listed "^$id PASS$"
			fi
		done
	done; done; done
}

test_a_device_with_mode_a_alone() {
	passes_with_pics mode_b=no mode_c=no mode_c_then_b=no
	expect_match listed '^44.2.1.2.3 N/A needs pics.mode_b, pics.mode_c_then_b$'
	expect_match listed '^44.2.1.2.8 N/A needs pics.mode_b$'
	SHARE=($(frozen_cases | grep -F 44.2.2.))
	run_share $(printf -- '--set pics.%s=no ' mode_b mode_c mode_c_then_b)
	expect_only 'PASS$'
}

test_devices_of_other_releases() {
	for release in 4 10 15; do passes_with_pics release=$release; done
}

# Each case gets SEEDS / 8 of the first ones, and the frozen cases get the rest.
test_a_hundred_seeds() {
	local for_all=${SEEDS:-16} seed
	list_cases
	for seed in $(seq "$for_all" | sample); do share_passes 8 --seed "$seed"; done
	use_frozen_library
	list_cases
	for seed in $(seq $((for_all + 1)) 100 | sample); do share_passes 4 --seed "$seed"; done
}

test_the_same_seed_gives_the_same_run_and_another_seed_another() {
	for run in 7a 7b 8a; do
		expect_status 0 "$SSCON" run --quiet --seed "${run%?}" --out $run 44.2.1.2.8
		tail -n +2 $run/44.2.1.2.8/journal.jsonl >$run.events
	done
	cmp 7a.events 7b.events
	if cmp -s 7a.events 8a.events; then fail "the seed changes nothing"; fi
}

# The reject causes that 20 seeds draw for a release.
causes_drawn() {
	for seed in $(seq 20); do
		"$SSCON" run --quiet --seed "$seed" --set pics.release="$1" --out "$1-$seed" 44.2.1.2.8 >/dev/null
		jq -r 'select(.kind == "message" and .direction == "dl").wire' "$1-$seed"/*/journal.jsonl
	done | sed -n 's/^0804\(..\)$/\1/p' | sort -u | xargs
}

test_the_release_narrows_the_reject_causes() {
	expect_equal "$(causes_drawn 5)" "02 09 11 16 30 5f 60 61 62 63 64 65 6f"
	expect_equal "$(causes_drawn 6)" "02 09 11 16 30 62 64 65"
}

test_timers_have_a_tolerance_of_ten_per_cent() {
	expect_status 0 "$SSCON" run --set ue.timer_scale=0.93 44.2.1.2.8
	expect_status 0 "$SSCON" run --set ue.timer_scale=1.05 44.2.1.2.8
	expect_status 1 "$SSCON" run --set ue.timer_scale=0.85 44.2.1.2.8
	expect_match out '^44.2.1.2.8 FAIL step 6: ATTACH REQUEST came 1[23]\.. s after ATTACH REJECT; T3311 allows 13.5 to 16.5 s$'
	expect_status 1 "$SSCON" run --set ue.timer_scale=1.15 44.2.1.2.8
	expect_match out '^44.2.1.2.8 FAIL step 6: ATTACH REQUEST came 17\.. s after'
}

test_a_time_scale_is_applied_and_stated() {
	expect_status 0 "$SSCON" run --set ue.timer_scale=2 --set link.time_scale=2 44.2.1.2.8 9.2.1.1.22
	expect_equal "$(verdicts)" "44.2.1.2.8 PASS (time scale 2)"$'\n'"9.2.1.1.22 PASS (time scale 2)"
	expect_status 1 "$SSCON" run --set link.time_scale=2 44.2.1.2.8
	expect_match out 'FAIL step 6: ATTACH REQUEST came 7\.. s after .* \(time scale 2\)$'
}

test_only_step_14_of_the_lte_case_has_a_verdict() {
	expect_status 3 "$SSCON" run --fault t3411-short 9.2.1.1.22
	expect_match out '^9.2.1.1.22 INCONC step 4: .*no verdict at this step$'
}

test_a_cause_that_cannot_be_seen_is_inconclusive_at_the_end() {
	expect_status 3 "$SSCON" run --set link.tap=no 12.2.2.1
	expect_equal "$(verdicts)" "12.2.2.1 INCONC step 2a: the establishment cause cannot be seen on Iuh without the RRC \
tap (also steps 7, 13a, 15a, 17a, 23, 29a, 33a, 35a, 38a)"
	expect_match err 'step 39a ok'
	expect_status 1 "$SSCON" run --set link.tap=no --fault answer-old-ptmsi 12.2.2.1
	expect_match out 'FAIL step 32'
}

test_a_deviation_in_the_preamble_is_inconclusive() {
	expect_status 3 "$SSCON" run --fault malformed-attach 44.2.2.1.5
	expect_match out '^44.2.2.1.5 INCONC preamble: a malformed ATTACH REQUEST \(.*: 0801[0-9a-f]+\) came$'
}

test_a_malformed_message_fails_with_its_reason_and_octets() {
	expect_status 1 "$SSCON" run --fault malformed-attach basic/gprs-attach
	expect_match out 'FAIL step 2: expected ATTACH REQUEST, but a malformed ATTACH REQUEST \(.*offset.*: 0801[0-9a-f]+\) came$'
}

# The labels are those of the specifications' tables.
test_every_step_of_the_specification_has_its_label() {
	labels() { "$SSCON" show "$1" | grep -oE '^ *[0-9]+[a-z-]*[0-9]* ' | xargs; }
	expect_equal "$(labels 44.2.1.2.3)" "1 2 3 $(seq -s' ' 9 17)"
	expect_equal "$(labels 44.2.1.2.8)" "$(seq -s' ' 30)"
	expect_equal "$(labels 44.2.2.1.5)" "$(seq -s' ' 7)"
	expect_equal "$(labels 44.2.2.2.3)" "$(seq -s' ' 17)"
	expect_equal "$(labels 44.2.2.2.4)" "$(seq -s' ' 18)"
	expect_equal "$(labels 44.2.2.2.5)" "$(seq -s' ' 50)"
	expect_equal "$(labels 9.2.1.1.22)" "$(seq -s' ' 14) 15-26"
	expect_equal "$(labels 12.2.2.1)" "1 2 2a 3 3a 3b 3c 4 5 5a 6 7 8 9 10 11 12 13 13a 13b 13c 14 14aa 14a 14b 15 15a \
16 16a 17 17a 18 18a 18b 18c 19 20 21 21b 21c 22 23 24 25 26 27 28 29 29a 29b 29c 30 30aa 30a 30b 31 32 33 33a 34 34a \
35 35a 36 36a 36b 36c 37 37a 38 38a 38b 38c 39 39aa 39a 39b"
}

run_tests "$@"
