//! Faults in code that runs outside a test's body or inside a statement, and those that one token mends.

use bt_tests::{Desk, JUNIT4, JUPITER, classpath, newest_jdk};
use serde_json::Value;

/// A desk with the project's trace in `traced`.
fn traced(name: &str) -> Desk {
    let desk = Desk::with_project(&format!("tests/fixtures/hidden_faults/{name}"));
    let is_jupiter = desk.run("grep -rq jupiter project/src/test").code == 0;
    let mut desk = desk.with("CP", classpath(if is_jupiter { JUPITER } else { JUNIT4 }));
    if ["switch_guard", "java25_prologue"].contains(&name) {
        desk = desk.with("JAVA_HOME", newest_jdk());
    } else if name == "large_method" {
        let file = "project/src/main/java/app/Entities.java";
        let table =
            String::from_iter((0..3000).map(|n| format!("codes.put(\"e{n}\", {});\n", 200 + n)));
        desk.write(
            file,
            desk.read(file).replace("// The test puts 3,000 statements here.", &table),
        );
    }
    desk.ok(r#"bt-instrument project --classpath "$CP" | bt-trace --keep-going > traced"#);
    desk
}

/// The rank of the line that is marked as the fault.
fn rank(desk: &Desk) -> u64 {
    desk.ok("bt-locate < traced > located");
    let is_fault = |it: &Value| {
        let text = desk.read(&format!("project/{}", it["file"].as_str().unwrap()));
        text.lines().nth(it["line"].as_u64().unwrap() as usize - 1).unwrap().contains("fault")
    };
    let ranking = desk.records("located", "suspicion");
    ranking.iter().find(|it| is_fault(it)).unwrap_or_else(|| panic!("{ranking:#?}"))["rank"]
        .as_u64()
        .unwrap()
}

fn patch(desk: &Desk) -> String {
    desk.ok("bt-repair < traced > repaired");
    desk.records("repaired", "repair")[0]["patch"]["after"].as_str().unwrap().to_owned()
}

fn notices(desk: &Desk) -> String {
    format!("{:?}", desk.records("located", "notice"))
}

#[test]
fn code_that_runs_in_set_up_or_makes_parameters_is_ranked() {
    for (name, worst) in [("setup_throws", 3), ("provider_throws", 2), ("fixture_fault", 3)] {
        let desk = traced(name);
        assert!(rank(&desk) <= worst, "{name}: {}", desk.read("located"));
        assert_eq!(notices(&desk), "[]", "{name}");
    }
}

#[test]
fn an_initialiser_that_throws_ranks_above_its_callers_and_is_mended() {
    let desk = traced("static_initialiser_throws");
    assert!(rank(&desk) <= 2);
    assert!(
        desk.records("located", "suspicion")[0]["file"].as_str().unwrap().ends_with("Units.java")
    );
    assert_eq!(patch(&desk), "i < names.length");
}

#[test]
fn a_table_and_a_constant_that_another_test_has_set_up_are_ranked() {
    for name in ["static_table", "field_initialiser"] {
        assert!(rank(&traced(name)) > 0);
    }
}

#[test]
fn a_test_that_fails_only_after_another_class_is_named() {
    let desk = traced("earlier_class_pollutes");
    desk.ok("bt-locate < traced > located");
    assert!(notices(&desk).contains("fails only after other tests have run"), "{}", notices(&desk));
}

#[test]
fn the_condition_of_a_lambda_and_a_guard_are_ranked_and_mended() {
    for (name, fix) in [("lambda_condition", ">= 18"), ("switch_guard", ">= 65")] {
        let desk = traced(name);
        assert_eq!(rank(&desk), 1, "{name}");
        assert!(patch(&desk).ends_with(fix), "{name}");
    }
}

#[test]
fn only_an_oversized_method_is_left_out_and_it_is_named() {
    let desk = traced("large_method");
    assert_eq!(rank(&desk), 1);
    assert!(notices(&desk).contains("the method on line 8 is too large"), "{}", notices(&desk));
    assert_eq!(patch(&desk), "name.length() < 2");
}

#[test]
fn one_token_is_changed_whatever_the_symptom() {
    for (name, fix) in [
        ("ordered_tests", "issued + 1 > limit"),
        ("runaway", "n <= 0"),
        ("endless_loop", "low < high"),
        ("java25_prologue", "size >= 101"),
    ] {
        assert_eq!(patch(&traced(name)), fix);
    }
}

#[test]
fn in_a_hurry_only_the_first_hang_gets_the_whole_limit_and_the_fifth_ends_the_run() {
    let desk = Desk::with_project("tests/fixtures/hidden_faults/endless_loop").with_junit();
    for class in ["A", "B", "C"] {
        let hangs = |name| {
            format!(
                "@org.junit.Test public void {name}() {{ Search.firstAtLeast(new int[1], 0); }}"
            )
        };
        let tests = ["a", "b", "c"].map(hangs).concat();
        let text = format!("package app; public class {class}Test {{ {tests} }}");
        desk.write(&format!("project/src/test/java/app/{class}Test.java"), text);
    }
    let trace =
        r#"bt-instrument project --classpath "$JUNIT" | bt-trace --hurry --timeout 7 > traced"#;
    assert!(desk.exits(0, trace).stderr.contains("app.BTest: no later test has run"));
    let tests = desk.records("traced", "test");
    let failures = Vec::from_iter(tests.iter().map(|test| test["failure"].as_str().unwrap()));
    assert_eq!(failures, [7, 3, 3, 3, 3].map(|limit| format!("no end after {limit} s")));
}

#[test]
fn a_variable_that_has_a_value_by_then_is_guarded_and_no_expected_value_is_returned() {
    assert!(patch(&traced("declared_then_assigned")).starts_with("if (tag != null) {"));
}

#[test]
fn a_passing_fragment_does_not_clear_the_line_on_whose_state_the_next_one_fails() {
    let desk = traced("left_state");
    assert_eq!(rank(&desk), 1, "{}", desk.read("located"));
    let ranking = desk.records("located", "suspicion");
    assert!(ranking[0]["reasons"].to_string().contains("a later one fails on what it left"));
    let is_suspected = |line: u64| {
        let found = ranking.iter().find(|it| it["line"] == line).unwrap();
        found["evidence"]["failing_fragments"] == 1.0
    };
    // The failure does not depend on line 9, and a mutant of line 11 fails the first fragment.
    assert_eq!([9, 10, 11].map(is_suspected), [false, true, false]);
}

#[test]
fn a_lone_throw_is_no_doubt_and_another_method_is_one() {
    let desk = traced("doubts");
    let offer = |test: &str| {
        desk.ok(&format!("bt-repair --failing '*#{test}' < traced > repaired"));
        let repair = desk.records("repaired", "repair").remove(0);
        (repair["patch"]["after"].as_str().unwrap().to_owned(), repair["assessment"].clone())
    };
    for (test, start) in [("closedToll", "if (closed) {"), ("closedLane", "number < 0 || closed")] {
        let (after, assessment) = offer(test);
        assert!(after.starts_with(start), "{after}");
        assert_eq!(assessment["doubts"], Value::Array(Vec::new()));
    }
    let (after, assessment) = offer("markAtTheEnd");
    assert_eq!(after, r#"plate.endsWith("X")"#);
    assert_eq!(assessment["confidence"], "medium");
    assert_eq!(assessment["doubts"][0], "it calls another method, which may pass by chance");
}

#[test]
fn generated_code_that_is_not_ranked_is_named() {
    let desk = Desk::with_project("tests/fixtures/hidden_faults/generated_source");
    let said = desk.exits(0, "bt locate project").stderr;
    assert!(said.contains("Limits.java: a failing test uses this generated code"), "{said}");
}

#[test]
fn classes_of_one_name_in_two_modules_get_columns_of_their_own() {
    let desk = Desk::with_project("tests/fixtures/hidden_faults/twin_classes");
    desk.ok("bt locate project --gzoltar matrix");
    assert_eq!(desk.read("matrix/spectra.csv").lines().count(), 1 + 6);
}

#[test]
fn the_patch_of_a_module_applies_in_that_module() {
    let desk = Desk::with_project("tests/fixtures/hidden_faults/module_patch_path");
    desk.ok("bt repair project/locker > fix.patch; patch -d project/locker -p1 < fix.patch");
    assert!(desk.read("project/locker/src/main/java/app/Locker.java").contains("height <= limit"));
}
