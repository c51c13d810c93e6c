//! `bt refactor`: its flags, its summary, its failures and its safety net.

use bt_tests::Desk;
use serde_json::json;

const REFACTOR: &str = r#"bt refactor project --classpath "$JUNIT" --out out"#;

fn example() -> Desk {
    Desk::with_project("examples/parcels").with_junit()
}

/// The words of the summary's line that starts with `label`, after that.
#[track_caller]
fn fact(summary: &str, label: &str) -> String {
    let rest = summary.lines().find_map(|line| line.trim_start().strip_prefix(label));
    rest.expect(summary).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Makes `own/bt` use a bt-emit that edits the tests it has written.
fn damage_emitted_tests(desk: &Desk, file: &str, edit: &str) {
    let script =
        format!("#!/bin/sh\nbt-emit \"$@\" > emitted && sed -i '{edit}' out/{file} && cat emitted");
    desk.write("own/bt-emit", script);
    desk.ok(r#"chmod +x own/bt-emit && cp "$(command -v bt)" own"#);
}

#[test]
fn two_runs_at_once_each_follow_their_own_flags() {
    let desk = example().with("BT_CACHE", "cache");
    desk.ok("mv project -- '-$(odd) name'");
    let ran = desk.exits(
        0,
        r#"bt refactor --classpath "$JUNIT" --out=-try --domain try --mutants 0 --quiet \
            -- -*name > try &
        bt refactor --classpath "$JUNIT" --out if --element Tariff.java:12 --element Van.java \
            --strategy paper --mutants 2 --seed 7 --jobs 1 --timeout 200 --diff change.patch \
            --stream saved/run.jsonl --quiet -- -*name
        wait $!"#,
    );
    assert_eq!(ran.stderr, "");
    assert!(ran.stdout.starts_with("With 2 test methods split, 2 of 2 "), "{}", ran.stdout);
    assert_eq!(ran.stdout.lines().nth(2), Some("-$(odd) name: purity on if elements"));
    assert_eq!(fact(&ran.stdout, "purely covered"), "0 2");
    assert_eq!(fact(&ran.stdout, "Split"), "2 test methods into 4 fragments");
    assert_eq!(fact(&ran.stdout, "Mutants"), "2 run: 2 killed, 0 survived, 0 timed out");
    assert_eq!(fact(&ran.stdout, "Fall-backs"), "0");
    assert_eq!(desk.ok("bt report saved/run.jsonl"), ran.stdout);
    assert_eq!(desk.records("saved/run.jsonl", "splitting")[0]["strategy"], "paper");
    assert!(desk.read("change.patch").contains("priceFollowsWeight_fragment_2"));

    assert_eq!(fact(&desk.read("try"), "purely covered"), "0 1");
    assert_eq!(
        desk.ok("grep -rl _fragment_2 ./-try/src/test/java/parcels | xargs -n1 basename"),
        "LabelTest.java\n"
    );
    assert_eq!(desk.ok("find . -name '.bt-scratch-*'; ls cache/work | wc -l"), "1\n");
}

#[test]
fn methods_that_change_an_outcome_or_do_not_compile_are_restored() {
    let desk = Desk::with_project("tests/fixtures/notices_being_split").with_junit();
    damage_emitted_tests(
        &desk,
        "src/test/java/app/BrokenTest.java",
        "s/void both_fragment_2/oops &/",
    );
    let summary = desk.ok(&format!("own/{REFACTOR} --mutants 1 --stream run.jsonl"));
    assert_eq!(fact(&summary, "Fall-backs"), "3");
    assert_eq!(fact(&summary, "Split"), "1 test method into 2 fragments");
    assert!(fact(&summary, "app.BrokenTest#both:").contains("does not compile"));
    assert!(fact(&summary, "app.CountingTest#both:").contains("from passed to failed"));
    assert!(fact(&summary, "app.NeighbourTest#both:").contains("why app.NeighbourTest#counts"));
    assert!(fact(&summary, "Verdict").starts_with("equivalent"));

    let notices = desk.records("run.jsonl", "notice");
    assert_eq!(notices.iter().map(|notice| &notice["kind"]).collect::<Vec<_>>(), ["restored"; 3]);
    assert_eq!(desk.records("run.jsonl", "verdict").len(), 1);
    assert_eq!(desk.records("run.jsonl", "mutant").len(), 1);
    desk.ok("for test in Broken Counting Neighbour
        do cmp {project,out}/src/test/java/app/${test}Test.java; done");
}

#[test]
fn a_changed_kill_set_is_a_negative_answer_even_if_nobody_reads_the_summary() {
    let desk = Desk::with_project("tests/fixtures/notices_being_split").with_junit();
    desk.ok("rm project/src/test/java/app/{Broken,Counting,Neighbour}Test.java");
    damage_emitted_tests(&desk, "src/test/java/app/SteadyTest.java", "s/assertEquals(1,.*;//");
    desk.exits(1, &format!("own/{REFACTOR} --mutants all --jobs 1 --stream run.jsonl | true"));
    assert_eq!(desk.records("run.jsonl", "verdict")[0]["equivalent"], json!(false));
    let summary = desk.ok("bt report run.jsonl");
    assert!(summary.contains("no longer killed by app.SteadyTest#both"), "{summary}");
    assert_eq!(fact(&summary, "Fall-backs"), "0");
    assert!(fact(&summary, "Verdict").starts_with("NOT equivalent: 0 changed outcomes"));
}

#[test]
fn bad_output_places_are_refused_before_any_work() {
    let desk = example().with("BT_CACHE", "cache");
    desk.write("mine/thesis.tex", "years of work");
    for (flags, cause) in [
        ("--out mine", "did not write it"),
        ("--out project/out", "inside the project"),
        ("--out out --stream mine", "is a folder"),
        ("--out out --stream mine/thesis.tex/run.jsonl", "thesis.tex"),
        ("--out out --mutants some", "give a number"),
    ] {
        let ran = desk.exits(2, &format!("bt refactor project {flags}"));
        assert!(ran.stderr.contains(cause), "{flags}: {}", ran.stderr);
    }
    assert_eq!(desk.ok("ls -A . mine"), ".:\nmine\nproject\n\nmine:\nthesis.tex\n");
}

#[test]
fn a_project_that_cannot_run_gets_one_message_with_the_way_out() {
    for (prepare, code, words) in [
        ("export JAVA_HOME=$PWD", 3, "install JDK"),
        (r#"unset JAVA_HOME; PATH=$(dirname "$(command -v bt)")"#, 3, "install JDK"),
        ("rm -r project/src/test", 3, "--test-source"),
        ("rm -r project/src/test/java/*", 3, "no test sources"),
        ("echo 'class Bad { int x = \"\"; }' > project/src/main/java/Bad.java", 3, "Bad.java:1"),
        ("mkdir own; cp \"$(command -v bt)\" own; PATH=$PWD/own", 2, "bt-instrument is neither"),
    ] {
        let desk = example();
        let ran = desk.exits(code, &format!("{prepare}; {REFACTOR} --stream run.jsonl"));
        let messages = ran.stderr.lines().filter(|line| line.starts_with("bt")).count();
        assert!(messages == 1 && ran.stderr.contains(words), "{prepare}: {}", ran.stderr);
        assert!(ran.stdout.is_empty() && !desk.path("out").exists());
        assert!(!desk.path("run.jsonl").exists());
    }
}

#[test]
fn six_stages_share_a_terminal_without_garbling_it() {
    let desk = example().with("TERM", "xterm");
    let on_terminal = |command: &str| {
        desk.ok(&format!("script -qec 'stty cols 100 rows 40; {command}' /dev/null"))
    };
    let shown = on_terminal(&format!("{REFACTOR} --mutants 2 --jobs 1 --stream run.jsonl"));
    assert!(shown.contains("/2, about"), "no estimate in {shown:?}");
    // Progress rewrites one line, so what stays of each line is what follows its last erasure.
    let mut stays = shown
        .lines()
        .map(|line| line.rsplit("\x1b[2K").next().unwrap_or_default().trim_matches('\r'));
    assert!(
        stays.next().unwrap().starts_with("bt-verify: 2 mutants will take roughly "),
        "{shown:?}"
    );
    assert_eq!(stays.collect::<Vec<_>>().join("\n") + "\n", desk.ok("bt report run.jsonl"));

    let instrument = r#"echo // >> project/src/main/java/parcels/Van.java
        bt-instrument project --classpath "$JUNIT" > stream"#;
    assert_ne!(on_terminal(instrument), "");
    assert_eq!(on_terminal(&format!("{instrument} --quiet")), "");
    assert!(on_terminal("env -u NO_COLOR bt-split --help").contains('\x1b'));
    assert!(!on_terminal("NO_COLOR=1 bt-split --help; NO_COLOR=1 bt --help").contains('\x1b'));
    assert!(on_terminal("bt-split || true").contains("reads a stream on standard input"));
}
