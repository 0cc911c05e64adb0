#!/bin/bash
# Each fault of the reference device fails the case that is there to catch it, at the step that is there to catch it.
. "$(dirname "$0")/../lib.sh"

# fails_at CASE FAULT STEPS REASON [OPTION...]: STEPS and REASON are regular expressions.
fails_at() {
	expect_status 1 "$SSCON" run --fault "$2" "${@:5}" "$1"
	expect_match out "^$1 FAIL step ($3): .*$4"
}

test_gprs_faults() {
	fails_at 44.2.1.2.8 t3311-short 6 'came 10\.. s after ATTACH REJECT; T3311 allows 13.5 to 16.5 s'
	fails_at 44.2.1.2.8 t3302-short 21 'came 360\.. s .*T3302'
	fails_at 44.2.1.2.8 no-attempt-limit '1[7-9]|2[01]' 'ATTACH REQUEST'
	fails_at 44.2.1.2.8 keep-ids-after-five '1[7-9]|20' 'P-TMSI-1, expected IMSI'
	fails_at 44.2.1.2.3 answer-ps-page-detached 10 'CHANNEL REQUEST'
	fails_at 44.2.2.1.5 no-attach-complete 5 'no ATTACH COMPLETE'
	fails_at 44.2.2.1.5 no-poweroff-detach 7 'no DETACH REQUEST'
	fails_at 44.2.2.1.5 poweroff-detach-gprs-only 7 'GPRS detach, expected'
	fails_at 44.2.2.2.3 no-detach-accept 8 'DETACH ACCEPT'
	fails_at 44.2.2.2.3 rau-without-imsi-attach 10 'expected .*with IMSI attach'
	fails_at 44.2.2.2.4 no-reattach 9 'no ATTACH REQUEST'
	fails_at 44.2.2.2.5 ignore-forbidden-la '9|1[0-8]' 'ATTACH REQUEST'
	fails_at 44.2.2.2.5 keep-forbidden-la '39|4[01]' 'no ATTACH REQUEST'
}

test_gprs_faults_with_a_device_that_does_less_by_itself() {
	local manual=(--set pics.auto_attach=no --set pics.auto_attach_outstanding=no)
	fails_at 44.2.1.2.3 answer-ps-page-detached 10 'CHANNEL REQUEST' "${manual[@]}"
	fails_at 44.2.2.2.4 no-reattach 9 'no ATTACH REQUEST' "${manual[@]}"
	fails_at 44.2.2.2.5 ignore-forbidden-la '9|1[0-8]' 'ATTACH REQUEST' "${manual[@]}"
	fails_at 44.2.2.2.5 keep-forbidden-la 39 'no LOCATION UPDATING REQUEST' "${manual[@]}"
}

test_umts_faults() {
	fails_at 12.2.2.1 wrong-establishment-cause 2a "expected 'registration'"
	fails_at 12.2.2.1 bad-res 3b 'RES = '
	fails_at 12.2.2.1 answer-old-ptmsi 32 'SERVICE REQUEST'
}

test_lte_faults() {
	fails_at 9.2.1.1.22 ignore-t3402 14 'ATTACH REQUEST'
	fails_at 9.2.1.1.22 keep-guti-after-five 14 'GUTI-1, expected IMSI'
}

test_faults_in_the_plain_procedures() {
	fails_at basic/cs-paging ignore-cs-page 6 'no PAGING RESPONSE'
	fails_at basic/eps-attach wrong-mac 6 'wrong MAC'
	fails_at basic/eps-attach-retry t3410-long 3 'T3410 \+ T3411 allows'
	fails_at basic/eps-detach no-poweroff-detach 2 'no DETACH REQUEST'
	fails_at basic/eps-paging ignore-ps-page 6 'no SERVICE REQUEST'
	fails_at basic/gprs-attach bad-res 6 'RES ='
	fails_at basic/gprs-attach-retry t3310-short 3 'T3310 allows'
	fails_at basic/gprs-detach wrong-detach-type 2 'expected GPRS detach'
	fails_at basic/gprs-network-detach no-detach-accept 2 'no DETACH ACCEPT'
	fails_at basic/imsi-detach no-imsi-detach 5 'no IMSI DETACH INDICATION'
	fails_at basic/location-update no-tmsi-complete 4 'TMSI REALLOCATION COMPLETE'
	fails_at basic/ps-paging answer-any-ps-page 2 'CHANNEL REQUEST'
}

test_a_malformed_or_endless_attach_fails() {
	fails_at basic/gprs-attach malformed-attach 2 'malformed ATTACH REQUEST'
	fails_at basic/eps-attach malformed-attach 2 'malformed ATTACH REQUEST'
	fails_at basic/gprs-attach-retry flood 3 'ATTACH REQUEST'
	fails_at basic/eps-attach-retry flood 3 'ATTACH REQUEST'
}

test_an_empty_radio_capability_fails_only_where_the_attach_is_judged() {
	fails_at 44.2.2.1.5 empty-radio-capability 3 'a malformed ATTACH REQUEST .* nothing else was wrong'
	expect_status 0 "$SSCON" run --fault empty-radio-capability basic/ps-paging
	expect_match out '^basic/ps-paging PASS \(ATTACH REQUEST in the preamble was malformed'
}

test_a_fault_can_wait_for_its_occasion() {
	fails_at 44.2.1.2.8 t3311-short@3 12 T3311
	expect_status 0 "$SSCON" run --fault t3311-short@5 44.2.1.2.8
	expect_status 2 "$SSCON" run --fault t3311-short@0 44.2.1.2.8
	expect_match err 'the number of an occasion'
}

run_tests "$@"
