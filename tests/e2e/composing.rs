//! The recipes of docs/composing.md, and scripts/bt.mk.

use bt_tests::{Desk, code_blocks};
use serde_json::json;

fn recipe(heading: &str) -> String {
    code_blocks("docs/composing.md", heading).remove(0)
}

#[test]
fn jq_selects_elements() {
    let desk = Desk::with_streams();
    desk.ok(&recipe("Select elements"));
    assert_eq!(desk.records("plans.jsonl", "purity")[0]["elements"], 2);
    assert_eq!(
        desk.records("plans.jsonl", "plan"),
        [
            json!({"type": "plan", "method": "parcels.TariffTest#priceFollowsWeight", "cuts": [2, 4]})
        ]
    );
}

#[test]
fn a_jq_script_replaces_bt_split() {
    let desk = Desk::with_streams();
    desk.ok(&recipe("Replace bt-split"));
    let tariff = desk.read("refactored/src/test/java/parcels/TariffTest.java");
    assert!(tariff.contains("priceFollowsWeight_fragment_5"));
    assert_eq!(desk.records("run.jsonl", "purity")[1]["purely_covered"], 4);
    assert!(desk.ok("bt report run.jsonl").contains("3 test methods into"));
}

#[test]
fn the_gate_passes_only_a_clean_verdict() {
    let gate = recipe("Gate a CI job");
    Desk::with_streams().ok(&gate);
    for edit in [
        r#"s/"equivalent":true/"equivalent":false/"#,
        r#"s/"mutants":3/"mutants":0/"#,
        r#"/"verdict"/d"#,
        r#"3i{"type":"notice","kind":"restored","subject":"A#b","message":"why"}"#,
        "d",
    ] {
        Desk::with_streams().exits(1, &format!("sed -i '{edit}' run.jsonl; {gate}"));
    }
}

#[test]
fn make_runs_only_the_stages_that_are_out_of_date() {
    let desk = Desk::with_project("examples/parcels").with_junit();
    desk.ok("mv project \"it's mine\"");
    desk.write("Makefile", recipe("The Makefile").replace("my-project", "it's mine"));
    let make = r#"env -u MAKEFLAGS -u MAKELEVEL make -I "$CHECKOUT/scripts" \
        BT_INSTRUMENT_FLAGS='--classpath "$$JUNIT"'"#;
    let stages = |arguments: &str| {
        let output = desk.ok(&format!("{make} {arguments}"));
        let run = output.lines().filter_map(|line| Some(line.split_once(" > bt-out/")?.0));
        run.collect::<Vec<_>>().join(", ")
    };
    let van = "\"it's mine/src/main/java/parcels/Van.java\"";
    assert_eq!(
        stages("BT_VERIFY_FLAGS=--mutants=0 bt-out/if/report.html bt-summary"),
        "bt-trace, bt-signature, bt-split, bt-emit, bt-verify, bt report"
    );
    desk.ok(&format!("touch {van}"));
    assert_eq!(stages("BT_VERIFY_FLAGS=--mutants=0"), "");
    assert_eq!(stages("bt-out/try/emitted.jsonl"), "bt-signature, bt-split, bt-emit");
    assert_eq!(desk.records("bt-out/try/plans.jsonl", "purity")[0]["domain"], "try");
    desk.ok("rm -r bt-out/try/refactored");
    assert_eq!(stages("bt-out/try/emitted.jsonl"), "bt-emit");
    assert_eq!(stages("bt-out/if/plans.jsonl BT_SPLIT_FLAGS='--strategy paper'"), "bt-split");

    desk.ok(&format!("echo // >> {van}"));
    assert_eq!(stages("bt-out/if/plans.jsonl"), "bt-trace, bt-signature, bt-split");

    for _ in 0..2 {
        let failing = "bt-out/if/plans.jsonl BT_SIGNATURE_FLAGS=--element=Nothing.java";
        assert!(desk.exits(2, &format!("{make} {failing}")).stderr.contains("Nothing.java"));
        assert!(!desk.path("bt-out/if/signatures.jsonl").exists());
    }
}
