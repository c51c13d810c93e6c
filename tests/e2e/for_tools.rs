//! `bt refactor --for TOOL`, which chooses the form and says what to run next.

use bt_tests::{Desk, JUNIT4, classpath};
use serde_json::json;

fn refactored(flags: &str) -> (Desk, String) {
    let desk = Desk::with_project("tests/fixtures/failure_in_table").with("CP", classpath(JUNIT4));
    let summary = desk
        .ok(&format!(r#"bt refactor project --classpath "$CP" --out out --stream run {flags}"#));
    (desk, summary)
}

#[test]
fn nopol_gets_a_slice_for_each_row_and_its_command() {
    let (desk, summary) = refactored("--for nopol");
    assert_eq!(desk.records("run", "slicing").len(), 1);
    assert!(desk.records("run", "emitted")[0]["fragments"].as_array().unwrap().len() > 2);
    assert!(
        summary
            .lines()
            .last()
            .unwrap()
            .contains("fr.inria.lille.repair.Main --source src/main/java")
    );
}

#[test]
fn a_flag_overrides_what_the_tool_would_get() {
    let (desk, _) = refactored("--for nopol --standalone --depth top --mutants 0");
    assert!(desk.records("run", "slicing").is_empty());
    let splitting = &desk.records("run", "splitting")[0];
    assert_eq!(json!([splitting["strategy"], splitting["depth"]]), json!(["minimal", "top"]));
}
