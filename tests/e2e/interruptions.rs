//! Runs that are cut short, and what they leave behind.

use bt_tests::Desk;
use std::{
    fs,
    os::unix::process::{CommandExt, ExitStatusExt},
    process::Stdio,
    thread::sleep,
    time::Duration,
};

#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    for _ in 0..2400 {
        match look() {
            Some(found) => return found,
            None => sleep(Duration::from_millis(50)),
        }
    }
    panic!("two minutes passed before {what}")
}

/// A zombie has ended too.
pub fn has_ended(process: &str) -> bool {
    let listed = std::process::Command::new("ps").args(["-o", "stat=", "-p", process]).output();
    matches!(listed.unwrap().stdout.trim_ascii().first(), None | Some(b'Z'))
}

#[test]
fn a_signal_leaves_no_jvm_no_output_and_no_temporary_folder() {
    let desk = Desk::with_project("tests/fixtures/waits_forever").with_junit();
    let (cache, pid_file) = (desk.path("cache"), desk.path("pid"));
    let desk =
        desk.with("BT_CACHE", cache.to_string_lossy()).with("PID_FILE", pid_file.to_string_lossy());
    let leftovers = || desk.ok("find . -name '.bt-scratch-*'");
    // A minus sends the signal to all the stages, as a terminal does.
    for (signal, group) in [(2, "-"), (15, ""), (9, ""), (9, "-")] {
        let script = r#"exec env --default-signal \
            bt refactor project --classpath "$JUNIT" --out out --stream run.jsonl"#;
        let bt = desk.command(script).process_group(0).stderr(Stdio::piped()).spawn().unwrap();
        let told = || fs::read_to_string(&pid_file).ok().filter(|pid| pid.ends_with('\n'));
        let jvm = eventually("the test started", told);
        fs::remove_file(&pid_file).unwrap();
        desk.ok(&format!("kill -{signal} -- {group}{}", bt.id()));

        // The stages share this pipe, so its end is theirs too.
        let ended = bt.wait_with_output().unwrap();
        assert_eq!(ended.status.signal(), Some(signal));
        assert_eq!(String::from_utf8_lossy(&ended.stderr), "", "signal {signal} to {group}bt");
        eventually("the JVM ended", || has_ended(jvm.trim()).then_some(()));
        if (signal, group) == (9, "-") {
            assert_ne!(leftovers(), "");
            desk.ok("bt doctor");
        }
        assert_eq!(leftovers(), "", "signal {signal} to {group}bt");
        assert_eq!(desk.ok("ls -A"), "cache\nproject\n");
    }
}

#[test]
fn a_full_disk_or_a_kill_while_writing_leaves_the_earlier_output_whole() {
    let desk = Desk::with_streams();
    desk.ok("mkdir place; bt-emit --out place/out < plans.jsonl
        bt report run.jsonl -o place/page.html; cp -r place before");
    // Files cannot grow past 1 KiB: the write fails if the signal is ignored, and kills otherwise.
    for command in
        ["bt-emit --out place/out < plans.jsonl", "bt report run.jsonl -o place/page.html"]
    {
        let ran = desk.exits(2, &format!("trap '' XFSZ; ulimit -f 1; {command}"));
        assert!(ran.stderr.lines().count() == 1 && ran.stderr.contains("place/"), "{ran:?}");
        desk.ok("diff -r before place");

        desk.exits(128 + 25, &format!("ulimit -c 0 -f 1; {command} || exit"));
        desk.ok(&format!(
            "diff -r -x '.bt-scratch-*' before place; {command}; diff -r before place"
        ));
    }
    for command in ["bt-split < signatures.jsonl", "bt report run.jsonl"] {
        assert!(desk.exits(2, &format!("{command} > /dev/full")).stderr.contains("No space left"));
    }
}

#[test]
fn work_folders_do_not_pile_up() {
    let desk = Desk::with_project("examples/parcels").with_junit().with("BT_CACHE", "cache");
    let folders = |script: &str| -> usize {
        let run = r#"run() { bt-instrument "$1" --classpath "$JUNIT" > stream; }"#;
        desk.ok(&format!("{run}; {script}; ls cache/work | wc -l")).trim().parse().unwrap()
    };
    assert_eq!(folders("run project; run project"), 1);
    let edit = "echo // >> project/src/main/java/parcels/Van.java; run project";
    let age = "touch -d '2 days ago' cache/work/*/root";
    assert_eq!(folders(&format!("for _ in 1 2 3 4 5; do {age}; {edit}; done")), 3);
    assert_eq!(folders(&format!("{age}; mv project moved; run moved")), 1);
}
