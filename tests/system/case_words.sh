#!/bin/bash
# The words of the case language for cells, conditions, spoilt messages and several cases in a file.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

LTE='rat = "eutran",'
TWO_CELLS='cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },'
ATTACH='step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}),'

# write_case HEAD STEPS: the steps start on line 3.
write_case() {
	[ -e ../bare ] || install_with_cases "$HOME/../bare"
	printf 'return case {\n  id = "t", %s\n  %s\n}\n' "$1" "$2" >t.lua
}

# gives REGEX HEAD STEPS [OPTION...]
gives() {
	write_case "$2" "$3"
	expect_verdict "$1" t.lua "${@:4}"
}

# refused REGEX HEAD STEPS
refused() {
	write_case "$2" "$3"
	expect_status 2 "$SSCON" run t.lua
	expect_match err "t.lua:[0-9]+: .*$1"
}

# on_the_wire FILTER FIELD: its values in the trace of t, as tshark reads them.
on_the_wire() { tshark -r lab/t/trace.pcapng -Y "$1" -T fields -e "$2" 2>/dev/null | paste -sd ' '; }

test_a_mistake_with_cells_shows_when_the_file_is_read() {
	refused 'a cell is A to D' 'cells = { E = {} },' 'step(1, void())'
	refused 'a cell is A to M' "$LTE cells = { N = {} }," 'step(1, void())'
	refused 'only one cell can be the first' 'cells = { A = { first = true }, B = { first = true } },' 'step(1, void())'
	refused "has no cell 'C'" "$LTE $TWO_CELLS" 'step(1, levels { C = "serving" })'
	refused 'did you mean neighbour' "$LTE $TWO_CELLS" 'step(1, levels { B = "neighbor" })'
	refused 'cell B is off at this step' "$LTE $TWO_CELLS" 'step(1, expect.ATTACH_REQUEST { cell = "B" })'
	refused 'cell A is the only one' "$LTE $TWO_CELLS" 'step(1, expect.ATTACH_REQUEST { cell = "A" })'
	refused 'forbidden names a cell' "$LTE preamble = idle { forbidden = 'D' }," 'step(1, void())'
	refused 'needs a GSM or UMTS cell with att' 'preamble = location_updated {},' 'step(1, void())'
}

test_a_mistake_with_the_other_words_shows_when_the_file_is_read() {
	refused 'only GPRS has a TLLI' "$LTE" 'step(1, expect.ATTACH_REQUEST { tlli = random_tlli })'
	refused 'a TLLI comes from a P-TMSI' '' 'step(1, expect.ATTACH_REQUEST { tlli = local_tlli(IMSI) })'
	refused 'a TLLI does not fit identity' '' 'step(1, expect.ATTACH_REQUEST { identity = random_tlli })'
	refused 'shows nothing that a device deletes' '' 'step(1, expect.ATTACH_REQUEST { attach_type = kept })'
	refused 'only GPRS has cell updates' "$LTE" 'step(1, expect.cell_update {})'
	refused 'protection is for an LTE message' '' 'step(1, send.ATTACH_ACCEPT { protection = "none" })'
	refused 'did you mean wrong-mac' "$LTE" 'step(1, send.ATTACH_ACCEPT { protection = "wrong_mac" })'
	refused 'ATTACH_ACCEPT cannot have that flaw' "$LTE" 'step(1, send.ATTACH_ACCEPT { flaw = "mac" })'
	refused 'the flaw amf is for LTE' '' 'step(1, send.AUTHENTICATION_AND_CIPHERING_REQUEST { flaw = "amf" })'
	refused 'no step 1 before this one that takes a message' '' 'step(1, void()), step(2, when(saw(1), void()))'
	refused 'identity' '' "$ATTACH step(3, when(saw(2, { identiti = IMSI }), void()))"
	refused 'a condition must be' '' 'only_if(pics.release, step(1, void()))'
	refused 'there is no step 7 before it' '' 'step(1, still_running { from = 7, timer = T3310 })'
	refused 'ATTACH_ACCEPT is no reject' '' 'step(1, reject.ATTACH_ACCEPT {})'
	refused 'a PLMN is MCC-MNC' '' 'step(1, mmi.select_plmn "home")'
	refused 'write a clause as' 'clauses = { "4.7.3" },' 'step(1, void())'
	refused "'attach' is for LTE" 'attach = "eps",' 'step(1, void())'
	refused 'this action is in no step' '' 'step(1, void(), on_umts(release()))'
	refused 'two cases have the id t@gsm' 'rat = { "geran", "geran" },' 'step(1, void())'
}

