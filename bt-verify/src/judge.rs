//! Judging one mutant: which tests kill it in each suite, and whether a difference repeats.

use bt_jvm::Isolation;
use bt_mutation::{BySuite, Prepared, Recording, Schemata, Selection, Worker, select};
use bt_stream::{
    Result,
    records::{Mutant, MutantResult, MutantStatus, TestId},
};
use std::{collections::BTreeSet, time::Duration};

/// How often a difference must show again in fresh JVMs. A test that draws random numbers differs
/// by chance in up to a quarter of these rounds.
const CONFIRMATIONS: usize = 4;

/// Something that each suite has.
pub(crate) struct Both<T> {
    pub original: T,
    pub refactored: T,
}

/// What every job needs to judge a mutant.
pub(crate) struct Judge<'a> {
    pub plain: bool,
    pub split_only: bool,
    pub schemata: &'a Schemata,
    pub recordings: &'a Both<Recording>,
    /// The tests that may kill: those that pass without a mutant, every time and in both suites.
    pub passing: BTreeSet<TestId>,
    /// The tests that differ between the suites.
    pub changed: BTreeSet<TestId>,
    /// How many times longer the tests took when they were recorded than when they were traced.
    pub slowdown: f64,
}

/// A mutant with its result, and the tests that killed it in only some runs.
pub(crate) type Judged = (Mutant, BTreeSet<TestId>);

impl Judge<'_> {
    /// Whether a changed test could notice the mutant.
    pub fn is_reached(&self, mutant: &Prepared) -> bool {
        !self.affected(mutant).original.is_empty()
    }

    pub fn estimate(&self, mutant: &Prepared) -> Duration {
        let (tests, isolation) = self.plan(mutant);
        let Both { original, refactored } = self.recordings;
        let runs = [
            (tests.unchanged, original),
            (tests.original, original),
            (tests.refactored, refactored),
        ];
        let recorded: Duration =
            runs.iter().map(|(tests, it)| tests.estimate(mutant, it, isolation)).sum();
        // A recording watches every mutant, and a trial only one.
        recorded.div_f64(self.slowdown.max(1.0))
    }

    fn affected(&self, mutant: &Prepared) -> BySuite {
        let Both { original, refactored } = self.recordings;
        select(mutant, &[original, refactored], &self.passing).by_suite(original, &self.changed)
    }

    fn plan(&self, mutant: &Prepared) -> (BySuite, Isolation) {
        if self.plain {
            let mut tests = BySuite::default();
            tests.original = Selection::all(&self.passing);
            tests.refactored = tests.original.clone();
            return (tests, Isolation::Jvm);
        }
        let mut tests = self.affected(mutant);
        if self.split_only {
            tests.unchanged = Selection::default();
        }
        (tests, Isolation::ClassLoader)
    }

    pub fn judge(&self, prepared: &Prepared, workers: &mut Both<Worker>) -> Result<Judged> {
        let (schemata, recordings) = (self.schemata, self.recordings);
        let mut run_original = |tests: &Selection, isolation| {
            workers.original.kills(schemata, prepared, &recordings.original, tests, isolation)
        };
        let mut run_refactored = |tests: &Selection, isolation| {
            workers.refactored.kills(schemata, prepared, &recordings.refactored, tests, isolation)
        };
        let (tests, isolation) = self.plan(prepared);
        // Unchanged classes run apart, so that the other tests meet the same state in both suites.
        let shared = run_original(&tests.unchanged, isolation)?;
        let mut original = run_original(&tests.original, isolation)?;
        let mut refactored = run_refactored(&tests.refactored, isolation)?;
        let ran_once =
            |test: &&TestId| tests.original.contains(test) && !tests.refactored.contains(test);
        refactored.tests.extend(original.tests.iter().filter(ran_once).cloned());
        let suspected = &original.tests ^ &refactored.tests;
        let mut only_original = &original.tests - &refactored.tests;
        let mut only_refactored = &refactored.tests - &original.tests;
        for _ in 0..CONFIRMATIONS {
            let differing = &only_original | &only_refactored;
            if differing.is_empty() {
                break;
            }
            let around = tests.original.around(&differing);
            let (first, second) =
                (run_original(&around, Isolation::Jvm)?, run_refactored(&around, Isolation::Jvm)?);
            only_original = &only_original & &(&first.tests - &second.tests);
            only_refactored = &only_refactored & &(&second.tests - &first.tests);
            // What fresh JVMs say of a test counts over what warm ones did.
            original.tests = &(&original.tests - &differing) | &(&first.tests & &differing);
        }
        let unsteady = &suspected - &(&only_original | &only_refactored);
        original.tests.extend(shared.tests);
        let result = MutantResult {
            status: match (original.tests.is_empty(), original.endless || shared.endless) {
                (true, _) => MutantStatus::Survived,
                (false, true) => MutantStatus::TimedOut,
                (false, false) => MutantStatus::Killed,
            },
            killed_by: Vec::from_iter(original.tests),
            only_original: Vec::from_iter(only_original),
            only_refactored: Vec::from_iter(only_refactored),
        };
        Ok((Mutant { result: Some(result), ..prepared.mutant.clone() }, unsteady))
    }
}
