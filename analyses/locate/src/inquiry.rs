//! Gathering the evidence of one suite.

use crate::{
    Blame, Formula,
    coverage::Coverage,
    evidence::Evidence,
    mutation::{Impact, Mutation},
    reasons,
    undoing::Undoing,
    weights::{self, Measures},
};
use bt_jvm::Overlay;
use bt_lab::{
    Change, Lab, Program, QuickTrials, Refactoring, Subject, Suites, TestCode, Traced, Watched,
};
use bt_stream::{
    Result,
    records::{NoticeKind, Outcome, Suite},
};
use std::collections::{BTreeMap, HashMap};

/// The failing tests that mutants are tried on.
const MAX_WATCHED: usize = 4;

/// What the tests of one suite did with the main code as it is.
pub struct Inquiry<'s> {
    /// It stands for both suites if no test is split.
    pub suites: Vec<Suite>,
    /// The classes of the tests that are split.
    pub layers: Vec<Overlay>,
    pub coverage: Coverage,
    /// Some of the failing tests, which stand for all in trials.
    pub watched: Vec<Watched<'s>>,
    /// All the failing tests.
    pub tests: Vec<(&'s Traced, TestCode)>,
}

/// A statement that a failing test executes.
pub struct Suspect {
    pub statement: usize,
    /// From 0 to 1. Those of all suspects add up to 1, unless a formula gave them.
    pub score: f64,
    pub reasons: Vec<String>,
    pub(crate) measures: Measures,
}

impl<'s> Inquiry<'s> {
    /// Runs the tests once, and lends `work` the inquiry of each suite while `trials` have that suite
    /// loaded. The refactored suite goes first, and also shows what its tests execute when whole.
    pub fn of_each(
        (subject, failing, program): (&'s Subject, &[&'s Traced], &Program),
        (suites, emitted): (Suites, Option<&Refactoring>),
        (lab, trials): (&mut Lab, &mut QuickTrials),
        mut work: impl FnMut(Inquiry<'s>, &mut Lab, &mut QuickTrials) -> Result<()>,
    ) -> Result<()> {
        let layers = match (suites, emitted) {
            (Suites::Original, _) => Vec::new(),
            (_, Some(emitted)) => lab.split(emitted)?,
            (_, None) => lab.split(&subject.by_assertion(failing)?)?,
        };
        let counted =
            subject.tests.iter().filter(|test| test.passes()).chain(failing.iter().copied());
        let outcomes: HashMap<_, _> = counted.map(|one| (&one.test.id, one.test.outcome)).collect();
        let tests: Vec<_> = failing.iter().copied().zip(subject.code_of(failing)?).collect();
        // Where no test is split, the refactored suite is the original.
        let mut served: Vec<Vec<Suite>> = match layers.is_empty() {
            true => vec![suites.each().to_vec()],
            false => suites.each().iter().rev().map(|suite| vec![*suite]).collect(),
        };
        let inquiry = |suites| Inquiry {
            suites,
            coverage: Coverage::new(program),
            watched: Vec::new(),
            tests: tests.clone(),
            layers: Vec::new(),
        };
        let mut first = Inquiry { layers, ..inquiry(served.remove(0)) };
        let mut whole = served.pop().map(inquiry);
        trials.load(&first.layers)?;
        trials.whole_suite(|run| {
            // A test that ends otherwise than when traced says nothing about the fault.
            if outcomes.get(&run.test.id) == Some(&run.test.outcome) {
                first.coverage.add(&run);
                if let Some(whole) = &mut whole {
                    whole.coverage.add(&if run.fragments.len() > 1 { run.unsplit() } else { run });
                }
            }
        })?;
        work(first, lab, trials)?;
        whole.map_or(Ok(()), |whole| {
            trials.load(&[])?;
            work(whole, lab, trials)
        })
    }

    /// Runs some of the failing tests again, to see in detail what they do.
    pub fn watch(
        &mut self,
        program: &Program,
        lab: &mut Lab,
        trials: &mut QuickTrials,
    ) -> Result<()> {
        let usable = self.tests.iter().filter(|(one, _)| one.test.outcome != Outcome::Crashed);
        let usable: Vec<&Traced> = usable.map(|(traced, _)| *traced).collect();
        for traced in usable.iter().step_by(usable.len().div_ceil(MAX_WATCHED).max(1)) {
            // The first stands for all if the time is up.
            if !self.watched.is_empty()
                && !trials.budget().allows("studying more of the failing tests")
            {
                break;
            }
            let id = &traced.test.id;
            let Some(watched) = trials.watch(traced, program)? else {
                let message = "no trial is made with it, as it ends differently when run again";
                lab.notice(NoticeKind::Flaky, id.as_str(), message.to_owned());
                continue;
            };
            // A test that hangs has no coverage until this run, which stops it after some steps.
            if !self.coverage.rows.iter().any(|row| row.test.id == *id) {
                self.coverage.add(&watched.run);
            }
            self.watched.push(watched);
        }
        self.add_initialisers(lab, trials)?;
        self.add_declarations(program);
        Ok(())
    }

