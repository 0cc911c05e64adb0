#!/bin/bash
# What a case file can say, what it cannot do, and how its mistakes are told.
. "$(dirname "$0")/../lib.sh"

ATTACH='step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST {}),'

# write_case STEPS [HEAD]: the steps start on line 3.
write_case() { printf 'return case {\n  id = "t", %s\n  %s\n}\n' "${2:-}" "$1" >t.lua; }

# verdict_of STATUS STEPS [HEAD [OPTION...]]
verdict_of() {
	write_case "$2" "${3:-}"
	expect_status "$1" "$SSCON" run t.lua "${@:4}"
}

# refused STEPS REGEX [HEAD]
refused() {
	verdict_of 2 "$1" "${3:-}"
	expect_match err "$2"
}

test_a_mistake_names_its_file_and_line_before_anything_runs() {
	refused 'step(1, expect.ATACH_REQUEST {})' 't.lua:3: .*ATTACH_REQUEST'
	refused 'step(1, expect.ATTACH_REQUEST { identiti = IMSI })' 't.lua:3: .*identity'
	refused 'step(1, expect.ATTACH_REQUEST { attach_type = "combind" })' 't.lua:3: .*combined'
	refused $'step(1, void()),\n\nstep(2, send.ATTACH_ACCEPT { ptmsi = PTMSI1 })' "t.lua:5: .*'PTMSI1'; did you mean PTMSI_1"
	refused 'step(1, when(pics.auto_atach, void()))' 't.lua:3: .*did you mean auto_attach'
	refused 'step(1, void()) step(2, void())' "t.lua:3: '}' expected"
	refused 'step(1, void()), step(1, void())' 't.lua:3: step 1: this label is in use'
	refused 'step(1, elapsed { from = 7, timer = T3311 })' 't.lua:3: step 1: there is no step 7 before it'
	refused 'step(1, void()), step(2, void()), step(3, elapsed { from = 2, to = 1, timer = T3311 })' \
		't.lua:3: step 3: `to` must be a later step'
	refused 'step(1, void()), step(2, elapsed { from = 1, to = "preamble", timer = T3311 })' 'no step preamble before it'
	refused 'step(1, expect.data_block { tlli = PTMSI_1 })' 't.lua:3: this action has more arguments than it takes'
	refused 'step(1, expect.ATTACH_REQUEST({}, { identity = IMSI }))' 't.lua:3: this action has more arguments'
	refused 'step(1, mmi.switch_off)' 't.lua:3: an action needs its brackets'
	refused 'step(1, establishment_cause "registation")' 't.lua:3: .*did you mean registration' 'rat = "utran",'
	refused 'step(1, establishment_cause "registration")' "t.lua:3: there is no establishment cause" 'rat = "eutran",'
	refused 'step(1)' 't.lua:3: expected something like expect'
	refused 'step(1, void()), expect.ATTACH_COMPLETE {}' 't.lua:3: expected something like step'
	refused 'step(1, void()), nil, step(2, void())' 't.lua:[0-9]+: expected something like step'
	refused 'step(1, send.ATTACH_ACCEPT { result = one_of("gprs") })' 't.lua:3: .*cannot be one_of'
	refused 'step(1, expect.ATTACH_REQUEST { identity = absent })' 't.lua:3: ATTACH_REQUEST always has identity'
	refused '' 'at least one step'
	refused 'step(1, void())' 't.lua:2: .*did you mean needs' 'neds = {},'
	refused 'step(1, void())' 'did you mean gprs' 'needs = { "gpsr" },'
	refused 'step(1, void())' 'verdict_at: there is no step 2' 'verdict_at = { 2 },'
	refused 'step(1, void())' 'verdict_at names no step' 'verdict_at = {},'
	echo 'local x = 1' >t.lua
	expect_status 2 "$SSCON" run t.lua
	expect_match err 'must end with `return case'
}

