//! The outcomes of a run, by test method. A build names the runs of a method in its own way, and
//! reports a split method as several tests, so methods are what can be compared.

use crate::origins::Origins;
use bt_project::ReportedTest;
use bt_stream::records::{Outcome, Test};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Method {
    pub module: String,
    pub class: String,
    pub name: String,
}

impl Method {
    fn new(module: &str, class: &str, name: &str) -> Method {
        let bare = |text: &str| text.split(['(', '[', '{']).next().unwrap_or("").trim().to_owned();
        Method { module: module.to_owned(), class: bare(class), name: bare(name) }
    }

    pub fn of(test: &Test) -> Method {
        Method::new(&test.module, &test.class, &test.name)
    }

    pub fn outer_class(&self) -> (&str, &str) {
        (&self.module, self.class.split('$').next().unwrap_or_default())
    }
}

/// How the runs of one method ended.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
    /// Why the first of them failed.
    pub failure: Option<String>,
}

impl Tally {
    fn add(&mut self, outcome: Outcome, failure: &Option<String>) {
        match outcome {
            Outcome::Passed => self.passed += 1,
            Outcome::Aborted | Outcome::Skipped => self.skipped += 1,
            Outcome::Failed | Outcome::TimedOut | Outcome::Crashed => {
                self.failed += 1;
                self.failure = self.failure.take().or_else(|| failure.clone());
            }
        }
    }

    pub fn counts(&self) -> [usize; 3] {
        [self.passed, self.failed, self.skipped]
    }

    /// The worst outcome, or nothing if the method was not reported.
    pub fn outcome(&self) -> Option<Outcome> {
        let kinds = [
            (self.failed, Outcome::Failed),
            (self.passed, Outcome::Passed),
            (self.skipped, Outcome::Skipped),
        ];
        kinds.into_iter().find(|(runs, _)| *runs > 0).map(|(_, outcome)| outcome)
    }

    /// Whether `after` is what this method would report once it is split. The fragments before a
    /// failure or a failed assumption pass, and those after it or after a `return` are skipped.
    pub fn allows_when_split(&self, after: &Tally) -> bool {
        let keeps = |before: usize, after: usize| before == 0 || after > 0;
        (self.failed > 0) == (after.failed > 0)
            && keeps(self.passed, after.passed)
            && keeps(self.skipped, after.skipped)
            && self.outcome().is_some() == after.outcome().is_some()
    }
}

#[derive(Default)]
pub(super) struct Tallies(pub BTreeMap<Method, Tally>);

impl Tallies {
    pub fn of_traced(tests: &[Test]) -> Tallies {
        let mut tallies = Tallies::default();
        for test in tests {
            tallies.0.entry(Method::of(test)).or_default().add(test.outcome, &test.failure);
        }
        tallies
    }

    /// A fragment counts for its origin, unless the `original` has a method of that very name.
    pub fn of_build(tests: &[ReportedTest], origins: &Origins, original: &Tallies) -> Tallies {
        let mut tallies = Tallies::default();
        for test in tests {
            let mut method = Method::new(&test.module, &test.class, &test.name);
            if let Some(origin) = origins.of_name(&method.name)
                && !original.0.contains_key(&method)
            {
                method.name = origin.to_owned();
            }
            tallies
                .0
                .entry(original.qualified(method))
                .or_default()
                .add(test.outcome, &test.failure);
        }
        tallies
    }

    /// The Platform's runner for JUnit 4 reports a class by its simple name.
    fn qualified(&self, method: Method) -> Method {
        if method.class.contains('.') || self.0.contains_key(&method) {
            return method;
        }
        let mut alike = self.0.keys().filter(|known| {
            (&known.module, &known.name) == (&method.module, &method.name)
                && known.class.rsplit(['.', '$']).next() == Some(&method.class)
        });
        match (alike.next().cloned(), alike.next()) {
            (Some(only), None) => only,
            _ => method,
        }
    }

    pub fn get(&self, method: &Method) -> &Tally {
        static NONE: Tally = Tally { passed: 0, failed: 0, skipped: 0, failure: None };
        self.0.get(method).unwrap_or(&NONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runs_of_a_method_share_its_name_however_the_build_writes_them() {
        for name in ["adds", "adds()", "adds(int, String)[2]", "adds{int}[2]", "adds[0: a(b)]"] {
            assert_eq!(Method::new("m", "a.T$In", name).name, "adds");
        }
    }

    #[test]
    fn fragments_may_add_passes_and_skips_but_hide_nothing() {
        let tally = |[passed, failed, skipped]: [usize; 3]| Tally {
            passed,
            failed,
            skipped,
            failure: None,
        };
        let allows = |before, after| tally(before).allows_when_split(&tally(after));
        assert!(allows([1, 0, 0], [2, 0, 1]) && allows([0, 1, 0], [1, 1, 1]));
        assert!(allows([0, 0, 1], [1, 0, 2]));
        assert!(!allows([1, 0, 0], [1, 1, 0]) && !allows([0, 1, 0], [2, 0, 0]));
        assert!(!allows([0, 0, 1], [2, 0, 0]) && !allows([1, 0, 0], [0, 0, 2]));
        assert!(!allows([1, 0, 0], [0, 0, 0]) && !allows([0, 0, 0], [1, 0, 0]));
    }
}
