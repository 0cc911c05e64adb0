#!/bin/bash
# tshark's own reading of each trace, against the messages and values in the specification's table.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

# A word for each field that the tables speak of. Values are tshark's numbers, and identities ours:
# TMSI-n is 0x1100000n, P-TMSI-n 0xc000000n, its signature 0x51600n and GUTI-n 0xc200000n.
WORDS="gmm=gsm_a.dtap.msg_gmm_type mm=gsm_a.dtap.msg_mm_type rr=gsm_a.dtap.msg_rr_type emm=nas_eps.nas_msg_emm_type
	attach=gsm_a.gm.gmm.type_of_attach result=gsm_a.gm.gmm.res_of_attach update=gsm_a.gm.gmm.update_type
	updated=gsm_a.gm.gmm.update_result detach=gsm_a.gm.gmm.type_of_detach off=gsm_a.gm.gmm.power_off
	cause=gsm_a.gm.gmm.cause status=gsm_a.gm.gmm.tmsi_flag sig=gsm_a.gm.gmm.ptmsi_sig service=gsm_a.gm.gmm.serv_type
	tmsi=3gpp.tmsi imsi=e212.imsi mcc=e212.rai.mcc lac=gsm_a.lac rac=gsm_a.gm.gmm.rac resumed=gsm_a.rr.gprs_resumption_ack
	packet=gsm_a.rr.packet_page_indication_1 rrc=rrc.establishmentCause paging=ranap.PagingCause
	domain=ranap.CN_DomainIndicator security=ranap.IntegrityProtectionInformation_element
	paged=ranap.tMSI paged=ranap.p_TMSI
	ksi=nas_eps.emm.nas_key_set_id guti=nas_eps.emm.m_tmsi tac=nas_eps.emm.tai_tac esm=nas_eps.nas_msg_esm_type
	s1_release=s1ap.UEContextReleaseCommand_element"
IMSI=imsi=001010123456789
T1=tmsi=$((0x11000001)) T2=tmsi=$((0x11000002)) P1=tmsi=$((0xc0000001)) P2=tmsi=$((0xc0000002))
S1=sig=0x516001 S2=sig=0x516002 S3=sig=0x516003
RAI1="mcc=1 lac=0x0001 rac=0x01" RAI2="mcc=2 lac=0x0001 rac=0x01"
RAI7="mcc=2 lac=0x0001 rac=0x02" RAI6="mcc=2 lac=0x0002 rac=0x01"
ATTACH=gmm=0x01 ACCEPT="gmm=0x02 result=3" COMPLETE=gmm=0x03 REJECT=gmm=0x04 DETACH=gmm=0x05 DETACHED=gmm=0x06
POWER_OFF="$DETACH detach=3 off=1" PS_PAGE="rr=0x21 packet=1" CS_PAGE="rr=0x21 packet=0"
ANSWER=rr=0x27 RESUME="rr=0x0d resumed=1" CHALLENGE=$'gmm=0x12\ngmm=0x13\nsecurity=1'

# The layer-3 rows of a trace, without system information, assignments and the echo of a first message in its UA frame.
transcript() {
	local fields=() column
	for column in $WORDS; do fields+=(-e "${column#*=}"); done
	tshark -r "$1" -T fields "${fields[@]}" -Y '(gsm_a.dtap.msg_gmm_type || gsm_a.dtap.msg_mm_type || rrc ||
		gsm_a.dtap.msg_rr_type in {0x21, 0x27, 0x0d} || nas_eps.nas_msg_emm_type || ranap.PagingCause ||
		ranap.IntegrityProtectionInformation_element || (s1ap.UEContextReleaseCommand_element && s1ap.nas)) &&
		!(lapdm.control.u_modifier_resp == 0x18)' 2>tshark.err |
		awk -F'\t' -v columns="$(echo $WORDS)" 'BEGIN { split(columns, column, " ") } {
			row = ""
			for (i = 1; i <= NF; i++)
				for (n = split($i, values, ","); n > 0; n--)
					row = row " " substr(column[i], 1, index(column[i], "=")) values[n]
			print row " "
		}'
}

