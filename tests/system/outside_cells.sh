#!/bin/bash
# Cells of outside base stations, which `sscon ue` plays: their areas, switching them, and what a bench lacks.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/outside.sh"

# The device must leave a cell that goes off for one in another tracking area.
write_moving_case() {
	cat >moving.lua <<-END
		return case { id = "moving", rat = "eutran", cells = { A = { tai = "001-01-1" }, B = { tai = "$1" } },
		  preamble = attached { guti = GUTI_1 },
		  step(1, release()), step(2, cell.on "B"), step(3, cell.off "A"),
		  step(4, expect.TRACKING_AREA_UPDATE_REQUEST {}), step(5, send.TRACKING_AREA_UPDATE_ACCEPT {}),
		  step(6, release()), step(7, page.ps(GUTI_1)), step(8, expect.SERVICE_REQUEST {}) }
	END
}

test_two_enbs_are_switched_by_their_commands() {
	write_bench s1ap "$(cell 1 001-01-2)" "$(cell 2 001-01-1)"
	write_moving_case 001-01-2
	start_ue
	expect_verdict PASS --device bench.ini --out evidence moving.lua
	expect_equal "$(cell_of 'ATTACH REQUEST') $(cell_of 'TRACKING AREA UPDATE REQUEST')" "A B"
	expect_equal "$(fields 'nas_eps.nas_msg_emm_type == 0x49' -e nas_eps.emm.tai_tac)" 2
	expect_equal "$(fields s1ap.Paging_element -e s1ap.tAC)" 2
	expect_status 0 "$SSCON" replay evidence/moving/journal.jsonl
}

test_a_cell_that_takes_any_area_is_told_which() {
	write_bench s1ap "$(cell 1 any)" "$(cell 2 any)"
	write_moving_case 001-01-77
	start_ue
	expect_verdict PASS --device bench.ini --out evidence moving.lua
	expect_equal "$(fields 'nas_eps.nas_msg_emm_type == 0x48' -e s1ap.tAC)" 77
}

test_two_femtocells_are_known_by_their_areas() {
	write_bench iuh "$(cell 1 001-01-1-1)" "$(cell 2 001-01-1-2)"
	cat >moving.lua <<-END
		return case { id = "moving", rat = "utran", cells = { A = { rai = RAI_1 }, B = { rai = RAI_4 } },
		  preamble = attached {}, step(1, release()), step(2, cell.off "A"), step(3, cell.on "B"),
		  step(4, expect.ROUTING_AREA_UPDATE_REQUEST { rai = RAI_1 }), step(5, send.ROUTING_AREA_UPDATE_REJECT { cause = 15 }) }
	END
	start_ue
	expect_verdict PASS --device bench.ini --out evidence moving.lua
	expect_equal "$(cell_of 'ROUTING AREA UPDATE REQUEST')" B
}

test_a_case_that_needs_more_than_the_bench_has_does_not_apply() {
	write_moving_case 001-01-2
	lacks() { expect_verdict "N/A needs $1\$" "${@:2}" moving.lua; }
	write_bench s1ap
	lacks '2 cells; the bench has 1' --device bench.ini
	lacks 'a cell in 001-01-2; the bench has 001-01-1, 001-01-3' --device bench.ini --set cell1.area=TAI-1 \
		--set cell2.area=001-01-3
	lacks '2 cells; the bench has 1' --device bench.ini --set cell3.area=any
	sed -i 's/"eutran"/"geran"/; s/tai = "\([^"]*\)"/rai = "\1-1"/g; /step(4/,$d; s/guti = GUTI_1//' moving.lua
	echo '}' >>moving.lua
	expect_status 0 "$SSCON" show --set link.type=trx --set link.arfcn=1 moving.lua
	expect_match out 'needs 2 cells at once; a transceiver has one'
}

test_a_cell_that_does_not_switch_spoils_the_case() {
	write_bench s1ap "$(cell 1 001-01-1)" "$(cell 2 001-01-2)"
	write_moving_case 001-01-2
	start_ue
	expect_verdict 'INCONC preamble: cell A could not be switched on: cell2.off ended with status 1: stuck' \
		--device bench.ini --set 'cell2.off=echo stuck; false' moving.lua
	expect_verdict 'INCONC step 2: cell B could not be switched on: that needs an operator, or a command in cell2.on' \
		--device bench.ini --set cell2.on= moving.lua
	cat >quiet.lua <<-END
		return case { id = "quiet", rat = "eutran", step(1, cell.off "A"), step(2, mmi.switch_on()),
		  step(3, expect.ATTACH_REQUEST {}) }
	END
	expect_verdict 'INCONC step [23]: ATTACH REQUEST came through cell A, which is meant to be off the air' \
		--device bench.ini --set cell1.off=true quiet.lua
}

test_a_lone_base_station_does_not_pretend_to_go_off() {
	write_bench s1ap
	echo 'return case { id = "off", rat = "eutran", step(1, cell.off "A"), step(2, silence(seconds(10))) }' >off.lua
	start_ue
	expect_verdict 'INCONC step 1: cell A stays on the air: that needs an operator' --device bench.ini off.lua
}

