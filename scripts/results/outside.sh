# shellcheck shell=bash disable=SC2154 # `measure` sets $here, $subject and $project.
# What Maven, JaCoCo and stock JUnit say of a suite in the folder $subject.SUITE. No bt command takes part.

# maven SUITE OPTION...
maven() {
    (cd "$subject.$1" && mvn -B test -Dmaven.test.failure.ignore "${@:2}")
}

build() {
    [[ $1 != original || -d $subject.$1 ]] || cp -R "$project" "$subject.$1"
    keep "$subject.$1.log" maven "$1" -Dsurefire.runOrder=alphabetical
}

# settings FILTER: puts a part of what the build gives the test JVM into the array `found`.
settings() {
    local item
    found=()
    keep "$subject.jsonl" trace || return
    while IFS= read -r item; do
        found+=("$item")
    done < <(jq -r "select(.type == \"project\").modules[0].run | $1" "$subject.jsonl")
}

# coverage SUITE [--alone]: keeps what JaCoCo sees between JUnit's events.
coverage() {
    build "$1" && settings '.jvm[]' &&
        keep "$subject.$1${2:-}.coverage" "$here/../outside/purity" "${@:2}" "$subject.$1" "${found[@]}"
}

# branches FILE: for each line of a source file, JaCoCo's missed and covered branches under `mvn test`.
branches() {
    local plugin=org.jacoco:jacoco-maven-plugin:0.8.13
    rm -rf "$subject.branches" && cp -R "$project" "$subject.branches" &&
        (cd "$subject.branches" && mvn -B $plugin:prepare-agent test $plugin:report -Dmaven.test.failure.ignore) >"$subject.branches.log" || return
    sed 's/</\n</g' "$subject.branches/target/site/jacoco/jacoco.xml" | sed -n "/^<sourcefile name=\"$1\"/,/^<\/sourcefile/p" |
        sed -n 's/^<line nr="\([0-9]*\)".* mb="\([0-9]*\)" cb="\([0-9]*\)".*/[\1,\2,\3]/p' | jq -cs .
}

# shuffled SUITE: keeps the tests that fail when classes and methods run in a random order.
shuffled() {
    build "$1" && keep "$subject.$1.failures" failures "$1"
}

failures() {
    local log=$subject.$1.shuffled.log classes=() class
    settings .launcher
    if [[ ${found[0]} == platform ]]; then
        maven "$1" -Dsurefire.runOrder=random -Dsurefire.runOrder.random.seed=0 -Djunit.jupiter.execution.order.random.seed=0 \
            "-Djunit.jupiter.testmethod.order.default=org.junit.jupiter.api.MethodOrderer\$Random" >"$log" || return
        sed -n 's/^\[ERROR\] \([^ (]*\).* <<< \(FAILURE\)*\(ERROR\)*!$/\1/p' "$log" | sed '/^Tests$/d'
    else
        settings '.jvm[], "-cp", (.classpath | join(":"))'
        while read -r class; do
            classes+=("$class")
        done < <(jq -r 'select(.type == "test") | .entry // .class' "$subject.jsonl" | sort -u)
        # A test that fails in any order may not clean up, and then fails whichever tests happen to follow it.
        jq -r 'select(.type == "test" and .outcome == "failed") | "\(.class)#\(.name)"' "$subject.jsonl" >"$subject.failing"
        (cd "$subject.$1" && java "${found[@]}" "$here/Shuffled.java" "../$subject.failing" "${classes[@]}") >"$log" 2>&1
        grep -qax 'shuffled to the end' "$log" && sed -n 's/^shuffled failure: //p' "$log"
    fi
}
