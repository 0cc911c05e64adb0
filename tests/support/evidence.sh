# For the tests of run, replay and report. Sourced after tests/lib.sh.
SHORT=44.2.2.1.5

# verdict_lines FILE: without the summary.
verdict_lines() { grep -avE '^[0-9]+ cases?: ' "$1"; }

# junit FOLDER XPATH, page FOLDER XPATH: the text that it selects.
junit() { xmllint --xpath "string($2)" "$1/junit.xml"; }
page() { xmllint --html --xpath "string($2)" "$1/report.html" 2>/dev/null; }

# edit FOLDER FILTER: passes each line of a journal through jq.
edit() {
	jq -c "$2" "$1/journal.jsonl" >edited
	mv edited "$1/journal.jsonl"
}

# A bench in real time on which no device ever shows up: a case waits there for minutes.
write_empty_bench() {
	local address=127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).1
	printf '[link]\ntype = virtual-um\naddress = %s\nport = 14730\nremote_address = %s\nremote_port = 14729\n' \
		"$address" "$address" >bench.ini
}
