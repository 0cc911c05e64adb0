#!/bin/bash
# sscon ue and its AT port, and sscon check.
. "$(dirname "$0")/../lib.sh"

# The example of docs/mmi.md, on a loopback address that no other test has.
write_bench() {
	awk '/^## The reference device/ { here = 1 } /^```$/ { on = 0 } on; here && /^```ini/ { on = 1 }' "$ROOT/docs/mmi.md" |
		sed "s/127.0.0.1/127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).1/" >bench.ini
}

start_ue() {
	rm -f ue.out
	"$SSCON" ue --device bench.ini "$@" >ue.out 2>ue.err &
	ue=$!
	eventually test -s ue.out
}

open_port() {
	exec 3<>at-port
	: >heard
	cat <&3 >>heard &
}

# asks COMMAND: the lines that come back, to the final result, joined by "|".
asks() {
	: >heard
	printf '%s\r' "$1" >&3
	eventually grep -qE $'^(OK|.*ERROR.*)\r$' heard
	tr -s '\r\n' '|' <heard | sed 's/^|//; s/|$//'
}

test_ue_answers_like_a_modem() {
	write_bench
	start_ue --set pics.mode_a=no
	expect_equal "AT port: $(readlink at-port)" "$(cat ue.out)"
	open_port
	expect_equal "$(asks 'at + cimi')" "at + cimi|001010123456789|OK"
	expect_equal "$(asks ATE0)" "ATE0|OK"
	expect_equal "$("$SSCON" --version | sed 's/ / reference device /')|OK" "$(asks ATI)"
	expect_equal "$(asks 'AT+CFUN?')" "+CFUN: 0|OK"
	expect_equal "$(asks AT+CFUN=1)" "+CPIN: READY|OK"
	expect_equal "$(asks 'AT+CFUN?')" "+CFUN: 1|OK"
	expect_equal "$(asks 'AT+CGCLASS="CC"')" "OK"
	expect_equal "$(asks 'AT+CGCLASS="A"')" "+CME ERROR: operation not allowed"
	expect_equal "$(asks 'AT+CGCLASS?')" '+CGCLASS: "CC"|OK'
	expect_equal "$(asks 'AT+COPS=1,2,"002101"') $(asks 'AT+COPS?')" 'OK +COPS: 1|OK'
	expect_equal "$(asks 'AT+COPS=1,2,"0021"')" ERROR
	expect_equal "$(asks AT+CEMODE=2) $(asks 'AT+CEMODE?')" 'OK +CEMODE: 2|OK'
	expect_equal "$(asks AT+XSIM=0)" "+CPIN: NOT INSERTED|OK"
	expect_equal "$(asks AT+COPS=0)" "+CME ERROR: operation not allowed"
	expect_equal "$(asks AT+XSIM=1)" "+CPIN: READY|OK"
	expect_equal "$(asks AT+CFUN=7)" "ERROR"
	expect_equal "$(asks "AT+CFUN=0$(printf '%600s' x)")" "ERROR"
	expect_equal "$(asks AT+XUNPLUG)" "+CPIN: NOT READY|OK"
	kill $ue
	wait $ue
	[ ! -L at-port ]
}

test_ue_replaces_only_its_own_kind_of_link() {
	write_bench
	echo precious >at-port
	expect_status 2 "$SSCON" ue --device bench.ini
	expect_match err "mmi.port at-port exists"
	expect_equal "$(cat at-port)" precious
	mv at-port real-modem
	ln -s real-modem at-port
	expect_status 2 "$SSCON" ue --device bench.ini
	expect_equal "$(readlink at-port)" real-modem
	rm real-modem
	start_ue --on
	open_port
	[[ $(asks 'AT+CFUN?') == *"+CFUN: 1|OK" ]]
}

test_ue_needs_a_link() {
	expect_status 2 "$SSCON" ue
	expect_match err "ue needs link.type virtual-um, iuh or s1ap"
}

expect_all_well() {
	expect_status 0 "$SSCON" check "$@"
	expect_equal "$(grep -cE '^(device file|link|cell on air|MMI|device seen) +ok ' out)" 5
}

test_check_with_the_builtin_device() {
	expect_all_well
	expect_match out "^device seen .*CHANNEL REQUEST.* then ATTACH REQUEST with the SIM's IMSI"
	expect_all_well --set pics.gsm=no --set pics.gprs=no
	expect_match out "^cell on air .* utran"
	expect_all_well --set pics.gsm=no --set pics.gprs=no --set pics.umts=no --set ue.stranger=yes
	expect_match out "^cell on air .* eutran"
	expect_all_well --set pics.gsm=no --set pics.auto_attach=no --set pics.switch_off_button=no
}

test_check_through_the_at_port() {
	write_bench
	start_ue --set ue.timer_scale=0.1
	expect_all_well --device bench.ini --set link.time_scale=0.2 --set mmi.mode_a=operator \
		--set mmi.remove_sim= --set mmi.select_plmn=operator --set mmi.detach_cs= --set pics.cs_detach=no
	expect_match out '^warning +some cases need an operator, or a command in .mmi., for: remove_sim, select_plmn$'
	expect_match out "^MMI .* at; left to the operator: mode_a$"
	expect_equal "$(grep -o 'AT+CFUN=.' ue.err | xargs)" "AT+CFUN=0 AT+CFUN=1 AT+CFUN=0"
}

test_check_notices_another_imsi() {
	write_bench
	start_ue --set sim.imsi=001019999999999
	expect_status 2 "$SSCON" check --device bench.ini --set link.time_scale=0.08
	expect_match out "^device seen +FAILED .* IMSI 001019999999999, but sim.imsi is 001010123456789"
}

# fails_at LINE REGEX OPTION...
fails_at() {
	expect_status 2 "$SSCON" check --device bench.ini --set link.time_scale=0.001 "${@:3}"
	expect_match out "^$1 +FAILED +$2"
	expect_equal "$(grep -vc ^warning out) $(grep -c FAILED out)" "5 1"
}

test_check_names_the_part_that_fails() {
	write_bench
	local commands=(--set mmi.driver=command --set mmi.switch_off=true)
	fails_at "device file" "--set: unknown key" --set link.prot=1
	expect_match out "^device seen +not tried$"
	fails_at link ".* must differ" --set link.port=14729
	fails_at "cell on air" "the PICS has no radio access" --set pics.gsm=no --set pics.gprs=no
	fails_at "cell on air" ".*Start the transceiver" --set link.type=trx --set link.arfcn=1 --set link.port=14800 \
		--set link.ctrl_port=none
	fails_at MMI "cannot open mmi.port at-port: No such file" --set mmi.timeout=0.1
	fails_at MMI "cannot open mmi.port bench.ini: not a serial port" --set mmi.port=bench.ini
	fails_at MMI "switch_on needs an operator" --set mmi.driver=operator
	fails_at MMI "mmi.switch_on ended with status 1: no .x1b.1mrelay" "${commands[@]}" \
		--set 'mmi.switch_on=printf "no \033[1mrelay"; false'
	fails_at "device seen" "no access in 3 s" "${commands[@]}" --set mmi.switch_on=true
}

run_tests "$@"
