#!/bin/bash
# Processor time and memory that the reports take for a journal with 200,000 messages.
set -eu
cd "$(dirname "$0")/../.."
sscon=${BUILD:-build}/sscon
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

"$sscon" run --quiet --out "$folder/run" 44.2.2.1.5 >/dev/null
mkdir "$folder/flood"
awk '/"decoded":"ATTACH REQUEST"/ && !done++ { for (i = 0; i < 200000; i++) print } 1' \
	"$folder/run/44.2.2.1.5/journal.jsonl" >"$folder/flood/journal.jsonl"
/usr/bin/time -o "$folder/used" -f '%U %S %M' "$sscon" report "$folder/flood" >/dev/null
awk -v page="$(stat -c %s "$folder/flood/report.html")" '{
	printf "reports of 200,000 messages: %.1f s (limit 5), %.1f MB (limit 20), a page of %.1f MB (limit 5)\n",
		$1 + $2, $3 / 1000, page / 1e6
	exit !($1 + $2 < 5 && $3 < 20000 && page < 5e6)
}' "$folder/used"
