//! After an edit, a trace that reuses the last one must equal a trace that starts from nothing.
//!
//! `RANDOM_EDITS` and `RANDOM_SEED` choose another run than the quick one.

use crate::generator::Random;
use bt_tests::{Desk, JUNIT4, classpath};
use std::fs;

/// A file, a piece of it, and what that is swapped for. Swapping again undoes the edit. An empty
/// piece stands for a file that is absent.
type Edit = (&'static str, &'static str, &'static str);

const LEAF: Edit = ("Leaf", "number < 0", "number <= -1");
const EDITS: [Edit; 25] = [
    LEAF,
    ("Scale", "public class", "\n/* Weighs. */ public  class"),
    ("Limits", "= 20", "= 2 "),
    ("Seed", "return 3", "return 2"),
    ("Plugin", "return 5", "return 55 - 1"),
    ("Plugin", "= 4", "= 14"),
    ("Vase", "(3)", "(33)"),
    ("Crate", "Crate {", "Crate{ public int load(int grams) { return 40; }"),
    ("Leaf", "(long", "(double"),
    ("grams.txt", "7", "12"),
    ("A1TableTest", "Table.last()", "15 + 0"),
    ("A1TableTest", "    @Test", "@org.junit.Ignore@Test"),
    ("A2CacheTest", "box", "bag"),
    ("A3CounterTest", "+= 6", "+= 16"),
    ("A3CounterTest", "set(8)", "set(18)"),
    ("A4ModeTest", "\"30\"", "\"3\""),
    ("A5PropertyTest", "\"9\"", "\"19\""),
    ("A6FileTest", "[2]", "[22]"),
    ("B1TableTest", "(15,", "(10 + 5,"),
    ("B4LocalTest", "(1,", "(0 + 1,"),
    ("B5ModeTest", "+ 0", "+ 1"),
    ("D1LeafTest", "(-4)", "(Counter.count - Cache.of(\"box\") - 4)"),
    (
        "A0NewTest",
        "",
        "public class A0NewTest { @org.junit.Test public void t() { Counter.count += Table.last(); } }",
    ),
    (
        "E1NewTest",
        "",
        "public class E1NewTest { @org.junit.Test public void t() { Scale.grade(Local.GRAMS.get()); } }",
    ),
    (
        "E2HeirTest",
        "",
        "public class E2HeirTest extends B2CacheTest { @Override public void works() {} }",
    ),
];

fn desk() -> Desk {
    Desk::with_project("tests/fixtures/edit_loop").with("CP", classpath(JUNIT4))
}

fn apply(desk: &Desk, (name, old, new): Edit) {
    let path = match name {
        _ if name.contains('.') => format!("project/src/test/resources/{name}"),
        _ if name.ends_with("Test") => format!("project/src/test/java/depot/{name}.java"),
        _ => format!("project/src/main/java/depot/{name}.java"),
    };
    match fs::read_to_string(desk.path(&path)) {
        Err(_) => desk.write(&path, format!("package depot;\n{new}")),
        Ok(_) if old.is_empty() => fs::remove_file(desk.path(&path)).unwrap(),
        Ok(text) if text.contains(new) => desk.write(&path, text.replace(new, old)),
        Ok(text) => {
            assert!(text.contains(old), "{name} lacks {old}");
            desk.write(&path, text.replace(old, new));
        }
    }
}

/// Traces the project into `warm`, and gives the number of tests that were reused.
fn trace(desk: &Desk, flags: &str) -> usize {
    let script = format!(
        "bt-instrument project --classpath \"$CP\" > probed; bt-trace {flags} < probed > warm"
    );
    let said = desk.exits(0, &script).stderr;
    said.split_once("reused ")
        .map_or(0, |(_, rest)| rest.split(' ').next().unwrap().parse().unwrap())
}

/// A shard runs without any of the means of reuse, and its own cache leaves the memos alone.
fn assert_as_cold(desk: &Desk, edits: &[Edit]) {
    let ran = desk.run(
        r#"BT_CACHE=$PWD/cache bt-trace --fresh --shard 1/1 < probed > cold
        diff <(jq -c 'del(.duration_ms, .shard)' cold) <(jq -c 'del(.duration_ms)' warm)"#,
    );
    assert_eq!(ran.code, 0, "after {edits:?}:\n{}{}", ran.stdout, ran.stderr);
}

#[test]
fn after_random_edits_the_stream_equals_a_cold_one() {
    let setting =
        |name, default: usize| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (desk, mut random) = (desk(), Random(setting("RANDOM_SEED", 1) as u64));
    let mut reused = trace(&desk, "");
    assert_eq!(reused, 0);
    let mut waiting = Vec::new();
    for _ in 0..setting("RANDOM_EDITS", 6) {
        let mut edits = Vec::new();
        for _ in 0..=random.below(3) {
            if waiting.is_empty() {
                waiting.extend(EDITS);
            }
            edits.push(waiting.swap_remove(random.below(waiting.len())));
        }
        edits.iter().for_each(|edit| apply(&desk, *edit));
        let count = trace(&desk, "");
        println!("{count} tests reused after {edits:?}");
        assert_as_cold(&desk, &edits);
        reused += count;
    }
    assert!(reused > 0);
}

#[test]
fn most_tests_are_reused_unless_the_memos_are_refused_or_damaged() {
    let desk = desk();
    trace(&desk, "");
    apply(&desk, LEAF);
    assert!(trace(&desk, "") >= 10);
    assert_eq!(trace(&desk, "--fresh"), 0);
    desk.ok(r#"memos=$(dirname "$(grep -lxF "$(pwd -P)/project" "$BT_CACHE"/memos/*/root)")
        truncate -s 900 "$memos/trace-classes"; sed -i s/passed/failed/ "$memos/trace-tests""#);
    assert_eq!(trace(&desk, ""), 0);
    assert_as_cold(&desk, &[LEAF]);
}

#[test]
fn a_watch_ranks_again_after_a_save_and_outlasts_a_compile_error() {
    let said = desk().ok(
        r#"leaf=project/src/main/java/depot/Leaf.java
        bt locate project --classpath "$CP" --include-tests D1LeafTest --formula ochiai --watch > said 2>&1 &
        round() { until [ "$(grep -c 'next save' said)" = "$1" ]; do kill -0 $!; sleep 0.1; done; }
        round 1; sed -i 's/return -1;/return -2/' $leaf
        round 2; sed -i 's/return -2/return -2;/' $leaf
        round 3; kill $!; cat said"#,
    );
    let rounds = Vec::from_iter(said.split("next save"));
    assert!(rounds[0].contains("no test fails"), "{said}");
    assert!(rounds[1].contains("does not compile"), "{said}");
    assert!(
        rounds[2].contains("D1LeafTest#works fails") && rounds[2].contains("Leaf.java:6"),
        "{said}"
    );
}
