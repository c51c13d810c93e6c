//! The verdict of Surefire and of Gradle on each test, before and after it is split.
//!
//! One build holds a class for each form of test, each fault and each place of the fault. It is red
//! if the tool lists any of them as failed, so those lists are compared class by class.
//! `make matrix` sets `WHOLE_MATRIX`, which runs every release of both tools in every way.

use bt_tests::{Desk, gradle, outside_purity, surefire_outcomes};
use std::collections::{BTreeMap, BTreeSet};

const SUREFIRES: [&str; 5] = ["2.22.2", "3.0.0-M4", "3.2.5", "3.5.4", "3.6.1"];
const FAULTS: [&str; 4] = ["Fails", "Flakes", "FlakesThenFails", "Assumes"];
const PLACES: [&str; 6] = ["First", "Middle", "Last", "SetUp", "TearDown", "Extension"];

const PLAIN: &str = "";
const RERUNS: &str = "-Dsurefire.rerunFailingTestsCount=2";
const ORIGIN: &str = "-Dtest='*#both+testBoth'";
const ORIGIN_RERUNS: &str = "-Dtest='*#both+testBoth' -Dsurefire.rerunFailingTestsCount=2";

#[test]
fn junit4_and_vintage_builds_end_as_they_did() {
    let desk = split("junit4", &["Junit3", "Junit4", "Junit4Loop", "Junit4Table"]);
    see_purity(&desk, "junit4");
    if is_whole() {
        see_purity(&desk, "vintage");
    }
    compare(&desk, "junit4", &[("2.22.2", RERUNS), ("3.6.1", ORIGIN)]);
    compare(&desk, "vintage", &[("3.5.4", RERUNS)]);
}

