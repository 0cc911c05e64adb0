#!/bin/bash
# What third-party stacks did in `make interop` still gets the verdict that it got then.
. "$(dirname "$0")/../lib.sh"

test_every_recording_replays_to_its_recorded_verdict() {
	local journal journals recorded
	journals=$(find "$ROOT/tests/recordings" -mindepth 3 -name journal.jsonl 2>/dev/null | sort)
	[ -n "$journals" ] || skip "no recordings in tests/recordings"
	while read -r journal; do
		recorded=$(jq -r 'select(.kind == "verdict") | [.name, .value, .text // empty] | join(" ")' "$journal")
		"$SSCON" replay --quiet "$(dirname "$journal")" >out 2>&1 || true
		[ -n "$recorded" ] && [ "$(head -n 1 out)" = "$recorded" ] ||
			printf '%s\nrecorded: %s\nreplayed: %s\n' "${journal#"$ROOT"/}" "$recorded" "$(head -n 1 out)" >>differences
	done <<<"$journals"
	[ ! -e differences ] || fail "$(cat differences)"
}

run_tests "$@"