    /// Some of the failing tests, which fail in the lab as they did when traced.
    pub fn repeatable(&self, lab: &mut Lab) -> Result<Vec<&'s Traced>> {
        let mut repeatable = Vec::new();
        for (traced, _) in self.tests.iter().step_by(self.tests.len().div_ceil(MAX_WATCHED).max(1))
        {
            // A test that hangs would take its whole time limit to show that it still does.
            if traced.test.outcome != Outcome::Failed || lab.repeats_failure(traced)? {
                repeatable.push(*traced);
            }
        }
        Ok(repeatable)
    }

    /// What the user's change says about the fault.
    pub fn blame(
        &self,
        subject: &Subject,
        change: &Change,
        program: &Program,
        lab: &mut Lab,
    ) -> Result<Blame> {
        let mut blame = Blame::of(change, program);
        if change.hunks.is_empty() || !subject.budget().allows("undoing parts of the change") {
            return Ok(blame);
        }
        let failing = self.repeatable(lab)?;
        if !failing.is_empty() {
            let likely =
                Vec::from_iter(self.estimate_with(program, &blame).iter().map(|it| it.statement));
            let mut undoing = Undoing { subject, change, failing, lab, tried: HashMap::new() };
            blame.search(&mut undoing, program, &likely)?;
        }
        Ok(blame)
    }

    /// The suspects by their coverage alone, the most suspicious first.
    pub(crate) fn by_formula(&self, formula: Formula) -> Vec<Suspect> {
        let suspect = |statement| Suspect {
            statement,
            score: self.coverage.score(statement, formula),
            reasons: vec![reasons::by_coverage(&self.coverage, statement)],
            measures: Measures::new(),
        };
        sorted(self.coverage.suspects().map(suspect).collect())
    }

    /// The suspects by the evidence that needs no trials, the most suspicious first.
    pub fn estimate(&self, program: &Program) -> Vec<Suspect> {
        self.estimate_with(program, &Blame::default())
    }

    /// The same, with what the user's change says.
    pub fn estimate_with(&self, program: &Program, blame: &Blame) -> Vec<Suspect> {
        self.ranked(program, blame, BTreeMap::new())
    }

    /// The suspects by all the evidence, the most suspicious first.
    pub(crate) fn weigh(
        &self,
        program: &Program,
        blame: &Blame,
        trials: &mut QuickTrials,
    ) -> Result<Vec<Suspect>> {
        let mut likely =
            Vec::from_iter(self.estimate_with(program, blame).iter().map(|it| it.statement));
        // No mutant could outweigh an undoing that cures the failures.
        likely.retain(|it| blame.culprits.is_empty() || blame.culprits.contains(it));
        let mutation = Mutation { program, coverage: &self.coverage, watched: &self.watched };
        Ok(self.ranked(program, blame, mutation.impacts(trials, &likely)?))
    }

    fn ranked(
        &self,
        program: &Program,
        blame: &Blame,
        impacts: BTreeMap<usize, Impact>,
    ) -> Vec<Suspect> {
        let Inquiry { coverage, watched, tests, .. } = self;
        let evidence = Evidence { program, coverage, watched, tests, impacts, blame };
        let table = evidence.measures();
        let scores = weights::scores(table.values());
        let suspect = |((statement, measures), score): ((usize, Measures), f64)| Suspect {
            statement,
            score,
            reasons: evidence.reasons(statement, &measures),
            measures,
        };
        sorted(table.into_iter().zip(scores).map(suspect).collect())
    }
}

fn sorted(mut suspects: Vec<Suspect>) -> Vec<Suspect> {
    // Rounded, so that equal scores tie however they were reached.
    suspects.iter_mut().for_each(|one| one.score = (one.score * 1e9).round() / 1e9);
    suspects.sort_by(|a, b| b.score.total_cmp(&a.score));
    suspects
}
