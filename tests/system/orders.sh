#!/bin/bash
# Standing orders, and the time to the device's next try.
. "$(dirname "$0")/../lib.sh"

session() { expect_status "$1" "$SSCON" --out run "${@:2}"; }

# expect_messages REGEX TEXT: the messages whose names match, as tshark reads them.
expect_messages() {
	tshark -r run/by-hand-1/trace.pcapng -o nas-eps.null_decipher:TRUE -T fields -e _ws.col.Info 2>/dev/null >read
	expect_equal "$(grep -oiE "$1" read | tr A-Z a-z | paste -sd ,)" "$2"
}

test_orders_take_their_turns() {
	session 0 <<-E
		auto reject ATTACH_REQUEST cause=network-failure times=2
		auto ignore ATTACH_REQUEST times=1
		auto accept ATTACH_REQUEST periodic_timer=1min ready_timer=10
		auto list
		mmi on
		wait ATTACH_COMPLETE 100
		auto
		wait ROUTING_AREA_UPDATE_REQUEST 75
	E
	expect_messages 'attach (request|reject|accept)' \
		'attach request,attach reject,attach request,attach reject,attach request,attach request,attach accept'
	expect_equal "$(grep -cE 'came 15\.[0-9] s after ATTACH REJECT: that fits T3311 \(15 s\)' out)" 2
	expect_match out 'after the unanswered one: that fits T3310 \(15 s\)'
	expect_equal "$(grep -E '^  (reject|ignore|accept)' out | cut -d' ' -f3 | paste -sd ,)" reject,ignore,accept,accept
}

test_a_retry_that_fits_no_timer_is_said_to() {
	session 0 --fault t3311-short <<<$'auto reject ATTACH_REQUEST cause=17\nmmi on\nwait 40'
	expect_match out 'after ATTACH REJECT: no timer fits; the nearest is T3311 \(15 s\)'
	expect_no_match out 'that fits'
}

test_the_timer_is_the_one_that_the_ss_has_given() {
	session 0 --set pics.release=10 <<-E
		cell A rat=eutran
		auto reject ATTACH_REQUEST cause=22 t3346=2min times=1
		auto reject ATTACH_REQUEST cause=17 t3402=4min
		mmi on
		wait 450
	E
	expect_equal "$(grep -o 'that fits T[0-9]* ([^)]*)' out | uniq | head -n 3 | paste -sd ,)" \
		'that fits T3346 (2 min),that fits T3411 (10 s),that fits T3402 (4 min)'
}

test_a_reject_is_protected_unless_the_order_says_otherwise() {
	for rat in utran eutran; do
		for protection in '' protection=none; do
			rm -rf run
			session 0 <<<"cell A rat=$rat"$'\n'"auto reject ATTACH_REQUEST cause=3 $protection"$'\nmmi on\nwait ATTACH_REJECT'
			expect_equal "$(grep -c 'SS->UE AUTHENTICATION' out)" "$([ "$protection" ] && echo 0 || echo 1)"
		done
	done
}

# each RAT REQUEST ANSWERS COMMAND...: an attached device is brought to the request, once for each kind of order.
each() {
	local verb answer seen
	for verb in accept 'reject' ignore; do
		answer=$(tr ' ' '\n' <<<"$3" | sed -n "s/^$verb=//p")
		[ -n "$answer" ] || [ $verb = ignore ] || continue
		rm -rf run
		printf '%s\n' "cell A rat=$1" 'auto on' 'mmi on' 'wait 30' 'auto off' \
			"auto $verb $2 times=1 $([ $verb != reject ] || echo cause=111)" 'note now' "${@:4}" "wait $2" 'wait 3' |
			session 0
		seen=$(sed -n '/standing order/,$p' out | grep -oE 'SS->[A-Z]+ [A-Z ]+(ACCEPT|REJECT)' | head -n 1 | cut -d' ' -f2-)
		expect_match out "standing order: $verb $2"
		expect_equal "$1 $verb $2: ${seen// /_}" "$1 $verb $2: ${answer#-}"
	done
}

