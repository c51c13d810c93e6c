//! Emitted projects under the build's own formatters and naming rules.

use crate::gate::*;
use bt_tests::Desk;
use insta::assert_snapshot;

const TEST: &str = "src/test/java/demo/GateTest.java";
const SPOTLESS: &str = "com.diffplug.spotless:spotless-maven-plugin:3.11.0";

/// The build's own `mvn test` is part of the verdict.
#[track_caller]
fn assert_build_agrees(summary: &str) {
    assert!(fact(summary, "Verdict").ends_with("the project's own build agrees"), "{summary}");
}

/// Gives the gate's test a variable that crosses the cut.
fn with_variable() -> Desk {
    let desk = gate();
    let file = format!("project/{TEST}");
    replace(
        &desk,
        &file,
        r#"assertEquals("open""#,
        "int level = Gate.of(1).length();\n        assertEquals(\"open\"",
    );
    replace(&desk, &file, "Gate.of(0)", "Gate.of(-level)");
    desk
}

#[test]
fn chains_and_their_runtime_pass_suns_naming_rules() {
    let desk = with_variable();
    add_dependency(&desk, "org.junit.vintage:junit-vintage-engine:5.11.4:test");
    let body = r#"{ assertEquals("open", Gate.of(1)); assertEquals("shut", Gate.of(0)); }"#;
    desk.write(
        "project/src/test/java/demo/OldTest.java",
        format!(
            "package demo;\npublic class OldTest extends junit.framework.TestCase {{\n  public void testBoth() {body}\n}}\n"
        ),
    );
    desk.write(
        "project/src/test/java/demo/FourTest.java",
        format!(
            "package demo;\nimport static org.junit.Assert.*;\npublic class FourTest {{\n  @org.junit.Test public void both() {body}\n}}\n"
        ),
    );
    let kinds = "Constant LocalFinalVariable LocalVariable Member Method Package Parameter StaticVariable Type";
    let modules: String =
        kinds.split(' ').map(|kind| format!(r#"<module name="{kind}Name"/>"#)).collect();
    desk.write(
        "project/style.xml",
        format!(
            r#"<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN" "configuration_1_3.dtd">
            <module name="Checker"><module name="TreeWalker">{modules}</module></module>"#
        ),
    );
    add_plugin(
        &desk,
        "org.apache.maven.plugins:maven-checkstyle-plugin:3.6.0",
        "check",
        "<phase>validate</phase><configuration><configLocation>style.xml</configLocation>
         <includeTestSourceDirectory>true</includeTestSourceDirectory></configuration>",
    );
    assert_build_agrees(&desk.ok(REFACTOR));
    let emitted = desk.records("run.jsonl", "emitted");
    let first: Vec<_> = emitted.iter().map(|record| &record["fragments"][0]).collect();
    assert_eq!(first, ["bothFragment1", "bothFragment1", "testBothFragment1"]);
    desk.ok("bt-emit --names underscores --out plain < run.jsonl && grep -q both_fragment_2 plain/src/test/java/demo/GateTest.java");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn spotless_formats_what_we_wrote_and_its_failure_is_named() {
    let desk = with_variable();
    let steps = "<googleJavaFormat><version>1.28.0</version><style>AOSP</style></googleJavaFormat>";
    let execution = format!(
        "<id>style</id><phase>validate</phase><configuration><java>{steps}</java></configuration>"
    );
    add_plugin(&desk, SPOTLESS, "check", &execution);
    assert_build_agrees(&desk.ok(REFACTOR));
    let text = desk.read(&format!("out/{TEST}"));
    let record = &desk.records("run.jsonl", "emitted")[0];
    let lines = text.lines().take(record["end_line"].as_u64().unwrap() as usize);
    let lines = Vec::from_iter(lines.skip(record["line"].as_u64().unwrap() as usize - 1));
    let diff = record["diff"].as_str().unwrap();
    assert_eq!(
        Vec::from_iter(diff.lines().filter_map(|line| line.strip_prefix([' ', '+']))),
        lines
    );
    assert_eq!(lines.len(), text.lines().skip_while(|line| !line.contains("class ")).count() - 2);

    desk.ok("bt-emit --no-format --out plain < run.jsonl && ! diff -r plain/src out/src");
    let broken = desk.exits(0, "MAVEN_OPTS=-Xmx1k bt-emit --out broken < run.jsonl");
    assert_snapshot!(broken.stderr.split(": the formatter failed").next().unwrap(), @"bt-emit: com.diffplug.spotless:spotless-maven-plugin:3.11.0:apply@style");
    desk.ok("diff -r plain/src broken/src");
}
