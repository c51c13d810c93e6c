//! The parsers, on every fixture and at their limits.

use bt_java::{Grammar, Source, member_methods, parse_with, syntax};
use bt_tests::{Desk, JUNIT4, checkout, classpath};
use walkdir::WalkDir;

/// All that the stages take from a tree.
fn reading(grammar: Grammar, source: &Source) -> Option<String> {
    let tree = parse_with(grammar, source).ok()?;
    let mut reading = bt_tracing::probed_texts(source, &tree).unwrap().join("\n");
    for method in member_methods(&tree, source).unwrap() {
        let modifiers: Vec<_> = syntax::modifiers(method.node)
            .into_iter()
            .map(|modifier| source.text_of(modifier))
            .collect();
        let parts = ["type_parameters", "throws"]
            .map(|kind| syntax::child_of_kind(method.node, kind).map(|part| part.byte_range()));
        reading += &format!(
            "{} {modifiers:?} {parts:?} {:?}\n",
            method.class,
            syntax::parameter_names(method.node, source)
        );
    }
    Some(reading)
}

#[test]
fn both_grammars_give_the_same_result_on_every_fixture() {
    let files = ["tests/fixtures", "examples"]
        .into_iter()
        .flat_map(|folder| WalkDir::new(checkout().join(folder)))
        .flatten();
    let java =
        files.filter(|file| file.path().extension().is_some_and(|extension| extension == "java"));
    let mut sources: Vec<_> = java
        .map(|file| (file.path().display().to_string(), std::fs::read(file.path()).unwrap()))
        .collect();
    sources.extend(crate::generator::sample().map(|(path, text)| (path, text.into_bytes())));
    let mut compared = 0;
    for (path, bytes) in sources {
        let source = Source::decode(
            bytes.clone(),
            if str::from_utf8(&bytes).is_ok() { "UTF-8" } else { "windows-1252" },
        )
        .unwrap();
        let fork =
            reading(Grammar::Orchard, &source).unwrap_or_else(|| panic!("{path} does not parse"));
        if let Some(upstream) = reading(Grammar::Upstream, &source) {
            upstream
                .lines()
                .zip(fork.lines())
                .for_each(|(upstream, fork)| assert_eq!(upstream, fork, "{path}"));
            compared += 1;
        }
    }
    assert!(compared > 40);
}

fn instrument(code: i32, body: &str) -> (Desk, String) {
    let desk = Desk::default().with("CP", classpath(JUNIT4));
    desk.write(
        "project/src/main/java/Deep.java",
        format!("class Deep {{ void run(int n, String s) {{ {body} }} }}"),
    );
    desk.write(
        "project/src/test/java/DeepTest.java",
        format!("class DeepTest {{ void testRun(int n, String s) {{ {body} }} }}"),
    );
    let complaint = desk.exits(code, r#"bt-instrument project --classpath "$CP" > stream"#).stderr;
    (desk, complaint)
}

fn chained_branches(arms: usize) -> String {
    (0..arms).map(|n| format!("if (n == {n}) s.length();\nelse ")).collect()
}

#[test]
fn the_longest_chains_of_branches_and_ten_thousand_concatenations_are_probed() {
    let chain = format!("{} s = s{};", chained_branches(2000), " + s".repeat(10_000));
    let (desk, _) = instrument(0, &chain.repeat(2));
    assert_eq!(desk.records("stream", "element").len(), 4000);
}

#[test]
fn branches_past_the_limit_are_refused() {
    let in_blocks = format!("{} n++; {}", "if (n > 0) {".repeat(2001), "}".repeat(2001));
    for body in [chained_branches(2001) + "n++;", chained_branches(5000) + "n++;", in_blocks] {
        let (_, complaint) = instrument(2, &format!("\n{body}"));
        let words = ["Deep.java: the `if` on line 2 has more `else if` arms", "limit of 2000"];
        assert!(words.iter().all(|words| complaint.contains(words)), "{complaint}");
    }
}

#[test]
fn main_code_is_probed_without_tests_or_junit() {
    let desk = Desk::with_project("examples/parcels");
    desk.ok("rm -r project/src/test; bt-instrument project --classpath project > stream");
    assert_eq!(desk.records("stream", "element").len(), 7);
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let (_, complaint) =
        instrument(2, &format!("n = {}1{};", "(".repeat(100_001), ")".repeat(100_001)));
    assert!(
        complaint.contains("Deep.java: line 1 is nested deeper than the limit of 100000 levels"),
        "{complaint}"
    );
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let (_, complaint) = instrument(2, &" ".repeat(64 << 20));
    assert!(complaint.contains("Deep.java is larger than the limit of 64 MiB"), "{complaint}");
}
