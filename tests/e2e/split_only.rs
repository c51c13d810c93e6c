//! Verifying with less work: only the split tests, a time budget, and a context that stays up.

use bt_tests::{Desk, JUPITER, classpath};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The tests of these fixtures note their runs in the file `runs`.
fn emitted(desk: Desk, libraries: &str) -> Desk {
    let runs = desk.path("runs").display().to_string();
    let desk = desk.with("RUNS", runs);
    desk.ok(&format!(
        r#"cp "$CHECKOUT"/tests/fixtures/short_cuts/src/test/java/Runs.java project/src/test/java
        bt-instrument project --classpath {libraries} | bt-trace | bt-signature | bt-split | bt-emit --out out > emitted"#
    ));
    desk
}

fn signs() -> Desk {
    emitted(Desk::with_project("tests/fixtures/split_only").with_junit(), r#""$JUNIT""#)
}

fn verify(desk: &Desk, code: i32, flags: &str) -> BTreeMap<String, Value> {
    let ran = desk.exits(code, &format!("rm runs; bt-verify {flags} < emitted > verified"));
    assert!(ran.stderr.contains("mutants will take roughly"), "{}", ran.stderr);
    let result = |it: Value| (it["id"].as_str().unwrap().to_owned(), it["result"].clone());
    desk.records("verified", "mutant").into_iter().map(result).collect()
}

fn runs(desk: &Desk, start: &str) -> usize {
    desk.read("runs").lines().filter(|run| run.starts_with(start)).count()
}

#[test]
fn only_split_tests_and_what_they_need_run_and_a_lost_assertion_still_shows() {
    let desk = signs();
    desk.ok(
        "sed -i 's/assertEquals(-1, Signs.of(-5))/Signs.of(-5)/' out/src/test/java/SignsTest.java",
    );
    let results = verify(&desk, 1, "--split-only");

    let sampling = &desk.records("verified", "sampling")[0];
    assert_eq!(
        [&sampling["available"], &sampling["reached"], &sampling["changed_tests"]],
        [6, 3, 2]
    );
    assert_eq!(results.len(), 3);
    assert_eq!(runs(&desk, "whole"), 1, "it runs only when the outcomes are compared");
    let lost = &results["Signs.java:4:13:return_value"];
    assert_eq!(lost["killed_by"], json!(["PreparedTest#b", "SignsTest#split"]));
    assert_eq!(lost["only_original"], json!(["SignsTest#split"]));
}

#[test]
fn an_unchanged_test_of_a_split_class_runs_in_one_suite_and_a_budget_ends_the_run() {
    let desk = signs();
    let results = verify(&desk, 0, "--mutants all --mutate Signs.java:6");
    assert_eq!(results["Signs.java:6:9:return_value"]["status"], "killed");
    assert_eq!(runs(&desk, "whole 0"), 1);

    assert_eq!(verify(&desk, 0, "--mutants-for 0.000000001s").len(), 1);
    assert_eq!(desk.records("verified", "sampling")[0]["chosen"], 6);
    assert_eq!(desk.records("verified", "verdict")[0]["mutants"], 1);
}

#[test]
fn a_static_field_is_shared_state_only_if_a_test_can_assign_it() {
    let desk = Desk::with_project("tests/fixtures/split_only").with_junit();
    for (class, last) in [("Settled", ""), ("Assigned", "value = 5;")] {
        let java = format!(
            r#"import org.junit.*;
            public class {class}Test {{
                static int value;
                @BeforeClass public static void once() {{ value = 5; }}
                @Test public void both() {{
                    Assert.assertEquals(1, Signs.of(value));
                    Assert.assertEquals(-1, Signs.of(-value));
                }}
                @Test public void other() throws Exception {{ Runs.note("{class}"); {last} }}
            }}"#
        );
        desk.write(&format!("project/src/test/java/{class}Test.java"), &java);
    }
    let desk = emitted(desk, r#""$JUNIT""#);
    verify(&desk, 0, "--split-only --mutants 1");
    let [outcomes, recordings, mutant] = [1, 2, 2];
    assert_eq!(runs(&desk, "Settled"), outcomes);
    assert_eq!(runs(&desk, "Assigned"), outcomes + recordings + mutant);
}

#[test]
fn a_class_that_leaves_a_thread_running_keeps_its_jvm_unless_a_mutant_changes_a_cached_value() {
    let desk = emitted(Desk::with_project("tests/fixtures/server").with_junit(), r#""$JUNIT""#);
    let flags = "--mutants all --jobs 1 --mutate Clock.java:13:21 --mutate Clock.java:18-20";
    let results = verify(&desk, 0, flags);

    assert_eq!(
        results["Clock.java:13:21:arithmetic"]["killed_by"],
        json!(["ClockTest#knowsItsZone"])
    );
    let others = results.values().filter(|it| it["killed_by"] == json!(["ClockTest#converts"]));
    assert_eq!((results.len(), others.count()), (4, 3));
    let [outcomes, recordings, for_the_cached_value, for_the_others] = [1, 4, 2, 2];
    assert_eq!(
        runs(&desk, "server"),
        outcomes + recordings + for_the_cached_value + for_the_others
    );
}

#[test]
fn a_mutant_that_changes_a_static_initialiser_meets_every_class_that_shares_the_jvm() {
    let desk = Desk::with_project("tests/fixtures/split_only").with_junit();
    desk.write(
        "project/src/main/java/Table.java",
        "class Table { static final int SIZE = twice(3); static int twice(int n) { return n * 2; } }",
    );
    // The first class runs the initialiser, and also calls the mutated method by itself.
    for (class, call) in [("First", "Table.twice(4);"), ("Second", "")] {
        let java = format!(
            r#"import org.junit.*;
            public class {class}Test {{
                @BeforeClass public static void serve() throws Exception {{
                    java.net.ServerSocket socket = new java.net.ServerSocket(0, 1, java.net.InetAddress.getLoopbackAddress());
                    Thread server = new Thread(() -> {{ try {{ socket.accept(); }} catch (Exception closed) {{}} }});
                    server.setDaemon(true);
                    server.start();
                }}
                @Test public void reads() {{ {call} Assert.assertEquals(6, Table.SIZE); }}
            }}"#
        );
        desk.write(&format!("project/src/test/java/{class}Test.java"), java);
    }
    let desk = emitted(desk, r#""$JUNIT""#);
    let results = verify(&desk, 0, "--mutants all --jobs 1 --mutate Table.java");
    let both = json!(["FirstTest#reads", "SecondTest#reads"]);
    assert_eq!(Vec::from_iter(results.values().map(|it| &it["killed_by"])), [&both, &both]);
}

#[test]
fn runs_in_new_jvms_get_other_identity_hashes_so_that_luck_does_not_repeat() {
    let desk = Desk::with_project("tests/fixtures/split_only").with_junit();
    desk.write(
        "project/src/test/java/HashTest.java",
        r#"public class HashTest {
            @org.junit.Test public void notes() throws Exception { Runs.note("hash " + new Object().hashCode()); }
        }"#,
    );
    let desk = emitted(desk, r#""$JUNIT""#);
    verify(&desk, 0, "--plain --mutants 3 --jobs 1");
    // The last six are those of three mutants in two suites. Without variation, each suite has one.
    let distinct = desk.ok("grep '^hash' runs | tail -n 6 | sort -u | wc -l");
    assert!(distinct.trim().parse::<usize>().unwrap() >= 4, "{}", desk.read("runs"));
}

#[test]
fn a_spring_context_serves_many_mutants_unless_one_changes_its_start_or_spoils_it() {
    let spring = "org.springframework:spring-test:6.2.11 org.springframework:spring-context:6.2.11";
    let desk = Desk::with_project("tests/fixtures/spring_context")
        .with("CP", classpath(&format!("{JUPITER} {spring}")));
    let desk = emitted(desk, r#""$CP""#);
    let results = verify(&desk, 0, "--mutants all --jobs 1");

    let killers = results
        .iter()
        .map(|(id, it)| format!("{id} {}", it["killed_by"].as_array().unwrap().len()));
    let expected = [
        "Till.java:10:13:return_value 2",
        "Till.java:10:26:arithmetic 1",
        "Till.java:12:22:arithmetic 1",
        "Till.java:12:26:arithmetic 1",
        "Till.java:12:9:return_value 1",
        "Till.java:20:21:negate_condition 1",
        "Till.java:21:27:arithmetic 1",
        "Till.java:23:9:return_value 1",
        "Till.java:29:22:arithmetic 1",
        "Till.java:29:9:return_value 1",
        "Till.java:5:20:arithmetic 4",
        "Till.java:9:19:boundary 0",
        "Till.java:9:19:negate_condition 2",
    ];
    assert_eq!(Vec::from_iter(killers), expected);
    // These five mutants share one context in each suite, as do both classes.
    verify(&desk, 0, "--fresh --mutants all --jobs 1 --mutate Till.java:12 --mutate Till.java:29");
    let [outcomes, recordings, mutants] = [1, 2, 2];
    assert_eq!(runs(&desk, "context"), outcomes + recordings + mutants);
}
