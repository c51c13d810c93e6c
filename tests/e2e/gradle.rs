//! Current releases of Gradle, as people run them.

use crate::gate::fact;
use bt_tests::{Desk, JUPITER, classpath, gradle, newest_jdk, old_jdk};

const GRADLE_8: &str = "8.11.1";
const GRADLE_9: &str = "9.3.1";
const REFACTOR: &str = r#"PATH=$GRADLE:$PATH bt refactor project --mutants 0 --out out"#;

fn desk(fixture: &str, version: &str) -> Desk {
    Desk::with_project(&format!("tests/fixtures/{fixture}")).with("GRADLE", gradle(version))
}

#[track_caller]
fn assert_split(summary: &str, methods: usize) {
    assert!(fact(summary, "Split").starts_with(&format!("{methods} test method")), "{summary}");
    let counts = ["Fall-backs", "Flaky tests", "Not compared"].map(|label| fact(summary, label));
    assert_eq!(counts, ["0"; 3], "{summary}");
    assert!(fact(summary, "Verdict").contains("; the project's own build agrees"), "{summary}");
}

/// It has a catalogue, the configuration cache, JUnit 3 classes, `failFast` beside a failing test,
/// and a second test task that inherits a split test.
#[test]
fn a_build_of_several_projects_is_checked_with_all_its_test_tasks() {
    let summary = desk("gradle_workshop", GRADLE_9).ok(REFACTOR);
    assert_split(&summary, 4);
    assert!(fact(&summary, "Build only").starts_with('1'), "{summary}");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_checker_that_rejects_only_the_emitted_project_is_reported() {
    let summary = desk("gradle_checkstyle", GRADLE_8).exits(1, REFACTOR).stdout;
    assert!(summary.contains("checkstyleTest") && !summary.contains("build agrees"), "{summary}");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_build_that_verifies_its_dependencies_is_asked_for_no_other() {
    assert_split(&desk("gradle_dependency_verification", GRADLE_8).ok(REFACTOR), 1);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_kotlin_script_is_followed_to_its_old_toolchain() {
    let desk = desk("gradle_toolchain_11", GRADLE_8).with("OLD", old_jdk(11));
    let flags = r#"--build-arg="-Porg.gradle.java.installations.paths=$OLD""#;
    assert_split(&desk.ok(&format!("{REFACTOR} {flags}")), 1);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_test_that_the_retry_plugin_runs_again_counts_once() {
    let summary = desk("gradle_retry", GRADLE_9).ok(REFACTOR);
    assert_split(&summary, 2);
    assert!(fact(&summary, "Build only").starts_with("1 "), "{summary}");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_wrapper_that_cannot_get_its_gradle_is_named() {
    let desk = desk("gradle_wrapper_missing", GRADLE_9);
    desk.ok(r#"mkdir empty; touch empty/settings.gradle
        "$GRADLE/gradle" --no-daemon -q -p empty wrapper --no-validate-url
        cp empty/gradlew project; cp empty/gradle/wrapper/*.jar project/gradle/wrapper"#);
    let said = desk.exits(3, REFACTOR).stderr;
    assert!(said.contains("gradle-wrapper.properties") && !said.contains("at org."), "{said}");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn failures_stay_failures_in_merged_reports_and_tear_down_runs_once_on_another_thread() {
    let desk = desk("gradle9_reports", GRADLE_9);
    assert_split(&desk.ok(REFACTOR), 6);
    let report = desk.ok(r#"cd out; "$GRADLE/gradle" --no-daemon -q test -Pci
        sed -i 's/return 0/return 7/' src/main/java/shop/Sign.java
        "$GRADLE/gradle" --no-daemon -q test 2>/dev/null || cat build/test-results/test/*.xml"#);
    assert_eq!(["<failure", "<flakyFailure"].map(|tag| report.matches(tag).count()), [7, 0]);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn processors_run_for_a_maven_toolchain_that_is_older_than_the_jdk() {
    let desk =
        Desk::with_project("tests/fixtures/maven_toolchain_processor").with("JDK11", old_jdk(11));
    let flags = r#"--build-arg=-t --build-arg="$PWD/project/toolchains.xml""#;
    let desk =
        desk.with("JAVA_HOME", newest_jdk()).with("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1");
    desk.ok(&format!("bt-instrument project {flags} | bt-trace > traces.jsonl"));
    let tests = desk.records("traces.jsonl", "test");
    assert!(!tests.is_empty() && tests.iter().all(|test| test["outcome"] == "passed"), "{tests:?}");
}

#[test]
fn the_tests_of_a_compact_source_file_get_a_reason_for_staying_whole() {
    let desk =
        Desk::with_project("tests/fixtures/java25_compact_test").with("CP", classpath(JUPITER));
    let said = desk.exits(0, r#"bt-instrument project --classpath "$CP""#);
    assert!(said.stdout.contains("the tests of a compact source file stay whole"), "{said:?}");
}
