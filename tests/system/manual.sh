#!/bin/bash
# The man pages, and the device files that are given as examples.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

test_pages_are_clean() {
	for page in sscon.1 sscon-device.5 sscon-case.7; do
		expect_no_match "$BUILT/man/$page" '@[A-Z]+@'
		cp "$BUILT/man/$page" .
	done
	# From here mandoc finds the pages that they refer to.
	mandoc -T lint sscon.1 sscon-device.5 sscon-case.7
}

test_sscon_1_names_every_option() {
	"$SSCON" --complete "" >names
	expect_match names '^run$'
	for name in "" $(cat names); do
		"$SSCON" --complete $name -- >options
		expect_match options '^--help$'
		for option in $(cat options); do
			expect_match "$BUILT/man/sscon.1" "Fl ${option#-}( |$)"
		done
	done
}

test_sscon_device_5_has_every_key_and_no_other() {
	awk '/^\.S[sh] / { section = $3 }
	     /^\.It Ic / { for (i = 3; i <= NF; i += 2) print section "." $i "=" }' "$BUILT/man/sscon-device.5" | sort >told
	"$SSCON" --complete --set "" | grep -v '^cell[2-9]' | sort >known
	expect_match known '^ue\.stranger=$'
	diff told known
}

test_examples_of_device_files_load() {
	awk '/^\.Ed/ { out = "" } out { print >out } /^\.Bd -literal/ { out = "man-" ++n ".ini" }' "$BUILT/man/sscon-device.5"
	cat "$ROOT"/README.md "$ROOT"/docs/*.md |
		awk '/^```$/ { out = "" } out { print >out } /^```ini/ { out = "docs-" ++n ".ini" }'
	use_frozen_library
	for file in man-3.ini docs-1.ini; do [ -s $file ]; done
	for file in *.ini "$ROOT"/docs/devices/*.ini; do
		# The channel is the one thing that an example must leave to its reader.
		expect_status 0 "$SSCON" list --device "$file" $(grep -q '^type = trx' "$file" && echo --set link.arfcn=1)
		expect_match out '^44\.2\.2\.1\.5 .* (applies|N/A needs .*)$'
	done
}

without_sscon test_pages_are_clean
run_tests "$@"
