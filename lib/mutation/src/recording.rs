//! One run of a suite with no mutant active, which shows what each test could notice.

use crate::{Prepared, context::KeptContext};
use bt_jvm::{Isolation, Observed, Report, TestClass};
use bt_stream::{
    Error, Result,
    records::{Outcome, Test, TestId},
};
use serde::Deserialize;
use std::{
    collections::{BTreeSet, HashMap},
    time::Duration,
};

pub struct Recording {
    pub(crate) classes: Vec<RecordedClass>,
}

pub(crate) struct RecordedClass {
    pub class: TestClass,
    /// What its tests need in order to pass.
    pub isolation: Isolation,
    /// Present if it uses a context, and passes in one that others have used.
    pub context: Option<KeptContext>,
    /// Only some of its tests were run.
    pub is_partial: bool,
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
    pub mutants: HashMap<usize, (u64, Infection)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Infection {
    /// The mutant would have computed the same values.
    #[default]
    None,
    Infected,
    /// The changed value may have gone into state that outlasts the test.
    Lasting,
    /// A static initialiser computed the changed value.
    Initialising,
}

/// What `Session.observation` says of one stretch of a run.
#[derive(Deserialize)]
struct Observation {
    ticks: u64,
    shared_ticks: u64,
    stores: bool,
    reached: Vec<Reached>,
}

#[derive(Deserialize)]
struct Reached {
    number: usize,
    hits: u64,
    effect: Infection,
}

/// How much of a test class to record.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Extent {
    Nothing,
    Tests(Vec<TestId>),
    Whole,
    /// The whole class, which is known to share state between its tests.
    SharingState,
}

impl Seen {
    /// There is no observation of a test that lost its JVM.
    fn parse(observations: Option<&str>) -> Result<Seen> {
        let observations: Vec<Observation> = serde_json::from_str(observations.unwrap_or("[]"))
            .map_err(|error| {
                Error::project(format!("what a test reached cannot be read: {error}"))
            })?;
        let mut seen = Seen::default();
        for Observation { ticks, shared_ticks, stores, reached } in observations {
            seen.ticks += ticks;
            seen.shared_ticks += shared_ticks;
            seen.stores |= stores;
            for Reached { number, hits, effect } in reached {
                let known = seen.mutants.entry(number).or_default();
                *known = (known.0 + hits, known.1.max(effect));
            }
        }
        Ok(seen)
    }

    pub fn of(&self, number: Option<usize>) -> (u64, Infection) {
        number.and_then(|number| self.mutants.get(&number).copied()).unwrap_or_default()
    }
}

impl Recording {
    /// Takes the classes of a later recording in place of its own.
    pub fn update(&mut self, later: Recording) {
        for new in later.classes {
            if let Some(old) =
                self.classes.iter_mut().find(|old| old.class.key() == new.class.key())
            {
                *old = new;
            }
        }
        share(&mut self.classes);
    }

    /// The time that its tests took, which the switches have made longer than usual.
    pub fn time_in_tests(&self) -> Duration {
        let tests = self.classes.iter().flat_map(|class| &class.tests);
        Duration::from_millis(tests.map(|it| it.test.duration_ms).sum())
    }

    /// The tests that ran.
    pub fn tests(&self) -> BTreeSet<TestId> {
        self.tests_of(|_| true)
    }

    /// The tests whose class has, or may have, loaded one of these classes.
    pub fn loading(&self, classes: &BTreeSet<String>) -> BTreeSet<TestId> {
        // Only a warm JVM tells what it has loaded, and only if it sees the class to its end.
        self.tests_of(|it| match it.loaded.contains(&it.class.name) {
            true => !it.loaded.is_disjoint(classes),
            false => !classes.is_empty(),
        })
    }

    fn tests_of(&self, wanted: impl Fn(&RecordedClass) -> bool) -> BTreeSet<TestId> {
        let classes = self.classes.iter().filter(|class| wanted(class));
        classes.flat_map(|class| &class.tests).map(|test| test.origin.clone()).collect()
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
    pub fn new(
        class: TestClass,
        isolation: Isolation,
        report: Report,
        elapsed: Duration,
        origin: &dyn Fn(&Test) -> TestId,
    ) -> Result<RecordedClass> {
        let in_tests = report.tests.iter().map(|observed| observed.test.duration_ms).sum();
        let tests = report.tests.into_iter().map(|Observed { test, observation }| {
            Ok(RecordedTest {
                origin: origin(&test),
                seen: Seen::parse(observation.as_deref())?,
                test,
            })
        });
        let tests: Vec<_> = tests.collect::<Result<_>>()?;
        // A JVM that was lost took part of the observations with it.
        let lost = tests
            .iter()
            .any(|test| matches!(test.test.outcome, Outcome::TimedOut | Outcome::Crashed));
        Ok(RecordedClass {
            class: TestClass { shares_state: class.shares_state || lost, ..class },
            isolation,
            context: None,
            is_partial: false,
            outside: Seen::parse(report.outside.as_deref())?,
            loaded: report.loaded,
            overhead: elapsed.saturating_sub(Duration::from_millis(in_tests)),
            tests,
        })
    }

    pub fn keeps_context_for(&self, mutant: &Prepared) -> bool {
        self.context.as_ref().is_some_and(|context| context.can_serve(mutant))
    }

    /// Whether none of its tests was seen to leave anything behind for the next.
    pub fn is_stateless(&self) -> bool {
        !self.class.shares_state && !self.tests.iter().any(|test| test.seen.stores)
    }

    pub fn passed(&self) -> impl Iterator<Item = &TestId> {
        self.tests
            .iter()
            .filter(|test| test.test.outcome == Outcome::Passed)
            .map(|test| &test.origin)
    }
}

/// Classes share their contexts, so what one was the first to do may fall to any other.
pub(crate) fn share(classes: &mut [RecordedClass]) {
    let mut all = KeptContext::default();
    for context in classes.iter().filter_map(|class| class.context.as_ref()) {
        all.once.extend(&context.once);
        (all.start, all.ticks) = (all.start.max(context.start), all.ticks.max(context.ticks));
    }
    classes.iter_mut().filter_map(|it| it.context.as_mut()).for_each(|it| it.clone_from(&all));
}
