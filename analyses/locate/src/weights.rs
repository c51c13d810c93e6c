//! How the measures of the suspects add up to their scores.
//!
//! The weights are those under which the faulty statements of real bugs were likeliest, if one
//! statement is drawn with a chance in proportion to e to the power of its weighted sum.
//! docs/results-analyses.md names the bugs, and the other bugs on which the result is measured.

use serde::Serialize;
use std::collections::BTreeMap;

/// One kind of evidence about a statement. Unless it says otherwise, it runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    /// Its Ochiai score by whole tests.
    Ochiai,
    /// Its middle rank by coverage, from 1 up. A condition counts by its more suspicious outcome.
    CoverageRank,
    /// The share of the failing fragments that execute it.
    FailingFragments,
    /// How well its best mutant cures the failures and spares the passing tests.
    Cure,
    /// The same, but less the more other statements have a cure.
    RareCure,
    /// Whether a mutant of it changes what the failing assertion sees.
    Dependence,
    /// How shortly before the failure it ran.
    Recency,
    /// The share of the failures that are exceptions with it on the stack.
    Stack,
    /// The share of the words in the failing test's name that it has.
    TestName,
    /// The share of the words in its method's name that the failing test's name has.
    MethodName,
    /// The largest share of a statement's words that the failing test has, in its method.
    TestWords,
    /// Whether the failing test's class is named after its class.
    TestedClass,
    /// Whether the failing test is in its package.
    TestedPackage,
    /// The number of its names and literals.
    Length,
    /// Whether it differs from the Git revision.
    Changed,
    /// Whether it is in the smallest part of the change whose undoing makes the failing tests pass.
    Culprit,
    /// Whether it is in an `equals`, `hashCode` or `toString` that the failing tests are not about.
    Comparing,
}

pub type Measures = BTreeMap<Measure, f64>;

/// Length counts up to here, which 99 in 100 statements do not reach. A table of some thousand
/// literals would otherwise outweigh all other evidence, whichever test fails.
const MAX_LENGTH: f64 = 20.0;

impl Measure {
    /// What a value of this measure adds to a statement's sum.
    pub fn weigh(self, value: f64) -> f64 {
        match self {
            Measure::Ochiai => 0.8 * (value + 0.01).ln(),
            Measure::CoverageRank => -0.5 * value.ln(),
            Measure::FailingFragments => 1.1 * value,
            Measure::Cure => 1.7 * value,
            Measure::RareCure => 1.8 * value,
            Measure::Dependence => 0.6 * value,
            Measure::Recency => 1.6 * value,
            Measure::Stack => 0.3 * value,
            Measure::TestName => 0.8 * value,
            Measure::MethodName => 0.9 * value,
            Measure::TestWords => 1.1 * value,
            Measure::TestedClass => 0.7 * value,
            Measure::TestedPackage => 0.9 * value,
            Measure::Length => 0.9 * value.min(MAX_LENGTH).ln_1p(),
            // These three are chosen by hand, as the real bugs come without a change.
            Measure::Changed => 4.0 * value,
            Measure::Culprit => 20.0 * value,
            Measure::Comparing => -2.5 * value,
        }
    }
}

/// One score for each suspect. They add up to 1.
pub fn scores<'m>(suspects: impl Iterator<Item = &'m Measures>) -> Vec<f64> {
    let sum = |measures: &Measures| measures.iter().map(|(one, value)| one.weigh(*value)).sum();
    let odds: Vec<f64> = suspects.map(sum).map(f64::exp).collect();
    let total: f64 = odds.iter().sum();
    odds.iter().map(|one| one / total).collect()
}

#[cfg(test)]
mod tests {
    use super::{Measure::*, Measures, scores};

    #[test]
    fn a_cure_outweighs_somewhat_better_coverage() {
        let cured =
            Measures::from([(Ochiai, 0.3), (CoverageRank, 8.0), (Cure, 1.0), (RareCure, 1.0)]);
        let covered = Measures::from([(Ochiai, 0.7), (CoverageRank, 1.0)]);
        let found = scores([&cured, &covered].into_iter());
        assert!(found[0] > 0.8 && (found[0] + found[1] - 1.0).abs() < 1e-9, "{found:?}");
    }

    #[test]
    fn a_large_table_does_not_win_by_its_length() {
        let table = Measures::from([(Ochiai, 0.2), (CoverageRank, 30.0), (Length, 5000.0)]);
        let covered = Measures::from([(Ochiai, 0.7), (CoverageRank, 1.0), (Length, 3.0)]);
        let found = scores([&table, &covered].into_iter());
        assert!(found[0] < found[1], "{found:?}");
    }
}
