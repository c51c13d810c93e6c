//! The arithmetic of the results page, on measurements written for the purpose.

use bt_tests::Desk;
use serde_json::json;

#[test]
fn the_page_counts_what_got_worse_and_passes_over_unnoticed_faults() {
    let desk = Desk::default();
    let faults = [
        ("noticed", true, [9, 1], ["none", "same"]),
        ("noticed", true, [2, 2], ["same", "other"]),
        ("noticed", false, [4, 6], ["none", "none"]),
        ("unnoticed", true, [1, 1], ["none", "none"]),
    ];
    for (number, (status, in_condition, rank, patch)) in faults.into_iter().enumerate() {
        let fault = json!({
            "id": format!("F{number}"), "status": status, "in_condition": in_condition,
            "rank": {"original": rank[0], "refactored": rank[1]},
            "patch": {"original": patch[0], "refactored": patch[1]},
        });
        desk.write(&format!("study/faults/p/{number}.json"), format!("{fault}\n"));
    }
    let contract = |suite, verdict, pure| json!({"suite": suite, "verdict": verdict, "pure": pure});
    let (before, after) =
        (contract("original", "unknown", 0), contract("refactored", "dependent", 1));
    desk.write("study/contracts/p.jsonl", format!("{before}\n{after}\n"));
    let page = desk.ok(r#""$CHECKOUT/scripts/study/run" study page"#);
    let rows: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("| p | ")).collect();
    assert_eq!(
        rows,
        [
            "0 → 0 | 0 → 1 | 1 → 0 | 1 → 0 | 0 → 0 | 0 |",
            "4 | 1 | 0 | 3 | 2 |",
            "2 | 1 (50%) → 2 (100%) | 1 (50%) → 1 (50%) | 1 | 1 |",
            "3 | 4 → 2 | 5 → 3 | 0 → 1 | 2 → 2 | 1 | 1 | 1 | 0 |",
            "`F1` | 2 → 2 | same → other |",
            "`F2` | 4 → 6 | - |",
        ]
    );
}
