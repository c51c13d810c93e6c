# shellcheck shell=bash
# Builds, tests and changes a project that has Maven's layout and needs no library but JUnit 4.

# Every byte is a character in this encoding, so old sources compile too.
readonly ENCODING=ISO-8859-1
export JAVA_TOOL_OPTIONS='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC'

# shellcheck source=scripts/replace.sh
source "$(dirname "${BASH_SOURCE[0]}")/../replace.sh"

fail() {
    echo "$(basename "$0"): $2" >&2
    exit "$1"
}

# set_up JDK8 WORK: enters the work folder, and sets `jdk` and `junit`.
set_up() {
    local artifact
    [[ -f $1/lib/tools.jar ]] || fail 2 "$1 has no lib/tools.jar; name the folder of a JDK 8"
    jdk=$(realpath "$1")
    mkdir -p "$2" && cd "$2" || exit
    junit=$PWD/junit/junit-4.13.2.jar:$PWD/junit/hamcrest-core-1.3.jar
    [[ -f ${junit#*:} ]] || for artifact in junit:junit:4.13.2 org.hamcrest:hamcrest-core:1.3; do
        mvn -B -q org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy -Dartifact=$artifact -DoutputDirectory=junit >&2
    done
}

# compile PROJECT
compile() (
    cd "$1" && rm -rf target && mkdir -p target/{,test-}classes || exit
    for set in main:classes test:test-classes; do
        mapfile -t sources < <(find "src/${set%:*}/java" -name '*.java')
        "$jdk/bin/javac" -g -nowarn -encoding $ENCODING -cp "target/classes:$junit" -d "target/${set#*:}" "${sources[@]}" >&2 || exit
        [[ ! -d src/${set%:*}/resources ]] || cp -r "src/${set%:*}/resources/." "target/${set#*:}" || exit
    done
)

# run_tests PROJECT: prints how many tests ran and how many of them failed. It fails if they do not finish.
run_tests() (
    cd "$1" || exit
    mapfile -t classes < <(cd src/test/java && grep -rL --include='*Test.java' 'abstract class' . | sort | sed 's#^\./##; s#\.java$##; s#/#.#g')
    timeout 120 "$jdk/bin/java" -Xmx256m -cp "target/classes:target/test-classes:$junit" org.junit.runner.JUnitCore "${classes[@]}" >target/tests.log 2>&1
    sed -nE 's/^OK \(([0-9]+) tests?\)$/\1 0/p; s/^Tests run: ([0-9]+), +Failures: ([0-9]+)$/\1 \2/p' target/tests.log | grep .
)
