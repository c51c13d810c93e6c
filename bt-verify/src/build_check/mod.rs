//! Asking the project's own build whether the emitted project does what the original did.
//!
//! The build runs on both projects, and the two runs are compared. bt's own run cannot stand in for
//! either, since probes and bt's launcher can change how a test ends.

mod names;
mod steps;
mod tally;

use crate::{origins::Origins, suites::alongside};
use bt_host::Progress;
use bt_project::{Patience, TestRequest, TestRun, run_tests};
use bt_stream::{
    Result,
    records::{
        BuildCheck, BuildFailure, Difference, Emitted, Outcome, Project, Test, TestId, Uncompared,
    },
};
use names::{MethodKey, TracedMethods};
use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
    time::Duration,
};
use tally::{Tallies, Tally};

/// How many steps that fail on both projects are left out, one after another, to reach the tests.
const MOST_LEFT_OUT: usize = 3;

pub(crate) struct Check<'a> {
    pub project: &'a Project,
    pub emitted_dir: &'a Path,
    /// The original suite, as bt ran it.
    pub tests: &'a [Test],
    pub emitted: &'a [Emitted],
    pub origins: &'a Origins<'a>,
    /// The tests that are known to vary in the original suite.
    pub flaky: &'a BTreeSet<TestId>,
    /// The limit for one test.
    pub timeout: Duration,
    /// Whether tests of the two projects may run at the same time.
    pub in_parallel: bool,
}

#[derive(Default)]
pub(crate) struct Checked {
    pub answer: BuildCheck,
    pub differences: Vec<Difference>,
    pub failures: Vec<BuildFailure>,
    pub uncompared: Vec<Uncompared>,
    pub flaky: Vec<TestId>,
    /// The tests that bt runs, and that the build runs on neither project.
    pub not_built: Vec<Test>,
    /// How many of those are split.
    pub split_not_built: usize,
    /// The number of tests that were compared although bt does not run them.
    pub only_by_build: usize,
    /// Whether one of those passes.
    pub passes_only_by_build: bool,
}

