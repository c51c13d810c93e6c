//! TestNG 6.14 and 7: their traces, their fragments, and the tests that must stay whole.

use crate::gate::{add_dependency, replace};
use bt_tests::{Desk, JUNIT4, Outcomes, by_origin, classpath, gradle, surefire_outcomes};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

const TESTNG_6: &str = "org.testng:testng:6.14.3";
const TESTNG_7: &str = "org.testng:testng:7.10.2";
const PLAN: &str = "bt-trace | bt-signature | bt-split";

fn fixture() -> Desk {
    Desk::with_project("tests/fixtures/testng")
}

/// Adds a class to the package of the fixture's tests.
fn add_class(desk: &Desk, name: &str, body: &str) {
    let imports = "import static org.testng.Assert.*;\nimport org.testng.annotations.*;";
    let text = format!("package ng;\n{imports}\npublic class {name} {{\n{body}\n}}\n");
    desk.write(&format!("project/src/test/java/ng/{name}.java"), text);
}

fn without_suite_files(desk: &Desk) {
    replace(desk, "project/pom.xml", "<suiteXmlFile>testng.xml</suiteXmlFile>", "");
}

/// One field of each record of a kind, by the record's `key` without its packages.
fn table(desk: &Desk, stream: &str, [kind, key, field]: [&str; 3]) -> BTreeMap<String, Value> {
    let entry = |record: Value| {
        let name = record[key].as_str().unwrap().replace("ng.", "").replace("listed.", "");
        (name, record[field].clone())
    };
    desk.records(stream, kind).into_iter().map(entry).collect()
}

fn outcomes(desk: &Desk, stream: &str) -> BTreeMap<String, Value> {
    table(desk, stream, ["test", "id", "outcome"])
}

fn split(desk: &Desk, stream: &str) -> Vec<String> {
    table(desk, stream, ["emitted", "method", "file"]).into_keys().collect()
}

#[track_caller]
fn assert_whole(desk: &Desk, stream: &str, expected: &[(&str, &str)]) {
    let reasons = table(desk, stream, ["left_whole", "method", "reason"]);
    for (method, reason) in expected {
        let given = reasons.get(*method).and_then(Value::as_str).unwrap_or_default();
        assert!(given.contains(reason), "{method}: {reasons:#?}");
    }
}

