//! The example project, through the stages and then through plain Maven.

use bt_tests::{Desk, surefire_outcomes};

#[test]
fn plain_maven_lists_the_fragments_as_passing_tests() {
    let desk = Desk::with_project("examples/parcels");
    desk.ok("bt-instrument project | bt-trace | bt-signature --domain if | bt-split | bt-emit --out out > stream");
    desk.ok("cd out && mvn -B -q test");
    let outcomes = surefire_outcomes(&desk.path("out"));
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
