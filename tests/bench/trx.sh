#!/bin/bash
# Late TDMA frames on TRX, as the transceiver double counts them by the kernel's arrival times, while the console draws
# a page and its answer every second. TRX_SECONDS sets the duration. The machine should be otherwise idle.
source "$(dirname "$0")/../lib.sh"
source "$ROOT/tests/support/um.sh"
DURATION=${TRX_SECONDS:-20}

console() { tmux -S "$folder/tmux" -f /dev/null "$@"; }
type_line() { console send-keys -l "$1" && console send-keys Enter; }
shows() { console capture-pane -p | grep -q "$1"; }
cleanup() { console kill-server 2>/dev/null; }

folder=$(mktemp -d)
trap 'finish_test; rm -rf "$folder"' EXIT
cd "$folder" || exit
export HOME=$folder
write_um_devices
start_ue --on
start_trx_double ppm=20

console new-session -d -x 120 -y 40 "$SSCON" --device trx.ini
eventually shows 'sscon>'
type_line 'auto on'
type_line 'cell A on'
eventually shows 'ATTACH COMPLETE'
for ((end = SECONDS + DURATION; SECONDS < end; )); do
	type_line 'page ps'
	sleep 1
done
shows 'PAGING' || fail "the console is not drawing: $(console capture-pane -p)"
type_line quit
eventually grep -q '^totals' trx.log

awk -F '[ =]' -v wanted=$((DURATION * 200)) '/^totals/ { frames += $3; late += $5 + $7; wrong += $9; starts++ }
	END { printf "TRX with the console drawing: %d of %d TDMA frames late or missing (limit 0), in %.0f s\n",
			late, frames, frames * 0.12 / 26
		if (wrong || starts != 1) printf "%d wrong bursts; the cell started %d times\n", wrong, starts
		exit late || wrong || starts != 1 || frames < wanted }' trx.log
