//! Running both suites without a mutant, to learn what each test reaches.

use crate::{
    flaky,
    judge::Both,
    origins::Origins,
    suites::{Suites, alongside},
    verdict::Findings,
};
use bt_jvm::{Sandbox, TestClass};
use bt_mutation::{Extent, Recording, Schemata, Worker};
use bt_stream::{
    Result,
    records::{Notice, NoticeKind, Test, TestId},
};
use std::{
    collections::{BTreeSet, HashMap},
    time::Duration,
};

pub(crate) struct Recorder<'a> {
    pub suites: &'a Suites,
    pub schemata: &'a Schemata,
    pub origins: &'a Origins<'a>,
    /// The tests of the original suite that passed, and did so in the refactored one too.
    pub tests: &'a [&'a Test],
    pub in_parallel: bool,
}

type Extents<'a> = &'a (dyn Fn(&TestClass) -> Extent + Sync);

impl Recorder<'_> {
    pub fn all(&self) -> Result<Both<Recording>> {
        self.record(Both { original: &|_| Extent::Whole, refactored: &|_| Extent::Whole })
    }

    /// Records the `changed` tests, and the rest of a class only where they share state with it.
    /// `refactored` are all the tests of that suite.
    pub fn only(&self, changed: &BTreeSet<TestId>, refactored: &[Test]) -> Result<Both<Recording>> {
        let original = self.tests.iter().copied().filter(|test| changed.contains(&test.id));
        let wanted = BTreeSet::from_iter(original.clone().map(|test| test.id.clone()));
        let refactored = refactored.iter().filter(|test| wanted.contains(&self.origins.of(test)));
        let mut recordings =
            self.record(Both { original: &some(original.clone()), refactored: &some(refactored) })?;
        let passed = &recordings.original.passed() & &recordings.refactored.passed();
        let needing_others = by_class(original.filter(|test| !passed.contains(&test.id)));
        if !needing_others.is_empty() {
            let whole = |class: &TestClass| match needing_others.contains_key(&class.key()) {
                true => Extent::SharingState,
                false => Extent::Nothing,
            };
            let again = self.record(Both { original: &whole, refactored: &whole })?;
            recordings.original.update(again.original);
            recordings.refactored.update(again.refactored);
        }
        Ok(recordings)
    }

    fn record(&self, extents: Both<Extents>) -> Result<Both<Recording>> {
        let Recorder { suites, schemata, .. } = self;
        let passing = self.tests.iter().map(|test| test.id.clone()).collect();
        let work = time_of(self.tests);
        let record = |pristine: &Sandbox, extent: Extents| {
            let sandbox = pristine.duplicate()?;
            let mut worker = Worker::expecting(work, &suites.jdk, pristine, &sandbox, schemata);
            let origin = |test: &Test| self.origins.of(test);
            Recording::of_some(&mut worker, schemata, &origin, &passing, suites.timeout, extent)
        };
        let original = || record(&suites.original, extents.original);
        let refactored = || record(&suites.refactored, extents.refactored);
        let (original, refactored) = if self.in_parallel {
            alongside(original, refactored)
        } else {
            (original(), refactored())
        };
        Ok(Both { original: original?, refactored: refactored? })
    }

    /// Those of `tests` that pass in both suites when their class runs alone. To do so in one suite
    /// only is a difference.
    pub fn passing(
        &self,
        tests: &[&Test],
        recordings: &Both<Recording>,
        findings: &mut Findings,
    ) -> Result<BTreeSet<TestId>> {
        let (original, refactored) = (recordings.original.passed(), recordings.refactored.passed());
        let passes = |test: &Test| (original.contains(&test.id), refactored.contains(&test.id));
        let (passing, others): (Vec<&Test>, Vec<&Test>) =
            tests.iter().partition(|test| passes(test) == (true, true));
        let lopsided: Vec<_> =
            others.iter().copied().filter(|test| passes(test) != (false, false)).collect();
        if !lopsided.is_empty() {
            let (differences, flaky) = flaky::compare_alone(&lopsided, self.suites, self.origins)?;
            findings.flaky(flaky)?;
            differences.iter().try_for_each(|found| findings.difference(&found.difference))?;
        }
        for test in others {
            if findings.trusts(&test.id) {
                findings.notice(&Notice {
                    kind: NoticeKind::Other,
                    subject: test.id.to_string(),
                    message: "it kills no mutants, as it did not pass when its class ran alone"
                        .to_owned(),
                })?;
            }
        }
        Ok(passing.into_iter().map(|test| test.id.clone()).collect())
    }
}

/// How long some tests took when they were traced.
pub(crate) fn time_of(tests: &[&Test]) -> Duration {
    Duration::from_millis(tests.iter().map(|test| test.duration_ms).sum())
}

fn by_class<'t>(tests: impl Iterator<Item = &'t Test>) -> HashMap<(String, String), Vec<TestId>> {
    let mut classes = HashMap::<_, Vec<_>>::new();
    for test in tests {
        let class = (test.module.clone(), test.entry_class().to_owned());
        classes.entry(class).or_default().push(test.id.clone());
    }
    classes
}

fn some<'t>(tests: impl Iterator<Item = &'t Test>) -> impl Fn(&TestClass) -> Extent + Sync {
    let classes = by_class(tests);
    move |class| match classes.get(&class.key()) {
        None => Extent::Nothing,
        Some(_) if class.shares_state => Extent::Whole,
        Some(tests) => Extent::Tests(tests.clone()),
    }
}
