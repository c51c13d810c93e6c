//! The events of split Jupiter tests, as a listener on stock JUnit sees them in old and new releases.

use bt_tests::{Desk, JUPITER, classpath};
use std::sync::LazyLock;

static SPLIT: LazyLock<Desk> = LazyLock::new(|| {
    let desk = Desk::with_project("tests/fixtures/jupiter_forms").with("CP", classpath(JUPITER));
    desk.ok(r#"
        bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split --depth nested |
            bt-emit --out out | bt-verify --mutants 0 > stream
        javac -Xlint:all -Werror -cp "$CP" -d classes $(find out -name '*.java')"#);
    desk
});

fn watch(libraries: &str, options: &str, selections: &[&str]) -> String {
    let selections = selections.join("' '");
    SPLIT.ok(&format!(
        r#"java -XX:TieredStopAtLevel=1 {options} -cp "{libraries}:classes" forms.Watch '{selections}'"#
    ))
}

fn release(jupiter: &str, platform: &str) -> String {
    classpath(&format!(
        "org.junit.jupiter:junit-jupiter-engine:{jupiter} org.junit.jupiter:junit-jupiter-params:{jupiter} org.junit.platform:junit-platform-launcher:{platform}"
    ))
}

#[test]
fn every_release_runs_a_fragments_statements_between_its_events() {
    let whole = ["PlainTest", "TableTest", "LoopTest", "HeirTest", "OverridingTest"];
    let selected = [
        "PlainTest#shares_fragment_2(org.junit.jupiter.api.TestReporter)",
        "PlainTest#shares(org.junit.jupiter.api.TestReporter)",
        "PlainTest$Inner#failsInTheMiddle_fragment_3",
        "HeirTest#repeats_fragment_1",
        "[class:forms.TableTest]/[test-template:rows_fragment_2(int)]/[test-template-invocation:#2]",
        "[class:forms.LoopTest]/[test-template:loops_fragment_1()]/[test-template-invocation:#2]",
    ];
    let events =
        |libraries: &str| [&whole[..], &selected].map(|each| watch(libraries, "-Dbug=true", each));
    let current = events("$CP");
    insta::assert_snapshot!("jupiter_classes", current[0]);
    insta::assert_snapshot!("jupiter_selections", current[1]);
    for (jupiter, platform) in [("5.1.1", "1.1.1"), ("5.8.2", "1.8.2"), ("6.1.3", "6.1.3")] {
        assert_eq!(events(&release(jupiter, platform)), current, "Jupiter {jupiter}");
    }
}

#[test]
fn the_purity_record_counts_the_tests_that_junit_reports() {
    let classes = [
        "PlainTest",
        "TableTest",
        "LoopTest",
        "HeirTest",
        "OverridingTest",
        "ParallelTest",
        "SidesTest",
    ];
    let started =
        watch("$CP", "", &classes).lines().filter(|line| line.starts_with("start ")).count();
    let after = &SPLIT.records("stream", "purity")[1];
    assert_eq!((&after["tests"], &after["splittable"]), (&started.into(), &2.into()));
    let whole = SPLIT.records("stream", "left_whole");
    assert_eq!(
        Vec::from_iter(whole.iter().map(|record| &record["method"])),
        ["forms.SidesTest#both"]
    );
    SPLIT.ok("cmp {project,out}/src/test/java/forms/SidesTest.java");
}

#[test]
fn fragments_are_disabled_and_excluded_with_their_origin() {
    let about_origin = |options| {
        let events = watch("$CP", options, &["PlainTest"]);
        events.lines().filter(|line| line.contains("shares")).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(
        about_origin("-Ddisable=true"),
        [1, 2, 3].map(|order| format!("skip shares_fragment_{order}(TestReporter)")).join(", ")
    );
    assert_eq!(about_origin("-Dwithout=slow"), "");
}

#[test]
fn the_runs_of_a_concurrent_origin_still_overlap() {
    let options = "-Dtogether=2 -Djunit.jupiter.execution.parallel.{enabled=true,config.strategy=fixed,config.fixed.parallelism=4}";
    let events = watch("$CP", options, &["ParallelTest"]);
    assert_eq!(events.matches("SUCCESSFUL meets_fragment_").count(), 4, "{events}");
}

#[test]
fn without_the_engine_an_origin_runs_whole_and_its_fragments_are_skipped() {
    let events =
        watch("$CP", "-Dbug=true '-Djunit.jupiter.conditions.deactivate=*'", &["PlainTest$Inner"]);
    assert_eq!(events.matches("ABORTED failsInTheMiddle_fragment_").count(), 3, "{events}");
    assert!(events.contains("FAILED failsInTheMiddle()"), "{events}");
}

#[test]
fn whole_files_look_as_they_did() {
    for class in ["PlainTest", "TableTest"] {
        insta::assert_snapshot!(
            class,
            SPLIT.read(&format!("out/src/test/java/forms/{class}.java"))
        );
    }
}
