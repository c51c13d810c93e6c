//! The arithmetic of the results page, on measurements written for the purpose.

use bt_tests::Desk;
use serde_json::{Value, json};

/// Statements on the lines from 1 on, each with its Ochiai score and its score.
fn ranking(suite: &str, scores: &[[f64; 2]]) -> String {
    let record = |([ochiai, score], line): (&[f64; 2], usize)| {
        let evidence = json!({"ochiai": ochiai});
        json!({"type": "suspicion", "suite": suite, "file": "A.java", "line": line, "end_line": line, "score": score, "evidence": evidence})
    };
    scores.iter().zip(1..).map(|one| format!("{}\n", record(one))).collect()
}

fn repair(suite: &str, code: Option<&str>) -> Value {
    let patch = code.map(|code| json!({"file": "src/A.java", "line": 2, "diff": format!("--- a\n+++ b\n-  old\n+  {code}\n")}));
    json!({"type": "repair", "suite": suite, "patch": patch, "assessment": {"confidence": "high"}})
}

#[test]
fn the_page_halves_ties_counts_misses_and_trusts_only_judged_patches() {
    let desk = Desk::default();
    let tied = [[0.5, 0.4], [0.5, 0.4], [0.5, 0.2]];
    let alone = [[0.5, 0.1], [0.5, 0.8], [0.5, 0.1]];
    for (bug, faulty, patches) in [("p-2", 2, [None, Some("a || b")]), ("p-10", 9, [Some("c"); 2])]
    {
        let write =
            |file: &str, text: String| desk.write(&format!("study/bugs/{bug}/{file}"), text);
        write(
            "bug.json",
            json!({"builds": true, "failing": ["T#t"], "faulty": [format!("A.java:{faulty}")]})
                .to_string(),
        );
        write("trace", String::new());
        write("locate", ranking("original", &tied) + &ranking("refactored", &alone));
        write(
            "repair",
            format!("{}\n{}\n", repair("original", patches[0]), repair("refactored", patches[1])),
        );
        for step in ["trace", "locate", "repair"] {
            write(&format!("{step}.time"), json!({"user": faulty, "sys": 1}).to_string());
        }
    }
    desk.write("study/bugs/p-4/bug.json", r#"{"builds": false, "failing": [], "faulty": []}"#);
    desk.write("study/bugs/p-4/trace", "");
    desk.write("study/bugs/p-4/trace.time", r#"{"user": 1, "sys": 0}"#);
    desk.write("judged", r#"{"p-2": {"fix": "the same", "patches": {"A.java:2 a || b": true}}, "p-10": {"patches": {"A.java:2 d": true}}}"#);
    let contract = |suite, verdict, pure| json!({"suite": suite, "verdict": verdict, "pure": pure});
    let (before, after) =
        (contract("original", "unknown", 0), contract("refactored", "dependent", 1));
    desk.write("study/contracts/p.jsonl", format!("{before}\n{after}\n"));
    let changes =
        [r#"{"bt":1,"ochiai":1.5}"#, r#"{"bt":2,"ochiai":null}"#, r#"{"passed_over":true}"#];
    for (number, ranks) in changes.into_iter().enumerate() {
        desk.write(&format!("study/changes/p/{number}.json"), ranks);
    }
    let page = desk.ok(r#"JUDGEMENTS=$PWD/judged "$CHECKOUT/scripts/study/run" study page"#);
    let rows =
        page.lines().filter(|line| line.starts_with("| p") || line.starts_with("| `bt repair"));
    assert_eq!(
        Vec::from_iter(rows),
        [
            "| p | 2 | 1 | 0 | 1 |",
            "| p | 2 | 0 → 0 → 1 | 1 → 1 → 1 | 1 → 1 → 1 | 1 |",
            "| p | 2 | 1 → 2 | 0 → 1 | 1 → 2 | 0 → 1 | 0 → 0 | 0 → 0 |",
            r"| p-2 | refactored | A.java:2: `a \|\| b` | high | the same | right |",
            "| p-10 | both | A.java:2: `c` | high | - | not judged |",
            "| `bt repair --suite both` | 2 | 13 | 20 |",
            "| p | 0 → 0 | 0 → 1 | 1 → 0 | 1 → 0 | 0 → 0 | 0 |",
        ]
    );
    assert!(
        page.contains("on this JDK: p-4.") && page.contains("better for 1 bugs, the same for 1"),
        "{page}"
    );
}
