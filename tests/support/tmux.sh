# Drives the real console in a tmux server of its own. Sourced after tests/lib.sh; files go to the current folder.
export LC_ALL=C.UTF-8
unset TMUX NO_COLOR

mux() { tmux -u -f /dev/null -S "$PWD/tmux.socket" "$@"; }
is_gone() { ! grep -qs '^State:.[^Z]' "/proc/$1/status"; }

# Takes the terminal away, and lets the console finish its reports.
cleanup() {
	local pid
	pid=$(console_pid 2>/dev/null) || return 0
	mux kill-server
	eventually is_gone "$pid"
}

# open_terminal COLUMNS LINES COMMAND...: the pane stays when the command ends, so that it can still be read.
open_terminal() {
	mux start-server \; set -g status off \; set -g remain-on-exit on \; set -g default-terminal tmux-256color \; \
		new-session -d -x "$1" -y "$2" -c "$PWD" "${@:3}"
}

# open_console COLUMNS LINES [OPTION...]
open_console() {
	open_terminal "$1" "$2" env "$SSCON" "${@:3}"
	see 'sscon>'
}

console_pid() { mux display -p '#{pane_pid}'; }
press() { mux send-keys "$@"; }
write() { mux send-keys -l -- "$1"; }
enter() { write "$1" && press Enter; }

# Leaves the screen in the file `screen`.
shows() { mux capture-pane -p >screen && grep -qE -- "$1" screen; }

# see REGEX [SECONDS]: waits until it is on the screen.
see() {
	local deadline=$((SECONDS + ${2:-30}))
	until shows "$1"; do
		[ $SECONDS -lt $deadline ] || fail "never on the screen: $1"$'\n'"$(cat screen)"
		sleep 0.03
	done
}

# guide_to REGEX: does what an operator would, with Enter for each action and F7 for each wait.
guide_to() {
	local deadline=$((SECONDS + 60)) action
	until shows "$1"; do
		[ $SECONDS -lt $deadline ] || fail "never on the screen: $1"$'\n'"$(cat screen)"
		if grep -q '^  ACTION ' screen; then
			action=$(grep '^  ACTION ' screen)
			press Enter
			while shows . && grep -qxF "$action" screen && [ $SECONDS -lt $deadline ]; do sleep 0.02; done
		elif grep -q 'F7 jump' screen && [ "${NO_JUMPS:-}" != yes ]; then
			press F7
		fi
		sleep 0.03
	done
}
