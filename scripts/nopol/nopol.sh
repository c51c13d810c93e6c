# shellcheck shell=bash disable=SC2154
# Runs Nopol within a limit on processor time, so that other work on the machine does not change what it finds.
# The caller sets `jar`, and what `set_up` of project.sh sets.

# seconds_used GROUP: the processor time of a process group, with that of the children that it has waited for.
seconds_used() {
    local process stat ticks=0
    for process in $(pgrep -g "$1"); do
        read -ra stat 2>/dev/null <"/proc/$process/stat" || continue
        ((ticks += stat[13] + stat[14] + stat[15] + stat[16]))
    done
    echo $((ticks / $(getconf CLK_TCK)))
}

# limited SECONDS COMMAND...: fails if the command had to be stopped. One that only waits gets ten times as long.
limited() (
    set -m
    "${@:2}" </dev/null &
    set +m
    group=$! deadline=$((SECONDS + 10 * $1))
    trap 'kill -KILL -- "-$group" 2>/dev/null || true' EXIT
    while kill -0 "$group" 2>/dev/null; do
        (($(seconds_used "$group") < $1 && SECONDS < deadline)) || exit 1
        sleep 0.5
    done
)

# nopol PROJECT SYNTHESISER SECONDS: prints the status, and the patch if there is one. The log stays in the project.
nopol() (
    local status log=$2.log
    cd "$1" && rm -f output.json || exit
    # Nopol starts further JVMs by the name `java`.
    if PATH=$jdk/bin:$PATH JAVA_HOME=$jdk limited "$3" java -cp "$jdk/lib/tools.jar:$jar" fr.inria.lille.repair.Main \
        --source src/main/java --classpath "target/classes:target/test-classes:$junit" --complianceLevel 8 \
        --synthesis "$2" --solver-path "$(command -v z3)" --json >"$log" 2>&1; then
        status=$(grep -aoxE ' ?(PATCH|NO_ANGELIC_VALUE|NO_SYNTHESIS|TIMEOUT)' "$log") || fail 3 "Nopol gave no answer; see $PWD/$log"
    else
        status=TIMEOUT
    fi
    [[ -f output.json ]] || echo '{}' >output.json
    # With Dynamoth the status is NO_ANGELIC_VALUE whenever there is no patch. The count in the JSON is right.
    if [[ $status == *NO_ANGELIC_VALUE ]] && jq -e '.nbAngelicValue > 0' output.json >/dev/null; then
        status=NO_SYNTHESIS
    fi
    jq -c --arg status "${status# }" --arg condition "$(grep -a -A1 -e '----PATCH FOUND----' "$log" | sed -n '2s/.*NoPol - //p')" \
        '{$status} + (.patch[0] | if . then {patch: (.patchLocation + {$condition, diff: .patch})} else {} end)' output.json
)
