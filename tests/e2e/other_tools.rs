//! The manual's recipes for flacoco, GZoltar and PIT, on the example before and after it is split.

use bt_tests::{Desk, code_blocks};
use std::collections::BTreeMap;

const PAGE: &str = "docs/tools.md";
const PUT_FAULT_IN: &str =
    "sed -i 's/factor = 1000/factor = 100/' {project,out}/src/main/java/parcels/Label.java";
const FAULTY_LINE: &str = "Label:14";

#[test]
fn under_junit4_the_faulty_line_rises_to_the_top() {
    let desk = example();
    split(&desk);
    locate(&desk, 1);
}

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn under_jupiter_pit_detects_the_same_and_the_faulty_line_rises_to_the_top() {
    let desk = example_on_jupiter();
    split(&desk);
    let [before, after] = ["project", "out"].map(|dir| {
        follow(
            &desk,
            dir,
            &["mvn -B -q test-compile\n".into(), code_blocks(PAGE, "PIT").remove(1)],
        );
        let report = desk.read(&format!("{dir}/target/pit-reports/mutations.csv"));
        let mut fates =
            Vec::from_iter(report.lines().map(|row| row.rsplit_once(',').unwrap().0.to_owned()));
        fates.sort();
        fates
    });
    assert!(before.iter().filter(|mutant| mutant.ends_with("KILLED")).count() > 20);
    assert_eq!(before, after);
    locate(&desk, 2);
}

/// flacoco finds no test in a folder whose path has a space.
fn example() -> Desk {
    let desk = Desk::named("bt-desk-");
    desk.ok(r#"mkdir project && cp -r "$CHECKOUT"/examples/parcels/{pom.xml,src} project"#);
    desk
}

fn example_on_jupiter() -> Desk {
    let desk = example();
    desk.ok(r"sed -i -E 's/org.junit.Assert/org.junit.jupiter.api.Assertions/; s/org.junit.(Test|Before|After);/org.junit.jupiter.api.\1;/; s/(Before|After)(;?)$/\1Each\2/' project/src/test/java/parcels/*");
    let pom = desk
        .read("project/pom.xml")
        .replace("<groupId>junit<", "<groupId>org.junit.jupiter<")
        .replace("<artifactId>junit<", "<artifactId>junit-jupiter<")
        .replace("4.13.2", "5.13.4")
        .replace("</dependencies>", "<dependency><groupId>org.junit.platform</groupId><artifactId>junit-platform-launcher</artifactId><version>1.13.4</version><scope>test</scope></dependency></dependencies>")
        .replace("</plugins>", &(code_blocks(PAGE, "PIT").remove(0) + "</plugins>"));
    desk.write("project/pom.xml", pom);
    desk
}

fn split(desk: &Desk) {
    desk.ok(
        "bt-instrument project | bt-trace | bt-signature | bt-split | bt-emit --out out > stream",
    );
}

fn follow(desk: &Desk, dir: &str, blocks: &[String]) -> String {
    desk.ok(&format!("cd {dir}; exec 2>&1\n{}", blocks.concat()))
}

/// `gzoltar_run` is the place of the framework's block in GZoltar's recipe.
fn locate(desk: &Desk, gzoltar_run: usize) {
    desk.ok(&format!("{PUT_FAULT_IN}; rm -rf {{project,out}}/target"));
    let gzoltar = code_blocks(PAGE, "GZoltar");
    let [compile, fetch] = code_blocks(PAGE, "Feeding other tools").try_into().unwrap();
    follow(desk, "project", &[fetch]);
    let mut blocks = vec![compile, code_blocks(PAGE, "flacoco").remove(0)];
    blocks.extend([0, gzoltar_run, 3].map(|block| gzoltar[block].clone()));
    // The failure keeps one of the twelve from running, and four lines tie in the original.
    for (dir, tests, rivals) in [("project", 6, 3), ("out", 11, 0)] {
        let printed = follow(desk, dir, &blocks);
        assert!(printed.contains(&format!("Tests executed: {tests}")), "{printed}");
        // GZoltar keeps no row for a fragment that only declares a variable.
        let rows = desk
            .read(&format!("{dir}/target/gzoltar/sfl/txt/tests.csv"))
            .matches("parcels.")
            .count();
        assert!(rows + 1 >= tests, "GZoltar ran {rows} tests in {dir}");
        for ranking in ["flacoco.csv", "gzoltar/sfl/txt/ochiai.ranking.csv"] {
            let scores = scores(&desk.read(&format!("{dir}/target/{ranking}")));
            let as_suspect = scores.values().filter(|score| **score >= scores[FAULTY_LINE]).count();
            assert_eq!(as_suspect - 1, rivals, "{dir}, {ranking}: {scores:?}");
        }
    }
}

/// Reads `parcels.Label,14,1.0` and `parcels$Label#grams(..):14;1.0` alike.
fn scores(ranking: &str) -> BTreeMap<String, f64> {
    let score = |row: &str| {
        let mut fields = row.rsplitn(3, [',', ':', ';']);
        let (score, line) = (fields.next()?.parse().ok()?, fields.next()?);
        let class = fields.next()?.split('#').next()?.rsplit(['.', '$']).next()?;
        Some((format!("{class}:{line}"), score))
    };
    ranking.lines().filter_map(score).collect()
}
