#!/bin/bash
# The Makefile: installing, the Debian package, and rebuilding.
. "$(dirname "$0")/../lib.sh"

unset MAKEFLAGS MAKELEVEL CFLAGS

# From what is built already: other tests are running it.
make_from_built() { make -C "$ROOT" -o man -o need-DEB BUILD="$BUILT" "$@" >make.log; }

expect_works_from() {
	expect_status 0 "$1/bin/sscon" show 44.2.2.1.5
	expect_match out "^File +$(realpath "$1")/share/sscon/cases/"
	expect_status 0 "$1/bin/sscon" run 44.2.2.1.5
	expect_match out '^44\.2\.2\.1\.5 PASS$'
	ls "$1"/share/man/man1/sscon.1* "$1"/share/man/man5/sscon-device.5* "$1"/share/man/man7/sscon-case.7* \
		"$1"/share/bash-completion/completions/sscon "$1"/share/doc/sscon/{README.md,docs/devices/usb-modem.ini}
	diff -r "$ROOT/cases" "$1/share/sscon/cases"
	expect_examples_find_their_commands "$(realpath "$1")"
}

# The installed sscon looks each of them up as it would run it, with nothing of the prefix on PATH.
expect_examples_find_their_commands() {
	local commands
	commands=$(grep -l '^driver = command' "$1"/share/doc/sscon/docs/devices/*.ini | xargs -d '\n' \
		sed -snE '/^\[mmi\]/,/^\[w/s/^(switch_o[nf]+|remove_power|mode_.|attach|detach) = ([^ ]+).*/\2/p' |
		sort -u | xargs)
	[[ $commands == *osmocom-control*srsran-control* ]] || fail "the examples name only: $commands"
	PATH=/usr/bin:/bin expect_status 2 "$1/bin/sscon" check --set link.type=virtual-um --set mmi.driver=command \
		--set link.address=127.$((RANDOM % 200 + 20)).$((RANDOM % 256)).1 --set link.remote_address=127.0.0.1 \
		--set link.remote_port=$((RANDOM % 10000 + 20000)) \
		--set "mmi.switch_off=for name in $commands zmq_air; do type \$name || exit 1; done; exit 42"
	expect_match out 'mmi.switch_off ended with status 42'
	expect_status 1 "$1/libexec/sscon/osmocom-control" modem dance
	expect_match err 'modem cannot do dance'
	"$1/libexec/sscon/zmq_air" 2>&1 | grep -q '^usage: zmq_air'
	[ -x "$1/bin/sscon-qcsuper" ]
}

test_install_and_uninstall() {
	(umask 077 && make_from_built install DESTDIR="$PWD/my root" PREFIX=/opt/x)
	expect_works_from "my root/opt/x"
	expect_equal "$(find "my root/opt/x" ! -perm -o+r)" ""
	touch "my root/opt/x/share/sscon/cases/mine.lua"
	make_from_built uninstall DESTDIR="$PWD/my root" PREFIX=/opt/x
	expect_equal "$(find "my root" -type f)" "my root/opt/x/share/sscon/cases/mine.lua"
}

test_a_program_with_no_cases_says_where_they_belong() {
	install -D "$SSCON" usr/bin/sscon
	expect_status 2 usr/bin/sscon list
	expect_match err "are not in .*/usr/share/sscon/cases"
}

test_deb() {
	local library=$(ldd "$BUILT/tests/tools/reference" | awk '/libosmocore/ { print $3 }')
	dpkg -S "$(realpath "$library")" >/dev/null 2>&1 || skip "a package cannot depend on $library, which is in none"
	make_from_built deb DEB_DIR="$PWD"
	dpkg-deb --field sscon_*.deb Depends >depends
	expect_match depends 'libosmogsm[0-9]+ \(>= '
	expect_match depends 'liblua5\.4'
	expect_equal "sscon $(dpkg-deb --field sscon_*.deb Version)" "$("$SSCON" --version)"
	dpkg-deb --raw-extract sscon_*.deb root
	(cd root && md5sum --quiet -c DEBIAN/md5sums)
	expect_works_from root/usr
}

# The real Makefile on a program of two files.
test_what_changed_is_rebuilt() {
	mkdir -p packaging console/cli lua/lib stack tests
	cp "$ROOT"/Makefile .
	cp "$ROOT"/lua/{embed,library.h} lua
	cp "$ROOT"/packaging/need packaging
	echo '#define STATUS 1' >stack/a.h
	printf '#include "stack/a.h"\nint a(void) { return STATUS + MORE; }\n' >stack/a.c
	printf '#include "lua/library.h"\nint a(void);\nint main(void) { return a() + 100 * !!lua_library[0].name; }\n' \
		>console/cli/main.c
	touch lua/lib/x.lua
	build() { make BUILD=build CPPFLAGS="-DMORE=$1"; }

	build 0
	expect_status 101 build/sscon
	expect_equal "$(build 0)" ""
	echo '#define STATUS 2' >stack/a.h
	build 0
	expect_status 102 build/sscon
	build 10
	expect_status 112 build/sscon
	rm lua/lib/x.lua
	build 10
	expect_status 12 build/sscon
	mv stack/a.h .
	expect_status 2 build 10
	expect_match err 'stack/a.h: No such file'
	mv a.h stack
	build 10
	rm stack/a.c
	expect_status 2 build 10
	expect_match err 'undefined reference to .a'
}

# With doubles of the package tools, and no compiler or pkg-config in reach.
test_missing_packages_are_installed_before_anything_needs_them() {
	mkdir tools
	for tool in make sh sed grep find nproc env; do ln -s "$(command -v $tool)" tools; done
	printf '#!/bin/sh\necho installed gcc\n' >tools/dpkg-query
	printf '#!/bin/sh\necho "apt-get $*" >>"$HOME/calls"; [ "$1" = update ]\n' >tools/apt-get
	printf '#!/bin/sh\necho sudo >>"$HOME/calls"; exec "$@"\n' >tools/sudo
	printf '#!/bin/sh\necho $USER_ID\n' >tools/id
	chmod +x tools/{dpkg-query,apt-get,sudo,id}
	for target in run test lint fuzz bench install deb; do
		USER_ID=0 PATH=$PWD/tools expect_status 2 tools/make -C "$ROOT" BUILD="$PWD/build" $target
		expect_match out '^Installing libc6-dev pkg-config '
		expect_no_match err 'not found|No such'
	done
	expect_match calls '^apt-get install .* libosmocore-dev '
	expect_no_match calls 'sudo| gcc'
	USER_ID=1000 PATH=$PWD/tools expect_status 2 tools/make -C "$ROOT" BUILD="$PWD/build"
	expect_match calls '^sudo$'
}

without_sscon test_what_changed_is_rebuilt
without_sscon test_missing_packages_are_installed_before_anything_needs_them
run_tests "$@"