/// Set-up belongs to the first statement and tear-down to the last, and class-level work to none.
#[track_caller]
fn assert_set_up_is_charged(desk: &Desk, stream: &str) {
    let traces = table(desk, stream, ["trace", "test", "constituents"]);
    let taken = |test: &str| {
        Vec::from_iter(traces[test].as_array().unwrap().iter().map(|it| it["elements"].to_string()))
    };
    let sides = ["then", "else"].map(|side| format!(r#"{{"Sign.java:5:9":["{side}"]}}"#));
    for test in ["AroundTest#first", "AroundTest#second", "PlainTest#rows[1]"] {
        assert_eq!(taken(test), sides, "{test}");
    }
    // A factory's products keep their numbers, in whatever order they run.
    assert_eq!(taken("FactoryTest/MadeTest#made[2]"), sides);
}

const TIED: [(&str, &str); 4] = [
    ("DependantTest#prepares", "DependantTest.needsMethod depends on it"),
    ("SupplierTest#supplies", "depends on its group base"),
    ("RetriedTest#flakes", "retry analyser"),
    ("PlainTest#rowsByName", "its own name"),
];

#[test]
fn suite_files_decide_what_runs_under_maven_and_the_build_agrees_with_the_fragments() {
    let desk = fixture();
    let script = format!(
        "bt-instrument project | {PLAN} | bt-emit --out out | bt-verify --mutants 0 --build-check > stream"
    );
    let ran = desk.exits(0, &script);
    assert!(ran.stderr.contains("so they get standalone fragments"), "{}", ran.stderr);
    assert_eq!(desk.records("stream", "comparison")[0]["build"], "agrees");

    let mut outcomes = outcomes(&desk, "stream");
    assert_eq!(outcomes.remove("PlainTest#skips").unwrap(), "aborted");
    assert!(outcomes.len() == 25 && outcomes.values().all(|it| it == "passed"), "{outcomes:#?}");
    assert!(
        !outcomes.contains_key("PlainTest#slow") && !outcomes.contains_key("ListedCheck#unlisted")
    );
    assert_set_up_is_charged(&desk, "stream");

    assert_eq!(
        split(&desk, "stream"),
        [
            "DependantTest#needsGroup",
            "ListedCheck#matchedByPattern",
            "MadeTest#made",
            "PlainTest#expects",
            "PlainTest#parameter",
            "PlainTest#plain",
            "PlainTest#repeated",
            "PlainTest#rows",
            "WholeClassTest#unmarked",
        ]
    );
    assert_whole(&desk, "stream", &TIED);
    let unsafe_alone = [
        ("ListedCheck#named", "a list of methods in listed.xml"),
        ("InstanceTest#counts", "an instance that all tests of the class use"),
        ("PlainTest#soft", "may share an object"),
        ("PlainTest#timed", "a time limit"),
    ];
    assert_whole(&desk, "stream", &unsafe_alone);
    let plain = desk.read("out/src/test/java/ng/PlainTest.java");
    assert!(plain.contains("@Test(priority = 1)\n    public void expects_fragment_1"), "{plain}");
    assert!(
        plain.contains("\"zero\", priority = 1)\n    public void expects_fragment_2"),
        "{plain}"
    );
}

/// Adds a class for each way of failing, and one of JUnit.
fn add_failures(desk: &Desk) {
    let two = "@Test public void a() {}\n@Test public void b() {}";
    for mark in ["BeforeClass", "BeforeMethod", "AfterMethod", "AfterClass"] {
        add_class(
            desk,
            &format!("{mark}Test"),
            &format!("@{mark} public void breaks() {{ fail(); }}\n{two}"),
        );
    }
    let body = r#"@Test public void a() { fail(); }
        @Test(dependsOnMethods = "a") public void b() {}
        @DataProvider public Object[][] codes() { return new Object[][] {{0}, {1}, {0}}; }
        @Test(dataProvider = "codes") public void c(int code) { if (code > 0) { System.exit(code); } }"#;
    add_class(desk, "BrokenTest", body);
    add_class(desk, "JunitTest", "@org.junit.Test public void a() {}");
}

#[track_caller]
fn assert_failures_are_charged(desk: &Desk, stream: &str) {
    let outcomes = outcomes(desk, stream);
    for (test, outcome) in [
        ("BeforeClassTest#a", "failed"),
        ("BeforeClassTest#b", "failed"),
        ("BeforeMethodTest#a", "failed"),
        ("BeforeMethodTest#b", "failed"),
        ("AfterMethodTest#a", "failed"),
        ("AfterMethodTest#b", "skipped"),
        ("AfterClassTest#b", "passed"),
        ("AfterClassTest#(class)", "failed"),
        ("BrokenTest#a", "failed"),
        ("BrokenTest#b", "skipped"),
        ("BrokenTest#c[1]", "passed"),
        ("BrokenTest#c[2]", "crashed"),
        ("BrokenTest#c[3]", "passed"),
        ("JunitTest#a", "passed"),
        ("RetriedTest#flakes", "passed"),
        ("DependantTest#needsState", "passed"),
    ] {
        assert_eq!(outcomes.get(test), Some(&outcome.into()), "{test}: {outcomes:#?}");
    }
}

#[test]
fn testng_6_runs_beside_junit_on_a_class_path_and_its_slices_hold() {
    let desk = fixture().with("CP", classpath(&format!("{TESTNG_6} {JUNIT4}")));
    add_failures(&desk);
    desk.ok(&format!(
        r#"bt-instrument project --classpath "$CP" | {PLAN} | bt-emit --slice --out out > stream"#
    ));
    assert_failures_are_charged(&desk, "stream");
    assert_set_up_is_charged(&desk, "stream");
    assert_whole(&desk, "stream", &TIED);
    let split = split(&desk, "stream");
    for method in ["PlainTest#timed", "PlainTest#rows", "DependantTest#needsGroup", "MadeTest#made"]
    {
        assert!(split.iter().any(|it| it == method), "{method}: {split:?}");
    }
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn failures_are_charged_and_mutants_die_alike_under_both_releases() {
    for testng in [TESTNG_6, TESTNG_7] {
        let desk = fixture().with("CP", classpath(&format!("{testng} {JUNIT4}")));
        add_failures(&desk);
        desk.ok(&format!(
            r#"bt-instrument project --classpath "$CP" | {PLAN} | bt-emit --standalone --out out |
            bt-verify --mutants all --jobs 1 > stream"#
        ));
        assert_failures_are_charged(&desk, "stream");
        let verdict = &desk.records("stream", "verdict")[0];
        assert_eq!([&verdict["mutants"], &verdict["killed"], &verdict["differing"]], [6, 4, 0]);
    }
}

#[test]
fn a_fault_is_located_and_repaired() {
    let desk = Desk::with_project("tests/fixtures/testng_price").with("CP", classpath(TESTNG_7));
    desk.ok(r#"bt-instrument project --classpath "$CP" | bt-trace > traced"#);
    let patch = desk.ok("bt-repair < traced");
    assert!(patch.contains("count >= limit"), "{patch}");
    desk.ok("bt-locate < traced > located");
    assert_eq!(desk.records("located", "suspicion")[0]["line"], 6);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn a_test_is_split_under_the_surefire_that_maven_brings() {
    let desk = Desk::with_project("tests/fixtures/testng_price");
    desk.ok("bt refactor project --out out --stream stream");
    assert_eq!(split(&desk, "stream"), ["shop.PriceTest#discount"]);
    assert_eq!(desk.records("stream", "comparison")[0]["build"], "agrees");
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn surefires_expressions_choose_groups_and_its_platform_runs_both_frameworks() {
    let desk = fixture();
    without_suite_files(&desk);
    add_dependency(&desk, &format!("{JUNIT4}:test"));
    add_class(&desk, "JunitTest", "@org.junit.Test public void a() {}");
    desk.ok(
        "bt-instrument project '--build-arg=-Dgroups=(fast || slow) && !slow' | bt-trace > chosen",
    );
    assert_eq!(Vec::from_iter(outcomes(&desk, "chosen").into_keys()), ["PlainTest#plain"]);
    assert_eq!(desk.records("chosen", "notice")[0]["message"], "its JUnit 4 tests are left alone");

    desk.ok("bt-instrument project --build-arg=-Dsurefire=3.6.1 | bt-trace > both");
    let outcomes = outcomes(&desk, "both");
    assert_eq!([&outcomes["JunitTest#a"], &outcomes["PlainTest#slow"]], ["passed"; 2]);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn gradle_gives_its_suites_and_groups() {
    let desk = fixture().with("CP", classpath(TESTNG_6));
    desk.ok("rm project/pom.xml");
    desk.write(
        "project/build.gradle",
        "apply plugin: 'java'
        dependencies { testImplementation files(System.getenv('CP').split(':')) }
        test { useTestNG { suites 'testng.xml'; excludeGroups 'fast' } }",
    );
    let path = gradle("9.3.1");
    desk.ok(&format!(
        r#"PATH="{path}:$PATH" bt refactor project --out out --mutants 0 --stream stream"#
    ));
    let outcomes = outcomes(&desk, "stream");
    assert!(
        outcomes.contains_key("ListedCheck#named") && !outcomes.contains_key("PlainTest#plain")
    );
    assert!(split(&desk, "stream").contains(&"PlainTest#rows".to_owned()));
    assert_eq!(desk.records("stream", "comparison")[0]["build"], "agrees");
}

/// The faults of the matrix are put in after the split, as later faults would be.
const STEP: &str = r#"package ng;
public class Step {
    public static void take(String place, String faulty) {
        // assert !place.equals(faulty);
    }
    public static int take(String place, String faulty, boolean side) {
        take(place, faulty);
        if (side) {
            return 1;
        }
        return 0;
    }
}"#;

/// A class for each place of a fault. Each has a split test, and a dependant of it through the suite file.
const FORM: &str = r#"
    @BeforeMethod public void setUp() { Step.take("SetUp", "PLACE"); }
    @AfterMethod public void tearDown() { Step.take("TearDown", "PLACE"); }
    @DataProvider public Object[][] rows() { return new Object[][] {{true}, {false}}; }
    @Test(groups = {"chosen", "PLACE"}, dataProvider = "rows")
    public void both(boolean side) {
        assertTrue(Step.take("First", "PLACE", side) >= 0);
        assertTrue(Step.take("Middle", "PLACE", !side) >= 0);
        assertTrue(Step.take("Last", "PLACE", side) >= 0);
    }
    @Test(groups = "afterPLACE") public void dependant() {}"#;

/// `make matrix` sets `WHOLE_MATRIX`, which runs every release in every way.
#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn testng_builds_end_as_they_did() {
    let places = ["First", "Middle", "Last", "SetUp", "TearDown", "Nowhere"];
    let desk = fixture();
    desk.ok("rm -r project/src project/listed.xml");
    desk.write("project/src/main/java/ng/Step.java", STEP);
    let mut groups = String::new();
    for place in places {
        add_class(&desk, &format!("{place}Test"), &FORM.replace("PLACE", place));
        groups += &format!(r#"<group name="after{place}" depends-on="{place}"/>"#);
    }
    desk.write(
        "project/testng.xml",
        format!(
            r#"<suite name="s"><test name="t"><groups><dependencies>{groups}</dependencies></groups>
            <packages><package name="ng"/></packages></test></suite>"#
        ),
    );
    desk.ok(&format!(
        "bt-instrument project | {PLAN} | bt-emit --out out > stream
        for dir in project out; do (
            cd $dir && sed -i 's|// assert|assert|' src/main/java/ng/Step.java && mvn -B -q -Dtestng=6.14.3 test-compile
        ); done"
    ));
    assert_eq!(split(&desk, "stream").len(), places.len());

    let ways = [
        "",
        "-Dgroups=chosen",
        "-Dtest='*Test' -Dparallel=classes -DthreadCount=2",
        "-Dtest='*Test' -Dsurefire.rerunFailingTestsCount=2",
    ];
    let releases =
        [("2.22.2", "6.14.3"), ("3.5.4", "7.10.2"), ("3.2.5", "6.14.3"), ("3.6.1", "7.10.2")];
    let cells = releases.iter().enumerate().flat_map(|(row, release)| {
        let is_wanted = move |(column, _): &(usize, _)| {
            *column == row || std::env::var_os("WHOLE_MATRIX").is_some()
        };
        ways.iter().enumerate().filter(is_wanted).map(move |(_, way)| (release, way))
    });
    for ((surefire, testng), way) in cells {
        // With reruns, that Surefire writes a report that is not XML, even for the original.
        if *surefire == "2.22.2" && way.contains("rerun") {
            continue;
        }
        // That Surefire, which comes last, refuses suite files.
        if *surefire == "3.6.1" {
            desk.ok("sed -i /suiteXmlFile/d project/pom.xml out/pom.xml");
        }
        let classes =
            if *surefire == "3.6.1" && !way.contains("-Dtest") { "-Dtest='*Test'" } else { "" };
        let options = format!("-Dsurefire={surefire} -Dtestng={testng} {way} {classes}");
        let [before, after] = ["project", "out"].map(|dir| {
            let script =
                format!("cd {dir}; rm -rf target/surefire-reports; mvn -B surefire:test {options}");
            desk.exits(1, &script);
            surefire_outcomes(&desk.path(dir))
        });
        let red = |outcomes: &Outcomes| {
            let failed = outcomes.iter().filter(|(_, outcome)| *outcome == "failed");
            BTreeSet::from_iter(
                failed.filter_map(|(test, _)| Some(test.split_once('#')?.0.to_owned())),
            )
        };
        assert!(
            red(&before).len() >= 3 && !red(&before).contains("ng.NowhereTest"),
            "{options}: {before:#?}"
        );
        assert_eq!(red(&before), red(&after), "{options}");
        let [before, after] = [&before, &after].map(|it| by_origin(it, &before));
        for test in
            ["First", "Middle", "Last", "Nowhere"].map(|it| format!("ng.{it}Test#dependant"))
        {
            assert_eq!(before.get(&test), after.get(&test), "{options}: {test}");
            assert!(
                !way.is_empty()
                    || !classes.is_empty()
                    || (before[&test] == "passed") == test.contains("Nowhere")
            );
        }
    }
}
