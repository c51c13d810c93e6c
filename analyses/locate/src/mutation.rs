//! What becomes of the failures when a statement does something else.
//!
//! A mutant that makes a failing fragment pass points at its statement, the more so if passing tests
//! do not mind it. One that only changes the failure shows that the value which the assertion saw
//! depends on the statement.

use crate::coverage::Coverage;
use bt_host::Progress;
use bt_lab::{Action, Actions, Program, QuickTrials, Run, SwitchKind, Verb, Watched};
use bt_stream::{Result, records::Outcome};
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

/// The statements that are mutated, and the time after which no further one is.
const MAX_STATEMENTS: usize = 100;
const MAX_TIME: Duration = Duration::from_secs(20);
/// The passing tests that are run with a mutant that cures a failure.
const MAX_PASSING: usize = 12;
/// A condition that runs up to this often in a fragment is switched at each execution in turn.
const MAX_SINGLE: u64 = 4;

/// What all the mutants of one statement did.
#[derive(Clone, Default)]
pub struct Impact {
    /// The best of those that make a failing fragment pass.
    pub cure: Option<CuringMutant>,
    /// An assertion fails with another message.
    pub changes_value: bool,
    /// The first failing fragment ends otherwise, while those before it go on passing.
    pub reaches_failure: bool,
}

#[derive(Clone)]
pub struct CuringMutant {
    pub action: Action,
    /// The share of the failing tests in which a fragment passes with it.
    pub cured: f64,
    /// The share of the failing tests that pass as a whole.
    pub passed: f64,
    /// The share of the passing tests tried that go on passing.
    pub spared: f64,
    /// It applies to all executions of the statement, and so is an edit of the code.
    pub is_edit: bool,
}

impl CuringMutant {
    pub fn strength(&self) -> f64 {
        (self.cured + self.passed) / 2.0 * if self.is_edit { 0.5 + self.spared / 2.0 } else { 0.4 }
    }
}

pub struct Mutation<'m> {
    pub program: &'m Program<'m>,
    pub coverage: &'m Coverage,
    pub watched: &'m [Watched<'m>],
}

