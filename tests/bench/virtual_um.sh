#!/bin/bash
# What one idle cell costs on virtual Um, with a device listening to it.
source "$(dirname "$0")/../lib.sh"
source "$ROOT/tests/support/um.sh"
DURATION=20

folder=$(mktemp -d)
trap 'finish_test; rm -rf "$folder"' EXIT
cd "$folder" || exit
export HOME=$folder
write_um_devices
start_ue --on

printf '%s\n' 'cell A on' 'auto on' "wait $DURATION" quit >script
/usr/bin/time -o usage -f '%U %S %e %M' "$SSCON" --plain --device virtual-um.ini <script >out 2>&1 || fail "$(tail out)"
expect_match out 'ATTACH.COMPLETE'
awk '{ core = 100 * ($1 + $2) / $3; mb = $4 / 1024
	printf "a cell on virtual Um: %.1f %% of a core (limit 2), %.1f MB (limit 15)\n", core, mb
	exit !(core < 2 && mb < 15) }' usage
