//! Chains under settings and releases that they were not split under: parallel runs, exclusions,
//! cancellation, and a Jupiter engine that has changed.

use bt_tests::{Desk, JUNIT4, JUPITER, classpath, surefire_outcomes};
use std::{fs, sync::LazyLock};

const SPLIT: &str = r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split | bt-emit --out out > stream"#;
const PARALLEL: &str = "-Dtogether=2 -Djunit.jupiter.execution.parallel.{enabled=true,config.strategy=fixed,config.fixed.parallelism=4}";

static JUNIT6: LazyLock<Desk> = LazyLock::new(|| {
    let libraries = classpath(
        "org.junit.jupiter:junit-jupiter-engine:6.1.3 org.junit.jupiter:junit-jupiter-params:6.1.3 org.junit.platform:junit-platform-launcher:6.1.3",
    );
    let desk = Desk::with_project("tests/fixtures/jupiter_settings").with("CP", libraries);
    desk.ok(SPLIT);
    desk.ok(r#"javac -cp "$CP" -d classes $(find out -name '*.java')"#);
    desk
});

/// The tests that fail or are skipped.
fn watch(options: &str, selection: &str) -> Vec<String> {
    let ran =
        JUNIT6.exits(0, &format!(r#"java {options} -cp "$CP:classes" app.Watch '{selection}'"#));
    assert!(!ran.stderr.contains("WARNING"), "{}", ran.stderr);
    ran.stdout.lines().map(String::from).collect()
}

fn heads(events: &[String]) -> Vec<&str> {
    events.iter().filter_map(|event| event.split(':').next()).collect()
}

#[test]
fn a_failure_on_a_timeouts_thread_is_no_flake_in_a_parallel_build() {
    let desk = Desk::with_project("tests/fixtures/parallel_timeouts").with("CP", classpath(JUNIT4));
    desk.ok(SPLIT);
    let main = "out/src/main/java/s/Numbers.java";
    desk.write(main, desk.read(main).replace("return -1", "return 0"));
    let build = desk.exits(1, "cd out && mvn -B test").stdout;
    assert!(!build.contains("Flakes"), "{build}");
    let outcomes = surefire_outcomes(&desk.path("out"));
    assert_eq!(
        Vec::from_iter(outcomes.iter().map(|(test, outcome)| format!("{test} {outcome}"))),
        [
            "s.NumbersTest#sign_fragment_1 passed",
            "s.NumbersTest#sign_fragment_2 failed",
            "s.RuleTest#assumes_fragment_1 passed",
            "s.RuleTest#assumes_fragment_2 skipped",
            "s.RuleTest#fails_fragment_1 passed",
            "s.RuleTest#fails_fragment_2 failed",
            "s.RuleTest#fails_fragment_3 unreached",
        ]
    );
}

#[test]
fn an_origin_is_excluded_however_maven_is_told_and_only_from_the_class_named() {
    let desk = Desk::with_project("tests/fixtures/excluded_origins").with("CP", classpath(JUPITER));
    desk.ok(SPLIT);
    desk.write("out/excluded", "app.SignTest#both\n");
    let ran = || Vec::from_iter(surefire_outcomes(&desk.path("out")).into_keys());
    desk.ok("cd out && mvn -B -q test failsafe:integration-test failsafe:verify -Dsurefire.excludesFile=excluded '-Dit.test=*IT,!RemoteSignIT#both'");
    assert_eq!(ran(), ["app.SignTest#negative"]);
    desk.ok("grep -q 'name=.negative' out/target/failsafe-reports/TEST-app.RemoteSignIT.xml");
    desk.ok(
        "cd out && mvn -B -q surefire:test '-Dtest=SignTest#both_fragment_*,!RemoteSignIT#both'",
    );
    assert_eq!(ran(), ["app.SignTest#both_fragment_1", "app.SignTest#both_fragment_2"]);
}

#[test]
fn runs_that_overlap_on_one_instance_keep_their_own_variables_or_fail() {
    let raced = watch(&format!("{PARALLEL} -Dzero=2"), "RaceTest");
    assert_eq!(raced, ["fail sign_fragment_1[part 3](int)[1]: expected: <1> but was: <-1>"]);
    let unforeseen = watch(PARALLEL, "UnmarkedTest");
    assert!(unforeseen[0].contains("runs twice at once on one instance"), "{unforeseen:?}");
}

#[test]
fn a_cancelled_run_skips_the_remaining_fragments_and_runs() {
    assert_eq!(
        heads(&watch("-DfailFast=true -Dfirst=true", "SignTest")),
        [
            "fail a()",
            "skip both_fragment_1()",
            "skip both_fragment_2()",
            "skip both_fragment_3()",
            "skip many_fragment_1(int)",
            "skip many_fragment_2(int)",
            "skip app.SignTest$In",
        ]
    );
    assert_eq!(
        heads(&watch("-DfailFast=true -Drun1=5", "SignTest")),
        [
            "fail many_fragment_2(int)[1]",
            "skip many_fragment_1(int)[2]",
            "skip many_fragment_2(int)[2]",
            "skip many_fragment_1(int)[3]",
            "skip many_fragment_2(int)[3]",
            "skip app.SignTest$In",
        ]
    );
}

#[test]
fn a_fragment_that_is_selected_without_the_engine_fails_its_class() {
    let events = watch("'-Djunit.jupiter.conditions.deactivate=*'", "SignTest#both_fragment_2");
    assert_eq!(heads(&events), ["fail app.SignTest"]);
    assert!(events[0].ends_with("Select both itself."), "{events:?}");
}

/// Builds ignore the failure of a node that they were never told of, so a class or a test must fail.
#[test]
fn a_fault_is_still_seen_when_the_engine_renames_a_method() {
    JUNIT6.ok(r#"mkdir engine; cd engine; IFS=:
        for jar in $CP; do [[ $jar != *-engine-6* ]] || jar xf "$jar" org; done"#);
    let classes = JUNIT6.ok("cd engine; find org -name '*.class'");
    for method in [
        "getExecutionListener",
        "cleanUp",
        "shouldBeSkipped",
        "getExtensionContext",
        "nodeFinished",
        "awaitFinished",
    ] {
        // A text in a class file follows its length.
        let old = [&[0, method.len() as u8], method.as_bytes()].concat();
        for class in classes.lines() {
            let mut bytes = fs::read(JUNIT6.path(&format!("engine/{class}"))).unwrap();
            if let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
                bytes[at + 2] = b'_';
                JUNIT6.write(&format!("{method}/{class}"), bytes);
            }
        }
        assert!(JUNIT6.path(method).exists(), "the engine has no {method}");
        let script = format!(r#"java -Dplus=5 -cp "{method}:$CP:classes" app.Watch SignTest"#);
        let events = JUNIT6.ok(&script);
        let is_seen = |event: &str| {
            event.starts_with("fail both_fragment_2(): expected: <5>")
                || ((event.starts_with("fail app.SignTest:") || event.starts_with("fail both_"))
                    && event.contains("with a newer bt"))
        };
        assert!(events.lines().any(is_seen), "{method}: {events}");
    }
}