test_a_mistake_while_running_is_inconclusive_with_its_line() {
	verdict_of 3 $'step(1, function()\nlocal t = {}\nlog(t.a.b)\nend)'
	expect_match out "^t INCONC step 1: t.lua:5: attempt to index a nil value"
	verdict_of 3 'step(1, no_response(seconds(1)))'
	expect_match out '^t INCONC step 1: t.lua:3: this check needs a page before it'
	verdict_of 3 'step(1, function() return false end)'
	expect_match out 'returned false'
	verdict_of 3 "$ATTACH"' step(3, elapsed { from = 2, timer = T3311 })'
	expect_match out '^t INCONC step 3: T3311 cannot be measured'
	verdict_of 3 'step(1, page.ps(PTMSI_2), no_response(seconds(3))), step(2, no_response(seconds(3)))' \
		'preamble = attached {},'
	expect_match out '^t INCONC step 2: t.lua:3: this check needs a page before it'
	verdict_of 3 'step(1, optional(expect.ATTACH_REQUEST {}, establishment_cause "answer-to-paging")), step(2, mmi.switch_on(), wait(5))'
	expect_match out '^t INCONC step 1: t.lua:3: establishment_cause cannot be part of optional'
	verdict_of 3 'step(1, mmi.switch_on(), wait(5))' \
		'background = { when(true, expect.ATTACH_REQUEST {}, function() error {} end) },'
	expect_match out 'beside the case: t.lua:2: an error that is a table$'
}

test_a_function_step_performs_what_it_names() {
	verdict_of 0 'step(1, function() mmi.switch_on() local m = expect.ATTACH_REQUEST {} log("type " .. m.attach_type) end)'
	expect_match err 'type combined'
	verdict_of 1 'step(1, function() mmi.switch_on() expect.ATTACH_REQUEST { attach_type = "gprs" } end)'
	expect_match out '^t FAIL step 1: ATTACH REQUEST has Attach type'
	verdict_of 1 "$ATTACH"' step(3, function() fail("not \27[2J good") end)'
	expect_match out '^t FAIL step 3: not \\x1b\[2J good$'
}

test_a_function_inside_a_function_leaves_the_outer_one_performing() {
	verdict_of 1 "$ATTACH"' step(3, function() when(true, function() log "inner" end) expect.DETACH_ACCEPT {} end)'
	expect_match out '^t FAIL step 3: expected DETACH ACCEPT'
}

test_an_action_named_outside_its_function_is_not_lost() {
	printf 'local check = expect.ATTACH_REQUEST { attach_type = "gprs" }\nreturn case { id = "t", step(1, mmi.switch_on()),
		step(2, function() perform(check) end) }' >t.lua
	expect_status 1 "$SSCON" run t.lua
	printf 'local check = expect.ATTACH_REQUEST {}\nreturn case { id = "t", step(1, void()) }' >t.lua
	expect_status 2 "$SSCON" run t.lua
	expect_match err 't.lua:1: this action is in no step'
}

test_matchers() {
	verdict_of 0 'step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST { signature = absent, tmsi_status = present,
		attach_type = one_of("gprs", "combined"), cksn = 7, follow_on = false })'
	verdict_of 1 'step(1, mmi.switch_on()), step(2, expect.ATTACH_REQUEST { signature = present, tmsi_status = absent })'
	expect_match out 'signature = absent, expected present; TMSI status = no valid TMSI available, expected absent$'
}

test_a_message_that_no_step_expects_is_never_dropped() {
	verdict_of 1 "$ATTACH"' step(3, send.ATTACH_ACCEPT { ptmsi = PTMSI_1 })'
	expect_match out '^t FAIL step 3: ATTACH COMPLETE came, and no message was due$'
	verdict_of 1 "$ATTACH"' step(3, send.ATTACH_ACCEPT { ptmsi = PTMSI_1 }), step(4, page.ps(PTMSI_1))'
	expect_match out '^t FAIL step 4: ATTACH COMPLETE came'
}

test_a_message_from_before_its_cause_does_not_count() {
	verdict_of 1 'step(1, mmi.switch_on(), wait(seconds(5)), mmi.remove_power()), step(2, mmi.switch_on()),
		step(3, expect.ATTACH_REQUEST {})'
	expect_match out '^t FAIL step 3: ATTACH REQUEST came before "Switch on"$'
	verdict_of 1 'step(1, mmi.switch_on(), wait(seconds(5))), step(2, cell.off "A", cell.on "B"),
		step(3, expect.ATTACH_REQUEST {})'
	expect_match out '^t FAIL step 2: ATTACH REQUEST .* came, and no message was due$'
}

test_a_message_waits_for_its_step_with_its_air_time() {
	verdict_of 0 "$ATTACH"' step(3, send.ATTACH_REJECT { cause = 17 }), step(4, wait(seconds(20))),
		step(5, expect.ATTACH_REQUEST {}, elapsed { from = 3, timer = T3311 })'
	expect_match err 'came 15\.. s after ATTACH REJECT'
}

