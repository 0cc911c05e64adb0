# A bench of two processes, sscon and `sscon ue`, in the current folder. Needs tests/lib.sh.
. "$ROOT/tests/support/library.sh"

# with_cases FILE...: below cases/. sscon reads its whole library at each start, so a bench has only these.
with_cases() {
	SSCON=$BUILT/sscon
	install_with_cases library "${@/#/$ROOT/cases/}"
}

# write_bench LINK [LINE...]: on a loopback address that no other test has. The device's clock runs at $SCALE.
write_bench() {
	local address=127.$((1 + (BASHPID >> 16))).$((BASHPID >> 8 & 255)).$((BASHPID & 255)) scale=${SCALE:-0.05}
	local link=("port = $((RANDOM % 10000 + 20000))" "tap_address = $address")
	if [ "$1" = virtual-um ]; then
		link=("remote_address = $address" 'port = 14730' 'remote_port = 14729')
	else
		[ -e "$SCTP_AID" ] || fail "there is no stand-in for SCTP"
		export LD_PRELOAD=$SCTP_AID SCTP_BENCH=$HOME ASAN_OPTIONS=verify_asan_link_order=0
	fi
	printf '%s\n' '[link]' "type = $1" "address = $address" "${link[@]}" "time_scale = $scale" '[mmi]' 'driver = at' \
		'port = at-port' '[ue]' "timer_scale = $scale" '[station]' 'control = cells' "${@:2}" >bench.ini
	with_cases basic/eps-{attach,paging}.lua
}

start_ue() {
	"$SSCON" ue --device bench.ini "$@" >ue.out 2>ue.err &
	eventually test -s ue.out
}

# cell N AREA [LINE...]: the lines of its section.
cell() {
	printf '%s\n' "[cell$1]" "area = $2" "on = echo $1 on \$SSCON_AREA >cells" "off = echo $1 off >cells" "${@:3}"
}

fields() { tshark -r "$(find evidence -name trace.pcapng)" -Y "$1" -T fields "${@:2}" 2>/dev/null; }
cell_of() { jq -r --arg name "$1" 'select(.decoded == $name) | .cell' $(find evidence -name journal.jsonl) | sort -u; }

# run_side_by_side [TEST...]: as run_tests, but several at a time, since these mostly wait for the wall's clock.
run_side_by_side() {
	local name status=0 work
	work=$(mktemp -d)
	SCTP_AID=$work/sctp-over-unix.so
	${CC:-cc} -shared -fPIC -o "$SCTP_AID" "$ROOT/tests/aids/sctp-over-unix.c"
	for name in ${*:-$(compgen -A function test_)}; do
		while [ "$(jobs -rp | wc -l)" -ge 4 ]; do wait -n; done
		{ (run_tests "$name") || touch "$work/failed"; } >"$work/$name.tap" &
	done
	wait
	cat "$work"/*.tap
	[ ! -e "$work/failed" ] || status=1
	rm -rf "$work"
	exit $status
}
