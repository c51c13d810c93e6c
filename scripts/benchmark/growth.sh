# shellcheck shell=bash disable=SC2154
# The rows on how time and memory grow with the job. The script `run` sources this, and supplies the helpers.

# libraries FRAMEWORK: the class path of junit4 or of jupiter.
libraries() {
    [[ -d junit ]] || mvn -B -q -f "$here/junit.xml" "-DoutputDirectory=$PWD/junit" \
        org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies >>log 2>&1
    if [[ $1 == junit4 ]]; then
        printf '%s\n' "$PWD"/junit/{junit-4,hamcrest}*.jar
    else
        printf '%s\n' "$PWD"/junit/{junit-jupiter,junit-platform,opentest4j,apiguardian}*.jar
    fi | paste -sd :
}

# generate DIR FRAMEWORK TESTS STATEMENTS: a project with one test class, in which each statement needs a cut.
generate() {
    local test statement package=org.junit assertions=Assert
    [[ $2 == junit4 ]] || package=org.junit.jupiter.api assertions=Assertions
    rm -rf "$1" && mkdir -p "$1"/src/{main,test}/java/app
    echo 'package app; public class Sign { public static int of(int x) { if (x < 0) { return -1; } return 1; } }' \
        >"$1/src/main/java/app/Sign.java"
    {
        printf 'package app;\n\nimport %s.Test;\nimport static %s.assertEquals;\n\n' "$package" "$package.$assertions"
        echo 'public class SignTest {'
        for ((test = 0; test < $3; test++)); do
            printf '    @Test\n    public void case%d() {\n' "$test"
            for ((statement = 0; statement < $4; statement++)); do
                printf '        assertEquals(%d, Sign.of(%d));\n' $(((test * $4 + statement) % 2 * 2 - 1)){,}
            done
            printf '    }\n\n'
        done
        echo '}'
    } >"$1/src/test/java/app/SignTest.java"
}

# milliseconds INPUT OUTPUT COMMAND...: its wall time.
milliseconds() {
    local start=${EPOCHREALTIME//[^0-9]/}
    "${@:3}" <"$1" >"$2" 2>>log
    echo $(((${EPOCHREALTIME//[^0-9]/} - start + 500) / 1000))
}

GROWING_STAGES=(bt-instrument bt-trace bt-signature bt-split bt-emit bt-verify 'bt-emit --standalone')

# stage_times FRAMEWORK TESTS STATEMENTS: a line for each of those stages.
stage_times() {
    local jars
    jars=$(libraries "$1")
    rm -rf grown-out grown-alone "$BT_CACHE/work"
    generate grown "$@"
    milliseconds /dev/null grown.1.jsonl bt-instrument grown --classpath "$jars"
    milliseconds grown.1.jsonl grown.2.jsonl bt-trace
    milliseconds grown.2.jsonl grown.3.jsonl bt-signature
    milliseconds grown.3.jsonl grown.4.jsonl bt-split
    milliseconds grown.4.jsonl grown.5.jsonl bt-emit --out grown-out
    milliseconds grown.5.jsonl /dev/null bt-verify --mutants 0
    # This is known to grow faster than the fragments of one test, and 2,000 would take many minutes.
    (($3 > 2)) || milliseconds grown.4.jsonl /dev/null bt-emit --standalone --out grown-alone
}

# growth WHAT FRAMEWORK TESTS STATEMENTS MORE-TESTS MORE-STATEMENTS
growth() {
    local stage times small large ours='' theirs='' ratios=()
    times=$(stage_times "$2" "$3" "$4")
    mapfile -t small <<<"$times"
    times=$(stage_times "$2" "$5" "$6")
    mapfile -t large <<<"$times"
    for stage in "${!large[@]}"; do
        ours+=", ${GROWING_STAGES[stage]} ${large[stage]} ms"
        theirs+=", ${small[stage]} ms"
        ratios+=("$(ratio "${large[stage]}" "${small[stage]}")")
    done
    row "every stage" "2,000 $1" "${ours#, }" "the same on 200$theirs" \
        "up to $(printf '%s\n' "${ratios[@]}" | jq -s max)x" "at most 15x"
}

row_growth() {
    local framework
    # bt compiles its driver for these libraries on first use, which would flatter the smaller project.
    for framework in junit4 jupiter; do
        stage_times "$framework" 1 2 >/dev/null
    done
    growth "tests in a file, JUnit 4" junit4 200 2 2000 2
    growth "tests in a file, Jupiter" jupiter 200 2 2000 2
    growth "statements in a test, JUnit 4" junit4 1 200 1 2000
}

# stock DIR CLASS-PATH MAIN TESTS: the time of one run of a compiled project, which must report so many tests.
stock() {
    milliseconds /dev/null junit.log java -cp "$1/classes:$2:$launcher" "$3" app.SignTest
    grep -qxE "OK \($4 tests\)|Tests run: $4" junit.log
}

# fragments FRAMEWORK TITLE MAIN ROUNDS
fragments() {
    local jars project round ours=() plain=() as_many=()
    jars=$(libraries "$1")
    generate plain-4000 "$1" 4000 1
    generate plain-6000 "$1" 6000 1
    generate grown "$1" 2000 2
    rm -rf grown-out
    { bt-instrument grown --classpath "$jars" | bt-trace | bt-signature | bt-split | bt-emit --out grown-out; } >/dev/null 2>>log
    for project in plain-4000 plain-6000 grown-out; do
        find "$project/src" -name '*.java' -exec javac -nowarn -cp "$jars" -d "$project/classes" {} + >>log 2>&1
    done
    # The runs take turns, so that a change in the machine's speed meets all.
    for ((round = 0; round < $4; round++)); do
        ours+=("$(stock grown-out "$jars" "$3" 4000)")
        plain+=("$(stock plain-4000 "$jars" "$3" 4000)")
        as_many+=("$(stock plain-6000 "$jars" "$3" 6000)")
    done
    set -- "$2" "$(median "${ours[@]}")" "$(median "${plain[@]}")" "$(median "${as_many[@]}")"
    row "4,000 fragments and their 2,000 origins in one class" "stock $1" "$2 ms" \
        "4,000 plain tests, $3 ms (6,000 take $4 ms)" "$(ratio "$2" "$3")x" "at most 1.5x"
}

median() {
    printf '%s\n' "$@" | jq -s 'sort[length / 2 | floor]'
}

row_fragments() {
    javac -proc:none -cp "$(libraries jupiter)" -d "$launcher" "$here/OnPlatform.java"
    fragments junit4 'JUnit 4' org.junit.runner.JUnitCore 9
    fragments jupiter Jupiter benchmark.OnPlatform 3
}

signatures() {
    bt-trace <instrumented.jsonl | bt-signature
}

row_split() {
    local signed=rows/parts/$name.signatures.jsonl memory
    keep "$signed" signatures 2>>log
    memory=$(peak "$signed" /dev/null bt-split)
    row "peak memory of bt-split" "$name, a stream of $(($(wc -c <"$signed") / 1000000)) MB" "${memory#* }" "" "" "under 300 MB"
}
