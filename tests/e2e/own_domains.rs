//! The domains that are probed on request: loops, conditions, a user's queries and a script's values.

use bt_tests::{Desk, JUNIT4, classpath, code_blocks, newest_jdk};
use serde_json::{Value, json};
use std::sync::LazyLock;

/// Every expression is captured, besides what the shipped queries take.
static TRICKY: LazyLock<Desk> = LazyLock::new(|| {
    let desk = Desk::with_project("tests/fixtures/tricky_expressions")
        .with("CP", classpath(JUNIT4))
        .with("JAVA_HOME", newest_jdk());
    desk.write("anything.scm", "(_) @value");
    desk.ok(
        r#"queries=(); for file in "$CHECKOUT"/examples/domains/*.scm; do queries+=(--domain-query "$file"); done
        bt-instrument project --classpath "$CP" --domain loop,condition "${queries[@]}" | bt-trace > traced
        sed -i 's/20_000_000/20/' project/src/test/java/TrickyTest.java
        bt-instrument project --classpath "$CP" --domain loop,condition --domain-query anything.scm |
          bt-trace > anything"#,
    );
    desk
});

/// For each constituent of a test, the signatures of its elements in the order of their places.
fn signatures(domain: &str, test: &str) -> Vec<String> {
    let listed = TRICKY.ok(&format!(
        r#"bt-signature --domain {domain} < traced | jq -r 'select(.type == "signature" and .test == "TrickyTest#{test}") |
          .constituents[].elements | to_entries | sort_by(.key | split(":")[1:3] | map(tonumber)) | map(.value) | join(" ")'"#
    ));
    listed.lines().map(String::from).collect()
}

#[test]
fn no_probe_changes_what_compiles_or_what_it_does() {
    for stream in ["traced", "anything"] {
        let notices = TRICKY.records(stream, "notice");
        assert!(notices.iter().all(|it| it["kind"] == "other"), "{notices:?}");
        let tests = TRICKY.records(stream, "test");
        assert_eq!(Vec::from_iter(tests.iter().map(|it| &it["outcome"])), ["passed"; 4]);
    }
}

#[test]
fn a_loop_takes_how_often_its_body_is_entered_however_it_is_left() {
    assert_eq!(
        signatures("loop", "loops"),
        [
            "never",
            "once once",
            "many many",
            "never",
            "once",
            "once once once",
            "never",
            "once",
            "many"
        ]
    );
}

#[test]
fn a_condition_takes_both_values_although_it_binds_or_assigns_a_variable() {
    assert_eq!(
        signatures("condition", "patterns"),
        [
            "false false",
            "true false false",
            "true true true",
            "true",
            "false false true",
            "true true true",
            "false"
        ]
    );
    assert_eq!(signatures("condition", "meanings")[..4], ["true true", "false true true", "", ""]);
}

#[test]
fn a_query_records_values_as_they_are_or_coarsened() {
    assert_eq!(signatures("returned", "meanings")[..3], ["0", "-1", "(byte) 1"]);
    assert_eq!(signatures("thrown", "meanings")[5], "java.lang.NullPointerException");
    assert_eq!(signatures("found", "meanings")[0], "zero");
    assert_eq!(signatures("null-argument", "meanings")[4], "not_null not_null null");
}

#[test]
fn too_many_values_and_skipped_captures_get_notices() {
    let said = |stream, subject: &str, words: &str| {
        let says = |it: &Value| {
            it["subject"].as_str().unwrap().contains(subject)
                && it["message"].as_str().unwrap().contains(words)
        };
        assert!(TRICKY.records(stream, "notice").iter().any(says), "{subject} {words}");
    };
    said("traced", ":returned", "too many distinct values");
    said("anything", "Tricky.java", "skips a capture on lines 1, 2, 3,");
    assert!(TRICKY.read("traced").len() < 200_000);
}

#[test]
fn a_wrong_query_or_domain_is_refused_with_its_place() {
    let desk = Desk::with_project("tests/fixtures/own_domain");
    for (query, complaint) in [
        (
            "(return_statement\n  (nonsense) @value)",
            "q.scm:2:4: Java's grammar has no node `nonsense`",
        ),
        ("(return_statement (_) @value", "q.scm:1:29: this is not the syntax"),
        ("(return_statement)", "captures nothing as @value"),
        (
            "\n((identifier) @value (#like? @value \"a\"))",
            "q.scm:2:1: bt does not know the predicate #like?",
        ),
        ("((identifier) @value (#set! coarsen \"size\"))", "one of null, sign, empty, class"),
    ] {
        desk.write("q.scm", query);
        let ran = desk.exits(2, "bt-instrument project --domain-query q.scm > stream");
        assert!(ran.stderr.contains(complaint), "{}", ran.stderr);
    }
    let ran = desk.exits(2, "bt refactor project --domain loops --out out");
    assert!(ran.stderr.contains("there is no domain `loops`; choose among if,"), "{}", ran.stderr);
}

