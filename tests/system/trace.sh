#!/bin/bash
# The pcapng writer, as tshark reads it.
. "$(dirname "$0")/../lib.sh"

test_tshark_reads_every_protocol_with_right_checksums_and_times() {
	local before=$EPOCHSECONDS first
	"$TOOLS/write_trace" trace.pcapng 100
	tshark -r trace.pcapng -o sctp.checksum:CRC-32C -o ip.check_checksum:TRUE -o sctp.tsn_analysis:TRUE -T fields \
		-e frame.time_epoch -e frame.time_relative -e ip.checksum.status -e sctp.checksum.status \
		-e _ws.col.Protocol -e data.len -e sctp.retransmission -e _ws.malformed >rows
	expect_equal "$(cut -f 3- rows | tr -s '\t' ' ' | sort | uniq -c | xargs)" \
		"100 1 1 HNBAP 200 1 1 S1AP 2 1 1 SCTP 1 1 1 SCTP 9001 100 1 GSMTAP"
	expect_equal "$(sed -n 400p rows | cut -f 2)" 99.000000000
	first=$(head -n 1 rows | cut -d . -f 1)
	((before <= first && first <= EPOCHSECONDS)) || fail "the trace starts at $first, not now"
}

test_a_failed_write_is_said_once_and_leaves_whole_packets() {
	expect_status 1 prlimit --fsize=1000 "$TOOLS/write_trace" trace.pcapng 100
	expect_equal "$(cat out)" "evidence: cannot write trace.pcapng: File too large"
	tshark -r trace.pcapng >rows
	expect_match rows 'Paging Request Type 1'
	expect_status 1 "$TOOLS/write_trace" /dev/full 1
	expect_match err 'No space left on device'
}

without_sscon test_tshark_reads_every_protocol_with_right_checksums_and_times
without_sscon test_a_failed_write_is_said_once_and_leaves_whole_packets
run_tests "$@"
