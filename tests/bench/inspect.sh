#!/bin/bash
# Processor time and memory of `sscon inspect` and of tshark on a phone's log of 100 MB (INSPECT_MB), each printing to a
# file, the best of three runs in turn. Then the worst case: nothing but S1AP, with another phone every eight messages.
set -eu
cd "$(dirname "$0")/../.."
sscon=${BUILD:-build}/sscon
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# Seconds and kilobytes.
best() { awk '{ print $1 + $2, $3 }' "$folder/$1" | sort -n | head -n 1; }

# compare WHAT LEAST_RATIO
compare() {
	rm -f "$folder/ours" "$folder/theirs"
	for _ in 1 2 3; do
		/usr/bin/time -ao "$folder/ours" -f '%U %S %M' "$sscon" inspect "$folder/capture" >"$folder/printed"
		tail -n 1 "$folder/printed" | grep -q ' procedures, .*no finding$' || return
		/usr/bin/time -ao "$folder/theirs" -f '%U %S %M' tshark -n -r "$folder/capture" >"$folder/printed" 2>/dev/null
	done
	echo "$(best ours) $(best theirs)" | awk -v what="$1" -v least="$2" -v size="$(stat -c %s "$folder/capture")" '{
		ratio = $3 / $1
		printf "inspect, %s of %.0f MB: %.1f s and %.0f MB (limit 150); tshark %.1f s and %.0f MB; %.1f times as fast%s\n",
			what, size / 1e6, $1, $2 / 1000, $3, $4 / 1000, ratio, least ? " (limit " least ")" : ""
		exit !(ratio >= least && $2 < 150000)
	}'
}

python3 tests/support/captures.py days qcsuper "${INSPECT_MB:-100}" >"$folder/capture"
status=0
compare "a phone's log" 5 || status=1
"$sscon" run --quiet --out "$folder/run" --set link.ciphering=eea0 basic/eps-paging >/dev/null
python3 tests/support/captures.py crowd "$folder/run/basic/eps-paging/trace.pcapng" 4000 >"$folder/capture"
compare "4,000 phones in S1AP" 0 || status=1
exit $status
