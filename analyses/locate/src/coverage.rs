//! Who executed which statement, and the ranking that follows.

use crate::{Formula, Suspicion};
use bt_lab::{Run, Spectrum, Statement};
use bt_stream::records::Suite;
use std::collections::BTreeSet;

pub struct Coverage {
    tests: Counts,
    fragments: Counts,
}

/// Each count is of those that passed, and then of those that failed.
struct Counts {
    all: [usize; 2],
    by_statement: Vec<[usize; 2]>,
}

impl Counts {
    fn add<'m>(&mut self, fails: bool, marks: impl IntoIterator<Item = &'m usize>) {
        self.all[usize::from(fails)] += 1;
        marks.into_iter().for_each(|mark| self.by_statement[*mark][usize::from(fails)] += 1);
    }

    fn spectrum(&self, statement: usize) -> Spectrum {
        let ([passed, failed], [all_passed, all_failed]) = (self.by_statement[statement], self.all);
        Spectrum { failed, passed, all_failed, all_passed }
    }
}

impl Coverage {
    pub fn new(statements: usize) -> Coverage {
        let counts = || Counts { all: [0; 2], by_statement: vec![[0; 2]; statements] };
        Coverage { tests: counts(), fragments: counts() }
    }

    pub fn add(&mut self, run: &Run) {
        if run.fragments.is_empty() {
            return;
        }
        // What follows the last failure cannot have caused one.
        let last_failed = run.fragments.iter().rposition(|fragment| fragment.failed);
        let relevant = &run.fragments[..last_failed.map_or(run.fragments.len(), |last| last + 1)];
        let whole: BTreeSet<&usize> = relevant.iter().flat_map(|one| &one.marks).collect();
        self.tests.add(!run.passes(), whole.iter().copied());
        if run.test.fragments.is_empty() {
            // JUnit reported only the origin, so which of its fragments failed is not known.
            self.fragments.add(!run.passes(), whole);
        } else {
            run.fragments.iter().for_each(|one| self.fragments.add(one.failed, &one.marks));
        }
    }

    /// A fragment can fail for what a passing one before it left behind, so a statement scores the
    /// mean of what it scores by fragments and by whole tests. For the original suite they are equal.
    pub fn rank(&self, statements: &[Statement], suite: Suite, formula: Formula) -> Vec<Suspicion> {
        let score = match formula {
            Formula::Ochiai => Spectrum::ochiai,
            Formula::Tarantula => Spectrum::tarantula,
            Formula::Jaccard => Spectrum::jaccard,
        };
        let suspicion = |(index, statement): (usize, &Statement)| {
            let (tests, fragments) = (self.tests.spectrum(index), self.fragments.spectrum(index));
            (tests.failed > 0).then(|| Suspicion {
                suite,
                rank: 0,
                tied: 0,
                // Rounded, so that equal scores tie however they were reached.
                score: ((score(tests) + score(fragments)) / 2.0 * 1e9).round() / 1e9,
                formula,
                file: statement.file.to_owned(),
                line: statement.position.line,
                column: statement.position.column,
                end_line: statement.end_line,
                code: statement.code.clone(),
                failed: fragments.failed,
                passed: fragments.passed,
            })
        };
        let mut ranking: Vec<_> = statements.iter().enumerate().filter_map(suspicion).collect();
        ranking.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut rank = 1;
        for equals in ranking.chunk_by_mut(|a, b| a.score == b.score) {
            let tied = equals.len();
            equals.iter_mut().for_each(|one| (one.rank, one.tied) = (rank, tied));
            rank += tied;
        }
        ranking
    }
}
