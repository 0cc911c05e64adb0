#!/bin/bash
# tests/lint/layers, on small trees.
. "$(dirname "$0")/../lib.sh"

LAYERS=(console lua stack/rat stack/ss stack/ue stack/link stack/codec stack/core) # from the top

# write FILE LINE...
write() {
	mkdir -p "tree/$(dirname "$1")"
	printf '%s\n' "${@:2}" >>"tree/$1"
}

new_tree() {
	rm -rf tree
	mkdir -p tree/{console,lua/lib,stack}
}

accepted() {
	expect_status 0 "$ROOT/tests/lint/layers" tree
	expect_equal "$(cat out err)" ""
}

# refused FILE LINE COMPLAINT: in a tree with nothing else, the second line of that file gets that one complaint.
refused() {
	new_tree
	write "$1" '' "$2"
	expect_status 1 "$ROOT/tests/lint/layers" tree
	expect_equal "$(cat out err)" "$1$3"
}

is_the_other_end() { [[ "$1 $2" == "stack/ss stack/ue" ]]; }

test_a_right_tree_is_accepted() {
	local index lower
	new_tree
	for index in "${!LAYERS[@]}"; do
		write "${LAYERS[index]}/part/a.c" '#include <stdio.h>' '#include <osmocom/core/talloc.h>' '#include <lua.h>'
		for lower in "${LAYERS[@]:index}"; do
			is_the_other_end "${LAYERS[index]}" "$lower" || write "${LAYERS[index]}/part/a.c" "#include \"$lower/b.h\""
		done
	done
	write stack/rat/table.c 'if (rat == RAT_EUTRAN)'
	write stack/ss/a.c 'cell.rat = RAT_GERAN;'
	write lua/lib/a.lua 'local default = { rat = "geran" }'
	accepted
}

test_every_include_upwards_is_refused() {
	local index upper lower
	for index in "${!LAYERS[@]}"; do
		lower=${LAYERS[index]}
		for upper in "${LAYERS[@]:0:index}"; do
			refused "$lower/a.c" "#include \"$upper/b.h\"" ":2: $lower must not include $upper ($upper/b.h)"
		done
	done
}

test_neither_end_includes_the_other() {
	refused stack/ss/cn/a.c '#include "stack/ue/nas/b.h"' ':2: stack/ss must not include stack/ue (stack/ue/nas/b.h)'
	refused stack/ue/nas/a.h '#include "stack/ss/cn/b.h"' ':2: stack/ue must not include stack/ss (stack/ss/cn/b.h)'
}

test_the_spelling_of_an_include_does_not_hide_it() {
	local line
	for line in '#include <lua/b.h>' ' #  include  "lua/b.h"' '#include"lua/b.h" /* why */'; do
		refused stack/core/a.h "$line" ':2: stack/core must not include lua (lua/b.h)'
	done
}

test_a_relative_path_is_refused() {
	local header
	for header in b.h ./b.h ../ue/b.h stack/core/../ue/b.h; do
		refused stack/ss/a.c "#include \"$header\"" ":2: $header is not the path of a header in a layer"
	done
}

test_a_folder_that_is_no_layer_is_refused() {
	local header
	refused stack/misc/a.c '#include "stack/core/b.h"' ': stack/misc is no layer'
	for header in stack/misc/b.h stack/b.h tests/support/b.h; do
		refused console/a.c "#include \"$header\"" ":2: $header is not the path of a header in a layer"
	done
}

test_a_comparison_with_one_radio_access_is_refused() {
	local line complaint=':2: ask the descriptor of the radio access, not which one it is'
	for line in 'if (rat == RAT_EUTRAN)' 'if (rat != RAT_GERAN)' 'if (RAT_UTRAN == rat)' 'case RAT_UTRAN:'; do
		refused stack/ue/a.c "$line" "$complaint"
	done
	refused console/ui/a.h 'return rat==RAT_GERAN;' "$complaint"
	refused lua/a.c 'return rat == RAT_GERAN;' "$complaint"
	refused stack/ss/rat/a.c 'return rat == RAT_GERAN;' "$complaint"
	for line in 'if rat == "eutran" then' 'if rat ~= "geran" then' 'if "utran" == rat then' "if rat == 'utran' then"; do
		refused lua/lib/run/a.lua "$line" "$complaint"
	done
}

test_every_problem_is_listed() {
	new_tree
	write stack/core/a.c '#include "lua/b.h"' '#include "b.h"' 'case RAT_GERAN:'
	expect_status 1 "$ROOT/tests/lint/layers" tree
	expect_equal "$(cut -d: -f2 err | xargs)" "1 2 3"
}

test_a_folder_that_has_no_sources_is_no_success() {
	mkdir tree
	expect_status 2 "$ROOT/tests/lint/layers" tree
	expect_match err 'there is no console/'
}

without_sscon test_a_right_tree_is_accepted
without_sscon test_every_include_upwards_is_refused
without_sscon test_neither_end_includes_the_other
without_sscon test_the_spelling_of_an_include_does_not_hide_it
without_sscon test_a_relative_path_is_refused
without_sscon test_a_folder_that_is_no_layer_is_refused
without_sscon test_a_comparison_with_one_radio_access_is_refused
without_sscon test_every_problem_is_listed
without_sscon test_a_folder_that_has_no_sources_is_no_success
run_tests "$@"
