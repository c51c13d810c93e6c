//! The check by the project's own build, and what it does to the verdict.

use crate::gate::*;
use bt_tests::{Desk, surefire_outcomes};
use serde_json::{Value, json};

const ONLY_UNDER_SUREFIRE: &str =
    r#"assertNotNull(System.getProperty("surefire.real.class.path"));"#;

/// Some fields of each record of one type.
fn fields(desk: &Desk, kind: &str, names: &[&str]) -> Value {
    let pick = |record: &Value| names.iter().map(|name| record[name].clone()).collect::<Value>();
    desk.records("run.jsonl", kind).iter().map(pick).collect()
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_rule_of_another_engine_restores_and_a_test_that_only_bt_fails_is_not_compared() {
    let desk = gate();
    add_dependency(&desk, "com.tngtech.archunit:archunit-junit5:1.3.0:test");
    desk.write(
        "project/src/test/java/demo/RulesTest.java",
        r#"package demo;
        import com.tngtech.archunit.junit.*;
        @AnalyzeClasses(packages = "demo")
        class RulesTest {
            @ArchTest
            static final com.tngtech.archunit.lang.ArchRule knownLibrariesOnly =
                com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes().should()
                    .onlyDependOnClassesThat().resideInAnyPackage("demo..", "java..", "org..", "com..");
        }"#,
    );
    add_test(&desk, "ForkTest", &format!("@Test void forked() {{ {ONLY_UNDER_SUREFIRE} }}"));
    add_test(&desk, "RedTest", "@Test void failsEverywhere() { fail(); }");
    let leaves_mark = format!("new java.io.File({:?}).createNewFile();", desk.path("ran"));
    add_test(&desk, "LeftOutTest", &format!("@Test void a() throws Exception {{ {leaves_mark} }}"));

    let summary = desk.ok(&format!("{REFACTOR} --exclude-tests LeftOutTest"));
    assert!(fact(&summary, "  demo.GateTest#both:").contains("RulesTest#knownLibrariesOnly"));
    desk.ok("diff -r project/src out/src && test ! -e project/target && test ! -e ran");
    assert_eq!(fields(&desk, "uncompared", &["test"]), json!([["demo.ForkTest#forked"]]));
    assert!(summary.contains("demo.ForkTest#forked passes in the project's build"), "{summary}");
    assert_eq!(fact(&summary, "Not compared"), "1");
    assert_eq!(fields(&desk, "comparison", &["tests", "build"]), json!([[3, "agrees"]]));
    assert!(fact(&summary, "Verdict").starts_with("equivalent: every compared test"));
}

#[test]
fn a_checker_that_rejects_only_the_emitted_project_is_quoted_even_behind_one_that_rejects_both() {
    let desk = gate();
    let rules = "<configuration><rules><alwaysFail/></rules></configuration>";
    add_plugin(&desk, "org.apache.maven.plugins:maven-enforcer-plugin:3.5.0", "enforce", rules);
    add_plugin(
        &desk,
        "org.apache.maven.plugins:maven-checkstyle-plugin:3.6.0",
        "check",
        r#"<phase>validate</phase><configuration>
          <includeTestSourceDirectory>true</includeTestSourceDirectory>
          <checkstyleRules><module name="Checker"><module name="TreeWalker">
            <module name="MethodCount"><property name="maxTotal" value="1"/></module>
          </module></module></checkstyleRules></configuration>"#,
    );
    let ran = desk.exits(1, REFACTOR);
    assert_eq!(
        fields(&desk, "build_failure", &["step", "original", "refactored"]),
        json!([
            ["maven-enforcer-plugin:enforce", true, true],
            ["maven-checkstyle-plugin:check", false, true]
        ])
    );
    assert!(ran.stderr.contains("MethodCount"), "{}", ran.stderr);
    assert!(ran.stdout.contains("To go on, exempt"), "{}", ran.stdout);
    assert!(fact(&ran.stdout, "Verdict").starts_with("NOT equivalent"));
    assert_eq!(fields(&desk, "difference", &["test"]), json!([]));

    let summary = desk.ok(&format!("{REFACTOR} --no-build-check"));
    assert!(fact(&summary, "Verdict").ends_with("own build was not run"), "{summary}");
}

#[test]
fn there_is_no_verdict_if_every_test_fails_only_under_bt() {
    let desk = gate();
    add_test(&desk, "GateTest", &format!("@Test void forked() {{ {ONLY_UNDER_SUREFIRE} }}"));
    let summary = desk.exits(1, REFACTOR).stdout;
    assert_eq!(fact(&summary, "Verdict"), "none: no test could be compared");
    assert_eq!(fields(&desk, "verdict", &[]), json!([]));
    assert_eq!(desk.ok("bt report run.jsonl"), summary);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_rule_that_fails_under_the_probes_is_still_compared_between_the_builds() {
    let desk = gate();
    add_dependency(&desk, "com.tngtech.archunit:archunit-junit5:1.3.0:test");
    add_test(
        &desk,
        "RulesTest",
        r#"@Test void usesNoOtherLibrary() {
            com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses().should().dependOnClassesThat()
                .resideOutsideOfPackages("demo..", "java..", "org.junit..", "com.tngtech..")
                .check(new com.tngtech.archunit.core.importer.ClassFileImporter().importPackages("demo"));
        }"#,
    );
    let stages = "bt-instrument project | bt-trace | bt-signature | bt-split | bt-emit --out out";
    desk.exits(1, &format!("{stages} | bt-verify --build-check --mutants 0 > run.jsonl"));
    let rule = "demo.RulesTest#usesNoOtherLibrary";
    assert_eq!(fields(&desk, "uncompared", &["test", "outcome"]), json!([[rule, "failed"]]));
    assert_eq!(
        fields(&desk, "difference", &["test", "original", "refactored"]),
        json!([[rule, "passed", "failed"]])
    );
}

#[test]
fn a_failing_module_hides_no_other_and_one_that_is_never_built_is_no_agreement() {
    let desk = Desk::with_project("tests/fixtures/fail_at_end");
    let summary = desk.ok(REFACTOR);
    assert!(fact(&summary, "Verdict").ends_with("own build agrees"), "{summary}");
    assert_eq!(fields(&desk, "comparison", &["tests", "not_built"]), json!([[3, null]]));

    // Only Surefire's own JVM has this property.
    let off = r#"if (System.getProperty("surefire.real.class.path") != null) {
        org.junit.Assume.assumeTrue(false); }"#;
    let set_up = format!("@org.junit.BeforeClass public static void off() {{ {off} }} @Test\n");
    replace(&desk, "project/till/src/test/java/till/BillTest.java", "@Test\n", &set_up);
    let summary = desk.ok(REFACTOR);
    assert!(fact(&summary, "Verdict").ends_with("build never ran 1 test (1 split)"), "{summary}");
    assert!(summary.contains("till.BillTest: the project's own build does not run"), "{summary}");
    assert!(summary.contains("before you rely on them"), "{summary}");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn classes_that_surefire_reports_by_their_display_names_are_recognised() {
    let desk = gate();
    replace(&desk, "project/pom.xml", "3.5.2", "3.5.4");
    let both = "@Test void both() { assertNotNull(Gate.of(1)); assertNotNull(Gate.of(0)); }";
    let members = format!(
        r#"{both}
        @Nested @DisplayName("when open (by day)") class Day {{ {both} }}
        @Nested @DisplayName("when open (by night)") class Night {{ @Test void both() {{ fail(); }} }}
        @Nested class Plain {{ {both} }}"#
    );
    add_test(&desk, "GateTest", &members);
    let file = "project/src/test/java/demo/GateTest.java";
    replace(&desk, file, "class GateTest", r#"@DisplayName("The gate") class GateTest"#);
    let summary = desk.ok(REFACTOR);
    assert_eq!(fact(&summary, "Split"), "3 test methods into 6 fragments", "{summary}");
    assert_eq!(
        fields(&desk, "comparison", &["tests", "only_by_build", "build"]),
        json!([[4, 0, "agrees"]])
    );
    assert_eq!(fields(&desk, "notice", &["message"]), json!([]));
}

#[test]
fn there_is_no_verdict_if_every_test_lacks_a_class_of_an_older_jdk() {
    let desk = Desk::with_project("tests/fixtures/jdk8_only");
    let ran = desk.exits(1, &format!("{REFACTOR} --release 8"));
    assert_eq!(fact(&ran.stdout, "Verdict"), "none: no test could be compared");
    assert!(ran.stderr.contains("NoClassDefFoundError: javax/xml/bind"), "{}", ran.stderr);
}

/// A project on JUnit 3.8 and an old Surefire, whose one test has these statements.
fn on_old_surefire(statements: &str) -> Desk {
    let desk = gate();
    for (old, new) in [
        ("org.junit.jupiter<", "junit<"),
        ("junit-jupiter-api", "junit"),
        ("5.11.4", "3.8.2"),
        ("3.5.2", "2.12.4"),
    ] {
        replace(&desk, "project/pom.xml", old, new);
    }
    desk.write(
        "project/src/test/java/demo/GateTest.java",
        format!(
            "package demo;
            public class GateTest extends junit.framework.TestCase {{
                public void testBoth() {{ {statements} }}
            }}"
        ),
    );
    desk
}

#[test]
fn an_old_surefire_reports_junit_3_fragments_under_their_own_class() {
    let desk = on_old_surefire("assertNotNull(Gate.of(1)); assertNotNull(Gate.of(0));");
    desk.ok(
        "bt-instrument project | bt-trace | bt-signature | bt-split | bt-emit --out out > emitted
        cd out && mvn -B -q test",
    );
    let fragment =
        |order| (format!("demo.GateTest#testBoth_fragment_{order}"), "passed".to_owned());
    assert_eq!(surefire_outcomes(&desk.path("out")), [1, 2].map(fragment).into());
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn parts_that_an_old_surefire_reports_under_the_runtime_count_for_their_test() {
    let desk = on_old_surefire("for (int n = 0; n < 2; n++) { assertNotNull(Gate.of(n)); }");
    let summary = desk.ok(&format!("{REFACTOR} --depth nested"));
    assert!(fact(&summary, "Verdict").ends_with("own build agrees"), "{summary}");
    assert_eq!(fields(&desk, "emitted", &["method"]), json!([["demo.GateTest#testBoth"]]));
    assert!(!summary.contains("Build only"), "{summary}");
}

#[test]
fn a_plugin_that_cannot_do_its_work_is_quoted_with_its_innermost_reason() {
    let desk = gate();
    let rules = r#"<phase>validate</phase><configuration>
        <checkstyleRules><module name="Checker"><module name="NoSuchRule"/></module></checkstyleRules>
        </configuration>"#;
    add_plugin(&desk, "org.apache.maven.plugins:maven-checkstyle-plugin:3.6.0", "check", rules);
    let summary = desk.ok(REFACTOR);
    let message = desk.records("run.jsonl", "build_failure")[0]["message"].to_string();
    assert!(message.contains("Unable to instantiate 'NoSuchRule'"), "{message}");
    assert!(fact(&summary, "Verdict").ends_with("agrees as far as it runs"), "{summary}");
}
