//! Fragments as ordinary tests.

use bt_tests::{Desk, JUPITER, classpath};
use insta::assert_snapshot;
use serde_json::json;
use std::sync::LazyLock;

const CONSOLE: &str = "org.junit.platform:junit-platform-console:1.13.4";

fn shop() -> Desk {
    let libraries = classpath(&format!("{JUPITER} {CONSOLE} org.mockito:mockito-core:4.11.0"));
    Desk::with_project("tests/fixtures/standalone").with("CP", libraries)
}

static EMITTED: LazyLock<Desk> = LazyLock::new(|| {
    let desk = shop();
    desk.ok(r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | tee signed |
        bt-split | bt-emit --standalone --out out > emitted"#);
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
          bt-emit --standalone --out out > emitted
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
        bt-emit --standalone --out lean > lean.jsonl"#);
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
        bt refactor project --classpath "$CP" --standalone --out out --stream run.jsonl \
          --mutants all --mutate Printer.java:7 --jobs 1"#,
    );
    let note = "shop.PrinterTest#printsTwice repeats more: its fragments miss the mutant";
    assert!(ran.stderr.contains(note), "{}", ran.stderr);
    let verdict = &desk.records("run.jsonl", "verdict")[0];
    assert_eq!(json!([verdict["equivalent"], verdict["killed"]]), json!([true, 1]));
    assert_snapshot!(desk.read("out/src/test/java/shop/PrinterTest.java"));
}
