//! Choosing the tests to run against a mutant, and how long they may take.

use crate::{
    Prepared, Recording,
    recording::{Infection, RecordedClass, RecordedTest, Seen},
};
use bt_jvm::{Batch, Isolation, TimeLimit};
use bt_stream::records::TestId;
use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

/// A test is endless once it has done this many times the work it did without the mutant, and
/// then some more.
const SLACK: u32 = 10;
const SPARE_TICKS: u64 = 1_000_000;
/// What it costs a warm JVM to load a test class again, at most, for the purpose of estimates.
const RELOADING: Duration = Duration::from_millis(60);

/// Tests of the original suite. They mean the same in every suite.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    tests: BTreeSet<TestId>,
}

/// Those of the `passing` tests that can notice a mutant in any of the suites.
pub fn select(
    mutant: &Prepared,
    recordings: &[&Recording],
    passing: &BTreeSet<TestId>,
) -> Selection {
    let classes = recordings.iter().flat_map(|recording| &recording.classes);
    let affected = classes.flat_map(|class| affected(mutant, class)).map(|test| &test.origin);
    Selection { tests: affected.filter(|test| passing.contains(*test)).cloned().collect() }
}

/// The tests that can notice a mutant, and those before them that may prepare what they need.
fn affected<'r>(
    mutant: &Prepared,
    class: &'r RecordedClass,
) -> impl Iterator<Item = &'r RecordedTest> {
    let number = mutant.number;
    let effect = move |test: &RecordedTest| test.seen.of(number).1;
    let first_lasting = class.tests.iter().position(|test| effect(test) >= Infection::Lasting);
    let last_infected = class.tests.iter().rposition(|test| effect(test) > Infection::None);
    let whole = match (&mutant.replacement, number) {
        _ if class.context.as_ref().is_some_and(|context| context.changes_once(mutant)) => true,
        (Some((_, names)), None) => {
            class.isolation == Isolation::Jvm
                || names.iter().any(|name| class.loaded.contains(name))
        }
        _ => {
            class.outside.of(number).1 > Infection::None
                || class.class.shares_state && last_infected.is_some()
        }
    };
    let wanted = move |(position, test): &(usize, &RecordedTest)| {
        let may_prepare = test.seen.stores && last_infected.is_some_and(|last| *position < last);
        whole
            || effect(test) > Infection::None
            || may_prepare
            || first_lasting.is_some_and(|first| *position > first)
    };
    class.tests.iter().enumerate().filter(wanted).map(|(_, test)| test)
}

impl Selection {
    pub fn all(passing: &BTreeSet<TestId>) -> Selection {
        Selection { tests: passing.clone() }
    }

    /// The part of the selection that lies in the same classes as some tests.
    pub fn around(&self, tests: &BTreeSet<TestId>) -> Selection {
        fn class(id: &TestId) -> (Option<&str>, &str) {
            (id.parts().module, id.parts().outer_class())
        }
        let classes: BTreeSet<_> = tests.iter().map(class).collect();
        Selection {
            tests: self.tests.iter().filter(|id| classes.contains(&class(id))).cloned().collect(),
        }
    }

    /// The part of the selection that is among some tests, and the rest.
    pub fn split(&self, tests: &BTreeSet<TestId>) -> (Selection, Selection) {
        let (among, rest) = self.tests.iter().cloned().partition(|test| tests.contains(test));
        (Selection { tests: among }, Selection { tests: rest })
    }

    pub fn contains(&self, test: &TestId) -> bool {
        self.tests.contains(test)
    }

    pub fn is_empty(&self) -> bool {
        self.tests.is_empty()
    }

    /// Decides which suite each test must run in, given those that are `changed` between them.
    pub fn by_suite(&self, recording: &Recording, changed: &BTreeSet<TestId>) -> BySuite {
        let mut by_suite = BySuite::default();
        for class in &recording.classes {
            let tests = || self.tests_of(class).into_iter().map(|test| test.origin.clone());
            if !tests().any(|test| changed.contains(&test)) {
                by_suite.unchanged.tests.extend(tests());
                continue;
            }
            by_suite.original.tests.extend(tests());
            let is_stateless = class.is_stateless();
            by_suite
                .refactored
                .tests
                .extend(tests().filter(|it| !is_stateless || changed.contains(it)));
        }
        by_suite
    }

