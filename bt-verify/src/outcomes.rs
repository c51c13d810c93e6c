//! Comparing the outcomes of the two suites on the unchanged main code.

use crate::suites::Suites;
use bt_host::Progress;
use bt_jvm::{Batch, CompileError, Rejected, RunOptions, Runners, Shard, SuiteOptions, run_suite};
use bt_stream::{
    Result,
    records::{Difference, Emitted, Notice, NoticeKind, Outcome, Test, TestId},
};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// How often a class is run again before a difference in it is believed.
const RERUNS: usize = 3;

/// Folds standalone fragments, which are tests of their own, into their origins.
pub(crate) struct Origins<'a> {
    original: HashSet<&'a TestId>,
    by_fragment: HashMap<&'a str, &'a str>,
}

impl<'a> Origins<'a> {
    pub fn new(tests: &'a [Test], emitted: &'a [Emitted]) -> Self {
        let fragments =
            emitted.iter().filter(|split| split.standalone).flat_map(|split| &split.fragments);
        let by_fragment =
            fragments.filter_map(|name| Some((name.as_str(), name.rsplit_once("_fragment_")?.0)));
        Origins {
            original: tests.iter().map(|test| &test.id).collect(),
            by_fragment: by_fragment.collect(),
        }
    }

    pub fn of(&self, test: &Test) -> TestId {
        match self.by_fragment.get(test.name.as_str()) {
            Some(origin) if !self.original.contains(&test.id) => TestId::new(
                test.id.as_str().replacen(&format!("#{}", test.name), &format!("#{origin}"), 1),
            ),
            _ => test.id.clone(),
        }
    }

    /// For each origin, the part whose outcome stands for it: the first that went wrong.
    fn fold<'t>(&self, tests: impl IntoIterator<Item = &'t Test>) -> BTreeMap<TestId, &'t Test> {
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

/// A difference, and the module and class to run to see it again.
pub(crate) struct Found {
    pub difference: Difference,
    class: (String, String),
}

pub(crate) fn compare(original: &[Test], refactored: &[Test], origins: &Origins) -> Vec<Found> {
    let (original, refactored) = (origins.fold(original), origins.fold(refactored));
    let ids: BTreeSet<&TestId> = original.keys().chain(refactored.keys()).collect();
    let differing = ids.into_iter().filter_map(|id| {
        let (before, after) = (original.get(id), refactored.get(id));
        let test = before.or(after)?;
        let difference = Difference {
            test: id.clone(),
            method: before.and_then(|test| test.method.clone()),
            original: before.map(|test| test.outcome),
            refactored: after.map(|test| test.outcome),
            failure: after.into_iter().chain(before).find_map(|test| test.failure.clone()),
        };
        let class = (test.module.clone(), test.entry_class().to_owned());
        (difference.original != difference.refactored).then_some(Found { difference, class })
    });
    differing.collect()
}

/// A difference for each test of the split methods that javac's errors point at.
pub(crate) fn not_compiled(
    Rejected(errors): &Rejected,
    tests: &[Test],
    emitted: &[Emitted],
) -> Vec<Difference> {
    let at_fault = |error: &CompileError| {
        let in_file = emitted.iter().filter(|split| Some(&split.file) == error.file.as_ref());
        let in_file: Vec<&Emitted> = in_file.collect();
        let on_line = in_file
            .iter()
            .copied()
            .filter(|split| (split.line..=split.end_line).contains(&error.line));
        [on_line.collect(), in_file].into_iter().find(|found: &Vec<_>| !found.is_empty())
    };
    let mut blamed = HashMap::new();
    for error in errors {
        for split in at_fault(error).unwrap_or_default() {
            blamed.entry(&split.method).or_insert(error);
        }
    }
    if let (true, Some(error)) = (blamed.is_empty(), errors.first()) {
        blamed.extend(emitted.iter().map(|split| (&split.method, error)));
    }
    let difference = |test: &Test| {
        Some(Difference {
            test: test.id.clone(),
            method: test.method.clone(),
            original: Some(test.outcome),
            refactored: None,
            failure: Some(format!("it does not compile: {}", blamed.get(test.method.as_ref()?)?)),
        })
    };
    tests.iter().filter_map(difference).collect()
}

