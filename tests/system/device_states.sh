#!/bin/bash
# With ue.show_states the reference device shows its states, timers and faults, and nothing else changes.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/um.sh"
. "$ROOT/tests/support/library.sh"

SHOW=(--set ue.show_states=yes)

# record STATUS CASE [OPTION...]: the device's rows go into `rows`.
record() {
	expect_status "$1" "$SSCON" run --out lab "${SHOW[@]}" "${@:2}"
	jq -r 'select(.kind == "log" and .ok) | .text' "lab/$2/journal.jsonl" | sed -n 's/^device: //p' >rows
}

# in_order ROW...: each comes after the one before it.
in_order() {
	local row line from=0
	for row; do
		line=$(tail -n +$((from + 1)) rows | grep -nxF -m 1 -- "$row") || fail "no '$row' after line $from: $(cat rows)"
		from=$((from + ${line%%:*}))
	done
}

test_gmm_states_timers_and_a_fault_from_its_occasion() {
	record 1 44.2.1.2.8 --fault t3311-short@2
	in_order 'GMM-NULL -> GMM-DEREGISTERED' 'GMM-DEREGISTERED -> GMM-REGISTERED-INITIATED' 'T3310 started, 15 s' \
		'T3310 stopped' 'GMM-REGISTERED-INITIATED -> GMM-DEREGISTERED' 'T3311 started, 15 s' 'T3311 expired' \
		'T3314 restarted, 44 s' 'fault t3311-short, occasion 2' 'T3311 started, 10 s' 'T3311 expired'
	expect_equal "$(grep -c '^fault' rows)" 1
	record 0 44.2.2.2.3
	in_order 'GMM-REGISTERED -> GMM-ROUTING-AREA-UPDATING-INITIATED' 'T3330 started, 15 s' 'T3330 stopped'
}

test_mm_states() {
	record 0 basic/location-update
	in_order 'NULL -> MM IDLE' 'MM IDLE -> LOCATION UPDATING INITIATED' 'T3210 started, 20 s' \
		'LOCATION UPDATING INITIATED -> WAIT FOR NETWORK COMMAND' 'T3240 started, 10 s' \
		'WAIT FOR NETWORK COMMAND -> MM IDLE'
}

test_a_device_with_lte_alone_has_only_emm() {
	record 0 basic/eps-paging --set pics.gsm=no --set pics.gprs=no --set pics.umts=no
	in_order 'EMM-NULL -> EMM-DEREGISTERED' 'EMM-DEREGISTERED -> EMM-REGISTERED-INITIATED' 'T3410 started, 15 s' \
		'T3416 started, 30 s' 'T3416 stopped' 'EMM-REGISTERED-INITIATED -> EMM-REGISTERED' \
		'EMM-REGISTERED -> EMM-SERVICE-REQUEST-INITIATED'
	expect_no_match rows 'GMM|MM IDLE'
}

# A change that is not shown, or one of the foreign UE that is, would break the chain.
test_each_change_starts_from_the_state_that_the_last_one_reached() {
	list_cases
	share_passes 2 --out lab "${SHOW[@]}" --set ue.stranger=yes
	find lab -name journal.jsonl | xargs jq -r 'select(.kind == "case" or .kind == "log") | "\(.kind) \(.text)"' >rows
	expect_match rows '^log device: .* -> '
	awk -F '^log device: | -> ' '
		/^case / { split("", state) }
		/^log device: .* -> / {
			machine = $2 ~ /^[GE]MM-/ ? substr($2, 1, 3) : "MM"
			if (machine in state && state[machine] != $2) { print "from " state[machine] ": " $0; exit 1 }
			state[machine] = $3
		}' rows
}

test_the_rows_are_in_the_ladder_and_the_report() {
	expect_status 0 "$SSCON" --out lab "${SHOW[@]}" <<<'run basic/gprs-attach'
	expect_match out 'device: GMM-REGISTERED-INITIATED -> GMM-REGISTERED'
	expect_match lab/report.html 'device: T3310 started'
	expect_no_match out warning
}

# The rows take sequence numbers, so those differ.
other_events() {
	find "$1" -name journal.jsonl | sort |
		xargs jq -c 'select(.seq and (.text // "" | startswith("device: ") | not)) | del(.seq, .ref)'
}

test_no_verdict_and_no_packet_changes_and_the_run_replays() {
	local options
	list_cases
	for options in "" "--fault t3311-short --fault wrong-mac --fault no-detach-accept" \
		"--set ue.repeat_request=yes --set ue.stranger=yes --set ue.search_delay=2"; do
		rm -rf plain shown
		next_share 8
		"$SSCON" run --quiet --out plain "${SHARE[@]}" $options >without || true
		"$SSCON" run --quiet --out shown "${SHARE[@]}" $options "${SHOW[@]}" >with || true
		"$SSCON" replay shown >replayed || true
		expect_match with ' PASS$'
		expect_match "shown/${SHARE[0]}/journal.jsonl" '"device: '
		expect_no_match "plain/${SHARE[0]}/journal.jsonl" '"device: '
		diff without with
		diff <(sort with) <(sort replayed)
		other_events plain >events
		expect_match events '"kind":"message"'
		other_events shown | diff events -
	done
}

test_the_device_as_a_process_prints_them() {
	write_um_devices
	start_ue "${SHOW[@]}"
	expect_status 0 "$SSCON" run --device virtual-um.ini --set link.time_scale=0.1 basic/gprs-attach
	expect_match ue.log 'device: GMM-REGISTERED-INITIATED -> GMM-REGISTERED$'
	expect_match ue.log 'device: T3310 stopped$'
}

run_tests "$@"
