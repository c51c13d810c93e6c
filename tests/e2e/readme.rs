//! The commands of the README, and plain Maven on what they emit.

use bt_tests::{Desk, code_blocks, commands, surefire_outcomes};

/// Runs a section's commands in the checkout, with the desk in place of the user's folders.
fn follow(desk: &Desk, heading: &str) -> String {
    let script = code_blocks("README.md", heading)
        .concat()
        .replace("/tmp/", r#""$DESK"/"#)
        .replace("$HOME/.local", "$PREFIX");
    desk.ok(&format!(
        r#"unset "${{!CARGO_PKG_@}}" "${{!CARGO_MANIFEST_@}}"
           export DESK=$PWD PREFIX=$PWD/prefix PATH=${{PATH#*:}}; cd "$CHECKOUT"; {script}"#
    ))
}

fn purely_covered(summary: &str) -> Vec<&str> {
    let row = summary.lines().find(|line| line.to_lowercase().contains("purely covered")).unwrap();
    row.split_whitespace().filter(|word| word.parse::<u32>().is_ok()).collect()
}

#[test]
fn the_first_command_prints_a_before_and_after_table() {
    assert_eq!(purely_covered(&follow(&Desk::default(), "Try it"))[..2], ["0", "4"]);
}

#[test]
fn the_installed_commands_emit_a_project_whose_fragments_plain_maven_lists() {
    // The commands that are already built spare an optimised build.
    let desk = Desk::default().with("BIN", commands().to_string_lossy());
    assert_eq!(follow(&desk, "Install and run").matches("caught the same mutants").count(), 2);
    assert!(desk.read("parcels.html").contains("refusesWhatDoesNotFit_fragment_2"));
    desk.ok("cd parcels && mvn -B -q test");
    let outcomes = surefire_outcomes(&desk.path("parcels"));
    assert!(outcomes.values().all(|outcome| outcome == "passed"));
    let tariff: Vec<_> =
        outcomes.keys().filter_map(|test| test.strip_prefix("parcels.TariffTest#")).collect();
    assert_eq!(
        tariff,
        [
            "distanceCostsExtra",
            "priceFollowsWeight_fragment_1",
            "priceFollowsWeight_fragment_2",
            "priceFollowsWeight_fragment_3"
        ]
    );
}
