#!/bin/bash
# Cases of the library against `sscon ue`: the actions, levels and broadcasts that they need of an outside bench.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/outside.sh"

BRISK=('[pixit]' 'boot = 10' 'reselection = 10' 'switch_off = 0')

# open_cell N [LINE...]: one that takes any area, at any level.
open_cell() { cell "$1" any "level = echo $1 set weaker=\$SSCON_WEAKER >cells" "${@:2}"; }

# obeyed REGEX: those AT commands, as the device has carried them out.
obeyed() { grep -oE "AT\+($1)[^ ]*: OK" ue.err | sed 's/: OK//' | paste -sd ' '; }

test_levels_decide_the_cell_on_s1ap() {
	write_bench s1ap "${BRISK[@]}" "$(open_cell 1)" "$(open_cell 2)"
	cat >levels.lua <<-END
		return case { id = "levels", rat = "eutran", cells = { A = { tai = TAI_1 }, B = { tai = "001-01-2" } },
		  step(1, levels { A = "neighbour", B = "serving" }), step(2, mmi.switch_on()),
		  step(3, expect.ATTACH_REQUEST { cell = "B" }), step(4, register {}),
		  step(5, levels { A = "serving", B = "neighbour" }),
		  step(6, expect.TRACKING_AREA_UPDATE_REQUEST { cell = "A" }) }
	END
	start_ue
	expect_verdict PASS --device bench.ini --out evidence levels.lua
	expect_equal "$(fields s1ap.InitialUEMessage_element -e s1ap.tAC | xargs)" '2 1'
	expect_verdict 'INCONC step 1: .* needs an operator, or a command in cell1.level' --device bench.ini \
		--set cell1.level= levels.lua
}

test_levels_are_the_signal_level_of_virtual_um() {
	SCALE=0.1 write_bench virtual-um "${BRISK[@]}"
	cat >levels.lua <<-END
		return case { id = "levels", cells = { A = { rai = RAI_1, nmo = 1 }, B = { rai = RAI_4, nmo = 1 } },
		  step(1, levels { A = "neighbour", B = "serving" }), step(2, mmi.switch_on()),
		  step(3, expect.ATTACH_REQUEST { cell = "B" }), step(4, register { ptmsi = PTMSI_1 }),
		  step(5, levels { A = "serving", B = "neighbour" }),
		  step(6, expect.ROUTING_AREA_UPDATE_REQUEST { cell = "A" }) }
	END
	start_ue
	expect_verdict PASS --device bench.ini --out evidence levels.lua
	expect_equal "$(fields gsmtap -e gsmtap.signal_dbm | sort -un | xargs)" '-66 -60'
	expect_verdict 'N/A needs a weaker cell; OsmocomBB' --device bench.ini --set link.osmocombb=yes levels.lua
}

test_roaming_with_manual_selection() {
	write_bench s1ap "${BRISK[@]}" '[pics]' 'combined_attach = yes' "$(open_cell 1)"
	with_cases 36.523-1/9.2.1.2.12.lua
	start_ue
	expect_verdict PASS --device bench.ini 9.2.1.2.12
	expect_equal "$(obeyed 'CRSM|CEMODE|COPS')" \
		'AT+CRSM=214,28539,0,0,12,"FFFFFFFFFFFFFFFFFFFFFFFF" AT+CEMODE=2 AT+COPS=1,2,"00102" AT+COPS=0'
}

test_a_shell_command_is_told_the_plmn() {
	write_bench s1ap "${BRISK[@]}"
	echo 'return case { id = "t", rat = "eutran", step(1, mmi.select_plmn "002-101") }' >t.lua
	start_ue
	expect_verdict PASS --device bench.ini --set mmi.driver=command --set mmi.switch_off=true \
		--set 'mmi.select_plmn=echo $SSCON_PLMN $SSCON_MCC $SSCON_MNC >chosen' t.lua
	expect_equal "$(cat chosen)" '002-101 002 101'
}

test_sim_removal_on_a_femtocell_in_mode_ii() {
	write_bench iuh "${BRISK[@]}" '[cell1]' 'nmo = 2' '[mmi]' 'remove_sim = AT+XSIM=0' 'insert_sim = AT+XSIM=1'
	with_cases 24.008/detach-sim-removal.lua
	start_ue
	expect_verdict PASS --device bench.ini --out evidence 24.008/detach-sim-removal@umts
	expect_equal "$(fields 'gsm_a.dtap.msg_gmm_type == 1' -e gsm_a.gm.gmm.type_of_attach | sort -u)" 1
	expect_match "$(find evidence -name journal.jsonl)" 'CPIN: NOT INSERTED'
	expect_verdict 'N/A needs cell1.nmo = 1 \(or any\)$' --device bench.ini "$ROOT/cases/34.123-1/12.2.2.1.lua"
}

# The first case leaves the modem deregistered, and the second needs the other mode.
test_a_femtocell_is_told_its_mode_and_a_deregistration_is_undone() {
	write_bench iuh "${BRISK[@]}" '[cell1]' 'area = RAI-1' 'nmo = any' 'on = echo 1 on nmo=$SSCON_NMO >cells' \
		'off = echo 1 off >cells'
	with_cases 24.008/{detach-combined,service-accept}.lua
	start_ue
	expect_status 0 "$SSCON" run --device bench.ini 24.008/detach-combined@umts 24.008/service-accept
	expect_match out '^2 cases: 2 passed$'
	expect_equal "$(obeyed 'COPS|CGACT')" 'AT+COPS=2 AT+COPS=0 AT+CGACT=1,1'
}

test_a_return_to_calls_is_an_action_of_its_own() {
	write_bench iuh "${BRISK[@]}" '[mmi]' 'detach_cs = AT+XCSATT=0' 'attach_cs = AT+XCSATT=1'
	with_cases 24.008/detach-imsi.lua
	start_ue
	expect_verdict PASS --device bench.ini 24.008/detach-imsi@umts
	expect_equal "$(obeyed 'XCSATT|CGATT')" 'AT+XCSATT=0 AT+XCSATT=1'
}

test_what_a_bench_lacks_for_cells_of_one_area() {
	write_case() {
		echo "return case { id = 't', rat = 'eutran', cells = { A = { tai = TAI_1 }, M = { tai = TAI_1 } },
		  step(1, levels { A = '$1', M = 'serving' }) }" >t.lua
	}
	shows() {
		expect_status 0 "$SSCON" show --set link.type=s1ap "${@:2}" t.lua
		if [ "$1" ]; then expect_match out "needs $1"; else expect_no_match out 'needs'; fi
	}
	with_cases
	write_case off
	shows '2 cells; the bench has 1'
	shows 'a second cell in 001-01-1; the bench has 001-01-1$' --set cell1.area=TAI-1
	shows 'a second cell in 001-01-1; the bench has any$' --set cell1.area=any
	shows 'a second cell in 001-01-1' --set cell1.area=TAI-1 --set cell2.area=001-01-2
	shows '' --set cell1.area=TAI-1 --set cell8.area=TAI-1
	write_case neighbour
	shows 'two cells in 001-01-1 at once' --set cell1.area=any --set cell2.area=any
}

test_check_compares_the_mode_of_a_femtocell_with_the_device_file() {
	write_bench iuh '[cell1]' 'nmo = 2'
	start_ue --set cell1.nmo=1
	expect_status 0 "$SSCON" check --device bench.ini
	expect_match out '^warning +the device makes a combined attach: .* state cell1.nmo = 1$'
}

run_side_by_side "$@"
