#!/bin/bash
# Wall time, CPU time and memory of cases with the built-in device: the best of five runs.
set -eu
cd "$(dirname "$0")/../.."
sscon=${BUILD:-build}/sscon
status=0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# measure NAME SPEED MEGABYTES ARGUMENT...: SPEED is the least air time for a second of the wall.
measure() {
	local name=$1 speed=$2 megabytes=$3 air wall user system kilobytes
	shift 3
	rm -rf "$work/lab"
	"$sscon" run --quiet --out "$work/lab" "$@" >"$work/verdicts"
	air=$(find "$work/lab" -name journal.jsonl -exec tail -qn 1 {} + | jq -s 'map(.at) | add / 1e6')
	read -r wall user system kilobytes < <(for _ in 1 2 3 4 5; do
		/usr/bin/time -f '%e %U %S %M' "$sscon" run --quiet "$@" 2>&1 >/dev/null
	done | sort -n | head -n 1)
	awk -v name="$name ($(tail -n 1 "$work/verdicts"))" -v speed="$speed" -v megabytes="$megabytes" -v air="$air" \
		-v wall="$wall" -v user="$user" -v kernel="$system" -v kb="$kilobytes" 'BEGIN {
		printf "%s: %.0f min of air in %.2f s, with %.2f s of CPU: %.0f times real time (limit %d), %.1f MB (limit %d)\n",
			name, air / 60, wall, user + kernel, air / wall, speed, kb / 1000, megabytes
		exit !(air >= speed * wall && kb < megabytes * 1000)
	}' || status=1
}

# The first is a fixed load, to compare one version with another.
measure "the six GPRS cases" 2500 20 $(cd tests/samples/format-1-cases && echo 44.*)
measure "run --all" 20000 40 --all
exit $status
