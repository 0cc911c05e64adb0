# For tests that go through the library of cases. None of them lists or counts it: they ask `sscon list`.
# Sourced after tests/lib.sh.

# list_cases [OPTION...]: sets, in the order of the list,
#   CASES       every id; there must be one
#   APPLICABLE  those that apply to such a device; there must be one
#   VERDICTS    the lines that `run --all` gives for a correct device
list_cases() {
	local list
	list=$("$SSCON" list "$@") || fail "sscon list $* has failed"
	VERDICTS=$(sed -E 's/^([^ ]+) .* applies$/\1 PASS/; s/^([^ ]+) .* (N\/A needs .*)$/\1 \2/' <<<"$list")
	CASES=($(cut -d' ' -f1 <<<"$VERDICTS"))
	APPLICABLE=($(sed -n 's/ PASS$//p' <<<"$VERDICTS"))
	[ ${#APPLICABLE[@]} != 0 ] || fail "sscon list $* has no case that applies"
}

# The last line of `run --all` for a correct device, after list_cases.
summary_of_all() {
	local others=$((${#CASES[@]} - ${#APPLICABLE[@]}))
	printf '%s cases: %s passed' ${#CASES[@]} ${#APPLICABLE[@]}
	[ $others = 0 ] || printf ', %s not applicable' $others
}

# expect_listed_verdicts OPTION...: `run --all` passes every case that the last list_cases found to apply.
expect_listed_verdicts() {
	"$SSCON" run --quiet --all "$@" >out 2>err || fail "$*: $(grep -v ' PASS$' out) $(cat err)"
	diff - out <<<"$VERDICTS"$'\n'"$(summary_of_all)" || fail "with $*"
}

# case_files ID...: one path to a line.
case_files() {
	local id file
	for id; do
		for file in "$ROOT/cases/$id.lua" "$ROOT"/cases/*/"$id.lua" ""; do [ ! -e "$file" ] || break; done
		[ -n "$file" ] || file=$("$SSCON" show "$id" | sed -n 's/^File  *//p')
		[ -n "$file" ] || fail "there is no case $id"
		echo "$file"
	done
}

# install_with_cases PREFIX [FILE...]: $SSCON becomes a copy whose library is just these.
install_with_cases() {
	mkdir -p "$1/bin" "$1/share/sscon/cases"
	cp "$SSCON" "$1/bin/sscon"
	[ $# = 1 ] || cp "${@:2}" "$1/share/sscon/cases"
	SSCON=$1/bin/sscon
}

# sscon reads its whole library whenever it starts, so a loop that starts it for each case does without one.
# use_files_for_cases [FOLDER]: sets FILES to the paths of CASES.
use_files_for_cases() {
	local files
	files=$(case_files "${CASES[@]}") || exit
	mapfile -t FILES <<<"$files"
	install_with_cases "${1:-$HOME/..}/no-library"
}

# The ids that have a frozen journal: a set that does not grow with the library.
frozen_cases() { find "$ROOT/tests/samples/format-1-cases" -name journal.jsonl -printf '%P\n' | sed 's|/[^/]*$||' | sort; }

# For a test that depends on what else is in the library, as a row of the picker or a completion does.
use_frozen_library() {
	local files
	mapfile -t files < <(case_files $(frozen_cases))
	install_with_cases "$HOME/../frozen-library" "${files[@]}"
}
