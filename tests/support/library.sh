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

# thin TURN STRIDE: every STRIDE-th line, and other ones at each TURN. SAMPLE lengthens the stride; WHOLE=yes takes all.
# Lines count within their kind, and each kind gives one at least. The kind of a case is its source and its variant.
thin() {
	local stride=$(($2 * ${SAMPLE:-1}))
	[ -z "${WHOLE:-}" ] || stride=1
	awk -v turn="$1" -v stride=$stride '{
		line[NR] = $0
		kind[NR] = $1 ~ /\// ? without($1, "/[^@]*") : without($1, $1 ~ /^[0-9]/ ? "[.][^@]*" : ".*")
		place[NR] = count[kind[NR]]++
	}
	function without(text, part) { sub(part, "", text); return text }
	END {
		for (i = 1; i <= NR; i++) {
			step = stride < count[kind[i]] ? stride : count[kind[i]]
			if (place[i] % step == turn % step) print line[i]
		}
	}'
}

# next_share STRIDE: sets SHARE to a part of APPLICABLE. STRIDE calls in a row cover them all.
next_share() {
	SHARE=($(printf '%s\n' "${APPLICABLE[@]}" | thin $TURN "$1"))
	TURN=$((TURN + 1))
	[ ${#SHARE[@]} != 0 ] || fail "no case is left to run"
}
TURN=0

# run_share OPTION...: one after another on one device. The verdict lines go into `out`.
run_share() {
	"$SSCON" run --quiet "$@" "${SHARE[@]}" 2>err | grep -Ev '^[0-9]+ cases?: ' >out || true
	expect_equal "$* $(cut -d' ' -f1 out | xargs)" "$* ${SHARE[*]}"
}

# run_share_singly OPTION...: each on a new device.
run_share_singly() {
	local id
	for id in "${SHARE[@]}"; do "$SSCON" run --quiet "$@" "$id" 2>err | sed -n 1p || true; done >out
	expect_equal "$* $(cut -d' ' -f1 out | xargs)" "$* ${SHARE[*]}"
}

# expect_only REGEX OPTION...: every verdict in `out`, which came with those options, is such a one.
expect_only() { ! grep -aEv "^[^ ]+ ($1)" out || fail "with ${*:2}"; }

# share_passes STRIDE OPTION...
share_passes() {
	next_share "$1"
	run_share "${@:2}"
	expect_only 'PASS$' "${@:2}"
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

# The ids that have a frozen journal: a set that does not grow with the library.
frozen_cases() { find "$ROOT/tests/samples/format-1-cases" -name journal.jsonl -printf '%P\n' | sed 's|/[^/]*$||' | sort; }

# For a test that depends on what else is in the library, as a row of the picker or a completion does.
use_frozen_library() {
	local files
	mapfile -t files < <(case_files $(frozen_cases))
	install_with_cases "$HOME/../frozen-library" "${files[@]}"
}
