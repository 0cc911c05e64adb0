# Sourced by each file in tests/system/, which defines test_* functions and ends with `run_tests "$@"`.
# A test runs in a subshell with `set -e`, in an empty folder that is also its HOME.
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILT=$(cd "$ROOT" && realpath "${BUILD:-build}")
SSCON=$BUILT/sscon
TOOLS=$BUILT/tests/tools
VECTORS=${SSCON_VECTORS:-$ROOT/../shared/vectors}
SKIPPED=77

fail() {
	printf '%s\n' "$*" >&2
	exit 1
}

skip() {
	printf '%s\n' "$*"
	exit $SKIPPED
}

needs_vectors() { [ -d "$VECTORS" ] || skip "no vectors in $VECTORS"; }

# expect_status N COMMAND...: runs it, with its output in the files `out` and `err`.
expect_status() {
	local wanted=$1 status=0
	shift
	"$@" >out 2>err || status=$?
	[ "$status" = "$wanted" ] || fail "$* ended with $status, not $wanted: $(tail -n 20 out err)"
}

expect_equal() { [ "$1" = "$2" ] || fail "expected: $2"$'\n'"     got: $1"; }
# expect_match FILE REGEX, expect_no_match FILE REGEX
expect_match() { grep -aqE -- "$2" "$1" || fail "no match for '$2' in $1: $(tail -n 40 "$1")"; }
expect_no_match() { [ -e "$1" ] && ! grep -aE -- "$2" "$1" || fail "'$2' must not be in $1"; }

# expect_verdict REGEX ARGUMENT...: of `sscon run`, for one case. The regular expression starts at the verdict.
expect_verdict() {
	"$SSCON" run "${@:2}" >out 2>err || true
	expect_match out "^[^ ]+ $1"
}

# eventually COMMAND...: tries it until it succeeds, for half a minute at most.
eventually() {
	local deadline=$((SECONDS + 30))
	until "$@"; do
		[ $SECONDS -lt $deadline ] || fail "never happened: $*"
		sleep 0.05
	done
}

# Ends the test's background jobs, and calls its `cleanup` if it has one.
finish_test() {
	if declare -F cleanup >/dev/null; then cleanup || true; fi
	kill $(jobs -p) 2>/dev/null || true
}

run_tests() {
	local name folder status failed=0
	for name in ${*:-$(compgen -A function test_)}; do
		folder=$(mktemp -d)
		mkdir "$folder/home"
		(
			set -eE
			trap 'echo "line $LINENO: $BASH_COMMAND failed" >&2' ERR
			trap finish_test EXIT
			cd "$folder/home"
			export HOME=$PWD
			unset XDG_CONFIG_HOME XDG_DATA_HOME XDG_STATE_HOME SSCON_CASES
			"$name"
		) >"$folder/log" 2>&1
		status=$?
		case $status in
		0) echo "ok - $name" ;;
		"$SKIPPED") echo "ok - $name # SKIP $(tail -n 1 "$folder/log")" ;;
		*)
			echo "not ok - $name"
			sed 's/^/#   /' "$folder/log"
			failed=1
			;;
		esac
		rm -rf "$folder"
	done
	exit $failed
}