    /// Roughly how long it takes to run these tests against a mutant.
    pub fn estimate(
        &self,
        mutant: &Prepared,
        recording: &Recording,
        isolation: Isolation,
    ) -> Duration {
        let of_class = |class: &RecordedClass| {
            let tests = self.tests_of(class);
            let starts_cold = isolation == Isolation::Jvm
                || class.isolation == Isolation::Jvm && !class.keeps_context_for(mutant);
            let start = if starts_cold { class.overhead } else { class.overhead.min(RELOADING) };
            let own = Duration::from_millis(tests.iter().map(|it| it.test.duration_ms).sum());
            if tests.is_empty() { Duration::ZERO } else { start + own }
        };
        recording.classes.iter().map(of_class).sum()
    }

    pub(crate) fn tests_of<'r>(&self, class: &'r RecordedClass) -> Vec<&'r RecordedTest> {
        class.tests.iter().filter(|test| self.tests.contains(&test.origin)).collect()
    }
}

/// The parts of a [`Selection`] that must run in each suite.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BySuite {
    /// The classes in which no changed test is selected. One run speaks for both suites.
    pub unchanged: Selection,
    /// All the other classes.
    pub original: Selection,
    /// The same, less the unchanged tests of classes that share no state.
    pub refactored: Selection,
}

/// The batch that runs some tests of a class against a mutant, or against none.
pub(crate) fn batch(
    mutant: Option<&Prepared>,
    class: &RecordedClass,
    tests: &[&RecordedTest],
    known_endless: bool,
) -> Batch {
    // The clock only stops what counting cannot: a test that waits, or loops in a library.
    let longest = tests.iter().map(|test| test.test.duration_ms).max().unwrap_or(0);
    let overhead = class.context.as_ref().map_or(class.overhead, |context| context.start);
    let limit = TimeLimit::Rehearsed(Duration::from_millis(longest) + overhead);
    let mut batch = Batch::whole(&class.class.name, limit.duration());
    if class.is_partial || tests.len() < class.tests.len() {
        batch.only = tests.iter().map(|test| test.test.id.clone()).collect();
    }
    batch.properties = properties(mutant, class, known_endless);
    batch
}

/// The properties that turn a mutant on and set the loop budgets; see `Session.open`.
fn properties(
    mutant: Option<&Prepared>,
    class: &RecordedClass,
    known_endless: bool,
) -> BTreeMap<String, String> {
    let number = mutant.and_then(|mutant| mutant.number);
    let work = |seen: &Seen| seen.ticks + seen.of(number).0;
    let lasting = class.tests.iter().map(|test| match test.seen.of(number) {
        (hits, Infection::Lasting | Infection::Initialising) => test.seen.shared_ticks + hits,
        _ => test.seen.shared_ticks,
    });
    let of_context = class.context.as_ref().map_or(0, |context| context.ticks);
    let shared = work(&class.outside) + lasting.sum::<u64>() + of_context;
    let budget = |own: u64| SPARE_TICKS + u64::from(SLACK) * (own + shared);
    let mut by_name: BTreeMap<&str, u64> = BTreeMap::new();
    for test in &class.tests {
        let most = by_name.entry(&test.test.name).or_default();
        *most = work(&test.seen).max(*most);
    }
    let budgets = by_name.iter().map(|(name, own)| format!("{} {name}\n", budget(*own)));
    let active = number.filter(|_| mutant.is_some_and(|it| it.replacement.is_none()));
    [
        ("active", active.map_or("-1".to_owned(), |number| number.to_string())),
        ("budget", budget(0).to_string()),
        ("budgets", budgets.collect()),
        ("endless", known_endless.to_string()),
    ]
    .map(|(key, value)| (format!("bt.mutants.{key}"), value))
    .into()
}
