//! `bt report` in its four forms, the page in a real browser.

use bt_tests::{Browser, Desk, STREAMS};
use serde_json::json;

const HOSTILE: &str = "=1+1;@x,\"</pre><img src=x onerror=alert(1)>`|[a](b)\u{1b}[2J\u{202e}\nz";

/// Adds what the example lacks: a declined cut, a notice, and differences of both kinds.
fn with_findings() -> Desk {
    let desk = Desk::with_streams();
    desk.write(
        "findings.jq",
        r#""parcels.TariffTest#priceFollowsWeight" as $test
        | if .type == "plan" and .method == $test
          then .cuts = [2] | .declined = [{before: 4, reason: "local_class", name: "Helper"}]
          elif .type == "mutant" then .result.only_original = [$test]
          elif .type == "verdict" then
            {type: "notice", kind: "flaky", subject: $test, message: "it varies"},
            {type: "difference", test: $test, original: "passed", refactored: "failed"},
            (.equivalent = false | .differing = 3)
          else . end"#,
    );
    desk.ok("jq -c -f findings.jq run.jsonl > findings");
    desk
}

/// Puts hostile text into every name, message and diff.
fn with_hostile_names() -> Desk {
    let desk = with_findings().with("HOSTILE", HOSTILE);
    desk.ok(
        r#"jq -c 'walk(if type == "string" and test("Tariff|Helper|varies|/out$|/parcels$|^then$")
        then env.HOSTILE + . else . end)' findings > hostile"#,
    );
    desk
}

