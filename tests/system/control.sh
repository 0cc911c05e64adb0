#!/bin/bash
# Other programs at the prompt: sscon --json and --control.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/um.sh"

# ask STATUS [OPTION...]: each line on standard input is a request, with its number as the id.
ask() {
	jq -Rc '{id: input_line_number, command: .}' >requests
	expect_status "$1" "$SSCON" --json --out run "${@:2}" <requests
}

# expect_reply ID FILTER VALUE
expect_reply() { expect_equal "$(jq -c "select(has(\"id\") and .id == $1) | $2" out)" "$3"; }

# serve [OPTION...]: its process is $SERVER.
serve() {
	"$SSCON" --control sscon.socket --out run "$@" </dev/null >log 2>&1 &
	SERVER=$!
	eventually grep -qs 'cell A: on' log
}

# The program on standard input has Client, and `client` connected.
program() { PYTHONPATH=$ROOT/tests/support python3 -c "from control import *; client = Client(); $(echo && cat)"; }

expect_end() {
	local status=0
	wait $SERVER || status=$?
	expect_equal $status "$1"
}

test_the_example_in_the_manual() {
	serve
	awk '/^```$/ { inside = 0 } inside; /^```python/ { inside = 1 }' "$ROOT/docs/control.md" >example.py
	expect_status 0 python3 example.py
	expect_equal "$(cat out)" $'2 rejects, then attached: True\nPASS'
	expect_equal "$(grep -oE 'ATTACH (REJECT|ACCEPT)  ' log | head -n 3 | tr -d '\n')" 'ATTACH REJECT  ATTACH REJECT  ATTACH ACCEPT  '
	expect_match log '^44.2.2.1.5 PASS$'
}

test_the_events_are_the_lines_of_the_journals() {
	ask 0 <<-E
		auto on
		mmi on
		run 44.2.2.1.5
		page ps
	E
	cat run/{by-hand-1,44.2.2.1.5,by-hand-2}/journal.jsonl | grep -vE '^\{"kind":"(sscon-journal|end)"' >journals
	expect_match journals '"kind":"verdict"'
	grep -v '^{"id"' out | diff - journals
}

test_every_command_has_a_reply() {
	echo help | "$SSCON" 2>/dev/null | sed -n '/^Cases/,$s/^  \([a-z]\+\) .*/\1/p' | grep -v quit >commands
	[ "$(wc -l <commands)" -gt 20 ]
	ask 2 <commands
	expect_equal "$(jq -c 'select(.id) | [.id, (.ok | type), (.text | type)]' out)" \
		"$(awk '{ print "[" NR ",\"boolean\",\"string\"]" }' commands)"
}

test_replies_have_data() {
	ask 1 <<-E
		auto reject ATTACH_REQUEST cause=17 times=1
		auto on
		mmi on
		wait ATTACH_REQUEST
		wait ATTACH_COMPLETE
		state
		cell B on area=RAI-2 weaker=6
		show 44.2.2.1.5
		fault poweroff-detach-gprs-only
		break 6
		run 44.2.2.1.5
		wait
		continue
		verdict 44.2.2.1.5
		cases
		open
		fault
	E
	expect_reply 1 '.data.orders' '[{"verb":"reject","request":"ATTACH_REQUEST","left":1,"text":"reject ATTACH_REQUEST cause=17 times=1"}]'
	expect_reply 4 '.data.message.fields[] | select(.name == "attach_type").value' '"combined"'
	expect_reply 6 '.data | [.state, .auto, .orders, .device.attached, .device.ptmsi]' '["idle",true,[],true,"tmsi:c0000001"]'
	expect_reply 7 '.data.cells | map_values(.weaker)' '{"A":0,"B":6}'
	expect_reply 8 '.data.cases[] | [.id, .rat, .needs, (.steps[] | select(.label == "7").direction)]' '["44.2.2.1.5","geran",null,"ul"]'
	expect_reply 12 '.data | [.state, .case.id, .device.faults]' '["paused","44.2.2.1.5",["poweroff-detach-gprs-only"]]'
	expect_reply 14 '.data | [.verdict, .step, .requirements[0].state]' '["FAIL","7","broken"]'
	expect_reply 15 '.data.cases[] | select(.verdict) | [.id, .verdict, .passed]' '["44.2.2.1.5","FAIL",false]'
	expect_reply 16 '.data.verdicts | map(.verdict)' '["FAIL"]'
	expect_reply 17 '.data.faults | any(.name == "t3311-short")' true
}

test_an_older_pass_is_not_taken_for_the_verdict() {
	ask 3 <<-E
		verdict
		run 44.2.2.1.5
		break 6
		run 44.2.2.1.5
		verdict 44.2.2.1.5
		skip
		continue
		verdict
		verdict 44.2.2.2.4
	E
	expect_reply 1 .text '"no case has run yet"'
	expect_reply 5 '[.ok, .text, .data]' '[false,"a case is still running",null]'
	expect_reply 8 '.data | [.verdict, .clean]' '["INCONC",false]'
	expect_reply 9 .ok false
}

test_open_shows_no_pass_that_does_not_stand() {
	expect_status 0 "$SSCON" run --out old 44.2.2.1.5 44.2.2.2.4
	sed -i '$s/}$/,"lost":"the disk was full"}/' old/44.2.2.1.5/journal.jsonl
	sed -i '$d' old/44.2.2.2.4/journal.jsonl
	ask 0 <<<'open old'
	expect_reply 1 '.data.verdicts | map([.case, .verdict])' '[["44.2.2.1.5","INCONC"]]'
	expect_status 0 "$SSCON" --out run <<<'open old'
	expect_equal "$(grep -E '^44[.0-9]+ [A-Z]+\b' out | grep -v GPRS)" '44.2.2.1.5 INCONC evidence was lost: the disk was full'
}

test_bad_lines_are_refused_one_by_one() {
	{
		printf '%s\n' 'page ps' '[1]' '{"id": 3}' '{"id": 4, "command": 4}' '' '{"id": 5, "command": "quit", "command": "x"}'
		printf '{"id": 6, "command": "note %s"}\n' "$(head -c 40000 /dev/zero | tr '\0' x)"
		printf '\0\377\n{"command": "note \377"}\n{"command": "note \\u0000"}\n'
		printf '%s\n' '{"id": {"a": ["b"]}, "command": "pgae"}'
		printf '%s' '{"id": "last", "command": "note \u001b[2J\n\"é"}'
	} >requests
	expect_status 2 "$SSCON" --json --out run <requests
	expect_equal "$(jq -c 'select(has("id")) | [.id, .ok]' out | tr -d '\n')" \
		'[null,false][null,false][3,false][4,false][null,false][null,false][null,false][null,false][null,false][{"a":["b"]},false]["last",true]'
	expect_match out 'the line is not JSON'
	expect_match out 'the line is too long'
	expect_match out "did you mean 'page'"
	expect_equal "$(jq -c 'select(.name == "note").text' run/by-hand-1/journal.jsonl)" '"\u001b[2J\n\"é"'
}

test_a_run_does_not_depend_on_the_pace_of_the_program() {
	ask 0 <<<$'auto on\nmmi on\nwait 100\npage ps\nrun 44.2.2.2.4'
	grep -v '^{"id"' out >fast
	while read -r line; do echo "$line" && sleep 0.05; done <requests | "$SSCON" --json --out slow | (sleep 0.5 && cat) >out
	expect_match fast '"value":"PASS"'
	grep -v '^{"id"' out | diff - fast
}

test_a_reader_that_goes_ends_the_session_and_leaves_the_evidence() {
	ask 0 <<<'run 44.2.2.1.5'
	echo '{"command": "run all"}' | { "$SSCON" --json --out gone 2>err || echo $? >status; } | head -n 50 >out
	expect_match status '^[23]$'
	expect_match err 'standard output could not be written'
	expect_no_match gone/junit.xml 'unfinished|damaged'
}

test_what_a_client_does_is_the_operators() {
	serve
	program <<-E
		watcher = Client()
		for command in "speed 100", "break 12", "run 44.2.2.2.4": client.ask(command)
		assert client.ask("wait")["state"] == "paused"
		for command in "page cs IMSI", "wait PAGING_RESPONSE", "continue", "wait": client.ask(command)
		assert watcher.ask("verdict")["clean"] is False
		assert [event["value"] for event in watcher.events if event["kind"] == "verdict"] == ["INCONC"]
		client.ask("quit")
		assert client.reply() is None
	E
	expect_end 3
	[ ! -e sscon.socket ]
	expect_equal "$(jq -r 'select(.kind == "operator" or .name == "client") | .name + ": " + .text' run/44.2.2.2.4/journal.jsonl |
		grep page)" $'manual: page cs IMSI\nclient: client 1: page cs IMSI'
	expect_status 3 "$SSCON" replay run/44.2.2.2.4
	expect_match out 'INCONC step 12: `page cs IMSI` by hand; the steps'
}

test_each_client_has_a_wait_of_its_own() {
	serve
	program <<-E
		gone, other = Client(), Client()
		gone.send("wait DETACH_ACCEPT 1000")
		gone.send("quit")
		gone.close()
		client.send("wait ATTACH_REQUEST")
		other.ask("speed 100")
		assert "no DETACH ACCEPT came within 2 s" in other.attempt("wait DETACH_ACCEPT 2")["text"]
		other.ask("mmi on")
		assert client.reply()["data"]["name"] == "ATTACH REQUEST"
		client.send("wait DETACH_ACCEPT 86400")
		other.ask("wait 1")
		other.ask("quit")
		assert client.reply()["text"] == "sscon has ended"
	E
	expect_end 0
}

test_a_client_that_leaves_at_once_is_obeyed() {
	serve
	program <<-E
		client.socket.sendall(b'{"command": "note one"}\n{"command": "note two"}\n{"command": "quit"}')
		client.close()
	E
	expect_end 0
	expect_equal "$(jq -r 'select(.name == "note").text' run/by-hand-1/journal.jsonl)" $'one\ntwo'
}

test_a_client_that_does_not_read_is_cut_off_and_nothing_is_lost() {
	serve
	program <<-E
		deaf = Client()
		deaf.ask("state")
		for _ in range(200): client.ask("note " + "x" * 16000)
		assert any("client 2 was cut off" in event.get("text", "") for event in client.events)
		numbers = [json.loads(line)["seq"] for line in deaf.file if line.endswith("\n")]
		assert numbers == list(range(numbers[0], numbers[-1] + 1)) and len(numbers) < 400
		client.ask("quit")
	E
	expect_end 0
	expect_equal "$(grep -c '"name":"note"' run/by-hand-1/journal.jsonl)" 200
}

test_unruly_clients_do_not_disturb_a_case_on_the_air() {
	write_um_devices
	start_ue
	serve --device virtual-um.ini
	program <<-E
		import os, threading, time
		def babble(make, reads):
		    while True:
		        other = Client()
		        other.socket.setblocking(False)
		        for _ in range(200):
		            try:
		                other.socket.send(make())
		                if reads: other.socket.recv(1 << 20)
		            except BlockingIOError: pass
		            time.sleep(0.01)
		        other.close()
		for make in lambda: os.urandom(4096), lambda: b'{"command": "search nothing"}\n{"command": "state"}\n' * 20:
		    for reads in False, True: threading.Thread(target=babble, args=(make, reads), daemon=True).start()
		client.ask("run 44.2.2.1.5")
		client.ask("wait")
		assert client.ask("verdict")["verdict"] == "PASS", client.ask("verdict")
	E
	expect_status 0 "$SSCON" replay run/44.2.2.1.5
}

test_json_takes_requests_while_a_case_runs_on_the_air() {
	write_um_devices
	start_ue
	ask 3 --device virtual-um.ini <<<$'run 44.2.2.1.5\nwait 0.2\nstate\nabort enough\nwait\nverdict'
	expect_reply 3 .data.state '"running"'
	expect_reply 6 '.data | [.verdict, (.text | test("enough"))]' '["INCONC",true]'
}

test_the_number_of_clients_and_of_commands_under_way_is_limited() {
	serve
	program <<-E
		others = [Client() for _ in range(16)]
		assert others[-1].reply() == {"id": None, "ok": False, "text": "too many programs are connected"}
		others[-2].ask("speed 0.01")
		assert "are under way already" in [client.attempt("lua wait(100)")["text"] for _ in range(100)][-1]
	E
}

test_the_socket_is_its_owners_alone() {
	umask 0
	serve
	expect_equal "$(stat -c %a sscon.socket)" 600
	[ "$(id -u)" = 0 ] || return 0
	chmod 666 sscon.socket
	program <<-E
		import os
		os.seteuid(65534)
		assert Client().reply()["text"] == "the socket is another user's"
	E
}

test_only_a_dead_socket_is_replaced() {
	echo precious >file
	expect_status 2 "$SSCON" --control file </dev/null
	expect_match err 'cannot listen on file: it is there already, and is no socket'
	expect_equal "$(cat file)" precious
	expect_status 2 "$SSCON" --control nowhere/socket </dev/null
	expect_match err 'No such file or directory'
	expect_status 2 "$SSCON" --control "$(printf '%0200d' 0)" </dev/null
	expect_match err '107 characters at most'
	expect_status 2 "$SSCON" --json --control socket </dev/null
	serve
	expect_status 2 "$SSCON" --control sscon.socket </dev/null
	expect_match err 'it is in use'
	kill -KILL $SERVER
	expect_end 137
	rm log
	serve
	program <<<'client.ask("quit")'
	expect_end 0
}

run_tests "$@"
