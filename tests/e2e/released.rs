//! What the release of format version 1 saved: a stream, its work folder and the emitted project.

use bt_tests::{Desk, JUNIT4, JUPITER, classpath};
use serde_json::Value;

/// Each stage with the record that opens its output.
const STAGES: [(&str, &str); 5] = [
    ("tracing", "bt-trace"),
    ("criterion", "bt-signature"),
    ("splitting", "bt-split"),
    ("emission", "bt-emit --out again"),
    ("verification", "bt-verify --mutants 2"),
];

/// Lays the files out as they were saved, with this machine's paths in them.
fn saved() -> Desk {
    let libraries =
        classpath(&format!("{JUPITER} {JUNIT4} org.junit.vintage:junit-vintage-engine:5.13.4"));
    let repository = libraries.split_once("/org/junit/").expect("JUnit is in a Maven repository").0;
    let desk = Desk::default().with("CP", &libraries).with("LIBRARIES", repository);
    desk.ok(r#"
        cp -r "$CHECKOUT"/tests/fixtures/format_1/* .
        cp -r project/src/main out/src && cp -r project cache/work/*/
        sed -i "s|@DESK@|$PWD|g; s|@LIBRARIES@|$LIBRARIES|g" stream.jsonl out/.bt-emitted cache/work/*/{root,model.json}"#);
    desk
}

fn purity_after(desk: &Desk, stream: &str) -> [Value; 2] {
    assert_eq!(desk.records(stream, "verdict").last().unwrap()["equivalent"], true);
    let purity = desk.records(stream, "purity").pop().unwrap();
    [purity["tests"].clone(), purity["purely_covered"].clone()]
}

/// The classes whose fragments are said to be of the old form.
fn old_forms(desk: &Desk, stream: &str) -> Vec<Value> {
    let notices = desk.records(stream, "notice");
    let old = notices.iter().filter(|it| it["message"].to_string().contains("of the old form"));
    old.map(|notice| notice["subject"].clone()).collect()
}

#[test]
fn the_stream_of_each_stage_is_read_whole_by_the_later_stages_and_the_reports() {
    let desk = saved();
    let whole = desk.read("stream.jsonl");
    for (done, (opening, _)) in STAGES.iter().enumerate() {
        let before = whole.split(&format!("{{\"type\":\"{opening}\"")).next().unwrap();
        desk.write("partial", format!("{before}{{\"type\":\"end\"}}\n"));
        let rest = Vec::from_iter(STAGES[done..].iter().map(|(_, command)| *command)).join(" | ");
        desk.ok(&format!("bt report partial && bt report partial --out partial.html && < partial {rest} > continued"));
        assert!(desk.read("continued").starts_with(before), "{rest} forwards every record");
        // Its Jupiter tests ran outside the events of their fragments, so they count as one each.
        let expected = if *opening == "verification" { [8, 0] } else { [11, 1] };
        assert_eq!(purity_after(&desk, "continued"), expected, "{rest}");
        let told = Vec::from_iter((*opening == "verification").then_some("old.FiveTest"));
        assert_eq!(old_forms(&desk, "continued"), told, "{rest}");
    }
    assert!(desk.ok("bt report stream.jsonl").contains("equivalent"));
    desk.ok("bt report stream.jsonl --out whole.html");
}

#[test]
fn a_project_that_it_emitted_can_be_split_further() {
    let desk = saved();
    desk.ok(r#"bt-instrument out --classpath "$CP" | bt-trace | bt-signature | bt-split --strategy assertion |
        bt-emit --out again | bt-verify --mutants 0 > further"#);
    let emitted = desk.records("further", "emitted");
    assert_eq!(
        Vec::from_iter(emitted.iter().map(|record| &record["method"])),
        ["old.FiveTest#oneWay"]
    );
    assert_eq!(purity_after(&desk, "further"), [9, 0]);
    assert_eq!(old_forms(&desk, "further"), ["old.FiveTest"]);
}
