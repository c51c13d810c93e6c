//! No output costs the user a file.

use bt_tests::Desk;
use std::sync::LazyLock;

/// A project under Git that links to the folder `shared`, and its stream `plans`.
pub static PLANNED: LazyLock<Desk> = LazyLock::new(|| {
    let desk = ["AUTHOR", "COMMITTER"].iter().fold(
        Desk::with_project("tests/fixtures/mishaps").with_junit(),
        |desk, role| {
            desk.with(&format!("GIT_{role}_NAME"), "User")
                .with(&format!("GIT_{role}_EMAIL"), "user@example.invalid")
        },
    );
    desk.ok(r#"mkdir shared lib; echo words > shared/words.txt; echo mine > project/README.md
        ln -s "$PWD/shared" project/shared; echo mine > lib/settings.txt
        (cd project; git init -q; git add src README.md; git commit -qm first)
        bt-instrument project --classpath "$JUNIT:lib" | bt-trace | bt-signature | bt-split > plans"#);
    desk
});

const SPLIT_TEST: &str = "src/test/java/SignTest.java";

/// Emits into a folder, and gives what bt-emit says even when it is told to be quiet.
#[track_caller]
fn emit(out: &str) -> String {
    PLANNED.exits(0, &format!("bt-emit --quiet --out {out} < plans")).stderr
}

#[track_caller]
fn assert_refused(script: &str, cause: &str) {
    let ran = PLANNED.exits(2, script);
    assert!(ran.stderr.contains(cause), "{script}: {}", ran.stderr);
}

#[test]
fn a_marker_is_valid_only_in_the_folder_for_which_it_was_written() {
    emit("marked");
    PLANNED.ok("git clone -q project clone; cp -r marked/. clone/ || true
        (cd clone; git commit -qam unpushed; echo wip > notes.txt)
        cp -r marked copied; mv marked moved");
    for out in ["clone", "copied", "moved"] {
        PLANNED.ok(&format!("cp -a {out} {out}.before"));
        assert_refused(&format!("bt refactor project --out {out}"), "was written for");
        assert_refused(&format!("bt-emit --out {out} < plans"), "was written for");
        PLANNED.ok(&format!("diff -r {out} {out}.before"));
    }
    PLANNED.ok("mv moved marked; ln -s marked alias");
    assert_eq!(emit("alias"), "");
    PLANNED.ok("test -L alias");
}

#[test]
fn a_marker_that_was_copied_back_does_not_hide_a_part_of_the_project() {
    emit("carried");
    let desk = Desk::with_project("tests/fixtures/mishaps").with_junit();
    desk.write("project/src/test/.bt-emitted", PLANNED.read("carried/.bt-emitted"));
    desk.ok(r#"bt-instrument project --classpath "$JUNIT" > stream"#);
    assert_eq!(desk.records("stream", "method").len(), 4);
}

#[test]
fn a_folder_with_a_repository_that_bt_did_not_make_is_never_replaced() {
    for (out, change) in [
        ("own", "rm .git; git init -q"),
        ("nested", "git init -q src/inner"),
        ("linked", "echo 'gitdir: ../project/.git' > .git"),
        ("older", "rm .git; git init -q; sed -i '2,$d' .bt-emitted"),
    ] {
        emit(out);
        PLANNED.ok(&format!("cd {out}; {change}"));
        assert_refused(&format!("bt-emit --out {out} < plans"), "which bt did not make");
    }
}

#[test]
fn a_folder_with_work_of_the_user_is_moved_aside() {
    let edit = format!("echo // >> {SPLIT_TEST}");
    let cases = [
        ("echo wip > notes.txt", "notes.txt was added", "grep wip notes.txt"),
        (&edit, "SignTest.java was added or changed", &format!("grep -x // {SPLIT_TEST}")),
        ("git commit -qam reviewed", "new commits", "git log --oneline | grep reviewed"),
        ("ln -sf ../plans README.md; mkfifo pipe", "README.md and 1 more", "test -p pipe"),
        (
            "mkdir -p target/classes; echo mine > target/idea",
            "target/idea",
            "grep mine target/idea",
        ),
        ("echo mine > $'odd\\n\\xff'", "odd", "grep mine odd*"),
    ];
    emit("worked");
    for (number, (work, reason, is_kept)) in (1..).zip(cases) {
        PLANNED.ok(&format!("cd worked; {work}"));
        let (said, kept) = (emit("worked"), format!("worked.kept-{number}"));
        assert!(said.contains(&kept) && said.contains(reason), "{work}: {said}");
        PLANNED.ok(&format!("cd {kept}; {is_kept}"));
    }
    assert_eq!(emit("worked"), "");
    assert_refused("bt-emit --out worked.kept-1 < plans", "was written for");
}

#[test]
fn what_bt_or_a_build_wrote_is_deleted_without_a_word() {
    PLANNED.ok("bt-emit --out built --diff built/change.patch < plans; cd built
        grep -q hasBothSigns_fragment_2 change.patch
        touch README.md; git status; git diff; rm src/main/java/Sign.java
        mkdir -p target/classes; touch target/classes/Sign.class target/sign.jar");
    assert_eq!(emit("built"), "");
    assert_eq!(PLANNED.ok("ls -d built*; ls built"), "built\nREADME.md\nshared\nsrc\n");
}

#[test]
fn a_folder_of_an_earlier_release_is_replaced_and_kept_if_it_differs() {
    PLANNED.ok(r#"cp -r "$CHECKOUT/tests/fixtures/format_1/out" first"#);
    assert!(emit("first").contains("first.kept-1, because an earlier release wrote it"));
    PLANNED.ok(r#"diff -r "$CHECKOUT/tests/fixtures/format_1/out" first.kept-1
        cp first.kept-1/.bt-emitted first"#);
    assert_eq!(emit("first"), "");
}

#[test]
fn no_output_lands_on_an_input_or_a_file_of_the_project() {
    PLANNED.ok("cp plans saved; ln saved hard; ln -s saved soft; ln -s project/README.md readme
        ln -s project/src/New.java broken; bt-emit --out guarded < plans > emitted");
    let state = "cat saved project/README.md shared/* lib/* guarded/README.md; find project/src -type f -exec cat {} +";
    let before = PLANNED.ok(state);
    for (script, cause) in [
        ("bt report --out saved < saved", "standard input"),
        ("bt report saved --out hard", "stream itself"),
        ("bt report saved --out soft", "stream itself"),
        ("bt report saved --out /dev/stdout >> saved", "stream itself"),
        ("bt-split < saved >> saved", "also the standard output"),
        ("bt merge saved >> saved", "also the standard output"),
        ("mkfifo pipe; bt-emit --out pipe/no < saved", "is not a folder"),
        ("bt man pipe", "is not a folder"),
        ("bt report --out /dev/stdin < saved", "open for reading"),
        ("bt report --out saved < <(cat saved)", "saved stream"),
        ("bt report saved --out readme", "a file of the project"),
        ("bt report saved --out shared/words.txt", "a file of the project"),
        ("bt report saved --out broken", "files of the project"),
        ("bt report saved --out project/.git/config", "files of the project"),
        ("bt report saved --out lib/settings.txt", "class path"),
        ("bt report emitted --out guarded/README.md", "a file of the project"),
        ("bt-emit --out no --diff hard < saved", "standard input"),
        ("bt-emit --out no --diff project/src/main/java/Sign.java < saved", "files of the project"),
        ("bt-emit --out no --diff no/README.md < saved", "files of the emitted project"),
        ("bt-emit --out no --diff no < saved", "folder of --out"),
        ("bt-emit --out shared/no < saved", "inside the project"),
        ("BT_CACHE=no/cache bt-emit --out no < saved", "holds bt's cache"),
        ("bt-locate --gzoltar project/src/test < saved", "files of the project"),
        ("bt refactor project --out no --stream project/README.md", "a file of the project"),
        ("bt refactor project --out no --diff shared/words.txt", "a file of the project"),
        ("bt refactor project --out no --diff no.txt --stream no.txt", "--stream"),
        ("bt refactor project --out no --stream no/.bt-emitted", "emitted project"),
        (
            r#"make -f "$CHECKOUT/scripts/bt.mk" BT_PROJECT=project BT_DIR=project/no"#,
            "BT_DIR is inside the project",
        ),
    ] {
        assert_refused(script, cause);
    }
    assert_eq!(PLANNED.ok(state), before);
    PLANNED.ok("test ! -e no -a ! -e no.txt -a ! -e project/no -a ! -e shared/no");
}

#[test]
fn a_report_beside_the_sources_can_be_renewed_until_the_user_edits_it() {
    let desk = Desk::with_project("tests/fixtures/mishaps").with_junit();
    let report =
        r#"bt-instrument project --classpath "$JUNIT" | bt report --out project/report.md"#;
    desk.ok(&format!("{report}; {report}; echo mine >> project/report.md"));
    assert!(desk.exits(2, report).stderr.contains("a file of the project"));
}

#[test]
fn devices_pipes_and_descriptors_are_written_to() {
    let report = PLANNED.ok("bt report plans");
    PLANNED.ok(r#"echo earlier > log; ln -s /dev/stdout stdout
        bt report plans --out /dev/stdout >> log
        bt report plans --out stdout >> log
        bt report plans --out /dev/fd/3 3>> log
        mkfifo fifo; cat fifo >> log & bt report plans --out fifo; wait $!; test -p fifo
        bt report plans --out /dev/null < /dev/null; test -c /dev/null"#);
    assert_eq!(PLANNED.read("log"), format!("earlier\n{}", report.repeat(4)));
}

#[test]
fn bt_refactor_prints_its_diff_and_may_save_its_stream_in_the_folder() {
    let shown = PLANNED.ok(r#"bt refactor project --classpath "$JUNIT" --mutants 0 \
        --out whole --diff /dev/stdout --stream whole/run.jsonl"#);
    assert!(shown.starts_with("--- a/src/test/java/SignTest.java") && shown.contains("Verdict"));
    assert_eq!(PLANNED.records("whole/run.jsonl", "verdict").len(), 1);
    PLANNED.ok("cp -a whole whole.copy");
    assert_eq!(emit("whole"), "");
    PLANNED.ok("rm -r whole; mv whole.copy whole
        bt-emit --out whole < whole/run.jsonl; test -s whole.kept-1/run.jsonl");
}

#[test]
fn modes_and_the_links_that_the_user_names_are_kept() {
    let modes = PLANNED.ok("mkdir -m 700 private pages; touch r.md r.patch pages/bt.1
        chmod 600 r.md r.patch pages/bt.1; ln -s r.md r.link; ln -s r.new r.broken
        echo mine > other; ln -s ../other pages/bt-emit.1; ln other pages/bt-split.1
        for _ in 1 2; do bt-emit --out private --diff r.patch < plans > /dev/null; done
        bt report plans --out r.link; bt report plans --out r.broken; bt man pages
        test -L r.link -a -L r.broken -a -s r.md -a -s r.new -a -s r.patch
        stat -c %a private r.md r.patch pages/bt.1; cat other");
    assert_eq!(modes, "700\n600\n600\n600\nmine\n");
}

#[test]
fn a_file_that_cannot_be_finished_leaves_the_earlier_one() {
    PLANNED.ok("mkdir small; echo earlier | tee small/bt small/bt.bash small/bt.1 > small/r.patch");
    PLANNED.ok("bt-emit --out limited --diff limited.patch < plans");
    // The last limit lets each file of the project be written, but not all of them in one diff.
    for (limit, command) in [
        ("1", "bt man small"),
        ("1", "bt completions bash --out small"),
        (
            "$(($(wc -c < limited.patch) / 1024 - 1))",
            "bt-emit --out limited --diff small/r.patch < plans",
        ),
    ] {
        assert_refused(&format!("trap '' XFSZ; ulimit -f {limit}; {command}"), "small/");
    }
    assert_eq!(PLANNED.ok("cat small/{bt,bt.bash,bt.1,r.patch}"), "earlier\n".repeat(4));
}

#[test]
fn a_failure_message_is_one_harmless_cell_of_gzoltars_table() {
    PLANNED.ok("bt-locate --formula ochiai --gzoltar sfl < plans");
    let table = PLANNED.read("sfl/tests.csv");
    let row = table.lines().find(|row| row.contains(",FAIL,")).unwrap();
    let cell = row.splitn(4, ',').last().unwrap();
    assert!(cell.contains(r#"=cmd(),""q;'+b \u001b]0;title\u0007"#), "{cell}");
    assert!(cell.starts_with('"') && cell.ends_with('"'), "{cell}");
    assert!(PLANNED.ok("bt report plans --table tests").contains(cell));
}
