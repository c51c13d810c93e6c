//! Standalone fragments, which must catch the faults that the main code does not have yet.

use bt_tests::{Desk, JUPITER, classpath};
use insta::assert_snapshot;
use std::sync::LazyLock;

/// Standalone fragments in `alone`, and slices in `sliced`.
static EMITTED: LazyLock<Desk> = LazyLock::new(|| {
    let console = "org.junit.platform:junit-platform-console:1.13.4";
    let libraries = classpath(&format!("{JUPITER} {console} org.assertj:assertj-core:3.26.3"));
    let desk = Desk::with_project("tests/fixtures/later_faults").with("CP", libraries);
    desk.ok(
        r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split > planned
        bt-emit --standalone --out alone < planned > alone.jsonl
        bt-emit --slice --out sliced < planned > sliced.jsonl"#,
    );
    desk
});

/// The test classes that stock JUnit fails once the main code has three faults.
fn failing(suite: &str) -> String {
    EMITTED.ok(&format!(
        r#"cp -R {suite} faulty-{suite}; cd faulty-{suite}
        sed -i 's/ user = null; //; s/"morning"/"mourning"/; s/"gold"/"mould"/' src/main/java/app/*.java
        javac -cp "$CP" -d classes $(find src -name '*.java')
        java -cp "$CP:classes" org.junit.platform.console.ConsoleLauncher execute --details summary \
          -c app.SessionTest -c app.GreetingTest -c app.BadgeTest > report || test $? = 1
        grep -o 'JUnit Jupiter:[A-Za-z]*' report | cut -d : -f 2 | sort -u | paste -sd ' '"#
    ))
}

#[test]
fn a_missing_reset_a_soft_assertion_and_a_snapshot_still_fail() {
    assert_eq!(failing("alone"), "BadgeTest GreetingTest SessionTest\n");
}

#[test]
fn slices_lose_no_check_though_they_may_miss_a_missing_reset() {
    assert!(failing("sliced").starts_with("BadgeTest GreetingTest"));
}

#[test]
fn only_statements_that_can_share_nothing_are_parted() {
    let whole = EMITTED.records("alone.jsonl", "left_whole");
    let reasons = whole.iter().map(|it| format!("{} {}\n", it["method"], it["reason"]));
    let text = EMITTED.read("alone/src/test/java/app/SharingTest.java");
    let split = &text[text.find("    @Test").unwrap()..text.find("void keeps").unwrap()];
    assert_snapshot!(reasons.collect::<String>() + split);
}

#[test]
fn checkstyle_accepts_a_repeated_statement_since_it_keeps_its_suppression() {
    let checkstyle = classpath("com.puppycrawl.tools:checkstyle:10.18.2");
    let copies = EMITTED.ok(&format!(
        r#"java -cp "{checkstyle}" com.puppycrawl.tools.checkstyle.Main -c project/checkstyle.xml \
          {{alone,sliced}}/src/test/java/app/TankTest.java >&2
        grep -hc NOCHECK {{alone,sliced}}/src/test/java/app/TankTest.java"#
    ));
    assert_eq!(copies, "3\n4\n");
}
