#!/bin/bash
# report.html and junit.xml.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/evidence.sh"

# expect_page FOLDER XPATH TEXT: what it selects contains the text.
expect_page() {
	local found
	found=$(page "$1" "$2")
	[[ $found == *"$3"* ]] || fail "no '$3' in $2: ${found:0:2000}"
}

record_each_verdict() {
	echo 'return case { id = "unsure", step(1, function() inconclusive "who knows" end) }' >unsure.lua
	expect_status 1 "$SSCON" run --out lab --fault poweroff-detach-gprs-only --set pics.mode_c_then_b=no \
		9.2.1.1.22 $SHORT unsure.lua 44.2.1.2.3
}

test_junit_tells_the_verdicts_apart() {
	record_each_verdict
	expect_equal "$(junit lab 'concat(/*/@tests, /*/@failures, /*/@errors, /*/@skipped)')" 4111
	expect_equal "$(junit lab 'count(//testcase[@name="9.2.1.1.22"]/*[not(self::system-out)])')" 0
	expect_equal "$(for element in failure error skipped; do
		junit lab "concat(//$element/../@name, ' ', //$element/@message)"
	done)" "$(verdict_lines out | tail -n 3)"
}

test_the_page_shows_what_was_expected_and_what_came() {
	record_each_verdict
	expect_page lab '//*[@class="totals"]' "1 PASS1 FAIL1 INCONC1 N/A"
	expect_page lab '//*[@class="notice"][1]' "The device was the built-in reference device"
	expect_page lab '//*[@class="notice"][2]' "poweroff-detach-gprs-only"
	expect_page lab '//*[@class="setup"]' "Mode C, then mode Bno"
	expect_page lab '//*[@class="check differs"]' "Detach type Combined GPRS/IMSI detachGPRS detach"
	expect_page lab '//details[@open]' "GPRS detach expected: Combined GPRS/IMSI detach"
	expect_page lab '//details[@open]//code' "08 05 09"
	expect_page lab '//details[.//*[.="ATTACH COMPLETE"]]' "Integrityverified"
	expect_equal "$(page lab 'count(//script | //link | //*[@src] | //a[not(starts-with(@href, "#"))])')" 0
	expect_equal "$(page lab 'count(//a[not(substring(@href, 2) = //@id)])')" 0
}

test_a_timer_is_drawn_where_it_lies_in_its_window() {
	local scale mark left width where=
	for scale in 1.7 2 2.3; do
		"$SSCON" run --quiet --out $scale --set link.time_scale=2 --set ue.timer_scale=$scale 44.2.1.2.8 >out || true
		expect_page $scale '//svg' "13.5 to 16.5 s"
		read -r left width mark <<<"$(page $scale 'concat(//rect/@x, " ", //rect/@width, " ", substring(//path/@d, 2))' |
			sed -E 's/\.[0-9]//g; s/ 30v.*//')"
		where+=" $((mark < left ? -1 : mark > left + width))"
	done
	expect_equal "$where" " -1 0 1"
	expect_page 2 '//*[@class="notice"][2]' "Time scale 2"
}

test_the_reports_are_made_again_from_the_journals_alone() {
	record_each_verdict
	mkdir copy
	(cd lab && cp --parents */journal.jsonl ../copy)
	expect_status 0 "$SSCON" report copy
	cmp lab/report.html copy/report.html
	cmp lab/junit.xml copy/junit.xml

	sed -i '5s/{/[/' copy/9.2.1.1.22/journal.jsonl
	expect_status 2 "$SSCON" report copy
	expect_match err '^sscon: copy/9.2.1.1.22/journal.jsonl:5: '
	expect_equal "$(junit copy '//testcase[@name="9.2.1.1.22"]/error/@type')" damaged
	expect_page copy '//*[@class="totals"]' "0 PASS"
}

