# shellcheck shell=bash
# What lets a long measurement go on where it stopped.

# keep FILE COMMAND...: saves the command's output unless the file is there. The file appears only if the command succeeds.
keep() {
    [[ -f $1 ]] || { "${@:2}" >"$1.part" && mv "$1.part" "$1"; }
}

# answer COMMAND...: succeeds for a negative answer too, such as a difference or the lack of a patch.
answer() {
    "$@" || {
        local code=$?
        ((code == 1)) || return "$code"
    }
}
