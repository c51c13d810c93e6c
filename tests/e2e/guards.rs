//! Repairs beyond the condition of an `if`, and what the analyses write for people and other tools.

use bt_tests::{Desk, JUNIT4, classpath};
use serde_json::Value;
use std::sync::LazyLock;

/// Traced once for all tests, in a folder that outlives them.
static TRACED: LazyLock<String> = LazyLock::new(|| {
    Desk::default().with("CP", classpath(JUNIT4)).ok(
        r#"bt-instrument "$CHECKOUT/tests/fixtures/missing_guards" --classpath "$CP" | bt-trace --keep-going"#,
    )
});

/// Leaves the command's output in `stream`.
fn run(command: &str) -> Desk {
    let desk = Desk::default();
    desk.write("traced", &*TRACED);
    desk.ok(&format!("{command} < traced > stream"));
    // There would be one if the switches in `Awkward` did not compile.
    assert_eq!(desk.records("stream", "notice"), [] as [Value; 0]);
    desk
}

/// The kind of the patch for a test, and its new code on one line.
fn patch(test: &str) -> String {
    let repair =
        run(&format!("bt-repair --failing '*#{test}'")).records("stream", "repair").remove(0);
    let after = repair["patch"]["after"].as_str().unwrap_or_else(|| panic!("{repair}"));
    let after = Vec::from_iter(after.split_whitespace()).join(" ");
    format!("{}: {after}", repair["assessment"]["kind"].as_str().unwrap())
}

#[test]
fn a_loop_gets_one_more_pass() {
    assert_eq!(patch("pages"), "condition: page <= last");
}

#[test]
fn a_missing_return_gives_what_the_test_expects() {
    assert_eq!(
        patch("initial"),
        "return: if (title == null) { return null; } String trimmed = title.trim();"
    );
}

#[test]
fn a_missing_return_gives_a_constant_that_the_test_names() {
    assert_eq!(
        patch("gaps"),
        "return: if (count <= 0) { return NO_GAPS; } return new int[count - 1];"
    );
}

#[test]
fn a_guard_tests_the_very_index_that_was_out_of_bounds() {
    assert_eq!(
        patch("after"),
        "return: if (place + 1 >= titles.length) { return null; } return titles[place + 1];"
    );
}

#[test]
fn a_list_of_cases_gets_the_one_that_the_test_names() {
    assert_eq!(
        patch("large"),
        r#"condition: kind.equals("folio") || kind.equals("quarto") || kind.equals("atlas")"#
    );
}

#[test]
fn a_long_static_initialiser_is_not_taken_for_an_endless_loop() {
    assert_eq!(patch("postage"), "condition: grams <= limit");
}

#[test]
fn a_guard_is_withheld_if_no_test_needs_the_statement_under_it() {
    let desk = Desk::default();
    desk.write("traced", &*TRACED);
    desk.exits(1, "bt-repair --failing '*#label' --runners-up 1 < traced > stream");
    let assessment = &desk.records("stream", "repair")[0]["runners_up"][0]["assessment"];
    assert!(assessment["doubts"].to_string().contains("always taken"), "{assessment}");
}

#[test]
fn a_guard_asks_a_method_without_effects() {
    assert_eq!(patch("lentBooksStayOut"), "guard: if (!book.isLent()) { books.add(book); }");
}

#[test]
fn a_guard_goes_around_a_declaration_and_its_uses() {
    let repair = run("bt-repair --failing '*#spine'").records("stream", "repair").remove(0);
    let expected = r#"if (subtitle != null) {
            String trimmed = subtitle.trim();

            spine.append(": ").append(trimmed);
        }"#;
    assert_eq!(repair["patch"]["after"], expected, "{repair}");
}

#[test]
fn a_missing_throw_may_belong_inside_a_loop() {
    let thrown = r#"throw new IllegalStateException("known.contains(title)");"#;
    assert_eq!(
        patch("catalogue"),
        format!("throw: if (known.contains(title)) {{ {thrown} }} known.add(title);")
    );
}

#[test]
fn the_exception_that_the_test_catches_is_thrown() {
    assert_eq!(
        patch("slots"),
        r#"throw: if (width < 0) { throw new IllegalArgumentException("width < 0"); } return width / 3;"#
    );
}

#[test]
fn a_boolean_return_gets_an_enum_constant_and_the_report_shows_it_with_its_runner_up() {
    let desk = run("bt-repair --failing '*#leatherLasts' --runners-up 1");
    let repair = desk.records("stream", "repair").remove(0);
    assert_eq!(repair["patch"]["after"], "cover == Cover.CLOTH || cover == Cover.LEATHER");
    assert_eq!(repair["runners_up"][0]["assessment"]["kind"], "return", "{repair}");
    let page = desk.ok("bt report stream --format html");
    let added = "<ins>+        return cover == Cover.CLOTH || cover == Cover.LEATHER;</ins>";
    assert!(page.contains(added) && page.contains("Runner-up, with"), "{page}");
}

#[test]
fn a_ranking_says_why_and_comes_with_its_matrix() {
    let desk = run("bt-locate --failing '*#price' --coverage --gzoltar sfl");
    let first = desk.records("stream", "suspicion").remove(0);
    assert_eq!([&first["line"], &first["tied"]], [41, 1]);
    let reason = first["reasons"][0].as_str().unwrap();
    assert!(reason.starts_with("the failure goes away when `10` is 1 less"), "{reason}");
    let page = desk.ok("bt report stream --format html");
    let marked = r#"<div class="element bad"><pre>   41          int each = count"#;
    assert!(page.contains(marked) && page.contains(reason), "{page}");
    assert!(
        desk.ok("bt report stream --format markdown").contains("1. src/main/java/Shelf.java:41")
    );

    let [tests, spectra, matrix] =
        ["tests.csv", "spectra.csv", "matrix.txt"].map(|file| desk.read(&format!("sfl/{file}")));
    let rows = desk.records("stream", "coverage");
    assert_eq!([tests.lines().count() - 1, matrix.lines().count()], [rows.len(); 2]);
    let failing =
        tests.lines().skip(1).position(|row| row.starts_with("ShelfTest#price_fragment_2,FAIL,"));
    let cells: Vec<&str> = matrix.lines().nth(failing.unwrap()).unwrap().split(' ').collect();
    let executed = spectra.lines().skip(1).zip(&cells).filter(|(_, cell)| **cell == "1");
    assert_eq!(
        Vec::from_iter(executed.map(|(name, _)| name)),
        ["$Shelf#price(int):41", "$Shelf#price(int):42"]
    );
    assert_eq!((cells.len(), cells[cells.len() - 1]), (spectra.lines().count(), "-"));
    let statements = desk.records("stream", "statement");
    let line = |index: &Value| statements[index.as_u64().unwrap() as usize]["line"].clone();
    let row = &rows[failing.unwrap()];
    assert_eq!(Vec::from_iter(row["statements"].as_array().unwrap().iter().map(line)), [41, 42]);
}
