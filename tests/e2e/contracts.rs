//! Short-circuit testing, on clauses whose verdicts are written beside them.

use bt_tests::{Desk, JUNIT4, classpath};
use serde_json::Value;

#[test]
fn each_clause_gets_the_verdicts_written_beside_it() {
    let desk = Desk::with_project("tests/fixtures/catch_clauses").with("CP", classpath(JUNIT4));
    desk.ok(r#"bt contracts project --classpath "$CP" --json > found"#);
    let contracts = desk.records("found", "contract");
    assert_eq!(contracts.len(), desk.read("found").lines().count());
    let source = desk.read("project/src/main/java/Clauses.java");
    let on = |line: usize, suite: &str| -> Option<&Value> {
        contracts.iter().find(|one| one["line"] == line && one["suite"] == suite)
    };
    let clauses = source.lines().zip(1..).filter(|(text, _)| text.contains("} catch ("));
    for (text, line) in clauses {
        let found = on(line, "original").zip(on(line, "refactored")).map(|(before, after)| {
            [&before["verdict"], &after["verdict"], &after["resilience"]]
                .map(|word| word.as_str().unwrap())
                .join(" ")
        });
        assert_eq!(found.as_deref(), text.split_once("// ").map(|(_, words)| words), "line {line}");
    }

    let line_of = |code: &str| source.lines().position(|line| line.contains(code)).unwrap() + 1;
    let staged = on(line_of("return stage;") - 1, "refactored").unwrap();
    assert_eq!(staged["file"], "src/main/java/Clauses.java");
    let evidence = &staged["evidence"][0];
    assert_eq!(evidence["test"], "ClausesTest#stage");
    assert_eq!(evidence["fragment"], "stage_fragment_2");
    assert_eq!(evidence["injected"], "NumberFormatException");
    assert!(evidence["failure"].as_str().unwrap().contains("start"));
    let either = on(line_of("IOException | IllegalStateException"), "refactored").unwrap();
    let injected = either["evidence"].as_array().unwrap().iter().filter(|one| one["caught"] == 1);
    let mut injected: Vec<_> = injected.map(|one| one["injected"].as_str().unwrap()).collect();
    injected.sort_unstable();
    assert_eq!(injected, ["IOException", "IllegalStateException"]);
}

#[test]
fn the_filter_judges_the_suite_that_bt_emit_wrote() {
    let desk = Desk::with_project("tests/fixtures/catch_clauses").with("CP", classpath(JUNIT4));
    desk.ok(r#"bt-instrument project --classpath "$CP" --include-tests 'ClausesTest#orZero+table' > instrumented
        bt-trace < instrumented | bt-signature --domain try | bt-split --depth top | bt-emit --out out |
            bt-contracts --suite refactored > stream"#);
    let contracts = desk.records("stream", "contract");
    let verdicts: Vec<_> = contracts.iter().map(|one| one["verdict"].as_str().unwrap()).collect();
    // Top-level cuts leave the loop over the table impure.
    assert_eq!(verdicts, ["independent", "unknown"]);
    assert!(desk.exits(2, "bt-contracts < instrumented").stderr.contains("through bt-trace"));
}