test_a_list_of_radio_accesses_gives_a_case_for_each() {
	mkdir mine
	write_case 'rat = { "geran", "utran" }, needs = { "ps" }, requirements = { { "1", "Released", steps = { 4 } } },' \
		"$ATTACH step(3, register { ptmsi = PTMSI_1 }), step(4, on_umts(release())), step(5, on_gsm(remark 'Um'))"
	mv t.lua mine
	expect_status 0 "$SSCON" run --cases mine --all --set pics.gprs=no
	expect_match out '^t@gsm N/A needs pics.gprs$'
	expect_match out '^t@umts PASS$'
	"$SSCON" show --cases mine t@gsm >gsm
	"$SSCON" show --cases mine t@umts >umts
	expect_match gsm 'Um'
	expect_no_match gsm 'Release|AUTHENTICATION'
	expect_match umts 'Released \(step 4\)'
	expect_no_match umts 'Um$'
}

test_the_cell_of_a_message_is_checked() {
	local steps='step(1, levels { A = "neighbour", B = "serving" }, mmi.switch_on()), step(2, expect.ATTACH_REQUEST { cell = '
	for head in "$LTE $TWO_CELLS" 'cells = { A = {}, B = {} },' 'rat = "utran", cells = { A = {}, B = {} },'; do
		gives PASS "$head" "$steps 'B' })"
		gives 'FAIL step 2: ATTACH REQUEST has cell = B, expected A' "$head" "$steps 'A' })"
	done
}

test_the_old_cell_stays_until_the_new_ones_are_there() {
	local head="$LTE cells = { A = {}, B = {}, C = {} },"
	gives PASS "$head" 'step(1, levels { A = "off", B = "neighbour", C = "serving" }), step(2, levels { B = "off", C = "off", A = "serving" })' --out lab
	expect_equal "$(jq -r 'select(.kind == "command" and .name == "cell") | .cell + .value[:3]' lab/t/journal.jsonl |
		tail -n 6 | xargs)" 'Con Bon Aoff Boff Coff Aon'
}

test_the_tlli_and_the_equipment_identity_are_checked() {
	gives PASS '' 'step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST { tlli = random_tlli })'
	gives 'FAIL step 2: ATTACH REQUEST has TLLI = 7[89a-f].*, expected 80000001' '' \
		'step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST { tlli = foreign_tlli(PTMSI_1) })'
	local ask='step(1, send.IDENTITY_REQUEST { identity_type = "imei" }), step(2, expect.IDENTITY_RESPONSE { identity ='
	gives PASS 'preamble = attached {},' "$ask IMEI })" --out lab
	local imei=$(on_the_wire gsm_a.imei gsm_a.imei)
	gives PASS 'preamble = attached {},' "$ask IMEI })" --set "pixit.imei=${imei:0:14}"
	gives 'FAIL step 2: .*expected the IMEI of pixit.imei' 'preamble = attached {},' "$ask IMEI })" \
		--set pixit.imei=99999999999999
	gives 'FAIL step 2: .*expected an IMEISV' 'preamble = attached {},' "$ask IMEISV })"
}

test_a_step_can_depend_on_what_the_device_did() {
	local steps="$ATTACH step(3, when(saw(2, { information_transfer = true }), function() fail 'deferred' end)),
		step(4, may(seconds(1), expect.ATTACH_REQUEST {})), only_if(saw(4), step(5, function() fail 'early' end)),
		step(6, may(seconds(30), expect.ATTACH_REQUEST {})), step(7, when(missed(6), function() fail 'none' end))"
	gives PASS "$LTE" "$steps"
	expect_no_match err 'step [345] '
	gives 'FAIL step 3: deferred' "$LTE" "$steps" --set ue.defer_esm_information=yes
	gives 'FAIL step 7: none' "$LTE" "$steps" --fault t3410-long --fault t3411-long
}

