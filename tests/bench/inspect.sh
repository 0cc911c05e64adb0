#!/bin/bash
# Processor time and memory of `sscon inspect` and of tshark on a phone's log of 100 MB (INSPECT_MB), each printing to a
# file. Then the worst case: nothing but S1AP, with another phone every eight messages.
set -eu
cd "$(dirname "$0")/../.."
sscon=${BUILD:-build}/sscon
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# compare WHAT LEAST_RATIO
compare() {
	/usr/bin/time -o "$folder/ours" -f '%U %S %M' "$sscon" inspect "$folder/capture" >"$folder/printed"
	tail -n 1 "$folder/printed" | grep -q ' procedures, .*no finding$' || return
	/usr/bin/time -o "$folder/theirs" -f '%U %S %M' tshark -n -r "$folder/capture" >"$folder/printed" 2>/dev/null
	paste "$folder/ours" "$folder/theirs" | awk -v what="$1" -v least="$2" -v size="$(stat -c %s "$folder/capture")" '{
		ratio = ($4 + $5) / ($1 + $2)
		printf "inspect, %s of %.0f MB: %.1f s and %.0f MB (limit 150); tshark %.1f s and %.0f MB; %.1f times as fast%s\n",
			what, size / 1e6, $1 + $2, $3 / 1000, $4 + $5, $6 / 1000, ratio, least ? " (limit " least ")" : ""
		exit !(ratio >= least && $3 < 150000)
	}'
}

python3 tests/support/captures.py days qcsuper "${INSPECT_MB:-100}" >"$folder/capture"
status=0
compare "a phone's log" 5 || status=1
"$sscon" run --quiet --out "$folder/run" --set link.ciphering=eea0 basic/eps-paging >/dev/null
python3 tests/support/captures.py crowd "$folder/run/basic/eps-paging/trace.pcapng" 4000 >"$folder/capture"
compare "4,000 phones in S1AP" 0 || status=1
exit $status
