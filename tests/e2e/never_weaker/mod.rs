//! Stock JUnit must fail a split test on every fault on which it fails the origin.
//!
//! `RANDOM_CLASSES` and `RANDOM_SEED` choose another run than the quick one. `FORMS` names the
//! forms that must catch all, out of `chains`, `standalone` and `slice`.

mod subject;

use crate::generator::Random;
use bt_tests::{Desk, JUNIT4, classpath};
use std::collections::BTreeSet;
use subject::{FAULTS, Subject};

/// So many classes make one project.
const CLASSES_AT_ONCE: usize = 12;

#[test]
fn chains_and_standalone_fragments_catch_the_faults_that_slices_can_miss() {
    let setting =
        |name, default: usize| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let forms = std::env::var("FORMS").unwrap_or("chains standalone".into());
    let mut random = Random(setting("RANDOM_SEED", 1) as u64);
    let projects = setting("RANDOM_CLASSES", CLASSES_AT_ONCE).div_ceil(CLASSES_AT_ONCE);
    for strategy in ["assertion", "minimal"].into_iter().cycle().take(projects) {
        let desk = project(&mut random, strategy);
        let original = failures(&desk, "project");
        for fault in FAULTS {
            assert!(original.iter().any(|it| it.starts_with(fault)), "no test catches {fault}");
        }
        for form in forms.split(' ') {
            let missed = &original - &emitted_failures(&desk, form);
            assert!(missed.is_empty(), "with {strategy} cuts, {form} misses {missed:?}");
        }
        // This shows that the faults and the tests are of the kind that a form can get wrong.
        if strategy == "assertion" {
            assert!(!original.is_subset(&emitted_failures(&desk, "slice")));
        }
        println!("{forms}: all {} failures of the original tests remain", original.len());
    }
}

/// A desk with a planned project, and a compiled copy of its main code for each fault.
fn project(random: &mut Random, strategy: &str) -> Desk {
    let desk = Desk::default().with("CP", classpath(JUNIT4));
    for number in 0..CLASSES_AT_ONCE {
        let subject = Subject::new(number, random);
        let name = &subject.name;
        desk.write(&format!("project/src/main/java/stateful/{name}.java"), subject.source("none"));
        desk.write(
            &format!("project/src/test/java/stateful/{name}Test.java"),
            subject.tests(random),
        );
        for fault in FAULTS {
            desk.write(&format!("{fault}/{name}.java"), subject.source(fault));
        }
    }
    desk.ok(&format!(
        r#"for fault in {}; do javac -d $fault $fault/*.java; done
        javac -cp "$CP" -d right project/src/main/java/*/*.java "$CHECKOUT/tests/fixtures/never_weaker/Failures.java"
        bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split --strategy {strategy} > planned"#,
        FAULTS.join(" ")
    ));
    desk
}

fn emitted_failures(desk: &Desk, form: &str) -> BTreeSet<String> {
    let flag = if form == "chains" { String::new() } else { format!("--{form}") };
    desk.ok(&format!("bt-emit {flag} --out {form} < planned > {form}.jsonl"));
    let split = desk.records(&format!("{form}.jsonl"), "emitted").len();
    assert!(split >= CLASSES_AT_ONCE, "{form} splits only {split} tests");
    failures(desk, form)
}

/// Each fault with each origin that it makes fail.
fn failures(desk: &Desk, suite: &str) -> BTreeSet<String> {
    let printed = desk.ok(&format!(
        r#"javac -nowarn -cp "$CP:right" -d {suite}.classes $(find {suite}/src/test -name '*.java')
        mkdir -p runner; cp right/Failures.class runner
        java -cp "$CP:runner" Failures {suite}.classes right {}"#,
        FAULTS.join(" ")
    ));
    assert!(!printed.contains("right "), "{suite} fails on the right code:\n{printed}");
    printed.lines().map(String::from).collect()
}
