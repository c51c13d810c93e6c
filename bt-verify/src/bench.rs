//! Judging one mutant: which tests kill it in each suite, and whether a difference repeats.

use bt_jvm::Isolation;
use bt_mutation::{Prepared, Recording, Schemata, Selection, Worker, select};
use bt_stream::{
    Result,
    records::{Mutant, MutantResult, MutantStatus, TestId},
};
use std::collections::BTreeSet;

/// How often a difference must show again in fresh JVMs. A test that draws random numbers differs
/// by chance in up to a quarter of these rounds.
const CONFIRMATIONS: usize = 4;

/// What every job needs to judge a mutant.
pub(crate) struct Bench<'a> {
    pub plain: bool,
    pub schemata: &'a Schemata,
    pub recordings: [&'a Recording; 2],
    /// The tests that may kill: those that pass without a mutant, every time and in both suites.
    pub judges: BTreeSet<TestId>,
    /// Those that need to run in the original suite only.
    pub twins: BTreeSet<TestId>,
}

/// A mutant with its result, and the tests that killed it in only some runs.
pub(crate) type Judged = (Mutant, BTreeSet<TestId>);

impl Bench<'_> {
    pub fn judge(&self, prepared: &Prepared, workers: &mut [Worker; 2]) -> Result<Judged> {
        let mut run = |suite: usize, selection: &Selection, isolation| {
            workers[suite].kills(
                self.schemata,
                prepared,
                self.recordings[suite],
                selection,
                isolation,
            )
        };
        let (selection, isolation) = if self.plain {
            (Selection::all(&self.judges), Isolation::Jvm)
        } else {
            (select(prepared, &self.recordings, &self.judges), Isolation::ClassLoader)
        };
        // Twins run apart, so that the other tests meet the same state in both suites.
        let (shared, selection) = selection.split(&self.twins);
        let shared = run(0, &shared, isolation)?;
        let mut original = run(0, &selection, isolation)?;
        let refactored = run(1, &selection, isolation)?;
        let suspected = &original.tests ^ &refactored.tests;
        let mut only_original = &original.tests - &refactored.tests;
        let mut only_refactored = &refactored.tests - &original.tests;
        for _ in 0..CONFIRMATIONS {
            let differing = &only_original | &only_refactored;
            if differing.is_empty() {
                break;
            }
            let around = selection.around(&differing);
            let (first, second) =
                (run(0, &around, Isolation::Jvm)?, run(1, &around, Isolation::Jvm)?);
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