impl Mutation<'_> {
    /// `statements` are the most suspicious first.
    pub fn impacts(
        &self,
        trials: &mut QuickTrials,
        statements: &[usize],
    ) -> Result<BTreeMap<usize, Impact>> {
        let statements = &statements[..statements.len().min(MAX_STATEMENTS)];
        let progress = Progress::counting("trying mutants", statements.len());
        let (start, mut impacts) = (Instant::now(), BTreeMap::new());
        for &statement in statements.iter().take_while(|_| start.elapsed() < MAX_TIME) {
            if !trials.budget().allows("mutants of the less likely statements") {
                break;
            }
            let mut impact = Impact::default();
            for &switch in &self.program.contexts[statement].switches {
                self.try_switch(trials, switch, &mut impact)?;
            }
            impacts.insert(statement, impact);
            progress.advance();
        }
        Ok(impacts)
    }

    fn try_switch(
        &self,
        trials: &mut QuickTrials,
        switch: usize,
        impact: &mut Impact,
    ) -> Result<()> {
        let reaches =
            |one: &&Watched| one.details.iter().any(|it| it.switches.contains_key(&switch));
        let reaching: Vec<&Watched> = self.watched.iter().filter(reaches).collect();
        let Some(first) = reaching.first() else { return Ok(()) };
        let mut is_cured = false;
        for verb in self.verbs(switch, first) {
            let action = Action::always(switch, verb);
            let mut runs = Vec::new();
            for watched in &reaching {
                let run = trials.trial(watched, &Actions::new(), Some(&action))?;
                let cures = impact.note(watched, &run);
                runs.push((cures, run.passes()));
                if !cures && runs.len() == 1 {
                    break;
                }
            }
            if runs[0].0 {
                is_cured = true;
                let spared = self.spared(trials, &action)?;
                impact.offer(self.cure(action, &runs, spared, true));
            }
        }
        let kind = &self.program.switches[switch].kind;
        if !is_cured && matches!(kind, SwitchKind::Condition | SwitchKind::Skip) {
            self.try_in_fragment(trials, switch, &reaching, impact)?;
        }
        Ok(())
    }

    /// Switches a condition, or leaves a statement out, during the failing fragment only.
    fn try_in_fragment(
        &self,
        trials: &mut QuickTrials,
        switch: usize,
        reaching: &[&Watched],
        impact: &mut Impact,
    ) -> Result<()> {
        let is_skip = self.program.switches[switch].kind == SwitchKind::Skip;
        let verb = if is_skip { Verb::Leave } else { Verb::Negate };
        let (mut runs, mut curing) = (Vec::new(), None);
        for watched in reaching {
            let index = watched.first_failure();
            let times = |details: &bt_lab::Details| {
                details.switches.get(&switch).map_or(0, |it| it.times())
            };
            let here = times(&watched.details[index]);
            let in_all: u64 = watched.details.iter().map(times).sum();
            let singles = (1..=here).rev().filter(|nth| *nth == 1 || here - nth + 1 < MAX_SINGLE);
            let mut options: Vec<Vec<u64>> = singles.map(|nth| vec![nth]).collect();
            options.extend((here > 1 && here < in_all).then(Vec::new));
            for executions in options.into_iter().filter(|_| in_all > 1) {
                let action = Action { switch, executions, verb: verb.clone() };
                let key = watched.run.fragments[index].key.clone();
                let run = trials.trial(watched, &[(key, action.clone())].into(), None)?;
                if impact.note(watched, &run) {
                    runs.push((true, run.passes()));
                    curing.get_or_insert(action);
                    break;
                }
            }
            if curing.is_none() {
                break;
            }
        }
        if let Some(action) = curing {
            impact.offer(self.cure(action, &runs, 0.0, false));
        }
        Ok(())
    }

    fn cure(
        &self,
        action: Action,
        runs: &[(bool, bool)],
        spared: f64,
        is_edit: bool,
    ) -> CuringMutant {
        let share = |count: usize| count as f64 / self.watched.len() as f64;
        let cured = share(runs.iter().filter(|(cures, _)| *cures).count());
        let passed = share(runs.iter().filter(|(_, passes)| *passes).count());
        CuringMutant { action, cured, passed, spared, is_edit }
    }

    fn verbs(&self, switch: usize, watched: &Watched) -> Vec<Verb> {
        let reached = || watched.details.iter().filter_map(|one| one.switches.get(&switch));
        match self.program.switches[switch].kind {
            SwitchKind::Condition if reached().any(|one| one.threw()) => {
                vec![Verb::Bypass(true), Verb::Bypass(false)]
            }
            SwitchKind::Condition | SwitchKind::Clause => {
                let gave = |value: &bool| reached().any(|one| one.gave[usize::from(*value)] > 0);
                [false, true].into_iter().filter(gave).map(|value| Verb::Force(!value)).collect()
            }
            SwitchKind::Number => vec![Verb::Add(1), Verb::Add(-1)],
            SwitchKind::Text => vec![Verb::Empty, Verb::Tidy],
            SwitchKind::Skip => vec![Verb::Leave],
            SwitchKind::Continue | SwitchKind::Throw | SwitchKind::Return { .. } => Vec::new(),
        }
    }

    fn spared(&self, trials: &mut QuickTrials, action: &Action) -> Result<f64> {
        let statement = self.program.switches[action.switch].statement;
        let tests = self.coverage.passing_through(&[statement], MAX_PASSING);
        let mut passed = 0;
        for (tried, test) in tests.iter().enumerate() {
            let runs = trials.passing(&[test], Some(action))?;
            if runs.is_empty() && trials.budget().is_spent() {
                return Ok(passed as f64 / (tried + 1) as f64);
            }
            passed += usize::from(runs.iter().all(Run::passes));
            // Each test that loses its JVM costs seconds, and a few that fail tell enough.
            let is_lost =
                runs.iter().any(|run| run.test.outcome != Outcome::Failed && !run.passes());
            if is_lost || tried + 1 - passed > 2 {
                return Ok(passed as f64 / (tried + 1) as f64);
            }
        }
        Ok(if tests.is_empty() { 1.0 } else { passed as f64 / tests.len() as f64 })
    }
}

impl Impact {
    /// Takes in a trial, and says whether the first failing fragment passes in it.
    fn note(&mut self, watched: &Watched, run: &Run) -> bool {
        let first = watched.first_failure();
        let cures = watched.run.is_cured_in(run, first);
        self.reaches_failure |= cures;
        let (before, after) = (&watched.run.test.failure, &run.test.failure);
        if let (Some(before), Some(after), false) = (before, after, cures) {
            let is_same_class = before.split(':').next() == after.split(':').next();
            let changes_value = is_same_class && before != after;
            let fails_there = run.fragments.iter().position(|one| one.failed) == Some(first);
            self.changes_value |= changes_value;
            self.reaches_failure |= changes_value && fails_there;
        }
        cures
    }

    fn offer(&mut self, cure: CuringMutant) {
        if self.cure.as_ref().is_none_or(|best| best.strength() < cure.strength()) {
            self.cure = Some(cure);
        }
    }
}
