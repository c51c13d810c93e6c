//! Slices: the smallest ordinary tests that the main code of today allows.

use bt_tests::{Desk, JUNIT4, JUPITER, classpath};
use insta::assert_snapshot;
use serde_json::json;
use std::sync::LazyLock;

const CONSOLE: &str = "org.junit.platform:junit-platform-console:1.13.4";

fn shop() -> Desk {
    let libraries = classpath(&format!("{JUPITER} {CONSOLE} org.mockito:mockito-core:4.11.0"));
    Desk::with_project("tests/fixtures/slices").with("CP", libraries)
}

static EMITTED: LazyLock<Desk> = LazyLock::new(|| {
    let desk = shop();
    desk.ok(r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | tee signed |
        bt-split | bt-emit --slice --out out > emitted"#);
    desk
});

#[test]
fn a_fragment_repeats_what_may_write_the_things_that_it_reads() {
    assert_snapshot!(EMITTED.read("out/src/test/java/shop/DependenceTest.java"));
}

#[test]
fn a_fragment_is_cut_again_where_a_repeated_statement_would_make_it_impure() {
    assert_snapshot!(EMITTED.read("out/src/test/java/shop/TitleTest.java"));
}

#[test]
fn parameterised_and_inherited_tests_stand_alone_too() {
    assert_snapshot!(EMITTED.read("out/src/test/java/shop/FormsTest.java"));
}

#[test]
fn a_test_that_stays_as_it_was_has_its_reason() {
    let whole = EMITTED.records("emitted", "left_whole");
    let reasons = whole.iter().map(|it| format!("{} {}\n", it["method"], it["reason"]));
    assert_snapshot!(reasons.collect::<String>());
}

#[test]
fn stock_junit_passes_them_in_random_order_without_any_file_of_ours() {
    assert_eq!(EMITTED.ok("ls out/src/test/java"), "shop\n");
    let report = EMITTED.ok(r#"javac -J-XX:TieredStopAtLevel=1 -cp "$CP" -d classes $(find out -name '*.java')
        java -XX:TieredStopAtLevel=1 -cp "$CP:classes" org.junit.platform.console.ConsoleLauncher execute \
          --scan-classpath classes --details summary --config junit.jupiter.execution.order.random.seed=7 \
          --config 'junit.jupiter.testmethod.order.default=org.junit.jupiter.api.MethodOrderer$Random'"#);
    let count = |what: &str| {
        let line = report.lines().find(|line| line.contains(what)).expect(&report);
        line.split_whitespace().nth(1).unwrap().to_owned()
    };
    assert_eq!(["tests successful", "tests skipped", "tests failed"].map(count), ["34", "2", "0"]);
}

#[test]
fn a_fragment_passes_in_a_new_jvm_although_it_needs_a_class_to_register_itself() {
    let desk = Desk::with_project("tests/fixtures/self_registering")
        .with("CP", classpath(&format!("{JUPITER} {CONSOLE}")));
    desk.ok(r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split |
          bt-emit --slice --out out > emitted
        javac -J-XX:TieredStopAtLevel=1 -cp "$CP" -d classes $(find out -name '*.java')
        java -XX:TieredStopAtLevel=1 -cp "$CP:classes" org.junit.platform.console.ConsoleLauncher execute \
          --fail-if-no-tests --select-method CarriersTest#prices_fragment_2"#);
    let test = desk.read("out/src/test/java/CarriersTest.java");
    assert_eq!(["Rail.NAME", "Units.count"].map(|it| test.matches(it).count()), [2, 1], "{test}");
}

#[test]
fn lean_splits_only_the_tests_that_make_an_element_purely_covered() {
    let summary = EMITTED.ok("bt report emitted");
    assert!(summary.contains("--strategy lean purely covers as much with"), "{summary}");
    EMITTED.ok(r#"grep -v '^{"type":"trace"' signed | bt-split --strategy lean |
        bt-emit --slice --out lean > lean.jsonl"#);
    // Several tests stay impure on the `if` in Sign, so no cut is worth making for it.
    let split = EMITTED.records("lean.jsonl", "emitted");
    assert_eq!(
        Vec::from_iter(split.iter().map(|it| &it["method"])),
        ["shop.PrinterTest#printsTwice", "shop.TitleTest#appendsTwice"]
    );
    let summary = EMITTED.ok("bt report lean.jsonl");
    assert!(summary.contains("2 made") && !summary.contains("Hint"), "{summary}");
}

#[test]
fn a_fragment_that_misses_a_mutant_is_made_to_repeat_more() {
    let desk = shop();
    let ran = desk.exits(
        0,
        r#"rm project/src/test/java/shop/{Dependence,Forms,Title}Test.java
        bt refactor project --classpath "$CP" --slice --out out --stream run.jsonl \
          --mutants all --mutate Printer.java:7 --jobs 1"#,
    );
    let note = "shop.PrinterTest#printsTwice repeats more: its fragments miss the mutant";
    assert!(ran.stderr.contains(note), "{}", ran.stderr);
    let verdict = &desk.records("run.jsonl", "verdict")[0];
    assert_eq!(json!([verdict["differing"], verdict["killed"]]), json!([0, 1]));
    assert_snapshot!(desk.read("out/src/test/java/shop/PrinterTest.java"));
}

/// A project whose tests fail because of two wrong conditions, with its slices in `out`.
static FAILING: LazyLock<Desk> = LazyLock::new(|| {
    let desk = Desk::with_project("tests/fixtures/failing_slices").with("CP", classpath(JUNIT4));
    desk.ok(r#"bt refactor project --classpath "$CP" --slice --depth nested --out out --stream run.jsonl > summary"#);
    desk
});

/// For each test that fails alone under stock JUnit, the forced values with which it passes.
fn angelic_values(desk: &Desk, suite: &str) -> String {
    desk.ok(&format!(
        r#"cp -R {suite}/src {suite}.forced
        sed -i -E 's|if \((.*)\) \{{ // wrong.*|if (Forcing.value(\1)) {{|' {suite}.forced/main/java/shop/*.java
        javac -cp "$CP" -d {suite}.classes $(find {suite}.forced -name '*.java') project/Forcing.java
        java -cp "$CP:{suite}.classes" shop.Forcing shop.PriceTest shop.BillTest"#
    ))
}

#[test]
fn one_forced_value_makes_each_failing_slice_pass_where_none_helps_its_origin() {
    assert_snapshot!(format!(
        "Before:\n{}\nAfter:\n{}",
        angelic_values(&FAILING, "project"),
        angelic_values(&FAILING, "out")
    ));
}

#[test]
fn failing_assertions_and_the_rows_of_a_table_get_tests_of_their_own() {
    let read = |class| FAILING.read(&format!("out/src/test/java/shop/{class}Test.java"));
    assert_snapshot!(read("Price") + &read("Bill"));
}

#[test]
fn neither_the_summary_nor_the_verdict_nor_the_folder_calls_slices_a_replacement() {
    let summary = FAILING.read("summary");
    assert!(summary.contains("a failing test gives at least one that fails"), "{summary}");
    assert!(!summary.contains("equivalent") && !summary.contains("copy its tests"), "{summary}");
    assert_eq!(FAILING.records("run.jsonl", "verdict")[0]["equivalent"], false);
    assert_eq!(FAILING.records("run.jsonl", "slice_check")[0]["holds"], true);
    assert!(FAILING.read("out/.bt-emitted").contains("Do not keep them"));
    assert!(
        !FAILING.ok("bt report run.jsonl --out page.html; cat page.html").contains("equivalent")
    );
}

#[test]
fn slices_that_lose_a_failure_get_a_negative_answer() {
    let ran = FAILING.exits(
        1,
        r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split |
          bt-emit --slice --out plain > plain.jsonl
        grep -c 'void failsInTheMiddle_fragment' plain/src/test/java/shop/PriceTest.java
        sed -i '/assertEquals(40,/d' plain/src/test/java/shop/PriceTest.java
        bt-verify --mutants 0 < plain.jsonl | bt report"#,
    );
    // The trace ended at the failure, and the assertions after it are parted all the same.
    assert!(ran.stdout.starts_with("5\n"), "{}", ran.stdout);
    assert!(ran.stdout.contains("the slices are NOT usable: 2 changed outcomes"), "{}", ran.stdout);
}