fn shop() -> Desk {
    Desk::with_project("tests/fixtures/own_domain").with("CP", classpath(JUNIT4))
}

fn purely_covered(desk: &Desk, stream: &str) -> Value {
    desk.records(stream, "purity").iter().map(|it| it["purely_covered"].clone()).collect()
}

#[test]
fn several_domains_at_once_are_split_and_measured_in_each_form() {
    let desk = shop();
    desk.ok(r#"bt-instrument project --classpath "$CP" --domain loop,condition | bt-trace |
        bt-signature --domain loop,condition | bt-split > planned"#);
    for form in ["", "--standalone", "--slice"] {
        desk.ok(&format!(
            "bt-emit {form} --out out < planned | bt-verify --mutants 0 --no-build-check > run"
        ));
        assert_eq!(purely_covered(&desk, "run"), json!([0, 2]), "{form}");
    }
    let page = desk.ok("bt report run --format html");
    assert!(page.contains("Sum.java:6:9 (loop)") && page.contains("Sum.java:13:30 (condition)"));
}

#[test]
fn the_values_of_a_script_decide_the_cuts_and_are_measured_only_through_it() {
    let desk = shop();
    desk.ok(r#"bt-instrument project --classpath "$CP" --call 'Sum#fee' | bt-trace > traced
        jq -cf project/coarsen.jq traced | bt-signature --domain call | bt-split > planned"#);
    for form in ["", "--standalone"] {
        let summary = desk.ok(&format!(
            "bt-emit {form} --out out < planned | tee emitted | bt-verify --mutants 0 | bt report"
        ));
        assert!(summary.contains("the gain is not measured"), "{summary}");
        assert_eq!(desk.records("emitted", "emitted")[0]["fragments"].as_array().unwrap().len(), 2);
        desk.ok("bt-verify --mutants 0 --through 'jq -cf project/coarsen.jq' < emitted > run");
        assert_eq!(purely_covered(&desk, "run"), json!([0, 1]), "{form}");
    }
    let ran = desk.exits(2, "bt-verify --mutants 0 --through 'cat; false' < emitted > run");
    assert!(ran.stderr.contains("the script of --through failed"), "{}", ran.stderr);

    // A domain that only a script knows is split on like any other.
    desk.ok(r#"jq -cf project/coarsen.jq traced | sed 's/"domain":"call"/"domain":"size"/' |
        bt-signature --domain size | bt-split | bt-emit --out out | bt-verify --mutants 0 > sized"#);
    assert_eq!(purely_covered(&desk, "sized"), json!([0]));
    assert_eq!(desk.records("sized", "emitted").len(), 1);
}

#[test]
fn the_page_on_domains_leads_from_a_query_to_a_split_suite_and_replays_without_the_file() {
    let desk = Desk::default();
    let script = code_blocks("docs/domains.md", "From an idea to a split suite").concat();
    let summary = desk.ok(&format!(r#"cp -R "$CHECKOUT/examples" .; {script}"#));
    assert!(summary.contains("`returned` elements") && summary.contains("up from"), "{summary}");
    desk.ok("rm returned.scm; bt-verify --mutants 0 < run.jsonl > again");
    let purity = desk.records("again", "purity");
    assert_eq!(purity[1], purity[2]);
}

#[test]
fn make_probes_for_the_domain_that_it_is_given() {
    let desk = shop();
    desk.write(
        "Makefile",
        "BT_PROJECT = project\nBT_INSTRUMENT_FLAGS = --classpath \"$$CP\"\ninclude bt.mk\n",
    );
    let summary = desk.ok(r#"cp "$CHECKOUT"/{scripts/bt.mk,examples/domains/returned.scm} .
        make BT_DOMAIN=loop,returned BT_QUERIES=returned.scm BT_VERIFY_FLAGS=--mutants=0"#);
    assert!(summary.contains("3 of 3 executed"), "{summary}");
}
