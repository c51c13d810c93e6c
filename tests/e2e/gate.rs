//! The smallest Maven project with a test to split, and ways to add to it.

use bt_tests::Desk;

pub const REFACTOR: &str = "bt refactor project --out out --mutants 0 --stream run.jsonl";

pub fn gate() -> Desk {
    Desk::with_project("tests/fixtures/gate")
}

#[track_caller]
pub fn replace(desk: &Desk, file: &str, old: &str, new: &str) {
    let text = desk.read(file);
    assert!(text.contains(old), "{file} has no `{old}`");
    desk.write(file, text.replacen(old, new, 1));
}

/// Adds to the pom's `dependencies`, its `plugins` or the configuration of `surefire`.
pub fn add(desk: &Desk, place: &str, xml: &str) {
    let mark = format!("<!-- {place} -->");
    replace(desk, "project/pom.xml", &mark, &format!("{xml}{mark}"));
}

fn coordinates(artifact: &str) -> String {
    let tags = ["groupId", "artifactId", "version", "scope"].into_iter().zip(artifact.split(':'));
    tags.map(|(tag, value)| format!("<{tag}>{value}</{tag}>")).collect()
}

/// Takes `group:artifact:version:scope`.
pub fn add_dependency(desk: &Desk, artifact: &str) {
    add(desk, "dependencies", &format!("<dependency>{}</dependency>", coordinates(artifact)));
}

/// Takes `group:artifact:version`, goals with spaces between them, and the rest of the execution.
pub fn add_plugin(desk: &Desk, artifact: &str, goals: &str, rest: &str) {
    let goals: String = goals.split(' ').map(|goal| format!("<goal>{goal}</goal>")).collect();
    let execution = format!("<execution><goals>{goals}</goals>{rest}</execution>");
    let plugin = format!("{}<executions>{execution}</executions>", coordinates(artifact));
    add(desk, "plugins", &format!("<plugin>{plugin}</plugin>"));
}

/// Writes a Jupiter test class with these members.
pub fn add_test(desk: &Desk, class: &str, members: &str) {
    let imports =
        "import static org.junit.jupiter.api.Assertions.*;\nimport org.junit.jupiter.api.*;";
    let text = format!("package demo;\n{imports}\nclass {class} {{\n{members}\n}}\n");
    desk.write(&format!("project/src/test/java/demo/{class}.java"), text);
}

/// The rest of the summary's line that starts with `label`.
#[track_caller]
pub fn fact<'s>(summary: &'s str, label: &str) -> &'s str {
    summary.lines().rev().find_map(|line| line.strip_prefix(label)).expect(summary).trim()
}

/// Asserts that the one test was split with no fall-back, and that the build agrees.
#[track_caller]
pub fn assert_split_and_confirmed(summary: &str) {
    assert_eq!(fact(summary, "Split"), "1 test method into 2 fragments", "{summary}");
    assert_eq!([fact(summary, "Fall-backs"), fact(summary, "Not compared")], ["0"; 2], "{summary}");
    assert!(fact(summary, "Verdict").ends_with("; the project's own build agrees"), "{summary}");
}
