#!/bin/bash
# Every fault trips a case, and that run replays to the same verdict.
. "$(dirname "$0")/../lib.sh"
. "$ROOT/tests/support/library.sh"
. "$ROOT/tests/support/evidence.sh"

# replays_as_it_ran FAULT ARGUMENT...: true if the fault trips a case there.
replays_as_it_ran() {
	rm -rf lab
	"$SSCON" run --quiet --out lab --fault "$@" >live || true
	verdict_lines live | grep -v ' PASS$' >tripped || return
	(cd lab && rm -rf $(sed -n 's/ PASS$//p' ../live))
	"$SSCON" replay lab >out || true
	expect_equal "$1: $(verdict_lines out | sort)" "$1: $(sort tripped)"
}

# replays_in_a_batch FAULT OPTION...: the same for the first batch of `batches` in which it trips one. Related faults
# follow each other, so the search starts where the last one ended.
replays_in_a_batch() {
	local batch files
	for batch in $(sed -n "/^$last_batch$/,\$p" batches) $(sed "/^$last_batch$/,\$d" batches); do
		mapfile -t files <"$batch"
		replays_as_it_ran "$@" "${files[@]}" && last_batch=$batch && return
	done
	return 1
}

# Each fault is replayed in the frozen cases. The rest of the library is searched only for a fault that trips none of them.
test_every_fault_replays_as_it_ran() {
	local fault faults frozen last_batch=batch-aa deferring=(--set ue.defer_esm_information=yes)
	local unusual=(--set ue.sqn_ahead=yes --set ue.update_after_five=yes --set pics.auto_attach_outstanding=no
		--set pics.release=15 --set ue.security_octets=5)
	faults=$("$SSCON" faults | cut -d ' ' -f 1)
	grep -qx flood <<<"$faults"
	list_cases
	case_files "${CASES[@]}" | split -l 10 - batch-
	ls batch-* >batches
	use_frozen_library
	for fault in $(sample <<<"$faults"); do
		frozen=--all
		# Where a flood goes on for a whole preamble, it takes seconds.
		[ "$fault" != flood ] || frozen="44.2.1.2.8 basic/gprs-attach basic/eps-attach"
		replays_as_it_ran "$fault" $frozen "${deferring[@]}" ||
			replays_as_it_ran "$fault" 44.2.1.2.8 44.2.2.2.5 "$ROOT"/tests/audit/tours/*.lua "${unusual[@]}" ||
			replays_in_a_batch "$fault" "${deferring[@]}" || replays_in_a_batch "$fault" "${unusual[@]}" ||
			fail "$fault trips no case"
	done
}

test_what_a_fault_sends_as_the_next_case_begins_is_not_judged_in_its_replay() {
	"$SSCON" run --quiet --out lab --fault pdp-request-after-detach basic/gprs-attach-retry basic/gprs-detach >live || true
	expect_match lab/basic/gprs-detach/journal.jsonl 'ACTIVATE PDP CONTEXT REQUEST'
	"$SSCON" replay lab >out || true
	expect_equal "$(sort out)" "$(sort live)"
}

run_tests "$@"