# table CASE [OPTION...]: the trace must end in the rows on standard input. A row lists words that must be there, and
# !words that must not begin any.
table() {
	local wanted got index word trace=run/$1/trace.pcapng
	mapfile -t wanted
	expect_status 0 "$SSCON" run --out run "$@"
	mapfile -t got < <(transcript "$trace" | tail -n ${#wanted[@]})
	expect_equal "${#got[@]} rows $(sed '/as user/d' tshark.err)" "${#wanted[@]} rows "
	for index in "${!wanted[@]}"; do
		for word in ${wanted[index]}; do
			case $word in
			!*) [[ ${got[index]} != *" ${word#!}"* ]] ;;
			*) [[ ${got[index]} == *" $word "* ]] ;;
			esac || fail "row $((index + 1)) is not '${wanted[index]}':$(printf '\n%s' "${got[@]}")"
		done
	done
	tshark -r "$trace" -V >decoded 2>/dev/null
	expect_no_match decoded 'Malformed|Extraneous|incorrect|Expert Info \((Error|Warning)'
	[[ $1 != 44.* ]] || expect_equal "$(grep -c '^ *FCS: .*(correct)$' decoded)" "$(grep -c '^MS-SGSN LLC' decoded)"
}

test_44_2_1_2_3() {
	table 44.2.1.2.3 <<-E
		mm=0x08 $T1
		mm=0x02 !tmsi
		rr=0x0d
		$PS_PAGE $P1
		$ATTACH attach=2 $P1 $S1 $RAI1
		$ACCEPT $S2 $RAI1 !tmsi !imsi
		$PS_PAGE $P1
		$POWER_OFF
	E
}

test_44_2_1_2_8() {
	local attempt="$ATTACH attach=3 $P1 $RAI1"$'\n'$REJECT
	table 44.2.1.2.8 --set ue.update_after_five=no <<-E
		$attempt
		$attempt
		$attempt
		$attempt
		$attempt
		$PS_PAGE $P1
		$ATTACH attach=3 $IMSI status=0 !tmsi !sig
		$ACCEPT $P1 $S1 $T1 $RAI1
		$COMPLETE
		$CS_PAGE $T1
		$ANSWER $T1
		$RESUME
		$PS_PAGE $P1
		$POWER_OFF
	E
}

test_44_2_2_1_5() {
	table 44.2.2.1.5 <<-E
		$ATTACH attach=3 $IMSI status=0
		$ACCEPT $P1 $S1 $RAI1
		$COMPLETE
		$POWER_OFF
	E
}

test_44_2_2_2_3() {
	table 44.2.2.2.3 <<-E
		$ATTACH attach=3 $IMSI status=0
		$ACCEPT $P1 $S1 $IMSI $RAI1
		$COMPLETE
		$DETACH detach=3
		$DETACHED
		gmm=0x08 update=2 $S1 $RAI1 status=0
		gmm=0x09 updated=1 $P2 $S2 $T1 $RAI1
		gmm=0x0a
		$CS_PAGE $T1
		$ANSWER $T1
		$RESUME
		$POWER_OFF
	E
}

test_44_2_2_2_4() {
	table 44.2.2.2.4 <<-E
		$ATTACH $P1 $RAI1
		$ACCEPT $T1 $RAI1 !$P1 !sig
		$COMPLETE
		$DETACH detach=1 !cause
		$DETACHED
		$ATTACH $P1 $RAI1
		$ACCEPT $T1 $P2 $S2 $RAI1
		$COMPLETE
		$PS_PAGE $P2
		$CS_PAGE $T1
		$ANSWER $T1
		$RESUME
		$POWER_OFF
	E
}

test_44_2_2_2_5() {
	table 44.2.2.2.5 <<-E
		$ATTACH $IMSI status=0
		$ACCEPT $P1 $S1 $T1 $RAI2
		$COMPLETE
		$DETACH detach=2 cause=12
		$DETACHED
		$CS_PAGE $T1
		$PS_PAGE $P1
		$CS_PAGE $T1
		$PS_PAGE $P1
		$ATTACH $IMSI status=0
		$ACCEPT $P1 $S1 $T1 $RAI6
		$COMPLETE
		$CS_PAGE $T1
		$ANSWER $T1
		$RESUME
		$PS_PAGE $P1
		$POWER_OFF
		$ATTACH $P1 $RAI6
		$ACCEPT $P2 $S2 $T2 $RAI7
		$COMPLETE
		$CS_PAGE $T2
		$ANSWER $T2
		$RESUME
		$PS_PAGE $P2
		$POWER_OFF
	E
}