test_within_shortens_the_wait() {
	verdict_of 1 "$ATTACH"' step(3, within(seconds(5)), expect.ATTACH_REQUEST {})'
	expect_match out 'FAIL step 3: no ATTACH REQUEST within 5 s of ATTACH REQUEST$'
	verdict_of 1 "$ATTACH"' step(3, within(seconds(10)), expect.ATTACH_REQUEST {})' '' \
		--set link.time_scale=0.5 --set ue.timer_scale=0.5
	expect_match out 'FAIL step 3: no ATTACH REQUEST within 10 s of'
}

test_the_silence_of_a_device_that_was_never_heard_is_no_pass() {
	verdict_of 3 'step(1, silence(seconds(5))), step(2, page.cs(IMSI), no_response(seconds(3)))'
	expect_match out '^t INCONC step 1: the device has not been heard at all'
}

# The device is about to update its location when the page goes out.
test_a_page_that_the_device_was_too_busy_to_hear_is_repeated() {
	verdict_of 0 'step(1, wait(3), mmi.switch_on(), wait(0.2)), step(2, page.cs(IMSI)), step(3, expect.PAGING_RESPONSE {})' \
		'cells = { A = { gprs = false, att = true } }, background = { location_update {} },'
	expect_match err '0:2[0-9.]+ +step 3 ok: PAGING RESPONSE'
}

test_an_optional_step_may_happen_or_not_but_is_checked() {
	local steps="$ATTACH"' step(3, optional(expect.ATTACH_COMPLETE {})), step(4, send.ATTACH_ACCEPT { ptmsi = PTMSI_1 }),
		step(5, wait(seconds(2)))'
	verdict_of 0 "$steps"
	expect_match err 'step 3 ok: ATTACH COMPLETE'
	verdict_of 0 "$steps" '' --fault no-attach-complete
	expect_no_match err 'step 3 ok'
	verdict_of 1 'step(1, optional(location_update { identity = TMSI_3 })), step(2, mmi.switch_on()),
		step(3, wait(seconds(10)))' 'cells = { A = { gprs = false } },'
	expect_match out '^t FAIL step 1: LOCATION UPDATING REQUEST has Mobile identity = IMSI'
}

test_an_optional_step_also_checks_what_is_otherwise_only_logged() {
	verdict_of 1 "$ATTACH"' step(3, send.ATTACH_ACCEPT { ptmsi = PTMSI_1 }), step(4, expect.ATTACH_COMPLETE {}),
		step(5, optional(expect.ACTIVATE_PDP_CONTEXT_REQUEST { nsapi = 9 })), step(6, wait(seconds(10)))' '' \
		--set ue.pdp_request=yes
	expect_match out '^t FAIL step 5: ACTIVATE PDP CONTEXT REQUEST has Requested NSAPI = 5'
}

test_the_time_limit_is_inconclusive() {
	verdict_of 3 'step(1, wait(minutes(2)))' 'limit = minutes(1),'
	expect_match out '^t INCONC step 1: the time limit of 60 s has passed$'
}

test_a_send_that_cannot_be_delivered_is_inconclusive() {
	verdict_of 3 'step(1, send.MM_IDENTITY_REQUEST {})'
	expect_match out 'INCONC step 1: .*no CS connection'
	verdict_of 3 'step(1, mmi.remove_power()), step(2, send.IDENTITY_REQUEST {})' 'preamble = attached {},'
	expect_match out 'INCONC step 2: IDENTITY REQUEST could not be delivered'
}

test_send_hex_takes_hex_as_logs_print_it() {
	verdict_of 0 "$ATTACH"' step(3, send.hex "0x08, 0x15, 0x01"), step(4, expect.IDENTITY_RESPONSE { identity = IMSI })'
	write_case "step(1, send.hex '0821$(printf '%0400d' 0)ee')"
	expect_status 0 "$SSCON" show t.lua
	expect_match out '0ee'
}

test_a_case_saved_on_windows_runs() {
	local original=$ROOT/cases/51.010-1/44.2.2.1.5.lua
	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$original"; } >bom.lua
	sed 's/$/\r/' "$original" | iconv -t UTF-16 >wide.LUA
	expect_status 0 "$SSCON" run bom.lua wide.LUA
	expect_equal "$(grep -c '^44.2.2.1.5 PASS$' out)" 2
}

