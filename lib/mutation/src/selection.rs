//! Choosing the tests to run against a mutant, and how long they may take.

use crate::{
    Prepared, Recording,
    recording::{Effect, RecordedClass, RecordedTest, Seen},
};
use bt_jvm::{Batch, Isolation};
use bt_stream::records::TestId;
use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

/// A test is endless once it has done this many times the work it did without the mutant, and
/// then some more.
const SLACK: u32 = 10;
const SPARE_TICKS: u64 = 1_000_000;
/// The clock only stops what counting cannot: a test that waits, or loops in a library.
const SPARE_TIME: Duration = Duration::from_secs(5);

/// Tests of the original suite. They mean the same in every suite.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    tests: BTreeSet<TestId>,
}

/// Those of the `judges` that can notice a mutant in any of the suites.
pub fn select(
    mutant: &Prepared,
    recordings: &[&Recording],
    judges: &BTreeSet<TestId>,
) -> Selection {
    let classes = recordings.iter().flat_map(|recording| &recording.classes);
    let affected = classes.flat_map(|class| affected(mutant, class)).map(|test| &test.origin);
    Selection { tests: affected.filter(|test| judges.contains(*test)).cloned().collect() }
}

/// The tests that can notice a mutant, and those before them that may prepare what they need.
fn affected<'r>(
    mutant: &Prepared,
    class: &'r RecordedClass,
) -> impl Iterator<Item = &'r RecordedTest> {
    let number = mutant.number;
    let effect = move |test: &RecordedTest| test.seen.of(number).1;
    let first_lasting = class.tests.iter().position(|test| effect(test) == Effect::Lasting);
    let last_infected = class.tests.iter().rposition(|test| effect(test) > Effect::None);
    let whole = match (&mutant.replacement, number) {
        (Some((_, names)), None) => {
            class.isolation == Isolation::Jvm
                || names.iter().any(|name| class.loaded.contains(name))
        }
        _ => {
            class.outside.of(number).1 > Effect::None
                || class.class.shares_state && last_infected.is_some()
        }
    };
    let wanted = move |(position, test): &(usize, &RecordedTest)| {
        let may_prepare = test.seen.stores && last_infected.is_some_and(|last| *position < last);
        whole
            || effect(test) > Effect::None
            || may_prepare
            || first_lasting.is_some_and(|first| *position > first)
    };
    class.tests.iter().enumerate().filter(wanted).map(|(_, test)| test)
}

impl Selection {
    pub fn all(judges: &BTreeSet<TestId>) -> Selection {
        Selection { tests: judges.clone() }
    }

    /// The part of the selection that lies in the same classes as some tests.
    pub fn around(&self, tests: &BTreeSet<TestId>) -> Selection {
        let class = |id: &TestId| id.as_str().split(['#', '$', '/']).next().map(str::to_owned);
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

    /// The selected tests of a class, and the batch that runs them against a mutant.
    pub(crate) fn batch<'r>(
        &self,
        mutant: &Prepared,
        class: &'r RecordedClass,
        known_endless: bool,
    ) -> Option<(Vec<&'r RecordedTest>, Batch)> {
        let tests: Vec<_> =
            class.tests.iter().filter(|test| self.tests.contains(&test.origin)).collect();
        let longest = tests.iter().map(|test| test.test.duration_ms).max()?;
        let usual = Duration::from_millis(longest) + class.overhead;
        let mut batch = Batch::whole(&class.class.name, SPARE_TIME + usual * SLACK);
        if tests.len() < class.tests.len() {
            batch.only = tests.iter().map(|test| test.test.id.clone()).collect();
        }
        batch.properties = properties(mutant, class, known_endless);
        Some((tests, batch))
    }
}

/// The properties that turn a mutant on and set the loop budgets; see `Session.open`.
fn properties(
    mutant: &Prepared,
    class: &RecordedClass,
    known_endless: bool,
) -> BTreeMap<String, String> {
    let number = mutant.number;
    let work = |seen: &Seen| seen.ticks + seen.of(number).0;
    let lasting = class.tests.iter().map(|test| match test.seen.of(number) {
        (hits, Effect::Lasting) => test.seen.shared_ticks + hits,
        _ => test.seen.shared_ticks,
    });
    let shared = work(&class.outside) + lasting.sum::<u64>();
    let budget = |own: u64| SPARE_TICKS + u64::from(SLACK) * (own + shared);
    let mut by_name: BTreeMap<&str, u64> = BTreeMap::new();
    for test in &class.tests {
        let most = by_name.entry(&test.test.name).or_default();
        *most = work(&test.seen).max(*most);
    }
    let budgets = by_name.iter().map(|(name, own)| format!("{} {name}\n", budget(*own)));
    let active = number.filter(|_| mutant.replacement.is_none());
    [
        ("active", active.map_or("-1".to_owned(), |number| number.to_string())),
        ("budget", budget(0).to_string()),
        ("budgets", budgets.collect()),
        ("endless", known_endless.to_string()),
    ]
    .map(|(key, value)| (format!("bt.mutants.{key}"), value))
    .into()
}
