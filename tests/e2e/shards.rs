//! Shards, `bt merge` and the script that spreads them.

use bt_tests::Desk;

#[test]
fn merged_traces_equal_one_run_and_incomplete_sets_are_refused() {
    let desk = Desk::with_project("tests/fixtures/leaky_mutants");
    desk.ok("bt-instrument project > probed.jsonl
        bt-trace --jobs 2 < probed.jsonl > one.jsonl
        \"$CHECKOUT/scripts/shards\" 2 'bt-trace --shard {shard} < probed.jsonl | tee part{#}' > merged.jsonl");
    let timeless = |file: &str| desk.ok(&format!("jq -c 'del(.duration_ms)' {file}"));
    assert_eq!(timeless("merged.jsonl"), timeless("one.jsonl"));
    assert_eq!([1, 2].map(|k| desk.records(&format!("part{k}"), "test").len()), [8, 2]);

    let refusal = |script: &str| desk.exits(2, script).stderr;
    assert!(refusal("bt merge part2").contains("shard 1/2 is missing"));
    assert!(refusal("bt merge part1 part2 part2").contains("shard 2/2 is given twice"));
    assert!(refusal("bt merge part1 one.jsonl").contains("the same N"));
    let other = r#"jq -c 'if .type == "project" then .fingerprint = "0" else . end' part2 > other"#;
    assert!(refusal(&format!("{other}; bt merge part1 other")).contains("other sources"));
    refusal("\"$CHECKOUT/scripts/shards\" 2 'head -n 3 part{#} # {shard}'");
}
