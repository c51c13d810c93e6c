//! Repair and fault localization, on a project with one bug in each method.

use bt_tests::{Desk, JUPITER, classpath};
use serde_json::Value;
use std::{fs, sync::LazyLock};

const MAIN: &str = "project/src/main/java/Paths.java";

fn desk() -> Desk {
    Desk::with_project("tests/fixtures/wrong_conditions").with("CP", classpath(JUPITER))
}

/// Traced once for all tests, in a folder that outlives them.
static TRACED: LazyLock<String> = LazyLock::new(|| {
    Desk::default().with("CP", classpath(JUPITER)).ok(
        r#"bt-instrument "$CHECKOUT/tests/fixtures/wrong_conditions" --classpath "$CP" | bt-trace --keep-going"#,
    )
});

fn filter(code: i32, command: &str, kind: &str) -> Vec<Value> {
    let desk = Desk::default();
    desk.write("traced", &*TRACED);
    desk.exits(code, &format!("{command} < traced > stream"));
    desk.records("stream", kind)
}

/// The new condition that the refactored suite leads to.
fn gained(test: &str) -> Value {
    let repair = &filter(0, &format!("bt-repair --failing '*#{test}'"), "repair")[0];
    assert_eq!(repair["patch"]["still_failing"], 5);
    repair["patch"]["after"].clone()
}

#[test]
fn a_boundary_is_repaired_from_one_row_of_a_table() {
    assert_eq!(gained("withoutSlash"), "last <= 0");
}

#[test]
fn a_missing_clause_is_repaired_from_several_failing_fragments() {
    assert_eq!(gained("window"), "from > path.length() || count < 0");
}

#[test]
fn a_null_check_that_no_test_needs_is_kept() {
    assert_eq!(gained("isHidden"), "name == null || name.length() == 0");
}

#[test]
fn a_patch_is_not_offered_if_any_test_of_the_suite_breaks() {
    let command = "bt-repair --failing PathsTest#tenIsLarge --runners-up 1";
    let repair = &filter(1, command, "repair")[0];
    assert_eq!(repair["attempts"][0]["stage"], "rejected");
    assert!(repair["reason"].as_str().unwrap().ends_with("a test fails"), "{repair}");
    assert_eq!(repair["patch"], Value::Null);
}

#[test]
fn failures_without_a_common_condition_get_a_reason_and_a_way_out() {
    let ran = desk().exits(1, r#"bt repair --quiet project --classpath "$CP""#);
    assert_eq!(ran.stdout, "");
    assert!(ran.stderr.contains("if the 6 failing tests have several causes"), "{}", ran.stderr);
    assert!(ran.stderr.contains("--failing"));
}

#[test]
fn flags_that_select_nothing_are_refused() {
    let desk = Desk::default();
    desk.write("traced", &*TRACED);
    let refusal = |command: &str| desk.exits(2, &format!("{command} < traced")).stderr;
    assert!(
        refusal("bt-locate --failing PathsTest#tenIsSmall").contains("matches no failing test")
    );
    assert!(refusal("bt-repair --element Paths.java:1").contains("matches no statement"));
}

#[test]
fn a_suite_that_passes_is_a_negative_answer() {
    let passing = r#"jq -c 'select(.outcome != "failed")'"#;
    let run = |command: &str, kind: &str| filter(1, &format!("({passing} | {command})"), kind);
    assert_eq!(run("bt-repair", "repair")[0]["reason"], "no test fails");
    assert_eq!(run("bt-locate", "suspicion"), [] as [Value; 0]);
}

#[test]
fn the_diff_of_a_condition_that_throws_applies_to_latin_1_with_crlf() {
    let desk = desk();
    let source = desk.read(MAIN).replace('\n', "\r\n");
    let source = source.replace("(parts.isEmpty()) {", "(parts.isEmpty()) { // \u{e9}choue");
    let latin = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<_>>();
    desk.write(MAIN, latin(&source));
    let ran = desk.exits(0, r#"bt repair project --classpath "$CP" --encoding ISO-8859-1 --include-tests 'PathsTest#first' > fix
        patch --binary -d project -p1 < fix"#);
    assert!(ran.stderr.contains("It passes the tests: 1 of them."), "{}", ran.stderr);
    let repaired = source.replace("(parts.isEmpty())", "(parts == null || parts.isEmpty())");
    assert_eq!(fs::read(desk.path(MAIN)).unwrap(), latin(&repaired));
}

#[test]
fn fragments_single_out_a_statement_that_ties_with_others_in_the_whole_test() {
    let found =
        filter(0, "bt-locate --formula ochiai --suite both --failing PathsTest#depth", "suspicion");
    let ranking = |suite: &str| -> Vec<String> {
        let own = found.iter().filter(|one| one["suite"] == suite);
        own.map(|one| {
            format!(
                "{} {}/{} {}",
                one["rank"],
                one["failed"],
                one["passed"],
                one["code"].as_str().unwrap()
            )
        })
        .collect()
    };
    let (guard, empty, faulty) =
        ("if (path.isEmpty()) {", "return 0;", r#"return path.split("/").length + 1;"#);
    assert_eq!(ranking("original"), [guard, empty, faulty].map(|code| format!("1 1/0 {code}")));
    // The call stays in one fragment with the assertion that checks it.
    assert_eq!(
        ranking("refactored"),
        [format!("1 1/0 {faulty}"), format!("2 1/1 {guard}"), format!("3 0/1 {empty}")]
    );
}

#[test]
fn the_table_shows_the_top_of_the_ranking() {
    let table = desk().ok(r#"bt locate project --classpath "$CP" --failing '*#withoutSlash' --formula jaccard --top 1"#);
    let lines: Vec<_> = table.lines().collect();
    assert_eq!(
        lines[0],
        "By the refactored suite, 1 of the 4 statements that failing tests execute:"
    );
    assert!(
        lines[2].starts_with(
            "1     0.750  1       1       src/main/java/Paths.java:9  return path.charAt"
        ),
        "{table}"
    );
    assert_eq!(
        lines[3..],
        ["      - it runs in 1 of 1 failing and 1 of 3 passing tests or fragments"]
    );
}
