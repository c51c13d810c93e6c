//! Writing down what was found, for scripts and for people, and summing it up.

use crate::build_check::Checked;
use bt_host::note;
use bt_jvm::Rejected;
use bt_stream::{
    Exit, Result, Sink,
    records::{
        BuildCheck, BuildFailure, Comparison, Difference, Mutant, MutantStatus, Notice, NoticeKind,
        Outcome, SliceCheck, Test, TestId, Verdict,
    },
};
use std::collections::{BTreeMap, BTreeSet};

/// The stream has them all.
const MOST_SHOWN: usize = 20;

pub(crate) struct Findings<'o, 's> {
    pub out: &'o mut Sink<'s>,
    verdict: Verdict,
    shown: usize,
    unsteady: BTreeSet<TestId>,
    /// The tests that bt ran, less those that have turned out to be no evidence.
    compared: BTreeSet<TestId>,
    /// The tests that came to a result of their own under bt.
    conclusive: BTreeSet<TestId>,
    /// What kept the first of the others from it.
    first_inconclusive: Option<String>,
    passes_only_by_build: bool,
    differing: BTreeSet<TestId>,
    comparison: Comparison,
    pub flaky: BTreeSet<TestId>,
}

pub(crate) const NOTHING_FOUND: Verdict =
    Verdict { equivalent: true, mutants: 0, killed: 0, survived: 0, timed_out: 0, differing: 0 };

/// Counts a mutant that has been run.
pub(crate) fn count(verdict: &mut Verdict, mutant: &Mutant) {
    let Some(result) = &mutant.result else { return };
    verdict.mutants += 1;
    *match result.status {
        MutantStatus::Killed => &mut verdict.killed,
        MutantStatus::Survived => &mut verdict.survived,
        MutantStatus::TimedOut => &mut verdict.timed_out,
    } += 1;
    verdict.differing += usize::from(result.differs());
}

/// Writes a verdict whose `equivalent` so far speaks of the outcomes alone. Slices may miss a
/// mutant without breaking their promise, and for that reason are never equivalent.
pub(crate) fn deliver(verdict: &Verdict, is_slice: bool, out: &mut Sink) -> Result<Exit> {
    let holds = verdict.equivalent && (is_slice || verdict.differing == 0);
    out.add_all(&is_slice.then(|| SliceCheck::new(holds)))?;
    out.add(&Verdict { equivalent: holds && !is_slice, ..verdict.clone() })?;
    Ok(if holds { Exit::Fine } else { Exit::Negative })
}

impl<'o, 's> Findings<'o, 's> {
    pub fn new(out: &'o mut Sink<'s>, tests: &[Test]) -> Self {
        let ran = tests.iter().filter(|test| test.outcome != Outcome::Skipped);
        let conclusive = tests.iter().filter(|test| is_conclusive(test));
        Findings {
            out,
            verdict: NOTHING_FOUND,
            shown: 0,
            unsteady: BTreeSet::new(),
            compared: ran.map(|test| test.id.clone()).collect(),
            conclusive: conclusive.map(|test| test.id.clone()).collect(),
            first_inconclusive: tests.iter().filter(|test| !is_conclusive(test)).find_map(|test| {
                let failure = test.failure.as_ref()?;
                Some(format!("{} {}: {failure}", test.id, in_words(Some(test.outcome))))
            }),
            passes_only_by_build: false,
            differing: BTreeSet::new(),
            comparison: Comparison::default(),
            flaky: BTreeSet::new(),
        }
    }

    pub fn differ(&self) -> bool {
        !self.verdict.equivalent
    }

    /// Whether a test still counts as evidence, and has not differed.
    pub fn trusts(&self, test: &TestId) -> bool {
        self.compared.contains(test) && !self.differing.contains(test)
    }

    pub fn flaky(&mut self, tests: Vec<TestId>) -> Result<()> {
        for test in tests {
            self.compared.remove(&test);
            self.notice(&Notice {
                kind: NoticeKind::Flaky,
                subject: test.to_string(),
                message: "its outcome varies in the original suite too, so it is not compared"
                    .to_owned(),
            })?;
            self.flaky.insert(test);
        }
        Ok(())
    }

    pub fn build(&mut self, checked: Checked) -> Result<()> {
        self.comparison.build = checked.answer;
        self.comparison.only_by_build = checked.only_by_build;
        self.flaky(checked.flaky)?;
        self.passes_only_by_build = checked.passes_only_by_build;
        self.comparison.not_built = checked.not_built.len();
        self.comparison.split_not_built = checked.split_not_built;
        let mut classes: BTreeMap<&str, usize> = BTreeMap::new();
        for test in &checked.not_built {
            *classes.entry(&test.class).or_default() += 1;
            // Only the build could have shown that the failure is not bt's fault.
            if test.outcome.is_failure() {
                self.compared.remove(&test.id);
            }
        }
        for (class, tests) in
            classes.into_iter().filter(|_| checked.answer != BuildCheck::RanNoTests)
        {
            let message = format!("the project's own build does not run {tests} of its tests");
            self.notice(&Notice { kind: NoticeKind::Other, subject: class.to_owned(), message })?;
        }
        for uncompared in checked.uncompared.iter().take(MOST_SHOWN) {
            note(format_args!(
                "bt-verify: {} is compared only between the builds: it passes in the project's build but {} under bt{}",
                uncompared.test,
                in_words(Some(uncompared.outcome)),
                uncompared.failure.as_ref().map(|why| format!("\n  {why}")).unwrap_or_default()
            ));
        }
        for uncompared in &checked.uncompared {
            self.compared.remove(&uncompared.test);
            self.out.add(uncompared)?;
        }
        checked.differences.iter().try_for_each(|difference| self.difference(difference))?;
        checked.failures.iter().try_for_each(|failure| self.build_failure(failure))?;
        if checked.answer == BuildCheck::RanNoTests {
            note("bt-verify: the project's own build ran no test, so it confirms nothing");
        }
        self.out.flush()
    }