test_a_case_reaches_no_file_process_or_loader() {
	for name in io os require package load loadfile dofile debug coroutine pcall getmetatable setmetatable rawset \
		collectgarbage _G SETTINGS; do
		refused "step(1, remark(tostring($name)))" "t.lua:3: there is no name '$name'"
	done
	for call in 'string.dump(tostring)' '("x"):dump()' '("x"):rep(9)' '("x"):find("x")' 'table.move({}, 1, 2, 3)'; do
		refused "step(1, remark(tostring($call)))" 't.lua:3: attempt to call a nil value'
	done
}

test_bytecode_is_refused() {
	write_case 'step(1, void())'
	luac5.4 -o compiled.lua t.lua
	expect_status 2 "$SSCON" run compiled.lua
	expect_match err 'compiled.lua.*(not text|binary|not a text)'
}

test_one_case_cannot_change_the_next() {
	write_case 'step(1, function() pics.switch_off_button = false; T3311.seconds = 1; expect.ATTACH_REQUEST = void end)'
	expect_status 0 "$SSCON" run t.lua 44.2.1.2.8
	expect_match err 'step 30 ok: DETACH REQUEST'
}

test_a_step_says_how_many_of_its_notes_it_leaves_out() {
	echo 'local function notes(count) return function() for i = 1, count do log("n" .. i) end end end
		return case { id = "t", step(1, notes(100)), step(2, notes(103)) }' >t.lua
	expect_status 0 "$SSCON" run t.lua
	expect_match err 'step 1 ok: n1; .*; n100$'
	expect_match err 'step 2 ok: n1; .*; n100; and 3 more$'
}

test_an_endless_loop_ends_with_its_line_and_the_next_case_runs() {
	printf 'local n = 0\nwhile true do n = n + 1 end\n' >t.lua
	expect_status 2 "$SSCON" run t.lua
	expect_match err 't.lua:2: .*endless loop'
	write_case $'step(1, function()\nwhile true do end\nend)'
	expect_status 3 "$SSCON" run t.lua 44.2.2.1.5
	expect_match out '^t INCONC step 1: t.lua:4: .*endless loop'
	expect_match out '^44.2.2.1.5 PASS$'
	verdict_of 3 'step(1, function() while true do wait(seconds(0.000001)) end end)' '' --quiet
	expect_match out '^t INCONC step 1: t.lua:3: .*endless loop'
	verdict_of 3 'step(1, function() local function f() return f() + 1 end f() end)'
	expect_match out '^t INCONC step 1: t.lua:3: .*(stack overflow|memory|endless)'
}

test_no_single_operation_and_no_row_of_steps_outlasts_the_limit() {
	local holes='local t = {} for i = 0, 60 do t[1 << (60 - i)] = 1 end'
	write_case "step(1, function() $holes table.insert(t, 1, 0) end)"
	expect_status 3 timeout -s KILL 60 "$SSCON" run t.lua
	expect_match out '^t INCONC step 1: t.lua:3: a list has at most'
	write_case 'step(1, function() local s = "\0" for _ = 1, 23 do s = s .. s end while s <= s:sub(1) do end end)'
	expect_status 3 timeout -s KILL 60 "$SSCON" run t.lua
	expect_match out '^t INCONC step 1: t.lua:3: the script makes a string of more than 256 KB$'
	echo 'local c = { id = "t" } for i = 1, 2000 do c[i] = step(i, function() for _ = 1, 1e7 do end end) end
		return case(c)' >t.lua
	expect_status 3 timeout -s KILL 60 "$SSCON" run --quiet t.lua
	expect_match out '^t INCONC step [0-9]+: t.lua:1: .*endless loop'
}

test_a_memory_hog_ends_with_its_line_and_the_next_case_runs() {
	write_case $'step(1, function()\nlocal t, s = {}, "x" for _ = 1, 16 do s = s .. s end while true do t[#t + 1] = s .. #t end\nend)'
	expect_status 3 "$SSCON" run t.lua 44.2.2.1.5
	expect_match out '^t INCONC step 1: t.lua:4: the script needs more than 32 MB of memory$'
	expect_match out '^44.2.2.1.5 PASS$'
	write_case $'step(1, function()\nHOARD = {} for i = 1, math.huge do HOARD[i] = { i } end\nend)'
	expect_status 3 "$SSCON" run t.lua 44.2.2.1.5
	expect_match out '^t INCONC step 1: t.lua:4: the script (needs more|has computed)'
	expect_match out '^44.2.2.1.5 PASS$'
}

test_a_weakened_check_never_ends_in_pass() {
	SSCON_AUDIT=19:silence expect_status 3 "$SSCON" run 44.2.1.2.8
	expect_match out 'INCONC all steps passed, with the check .* weakened'
}

run_tests "$@"
