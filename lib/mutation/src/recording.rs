//! One run of a suite with no mutant active, which shows what each test could notice.

use crate::{Schemata, Worker};
use bt_host::Progress;
use bt_jvm::{Batch, Isolation, Report, TestClass};
use bt_stream::{
    Result,
    records::{Outcome, Test, TestId},
};
use std::{
    collections::{BTreeSet, HashMap},
    time::{Duration, Instant},
};

pub struct Recording {
    pub(crate) classes: Vec<RecordedClass>,
}

pub(crate) struct RecordedClass {
    pub class: TestClass,
    /// What its tests need in order to pass.
    pub isolation: Isolation,
    /// Class-level set-up, the making of parameters, and so on.
    pub outside: Seen,
    pub loaded: BTreeSet<String>,
    /// The time that it spent outside its tests.
    pub overhead: Duration,
    pub tests: Vec<RecordedTest>,
}

pub(crate) struct RecordedTest {
    pub test: Test,
    /// The test of the original suite that it is, or is a part of.
    pub origin: TestId,
    pub seen: Seen,
}

#[derive(Default)]
pub(crate) struct Seen {
    /// Loop iterations, with new arrays weighed in.
    pub ticks: u64,
    /// Those that went into static state, and would fall to another test if this one did not run.
    pub shared_ticks: u64,
    /// The main code wrote state that may outlast the test.
    pub stores: bool,
    pub mutants: HashMap<usize, (u64, Effect)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    /// The mutant would have computed the same values.
    #[default]
    None,
    Infected,
    /// The changed value may have gone into state that outlasts the test.
    Lasting,
}

impl Seen {
    /// Reads what `Session.observation` wrote, once or several times over.
    fn parse(observation: Option<&str>) -> Seen {
        let mut seen = Seen::default();
        for word in observation.unwrap_or_default().split_whitespace() {
            if word == "stores" {
                seen.stores = true;
                continue;
            }
            let mut numbers = word.split(':').map(|number| number.parse::<u64>().ok());
            let mut next = || numbers.next().flatten();
            match (next(), next().unwrap_or(0), next().unwrap_or(0)) {
                (None, ticks, shared) => {
                    seen.ticks += ticks;
                    seen.shared_ticks += shared;
                }
                (Some(number), hits, effect) => {
                    let known = seen.mutants.entry(number as usize).or_default();
                    let effect =
                        [Effect::None, Effect::Infected, Effect::Lasting][effect.min(2) as usize];
                    *known = (known.0 + hits, known.1.max(effect));
                }
            }
        }
        seen
    }

    pub fn of(&self, number: Option<usize>) -> (u64, Effect) {
        number.and_then(|number| self.mutants.get(&number).copied()).unwrap_or_default()
    }
}

impl Recording {
    /// Each class starts from fresh static state, so that it sees every initialiser that it needs.
    ///
    /// `origin` folds a test into that of the original suite. A class in which one of the `passing`
    /// tests does not pass in a warm JVM gets JVMs of its own, now and for every mutant.
    pub fn of(
        worker: &mut Worker,
        schemata: &Schemata,
        origin: &dyn Fn(&Test) -> TestId,
        passing: &BTreeSet<TestId>,
        timeout: Duration,
    ) -> Result<Recording> {
        let listed = worker.classes()?;
        let progress = Progress::counting("recording what the tests reach", listed.len());
        let mut classes = Vec::new();
        for class in listed {
            let mut batch = Batch::whole(&class.name, timeout);
            batch.properties.insert("bt.mutants.record".to_owned(), schemata.switches.to_string());
            let mut record = |isolation| -> Result<RecordedClass> {
                worker.reset(&schemata.variants.switched())?;
                let started = Instant::now();
                let report = worker.run(isolation, &class.module, &batch)?;
                Ok(RecordedClass::new(class.clone(), isolation, report, started.elapsed(), origin))
            };
            let passed = |recorded: &RecordedClass| {
                recorded.passed().filter(|id| passing.contains(id)).count()
            };
            let warm = record(Isolation::ClassLoader)?;
            let failed = warm.tests.iter().any(|test| {
                test.test.outcome != Outcome::Passed
                    && (passing.contains(&test.origin)
                        || test.test.outcome.is_failure() && passed(&warm) == 0)
            });
            let cold = failed.then(|| record(Isolation::Jvm)).transpose()?;
            classes.push(cold.filter(|cold| passed(cold) > passed(&warm)).unwrap_or(warm));
            progress.advance();
        }
        Ok(Recording { classes })
    }

    /// The tests that passed, in all their parts.
    pub fn passed(&self) -> BTreeSet<TestId> {
        let mut passed: BTreeSet<TestId> =
            self.classes.iter().flat_map(RecordedClass::passed).cloned().collect();
        for test in self.classes.iter().flat_map(|class| &class.tests) {
            if test.test.outcome != Outcome::Passed {
                passed.remove(&test.origin);
            }
        }
        passed
    }
}

impl RecordedClass {
    fn new(
        class: TestClass,
        isolation: Isolation,
        report: Report,
        elapsed: Duration,
        origin: &dyn Fn(&Test) -> TestId,
    ) -> RecordedClass {
        let in_tests = report.tests.iter().map(|observed| observed.test.duration_ms).sum();
        let tests = report.tests.into_iter().map(|observed| RecordedTest {
            origin: origin(&observed.test),
            seen: Seen::parse(observed.observation.as_deref()),
            test: observed.test,
        });
        // A JVM that was lost took part of the observations with it.
        let tests: Vec<_> = tests.collect();
        let lost = tests
            .iter()
            .any(|test| matches!(test.test.outcome, Outcome::TimedOut | Outcome::Crashed));
        RecordedClass {
            class: TestClass { shares_state: class.shares_state || lost, ..class },
            isolation,
            outside: Seen::parse(report.outside.as_deref()),
            loaded: report.loaded,
            overhead: elapsed.saturating_sub(Duration::from_millis(in_tests)),
            tests,
        }
    }

    fn passed(&self) -> impl Iterator<Item = &TestId> {
        self.tests
            .iter()
            .filter(|test| test.test.outcome == Outcome::Passed)
            .map(|test| &test.origin)
    }
}
