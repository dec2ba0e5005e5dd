# Bash completion for meniscus. Commands and options come from the program's own help, so they cannot go stale.
# shellcheck shell=bash

# Adds those of the lines on standard input that begin with the word being completed.
_meniscus_offer() {
    local line
    while IFS= read -r line; do
        [[ $line == "${COMP_WORDS[COMP_CWORD]}"* ]] && COMPREPLY+=("$line")
    done
    return 0
}

# The names of the shipped pipelines and studies, such as "cases/hysing-1".
_meniscus_shipped() {
    local program
    program=$(readlink -f "$(command -v "$1")") || return
    find "${program%/*}/../share/meniscus/pipelines/" -name '*.yaml' -printf '%P\n' 2>/dev/null | sed 's/\.yaml$//'
}

_meniscus() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 action=${COMP_WORDS[1]}
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _meniscus_offer < <("$program" --help | sed -n 's/^  \([a-z][a-z-]*\) .*/\1/p' && printf '%s\n' --help --version)
    elif [[ $word == -* ]]; then
        _meniscus_offer < <("$program" "$action" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]*' | sort -u)
    elif [[ $previous == --out || $previous == --plugin-path || $action == report ]]; then
        compopt -o filenames 2>/dev/null
        _meniscus_offer < <(compgen -d -- "$word")
    elif [[ $previous == --role || $action == plugins ]]; then
        local key=name
        [[ $previous == --role ]] && key=role
        _meniscus_offer < <("$program" plugins --json 2>/dev/null | sed -n "s/^    \"$key\": \"\(.*\)\",\?$/\1/p" | sort -u)
    elif [[ $previous != --set && $previous != --ranks && $previous != --jobs && $action != new-plugin ]]; then
        compopt -o filenames 2>/dev/null
        _meniscus_offer < <(compgen -d -- "$word"; compgen -f -- "$word" | grep -E '\.ya?ml$'; _meniscus_shipped "$program")
    fi
}

complete -F _meniscus meniscus
