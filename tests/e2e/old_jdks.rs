//! Projects whose tests run on JDK 8 or 11.

use crate::gate::*;
use bt_tests::{Desk, JUPITER, classpath, old_jdk};

/// A JUnit 4 test that passes only on this release of Java.
fn add_version_test(desk: &Desk, version: &str) {
    let running = r#"System.getProperty("java.specification.version")"#;
    let check = format!("org.junit.Assert.assertEquals({version:?}, {running});");
    let class =
        format!("public class JdkTest {{ @org.junit.Test public void is() {{ {check} }} }}");
    desk.write("project/src/test/java/JdkTest.java", class);
}

#[track_caller]
fn assert_all_pass(desk: &Desk, stream: &str) {
    let tests = desk.records(stream, "test");
    assert!(!tests.is_empty() && tests.iter().all(|it| it["outcome"] == "passed"), "{tests:?}");
    assert_eq!(desk.records(stream, "notice"), [""; 0]);
}

fn refactor_the_example(release: u32, version: &str) {
    let desk = Desk::with_project("examples/parcels").on_jdk(release);
    add_version_test(&desk, version);
    let summary = desk.ok("bt refactor project --out out --mutants 5 --stream run.jsonl");
    assert_all_pass(&desk, "run.jsonl");
    assert!(!desk.records("run.jsonl", "emitted").is_empty(), "{summary}");
    assert!(fact(&summary, "Mutants").starts_with("5 run"), "{summary}");
    assert!(
        fact(&summary, "Verdict").ends_with("mutants; the project's own build agrees"),
        "{summary}"
    );
}

#[test]
fn the_example_is_refactored_and_verified_on_jdk_8() {
    refactor_the_example(8, "1.8");
}

#[test]
fn the_example_is_refactored_and_verified_on_jdk_11() {
    refactor_the_example(11, "11");
}

#[test]
fn code_that_needs_jdk_8_gets_slices() {
    let desk = Desk::with_project("tests/fixtures/jdk8_only").on_jdk(8);
    assert_split_and_confirmed(&desk.ok(REFACTOR));
    desk.ok(&format!("{REFACTOR} --slice --no-build-check"));
    assert_all_pass(&desk, "run.jsonl");
    assert_eq!(desk.records("run.jsonl", "emitted")[0]["standalone"], true);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_jupiter_suite_on_jdk_8_leads_to_a_patch() {
    let desk = gate().with("CP", classpath(JUPITER)).on_jdk(8);
    replace(&desk, "project/src/main/java/demo/Gate.java", "n > 0", "n >= 0");
    desk.ok(r#"bt repair project --classpath "$CP" --json > found"#);
    assert_eq!(desk.records("found", "repair")[0]["patch"]["after"], "n > 0");
}

#[test]
fn the_jdk_that_surefire_names_runs_the_tests_and_lends_its_class_library() {
    let desk = Desk::with_project("tests/fixtures/jdk8_only");
    let jvm = format!("<jvm>{}/bin/java</jvm></properties>", old_jdk(11));
    replace(&desk, "project/pom.xml", "</properties>", &jvm);
    add_version_test(&desk, "11");
    // From JDK 16 on, java.lang has a class of this name.
    desk.write("project/src/main/java/model/Record.java", "package model; public class Record {}");
    desk.write("project/src/main/java/shop/Hex.java", "import model.*; class Hex { Record last; }");
    desk.ok("rm -r project/src/test/java/shop; bt-instrument project | bt-trace > traced");
    assert_all_pass(&desk, "traced");
}

#[test]
fn the_doctor_names_the_jdk_for_each_purpose() {
    let desk = Desk::default().on_jdk(8);
    let said = desk.ok("bt doctor");
    assert!(fact(&said, "ok       JDK").contains("(1.8.0"), "{said}");
    assert!(!fact(&said, "ok       compiler JDK").contains("(1.8.0"), "{said}");
    let said = desk.exits(1, r#"BT_COMPILER_JDK=$JAVA_HOME bt doctor"#).stdout;
    assert!(fact(&said, "missing  compiler JDK").contains("is not a JDK 17 or newer"), "{said}");
}

#[test]
fn the_compiler_that_a_flag_names_reaches_the_stages() {
    let desk = gate().with("CP", classpath(JUPITER)).on_jdk(8);
    let ran = desk.exits(3, &format!(r#"{REFACTOR} --classpath "$CP" --compiler-jdk nowhere"#));
    assert!(ran.stderr.contains("nowhere is not a JDK 17 or newer"), "{}", ran.stderr);
}