/// Runs the tests concerned again, and trades each difference that does not repeat for a notice.
pub(crate) fn remove_flaky(
    differences: &mut Vec<Found>,
    suites: &Suites,
    origins: &Origins,
) -> Result<Vec<Notice>> {
    if differences.is_empty() {
        return Ok(Vec::new());
    }
    let _progress = Progress::waiting("running tests with changed outcomes again");
    let classes: BTreeSet<_> = differences.iter().map(|found| found.class.clone()).collect();
    // One suite after the other, since tests may use a fixed port or file.
    let rerun = |classes| -> Result<Vec<Found>> {
        let [original, refactored] = [0, 1].map(|suite| run_again(suites, suite, classes));
        Ok(compare(&original?, &refactored?, origins))
    };
    let repeats = |found: &Found, again: &[Found]| {
        let outcomes = |found: &Found| (found.difference.original, found.difference.refactored);
        again.iter().any(|other| {
            other.difference.test == found.difference.test && outcomes(other) == outcomes(found)
        })
    };
    let rounds = (0..RERUNS).map(|_| rerun(Some(&classes))).collect::<Result<Vec<_>>>()?;
    let times = |found: &Found| rounds.iter().filter(|again| repeats(found, again)).count();
    // A difference that never shows in its class alone may need what other classes leave behind.
    let whole =
        differences.iter().any(|found| times(found) == 0).then(|| rerun(None)).transpose()?;
    let is_stable = |found: &Found| match times(found) {
        0 => whole.as_deref().is_some_and(|again| repeats(found, again)),
        times => times == RERUNS,
    };
    let flaky = differences.extract_if(.., |found| !is_stable(found)).map(|found| Notice {
        kind: NoticeKind::Flaky,
        subject: found.difference.test.to_string(),
        message: "its outcome varies from run to run, so it is not compared".to_owned(),
    });
    Ok(flaky.collect())
}

/// Runs some classes, each in a fresh JVM, or else the whole suite.
fn run_again(
    suites: &Suites,
    suite: usize,
    classes: Option<&BTreeSet<(String, String)>>,
) -> Result<Vec<Test>> {
    let sandbox = suites.sandboxes[suite].duplicate()?;
    let mut observed = Vec::new();
    if let Some(classes) = classes {
        let mut runners = Runners::new(&suites.jdk, &sandbox, RunOptions::default());
        for (module, class) in classes {
            runners.reset(&[]);
            observed.extend(runners.of(module)?.run(&Batch::whole(class, suites.timeout))?.tests);
        }
    } else {
        let options = SuiteOptions {
            run: RunOptions::default(),
            jobs: 1,
            shard: Shard::WHOLE,
            timeout: suites.timeout,
        };
        observed = run_suite(&suites.jdk, &sandbox, &options)?.tests;
    }
    Ok(observed.into_iter().map(|observed| observed.test).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{from_value, json};

    fn test(name: &str, outcome: &str) -> Test {
        let id = format!("T#{name}[2]");
        from_value(json!({"id": id, "module": "m", "class": "T", "name": name, "outcome": outcome}))
            .unwrap()
    }

    #[test]
    fn standalone_fragments_count_as_their_origin() {
        let split = json!({"method": "T#t", "file": "T.java", "line": 1, "end_line": 9,
            "fragments": ["t_fragment_1", "t_fragment_2"], "standalone": true});
        let (original, emitted) = ([test("t", "passed")], [from_value(split).unwrap()]);
        let differences = |second: &str| {
            let refactored = [test("t_fragment_1", "passed"), test("t_fragment_2", second)];
            let found = compare(&original, &refactored, &Origins::new(&original, &emitted));
            Vec::from_iter(found.iter().map(|found| found.difference.test.to_string()))
        };
        assert!(differences("passed").is_empty());
        assert_eq!(differences("failed"), ["T#t[2]"]);
    }
}
