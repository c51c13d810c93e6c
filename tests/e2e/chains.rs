//! How fragments run under stock JUnit: selected, cut inside loops, carrying on, and alone.

use bt_tests::{Desk, JUNIT4, classpath};
use serde_json::{Value, json};
use std::sync::LazyLock;

static TRACED: LazyLock<Desk> = LazyLock::new(|| {
    let desk = Desk::with_project("tests/fixtures/early_endings").with("CP", classpath(JUNIT4));
    desk.ok(r#"bt-instrument project --classpath "$CP" | bt-trace --keep-going | bt-signature > signed"#);
    desk
});

/// Emits into a folder, and compiles that.
fn emit(dir: &str, split: &str, emit: &str) {
    TRACED.ok(&format!(
        r#"bt-split {split} < signed | bt-emit --out {dir} {emit} > {dir}.jsonl
           javac -Xlint:all -Werror -cp "$CP" -d {dir}.classes $(find {dir} -name '*.java')"#
    ));
}

fn select(dir: &str, options: &str, test: &str) -> String {
    TRACED
        .ok(&format!(r#"java {options} -cp "$CP:{dir}.classes" early.Select early.{test}"#))
        .lines()
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn selecting_a_fragment_runs_its_predecessors_and_a_failure_skips_its_successors() {
    emit("plain", "", "");
    assert_eq!(
        select("plain", "", "ParityTest alternates_fragment_2"),
        "> 1, alternates_fragment_2, > 2, > tear-down"
    );
    assert_eq!(
        select("plain", "", "ParityTest failsTwice"),
        "failsTwice_fragment_1, > 1, > tear-down, failed, skipped failsTwice_fragment_2, skipped failsTwice_fragment_3, skipped failsTwice_fragment_4"
    );
    assert_eq!(
        select("plain", "", "ParityTest alternates_fragment_1"),
        "alternates_fragment_1, > 1, > tear-down"
    );
    assert_eq!(
        select("plain", "-Dbt.fragments.runToEnd=true", "ParityTest alternates_fragment_1"),
        "alternates_fragment_1, > 1, > 2, > 3, > tear-down"
    );
    assert_eq!(
        select("plain", "", "ParityTest failsTwice_fragment_3"),
        "> 1, > tear-down, failsTwice_fragment_3, failed",
        "a predecessor's failure is not lost"
    );
}

#[test]
fn a_loop_is_cut_where_its_iterations_disagree_and_still_runs_as_its_data_says() {
    emit("nested", "--depth nested", "");
    assert_eq!(
        select("nested", "", "ParityTest loops"),
        "loops_fragment_1, > 2, > 4, loops_fragment_1[part 2], > 5, > 7, loops_fragment_1[part 3], > 8, > tear-down"
    );
    assert_eq!(
        select("nested", "-Dfewer=true", "ParityTest loops"),
        "loops_fragment_1, > 2, > 4, loops_fragment_1[part 2], > 5, > tear-down, skipped loops_fragment_1[part 3]"
    );
}

#[test]
fn carrying_on_gives_later_constituents_outcomes_unless_their_inputs_were_lost() {
    let signatures = TRACED.records("signed", "signature");
    let signature = signatures
        .iter()
        .find(|signature| signature["test"] == "early.ParityTest#failsTwice")
        .unwrap();
    let fates: Vec<Value> = signature["constituents"]
        .as_array()
        .unwrap()
        .iter()
        .map(|run| json!([run["failed"], run["skipped"], run["elements"]["Parity.java:6:9"]]))
        .collect();
    assert_eq!(
        json!(fates),
        json!([[true, null, "else"], [true, null, null], [null, true, null], [null, null, "then"]])
    );

    emit("going", "", "--keep-going");
    assert_eq!(
        select("going", "", "ParityTest failsTwice"),
        "failsTwice_fragment_1, > 1, failed, failsTwice_fragment_2, failed, skipped failsTwice_fragment_3, failsTwice_fragment_4, > 4, > tear-down"
    );
}

#[test]
fn a_fragment_stands_alone_with_only_what_it_needs_or_stays_in_its_chain() {
    emit("alone", "", "--mixed");
    let emitted = TRACED.records("alone.jsonl", "emitted");
    let chained: Vec<_> = emitted
        .iter()
        .filter(|record| record["standalone"] != true)
        .map(|record| format!("{} {}", record["method"], record["chained"]))
        .collect();
    assert_eq!(
        chained,
        [
            r#""early.ParityTest#failsTwice" "it fails before its last fragment, and only a chain ends there""#,
            r#""early.StateTest#needsTheOtherBranch" "alone, fragment 2 is impure on Parity.java:6:9""#,
            r#""early.StateTest#putsBackWhatItSets" "line 44 can reach java.lang.System.setProperty, through which its statements could share state""#,
        ]
    );
    assert_eq!(
        select("alone", "", "StateTest needsAnAssertionsEffect_fragment_2"),
        "needsAnAssertionsEffect_fragment_2, > 2"
    );
    let expected = "needsOnlyItsOwnVariables_fragment_2() {
        List<Integer> numbers = new ArrayList<>();
        numbers.add(2);
        assertEquals(\"even\"";
    let emitted = TRACED.read("alone/src/test/java/early/StateTest.java");
    assert_eq!(["setProperty", "clearProperty"].map(|call| emitted.matches(call).count()), [1, 1]);
    assert!(emitted.contains(expected), "{emitted}");
    assert!(
        emitted.contains("reusesAVariable_fragment_2() {\n        String word = Parity.of(2);")
    );
}