test_steps_that_run_again_measure_within_their_own_round() {
	write_case '' ''
	cat >t.lua <<-'E'
		local pair = { step(3, release()), step(4, expect.ATTACH_REQUEST {}, elapsed { from = 3, timer = T3411 }) }
		return case { id = "t", rat = "eutran", step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}), pair,
		  again(5, pair), step(6, rounds(2, release(), expect.ATTACH_REQUEST {})) }
	E
	expect_verdict PASS t.lua
	expect_match err 'step 6 ok: .*2 times'
	expect_verdict 'FAIL step 5.4: .*T3411 allows' t.lua --fault t3411-long@2
}

test_a_timer_can_have_a_lower_limit_only_and_a_slow_bench_is_not_the_devices_fault() {
	local steps="$ATTACH step(3, release()), step(4, expect.ATTACH_REQUEST {}, elapsed { from = 3, timer = T3411, at_least = true })"
	gives PASS "$LTE" "$steps" --fault t3411-long
	gives 'FAIL step 4: .*T3411 allows 9.0 s or more' "$LTE" "$steps" --fault t3411-short
	gives 'INCONC step 3: 14 s have passed since ATTACH REQUEST, so T3410 may have run out' "$LTE" \
		"$ATTACH step(3, wait(seconds(14)), still_running { from = 2, timer = T3410 })"
	gives PASS "$LTE" "$ATTACH step(3, wait(seconds(13)), still_running { from = 2, timer = T3410 })"
}

test_the_time_that_a_gsm_channel_takes_is_in_no_timer() {
	local id=24.008/imsi-attach-retry@gsm
	expect_verdict PASS $id --set ue.timer_scale=1.07
	expect_verdict 'FAIL step 6: .* came 13\.[6-9] s after the release, or 13\.[0-4] s without channel set-up' $id \
		--set ue.timer_scale=0.86
}

test_a_device_that_asks_for_a_channel_in_time_and_then_dawdles_is_late() {
	expect_verdict PASS 24.008/imsi-attach-retry@gsm --out lab
	local journal=$(find lab -name journal.jsonl)
	jq -sc '(map(select(.decoded == "LOCATION UPDATING REQUEST")) | last.seq) as $retry | .[] |
		if .seq >= $retry then (.at, .air | numbers) += 4000000 else . end' "$journal" >late.jsonl
	"$SSCON" replay late.jsonl >out || true
	expect_match out 'FAIL step 6: .* came 19\.[0-9] s after the release'
}

test_tshark_reads_the_lists_of_an_accept() {
	gives PASS "$LTE" "$ATTACH step(3, register { tai = '001-01-1 001-01-3; 002-101-7..9', equivalent_plmns = '004-02 005-102' })" --out lab
	expect_equal "$(on_the_wire 'nas_eps.nas_msg_emm_type == 0x42' nas_eps.emm.tai_tac)" 1,3,7,8,9
	expect_equal "$(on_the_wire 'nas_eps.nas_msg_emm_type == 0x42' nas_eps.emm.tai_n_elem)" 1,2
	tshark -r lab/t/trace.pcapng -V -Y 'nas_eps.nas_msg_emm_type == 0x42' >accept 2>/dev/null
	expect_match accept 'PLMN\[2\]: MCC 5.*MNC 102'
	sed -i 's/001-01-3;/001-01-4;/' t.lua
	expect_status 3 "$SSCON" replay lab --cases .
}

test_tshark_reads_the_spoilt_messages_and_they_replay() {
	local refusal='expect.AUTHENTICATION_FAILURE { cause = '
	gives PASS "$LTE preamble = attached {}," "
		step(1, send.AUTHENTICATION_REQUEST { flaw = 'amf' }, $refusal 26 }),
		step(2, send.AUTHENTICATION_REQUEST { flaw = 'sqn' }, $refusal 'synch-failure' }), step(3, establish_security()),
		step(4, send.IDENTITY_REQUEST { protection = 'none' }, send.IDENTITY_REQUEST { protection = 'wrong-mac' },
		  silence(seconds(1))),
		step(5, send.IDENTITY_REQUEST {}, expect.IDENTITY_RESPONSE {})" --out lab
	expect_equal "$(on_the_wire 'nas_eps.nas_msg_emm_type == 0x52' gsm_a.dtap.autn.amf)" '8000 0000 ffff 8000'
	expect_equal "$(on_the_wire 'nas_eps.nas_msg_emm_type == 0x55' nas_eps.security_header_type)" '0 2,0 2,0'
	expect_status 0 "$SSCON" replay lab --cases .
	expect_verdict 'FAIL step 4: IDENTITY RESPONSE' t.lua --fault accepts-wrong-mac
}

