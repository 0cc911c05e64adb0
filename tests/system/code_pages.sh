#!/bin/bash
# Bytes of a legacy code page, in device files and case files.
. "$(dirname "$0")/../lib.sh"

test_a_device_file_may_have_them_in_comments() {
	printf '; Caf\xe9\n[device] ; \x96\n  # \xff\nname = Caf\xc3\xa9 ; \x93x\x94\n[pics]\nlte = no;\xb5\n' >my.ini
	expect_verdict 'PASS$' --device my.ini --out lab 44.2.2.1.5
	expect_equal "$(head -n 1 lab/*/journal.jsonl | jq -r '.settings | ."device.name" + ."pics.lte"')" 'Caféno'
}

test_a_device_file_may_not_have_them_elsewhere() {
	local line
	for line in 'name = Caf\xe9' 'name = "a ; \xe9"' 'name = phone #2 \xe9' 'nam\xe9 = x' '[d\xe9vice]' \
		'[waivers]\ntlli = \xe9'; do
		printf "[device]\noperator = me\n$line\n" >my.ini
		expect_status 2 "$SSCON" list --device my.ini
		expect_match err "my.ini:$(wc -l <my.ini): byte 0xe9 is not UTF-8"
	done
}

test_a_case_may_have_them_in_comments() {
	printf '%b\n' "-- Caf\xe9's" '--[==[ \x93 ]]' \
		'\x94 ]==] return case { id = "t", title = "\xc3\xa9 \\" --", -- \xb5' \
		'step(1, --[[\xff]] remark [[--]]), } -- \xc3' >t.lua
	expect_verdict 'PASS$' --out lab t.lua
	cat lab/t/journal.jsonl $(find lab -name '*.html' -o -name '*.xml') | iconv -f UTF-8 -t UTF-8 >all
	expect_match all 'é'
	expect_status 0 "$SSCON" replay lab/t
	expect_no_match err 'changed|differ'
}

test_a_case_may_not_have_them_elsewhere() {
	local line
	for line in '"-- \xe9"' "'\\\\' -- \\xe9'" '[=[ ]] -- \xe9 ]=]' '--[[ ]] \xe9' '"\\z\n -- \xe9"'; do
		printf '%b\n' '-- \xe0' "local text = $line" >t.lua
		expect_status 2 "$SSCON" run t.lua
		expect_match err "t.lua:$(wc -l <t.lua): byte 0xe9 is not UTF-8"
	done
}

run_tests "$@"
