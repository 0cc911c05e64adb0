#!/bin/bash
# The time from a request on the control socket to its reply, with the whole library listed.
set -e
. "$(dirname "$0")/../lib.sh"

HOME=$(mktemp -d)
unset XDG_STATE_HOME XDG_DATA_HOME SSCON_CASES
cd "$HOME"
"$SSCON" --control sscon.socket --out run </dev/null >log 2>&1 &
server=$!
trap 'kill $server; wait $server || true; rm -rf "$HOME"' EXIT
eventually grep -qs 'cell A: on' log

PYTHONPATH=$ROOT/tests/support python3 - <<-'E'
	import sys
	import time
	from control import Client

	LIMIT_MS, COUNT = 5, 1000
	client, missed = Client(), False


	def measure(what, *commands):
	    """The 99th percentile."""
	    global missed
	    times = []
	    for number in range(COUNT):
	        time.sleep(0.002)
	        start = time.perf_counter()
	        client.ask(commands[number % len(commands)])
	        times.append(1000 * (time.perf_counter() - start))
	    took = sorted(times)[COUNT * 99 // 100]
	    missed |= took > LIMIT_MS
	    print(f"{'control: a reply ' + what:62} {took:9.2f} ms (at most {LIMIT_MS}){'  MISSED' * (took > LIMIT_MS)}")


	measure("while idle", "state", "auto reject ATTACH_REQUEST cause=17", "auto clear", "show 44.2.2.2.4")
	client.ask("run 44.2.1.2.8")
	measure("while a case runs", "state", "note a remark")
	sys.exit(missed)
E
