# shellcheck shell=bash
# Commands and options are read from the program's own help, so this never falls behind.
_caviar() {
    local word help path=() current=${COMP_WORDS[COMP_CWORD]}
    local commands='/^Subcommands:/,$ s/^  \([a-z][a-z-]*\).*/\1/p'
    help=$("$1" --help)
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if sed -n "$commands" <<<"$help" | grep -qxF -- "$word"; then
            path+=("$word")
            help=$("$1" "${path[@]}" --help)
        fi
    done
    local words
    if [[ $current == -* ]]; then
        words=$(grep -oE -- '--[a-z-]+' <<<"$help" | sort -u)
    else
        words=$(sed -n "$commands" <<<"$help")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _caviar caviar