#[test]
fn the_stream_of_every_stage_has_a_report_in_every_form() {
    let desk = Desk::with_streams();
    let firsts =
        ["Test methods", "6 passed", "purely covered", "6 planned", "6 made", "equivalent"];
    for (stage, stream) in STREAMS.iter().enumerate() {
        for format in ["text", "markdown", "html"] {
            let report = desk.ok(&format!("bt report --format {format} < {stream}"));
            assert!(report.contains(firsts[stage]), "{stream} as {format}: {report}");
            assert_eq!(report.contains("has not been through bt-verify"), stage < 5);
        }
        desk.ok(&format!(
            "for table in purity elements tests cuts mutants notices
            do bt report {stream} --table $table; done"
        ));
    }
    desk.ok(r#"sed -n '1p; $p' run.jsonl > bare
        for form in txt md csv html; do bt report bare -o bare.$form; done"#);
    assert!(
        desk.read("bare.html").starts_with("<!DOCTYPE") && desk.read("bare.md").starts_with('#')
    );
    assert!(
        desk.exits(2, "bt report run.jsonl --out ./run.jsonl").stderr.contains("stream itself")
    );
}

#[test]
fn a_stage_that_ran_again_outdates_what_was_built_on_it() {
    let summary = with_findings().ok("bt-signature --domain try < findings | bt report");
    assert!(
        summary.contains("purity on try elements") && summary.contains("none yet"),
        "{summary}"
    );
    assert!(!summary.contains("after") && !summary.contains("Cuts"), "{summary}");
}

#[test]
fn the_summary_lists_the_findings_and_the_tables_give_their_rows() {
    let desk = with_findings();
    for format in ["text", "markdown"] {
        let summary = desk.ok(&format!("bt report findings --format {format}"));
        for words in [
            "5 made, 1 declined",
            "1 because a class declared in the method is used later",
            "priceFollowsWeight: it varies",
            "priceFollowsWeight went from passed to failed",
            "no longer killed by parcels.TariffTest#priceFollowsWeight",
            "NOT equivalent: 1 changed outcome, 3 mutants caught by other tests",
        ] {
            assert!(summary.contains(words), "{words}: {summary}");
        }
    }
    let table = |name: &str, columns: &str| {
        desk.ok(&format!(
            "bt report findings --table {name} | grep Tariff | sort | cut -d, -f{columns}"
        ))
    };
    assert_eq!(
        table("elements", "1,5-"),
        "Tariff.java:12:9,impure,0,1\nTariff.java:15:9,purified by the cuts,0,1\n"
    );
    assert_eq!(table("tests", "2-"), "passed,untouched,3,0,0,\npassed,splittable,5,2,1,\n");
    assert_eq!(table("cuts", "2-4,6"), "2,14,top,\n4,16,declined,Helper\n");
}

#[test]
fn nested_cuts_purify_only_the_elements_that_the_steps_place() {
    let desk = Desk::with_streams();
    let purified = |edit: &str| {
        let plans = format!("jq -c '{edit}' signatures.jsonl | bt-split --depth nested");
        desk.ok(&format!("{plans} | bt report --table elements")).matches("purified").count()
    };
    assert_eq!(purified("."), 5);
    assert_eq!(
        purified(r#"(.constituents[]? | select(.steps).elements["Van.java:13:9"]) = "impure""#),
        4
    );
}

#[test]
fn hostile_names_stay_text_in_the_terminal_markdown_and_csv() {
    let desk = with_hostile_names();
    let shown = HOSTILE.replace('\u{1b}', r"\u001b").replace('\u{202e}', r"\u202e");
    let error = desk.exits(2, "bt-emit --out out < hostile").stderr;
    assert!(error.contains(&shown), "{error}");
    let shown = shown.replace('\n', r"\n");
    let text = desk.ok("bt report hostile");
    assert!(text.contains(&shown) && !text.contains(['\u{1b}', '\u{202e}']), "{text}");

    let markdown = desk.ok("bt report hostile --format markdown");
    assert!(markdown.contains(&format!("- `` {shown}")), "{markdown}");
    for line in
        markdown.lines().filter(|line| !(line.starts_with("- `` ") && line.ends_with(" ``")))
    {
        assert_eq!(line.matches('<').count(), line.matches(r"\<").count(), "{line}");
        assert!(!line.contains("[a]"), "{line}");
    }
    let cell = shown.replace('"', "\"\"").replace(";@", ";'@");
    for table in ["elements", "tests", "cuts", "mutants", "notices"] {
        let csv = desk.ok(&format!("bt report hostile --table {table}"));
        let defused = csv.matches(&format!("\"'{cell}")).count();
        assert!(defused > 0 && defused == csv.matches("=1+1").count(), "{csv}");
    }
}

#[test]
fn the_page_works_by_keyboard_and_runs_nothing_from_the_project() {
    let desk = with_hostile_names().with_junit();
    let source =
        "class A { /* caf\u{e9} </pre><img src=x> &amp; */ void f(int x) { if (x<1) {} } }";
    let latin1: Vec<u8> = source.chars().map(|character| character as u8).collect();
    desk.write("project/src/main/java/A.java", latin1);
    desk.write("project/src/test/java/ATest.java", "class ATest {}");
    desk.ok(r#"bt report findings -o page.html
        bt-instrument project --classpath "$JUNIT" --encoding ISO-8859-1 |
        bt report -o source.html"#);
    assert!(desk.exits(0, "bt report hostile -o hostile.html").stderr.contains("shows no sources"));

    let mut browser = Browser::start(&desk);
    let visible = |browser: &mut Browser, selector: &str| {
        browser.value(&format!(
            "[...document.querySelectorAll('{selector}')]
            .filter(it => it.checkVisibility()).map(it => it.textContent.trim())"
        ))
    };
    browser.open("page.html");
    assert_eq!(visible(&mut browser, ".chart div:last-child b"), json!(["0", "4", "1", "1"]));
    assert_eq!(visible(&mut browser, "#declined code"), json!(["Helper"]));
    assert_eq!(visible(&mut browser, "#mutants ins").as_array().unwrap().len(), 3);
    assert_eq!(visible(&mut browser, ".element, .grid"), json!([]));
    let dangling = "[...document.links].filter(it => !document.querySelector(it.hash)).length";
    assert_eq!(browser.value(dangling), 0);

    browser.tab_to_and_enter("Sources");
    browser.tab_to_and_enter("Tariff.java");
    assert_eq!(visible(&mut browser, ".element .tag"), json!(["impure", "purified by the cuts"]));
    assert_eq!(visible(&mut browser, ".element pre")[0], "12          if (grams > MAX_GRAMS) {");
    browser.tab_to_and_enter("parcels.TariffTest#priceFollowsWeight");
    let declined = "cut declined because a class declared in the method is used later (Helper)";
    assert_eq!(
        visible(&mut browser, ".grid td"),
        json!([
            "else", "then", "else", "then", "cut", "else", "else", "else", "else", declined, "then"
        ])
    );
    assert!(visible(&mut browser, ".beside .diff").to_string().contains("_fragment_2"));
    browser.tab_to_and_enter("Tariff.java:15:9");
    assert!(visible(&mut browser, ":target").to_string().contains("LETTER_GRAMS"));

    for (page, text) in [("hostile.html", "</pre><img src=x onerror"), ("source.html", source)] {
        browser.open(page);
        assert_eq!(browser.value("document.querySelectorAll('img, script, [src]').length"), 0);
        let shown = browser.value("document.body.textContent");
        assert!(
            shown.as_str().is_some_and(|it| it.contains(text) && !it.contains('\u{202e}')),
            "{shown}"
        );
    }
}