impl Check<'_> {
    pub fn run(&self) -> Result<Checked> {
        let traced = Tallies::of_traced(self.tests);
        let split = self.split_tests();
        let names = TracedMethods::new(self.tests, &split, self.origins);
        let tally = |run: &TestRun| Tallies::of_build(&run.tests, &names);
        let mut request = TestRequest::new(self.patience());
        let mut checked = Checked { answer: BuildCheck::Agrees, ..Checked::default() };
        let is_usual = |run: &TestRun| {
            let fails = |(method, tally): (&MethodKey, &Tally)| {
                tally.failed > 0 && traced.get(method).failed == 0
            };
            steps::unexplained(run).next().is_none() && !tally(run).0.iter().any(fails)
        };
        // Builds that run at once may get in each other's way, so only an uneventful answer counts.
        let mut early = self.build_both(&request).filter(|(original, refactored)| {
            is_usual(original)
                && is_usual(refactored)
                && self.changed(&tally(original), &tally(refactored), &[]).is_empty()
        });
        let (original, refactored) = loop {
            if let Some(both) = early.take() {
                break both;
            }
            let Some(refactored) = self.build(self.emitted_dir, "emitted", &request)? else {
                return Ok(Checked { answer: BuildCheck::NoBuildTool, ..checked });
            };
            let original = self.build_original(&request)?;
            let failures = steps::failures(&original, &refactored);
            let in_the_way = steps::unexplained(&original)
                .filter(|step| !(step.runs_tests || step.compiles() || step.module.is_empty()))
                .map(|step| step.step.clone())
                .find(|step| !request.without.contains(step))
                .filter(|_| !failures.iter().any(BuildFailure::differs));
            checked.failures.extend(failures);
            match in_the_way.filter(|_| request.without.len() < MOST_LEFT_OUT) {
                Some(step) => request.without.push(step),
                None => break (original, refactored),
            }
        };
        let (before, after) = (tally(&original), tally(&refactored));
        let mut changed = self.changed(&before, &after, &checked.failures);
        if !changed.is_empty() && !checked.failures.iter().any(BuildFailure::differs) {
            let again = tally(&self.build_original(&request)?);
            let varies = |method: &MethodKey| again.get(method).allows(after.get(method));
            let flaky: BTreeSet<_> = changed.extract_if(.., |method| varies(method)).collect();
            checked.flaky = flaky.iter().flat_map(|method| self.ids(method)).collect();
        }
        checked.differences =
            changed.iter().map(|it| self.difference(it, before.get(it), after.get(it))).collect();
        checked.uncompared = self.uncompared(&traced, &before);
        checked.uncompared.retain(|it| !checked.flaky.contains(&it.test));
        let only_by_build = before.0.iter().filter(|(method, tally)| {
            tally.stands_for.is_empty() && !method.name.is_empty() && after.0.contains_key(method)
        });
        for (_, tally) in only_by_build {
            checked.only_by_build += tally.ran();
            checked.passes_only_by_build |= tally.passed > 0;
        }
        let is_stopped = checked.failures.iter().any(BuildFailure::differs);
        if !is_stopped {
            (checked.not_built, checked.split_not_built) =
                self.not_built([&before, &after], &split);
        }
        if is_stopped || !checked.differences.is_empty() {
            checked.answer = BuildCheck::Differs;
        } else if after.0.values().all(|tally| tally.ran() == 0) {
            checked.answer = BuildCheck::RanNoTests;
        } else if !checked.not_built.is_empty() {
            checked.answer = BuildCheck::Incomplete;
        }
        Ok(checked)
    }

    fn build(&self, dir: &Path, name: &str, request: &TestRequest) -> Result<Option<TestRun>> {
        let _progress = Progress::waiting(&format!("running the {name} project's own build"));
        run_tests(self.project, dir, request)
    }

    fn build_both(&self, request: &TestRequest) -> Option<(TestRun, TestRun)> {
        let _progress =
            self.in_parallel.then(|| Progress::waiting("running both projects' own builds"))?;
        let [original, refactored] = [&self.project.root, self.emitted_dir]
            .map(|dir| move || run_tests(self.project, dir, request).ok()?);
        let (original, refactored) = alongside(original, refactored);
        original.zip(refactored)
    }

    fn build_original(&self, request: &TestRequest) -> Result<TestRun> {
        Ok(self.build(&self.project.root, "original", request)?.unwrap_or_default())
    }

    /// A build reports once for each class, and has to compile and download besides.
    fn patience(&self) -> Patience {
        let mut classes: BTreeMap<_, Duration> = BTreeMap::new();
        for test in self.tests {
            *classes.entry((&test.module, test.entry_class())).or_default() +=
                Duration::from_millis(test.duration_ms);
        }
        let longest = classes.values().max().copied().unwrap_or_default();
        let silence = self.timeout.saturating_add(longest * 3 + Duration::from_secs(120));
        let total = classes.values().sum::<Duration>() * 10 + Duration::from_secs(3600);
        Patience { silence, total: total.saturating_add(silence) }
    }

    fn split_tests(&self) -> Vec<&Test> {
        let split: BTreeSet<_> = self.emitted.iter().map(|split| &split.method).collect();
        let is_split = |test: &&Test| test.method.as_ref().is_some_and(|it| split.contains(it));
        self.tests.iter().filter(is_split).collect()
    }

    /// The tests that ran under bt and in neither build, and how many of them are split. A runner
    /// may rename its tests, so one that is not split counts as built if any of its class is.
    fn not_built(&self, builds: [&Tallies; 2], split: &[&Test]) -> (Vec<Test>, usize) {
        let ran = builds.into_iter().flat_map(|build| &build.0).filter(|(_, it)| it.ran() > 0);
        let methods: BTreeSet<_> =
            ran.flat_map(|(method, tally)| tally.stands_for.iter().chain([method])).collect();
        let classes: BTreeSet<_> = methods.iter().map(|method| method.outer_class()).collect();
        let split: BTreeSet<_> = split.iter().map(|test| &test.id).collect();
        let is_split = |test: &Test| split.contains(&test.id);
        let is_missing = |test: &&Test| match (MethodKey::of(test), is_split(test)) {
            (method, true) => !methods.contains(&method),
            (method, false) => !classes.contains(&method.outer_class()),
        };
        let traced = self.tests.iter();
        let traced = traced.filter(|it| !matches!(it.outcome, Outcome::Skipped | Outcome::Aborted));
        let missing: Vec<Test> = traced.filter(is_missing).cloned().collect();
        let split = missing.iter().filter(|test| is_split(test)).count();
        (missing, split)
    }

    /// The methods that the two builds report differently.
    fn changed(
        &self,
        before: &Tallies,
        after: &Tallies,
        failures: &[BuildFailure],
    ) -> Vec<MethodKey> {
        let flaky = self.tests.iter().filter(|test| self.flaky.contains(&test.id));
        let flaky: BTreeSet<_> = flaky.map(MethodKey::of).collect();
        // A step that failed is the finding, and not each test that it kept from running.
        let is_stopped = failures.iter().any(BuildFailure::differs);
        let methods: BTreeSet<_> = before.0.keys().chain(after.0.keys()).collect();
        let differs = |method: &&MethodKey| {
            let (one, other) = (before.get(method), after.get(method));
            let ran_in_both = one.outcome().is_some() && other.outcome().is_some();
            !one.allows(other)
                && (ran_in_both && !flaky.contains(method) || !ran_in_both && !is_stopped)
        };
        methods.into_iter().filter(differs).cloned().collect()
    }

    /// The tests that do not pass under bt, although the original project's build passes them.
    fn uncompared(&self, traced: &Tallies, built: &Tallies) -> Vec<Uncompared> {
        let mut classes: BTreeMap<_, (usize, usize)> = BTreeMap::new();
        for (method, tally) in &built.0 {
            let (passed, failed) = classes.entry(method.outer_class()).or_default();
            (*passed, *failed) = (*passed + tally.passed, *failed + tally.failed);
        }
        let reported: BTreeMap<&MethodKey, &Tally> =
            built.0.values().flat_map(|it| it.stands_for.iter().map(move |to| (to, it))).collect();
        let is_our_fault = |test: &&Test| {
            let method = MethodKey::of(test);
            match reported.get(&method) {
                Some(theirs) if theirs.stands_for.len() == 1 => {
                    theirs.passed > traced.get(&method).passed
                }
                // The build's names do not tell it from the methods of its name in other classes.
                Some(_) => {
                    let alike = built.0.values().filter(|it| it.stands_for.contains(&method));
                    test.outcome.is_failure() && alike.map(|it| it.failed).sum::<usize>() == 0
                }
                // The build has another name for it, or for the failure of a whole class.
                None => {
                    test.outcome.is_failure()
                        && matches!(classes.get(&method.outer_class()), Some((1.., 0)))
                }
            }
        };
        let suspects = self.tests.iter().filter(|test| test.outcome != Outcome::Passed);
        let steady = suspects.filter(|test| !self.flaky.contains(&test.id));
        let record = |test: &Test| Uncompared {
            test: test.id.clone(),
            outcome: test.outcome,
            failure: test.failure.clone(),
        };
        steady.filter(is_our_fault).map(record).collect()
    }

    fn runs<'m>(&'m self, method: &'m MethodKey) -> impl Iterator<Item = &'m Test> {
        let in_class = self.tests.iter().filter(|test| test.class == method.class);
        in_class.filter(move |test| MethodKey::of(test) == *method)
    }

    /// The ids of a method's runs, or one id in the same form if bt does not run it.
    fn ids(&self, method: &MethodKey) -> Vec<TestId> {
        let known: Vec<_> = self.runs(method).map(|test| test.id.clone()).collect();
        if known.is_empty() { vec![self.id(method)] } else { known }
    }

    fn id(&self, MethodKey { module, class, name, .. }: &MethodKey) -> TestId {
        let name = if name.is_empty() { Test::CLASS_LEVEL } else { name };
        match self.project.modules.len() {
            1 => TestId::new(format!("{class}#{name}")),
            _ => TestId::new(format!("{module}:{class}#{name}")),
        }
    }

    fn difference(&self, method: &MethodKey, before: &Tally, after: &Tally) -> Difference {
        let counts = |tally: &Tally| {
            let [passed, failed, skipped] = tally.counts();
            format!("{passed} passed, {failed} failed and {skipped} skipped")
        };
        let cause = if before.outcome() == after.outcome() {
            Some(format!("its runs went from {} to {}", counts(before), counts(after)))
        } else {
            after.failure.as_ref().or(before.failure.as_ref()).map(|text| first_lines(text))
        };
        let cause = cause.map(|cause| format!(": {cause}")).unwrap_or_default();
        let traced = before.stands_for.iter().chain(&after.stands_for);
        let written = traced.flat_map(|it| self.runs(it)).filter_map(|test| test.method.as_ref());
        Difference {
            test: self.id(method),
            method: written
                .max_by_key(|it| self.emitted.iter().any(|split| split.method == **it))
                .cloned(),
            original: before.outcome(),
            refactored: after.outcome(),
            failure: Some(format!("in the project's own build{cause}")),
        }
    }
}

fn first_lines(text: &str) -> String {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.take(2).collect::<Vec<_>>().join(" ").chars().take(600).collect()
}