test_the_requests_of_gsm_and_umts() {
	for rat in geran utran; do
		each $rat ROUTING_AREA_UPDATE_REQUEST 'accept=ROUTING_AREA_UPDATE_ACCEPT reject=ROUTING_AREA_UPDATE_REJECT' \
			'cell B on area=RAI-2' 'cell A off'
		each $rat LOCATION_UPDATING_REQUEST 'accept=LOCATION_UPDATING_ACCEPT reject=LOCATION_UPDATING_REJECT' \
			'cell B on area=RAI-2 gprs=no' 'cell A off'
		each $rat DETACH_REQUEST accept=DETACH_ACCEPT 'mmi detach'
	done
	each utran SERVICE_REQUEST 'accept=- reject=SERVICE_REJECT' release 'page ps'
}

test_the_requests_of_lte() {
	each eutran TRACKING_AREA_UPDATE_REQUEST 'accept=TRACKING_AREA_UPDATE_ACCEPT reject=TRACKING_AREA_UPDATE_REJECT' \
		'cell B on area=001-01-7' 'cell A off'
	each eutran DETACH_REQUEST accept=DETACH_ACCEPT 'mmi detach'
	each eutran SERVICE_REQUEST 'accept=- reject=SERVICE_REJECT' release 'page ps'
}

test_a_request_for_a_session_is_rejected_in_its_own_transaction() {
	session 0 --set ue.pdp_request=yes <<<$'auto on\nauto reject ACTIVATE_PDP_CONTEXT_REQUEST cause=27\nmmi on\nwait 100'
	expect_messages 'activate pdp context re[a-z]+' 'activate pdp context request,activate pdp context reject'
	expect_match out 'ACTIVATE PDP CONTEXT REJECT .*#27'
}

test_a_wrong_order_is_refused_and_changes_nothing() {
	session 2 <<-E
		auto reject ATTACH_REQUEST cause=3
		auto reject ATTACH_REQUEST
		auto reject ATTACH_REQUEST cause=nonsense
		auto reject ATTACH_REQUEST cause=3 times=0
		auto accept ATTACH_REQUEST ptsmi=P-TMSI-1
		auto ignore ATTACH_REQUEST cause=3
		auto reject DETACH_REQUEST cause=3
		auto accept ACTIVATE_PDP_CONTEXT_REQUEST
		auto ignore ATTACH_COMPLETE
		auto rejcet
		auto list all
		auto clear DETACH_REQUEST
		auto list
	E
	expect_equal "$(grep -c '^sscon: line' err)" 10
	for why in 'say why' nonsense 'times must be' ptmsi 'sends nothing' 'has no reject' 'only be rejected' 'no request' reject; do
		expect_match err "$why"
	done
	expect_equal "$(grep '^  [a-z]' out)" '  reject ATTACH_REQUEST cause=3'
}

test_orders_rest_during_a_case_and_can_be_cleared() {
	session 0 <<-E
		auto reject ATTACH_REQUEST cause=17
		run 44.2.2.1.5
		mmi on
		wait ATTACH_REJECT
		auto clear
		note cleared
		wait ATTACH_REQUEST
		wait 5
	E
	expect_match out '^44.2.2.1.5 PASS$'
	sed -n '/cleared 1 order/,$p' out >after
	expect_match after 'ATTACH REQUEST'
	expect_no_match after 'SS->MS ATTACH'
}

test_what_orders_did_is_saved() {
	for rat in geran utran eutran; do
		session 0 <<-E
			cell A rat=$rat
			auto reject ATTACH_REQUEST cause=17 times=1
			auto ignore ATTACH_REQUEST times=1
			auto accept ATTACH_REQUEST
			mmi on
			wait ATTACH_COMPLETE 200
			save $rat.lua
		E
		expect_match $rat.lua 'send.ATTACH_REJECT.*network-failure'
		expect_verdict PASS $rat.lua
	done
}

run_tests "$@"
