#!/bin/bash
# The Iuh, S1AP and RRC codecs against tshark: field by field, on real equipment's PDUs and on all that we encode.
source "$(dirname "$0")/../lib.sh"

# shark OCCURRENCE FIELD...: for each packet, its summary, the name of its cause, its flaws, and the fields.
shark() {
	local occurrence=$1 causes='s1ap.RRC_Establishment_Cause || ranap.PagingCause || rrc.establishmentCause'
	shift
	tshark -r trace.pcapng -o "gui.column.format:Info,%i,Cause,%Cus:$causes" -T fields -E separator='|' \
		-E occurrence="$occurrence" -e _ws.col.Info -e _ws.col.Cause -e _ws.expert.message "${@/#/-e}"
}

# The two spell names differently.
plain() { tr -d -- ' _-' | tr A-Z a-z; }

read_rows() {
	"$TOOLS/backhaul_codec" read trace.pcapng <rows | sed -E 's/^(RUA|HNBAP) //' | plain >ours
	expect_equal "$(wc -l <ours)" "$(wc -l <rows)"
}

pdus_agree() {
	local info cause flaws core station is_cs nas1 nas2 nas3 imsi imsi{1,2,3} m_tmsi tac lac1 lac2 key1 key2 context1 context2 \
		is_ps1 is_ps2 tmsi1 tmsi2 context is_ps tmsi domains=(cs ps)
	read_rows
	shark f s1ap.{MME_UE_S1AP_ID,ENB_UE_S1AP_ID,CNDomain,NAS_PDU,nAS_PDU} ranap.NAS_PDU {s1ap,ranap,hnbap}.iMSI \
		s1ap.{m_TMSI,tAC} hnbap.LAC ranap.lAC s1ap.SecurityKey ranap.key {hnbap,rua}.Context_ID \
		{rua,ranap}.CN_DomainIndicator ranap.{tMSI,p_TMSI} >fields
	while IFS='|' read -r info cause flaws core station is_cs nas1 nas2 nas3 imsi{1,2,3} m_tmsi tac lac{1,2} key{1,2} \
		context{1,2} is_ps{1,2} tmsi{1,2}; do
		info=${info#(RUA) } && info=${info%%[(,[]*}
		context=$context1$context2 is_ps=${is_ps1:-$is_ps2}${is_cs:+$((1 - is_cs))} tmsi=$tmsi1$tmsi2
		[[ $info != Reset* ]] || station=
		[[ $imsi1$imsi2$imsi3 =~ .+ ]] && imsi=$(sed -E 's/(.)(.)/\2\1/g; s/f$//' <<<"$BASH_REMATCH") || imsi=
		printf '%s|' "$info" "$flaws" "$core" "$station${context:+$((16#$context))}" "${is_ps:+${domains[is_ps]}}" \
			"$nas1$nas2$nas3" "$imsi" "$m_tmsi${tmsi:+$((16#$tmsi))}" "$tac$lac1$lac2" "$cause"
		echo "$key1$key2"
	done <fields | plain >theirs
	diff ours theirs
	expect_no_match ours '^[^|]*\|[^|]'
}

requests_agree() {
	local info cause flaws tmsi p_tmsi lac rac digits imei
	read_rows
	shark a rrc.{tmsi,p_TMSI,lac,rac,Digit,IMEI_Digit} >fields
	while IFS='|' read -r info cause flaws tmsi p_tmsi lac rac digits imei; do
		tmsi+=$p_tmsi digits+=$imei
		echo "$info|$flaws|$cause|${tmsi:+$((16#$tmsi))}|${lac:+$((16#$lac))}|${rac:+$((16#$rac))}|${digits//,/}"
	done <fields | plain >theirs
	diff ours theirs
	expect_no_match ours '^[^|]*\|[^|]'
}

test_a_femtocell_is_read_as_tshark_reads_it() {
	needs_vectors
	tail -n +2 "$VECTORS/iuh.tsv" | cut -f 1,2 >rows
	pdus_agree
}

test_srsran_is_read_as_tshark_reads_it() {
	needs_vectors
	tail -n +2 "$VECTORS/s1ap.tsv" | cut -f 1 | sed 's/^/18 /' >rows
	pdus_agree
}

test_a_phone_s_rrc_is_read_as_tshark_reads_it() {
	needs_vectors
	tail -n +2 "$VECTORS/rrc-ul-ccch.tsv" | cut -f 1 | sed 's/^/rrc /' >rows
	requests_agree
}

test_tshark_reads_every_rrc_request_that_we_encode() {
	"$TOOLS/backhaul_codec" write | grep ^rrc >rows
	requests_agree
	expect_match theirs '^rrcconnectionrequest\|\|detach\|3221291523\|4660\|86\|26242$'
}

# has FILTER: some packet does.
has() { [ -n "$(tshark -r trace.pcapng -Y "$1" 2>/dev/null)" ] || fail "no packet has $1"; }

test_tshark_reads_every_pdu_that_we_encode() {
	"$TOOLS/backhaul_codec" write | grep -v ^rrc >rows
	pdus_agree
	has 's1ap.MME_UE_S1AP_ID == 0x89abcdef && s1ap.ENB_UE_S1AP_ID == 0x10203 && s1ap.e_RAB_ID == 5 && s1ap.qCI == 9 &&
		s1ap.encryptionAlgorithms == c0:00 && s1ap.integrityProtectionAlgorithms == 40:00 &&
		s1ap.transportLayerAddressIPv4 == 127.0.0.1'
	# 1010123456789 mod 1024 is 277.
	has 's1ap.UEIdentityIndexValue == 45:40 && s1ap.mMEC == 9 && s1ap.tAC == 0x1234 && e212.tai.mcc == 262'
	has 's1ap.ErrorIndication_element && s1ap.iE_ID == 999 && s1ap.iE_ID == 26 && s1ap.typeOfError == 1'
	has 'ranap.key == 21:00:00:00:00:00:00:00:00:00:00:00:00:00:00:22 && ranap.KeyStatus == 1'
	has 'ranap.Iu_ReleaseCommand_element && ranap.nAS == 83'
	has 'ranap.InitialUE_Message_element && rua.Connect_element && ranap.lAC == 0x1234 && ranap.RAC == 0x56'
	has 'hnbap.PLMNidentity == 62:f2:24 && hnbap.RAC == 0x56'
}

without_sscon test_a_femtocell_is_read_as_tshark_reads_it
without_sscon test_srsran_is_read_as_tshark_reads_it
without_sscon test_a_phone_s_rrc_is_read_as_tshark_reads_it
without_sscon test_tshark_reads_every_rrc_request_that_we_encode
without_sscon test_tshark_reads_every_pdu_that_we_encode
run_tests "$@"
