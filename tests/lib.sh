# Sourced by each file in tests/system/, which defines test_* functions and ends with `run_tests "$@"`.
# A test runs in a subshell with `set -e`, in an empty folder that is also its HOME.
# tests/run runs each file a second time, with STAND_IN set and an sscon that does nothing. There every test must fail.
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILT=$(cd "$ROOT" && realpath "${BUILD:-build}")
SSCON=$BUILT/sscon
TOOLS=$BUILT/tests/tools
VECTORS=${SSCON_VECTORS:-$ROOT/../shared/vectors}
SKIPPED=77
declare -A WITHOUT_SSCON=()
export PYTHONDONTWRITEBYTECODE=1 # or the helpers in tests/support leave a folder there

# without_sscon TEST...: these test something else. They get no $SSCON, and are not run against the stand-in.
without_sscon() {
	local name
	for name; do WITHOUT_SSCON[$name]=1; done
}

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
	grep -aqE -- "^[^ ]+ $1" out || fail "no verdict '$1' in: $(tail -n 20 out err)"
}

has_jobs() { [ -n "$(jobs -rp)" ]; }
something_runs() { has_jobs; }

# retry SECONDS IS_ALIVE COMMAND...: tries it until it succeeds. The stand-in leaves nothing behind, so with it the last
# try is the first one after the command IS_ALIVE has failed.
retry() {
	local deadline=$((SECONDS + $1)) is_last_try=
	while :; do
		if [ -n "${STAND_IN:-}" ] && ! "$2"; then is_last_try=yes; fi
		"${@:3}" && return 0 # in a trap, a bare `return` gives the status from before the trap
		[ -z "$is_last_try" ] && [ $SECONDS -lt $deadline ] || return 1
		sleep 0.03
	done
}

# Thins a long sweep to every SAMPLE-th line, from the first on.
sample() { sed -n "1~${SAMPLE:-1}p"; }

# eventually COMMAND...: tries it until it succeeds, for half a minute at most.
eventually() { retry 30 something_runs "$@" || fail "never happened: $*"; }

# Ends the test's background jobs, and calls its `cleanup` if it has one.
finish_test() {
	if declare -F cleanup >/dev/null; then cleanup || true; fi
	kill $(jobs -p) 2>/dev/null || true
}

run_tests() {
	local name folder status failed=0
	for name in "${!WITHOUT_SSCON[@]}"; do
		declare -F "$name" >/dev/null || { echo "not ok - without_sscon names $name, which is no test" && failed=1; }
	done
	for name in ${*:-$(compgen -A function test_)}; do
		if [[ ${STAND_IN:-} && ${WITHOUT_SSCON[$name]:-} ]]; then
			echo "ok - $name # SKIP it does not run sscon"
			continue
		fi
		folder=$(mktemp -d)
		mkdir "$folder/home"
		(
			set -eE
			trap 'echo "line $LINENO: $BASH_COMMAND failed" >&2' ERR
			trap finish_test EXIT
			cd "$folder/home"
			export HOME=$PWD
			unset XDG_CONFIG_HOME XDG_DATA_HOME XDG_STATE_HOME SSCON_CASES
			[ -z "${WITHOUT_SSCON[$name]:-}" ] || unset SSCON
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
