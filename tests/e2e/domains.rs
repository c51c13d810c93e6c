//! What each domain records, on the newest Java and JUnit.

use bt_tests::{Desk, classpath, newest_jdk};
use serde_json::Value;
use std::sync::LazyLock;

const JUNIT6: &str =
    "org.junit.jupiter:junit-jupiter:6.1.3 org.junit.platform:junit-platform-launcher:6.1.3";

static TRACED: LazyLock<Desk> = LazyLock::new(|| {
    let desk = Desk::with_project("tests/fixtures/newest_java")
        .with("CP", classpath(JUNIT6))
        .with("JAVA_HOME", newest_jdk());
    desk.ok(r#"bt-instrument project --classpath "$CP" --call 'Shapes#takes' --call Circle.Circle --call '*#Outside' | bt-trace > traced"#);
    desk
});

/// For each constituent of a test, the signatures of its elements.
fn signatures(options: &str, test: &str) -> Vec<String> {
    let stream = TRACED.ok(&format!("bt-signature {options} < traced"));
    let mut records = stream.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let signature = records
        .find(|record| {
            record["type"] == "signature" && record["test"] == format!("newest.ShapesTest#{test}")
        })
        .unwrap();
    let values = |constituent: &Value| {
        constituent["elements"]
            .as_object()
            .unwrap()
            .values()
            .map(|value| value.as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" + ")
    };
    signature["constituents"].as_array().unwrap().iter().map(values).collect()
}

#[test]
fn probes_compile_and_change_no_outcome_member_or_line() {
    assert_eq!(TRACED.records("traced", "notice"), [Value::Null; 0]);
    let outcomes: Vec<_> =
        TRACED.records("traced", "test").iter().map(|test| test["outcome"].clone()).collect();
    assert_eq!(outcomes, ["passed"; 5]);
}

#[test]
fn a_switch_takes_the_label_selected_and_not_those_fallen_through() {
    assert_eq!(
        signatures("--domain switch", "labels"),
        ["case 10", "case 5", "default", "", "case 1", "case 2", "default"]
    );
    assert_eq!(
        signatures("--domain switch", "patterns")[4..8],
        [
            "case Circle(var radius) when radius > 9",
            "case Unit.DOT, Unit.DASH",
            "case Tick.ONE",
            "case null, default"
        ]
    );
}

#[test]
fn a_try_is_caught_even_if_it_rethrows_and_not_caught_when_closing_throws() {
    assert_eq!(
        signatures("--domain try", "endings"),
        ["no_exception", "caught", "caught", "not_caught", "not_caught", "no_exception"]
    );
}

#[test]
fn a_call_takes_strings_and_enums_by_value_and_other_objects_by_identity() {
    let expected = [
        r#"("a\"b", null)"#,
        r#"("a\"b", null)"#,
        "(newest.Shapes$Unit.DOT, null)",
        "(newest.ShapesTest$1#1, null)",
        "(newest.ShapesTest$1#1, [J#2)",
    ];
    assert_eq!(signatures("--domain call", "arguments")[2..], expected);
    assert_eq!(signatures("--domain call", "patterns")[0], "(10)");
}

#[test]
fn only_the_chosen_elements_count() {
    assert_eq!(
        signatures("--domain switch --element '*.java:65-75'", "labels"),
        ["", "", "", "", "case 1", "case 2", "default"]
    );
    let ran = TRACED.exits(2, "bt-signature --element Shapes.java:1 < traced");
    assert!(ran.stderr.contains("--element Shapes.java:1 matches no `if`"), "{}", ran.stderr);
}

#[test]
fn pattern_variables_and_guards_survive_their_cuts() {
    TRACED.ok("bt-signature --domain switch < traced | bt-split | bt-emit --out out | bt-verify --mutants 0 > verified");
    let purity = TRACED.records("verified", "purity");
    assert_eq!(
        [&purity[0]["purely_covered"], &purity[1]["purely_covered"], &purity[1]["executed"]],
        [2, 5, 5]
    );
    assert!(
        TRACED
            .read("out/src/test/java/newest/ShapesTest.java")
            .contains("patterns_limit = limit = 5;")
    );
}