#[test]
fn jupiter_builds_end_as_they_did() {
    let desk = split("jupiter", &["Jupiter", "JupiterLoop", "JupiterTable", "JupiterRepeated"]);
    see_purity(&desk, "jupiter");
    compare(&desk, "jupiter", &[("3.0.0-M4", RERUNS), ("3.6.1", ORIGIN_RERUNS)]);
    let without = "-Dtest='*Test,!*#both' -Dsurefire.failIfNoSpecifiedTests=false";
    let ended = build(&desk, "out", &format!("-Pjupiter {without}"));
    assert_eq!(
        (ended.code, ended.reached.len()),
        (0, 0),
        "an excluded origin's fragments do not run"
    );
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn gradle_builds_of_junit4_end_as_they_did() {
    let desk = split("junit4", &["Junit3", "Junit4", "Junit4Loop", "Junit4Table"]);
    compare_under_gradle(&desk, "junit4", "8.11.1");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn gradle_builds_of_jupiter_end_as_they_did() {
    let desk = split("jupiter", &["Jupiter", "JupiterLoop", "JupiterTable", "JupiterRepeated"]);
    compare_under_gradle(&desk, "jupiter", "9.3.1");
}

fn is_whole() -> bool {
    std::env::var_os("WHOLE_MATRIX").is_some()
}

/// The classes in `project`, split in `out`, and both compiled.
fn split(profile: &str, forms: &[&str]) -> Desk {
    let desk = Desk::with_project("tests/fixtures/build_results");
    for form in forms {
        let text = desk.read(&format!("project/forms/{form}.txt"));
        for (fault, place) in FAULTS.iter().flat_map(|fault| PLACES.map(|place| (fault, place))) {
            let class = format!("{form}{fault}{place}Test");
            let extension = if place == "Extension" { "" } else { "// " };
            let text = text.replace("NAME", &class).replace("// extension: ", extension);
            desk.write(&format!("project/src/test/java/matrix/{class}.java"), text);
        }
    }
    desk.ok(&format!(
        "bt-instrument project --build-arg=-P{profile} | bt-trace | bt-signature | bt-split --depth nested | bt-emit --out out > stream
         for dir in project out; do (cd $dir && mvn -B -q -P{profile} test-compile); done"
    ));
    let emitted = desk.records("stream", "emitted");
    assert_eq!(emitted.len(), forms.len() * FAULTS.len() * PLACES.len());
    assert!(emitted.iter().all(|record| record["fragments"].as_array().unwrap().len() == 3));
    desk
}

/// Without faults, JaCoCo sees one branch in each test that JUnit reports, and none outside them.
fn see_purity(desk: &Desk, profile: &str) {
    let [before, after] = ["project", "out"].map(|dir| {
        desk.ok(&format!("cd {dir} && mvn -B -q -P{profile} surefire:test -Dtest='*FailsFirstTest,*FailsExtensionTest'"));
        outside_purity(desk, dir)
    });
    assert_eq!([&before["purely_covered"], &after["purely_covered"]], [0, 1], "{profile}");
    assert_eq!(after["tests"], 3 * before["tests"].as_u64().unwrap(), "{profile}");
    assert_eq!((&after["tests_without_coverage"], &after["lines"]), (&0.into(), &before["lines"]));
}

fn compare(desk: &Desk, profile: &str, slice: &[(&str, &str)]) {
    let ways = [PLAIN, RERUNS, ORIGIN, ORIGIN_RERUNS];
    let whole =
        Vec::from_iter(SUREFIRES.iter().flat_map(|version| ways.map(|way| (*version, way))));
    let cells = if is_whole() { &whole } else { slice }.iter();
    let cells = cells.map(|(version, way)| format!("-P{profile} -Dsurefire={version} {way}"));
    compare_cells(desk, cells, build);
}

fn compare_under_gradle(desk: &Desk, profile: &str, release: &str) {
    desk.ok("for dir in project out; do cp $dir/{matrix,build}.gradle; touch $dir/settings.gradle; done");
    let origin = "--tests '*.both' --tests '*.both[*' --tests '*.testBoth'";
    let ways = ["", "-Preruns", "-Pparallel", origin, &format!("{origin} -Preruns")];
    let releases = if is_whole() { &["8.11.1", "9.3.1"][..] } else { &[release] };
    for release in releases {
        let command = format!("'{}/gradle' --no-daemon test -P{profile}", gradle(release));
        compare_cells(desk, ways.iter().map(|way| format!("{command} {way}")), build_with_gradle);

        // The cells above are all red, so they cannot show that a retry makes the build green.
        let flaky = PLACES.map(|place| format!("--tests '*Flakes{place}Test'")).join(" ");
        let command = format!("{command} -Preruns {flaky}");
        let codes = ["project", "out"].map(|dir| build_with_gradle(desk, dir, &command).code);
        assert_eq!(codes, [0, 0], "{command}");
    }
}

fn compare_cells(
    desk: &Desk,
    cells: impl Iterator<Item = String>,
    build: fn(&Desk, &str, &str) -> Ended,
) {
    let mut differences = Vec::new();
    for options in cells {
        let [before, after] = ["project", "out"].map(|dir| build(desk, dir, &options));
        assert!(!before.reached.is_empty(), "{options} runs nothing");
        assert_eq!(before.code, after.code, "{options}");
        for class in before.reached.keys() {
            let of = |ended: &Ended| {
                (ended.verdicts.get(class).copied(), ended.reached.get(class).cloned())
            };
            if of(&before) != of(&after) {
                differences.push(format!(
                    "{options} {class}: {:?}, then {:?}",
                    of(&before),
                    of(&after)
                ));
            }
        }
        let hidden = before.skipping.difference(&after.skipping);
        differences.extend(hidden.map(|class| format!("{options} {class} no longer shows a skip")));
        let count = |verdict| before.verdicts.values().filter(|found| **found == verdict).count();
        assert!(count("red") >= PLACES.len() && !before.skipping.is_empty(), "{options}");
        println!(
            "{options}: {} classes, {} red, {} flaky",
            before.reached.len(),
            count("red"),
            count("flaky")
        );
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

struct Ended {
    code: i32,
    /// The classes that the tool lists, each as red or flaky.
    verdicts: BTreeMap<String, &'static str>,
    skipping: BTreeSet<String>,
    /// By class, the places that its attempts reached, in order.
    reached: BTreeMap<String, String>,
}

fn build(desk: &Desk, dir: &str, options: &str) -> Ended {
    let ran = desk.run(&format!(
        "cd {dir}; rm -rf target/surefire-reports; mkdir target/surefire-reports; : > log
         mvn -B surefire:test -Dlog=log {options}"
    ));
    let reached = reached(desk, dir);
    let mut verdicts = BTreeMap::new();
    let mut section = "flaky";
    for line in ran.stdout.lines().skip_while(|line| !line.ends_with("Results:")) {
        match line.split_whitespace().last() {
            Some("Failures:" | "Errors:") => section = "red",
            Some("Flakes:") => section = "flaky",
            _ => {}
        }
        let words = line.split(|letter: char| !letter.is_alphanumeric());
        for class in words.filter(|word| reached.contains_key(*word)) {
            // The red sections come first.
            verdicts.entry(class.to_owned()).or_insert(section);
        }
    }
    let outcomes = surefire_outcomes(&desk.path(dir));
    let skipped =
        outcomes.iter().filter(|(_, outcome)| ["skipped", "unreached"].contains(&outcome.as_str()));
    let class = |test: &str| test.split(['#', '[']).next().unwrap_or_default().to_owned();
    Ended {
        code: ran.code,
        verdicts,
        skipping: skipped.map(|(test, _)| class(test)).collect(),
        reached,
    }
}

fn build_with_gradle(desk: &Desk, dir: &str, command: &str) -> Ended {
    let ran = desk.run(&format!("cd {dir}; rm -rf build/test-results; : > log; {command}"));
    let reached = reached(desk, dir);
    let (mut verdicts, mut skipping) = (BTreeMap::new(), BTreeSet::new());
    for class in reached.keys() {
        let report = desk.read(&format!("{dir}/build/test-results/test/TEST-matrix.{class}.xml"));
        if report.contains("<failure") {
            verdicts.insert(class.clone(), "red");
        } else if report.contains("<flakyFailure") {
            verdicts.insert(class.clone(), "flaky");
        }
        if report.contains("<skipped") {
            skipping.insert(class.clone());
        }
    }
    Ended { code: ran.code, verdicts, skipping, reached }
}

fn reached(desk: &Desk, dir: &str) -> BTreeMap<String, String> {
    let mut reached: BTreeMap<String, String> = BTreeMap::new();
    for (class, place) in
        desk.read(&format!("{dir}/log")).lines().filter_map(|line| line.split_once(' '))
    {
        *reached.entry(class.into()).or_default() += &format!("{place}; ");
    }
    reached
}
