# shellcheck shell=bash
# What the benchmark and the check with PIT share. Both take SUBJECTS and WORK, and work in WORK.

here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
subjects=$(realpath -m "$1")
mkdir -p "$2"
cd "$2" || exit
export BT_CACHE=$PWD/cache
[[ -d peers ]] || mvn -B -q -f "$here/peers.xml" "-DoutputDirectory=$PWD/peers" \
    org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies >&2
[[ -d plugins ]] || mvn -B -q org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy \
    -Dartifact=org.pitest:pitest-junit5-plugin:1.2.3 "-DoutputDirectory=$PWD/plugins" >&2
peers=$PWD/peers
launcher=$PWD/launcher

# use SUBJECT: models it, and leaves a copy that may be written in `plain`.
use() {
    subject=$subjects/$1
    [[ -d $subject ]] || "$here/../subject" "$1" "$subject"
    bt-instrument "$subject" >instrumented.jsonl
    rm -rf plain && cp -r "$(model .work)/project" plain
    classpath=$(model '.modules[0].run.classpath | join(":")')
    mapfile -t jvm < <(model '.modules[0].run.jvm[]')
    main=org.junit.runner.JUnitCore plugins=
    if [[ $(model '.modules[0].run.launcher') == platform ]]; then
        main=benchmark.OnPlatform plugins=:$(echo "$PWD"/plugins/*.jar)
        javac -proc:none -cp "$classpath" -d launcher "$here/OnPlatform.java"
    fi
}

model() {
    jq -r "select(.type == \"project\") | $1" instrumented.jsonl
}

# junit DIR CLASS-PATH OPTION...: runs the traced classes of a compiled project under stock JUnit, into junit.log.
junit() {
    local classes
    mapfile -t classes < <(jq -r 'select(.type == "test") | .entry // .class' traced.jsonl | sort -u)
    # Failing tests are no error.
    (cd "$1" && timeout 900 java "${@:3}" "${jvm[@]}" -cp "$2:$launcher" "$main" "${classes[@]}") >junit.log ||
        grep -q '^Tests run' junit.log
}

# pit DIR CLASSES OPTION...: runs PIT on a compiled project, with the operators that bt has too.
pit() {
    local options project
    options=$(printf '%s\n' "${jvm[@]}" | sed -z 's/--add-opens\n/--add-opens=/g' | paste -sd ,)
    # PIT finds the code to mutate by comparing absolute paths.
    project=${classpath//target\//$PWD/$1/target/}$plugins
    # PIT depends on a Lang of its own, which must not take the subject's place.
    (cd "$1" && java -cp "$peers/*$plugins" org.pitest.mutationtest.commandline.MutationCoverageReport \
        --includeLaunchClasspath=false --classPath "${project//:/,}" \
        --reportDir pit --sourceDirs src/main/java --mutableCodePaths "$PWD/target/classes" --targetClasses "$2" \
        --targetTests '*Test' --excludedTestClasses '*PerformanceTest' --threads "$(nproc)" --jvmArgs="$options" \
        --mutators NEGATE_CONDITIONALS,CONDITIONALS_BOUNDARY,MATH,INCREMENTS,VOID_METHOD_CALLS,PRIMITIVE_RETURNS,NULL_RETURNS,TRUE_RETURNS,FALSE_RETURNS \
        --skipFailingTests --outputFormats XML "${@:3}" >pit.log 2>&1)
}
