# Drives the real console in a tmux server of its own. Sourced after tests/lib.sh; files go to the current folder.
export LC_ALL=C.UTF-8
unset TMUX NO_COLOR

mux() { tmux -u -f /dev/null -S "$PWD/tmux.socket" "$@"; }
is_gone() { ! grep -qs '^State:.[^Z]' "/proc/$1/status"; }
pane_is_alive() { [ "$(mux display -p '#{pane_dead}' 2>/dev/null)" = 0 ]; }
something_runs() { has_jobs || pane_is_alive; }

# Takes the terminal away, and lets the console finish its reports.
cleanup() {
	local pid
	pid=$(console_pid 2>/dev/null) || return 0
	mux kill-server
	eventually is_gone "$pid"
}

# open_terminal COLUMNS LINES COMMAND...: the pane stays when the command ends, but may lack its last words.
open_terminal() {
	mux start-server \; set -g status off \; set -g remain-on-exit on \; set -g default-terminal tmux-256color \; \
		new-session -d -x "$1" -y "$2" -c "$PWD" "${@:3}"
}

# run_in_terminal COLUMNS LINES COMMAND...: for a test that reads the last words. tmux drops what it has not read when
# the pane's process ends, so a shell outlives the command until tmux has answered a request for its status.
run_in_terminal() {
	open_terminal "$1" "$2" bash -c 'trap : INT; "$@"; stty -echo; printf "\e[5n"; read -rd n' bash "${@:3}"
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
see() { retry "${2:-30}" pane_is_alive shows "$1" || fail "never on the screen: $1"$'\n'"$(cat screen)"; }

# shows_or_operate REGEX: if it is not on the screen, does the next thing that an operator would, and fails.
shows_or_operate() {
	local action
	shows "$1" && return
	if action=$(grep '^  ACTION ' screen); then
		press Enter
		retry 60 pane_is_alive lacks_line "$action"
	elif grep -q 'F7 jump' screen && [ "${NO_JUMPS:-}" != yes ]; then
		press F7
	fi
	return 1
}

lacks_line() { ! { shows . && grep -qxF "$1" screen; }; }

# guide_to REGEX: does what an operator would, with Enter for each action and F7 for each wait.
guide_to() { retry 60 pane_is_alive shows_or_operate "$1" || fail "never on the screen: $1"$'\n'"$(cat screen)"; }

# completes TYPED LINE
completes() {
	press C-u
	write "$1"
	press Tab
	write '|'
	see "^ sscon> $2\|$"
}
