#!/bin/bash
# Wall time and memory of the specification cases with the built-in device: the best of five runs.
set -eu
cd "$(dirname "$0")/../.."
sscon=${BUILD:-build}/sscon
status=0

# measure NAME ARGUMENT...
measure() {
	local name=$1 seconds kilobytes
	shift
	"$sscon" run --quiet "$@" >/dev/null
	read -r seconds kilobytes < <(for _ in 1 2 3 4 5; do
		/usr/bin/time -f '%e %M' "$sscon" run --quiet "$@" 2>&1 >/dev/null
	done | sort -n | head -n 1)
	awk -v name="$name" -v s="$seconds" -v kb="$kilobytes" 'BEGIN {
		printf "%s: %.2f s (limit 0.5), %.1f MB (limit 20)\n", name, s, kb / 1000
		exit !(s < 0.5 && kb < 20000)
	}' || status=1
}

measure "the six GPRS cases" 44.2.1.2.3 44.2.1.2.8 44.2.2.1.5 44.2.2.2.3 44.2.2.2.4 44.2.2.2.5
measure "run --all (eight specification cases and twelve basic ones)" --all
exit $status
