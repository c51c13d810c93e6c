//! Compares what `mvn test` reported in two folders, with fragments counted as their origin.

use bt_tests::{Outcomes, by_origin, surefire_outcomes};
use std::path::Path;
use walkdir::WalkDir;

fn outcomes(root: &str) -> Outcomes {
    let reports = WalkDir::new(root)
        .into_iter()
        .flatten()
        .filter(|entry| entry.path().ends_with("target/surefire-reports"));
    reports
        .flat_map(|reports| {
            surefire_outcomes(reports.path().ancestors().nth(2).unwrap_or(Path::new(root)))
        })
        .collect()
}

fn main() {
    let folders: Vec<String> = std::env::args().skip(1).collect();
    let [before, after] = folders.as_slice() else {
        panic!("name the original and the refactored folder")
    };
    let (before, after) = (outcomes(before), outcomes(after));
    let (was, is) = (by_origin(&before, &before), by_origin(&after, &before));
    let tests: std::collections::BTreeSet<&String> = was.keys().chain(is.keys()).collect();
    let changed: Vec<_> =
        tests.into_iter().filter(|test| was.get(*test) != is.get(*test)).collect();
    println!(
        "{}",
        serde_json::json!({"before": before.len(), "after": after.len(), "changed": changed})
    );
}