test_the_operator_is_asked_to_switch_a_cell() {
	write_bench s1ap '[cell1]' 'area = 001-01-1' '[cell2]' 'area = 001-01-2'
	start_ue
	mkfifo keys
	script -qfec "$SSCON --plain --device bench.ini" screen <keys >/dev/null &
	exec 3>keys
	eventually grep -qs 'Take cell 2 (001-01-2) off the air' screen
	echo done >&3
	eventually grep -q 'Put cell 1 (001-01-1) on the air' screen
	echo done >&3
	echo 'mmi on' >&3
	eventually grep -q 'ATTACH REQUEST' screen
	echo quit >&3
}

test_an_enb_with_several_areas_and_nb_iot() {
	write_bench s1ap
	start_ue --set station.more_areas=yes --set cell1.area=001-01-7
	expect_verdict PASS --device bench.ini --out evidence basic/eps-paging
	expect_equal "$(fields s1ap.S1SetupRequest_element -e s1ap.tAC -e s1ap.RAT_Type)" $'900,901,7\t0'
	expect_equal "$(fields s1ap.S1SetupResponse_element -e s1ap.PLMNidentity)" 00f110,134001
	expect_equal "$(fields 'nas_eps.nas_msg_emm_type == 0x42' -e nas_eps.emm.tai_tac)" 7
	expect_status 0 "$SSCON" check --device bench.ini
	expect_match out '^warning +the eNB has 3 areas'
}

# attaches_in LINK AREA: by hand, since no case is for that PLMN.
attaches_in() {
	write_bench "$1" '[cell1]' "area = $2"
	start_ue
	printf '%s\n' 'auto on' 'mmi on' 'wait ATTACH_COMPLETE' >attach.txt
	expect_status 0 "$SSCON" --plain --device bench.ini --out evidence <attach.txt
	expect_match out 'ATTACH COMPLETE'
	expect_equal "$(fields 'gsm_a.dtap.msg_gmm_type == 2 || nas_eps.nas_msg_emm_type == 0x42' -e e212.tai.mnc \
		-e e212.gummei.mnc -e e212.rai.mnc | tr -s '\t' '\n' | grep . | sort -u)" 410
}

test_a_three_digit_mnc_on_s1ap() {
	attaches_in s1ap 310-410-1
	expect_equal "$(fields s1ap.InitialUEMessage_element -e s1ap.pLMNidentity)" 134001,134001
	expect_verdict 'N/A needs a cell in 001-01-1' --device bench.ini basic/eps-attach
	expect_status 0 "$SSCON" check --device bench.ini
	expect_match out '^warning +the cell is in 310-410-1, and most cases need 001-01-1$'
}

test_a_three_digit_mnc_on_iuh() {
	attaches_in iuh 310-410-1-1
	expect_equal "$(fields hnbap.PLMNidentity -e hnbap.PLMNidentity)" 134001
	expect_equal "$(fields ranap.InitialUE_Message_element -e ranap.pLMNidentity)" 134001,134001,134001
}

test_gtp_u_echo_is_answered() {
	write_bench s1ap '[link]' "gtp_port = $((RANDOM % 10000 + 20000))"
	sed -i '/^address/d' bench.ini # the stand-in for SCTP gives every bearer the address 127.0.0.1
	start_ue --set station.gtp_echo=yes
	expect_verdict PASS --device bench.ini --out evidence basic/eps-attach
	expect_equal "$(fields gtp -e gtp.message -e gtp.seq_number -e gtp.recovery -e _ws.expert | xargs)" \
		'0x01 0x1234 0x02 0x1234 0'
	expect_verdict 'INCONC step .*transport resource unavailable' --device bench.ini --set link.gtp_port=none \
		basic/eps-attach
	expect_status 2 "$SSCON" check --device bench.ini
	expect_match out '^base station FAILED .*transport resource unavailable'
}

test_check_names_a_second_base_station_and_a_cell_that_fails() {
	write_bench s1ap
	start_ue --set cell1.area=001-01-1 --set cell2.area=001-01-2
	expect_status 0 "$SSCON" check --device bench.ini
	expect_match out '^warning +a second eNB has connected'
	cell 1 001-01-1 >>bench.ini
	cell 2 001-01-2 >>bench.ini
	expect_status 0 "$SSCON" check --device bench.ini
	expect_no_match out '^warning +a second'
	expect_status 2 "$SSCON" check --device bench.ini --set cell2.on=false
	expect_match out '^cell on air +FAILED +cell 2: cell2.on ended with status 1'
}

test_mistakes_in_the_sections_for_cells() {
	refuses() {
		expect_status 2 "$SSCON" run "${@:2}" basic/eps-attach
		expect_match err "$1"
	}
	write_bench s1ap
	refuses 'cell2.area: an area is MCC-MNC-CODE' --device bench.ini --set cell2.area=north
	refuses '.cell1. has a command, and needs an area too' --device bench.ini --set cell1.on=true
	refuses 'for link.type iuh or s1ap, and it is builtin' --set cell1.area=any
	refuses "unknown key 'cell9.area'" --device bench.ini --set cell9.area=any
	refuses 'cell1.nmo is for a femtocell, and link.type is s1ap' --device bench.ini --set cell1.nmo=2
	refuses '.cell2. states att, and needs an area too' --device bench.ini --set link.type=iuh --set cell2.att=yes
}

run_side_by_side "$@"
