//! PIT as an outside judge of the emitted suite, and as a source of mutants.

use bt_tests::{Desk, JUNIT4, JUPITER, classpath};
use std::{collections::BTreeSet, sync::LazyLock};

/// The fixture in `project`, refactored in `out`, and PIT's reports on both.
static JUDGED: LazyLock<Desk> = LazyLock::new(|| {
    let vintage = "org.junit.vintage:junit-vintage-engine:5.13.4";
    let pit = "org.pitest:pitest-command-line:1.22.0 org.pitest:pitest-junit5-plugin:1.2.3";
    let desk = Desk::with_project("tests/fixtures/found_by_runner_type")
        .with("CP", classpath(&format!("{JUNIT4} {JUPITER} {vintage}")))
        // Without Vintage, PIT finds JUnit 4's tests in its own way.
        .with("PIT", classpath(&format!("{JUNIT4} {JUPITER} {pit}")));
    desk.ok(r#"
        bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split | bt-emit --out out > emitted
        export JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1
        for dir in project out; do
            javac -g -d $dir.main $dir/src/main/java/fees/*.java
            javac -Xlint:all,-classfile -Werror -cp "$CP:$dir.main" -d $dir.test $(find $dir/src/test -name '*.java')
            java -cp "$PIT:$PWD/$dir.main:$PWD/$dir.test" org.pitest.mutationtest.commandline.MutationCoverageReport \
                --mutableCodePaths "$PWD/$dir.main" --targetClasses 'fees.*' --sourceDirs $dir/src/main/java \
                --reportDir $dir.pit --outputFormats CSV --features +EXPORT
        done"#);
    desk
});

/// Each as its line and operator. No two of the fixture's share both.
fn detected_by_pit(dir: &str) -> BTreeSet<String> {
    let report = JUDGED.read(&format!("{dir}.pit/mutations.csv"));
    let rows = report.lines().map(|row| row.split(',').collect::<Vec<_>>());
    rows.filter(|row| matches!(row[5], "KILLED" | "TIMED_OUT"))
        .map(|row| format!("{} {}", row[4], row[2].rsplit('.').next().unwrap()))
        .collect()
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn pit_detects_the_same_mutants_under_every_runner() {
    assert_eq!(JUDGED.records("emitted", "emitted").len(), 4);
    let whole = JUDGED.records("emitted", "left_whole");
    assert_eq!(
        Vec::from_iter(whole.iter().map(|record| &record["method"])),
        ["fees.OwnRunnerTest#bothWays"]
    );
    assert_eq!(detected_by_pit("project").len(), 28);
    assert_eq!(detected_by_pit("out"), detected_by_pit("project"));
}

#[test]
fn exported_mutants_meet_the_fates_that_pit_gave_them_and_the_killers_of_our_own() {
    JUDGED.ok("bt-verify --pit project.pit/export --mutants all < emitted > verified");
    let mutants = JUDGED.records("verified", "mutant");
    assert_eq!(mutants.len(), JUDGED.read("project.pit/mutations.csv").lines().count());
    let with = |statuses: &[&str]| -> BTreeSet<String> {
        let found = mutants
            .iter()
            .filter(|mutant| statuses.iter().any(|status| mutant["result"]["status"] == *status));
        found
            .map(|mutant| format!("{} {}", mutant["line"], mutant["operator"].as_str().unwrap()))
            .collect()
    };
    assert_eq!(with(&["killed", "timed_out"]), detected_by_pit("project"));
    assert_eq!(Vec::from_iter(with(&["timed_out"])), ["43 MathMutator"]);

    JUDGED.ok("bt-verify --mutants all < emitted > own");
    let kill_sets = |stream: &str, operator: &str| -> Vec<String> {
        let mutants = JUDGED.records(stream, "mutant");
        let alike = mutants.iter().filter(|mutant| mutant["operator"] == operator);
        alike.map(|mutant| format!("{} {}", mutant["line"], mutant["result"])).collect()
    };
    for (theirs, ours) in
        [("NegateConditionalsMutator", "negate_condition"), ("MathMutator", "arithmetic")]
    {
        assert!(kill_sets("own", ours).len() > 5);
        assert_eq!(kill_sets("verified", theirs), kill_sets("own", ours));
    }
}
