#!/bin/bash
# What third-party stacks did in `make interop` still gets the verdict that it got then.
. "$(dirname "$0")/../lib.sh"

RECORDINGS=$ROOT/tests/recordings

# A peer's folder is replayed whole, so that the cases are read once.
test_every_recording_replays_to_its_recorded_verdict() {
	local peer
	for peer in "$RECORDINGS"/*/; do
		jq -r 'select(.kind == "verdict") | [.name, .value, .text // empty] | join(" ")' "$peer"*/journal.jsonl |
			sort >recorded
		"$SSCON" replay --quiet "$peer" >out 2>&1 || true
		grep -vE '^[0-9]+ cases?: ' out | sort | diff recorded - >differences ||
			fail "$peer, as recorded (<) and replayed (>):"$'\n'"$(cat differences)"
	done
}

without_sscon test_the_table_has_the_verdict_of_every_recording_and_no_other test_no_recording_names_a_folder

test_the_table_has_the_verdict_of_every_recording_and_no_other() {
	awk -F '\t' -v OFS='\t' '/^[^#]/ { folder = $1; sub(".*/", "", folder); print $2 "/" folder, $1, $3 }' \
		"$ROOT/cases/tested.tsv" | sort >listed
	(cd "$RECORDINGS" &&
		jq -r 'select(.kind == "verdict") | [(input_filename | rtrimstr("/journal.jsonl")), .name, .value] | @tsv' \
			*/*/journal.jsonl) | sort >recorded
	[ -s recorded ] || fail "there are no recordings"
	diff listed recorded >differences || fail "listed (<) and recorded (>):"$'\n'"$(cat differences)"
}

test_no_recording_names_a_folder() {
	! grep -rlE '[" =]/(tmp|home|root|work|usr|var)/' "$RECORDINGS" || fail "those have a path of the recording machine"
}

run_tests "$@"