test_12_2_2_1() {
	local registration=rrc=12 call=$'domain=0 paging=0' data='domain=1 paging=2' service=$'rrc=7\ngmm=0x0c service=2'
	table 12.2.2.1 <<-E
		$registration
		$ATTACH attach=3 $IMSI status=0
		$CHALLENGE
		$ACCEPT $P1 $S1 $IMSI $RAI1
		$COMPLETE
		$call $IMSI !paged
		rrc=5
		$ANSWER $IMSI
		$data paged=c0000001
		$service
		security=1
		rrc=13
		$POWER_OFF
		$registration
		$ATTACH attach=3 $P1 status=0 $RAI1
		$CHALLENGE
		$ACCEPT $P2 $S2 $T1 $RAI1
		$COMPLETE
		$call paged=11000001
		rrc=5
		$ANSWER $T1
		$data paged=c0000002
		$service
		$data paged=c0000001
		rrc=13
		$POWER_OFF
		$registration
		$ATTACH attach=3 $P2 $RAI1 !status=0
		$CHALLENGE
		$ACCEPT $S3 $RAI1 !tmsi !imsi
		$data paged=c0000002
		$service
	E
}

test_9_2_1_1_22() {
	local attempt="emm=0x41 guti=$((0xc2000001)) !ksi=7 tac=1" release=s1_release=1
	# EMM STATUS completes each S1 connection that is left unanswered, and that one is released with the next.
	table 9.2.1.1.22 <<-E
		$attempt
		emm=0x60
		$attempt
		$release
		$release
		$attempt
		emm=0x60
		$attempt
		$release
		$release
		$attempt
		$release
		emm=0x41 ksi=7 $IMSI !guti !tac
		emm=0x52
		emm=0x53
		emm=0x5d
		emm=0x5e
		emm=0x42 esm=0xc1
		emm=0x43 esm=0xc2
	E
	expect_match decoded 'T3402'
	expect_match decoded 'GPRS Timer: (1 min|60 sec)'
}

# dissect FOLDER: a line for each packet of its traces, with case, protocols, summary, findings and security header.
# They are read as one file, in which SCTP's numbers repeat; tshark would take those packets for retransmissions.
dissect() {
	find "$1" -name trace.pcapng | sort >traces
	xargs cat <traces >all.pcapng
	tshark -r all.pcapng -o sctp.tsn_analysis:FALSE -T fields -e frame.section_number -e frame.protocols \
		-e _ws.col.Info -e _ws.expert.message -e nas_eps.security_header_type 2>tshark.err |
		awk -F'\t' -v OFS='\t' 'NR == FNR { trace[NR] = $0; next } { $1 = trace[$1]; print }' traces -
}

# tshark does not know the NULL frame of LLC, and guesses at what 9.1.3.1 has ciphered with EEA2.
findings() {
	awk -F'\t' '($4 || $2 ~ /malformed/) && !($3 ~ /U, Unknown\/invalid code:0$/ && $4 == "No Information Field") &&
		!($1 ~ /\/9\.1\.3\.1\// && $5 ~ /^[24]/)' "$@"
}

test_the_traces_of_every_case_and_of_every_manner_are_sound() {
	local manners=()
	for manner in classmark_change measurement_reports llc_null llc_xid pdp_request follow_on \
		two_phase_access combined_eps defer_esm_information stranger; do
		manners+=(--set "ue.$manner=yes")
	done
	list_cases
	next_share 1
	run_share --out lab/plain
	list_cases --set pics.release=15
	next_share 1
	run_share --out lab/mannered --set pics.release=15 "${manners[@]}"
	dissect lab >packets
	expect_equal "$(findings packets)" ""
	expect_equal "$(awk -F'\t' '$2 ~ /gsm_a.dtap|nas-eps/ { print $1 }' packets | uniq)" "$(cat traces)"
	expect_match packets 'Activate PDP Context Reject'
	expect_match packets 'Classmark Change'
	tshark -r all.pcapng -Y llcgprs -O llcgprs >decoded 2>tshark.err
	expect_match decoded '^ *FCS: .*\(correct\)$'
	expect_no_match decoded incorrect
}

test_tshark_would_find_a_malformed_packet() {
	local id
	for id in basic/gprs-attach basic/eps-attach 12.2.2.1; do
		expect_status 0 "$SSCON" run --quiet --out "lab/1/$id" "$id"
		expect_verdict ".*malformed" --quiet --out "lab/2/$id" --fault malformed-attach "$id"
	done
	expect_equal "$(dissect lab | findings | cut -f1 | uniq)" "$(grep ^lab/2/ traces)"
}

run_tests "$@"
