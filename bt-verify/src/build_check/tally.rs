//! The outcomes of a run, by test method. A build names the runs of a method in its own way, and
//! reports a split method as several tests, so methods are what can be compared.

use super::names::{MethodKey, TracedMethods};
use bt_project::ReportedTest;
use bt_stream::records::{Outcome, Test};
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::LazyLock,
};

/// How the runs of one method ended.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
    /// Why the first of them failed.
    pub failure: Option<String>,
    /// Whether the runs may be those of fragments.
    is_split: bool,
    /// The methods of bt's own run that a build may mean by this one.
    pub stands_for: BTreeSet<MethodKey>,
}

impl Tally {
    fn add(&mut self, outcome: Outcome, failure: &Option<String>) {
        match outcome {
            Outcome::Passed => self.passed += 1,
            Outcome::Aborted | Outcome::Skipped => self.skipped += 1,
            Outcome::Failed | Outcome::TimedOut | Outcome::Crashed => {
                self.failed += 1;
                self.failure = self.failure.take().or_else(|| failure.clone());
            }
        }
    }

    pub fn counts(&self) -> [usize; 3] {
        [self.passed, self.failed, self.skipped]
    }

    /// The runs that came to a result.
    pub fn ran(&self) -> usize {
        self.passed + self.failed
    }

    /// The worst outcome, or nothing if the method was not reported.
    pub fn outcome(&self) -> Option<Outcome> {
        let kinds = [
            (self.failed, Outcome::Failed),
            (self.passed, Outcome::Passed),
            (self.skipped, Outcome::Skipped),
        ];
        kinds.into_iter().find(|(runs, _)| *runs > 0).map(|(_, outcome)| outcome)
    }

    /// Whether `after` is what this method may report in the emitted project. The fragments before a
    /// failure or a failed assumption pass, and those after it or after a `return` are skipped.
    pub fn allows(&self, after: &Tally) -> bool {
        if !after.is_split {
            return self.counts() == after.counts();
        }
        let keeps = |before: usize, after: usize| before == 0 || after > 0;
        (self.failed > 0) == (after.failed > 0)
            && keeps(self.passed, after.passed)
            && keeps(self.skipped, after.skipped)
            && self.outcome().is_some() == after.outcome().is_some()
    }
}

#[derive(Default)]
pub(super) struct Tallies(pub BTreeMap<MethodKey, Tally>);

impl Tallies {
    pub fn of_traced(tests: &[Test]) -> Tallies {
        let mut tallies = Tallies::default();
        for test in tests {
            tallies.0.entry(MethodKey::of(test)).or_default().add(test.outcome, &test.failure);
        }
        tallies
    }

    pub fn of_build(tests: &[ReportedTest], names: &TracedMethods) -> Tallies {
        let mut tallies = Tallies::default();
        for (test, meaning) in tests.iter().zip(names.meanings(tests)) {
            let tally = tallies.0.entry(meaning.method).or_default();
            tally.add(test.outcome, &test.failure);
            tally.is_split |= meaning.is_split;
            tally.stands_for.extend(meaning.traced);
        }
        tallies
    }

    pub fn get(&self, method: &MethodKey) -> &Tally {
        static NONE: LazyLock<Tally> = LazyLock::new(Tally::default);
        self.0.get(method).unwrap_or(&NONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fragments_may_add_passes_and_skips_but_hide_nothing() {
        let tally = |[passed, failed, skipped]: [usize; 3]| Tally {
            passed,
            failed,
            skipped,
            is_split: true,
            ..Tally::default()
        };
        let allows = |before, after| tally(before).allows(&tally(after));
        assert!(allows([1, 0, 0], [2, 0, 1]) && allows([0, 1, 0], [1, 1, 1]));
        assert!(allows([0, 0, 1], [1, 0, 2]));
        assert!(!allows([1, 0, 0], [1, 1, 0]) && !allows([0, 1, 0], [2, 0, 0]));
        assert!(!allows([0, 0, 1], [2, 0, 0]) && !allows([1, 0, 0], [0, 0, 2]));
        assert!(!allows([1, 0, 0], [0, 0, 0]) && !allows([0, 0, 0], [1, 0, 0]));
    }
}
