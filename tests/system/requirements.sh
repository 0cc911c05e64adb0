#!/bin/bash
# The conformance requirements of a case, and checks that something is deleted.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/evidence.sh"

# unmet ARGUMENT...: the requirements of one case that are not met.
unmet() {
	rm -rf lab
	"$SSCON" run --out lab "$@" >out 2>err || true
	junit lab //system-out | sed -n 's/^requirement \([^:]*\):.*/\1/p' >states
	[ -s states ] || echo "no requirement at all"
	grep -v ' met$' states | paste -sd,
}

test_every_specification_case_states_its_requirements() {
	local file
	for file in $(printf '%s\n' "$ROOT"/cases/[0-9]*/*.lua | sample); do
		expect_status 0 "$SSCON" show "$file"
		expect_match out '^Requirement 1.*\(steps? [0-9]'
	done
}

test_a_requirement_is_met_broken_or_not_observed() {
	expect_equal "$(unmet 44.2.1.2.8 --set ue.update_after_five=yes)" ""
	expect_equal "$(unmet 44.2.1.2.8)" "2f not observed"
	expect_equal "$(unmet 44.2.1.2.8 --fault keeps-rai-after-five)" \
		"2c broken,2f not observed,2g not observed,3 not observed"
	expect_equal "$(page lab '//table[contains(@class, "requirements")]//tr[@class="bad"]')" \
		"2cIt deletes its RAI (step 20)broken"
}

test_each_item_that_is_kept_breaks_its_own_requirement() {
	local id fault label
	while read -r id fault label; do
		unmet "$id" --fault "$fault" --set ue.update_after_five=yes --set pics.auto_attach_outstanding=no >/dev/null
		expect_match out "^$id FAIL"
		expect_match states "^$label broken$"
	done <<-END
		44.2.1.2.8 keeps-ptmsi-after-five 2a
		44.2.1.2.8 keeps-signature-after-five 2b
		44.2.1.2.8 keeps-gprs-cksn-after-five 2d
		44.2.1.2.8 keeps-tmsi-after-five 2e
		44.2.1.2.8 keeps-lai-after-five 2f
		44.2.1.2.8 keeps-cksn-after-five 2g
		44.2.2.2.5 keeps-ptmsi-after-cause12 1.2a
		44.2.2.2.5 keeps-signature-after-cause12 1.2b
		44.2.2.2.5 keeps-rai-after-cause12 1.2c
		44.2.2.2.5 keeps-gprs-cksn-after-cause12 1.2d
		44.2.2.2.5 keeps-tmsi-after-cause12 1.4a
		44.2.2.2.5 keeps-lai-after-cause12 1.4b
		44.2.2.2.5 keeps-cksn-after-cause12 1.4c
		9.2.1.1.22 keep-guti-after-five 1b
		9.2.1.1.22 keeps-last-tai-after-five 1c
		9.2.1.1.22 keeps-ksi-after-five 1d
	END
}

test_a_broken_rule_breaks_no_requirement() {
	expect_equal "$(unmet "$SHORT" --fault never-adopts-new-tlli)" "1 not observed"
}

# write_case HEAD
write_case() {
	cat >t.lua <<-END
		return case { id = "t", $1
		  step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}), step(3, send.ATTACH_REJECT { cause = 11 }),
		  step(4, cell.off "A", cell.on "B"), step(5, expect.ATTACH_REQUEST { signature = deleted }),
		  cells = { A = { rai = RAI_2 }, B = { rai = RAI_1 } } }
	END
}

test_what_the_device_never_had_is_not_seen_to_be_deleted() {
	write_case 'preamble = idle_updated { signature = SIG_1 },'
	expect_verdict 'PASS$' t.lua
	write_case 'preamble = idle_updated {},'
	expect_verdict 'INCONC step 5: the device was never seen to hold .*P-TMSI signature' t.lua
}

# refused REQUIREMENTS REGEX
refused() {
	write_case "requirements = { $1 },"
	expect_status 2 "$SSCON" show t.lua
	expect_match err "t.lua:[0-9]+: .*$2"
}

test_a_mistake_in_a_requirement_shows_when_the_case_is_read() {
	refused '{ "1", "text", steps = { 9 } }' "there is no step '9'"
	refused '{ "1", "text", steps = { "5:rai" } }' "step 5 does not check the field 'rai'"
	refused '{ "1", "text", steps = {} }' 'write a requirement as'
	refused '"text"' 'write a requirement as'
	refused '{ "1", "a", steps = { 2 } }, { "1", "b", steps = { 5 } }' "'1' is in use"
	refused 'first = { "1", "a", steps = { 2 } }' 'requirements is a list'
}

run_tests "$@"