test_tshark_reads_a_replayed_count_and_a_repeated_challenge() {
	gives PASS "$LTE preamble = attached {}," "
		step(1, send.AUTHENTICATION_REQUEST {}, expect.AUTHENTICATION_RESPONSE {}),
		step(2, send.again(), expect.AUTHENTICATION_RESPONSE {}),
		step(3, send.IDENTITY_REQUEST {}, expect.IDENTITY_RESPONSE {}),
		step(4, send.IDENTITY_REQUEST { protection = 'replayed' }, silence(seconds(1)))" --out lab
	expect_equal "$(on_the_wire 'nas_eps.nas_msg_emm_type == 0x52' gsm_a.dtap.rand | xargs -n 1 | uniq -c | awk '{ print $1 }' | xargs)" '1 2'
	expect_equal "$(on_the_wire 'nas_eps.nas_msg_emm_type == 0x55' nas_eps.seq_no)" '4 4'
	expect_status 0 "$SSCON" replay lab --cases .
	gives 'INCONC step 1: no message has been sent that could be repeated' "$LTE" 'step(1, send.again())'
}

test_a_stale_challenge_draws_a_synch_failure_from_milenage_too() {
	expect_verdict PASS 9.1.2.5 --set sim.algorithm=milenage
	expect_verdict 'N/A needs a USIM' 24.008/authentication-sqn@gsm --set sim.algorithm=comp128v1
}

test_what_one_case_leaves_in_the_device_does_not_reach_the_next() {
	expect_status 0 "$SSCON" run --quiet 9.2.2.1.2 9.2.1.1.7 9.2.1.1.15 9.3.2.1
	"$SSCON" run --quiet --fault no-attach-complete@3 9.2.1.1.13 basic/gprs-network-detach >out || true
	expect_match out '^9.2.1.1.13 FAIL step 28-40'
	expect_no_match out 'not been heard'
}

test_a_device_in_the_wrong_mode_is_not_failed() {
	expect_verdict "INCONC preamble: .*'Combined.*pics.combined_attach" 9.2.3.1.1 --set pics.combined_attach=no \
		--set ue.combined_eps=yes
	expect_verdict 'N/A needs pics.combined_attach' 9.2.3.2.1 --set pics.combined_attach=no
	expect_verdict 'N/A needs a SIM of the PLMN 001-01' 9.2.1.1.7 --set sim.imsi=901700000000001
	expect_verdict 'N/A needs pics.release below 13' 24.008/attach-reject-plmn@gsm --set pics.release=13
}

test_the_older_edition_points_to_the_current_one() {
	expect_verdict 'FAIL step 14: .*9\.2\.1\.1\.22-v18' 9.2.1.1.22 --fault ignore-t3402
	expect_verdict PASS 9.2.1.1.22-v18 --fault ignore-t3402
}

test_every_clause_that_a_case_names_is_in_its_specification() {
	local texts=${SSCON_SPEC:-$VECTORS/../spec/core} spec clause
	[ -d "$texts" ] || skip "no specifications in $texts"
	for file in $(find "$ROOT/cases" -name '*.lua' ! -path '*/basic/*'); do
		grep -q 'source = ' "$file" && grep -q 'clauses = { "' "$file" || fail "$file names no source or no clause"
	done
	grep -rhoE '"24\.(008|301) [0-9][0-9A-Za-z.]*"' "$ROOT/cases" | tr -d '"' | sort -u >clauses
	[ -s clauses ]
	for spec in 24.008 24.301; do
		grep -aoP '^[0-9][0-9A-Za-z.]*(?=\t[^\t]+$)' "$texts/$spec"-*.txt | sed "s/^/$spec /"
	done >headings
	if grep -vxFf headings clauses; then fail "the specifications have no such clauses"; fi
}

test_no_case_is_listed_as_left_out() {
	list_cases
	sed -n '/^## Left out/,$p' "$ROOT/docs/library.md" | cut -d'|' -f2 | grep -oE '9\.[0-9.]+[a-c]?' | sort >left-out
	[ -s left-out ]
	expect_equal "$(printf '%s\n' "${CASES[@]}" | sort | comm -12 - left-out)" ''
}

without_sscon test_every_clause_that_a_case_names_is_in_its_specification
run_tests "$@"
