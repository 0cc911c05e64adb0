#!/bin/bash
# The console at 160x50 in tmux: idle, left open, and under a device that floods it.
set -e
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/tmux.sh"

HOME=$(mktemp -d)
unset XDG_STATE_HOME XDG_DATA_HOME SSCON_CASES
cd "$HOME"
trap 'kill -KILL -- "-$(console_pid)"; cleanup; rm -rf "$HOME"' EXIT # nobody wants the reports
status=0

# figure WHAT VALUE UNIT most|least LIMIT
figure() {
	local verdict=
	awk "BEGIN { exit !($2 $([ "$4" = most ] && echo '<=' || echo '>=') $5) }" || verdict="  MISSED" status=1
	printf '%-62s %9s %-2s (at %s %s)%s\n' "console: $1" "$2" "$3" "$4" "$5" "$verdict"
}

cpu_nanoseconds() { cut -d' ' -f1 "/proc/$(console_pid)/schedstat"; }
megabytes() { awk '/^VmRSS/ { printf "%.1f", $2 / 1024 }' "/proc/$(console_pid)/status"; }
minus() { awk "BEGIN { printf \"%.1f\", $1 - $2 }"; }
recorded() { cat evidence/by-hand-*/journal.jsonl | grep -c "$1"; }

idle_percent() {
	local before=$(cpu_nanoseconds)
	sleep 10
	awk "BEGIN { printf \"%.2f\", ($(cpu_nanoseconds) - $before) / 1e8 }"
}

# From asking tmux to press a key until tmux has the echo: the 95th percentile of 100 keys, in ms.
echo_time() {
	local start line
	coproc CLIENT { mux -C attach; }
	for _ in {1..100}; do
		sleep 0.03
		start=${EPOCHREALTIME/./}
		echo 'send-keys -l ^' >&"${CLIENT[1]}"
		while read -r -t 10 line <&"${CLIENT[0]}" && [[ $line != %output*^* ]]; do :; done
		echo $((${EPOCHREALTIME/./} - start))
	done >times
	echo 'send-keys C-u' >&"${CLIENT[1]}"
	echo detach >&"${CLIENT[1]}"
	sort -n times | awk 'NR == 95 { printf "%.1f", $1 / 1000 }'
}

# In virtual time.
pass_minutes() {
	enter "wait $(($1 * 60))"
	see 'WAITING  For time'
	press F7
	see '^  READY ' 600
}

open_console 160 50 --out evidence
enter 'auto on'
enter 'mmi on'
see 'ATTACH COMPLETE'
figure "idle, with a cell on and a device attached" "$(idle_percent)" % most 1
fresh=$(megabytes)
pass_minutes 200
figure "growth in 200 minutes of clock" "$(minus "$(megabytes)" "$fresh")" MB most 2

enter 'cell A rat=eutran'
see 'GUTI-.  '
pass_minutes 1
enter 'auto off'
for _ in {1..50}; do
	enter 'lua for _ = 1, 1001 do send.IDENTITY_REQUEST {} expect.IDENTITY_RESPONSE {} end'
	pass_minutes 1
done
press Home
see '│ cell A: on area=001-01-1-1 ' # the first row is still there
press Escape
figure "messages in the ladder" "$(recorded '"kind":"message"')" "" least 100000
figure "key echo with those" "$(echo_time)" ms most 20

enter 'mmi off'
see 'DETACH REQUEST'
enter 'cell A rat=geran'
enter 'auto on'
enter 'fault flood'
enter 'mmi on'
pass_minutes 200
press S-Up
see ' [0-9]+ of [0-9]+ '
rows=$(grep -oE ' [0-9]+ of [0-9]+ ' screen | awk '{ print $3 }')
press Escape
figure "attach attempts of the flood" "$(recorded '"kind":"message".*"wire":"0801')" "" least 2000
figure "rows kept in the ladder" "$rows" "" least 100000
figure "key echo with those rows, as the flood goes on" "$(echo_time)" ms most 20
pass_minutes 40
full=$(megabytes)
pass_minutes 60
figure "memory after 5 hours of flood" "$(megabytes)" MB most 64
figure "growth in the last hour of that" "$(minus "$(megabytes)" "$full")" MB most 2
enter 'fault flood off'
enter 'run 44.2.2.1.5'
guide_to 'PASS$'
figure "key echo while the reports of all that are written" "$(echo_time)" ms most 20
exit $status
