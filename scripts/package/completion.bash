# shellcheck shell=bash
# Bash completion for rv32dbg. The commands, options and choices come from its --help.

_rv32dbg() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 help value choices
    COMPREPLY=()
    if [ "$COMP_CWORD" -eq 1 ]; then
        choices="$("$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p') --help --version"
    else
        # After "--" the words are not ours. An empty reply falls back to file names.
        [[ " ${COMP_WORDS[*]:1:COMP_CWORD-1} " != *' -- '* ]] || return 0
        [ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}
        help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)
        value=$(awk -v option="$previous" \
            'index($0, "  " option " ") == 1 && $2 ~ /^[A-Z:]+$|\|/ { print $2 }' <<<"$help")
        case $value:$word in
        *'|'*:*) choices=${value//|/ } ;;
        DIR:*) mapfile -t COMPREPLY < <(compgen -d -S / -- "$word") && compopt -o nospace 2>/dev/null ;;
        :-*) choices=$(awk '/^  -/ { print $1 }' <<<"$help") ;;
        esac
    fi
    [ -z "$choices" ] || mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
    return 0
}

complete -o default -F _rv32dbg rv32dbg
