#!/bin/bash
# Wall time and memory of the specification cases with the built-in device: the best of five runs.
set -eu
cd "$(dirname "$0")/../.."
sscon=${BUILD:-build}/sscon
status=0

# measure NAME SECONDS ARGUMENT...
measure() {
	local name=$1 limit=$2 seconds kilobytes
	shift 2
	"$sscon" run --quiet "$@" >/dev/null
	read -r seconds kilobytes < <(for _ in 1 2 3 4 5; do
		/usr/bin/time -f '%e %M' "$sscon" run --quiet "$@" 2>&1 >/dev/null
	done | sort -n | head -n 1)
	awk -v name="$name" -v limit="$limit" -v s="$seconds" -v kb="$kilobytes" 'BEGIN {
		printf "%s: %.2f s (limit %g), %.1f MB (limit 20)\n", name, s, limit, kb / 1000
		exit !(s < limit + 0 && kb < 20000)
	}' || status=1
}

# The first is a fixed load, to compare one version with another. The second grows with the library, by 25 ms a case.
measure "the six GPRS cases" 0.5 $(cd tests/samples/format-1-cases && echo 44.*)
count=$("$sscon" list | grep -c .)
measure "run --all ($count cases)" "$((count * 25))e-3" --all
exit $status
