# shellcheck shell=bash

# replace FILE LINE OLD NEW: replaces a piece of text in one line.
replace() {
    local lines
    mapfile lines <"$1"
    [[ ${lines[$2 - 1]} == *"$3"* ]] || {
        echo "line $2 of $1 does not have \`$3\`; is this the right version of the project?" >&2
        exit 2
    }
    lines[$2 - 1]=${lines[$2 - 1]/"$3"/"$4"}
    printf %s "${lines[@]}" >"$1"
}