    fn build_failure(&mut self, failure: &BuildFailure) -> Result<()> {
        let BuildFailure { module, step, message, .. } = failure;
        let step = if module.is_empty() { step.clone() } else { format!("{step} in {module}") };
        self.verdict.equivalent &= !failure.differs();
        match (failure.original, failure.refactored) {
            (true, true) => {
                note(format_args!(
                    "bt-verify: {step} fails on the original project too:\n{message}"
                ));
            }
            (true, false) => {
                self.show(format!("{step} fails only on the original project:\n{message}"))
            }
            (false, _) => {
                self.show(format!("{step} fails only on the emitted project:\n{message}"))
            }
        }
        self.out.add(failure)
    }

    pub fn notice(&mut self, notice: &Notice) -> Result<()> {
        note(format_args!("bt-verify: {}: {}", notice.subject, notice.message));
        self.out.add(notice)
    }

    pub fn not_compiled(
        &mut self,
        Rejected(errors): &Rejected,
        differences: Vec<Difference>,
    ) -> Result<()> {
        self.verdict.equivalent = false;
        for error in errors {
            self.show(format!("the refactored suite does not compile: {error}"));
        }
        self.out.add_all(&differences)
    }

    pub fn difference(&mut self, difference: &Difference) -> Result<()> {
        self.verdict.equivalent = false;
        self.differing.insert(difference.test.clone());
        let failure = difference.failure.as_ref().map(|failure| format!("\n  {failure}"));
        self.show(format!(
            "{} {} in the original suite and {} in the refactored one{}",
            difference.test,
            in_words(difference.original),
            in_words(difference.refactored),
            failure.unwrap_or_default()
        ));
        self.out.add(difference)
    }

    /// `unsteady` are the tests whose difference on this mutant did not repeat.
    pub fn mutant(&mut self, mutant: &Mutant, unsteady: &BTreeSet<TestId>) -> Result<()> {
        count(&mut self.verdict, mutant);
        self.unsteady.extend(unsteady.iter().cloned());
        if let Some(result) = mutant.result.as_ref().filter(|result| result.differs()) {
            let mut text = format!(
                "the suites differ on the mutant {}\n{}",
                mutant.id,
                mutant.diff.trim_end()
            );
            for (suite, tests) in
                [("original", &result.only_original), ("refactored", &result.only_refactored)]
            {
                text.extend(
                    tests
                        .iter()
                        .map(|test| format!("\n  killed only in the {suite} suite by {test}")),
                );
            }
            self.show(text);
        }
        self.out.add(mutant)?;
        self.out.flush()
    }

    pub fn conclude(mut self, is_slice: bool) -> Result<Exit> {
        for test in std::mem::take(&mut self.unsteady) {
            let message = "it kills some mutants in some runs only".to_owned();
            self.notice(&Notice { kind: NoticeKind::Flaky, subject: test.to_string(), message })?;
        }
        if self.shown > MOST_SHOWN {
            note(format_args!("bt-verify: and {} more differences", self.shown - MOST_SHOWN));
        }
        if self.passes_only_by_build || !self.compared.is_disjoint(&self.conclusive) {
            self.comparison.tests = self.compared.len() + self.comparison.only_by_build;
        } else {
            self.comparison.only_by_build = 0;
        }
        self.out.add(&self.comparison)?;
        if self.comparison.tests == 0 && !self.differ() {
            note("bt-verify: no test could be compared, so there is no verdict");
            self.first_inconclusive.iter().for_each(|why| note(format_args!("  {why}")));
            return Ok(Exit::Negative);
        }
        deliver(&self.verdict, is_slice, self.out)
    }

    fn show(&mut self, text: String) {
        self.shown += 1;
        if self.shown <= MOST_SHOWN {
            note(format_args!("bt-verify: {text}"));
        }
    }
}

/// Whether a test passed, or ran its own statements and failed. One that lacks a class or a method
/// was run with the wrong JDK or libraries, and would fail whatever was done to it.
fn is_conclusive(test: &Test) -> bool {
    const NOT_LINKED: [&str; 7] = [
        "java.lang.ClassNotFoundException",
        "java.lang.IllegalAccessError",
        "java.lang.NoClassDefFoundError",
        "java.lang.NoSuchFieldError",
        "java.lang.NoSuchMethodError",
        "java.lang.UnsatisfiedLinkError",
        "java.lang.UnsupportedClassVersionError",
    ];
    let thrown = test.failure.as_deref().and_then(|failure| failure.split(':').next());
    match test.outcome {
        Outcome::Passed => true,
        Outcome::Failed => {
            test.method.is_some() && !thrown.is_some_and(|it| NOT_LINKED.contains(&it))
        }
        _ => false,
    }
}

fn in_words(outcome: Option<Outcome>) -> &'static str {
    match outcome {
        None => "is missing",
        Some(Outcome::Passed) => "passes",
        Some(Outcome::Failed) => "fails",
        Some(Outcome::Aborted) => "is aborted",
        Some(Outcome::Skipped) => "is skipped",
        Some(Outcome::TimedOut) => "does not end",
        Some(Outcome::Crashed) => "ends its JVM",
    }
}
