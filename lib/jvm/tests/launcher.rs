//! Real JUnit, from 3.8 to 6, on tests that do their worst.

use bt_jvm::{
    Batch, Changes, Compiler, Isolation, Jdk, Report, RunOptions, Runner, Sandbox, Shard,
    SuiteOptions, run_suite,
};
use bt_stream::records::{NoticeKind, Project, TestId};
use std::{fs, path::Path, sync::LazyLock, time::Duration};

const PATIENT: Duration = Duration::from_secs(120);

static PROJECT: LazyLock<Project> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/unruly_tests");
    bt_project::model(&root, &bt_project::Options::default()).unwrap()
});

/// A sandbox with one module of the fixture, not yet compiled.
fn sandbox(module: &str) -> (Jdk, Sandbox) {
    let mut project = PROJECT.clone();
    project.modules.retain(|each| each.dir == module);
    (Jdk::find().unwrap(), Sandbox::new(&project).unwrap())
}

fn compiled(module: &str) -> (Jdk, Sandbox) {
    let (jdk, sandbox) = sandbox(module);
    let mut compiler = Compiler::start(&jdk, &sandbox, None).unwrap();
    compiler.compile(&Changes::default()).unwrap().unwrap();
    drop(compiler);
    (jdk, sandbox)
}

fn suite(module: &str, timeout: Duration) -> Report {
    let (jdk, sandbox) = compiled(module);
    let options =
        SuiteOptions { run: RunOptions::default(), jobs: 1, shard: Shard::WHOLE, timeout };
    run_suite(&jdk, &sandbox, &options).unwrap()
}

fn warm<'a>(jdk: &'a Jdk, sandbox: &'a Sandbox) -> Runner<'a> {
    let options = RunOptions { isolation: Isolation::ClassLoader, ..RunOptions::default() };
    Runner::new(jdk, sandbox, &sandbox.project().modules[0], options)
}

fn lines(report: &Report) -> Vec<String> {
    let tests = report.tests.iter().map(|observed| &observed.test);
    let mut lines: Vec<_> = tests
        .map(|test| {
            format!("{} {:?} {}", test.id, test.outcome, test.failure.as_deref().unwrap_or(""))
        })
        .map(|line| line.trim_end().to_owned())
        .collect();
    lines.sort();
    lines
}

#[test]
fn junit_3_goes_on_after_an_exit() {
    assert_eq!(
        lines(&suite("junit3", PATIENT)),
        [
            "ThreeTest#testDecorated Failed java.lang.IllegalStateException: no set-up",
            "ThreeTest#testExits Crashed the JVM ended with exit code 4",
            "ThreeTest#testFails Failed junit.framework.AssertionFailedError: as planned",
            "ThreeTest#testPasses Passed",
        ]
    );
}

#[test]
fn junit_4_reports_each_unruly_test_and_runs_the_others() {
    let report = suite("junit4", Duration::from_secs(15));
    assert_eq!(
        lines(&report),
        [
            "BrokenSetUpTest#inherited Failed java.lang.IllegalStateException: no set-up",
            "BrokenTearDownTest#(class) Failed java.lang.IllegalStateException: no tear-down",
            "BrokenTearDownTest#inherited Passed",
            "ExitingSetUpTest#inherited Crashed the JVM ended with exit code 0",
            "ListSuite/ExcludedTest#runs Passed",
            "OutcomesTest#assumes Aborted org.junit.AssumptionViolatedException: not today",
            "OutcomesTest#fails Failed java.lang.AssertionError: junit4/x java.lang.Object@...",
            "OutcomesTest#ignored Skipped",
            "OutcomesTest#seesTheBuildsSettings Passed",
            "TableTest#row[1] Passed",
            "TableTest#row[2] Crashed the JVM ended with exit code 5",
            "TableTest#row[3] Passed",
            "UnrulyTest#a_hangs TimedOut no end after 15 s",
            "UnrulyTest#b_crashes Crashed the JVM ended with exit code 1",
            "UnrulyTest#c_fillsTheHeap Failed java.lang.OutOfMemoryError: Java heap space",
            "UnrulyTest#d_needsMemory Passed",
            "UnrulyTest#e_floods Passed",
            "UnrulyTest#f_leavesAThread Passed",
        ]
    );
    let remarks: Vec<_> =
        report.notices.iter().map(|n| format!("{}: {}", n.subject, n.message)).collect();
    assert_eq!(
        remarks,
        ["UnrulyTest: it leaves threads running", "UnrulyTest: it floods standard output or error"]
    );
}

#[test]
fn an_early_junit_4_gets_a_jvm_for_each_class_when_the_build_asks() {
    assert_eq!(
        lines(&suite("old-junit4", PATIENT)),
        ["FirstTest#hasItsOwnJvm Passed", "SecondTest#hasItsOwnJvm Passed"]
    );
}

#[test]
fn an_early_platform_runs() {
    assert_eq!(
        lines(&suite("old-jupiter", PATIENT)),
        ["EarlyTest#repeats[1] Passed", "EarlyTest#repeats[2] Passed"]
    );
}