test_runs_on_different_devices_are_kept_apart() {
	expect_status 0 "$SSCON" run --out lab --set device.name=One $SHORT
	expect_status 0 "$SSCON" run --out lab --set device.name=Two 44.2.2.2.3
	expect_equal "$(junit lab '//testsuite[@name="Two: Detach"]/testcase/@name')" 44.2.2.2.3
	expect_equal "$(page lab //h1)" "Several devices"
	expect_page lab '//*[@id="run2"]' "DeviceTwo"
}

test_all_that_the_operator_did_is_there() {
	expect_status 3 "$SSCON" --out lab --set link.tap=no <<-E
		mmi on
		send ATTACH_REJECT cause=plmn-not-allowed
		break 39
		run 12.2.2.1
		done registration
		note looks odd
		page ps IMSI
		skip
	E
	local deed
	for deed in 'set a break before step: 39' 'vouched for the answer "registration" to: ' 'noted: looks odd' \
		'skipped step ' 'did by hand: page ps IMSI'; do
		expect_page lab '//*[@class="list log"]' "The operator $deed"
		[[ $(junit lab //system-out) == *"The operator $deed"* ]] || fail "no '$deed' in junit.xml"
	done
	expect_page lab '//section[starts-with(h2, "by-hand-1")]' "by hand #11 plmn-not-allowed"
	expect_equal "$(junit lab /*/@tests)" 1
}

NASTY=$'<script>a="1"&\'</script>]]>\e[2J\xc2\x9b\xef\xbf\xbf'
AS_TEXT='<script>a="1"&'\''</script>]]>\x1b[2J\xc2\x9b'

# expect_inert FILE...: nothing in them that a terminal or a browser would obey.
expect_inert() {
	xmllint --noout lab/junit.xml
	cat lab/report.html lab/junit.xml lab/*/journal.jsonl "$@" >all
	LC_ALL=C expect_no_match all $'\e|\xc2\x9b'
	expect_no_match lab/report.html '<script'
}

test_a_device_name_and_a_note_stay_text() {
	printf 'break 3\nrun %s\nnote %s\ncontinue\n' $SHORT "$NASTY" |
		expect_status 0 "$SSCON" --out lab --set device.name="$NASTY"
	expect_inert out err
	expect_page lab //h1 "$AS_TEXT"
	expect_page lab '//*[@class="list log"]' "noted: $AS_TEXT"
	[[ $(junit lab //testsuite/@name) == "$AS_TEXT"* && $(junit lab //system-out) == *"noted: $AS_TEXT"* ]]
}

test_an_at_reply_stays_text() {
	write_empty_bench
	"$TOOLS/rude_modem" "+CME ERROR: $NASTY"$'\xff' >port &
	eventually test -s port
	expect_status 3 "$SSCON" run --device bench.ini --set mmi.driver=at --set mmi.port="$(cat port)" --out lab $SHORT
	grep -qF "$AS_TEXT" out
	expect_inert out err
	expect_page lab '//*[@class="outcome"]' "$AS_TEXT"
	[[ $(junit lab //error/@message) == *"$AS_TEXT"* ]]
	mv out live
	expect_status 3 "$SSCON" replay lab
	cmp live out
}

test_the_report_of_a_flood_is_bounded_and_keeps_what_was_judged() {
	expect_status 1 "$SSCON" run --out lab --fault poweroff-detach-gprs-only $SHORT
	# 10,000 more messages on each side of the one that failed.
	awk 'function flood(line) { sub(/"seq":[0-9]+/, "\"seq\":0", line); for (i = 0; i < 10000; i++) print line }
		/"decoded":"DETACH REQUEST"/ && seen { flood($0); print; flood($0); next } /"step":"7","name":"running"/ { seen = 1 } 1' \
		lab/$SHORT/journal.jsonl >edited
	mv edited lab/$SHORT/journal.jsonl
	expect_status 0 "$SSCON" report lab
	(($(page lab 'count(//details)') <= 4001))
	expect_equal "$(page lab 'count(//*[@class="gap"])')" 2
	expect_page lab '//details[@open]' "expected: Combined GPRS/IMSI detach"
}

run_tests "$@"
