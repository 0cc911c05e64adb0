#!/bin/bash
# Devices that are easy to misjudge. Each is judged twice: as a fault or a manner of the reference device, and, where
# the recordings are at hand, from the journal that was made of it.
. "$(dirname "$0")/../lib.sh"

RECORDINGS=${SSCON_RECORDINGS:-$ROOT/../shared/recordings}

# Its name; the case, with options where a fault of that name will not do; the verdict; that of its recording, if it
# differs. The recordings of lawful devices end where they were failed.
DEVICES='keeps-rai-after-five;44.2.1.2.8;FAIL step 20: .* Old routing area identification = RAI-1, expected deleted
keeps-signature-after-five;44.2.1.2.8;FAIL step 20: .* Old P-TMSI signature = SIG-., expected absent
keeps-lai-after-cause12;44.2.2.2.5 --fault keeps-lai-after-cause12 --set pics.auto_attach_outstanding=no;FAIL step 25: .* Location area identification = 002-01-1, expected deleted
keeps-cksn-after-cause12;44.2.2.2.5;FAIL step (25|31): .* sequence number = [0-6], expected 7
keeps-deleted-ptmsi-as-tlli-after-five;44.2.1.2.8;FAIL step 20: .* TLLI 80000001, expected a random one \(rule tlli,
attach-on-wrong-cell;44.2.2.2.5;FAIL step 27: no ATTACH REQUEST .* of cell C on;FAIL step 27: .* on cell B, which is off \(rule serving-cell,
umts-service-request-old-ptmsi;12.2.2.1;FAIL step 30: .* P-TMSI = P-TMSI-1, expected P-TMSI-2
umts-attach-wrong-signature;12.2.2.1;FAIL step 18: .* signature = ae9ffe, .*\(rule p-tmsi-signature,
lte-emergency-attach-at-step-14;9.2.1.1.22;FAIL step 14: .* attach type = EPS emergency attach
lte-keeps-security-context-after-five;9.2.1.1.22;FAIL step 14: .* has no key \(rule nas-integrity,
never-adopts-new-tlli;44.2.2.1.5;FAIL step 7: .* expected the local one of P-TMSI-1 \(rule tlli,
pdp-request-in-forbidden-la;44.2.2.2.5;FAIL step 9: ACTIVATE PDP CONTEXT REQUEST .*\(rule no-context,
imsi-attach-typed-periodic;44.2.1.2.3;FAIL step 3: .*Periodic updating.*\(rule update-type,
lu-in-last-instant-of-silence;44.2.2.2.5;FAIL step 9: LOCATION UPDATING REQUEST .* began 0\.. s before the end
lte-attach-unprotected;9.2.1.1.22;INCONC step 2: .* not integrity protected .*\(rule nas-integrity,
lte-wrong-bearer-id;9.2.1.1.22 --fault lte-wrong-bearer-id@2;INCONC step 15-26: .* identity = 9, .*\(rule bearer-identity,
slow-switch-off-7s;44.2.2.2.4 --set ue.switch_off_delay=7;PASS$;INCONC step 3: the recording ends
slow-second-boot-130s;44.2.2.1.5 --set ue.boot_delay=130;PASS$;INCONC step 3: the recording ends
rel10-no-attach-while-imsi-attached;44.2.1.2.3 --set pics.release=10;PASS$;INCONC step 13: .* the recording has no more
detach-after-pdp-reject;44.2.2.2.4 --set ue.detach_after_pdp_reject=yes;INCONC step 12: DETACH REQUEST .* the SS has refused it
rau-after-attach;44.2.2.2.4 --set ue.update_after_attach=yes;INCONC step 12: ROUTING AREA UPDATE REQUEST .* may update its area
mm-null;basic/location-update --set ue.mm_null=yes;PASS$'

test_each_as_a_fault_or_a_manner() {
	local name arguments verdict
	while IFS=';' read -r name arguments verdict _; do
		[[ $arguments == *--* ]] || arguments+=" --fault $name"
		expect_verdict "$verdict" $arguments
	done <<<"$DEVICES"
}

test_each_from_its_recording() {
	local name verdict recorded
	[ -d "$RECORDINGS" ] || skip "no recordings in $RECORDINGS"
	expect_equal "$(cut -d';' -f1 <<<"$DEVICES")" "$(cut -f1 "$RECORDINGS/expected.tsv")"
	while IFS=';' read -r name _ verdict recorded; do
		"$SSCON" replay "$RECORDINGS/$name" >out 2>err || true
		expect_match out "^[^ ]+ ${recorded:-$verdict}"
		expect_match out "^[^ ]+ ($(grep -P "^$name\t" "$RECORDINGS/expected.tsv" | cut -f2))( |$)"
	done <<<"$DEVICES"
}

run_tests "$@"
