# A library of a few short cases, for the tests of choosing among cases. Sourced after tests/support/library.sh.

# write_small_case FILE MEMBERS [STEP]: by default it passes at once.
write_small_case() {
	mkdir -p "$(dirname "$1")"
	echo "return case { $2, step(1, ${3:-void()}) }" >"$1"
}

# $SSCON becomes a copy with these, in $LIBRARY. In the order of the catalogue:
SMALL_IDS="basic/first 7.1.1 pair@gsm pair@umts 7.1.2 7.1.10 7.2.1 7.2.2 zoo loose"
# With $TROUBLE, 7.2.1 is FAIL, 7.2.2 INCONC, and those for LTE are N/A.
TROUBLE="--set pics.lte=no --fault no-poweroff-detach"
use_small_library() {
	install_with_cases "$HOME/../small"
	LIBRARY=$(realpath "$HOME/../small/share/sscon/cases")
	write_small_case "$LIBRARY/basic/first.lua" 'id = "basic/first", title = "The first"'
	write_small_case "$LIBRARY/loose.lua" 'id = "loose", title = "In no group"'
	write_small_case "$LIBRARY/zoo.lua" 'id = "zoo", title = "Animals", group = "Aardvarks <&>"'
	write_small_case "$LIBRARY/pair.lua" 'id = "pair", title = "On two", group = "Attach", rat = { "geran", "utran" },
		spec = "24.008", source = "24.008 V15.8.0", clauses = { "24.008 4.7.3", "24.008 4.7.10" }'
	write_small_case "$LIBRARY/7.1.1.lua" 'id = "7.1.1", title = "Ten minutes", group = "Attach", limit = minutes(20)' \
		'wait(minutes(10))'
	cat >"$LIBRARY/7.1.2.lua" <<-'E'
		local function on_lte(id, title)
		  return case { id = id, title = title, group = "Combined attach", rat = "eutran", needs = { "lte" },
		    clauses = { "24.301 5.5.1" }, step(1, void()) }
		end
		return on_lte("7.1.2", "Elder"), on_lte("7.1." .. 10, "Younger")
	E
	write_small_case "$LIBRARY/7.2.1.lua" 'id = "7.2.1", title = "Switching off", group = "Detach",
		clauses = { "24.008 4.7.3", "24.008 4.7.4" }, preamble = attached {}' \
		'mmi.switch_off(), expect.DETACH_REQUEST {}'
	cat >"$LIBRARY/7.2.2.lua" <<-'E'
		return case { id = "7.2.2", title = "Unsure with no LTE", group = "Detach", clauses = { "24.008 4.7.5" },
		  step(1, function() if not pics.lte then inconclusive "who knows" end end) }
	E
}

# The first word of each line of `out`, but for the summary.
ids_out() { grep -avE '^[0-9]+ cases?: ' out | cut -d' ' -f1 | xargs; }
