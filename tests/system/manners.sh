#!/bin/bash
# No manner of the reference device is wrong: every case passes with each, and tshark sees that it really showed.
# No manner changes what applies, so the cases are listed without them.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"

MANNERS=(classmark_change=yes measurement_reports=yes llc_null=yes llc_xid=yes pdp_request=yes repeat_request=yes
	follow_on=yes unknown_ies=yes long_capability=yes two_phase_access=yes block_loss=5 update_after_five=yes
	sqn_ahead=yes foreign_guti=yes stale_ksi=yes security_octets=4 security_octets=5 combined_eps=yes
	defer_esm_information=yes mm_null=yes pdn_type=ipv6 asks_for_dns=yes bearer_requests=yes stranger=yes)

# passes CASE OPTION...
passes() {
	expect_status 0 "$SSCON" run "$@"
	expect_match out "^$1 PASS$"
}

test_each_kind_of_case_passes_with_each_manner() {
	local manner
	list_cases
	for manner in "${MANNERS[@]}"; do share_passes 8 --set "ue.$manner"; done
}

test_every_case_passes_with_all_manners_at_once() {
	local seed
	list_cases
	for seed in 1 2 3; do share_passes 3 --seed $seed $(printf -- '--set ue.%s ' "${MANNERS[@]}"); done
}

# What a SIM arrives with is gone after the first case that authenticates.
test_a_case_passes_with_a_sim_from_elsewhere() {
	local manner
	list_cases
	for manner in sqn_ahead foreign_guti stale_ksi; do
		next_share 16
		run_share_singly --set "ue.$manner=yes"
		expect_only 'PASS$' "$manner"
	done
}

test_strangers_decide_no_verdict() {
	local seed
	list_cases
	for seed in 2 3 4 5 6; do
		next_share 10
		run_share --seed $seed --set ue.stranger=yes
		# With few connections to go by, a stranger's request can leave the tap's lag in doubt.
		expect_only 'PASS$|INCONC .*the RRC tap' $seed
	done
}

# shows CASE FILTERS MANNER...: more packets match each line of FILTERS with the manners than without them.
shows() {
	local id=$1 filters=$2 kind
	rm -rf plain mannered
	passes "$id" --out plain
	passes "$id" --out mannered $(printf -- '--set ue.%s ' "${@:3}")
	for kind in plain mannered; do
		tshark -r "$(find $kind -name trace.pcapng)" -qz "io,stat,0,$(paste -sd, <<<"$filters")" 2>/dev/null |
			grep '<>' | tr -d ' ' | cut -d'|' -f3- | tr '|' '\n' | sed -n '/./p' | sed -n '1~2p' >$kind.counts
	done
	expect_equal "$(wc -l <<<"$filters")" "$(wc -l <mannered.counts)"
	paste plain.counts mannered.counts - <<<"$filters" >counts
	awk '$2 <= $1 { print "did not show: " $0; bad = 1 } END { exit bad }' counts
}

test_the_gprs_manners_show_on_the_air() {
	shows 44.2.2.2.3 'gsm_a.dtap.msg_rr_type == 0x16
gsm_a.dtap.msg_sm_type == 0x41
gsm_a.dtap.msg_gmm_type == 0x08
gsm_a.gm.gmm.for == 1
gsm_a.gm.gmm.net_cap.epc == 1
gsm_a.ext_periodic_timers == 1
e212.imsi == "999990000000017"' \
		classmark_change=yes pdp_request=yes repeat_request=yes follow_on=yes long_capability=yes unknown_ies=yes \
		stranger=yes
}

test_the_lte_manners_show_on_the_air() {
	shows basic/eps-attach 'nas_eps.emm.cause == 21
nas_eps.emm.mme_code == 9
nas_eps.nas_msg_emm_type == 0x41 && nas_eps.emm.nas_key_set_id == 0
nas_eps.nas_msg_emm_type == 0x5d && nas_eps.emm.gea1 == 1
nas_eps.emm.eps_att_type == 2
nas_eps.nas_msg_esm_type == 0xda' \
		sqn_ahead=yes foreign_guti=yes stale_ksi=yes security_octets=5 combined_eps=yes defer_esm_information=yes
}

# bearer FIELDS MANNER...: those of the default bearer, as tshark reads them.
bearer() {
	rm -rf evidence
	passes basic/eps-attach --out evidence $(printf -- '--set ue.%s ' "${@:2}")
	tshark -r evidence/basic/eps-attach/trace.pcapng -Y 'nas_eps.nas_msg_esm_type == 0xc1' -T fields \
		$(printf -- '-e %s ' $1 _ws.expert.message) 2>/dev/null | xargs
}

test_the_default_bearer_follows_the_request() {
	local address='nas_eps.esm_pdn_type nas_eps.esm.pdn_ipv4 nas_eps.esm.pdn_ipv6_if_id gsm_a.gm.sm.apn'
	local dns='ipcp.opt.pri_dns_address ipcp.opt.sec_dns_address ppp.code ppp.identifier gsm_a.gm.sm.pco.dns.ipv4
		gsm_a.gm.sm.pco.dns.ipv6 gsm_a.gm.sm.pco.ipv4_link_mtu_size'
	expect_equal "$(bearer "$address $dns" pdn_type=ipv4)" '1 192.0.2.2 internet'
	expect_equal "$(bearer "$address $dns" pdn_type=ipv6 asks_for_dns=yes)" '2 0000000000000002 internet 2001:db8::53'
	expect_equal "$(bearer "$address $dns" pdn_type=ipv4v6 asks_for_dns=yes defer_esm_information=yes)" \
		'3 192.0.2.2 0000000000000002 test 192.0.2.53 192.0.2.53 3 7 192.0.2.53 2001:db8::53 1358'
}

test_requests_for_further_bearers_are_turned_down() {
	shows basic/eps-paging "$(printf 'nas_eps.nas_msg_esm_type == %s\n' 0xd4 0xd5 0xd6 0xd7)" bearer_requests=yes
	shows basic/ps-paging "$(printf 'gsm_a.dtap.msg_sm_type == %s\n' 0x4d 0x4f 0x4a 0x55)" bearer_requests=yes
}

run_tests "$@"
