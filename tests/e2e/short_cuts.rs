//! The runs that bt-verify's fast mode leaves out, and those that it must not.

use bt_tests::Desk;
use serde_json::{Value, json};

/// Nothing in the fixture is split, so `out` is a copy of `project`.
fn copied() -> Desk {
    let desk = Desk::with_project("tests/fixtures/short_cuts").with_junit();
    let runs = desk.path("runs").display().to_string();
    let desk = desk.with("RUNS", runs);
    desk.ok(r#"bt-instrument project --classpath "$JUNIT" | bt-trace | bt-signature | bt-split | bt-emit --out out > emitted; rm runs"#);
    desk
}

fn runs(desk: &Desk, line: &str) -> usize {
    desk.read("runs").lines().filter(|run| *run == line).count()
}

fn result(desk: &Desk, id: &str) -> Value {
    let mutants = desk.records("verified", "mutant");
    mutants.iter().find(|mutant| mutant["id"] == id).unwrap()["result"].clone()
}

#[test]
fn a_class_that_is_the_same_in_both_suites_runs_once_unless_a_helper_of_its_differs() {
    let desk = copied();
    desk.ok(r#"sed -i '/fail("strict")/d' out/src/test/java/{Helped,Reflective}Test.java"#);
    desk.exits(1, "bt-verify --mutants all < emitted > verified");

    assert_eq!(runs(&desk, "plain 4"), 1);
    assert_eq!(result(&desk, "Sums.java:4:18:arithmetic")["killed_by"], json!(["PlainTest#adds"]));
    for (id, test) in [
        ("Sums.java:8:18:arithmetic", "HelpedTest#adds"),
        ("Sums.java:12:18:arithmetic", "ReflectiveTest#adds"),
    ] {
        assert_eq!(result(&desk, id)["only_original"], json!([test]));
    }
}

#[test]
fn every_class_runs_in_both_suites_if_a_resource_differs() {
    let desk = copied();
    desk.write("out/src/test/resources/mode.txt", "lax");
    desk.exits(1, "bt-verify --mutants all --mutate Sums.java < emitted > verified");

    assert_eq!(runs(&desk, "plain 4"), 2);
    let configured = result(&desk, "Sums.java:16:18:arithmetic");
    assert_eq!(configured["only_original"], json!(["ConfiguredTest#adds"]));
}

#[test]
fn of_the_tests_before_a_mutants_first_effect_only_those_run_that_write_shared_state() {
    let desk = copied();
    desk.ok("bt-verify --mutants all --mutate Lazy.java < emitted > verified");

    assert_eq!(result(&desk, "Lazy.java:9:60:arithmetic")["killed_by"], json!(["LazyTest#d"]));
    assert_eq!(result(&desk, "Lazy.java:13:18:arithmetic")["status"], "survived");
    // Once for the outcomes, and once to record each suite.
    assert_eq!(runs(&desk, "bystander"), 3);
}
