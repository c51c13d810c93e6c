//! Split tests among other runners, suites and annotation processors.

use crate::gate::*;
use bt_tests::{Desk, JUNIT4, classpath};
use serde_json::{Value, json};
use std::sync::LazyLock;

static SPLIT: LazyLock<Desk> = LazyLock::new(|| {
    let libraries = classpath(&format!("{JUNIT4} org.mockito:mockito-core:5.23.0"));
    let desk = Desk::with_project("tests/fixtures/other_runners").with("CP", libraries);
    desk.ok(r#"
        bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split |
            bt-emit --out out | bt-verify --mutants 0 > stream
        javac -Xlint:all -Werror -cp "$CP" -d classes $(find out -name '*.java')"#);
    desk
});

fn watch(selections: &str) -> String {
    SPLIT.ok(&format!(r#"java -XX:TieredStopAtLevel=1 -cp "$CP:classes" runs.Watch {selections}"#))
}

#[test]
fn a_subclass_whose_runner_loads_classes_again_reports_the_fragments_that_it_inherits() {
    let events = watch("BaseTest 'BaseTest#both_fragment_2'");
    insta::assert_snapshot!("junit4_events", events);
    assert_eq!(
        watch("ReloadedTest 'ReloadedTest#both_fragment_2'"),
        events.replace("BaseTest", "ReloadedTest")
    );
}

#[test]
fn junit3_runs_a_chain_once_however_it_is_listed_and_a_fragment_alone_after_its_predecessors() {
    let selections = "AllTests 'OldTest#testBoth_fragment_2' OldTest.testBoth_fragment_2";
    insta::assert_snapshot!("junit3_events", watch(selections));
    assert_eq!(SPLIT.records("stream", "notice"), [Value::Null; 0]);
}

#[test]
fn mockitos_runner_still_finds_unused_stubs() {
    let events = watch("StrictTest");
    assert!(events.contains("start leavesAStubUnused_fragment_2"), "{events}");
    assert!(events.contains("FAILED UnnecessaryStubbingException"), "{events}");
}

#[test]
fn a_test_whose_runner_cannot_leave_fragments_out_stays_whole() {
    let whole = SPLIT.records("stream", "left_whole");
    assert_eq!(
        Vec::from_iter(whole.iter().map(|record| &record["method"])),
        ["runs.BluntTest#both"]
    );
    SPLIT.ok("cmp {project,out}/src/test/java/runs/BluntTest.java");
    assert!(
        SPLIT
            .ok("bt report stream")
            .contains("runs.BluntTest#both: its runner cannot leave tests out")
    );
}

#[test]
fn whole_files_look_as_they_did() {
    for class in ["BaseTest", "OldTest", "ReloadedTest"] {
        insta::assert_snapshot!(class, SPLIT.read(&format!("out/src/test/java/runs/{class}.java")));
    }
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn jupiter_tests_under_junit4_are_split_though_lombok_makes_fields_private_and_final() {
    let desk = gate();
    for artifact in [
        "org.junit.jupiter:junit-jupiter-engine:5.11.4:test",
        "org.junit.platform:junit-platform-runner:1.11.4:test",
        "org.projectlombok:lombok:1.18.42:provided",
    ] {
        add_dependency(&desk, artifact);
    }
    add(&desk, "surefire", "<includes><include>**/AllSuite.java</include></includes>");
    desk.write(
        "project/lombok.config",
        "lombok.fieldDefaults.defaultPrivate = true\nlombok.fieldDefaults.defaultFinal = true\n",
    );
    desk.write(
        "project/src/test/java/demo/AllSuite.java",
        "package demo;
        @org.junit.runner.RunWith(org.junit.platform.runner.JUnitPlatform.class)
        @org.junit.platform.suite.api.SelectClasses(CarryTest.class)
        public class AllSuite {}",
    );
    add_test(
        &desk,
        "CarryTest",
        "@Test void differs() {\nString one = Gate.of(1);\nassertNotEquals(one, Gate.of(0));\n}",
    );
    let summary = desk.ok(REFACTOR);
    assert_eq!(
        [fact(&summary, "Fall-backs"), fact(&summary, "Not compared")],
        ["0", "0"],
        "{summary}"
    );
    let purity = desk.records("run.jsonl", "purity");
    assert_eq!(json!([purity[1]["tests"], purity[1]["purely_covered"]]), json!([2, 1]));
}
