//! What bt-emit writes, and what it refuses.

use bt_tests::{Desk, JUNIT4, classpath};
use std::sync::LazyLock;

static PLANNED: LazyLock<Desk> = LazyLock::new(|| {
    let desk = Desk::with_project("examples/parcels").with("CP", classpath(JUNIT4));
    desk.write(
        "project/src/test/java/parcels/LocalTest.java",
        include_str!("../fixtures/LocalTest.java"),
    );
    desk.ok(
        r#"bt-instrument project --classpath "$CP" | bt-trace | bt-signature | bt-split > planned"#,
    );
    desk
});

/// Emits the stream after a jq update of one type of record, and gives the complaint.
fn refusal(kind: &str, update: &str) -> String {
    let ran = PLANNED.exits(2, &format!(r#"jq -c 'if .type == "{kind}" then {update} else . end' planned | bt-emit --out refused"#));
    assert!(!PLANNED.path("refused").exists());
    ran.stderr
}

#[test]
fn only_files_with_a_cut_change_and_the_same_input_gives_the_same_bytes() {
    PLANNED.ok("bt-emit --out first < planned && bt-emit --out second < planned && bt-emit --out second < planned && diff -r -x .bt-emitted first second");
    let changed =
        PLANNED.exits(1, "diff -rq project first | grep -o '[A-Za-z]*.java differ'").stdout;
    assert_eq!(changed, "LabelTest.java differ\nTariffTest.java differ\nVanTest.java differ\n");
    PLANNED.ok(r#"diff -r -x LocalTest.java project "$CHECKOUT/examples/parcels" -x target"#);
}

#[test]
fn an_unsafe_foreign_plan_is_refused_by_name() {
    let complaint = refusal("plan", r#"if .declined then .cuts = [2] else . end"#);
    assert!(complaint.contains("parcels.LocalTest#usesALocalClass is refused: a cut before constituent 2 (src/test/java/parcels/LocalTest.java:13)"), "{complaint}");
    assert!(complaint.contains("(`Parcel`)"));
    assert!(refusal("plan", ".cuts = [0]").contains("out of range"));
    assert!(refusal("plan", ".cuts = [99]").contains("out of range"));
    assert!(refusal("plan", r#".method = "No#such""#).contains("No#such is refused"));
    assert!(refusal("scope", "empty").contains("no `scope` record"));
    assert!(
        refusal("plan", r#".nested = [{within: 0, site: "VanTest.java:1:1", pass: 1}]"#)
            .contains("no statement starts at VanTest.java:1:1")
    );
    assert!(
        refusal("plan", r#".nested = [{within: 0, site: "Van.java:13:9", pass: 1}]"#)
            .contains("not a place in the test sources")
    );
}

#[test]
fn no_path_in_a_stream_leads_a_write_outside_the_folder() {
    assert!(
        refusal("method", r#".file = "../escaped.java""#)
            .contains("`../escaped.java` is not a test source")
    );
    refusal("project", r#".modules[0].test.roots = ["../escaped"]"#);
    assert!(!PLANNED.path("escaped").exists());
}

#[test]
fn a_folder_that_bt_did_not_write_is_never_replaced() {
    PLANNED.write("precious/notes.txt", "mine");
    PLANNED.ok("ln -s project link");
    for (out, cause) in [
        ("precious", "did not write it"),
        ("precious/notes.txt", "is a file"),
        ("link/new", "inside the project"),
        (".", "holds the project"),
    ] {
        let ran = PLANNED.exits(2, &format!("bt-emit --out {out} < planned"));
        assert!(ran.stderr.contains(cause), "{}", ran.stderr);
    }
    assert_eq!(PLANNED.read("precious/notes.txt"), "mine");
}

#[test]
fn jacoco_sees_one_branch_in_a_standalone_fragment_where_the_origin_showed_both() {
    let tools = classpath(
        "org.jacoco:org.jacoco.agent:0.8.13:runtime org.jacoco:org.jacoco.cli:0.8.13:nodeps",
    );
    let jar = |classifier| tools.split(':').find(|jar| jar.ends_with(classifier)).unwrap();
    PLANNED.ok(&format!(
        r#"bt-emit --standalone --out alone < planned
           for dir in project alone; do
             javac -cp "$CP" -d $dir.classes $(find $dir -name '*.java') "$CHECKOUT/tests/fixtures/early_endings/src/test/java/early/Select.java"
           done
           ln -s {} agent.jar; ln -s {} cli.jar"#,
        jar("runtime.jar"),
        jar("nodeps.jar")
    ));
    let branches_covered = |dir: &str, test: &str| {
        let report = PLANNED.ok(&format!(
            r#"java -javaagent:agent.jar=destfile={test}.exec -cp "$CP:{dir}.classes" early.Select parcels.LabelTest {test}
               java -jar cli.jar report {test}.exec --quiet --classfiles {dir}.classes/parcels/Label.class --csv {test}.csv; tail -1 {test}.csv"#
        ));
        assert!(!report.contains("failed"), "{report}");
        report.lines().last().unwrap().split(',').nth(6).unwrap().to_owned()
    };
    assert_eq!(branches_covered("project", "readsWeights"), "2");
    for order in 1..=3 {
        assert_eq!(branches_covered("alone", &format!("readsWeights_fragment_{order}")), "1");
    }
}

#[test]
fn a_build_with_error_prone_accepts_fragments_and_their_runtime() {
    let checker = classpath("com.google.errorprone:error_prone_core:2.31.0");
    let packages = "api,code,comp,file,main,model,parser,processing,tree,util";
    PLANNED.ok(&format!(
        r#"jq -c 'if .type == "project" then .modules[0].test.javac += ["-processorpath", "{checker}"] else . end' planned |
             bt-emit --out checked
           javac -J-XX:TieredStopAtLevel=1 -J--add-opens=jdk.compiler/com.sun.tools.javac.{{{packages}}}=ALL-UNNAMED \
             -XDcompilePolicy=simple -processorpath "{checker}" -Xplugin:ErrorProne -Werror \
             -cp "$CP" -d checked.classes $(find checked -name '*.java' ! -name LocalTest.java)"#
    ));
}
