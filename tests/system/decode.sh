#!/bin/bash
# sscon decode, and the reference that the manual takes from the same tables.
. "$(dirname "$0")/../lib.sh"

DETACH=08050b1805f4c0000001
EPS_ATTACH=17a1b2c3d40507417108091010103254760802e06000050201d011d1

test_fields_are_shown() {
	expect_status 0 "$SSCON" decode ${DETACH}7d01ff
	expect_match out '^DETACH REQUEST \(GMM, uplink\)$'
	expect_match out '^  Detach type +Combined GPRS/IMSI detach$'
	expect_match out '^  Power switched off +yes$'
	expect_match out '^  P-TMSI +P-TMSI-1 \(tmsi:c0000001\)$'
	expect_match out '^  Unknown IE 0x7d +7d01ff$'
	expect_equal "$(cat err)" ""
}

test_direction_chooses_the_table() {
	expect_status 0 "$SSCON" decode 080501
	expect_match out 'GPRS detach'
	expect_status 0 "$SSCON" decode --downlink 080501
	expect_match out 're-attach required'
}

test_wrong_direction_is_pointed_out() {
	expect_status 1 "$SSCON" decode 08040b
	expect_match err 'reads as a downlink ATTACH REJECT: add --downlink'
	expect_status 1 "$SSCON" decode --downlink 0803
	expect_match err 'leave out --downlink'
}

test_security_header_and_container_are_opened() {
	expect_status 0 "$SSCON" decode $EPS_ATTACH
	expect_match out '^  Security header type +Integrity protected$'
	expect_match out '^  Message authentication code +a1b2c3d4$'
	expect_match out '^  Sequence number +5$'
	expect_match out '^  ESM message container +PDN CONNECTIVITY REQUEST$'
	expect_match out '^    PDN type +IPv4$'
}

test_json() {
	expect_status 0 "$SSCON" decode --json $EPS_ATTACH
	expect_equal "$(jq -r '[.result, .protocol, .message, .security_header.sequence, .esm.name,
		(.fields[] | select(.name == "identity") | .value, .offset)] | join(",")' out)" \
		"ok,EMM,ATTACH REQUEST,5,PDN_CONNECTIVITY_REQUEST,imsi:001010123456780,10"
	expect_status 1 "$SSCON" decode --json ${DETACH}19
	expect_equal "$(jq -r '[.result, .error[:29], .fields[2].display] | join(",")' out)" \
		"malformed,P-TMSI signature at offset 10,P-TMSI-1"
}

test_malformed_message_shows_hex_reason_and_what_was_read() {
	expect_status 1 "$SSCON" decode 08050b1805f4c0
	expect_match out 'Combined GPRS/IMSI detach'
	expect_match err 'malformed message 08050b1805f4c0: P-TMSI at offset 3: the message ends after 2 of its 5 octets'
	expect_status 1 "$SSCON" decode 074300030201d0
	expect_match err 'in the ESM message container at offset 4, Request type'
	expect_status 1 "$SSCON" decode 074300030803aa
	expect_match err 'is not ESM'
	expect_status 1 "$SSCON" decode "0803$(printf 'b0%.0s' {1..2000})"
	expect_match err '2002 octets'
}

test_message_with_no_table() {
	expect_status 1 "$SSCON" decode 033f
	expect_match err 'unknown message 033f: CC message type 0x3f'
}

test_message_known_by_name_only() {
	expect_status 1 "$SSCON" decode 03450401a0
	expect_match out '^SETUP \(CC, uplink\)$'
	expect_match out '^  Octets +03450401a0$'
	expect_match err 'CC SETUP is known by name only, so its fields are not checked'
	expect_status 1 "$SSCON" decode --json --downlink 8a4624
	expect_equal "$(jq -c '[.result, .protocol, .name, .message, .hint]' out)" \
		'["unknown","SM",null,"DEACTIVATE PDP CONTEXT REQUEST",null]'
	expect_status 1 "$SSCON" decode 8302
	expect_match err 'reads as a downlink CALL PROCEEDING: add --downlink'
	expect_status 1 "$SSCON" decode 10aa2b2b
	expect_match err 'with a short RR header it would be ENHANCED MEASUREMENT REPORT'
}

test_padding_of_a_log_is_named() {
	expect_status 0 "$SSCON" decode 074a000000000000
	expect_match out '^TRACKING AREA UPDATE COMPLETE '
	expect_match out '^  Padding of the log, not part of the message +000000000000$'
	expect_equal "$(cat err)" ""
	expect_status 0 "$SSCON" decode --json 074a000000000000
	expect_equal "$(jq -r '[.result, .hex, .padding] | join(",")' out)" ok,074a,000000000000
	expect_status 1 "$SSCON" decode 074a0000000000
	expect_match err 'malformed'
}

test_arguments_and_standard_input_are_joined() {
	"$SSCON" decode $DETACH >wanted
	expect_match wanted '^  P-TMSI +P-TMSI-1 '
	"$SSCON" decode 08 05 0x0b 18:05:f4 C0000001 | cmp - wanted
	printf '0000   08 05 0b 18 05 f4 c0 00   ........\r\n0008   00 01     ..\r\n' | "$SSCON" decode | cmp - wanted
	printf '\x08\x05\x0b\x18\x05\xf4\xc0\x00\x00\x01' | od -Ax -tx1z | "$SSCON" decode | cmp - wanted
}

test_what_is_not_hex() {
	expect_status 2 "$SSCON" decode 080
	expect_match err 'odd number'
	expect_status 2 "$SSCON" decode $'08\e[2J'
	expect_no_match err $'\e'
	expect_status 2 "$SSCON" decode </dev/null
	expect_status 2 "$SSCON" decode < <(printf '0803\0ff')
	expect_status 2 "$SSCON" decode < <(yes 08)
	expect_match err 'too long'
}

test_reference_is_a_clean_part_of_a_manual_page() {
	{
		printf '.TH REFERENCE 7 2026-01-01\n.SH NAME\nreference \\- messages\n.SH MESSAGES\n'
		"$TOOLS/reference"
	} >page.7
	mandoc -T lint page.7
	mandoc -T ascii -O width=1000 page.7 | sed 's/.\x08//g' >text
	expect_match text 'detach_type=no-reattach \(reattach, no-reattach, imsi\), force_to_standby \(flag\)\.'
	expect_match text 'GMM_STATUS \(both ways\)'
	expect_match text '11 plmn-not-allowed'
	expect_match text 'RAI-7 +002-01-1-2'
}

without_sscon test_reference_is_a_clean_part_of_a_manual_page
run_tests "$@"
