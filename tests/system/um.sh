#!/bin/bash
# What both sides of Um put on the air, as tshark reads it.
. "$(dirname "$0")/../lib.sh"

MANNERS=(ue.llc_null=yes ue.llc_xid=yes ue.measurement_reports=yes)

# session KEY=VALUE...: traces one of everything, and leaves tshark's reading of it in `read`.
session() {
	"$TOOLS/um_session" trace.pcapng "${MANNERS[@]}" "$@"
	# tshark 4.0 does not know LLC NULL, and warns that it is empty.
	tshark -r trace.pcapng -V 2>err | grep -v 'No Information Field' >read
	expect_no_match read 'Malformed|Expert Info \((Error|Warning)|incorrect|CSN\.?1 .*[Ee]rror'
}

# shown REGEX...: every one is somewhere in the reading.
shown() { for regex; do expect_match read "$regex"; done; }

expect_gmm_messages() {
	expect_equal "$(sed -n 's/.*DTAP GPRS Mobility Management Message Type: \(.*\) (0x.*/\1/p' read | paste -sd ,)" \
		"Attach Request,Attach Accept,Attach Complete,Identity Request,Identity Response,Detach Request"
	# With them an LLC NULL, an XID each way, and the answer to a page.
	expect_equal "$(grep -c 'FCS: .* (correct)' read)" 10
}

test_a_session_reads_as_it_was_meant() {
	session link.bsic=5
	expect_gmm_messages
	expect_equal "$(grep -c 'Message Type: System Information Type \(1\|2\|3\|4\|13\)$' read)" 5
	expect_equal "$(grep -c 'Type: Channel Release' read) $(grep -c 'Type: GPRS Suspension Request' read)" '10 9'
	expect_no_match read 'DUMMY_CONTROL|No Identity Code'
	shown 'List of ARFCNs = 871$' 'List of ARFCNs = 865 867 869$' 'NMO: Network Mode of Operation I ' 'RAC: 1$' \
		'ATT: MSs in the cell shall apply' 'System Information Type 5' 'System Information Type 6' \
		'Packet Page Indication 1: For GPRS' 'Packet Page Indication 1: For RR' 'TMSI/P-TMSI.*0xc0000001' \
		'Training Sequence: 5' 'SDCCH/4' 'Packet Downlink Assignment' 'TLLI: 0xc0000001' \
		'PACKET_DOWNLINK_ASSIGNMENT' 'PACKET_UPLINK_ASSIGNMENT' 'Exist_Channel_Request_Description: 1' \
		'PACKET_PAGING_REQUEST' 'Page_req_RR' 'Location Updating Accept' 'GPRS Suspension Request' \
		'Resumption of GPRS services successfully acknowledged' 'Power off: power switched off' \
		'Measurement Report' 'N201-U.*400|Value: 400'
}

test_two_phase_access_with_loss_in_every_coding_scheme() {
	for scheme in 2 3 4; do
		session ue.two_phase_access=yes ue.block_loss=30 link.coding_scheme=$scheme
		expect_gmm_messages
		shown "GPRS UL DATA \(CS$scheme\)" 'Single Block' 'PACKET_RESOURCE_REQUEST'
	done
	shown 'Single_Block_Allocation'
}

# tshark does not join RLC blocks; the segments that it finds in them must add up to the frame that the trace gives.
test_the_blocks_carry_the_traced_llc_frame() {
	session
	tshark -r trace.pcapng -Y 'gsm_rlcmac.ul.tfi == 0 && gsm_rlcmac.bsn' -T fields -e gsm_rlcmac.bsn -e data.data |
		sort -un | cut -f 2 | tr -d '\n' >joined
	tshark -r trace.pcapng -Y 'llcgprs' -T fields -e udp.payload | head -n 1 | cut -c 51- >whole
	expect_match whole '^01c0010801'
	expect_equal "$(cat joined)" "$(cat whole)"
}

# values FIELD: how many blocks have each of its values.
values() { tshark -r trace.pcapng -Y "$1" -T fields -e "$1" 2>err | sort | uniq -c | xargs; }

test_emergency_calls_are_barred_and_the_power_follows_the_key() {
	session link.ms_power_level=7
	expect_equal "$(values gsm_a.rr.acc)" '4 0x0400' # SI 1 to 4; EC is in the place of class 10
	expect_equal "$(values gsm_a.rr.ms_txpwr_max_cch)" '2 7'
	expect_match <(values gsmtap.sacch_l1.power_lev) '^[0-9]+ 7$'
}

test_a_tbf_that_may_be_for_the_llc_reset_answers_no_page() {
	expect_verdict PASS --out run basic/ps-paging
	local journal=run/basic/ps-paging/journal.jsonl
	jq -c 'if .kind == "data-block" then .text = "may be for the LLC reset" else . end' $journal >marked
	mv marked $journal
	"$SSCON" replay run >out || true
	expect_match out '^basic/ps-paging INCONC step 4'
}

test_p_gsm_cells_use_the_bit_map() {
	session link.arfcn_a=871 link.arfcn_b=1 link.arfcn_c=124 link.arfcn_d=62
	shown 'bit map 0' 'List of ARFCNs = 124 62 1$'
}

without_sscon test_a_session_reads_as_it_was_meant
without_sscon test_two_phase_access_with_loss_in_every_coding_scheme
without_sscon test_the_blocks_carry_the_traced_llc_frame
without_sscon test_emergency_calls_are_barred_and_the_power_follows_the_key
without_sscon test_p_gsm_cells_use_the_bit_map
run_tests "$@"
