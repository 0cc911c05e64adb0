#!/bin/bash
# From a GMM request to its response, with OsmocomBB's modem on virtual Um. It is counted from the moment that the case
# asks for the request to be sent, so the wait for a downlink TBF is in it.
source "$(dirname "$0")/../lib.sh"

if ! type -P modem >/dev/null || ! type -P virtphy >/dev/null; then
	echo "GMM request to response: skipped, modem or virtphy is not on PATH"
	exit 0
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
INTEROP_OUT=$folder "$ROOT/tests/interop/run" modem-virtphy basic/gprs-attach >"$folder/out" ||
	fail "$(cat "$folder/out")"

# Identity (08 15, 08 16), and authentication and ciphering (08 12, 08 13).
jq -rs '. as $events | [["0815", "0816"], ["0812", "0813"]][] as [$request, $response]
	| first($events[] | select(.kind == "command" and (.wire // "" | startswith($request)))) as $asked
	| first($events[] | select(.kind == "message" and .seq > $asked.seq and (.wire | startswith($response))))
	| .at - $asked.at' "$folder"/osmocombb-modem-virtphy/gprs-attach/journal.jsonl |
	awk '$1 > worst { worst = $1 }
		END { printf "GMM request to response, OsmocomBB modem: %.2f s, the slower of %d (limit 0.6)\n", worst / 1e6, NR
			exit NR != 2 || worst > 600000 }'
