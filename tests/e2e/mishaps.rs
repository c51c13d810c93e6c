//! Trouble around a run is reported as what it is.

use crate::{
    interruptions::{eventually, has_ended},
    outputs::PLANNED,
};
use bt_tests::Desk;
use std::{fs, os::unix::process::CommandExt, process::Stdio};

#[test]
fn a_write_that_javac_cannot_finish_is_not_blamed_on_the_project() {
    PLANNED.ok(r#"bt-emit --out roomy < plans > roomy.jsonl
        bt-instrument project --classpath "$JUNIT:lib" > probed"#);
    for stage in ["bt-trace --fresh < probed", "bt-verify --mutants 0 < roomy.jsonl"] {
        let said = PLANNED.exits(2, &format!("trap '' XFSZ; ulimit -f 200; {stage}")).stderr;
        assert!(said.contains("SignTest: File too large") && said.contains("BT_CACHE"), "{said}");
    }
}

#[test]
fn a_cache_path_that_java_cannot_use_is_refused() {
    let desk = Desk::with_project("tests/fixtures/mishaps").with_junit();
    for setting in
        ["LC_ALL=C BT_CACHE=José", "BT_CACHE=a:b", r"BT_CACHE=$'\xff'", "BT_CACHE=project"]
    {
        let script = format!(r#"{setting} bt refactor project --classpath "$JUNIT" --out out"#);
        let said = desk.exits(2, &script).stderr;
        assert!(said.contains("set BT_CACHE to another folder"), "{setting}: {said}");
    }
    assert_eq!(desk.ok("ls . project"), ".:\nproject\n\nproject:\nsrc\n");
    desk.ok("LC_ALL=C.UTF-8 BT_CACHE=José bt doctor");
}

#[test]
fn a_cache_that_the_project_links_to_is_not_copied_and_loses_no_file_of_the_user() {
    let desk = Desk::with_project("tests/fixtures/mishaps").with_junit();
    let copied = desk.ok(r#"mine=shared/cache/work/0123456789abcdef0123456789abcdef
        mkdir -p $mine; echo mine > $mine/notes; echo > shared/words; ln -s ../shared project/shared
        for _ in 1 2; do BT_CACHE=shared/cache bt-instrument project --classpath "$JUNIT" > stream; done
        cat $mine/notes; ls shared/cache/work/*/project/shared"#);
    assert_eq!(copied, "mine\nwords\n");
}

#[test]
fn an_edit_during_a_run_is_reported_and_the_tests_are_not_to_be_copied_back() {
    let desk = Desk::with_project("tests/fixtures/mishaps").with_junit();
    let file = "src/test/java/SignTest.java";
    let ran = desk.exits(0, &format!(
        r#"bt-instrument project --classpath "$JUNIT" | bt-trace | bt-signature | bt-split | bt-emit --out out |
            EDIT="$PWD/project/{file}"$'\n'"$PWD/out/{file}" bt-verify --quiet --mutants 0 | bt report"#
    ));
    for folder in ["project", "out"] {
        let warning = format!("/{folder}, {file} has changed since the run began");
        assert!(ran.stderr.contains(&warning) && ran.stdout.contains(&warning), "{ran:?}");
    }
    assert!(ran.stdout.contains("run bt again before") && !ran.stdout.contains("copy its tests"));
}

#[test]
fn the_child_of_a_test_ends_when_all_of_bt_is_killed() {
    let pid_file = PLANNED.path("pid");
    for signal in ["KILL", "QUIT"] {
        let script = r#"ulimit -c 0; bt-instrument project --classpath "$JUNIT:lib" |
            PID_FILE="$PWD/pid" env --default-signal bt-trace > /dev/null"#;
        let mut bt =
            PLANNED.command(script).process_group(0).stderr(Stdio::null()).spawn().unwrap();
        let told = || fs::read_to_string(&pid_file).ok().filter(|pid| pid.ends_with('\n'));
        let child = eventually("the test started its child", told);
        fs::remove_file(&pid_file).unwrap();
        assert!(!has_ended(child.trim()));
        PLANNED.ok(&format!("kill -s {signal} -- -{}", bt.id()));
        bt.wait().unwrap();
        eventually("the child ended", || has_ended(child.trim()).then_some(()));
    }
}
