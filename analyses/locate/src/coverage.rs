//! Who executed which statement, and which way each condition went for them.

use crate::Formula;
use bt_lab::{Fragment, Program, Run, Spectrum};
use bt_stream::records::Test;
use std::collections::BTreeSet;

pub struct Coverage {
    pub(crate) tests: Counts,
    pub(crate) fragments: Counts,
    pub(crate) rows: Vec<Row>,
    /// The statements that run before the failing tests, which count as run by all tests.
    prerequisites: BTreeSet<usize>,
}

/// A fragment, or a test that counts as one.
pub(crate) struct Row {
    pub test: Test,
    pub fragment: Option<String>,
    pub failed: bool,
    /// In ascending order.
    pub statements: Vec<usize>,
}

/// Each count is of those that passed, and then of those that failed.
pub(crate) struct Counts {
    all: [usize; 2],
    by_statement: Vec<[usize; 2]>,
    by_outcome: Vec<[usize; 2]>,
}

impl Counts {
    /// Counts some fragments as one, and returns their statements.
    fn add(&mut self, fails: bool, fragments: &[Fragment]) -> Vec<usize> {
        let count = |counts: &mut [[usize; 2]], mut marks: Vec<usize>| {
            if fragments.len() > 1 {
                marks = BTreeSet::from_iter(marks).into_iter().collect();
            }
            marks.iter().for_each(|mark| counts[*mark][usize::from(fails)] += 1);
            marks
        };
        self.all[usize::from(fails)] += 1;
        count(&mut self.by_outcome, fragments.iter().flat_map(Fragment::outcomes).collect());
        count(&mut self.by_statement, fragments.iter().flat_map(Fragment::statements).collect())
    }

    fn spectrum(&self, [passed, failed]: [usize; 2]) -> Spectrum {
        Spectrum { failed, passed, all_failed: self.all[1], all_passed: self.all[0] }
    }

    pub fn statement(&self, statement: usize) -> Spectrum {
        self.spectrum(self.by_statement[statement])
    }

    pub fn outcome(&self, switch: usize, value: bool) -> Spectrum {
        self.spectrum(self.by_outcome[2 * switch + usize::from(value)])
    }
}

impl Coverage {
    pub(crate) fn new(program: &Program) -> Coverage {
        let counts = || Counts {
            all: [0; 2],
            by_statement: vec![[0; 2]; program.statements.len()],
            by_outcome: vec![[0; 2]; 2 * program.switches.len()],
        };
        Coverage {
            tests: counts(),
            fragments: counts(),
            rows: Vec::new(),
            prerequisites: BTreeSet::new(),
        }
    }

    pub(crate) fn add(&mut self, run: &Run) {
        if run.fragments.is_empty() {
            return;
        }
        // What follows the last failure cannot have caused one.
        let last_failed = run.fragments.iter().rposition(|fragment| fragment.failed);
        let relevant = &run.fragments[..last_failed.map_or(run.fragments.len(), |last| last + 1)];
        self.tests.add(!run.passes(), relevant);
        let mut add = |fragment, failed, fragments: &[Fragment]| {
            let statements = self.fragments.add(failed, fragments);
            self.rows.push(Row { test: run.test.clone(), fragment, failed, statements });
        };
        if run.test.fragments.is_empty() {
            // JUnit reported only the origin, so which of its fragments failed is not known.
            add(None, !run.passes(), relevant);
        } else {
            run.fragments.chunks(1).for_each(|one| add(one[0].name.clone(), one[0].failed, one));
        }
    }

    /// Takes in those of the statements that no failing test executes itself.
    pub(crate) fn add_prerequisites(&mut self, statements: BTreeSet<usize>) {
        for statement in statements {
            if self.tests.statement(statement).failed == 0 {
                self.prerequisites.insert(statement);
                for counts in [&mut self.tests, &mut self.fragments] {
                    counts.by_statement[statement] = counts.all;
                }
            }
        }
    }

    pub(crate) fn is_prerequisite(&self, statement: usize) -> bool {
        self.prerequisites.contains(&statement)
    }

    /// The statements that a failing test executes.
    pub(crate) fn suspects(&self) -> impl Iterator<Item = usize> {
        (0..self.tests.by_statement.len()).filter(|index| self.tests.statement(*index).failed > 0)
    }

    /// A fragment can fail for what a passing one before it left behind, so a statement scores the
    /// mean of what it scores by fragments and by whole tests. For the original suite they are equal.
    pub(crate) fn score(&self, statement: usize, formula: Formula) -> f64 {
        let score = match formula {
            Formula::Ochiai => Spectrum::ochiai,
            Formula::Tarantula => Spectrum::tarantula,
            Formula::Jaccard => Spectrum::jaccard,
        };
        (score(self.tests.statement(statement)) + score(self.fragments.statement(statement))) / 2.0
    }

    /// Up to `most` of the passing tests that execute one of the statements, evenly spread.
    pub fn passing_through(&self, statements: &[usize], most: usize) -> Vec<&Test> {
        let reaches = |row: &&Row| {
            !row.test.outcome.is_failure()
                && statements.iter().any(|one| row.statements.binary_search(one).is_ok())
        };
        let mut tests: Vec<&Test> = self.rows.iter().filter(reaches).map(|row| &row.test).collect();
        tests.dedup_by_key(|test| &test.id);
        tests.iter().copied().step_by(tests.len().div_ceil(most).max(1)).collect()
    }
}