#[test]
fn the_platform_names_runs_by_position_and_takes_a_split_factory_for_one() {
    let report = suite("jupiter", PATIENT);
    assert_eq!(
        lines(&report),
        [
            "JupiterTest#disabled Skipped",
            "JupiterTest#made[1] Passed",
            "JupiterTest#made[2] Failed org.opentest4j.AssertionFailedError: b",
            "JupiterTest#overloaded Passed",
            "JupiterTest#overloaded~2 Passed",
            "JupiterTest#row[1] Passed",
            "JupiterTest#row[2] Crashed the JVM ended with exit code 6",
            "JupiterTest#row[3] Passed",
            "JupiterTest#split Failed org.opentest4j.AssertionFailedError: second",
            "JupiterTest#withoutRows Failed java.lang.IllegalStateException: no rows",
            "JupiterTest$Inner#nested Failed java.lang.IllegalStateException: no set-up",
            "VintageTest#isSeven[1] Passed",
            "VintageTest#isSeven[2] Failed java.lang.AssertionError: expected:<7> but was:<8>",
        ]
    );
    let notices: Vec<_> = report.notices.iter().map(|n| (n.kind, n.subject.as_str())).collect();
    assert_eq!(notices, [(NoticeKind::OtherFramework, "VintageTest")]);
    let split = report.tests.iter().find(|observed| observed.test.name == "split").unwrap();
    assert_eq!(split.test.fragments, [], "the dynamic tests of a factory only repeat outcomes");
}

#[test]
fn a_warm_jvm_runs_only_the_selected_tests() {
    let (jdk, sandbox) = compiled("jupiter");
    let mut runner = warm(&jdk, &sandbox);
    for (class, id) in
        [("JupiterTest", "JupiterTest#made[1]"), ("VintageTest", "VintageTest#isSeven[1]")]
    {
        runner.reset(&[]);
        let batch = Batch { only: vec![TestId::new(id)], ..Batch::whole(class, PATIENT) };
        let report = runner.run(&batch).unwrap();
        assert_eq!(lines(&report), [format!("{id} Passed")]);
    }
}

/// The module that resets after each class, compiled with the `FirstTest` of another folder.
fn with_first_test(folder: &str) -> (Jdk, Sandbox) {
    let (jdk, sandbox) = sandbox("old-junit4");
    let source = fs::read(sandbox.root().join(folder).join("FirstTest.java")).unwrap();
    let replaced = [("old-junit4/src/test/java/FirstTest.java".to_owned(), source)].into();
    let mut compiler = Compiler::start(&jdk, &sandbox, None).unwrap();
    let dropped = compiler.compile(&Changes { replaced, ..Changes::default() }).unwrap().unwrap();
    assert!(dropped.is_empty(), "{dropped:?}");
    drop(compiler);
    (jdk, sandbox)
}

#[test]
fn a_warm_jvm_outlasts_idle_workers_but_no_others() {
    let (jdk, sandbox) = with_first_test("pools");
    let mut runner = warm(&jdk, &sandbox);
    let mut run = |name: &str| {
        let only = vec![TestId::new(format!("FirstTest#{name}"))];
        let report = runner.run(&Batch { only, ..Batch::whole("FirstTest", PATIENT) }).unwrap();
        report.tests[0].test.failure.clone()
    };
    for (test, later) in [
        ("leavesABusyWorker", None),
        ("leavesATaskForLater", None),
        ("leavesAnIdleWorker", Some("java.lang.AssertionError: expected:<0> but was:<1>")),
    ] {
        assert_eq!(run(test), None);
        assert_eq!(run("meetsNoWorker").as_deref(), later, "{test}");
    }
}

#[test]
fn a_warm_jvm_ends_a_test_only_if_nothing_could_wake_it() {
    let (jdk, sandbox) = with_first_test("standstills");
    let mut runner = warm(&jdk, &sandbox);
    assert_eq!(
        lines(&runner.run(&Batch::whole("FirstTest", PATIENT)).unwrap()),
        [
            "FirstTest#waitsForAProcess Passed",
            "FirstTest#waitsForASleeper Passed",
            "FirstTest#waitsForNobody TimedOut all its threads wait",
        ]
    );
}

#[test]
fn a_replacement_that_does_not_compile_gives_way_and_a_broken_original_is_named() {
    let (jdk, sandbox) = sandbox("old-junit4");
    let file = "old-junit4/src/test/java/FirstTest.java";
    let original = fs::read(sandbox.root().join(file)).unwrap();
    let broken = b"class FirstTest {\n  Missing field;\n}".to_vec();
    let changes =
        Changes { replaced: [(file.to_owned(), broken.clone())].into(), ..Changes::default() };
    let mut compiler = Compiler::start(&jdk, &sandbox, None).unwrap();
    let dropped = compiler.compile(&changes).unwrap().unwrap();
    assert_eq!(dropped.keys().collect::<Vec<_>>(), [file]);
    assert_eq!(fs::read(sandbox.root().join(file)).unwrap(), original);

    fs::write(sandbox.root().join(file), broken).unwrap();
    let error = bt_stream::Error::from(compiler.compile(&changes).unwrap().unwrap_err());
    assert_eq!(error.exit(), bt_stream::Exit::Project);
    assert!(error.to_string().contains(&format!("\n{file}:2: cannot find symbol")), "{error}");
}
