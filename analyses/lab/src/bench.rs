//! Running the tests of a subject on [`Trials`], and reading what their fragments did.

use crate::{Run, Subject};
use bt_host::Progress;
use bt_jvm::{Batch, Isolation, Overlay, Trials};
use bt_stream::{
    Result,
    records::{Outcome, Test},
};
use std::{
    collections::BTreeMap,
    fmt::Display,
    time::{Duration, Instant},
};

/// How long a test may go on when the budget is spent.
const OVERTIME: Duration = Duration::from_secs(4);

/// How far a run is kept from the state of earlier trials. The cheapest comes first.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum IsolationLevel {
    /// On newly loaded classes of the project, with the libraries kept warm.
    #[default]
    Reloaded,
    /// On classes that stay loaded, as mocking libraries need that remember classes by name.
    Kept,
    NewJvm,
}

pub(crate) struct Bench<'a> {
    pub subject: &'a Subject<'a>,
    pub trials: Trials<'a>,
    /// Those of the current trial.
    pub layers: Vec<Overlay>,
}

impl<'a> Bench<'a> {
    pub fn new(subject: &'a Subject, trials: Trials<'a>) -> Self {
        Bench { subject, trials, layers: Vec::new() }
    }

    /// See [`Trials::begin`].
    pub fn begin(&mut self, layers: &[Overlay]) -> Result<()> {
        self.layers = layers.to_vec();
        self.trials.begin(layers)
    }

    pub fn run(&mut self, level: IsolationLevel, module: &str, batch: &Batch) -> Result<Vec<Run>> {
        // A test that hangs must not hold the answer back for long.
        let left = self.subject.budget().left().map(|left| left.saturating_add(OVERTIME));
        let batch = &Batch {
            timeout: left.map_or(batch.timeout, |it| it.min(batch.timeout)),
            ..batch.clone()
        };
        let report = match level {
            IsolationLevel::Reloaded => self.trials.run(Isolation::ClassLoader, module, batch),
            IsolationLevel::Kept => self.trials.run_kept(&self.layers, module, batch),
            IsolationLevel::NewJvm => self.trials.run(Isolation::Jvm, module, batch),
        };
        let report = report?;
        let outside = report.outside.as_deref();
        report.tests.into_iter().map(|it| Run::decode(it)?.resting_on(outside)).collect()
    }

    /// The run of one test of a batch. It counts as skipped if it did not start.
    pub fn single(&mut self, level: IsolationLevel, test: &Test, batch: &Batch) -> Result<Run> {
        let runs = self.run(level, &test.module, batch)?;
        Ok(runs.into_iter().find(|run| run.test.id == test.id).unwrap_or_else(|| Run {
            test: Test { outcome: Outcome::Skipped, failure: None, ..test.clone() },
            fragments: Vec::new(),
        }))
    }

    /// As [`Bench::run`], without the tests that are not done by `until`.
    pub fn run_until(
        &mut self,
        until: Option<Instant>,
        level: IsolationLevel,
        module: &str,
        batch: &Batch,
    ) -> Result<Vec<Run>> {
        if has_come(until) {
            return Ok(Vec::new());
        }
        self.trials.stop_at(until);
        let runs = self.run(level, module, batch);
        self.trials.stop_at(None);
        runs
    }

    /// Runs a batch for each traced class in turn, until that time or until `take` returns false for a run.
    pub fn whole_suite(
        &mut self,
        until: Option<Instant>,
        level: IsolationLevel,
        batch_of: impl Fn(&[&Test]) -> Option<Batch>,
        mut take: impl FnMut(Run) -> bool,
    ) -> Result<()> {
        let tests: Vec<&Test> = self.subject.tests.iter().map(|traced| &traced.test).collect();
        let classes: Vec<&[&Test]> = tests.chunk_by(|a, b| same_class(a, b)).collect();
        let progress = Progress::counting("running test classes", classes.len());
        for class in classes {
            if let Some(batch) = batch_of(class) {
                self.trials.keep_only(&class[0].module);
                let runs = self.run_until(until, level, &class[0].module, &batch)?;
                if !runs.into_iter().all(&mut take) || has_come(until) {
                    break;
                }
            }
            progress.advance();
        }
        self.trials.restore_files()
    }
}

pub(crate) fn has_come(time: Option<Instant>) -> bool {
    time.is_some_and(|time| time <= Instant::now() || bt_host::is_interrupted())
}

/// Some tests of one class. `limit` gives their time limit from the longest traced duration.
pub(crate) fn batch(tests: &[&Test], limit: impl Fn(Duration) -> Duration) -> Batch {
    let longest = tests.iter().map(|test| test.duration_ms).max().unwrap_or(0);
    let only = tests.iter().map(|test| test.id.clone()).collect();
    Batch { only, ..Batch::whole(tests[0].entry_class(), limit(Duration::from_millis(longest))) }
}

/// Sets a property that `Lab.java` reads.
pub(crate) fn set(batch: &mut Batch, name: &str, value: impl Display) {
    batch.properties.insert(format!("bt.lab.{name}"), value.to_string());
}

/// Sets one for each of some fragments of a test, by their keys.
pub(crate) fn set_by_fragment(
    batch: &mut Batch,
    test: &Test,
    name: &str,
    values: &BTreeMap<String, impl Display>,
) {
    set(batch, "test", &test.name);
    values.iter().for_each(|(key, value)| set(batch, &format!("{name}.{key}"), value));
}

pub(crate) fn same_class(a: &Test, b: &Test) -> bool {
    a.module == b.module && a.entry_class() == b.entry_class()
}

pub(crate) fn loses_jvm(test: &Test) -> bool {
    matches!(test.outcome, Outcome::TimedOut | Outcome::Crashed)
}

/// The class of what a test threw.
pub(crate) fn thrown(test: &Test) -> Option<&str> {
    test.failure.as_ref().and_then(|failure| failure.split(':').next())
}

/// A class whose initialiser has thrown is never initialised again, so such a test needs new classes.
pub(crate) fn fails_to_initialise(test: &Test) -> bool {
    let starts = [
        "java.lang.ExceptionInInitializerError",
        "java.lang.NoClassDefFoundError: Could not initialize",
    ];
    test.failure.as_ref().is_some_and(|failure| starts.iter().any(|it| failure.starts_with(it)))
}
