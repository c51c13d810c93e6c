//! Which test of the original suite a fragment belongs to.

use bt_stream::records::{Emitted, Outcome, Test, TestId};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Folds fragments that are reported as tests of their own into their origins.
pub(crate) struct Origins<'a> {
    original: HashSet<&'a TestId>,
    by_fragment: HashMap<&'a str, &'a str>,
}

impl<'a> Origins<'a> {
    pub fn new(tests: &'a [Test], emitted: &'a [Emitted]) -> Self {
        let mut by_fragment = HashMap::new();
        for split in emitted {
            let origin = split.method.parts().method;
            by_fragment.extend(split.fragments.iter().map(|name| (name.as_str(), origin)));
        }
        Origins { original: tests.iter().map(|test| &test.id).collect(), by_fragment }
    }

    /// The name of the method that a fragment of this name was cut from.
    pub fn of_name(&self, fragment: &str) -> Option<&'a str> {
        self.by_fragment.get(fragment).copied()
    }

    pub fn of(&self, test: &Test) -> TestId {
        match self.of_name(&test.name) {
            Some(origin) if !self.original.contains(&test.id) => test.id.with_method(origin),
            _ => test.id.clone(),
        }
    }

    /// For each origin, the part whose outcome stands for it: the first that went wrong.
    pub fn fold<'t>(&self, tests: &'t [Test]) -> BTreeMap<TestId, &'t Test> {
        let weight = |test: &Test| match test.outcome {
            Outcome::Skipped => 0,
            Outcome::Passed => 1,
            Outcome::Aborted => 2,
            Outcome::Failed | Outcome::TimedOut | Outcome::Crashed => 3,
        };
        let mut folded = BTreeMap::new();
        for test in tests {
            let known = folded.entry(self.of(test)).or_insert(test);
            if weight(test) > weight(known) {
                *known = test;
            }
        }
        folded
    }
}
