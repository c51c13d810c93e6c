//! The terminal summary of streams written by hand, which needs no JVM.

use bt_report::Report;
use bt_stream::Stream;
use serde_json::{Value, json};

fn purity(suite: &str, purely_covered: usize) -> Value {
    json!({"type": "purity", "domain": "if", "suite": suite, "tests": 9, "untouched": 0, "pure": 0,
        "splittable": 9, "absolutely_impure": 0, "constituents": 30, "impure_constituents": 0,
        "elements": 2000, "executed": 1500, "purely_covered": purely_covered, "one_pure_test": 0})
}

fn summary(records: &[Value]) -> Vec<String> {
    let frame = [json!({"type": "stream", "version": 1}), json!({"type": "end"})];
    let lines = [&frame[..1], records, &frame[1..]].concat();
    let text = Vec::from_iter(lines.iter().map(Value::to_string)).join("\n");
    let report = Report::of(Stream::read(text.as_bytes()).unwrap()).unwrap();
    report.text().lines().map(String::from).collect()
}

fn verified(equivalent: bool, sampling: Value) -> Vec<String> {
    summary(&[
        purity("original", 400),
        json!({"type": "emission", "dir": "/out"}),
        json!({"type": "emitted", "method": "T#t", "file": "T.java", "fragments": ["a", "b"], "line": 1, "end_line": 9}),
        purity("refactored", 1200),
        sampling,
        json!({"type": "verdict", "equivalent": equivalent, "mutants": 40, "killed": 40, "survived": 0,
            "timed_out": 0, "differing": usize::from(!equivalent)}),
    ])
}

fn all_mutants() -> Value {
    json!({"type": "sampling", "available": 900, "chosen": 40, "changed_tests": 1})
}

#[test]
fn it_opens_with_the_gain_and_ends_with_the_next_step() {
    let lines = verified(true, all_mutants());
    assert_eq!(
        lines[0],
        "With 1 test method split, 1,200 of 1,500 executed `if` statements have only tests that take one path, up from 400."
    );
    assert!(lines.last().unwrap().contains("Give /out to your tools"), "{lines:?}");
    assert!(verified(false, all_mutants()).last().unwrap().contains("Do not use /out"));
    assert!(summary(&[purity("original", 400)]).last().unwrap().ends_with("through bt-split."));
}

#[test]
fn it_says_what_the_mutants_were_drawn_from_and_whether_time_ran_out() {
    let drawn = |sampling| {
        let lines = verified(true, sampling);
        lines
            .iter()
            .find_map(|line| Some(line.strip_prefix("Drawn from")?.trim().to_owned()))
            .unwrap()
    };
    assert_eq!(drawn(all_mutants()), "all 900 mutants");
    let split_only = json!({"type": "sampling", "available": 900, "reached": 70, "chosen": 70,
        "changed_tests": 1, "budget_seconds": 120});
    assert_eq!(
        drawn(split_only),
        "the 70 of 900 mutants that split tests reach (1 test changed), until 120 s were up"
    );
}

#[test]
fn a_step_that_fails_alike_in_many_modules_is_listed_once() {
    let failure = |(module, message)| {
        json!({"type": "build_failure", "module": module, "step": "check", "compiles": false,
            "original": true, "refactored": true, "message": message})
    };
    let failures = [("a", "no rules"), ("b", "no rules"), ("c", "no rules"), ("d", "too long")];
    let lines = summary(&[&[purity("original", 400)][..], &failures.map(failure)].concat());
    assert_eq!(
        Vec::from_iter(
            lines.iter().map(|line| line.trim()).filter(|line| line.starts_with("check"))
        ),
        [
            "check in a and 2 other modules fails on both projects: no rules",
            "check in d fails on both projects: too long"
        ]
    );
}
