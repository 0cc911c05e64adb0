# Bash completion for sscon(1). The program itself knows the words; "<files>" and "<folders>" leave paths to bash.
_sscon() {
	# Split here, because bash also splits at the = of --set KEY=VALUE.
	local line=${COMP_LINE:0:COMP_POINT} words candidate
	read -a words <<<"$line"
	[[ $line == *[^\\][[:space:]] ]] && words+=("")
	local typed=${words[-1]} kept=
	[[ $COMP_WORDBREAKS == *=* && $typed == *=* ]] && kept=${typed%=*}=
	# It also starts a word at the @ of a variant, and keeps the @ in that word.
	[[ $COMP_WORDBREAKS == *@* && $typed == *@* ]] && kept=${typed%@*}

	COMPREPLY=()
	while IFS= read -r candidate; do
		case $candidate in
		"<files>") compopt -o default 2>/dev/null ;;
		"<folders>") compopt -o dirnames 2>/dev/null ;;
		*) COMPREPLY+=("${candidate#"$kept"}") ;;
		esac
	done < <("${1/#\~/$HOME}" --complete "${words[@]:1}" 2>/dev/null)
	[[ ${#COMPREPLY[@]} == 1 && $COMPREPLY == *= ]] && compopt -o nospace 2>/dev/null
	return 0
}
complete -F _sscon sscon
