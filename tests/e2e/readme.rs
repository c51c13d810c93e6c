//! The commands of the README, and plain Maven on what they emit.

use bt_tests::{Desk, checkout, code_blocks, commands, surefire_outcomes};

/// Runs commands in the checkout, with the desk in place of the user's folders.
fn follow(desk: &Desk, script: &str) -> String {
    let script = script.replace("/tmp/", r#""$DESK"/"#).replace("$HOME/.local", "$PREFIX");
    desk.ok(&format!(
        r#"unset "${{!CARGO_PKG_@}}" "${{!CARGO_MANIFEST_@}}"
           export DESK=$PWD PREFIX=$PWD/prefix PATH=${{PATH#*:}}; cd "$CHECKOUT"; {script}"#
    ))
}

/// Installs bt as the README says, and runs commands with it.
fn follow_installed(script: &str) -> (Desk, String) {
    // The commands that are already built spare an optimised build.
    let desk = Desk::default().with("BIN", commands().to_string_lossy());
    let printed = follow(&desk, &(code_blocks("README.md", "Install").concat() + script));
    (desk, printed)
}

fn page(path: &str) -> String {
    std::fs::read_to_string(checkout().join(path)).unwrap()
}

#[test]
fn every_row_of_figures_stands_on_a_results_page_too() {
    let results = page("docs/results.md") + &page("docs/results-analyses.md");
    let readme = page("README.md");
    let section =
        readme.split("\n## ").find(|section| section.starts_with("What you get")).unwrap();
    let rows = Vec::from_iter(section.lines().filter(|line| line.starts_with("| ")));
    assert!(rows.len() > 3);
    for row in rows {
        assert!(results.lines().any(|line| line == row), "{row}");
    }
    let numbers = |text: &str| -> Vec<String> {
        let words = text.split(|letter: char| !letter.is_alphanumeric());
        words.filter(|word| word.parse::<u32>().is_ok()).map(String::from).collect()
    };
    let totals =
        Vec::from_iter(results.lines().filter(|row| row.starts_with("| all |")).map(numbers));
    let (changes, ranks, patches) = (&totals[0], &totals[1], &totals[2]);
    let expected = [0, 3, 6, 1, 4, 2, 5]
        .map(|at| &ranks[at])
        .into_iter()
        .chain([2, 4].map(|at| &patches[at]))
        .chain(&changes[..3]);
    let stated = numbers(section.split_once("own analyses").unwrap().1);
    assert_eq!(Vec::from_iter(&stated), Vec::from_iter(expected));
}

#[test]
fn every_link_of_the_manual_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|letter| letter.is_alphanumeric() || *letter == '-').collect()
    };
    let pages = ["docs", "docs/architecture"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(checkout().join(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    for path in pages.chain([checkout().join("README.md")]) {
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let headings = std::fs::read_to_string(&target).unwrap_or_default();
            let has_heading =
                headings.lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            assert!(
                target.exists() && (wanted.is_empty() || has_heading),
                "{}: {link}",
                path.display()
            );
        }
    }
}

#[test]
fn the_walk_through_prints_what_it_shows() {
    let desk = Desk::default();
    for heading in ["Put a fault in", "Find the line", "Get a patch", "Apply it"] {
        let blocks = code_blocks("docs/walkthrough.md", heading);
        let printed = desk.ok(&blocks[0]);
        assert!(blocks[1..].iter().all(|shown| printed.contains(shown)), "{printed}");
    }
    desk.ok(r#"cmp {"$CHECKOUT"/examples/,}parcels/src/main/java/parcels/Tariff.java"#);
}

fn purely_covered(summary: &str) -> Vec<&str> {
    let row = summary.lines().find(|line| line.to_lowercase().contains("purely covered")).unwrap();
    row.split_whitespace().filter(|word| word.parse::<u32>().is_ok()).collect()
}

#[test]
fn the_example_prints_a_before_and_after_table() {
    assert_eq!(purely_covered(&follow(&Desk::default(), "make example"))[..2], ["0", "4"]);
}

#[test]
fn each_task_prints_what_the_readme_shows() {
    let tasks = ["Find what your edit broke", "Feed a tool", "Split tests to keep"]
        .map(|heading| <[String; 2]>::try_from(code_blocks("README.md", heading)).unwrap());
    let (_, printed) = follow_installed(&tasks.each_ref().map(|[run, _]| run.as_str()).concat());
    for line in tasks.iter().flat_map(|[_, shown]| shown.lines()) {
        assert!(printed.contains(line), "{line}\n{printed}");
    }
}

#[test]
fn the_installed_commands_emit_a_project_whose_fragments_plain_maven_lists() {
    let [before, after, pipeline] =
        code_blocks("README.md", "How tests are split").try_into().unwrap();
    let (desk, printed) = follow_installed(&pipeline);
    assert!(printed.contains("caught the same mutants"), "{printed}");
    let shows = |test: String, block: &str| test.replace("\n    ", "\n").contains(block);
    let test = "src/test/java/parcels/TariffTest.java";
    assert!(shows(page(&format!("examples/parcels/{test}")), &before));
    assert!(shows(desk.read(&format!("parcels/{test}")), &after));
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
