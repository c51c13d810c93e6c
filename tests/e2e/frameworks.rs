//! Every way of writing a JUnit test, before and after, under plain Maven.

use bt_tests::{Desk, by_origin, surefire_outcomes};
use serde_json::Value;
use std::{collections::BTreeMap, sync::LazyLock};

/// The fixture in `project`, refactored in `out`, and `mvn test` run in both.
static REFACTORED: LazyLock<Desk> = LazyLock::new(|| {
    let desk = Desk::with_project("tests/fixtures/frameworks").with("EVENTS", "/dev/null");
    desk.ok("bt-instrument project | bt-trace | bt-signature | bt-split | bt-emit --out out | bt-verify --mutants 0 > stream");
    desk.ok(r#"for dir in project out; do (cd $dir && EVENTS="$PWD.log" mvn -B -q test -Dmaven.test.failure.ignore); done"#);
    desk
});

fn by_method(kind: &str) -> BTreeMap<String, Value> {
    let records = REFACTORED.records("stream", kind).into_iter();
    records
        .map(|record| {
            (record["method"].as_str().unwrap().trim_start_matches("fw.").to_owned(), record)
        })
        .collect()
}

#[test]
fn every_framework_sees_the_same_events_in_the_same_order() {
    let before = REFACTORED.read("project.log");
    assert!(before.lines().count() > 150);
    assert_eq!(before, REFACTORED.read("out.log"));
    assert_eq!(REFACTORED.records("stream", "notice"), [Value::Null; 0]);
}

#[test]
fn surefire_reports_each_fragment_with_its_own_outcome() {
    let outcomes = surefire_outcomes(&REFACTORED.path("out"));
    for (test, outcome) in [
        ("Junit3Test#testFails_fragment_1", "passed"),
        ("Junit3Test#testFails_fragment_2", "failed"),
        ("RulesTest#assumesWrongly_fragment_2", "skipped"),
        ("RulesTest#expectsByAnnotation_fragment_2", "passed"),
        ("RulesTest#failsInTearDown_fragment_2", "failed"),
        ("RunnersTest$WithParameters#suitsAllRuns_fragment_3[side (true)]", "passed"),
        ("SecondHeirTest#isOverridden_Base_fragment_2", "passed"),
        ("JupiterTest#fails_fragment_1", "passed"),
        ("JupiterTest#fails_fragment_2", "failed"),
        ("JupiterTest#repeats_fragment_2(RepetitionInfo)[2]", "passed"),
        ("JupiterTest#hasAComposedAnnotation_fragment_2", "passed"),
        ("ExtensionsTest#isForgiven_fragment_2", "passed"),
    ] {
        assert_eq!(
            outcomes.get(&format!("fw.{test}")).map(String::as_str),
            Some(outcome),
            "{test}"
        );
    }
    let original = surefire_outcomes(&REFACTORED.path("project"));
    assert_eq!(by_origin(&outcomes, &original), by_origin(&original, &original));
}

#[test]
fn only_what_cannot_be_cut_safely_is_declined() {
    let declined: Vec<String> = by_method("plan")
        .iter()
        .filter_map(|(method, plan)| {
            Some(format!("{method} {} {}", plan.get("declined")?[0]["reason"], plan["cuts"]))
        })
        .collect();
    assert_eq!(
        declined,
        [
            r#"DeclinedTest#anonymousTypeForbidsCutsOnlyWhileLive "unnameable_type" [4]"#,
            r#"DeclinedTest#asksForItsName "observes_stack" []"#,
            r#"DeclinedTest#cleansUp "scoped_resource" []"#,
            r#"DeclinedTest#usesALocalClass "local_class" []"#,
        ]
    );
}

#[test]
fn only_a_test_that_runs_its_body_many_times_is_left_whole() {
    assert_eq!(Vec::from_iter(by_method("left_whole").keys()), ["RunnersTest$WithTheories#holds"]);
    assert_eq!(by_method("emitted").len(), 39);
}

#[test]
fn set_up_is_a_visible_call_unless_the_annotation_says_why_not() {
    let heir = REFACTORED.read("out/src/test/java/fw/SecondHeirTest.java");
    assert!(
        heir.contains("callsInheritedSetUp_fragment_1() throws Exception {\n        setUpBase();"),
        "{heir}"
    );
    let jupiter = REFACTORED.read("out/src/test/java/fw/PerClassTest.java");
    assert!(
        jupiter.contains("second_fragment_1() throws Exception {\n        setUp();"),
        "{jupiter}"
    );
    assert!(
        REFACTORED
            .read("out/src/test/java/fw/Junit3Test.java")
            .contains("        tearDown(); // tear-down")
    );
    let rules = REFACTORED.read("out/src/test/java/fw/RulesTest.java");
    assert!(rules.contains(r#"origin = "hasATimeout", order = 1, lifecycle = "JUnit runs it, outside the timeout's thread")"#));
}

#[test]
fn class_level_set_up_belongs_to_no_test() {
    let signatures = REFACTORED.records("stream", "signature");
    assert_eq!(
        signatures.iter().find(|signature| signature["test"] == "fw.PerClassTest#first").unwrap()["class"],
        "pure"
    );
}
