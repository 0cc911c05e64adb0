#!/bin/bash
# Options, help, where cases are found, and bash completion.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

SUBCOMMANDS="list show run replay report decode inspect rules faults check ue"

# refused REGEX ARGUMENT...
refused() {
	local reason=$1
	shift
	expect_status 2 "$SSCON" "$@"
	expect_match err "^sscon: .*$reason"
	expect_equal "$(cat out)" ""
}

# write_case FILE ID
write_case() {
	mkdir -p "$(dirname "$1")"
	cat >"$1" <<END
return case {
  id = "$2", title = "A case of my own", limit = minutes(1),
  cells = { A = { rai = RAI_1, nmo = 1 } },
  step(1, mmi.switch_off()),
}
END
}

test_help_and_version_everywhere() {
	expect_status 0 "$SSCON" --help
	mv out overview
	for name in $SUBCOMMANDS; do
		expect_match overview "^  sscon $name "
		expect_status 0 "$SSCON" "$name" --help
		expect_match out "^Usage: sscon $name "
		expect_no_match out '.{81}'
		expect_status 0 "$SSCON" "$name" --version
		expect_match out '^sscon [0-9]+\.[0-9]+\.[0-9]+$'
	done
	expect_status 0 "$SSCON" run -h
	expect_match out '^  --resume '
	expect_no_match out '--json'
}

test_mistakes_get_the_nearest_word() {
	use_frozen_library
	refused "unknown sub-command 'lsit'; did you mean list" lsit
	refused "a case goes after run" 44.2.2.1.5
	refused "unknown sub-command 'version'; did you mean --version" version
	refused "there is no case 'all'; did you mean --all" run all
	refused "unknown option '--devise'; did you mean --device" list --devise=x
	refused "unknown option '-all'; did you mean --all" run -all
	refused "unknown fault 't3311-shrot'; did you mean t3311-short" run --all --fault t3311-shrot
	refused "unknown key 'pics.grps'; did you mean pics.gprs" list --set pics.grps=no
	refused "44\.2\.2\.1\.5" show 44.2.2.1.55
	refused "'\\\\x1b\[2J'" $'\e[2J'
}

test_usage_errors() {
	refused "list does not take --out" list --out x
	refused "the console does not take --all" --all
	refused "--device needs FILE" list --device
	refused "--out needs DIR" run --out --all
	refused "--all takes no value" run --all=yes
	refused "--seed is given twice" run --all --seed 1 --seed 2
	refused "bad value '-1' for --seed" run --all --seed -1
	refused "--set needs SECTION.KEY=VALUE" list --set pics.gprs
	refused "show needs CASE" show
	refused "faults takes no arguments" faults x
	refused "run needs either cases or --all" run
	refused "run needs either cases or --all" run --all 44.2.2.1.5
	refused "--resume needs --out" run --all --resume
	refused "give it to sscon ue" run --all --set link.type=s1ap --fault t3311-short
	refused "--cases nowhere: No such file" list --cases nowhere
	refused "nothing.ini: No such file" list --device nothing.ini
}

test_set_wins_over_the_file_wherever_it_stands() {
	use_frozen_library
	printf '\xef\xbb\xbf[PICS]\r\nMode_C_then_B = "No" ; old phone\r\n' >my.ini
	expect_status 0 "$SSCON" --device my.ini list
	expect_match out '^44\.2\.1\.2\.3 .* N/A needs pics\.mode_c_then_b$'
	expect_match out '^44\.2\.2\.1\.5 +GPRS detach.* applies$'
	POSIXLY_CORRECT=1 expect_status 0 "$SSCON" --set pics.mode_c_then_b=yes list --device=my.ini
	expect_match out '^44\.2\.1\.2\.3 .* applies$'
	printf 'gprs = yse\r\n' >>my.ini
	refused "my.ini:3: bad value 'yse' for pics.gprs; did you mean yes" list --device my.ini
}

test_show_and_faults() {
	expect_status 0 "$SSCON" show 44.2.2.1.5
	expect_match out '^Source +3GPP TS 51\.010-1$'
	expect_match out '^3 +-> +ATTACH REQUEST'
	expect_match out '^4 +<- +ATTACH ACCEPT'
	expect_status 0 "$SSCON" faults
	expect_match out '^t3311-short +[a-z]'
}

test_output_that_is_lost_is_an_error() {
	expect_status 2 sh -c '"$0" faults >/dev/full' "$SSCON"
	expect_match err "standard output"
}

test_own_cases_are_found_beside_the_others() {
	use_frozen_library
	write_case .local/share/sscon/cases/a.lua my/home
	write_case one/deep/b.lua my/one
	write_case two/c.lua my/two
	write_case three/d.lua my/three
	write_case xdg/sscon/cases/e.lua my/xdg
	ln -s "$SSCON" linked
	SSCON_CASES=one::two expect_status 0 ./linked list --cases three --cases one/deep --cases ../frozen-library/share/sscon/cases
	expect_equal "$(grep -o '^my/[a-z]*' out | sort | xargs)" "my/home my/one my/three my/two"
	expect_match out '^44\.2\.2\.1\.5 '
	expect_equal "$(cat err)" ""
	XDG_DATA_HOME=$PWD/xdg expect_status 0 "$SSCON" list
	expect_equal "$(grep -o '^my/[a-z]*' out)" my/xdg
}

test_a_broken_case_does_not_stop_the_others() {
	use_frozen_library
	write_case mine/a.lua my/before
	printf '\nreturn case { oops\n' >mine/b.lua
	write_case mine/c.lua my/after
	expect_status 0 "$SSCON" list --cases mine
	expect_match err 'b\.lua:[23]:'
	expect_equal "$(grep -o '^my/[a-z]*' out | sort | xargs)" "my/after my/before"
	expect_status 0 "$SSCON" run 44.2.2.1.5 --cases mine
}

# completes LINE: what bash would offer at its end.
completes() {
	. "$ROOT/packaging/completion.bash"
	local COMP_LINE="sscon $1" COMP_WORDBREAKS=$' \t\n"\'><=;|&(:'
	local COMP_POINT=${#COMP_LINE}
	_sscon "$SSCON"
	echo "${COMPREPLY[*]}"
}

test_completion() {
	use_frozen_library
	expect_equal "$(completes '')" "$SUBCOMMANDS"
	expect_equal "$(completes '--seed 3 re')" "replay report"
	expect_equal "$(completes 'decode --d')" "--downlink"
	expect_equal "$(completes 'run --out list 44.2.1')" "44.2.1.2.3 44.2.1.2.8"
	expect_equal "$(completes 'run --fault t3311-s')" "t3311-short"
	expect_equal "$(completes 'run --fault=t3311-s')" "t3311-short"
	expect_equal "$(completes 'check --set link.ta')" "link.tap= link.tap_address= link.tap_port= link.tap_timeout="
	expect_equal "$(completes 'list --set pics.lte=')" "yes no"
	expect_equal "$(completes '--set=link.type=v')" "virtual-um"
	expect_equal "$(completes 'faults ')" ""
	write_case "my cases/a.lua" my/own
	expect_equal "$(completes 'show --cases my\ cases my/')" "my/own"
}

run_tests "$@"
