//! Running the original suite with a patch.

use bt_jvm::Overlay;
use bt_lab::{Lab, QuickTrials, Subject, Traced};
use bt_stream::{
    Result,
    records::{NoticeKind, Test, TestId},
};
use std::collections::BTreeSet;

pub struct Validation<'s> {
    subject: &'s Subject<'s>,
    /// The tests that a patch must leave passing, or make pass.
    required: BTreeSet<&'s TestId>,
    known: BTreeSet<&'s TestId>,
    failing: &'s [&'s Traced],
    /// Whether `required` has been rid of tests that pass only when traced.
    checked: bool,
}

/// How the whole suite ended with a patch that it accepts.
#[derive(Clone, Copy, Default)]
pub struct Accepted {
    pub passed: usize,
    pub still_failing: usize,
}

impl<'s> Validation<'s> {
    pub fn new(subject: &'s Subject, failing: &'s [&'s Traced]) -> Self {
        let tests =
            subject.tests.iter().filter(|test| test.passes()).chain(failing.iter().copied());
        // A failure outside any test has a record only while it happens.
        let tests = tests.filter(|traced| !traced.test.name.starts_with('('));
        let known = subject.tests.iter().map(|traced| &traced.test.id).collect();
        Validation {
            subject,
            required: tests.map(|traced| &traced.test.id).collect(),
            known,
            failing,
            checked: false,
        }
    }

    /// `sampled` are passing tests that reach the patch. They and the failing tests go first, as
    /// they are the likeliest to reject it.
    pub fn judge(
        &mut self,
        lab: &mut Lab,
        trials: &mut QuickTrials,
        patch: &[Overlay],
        sampled: &[&Test],
    ) -> Result<Option<Accepted>> {
        trials.load(patch)?;
        let failing: Vec<&Test> = self.failing.iter().map(|traced| &traced.test).collect();
        let classes = sampled.chunk_by(|a, b| a.entry_class() == b.entry_class());
        // Tests that depend on their order can only be judged in the whole suite.
        let are_independent = !failing.iter().any(|test| lab.needs_earlier_tests(test));
        for tests in failing.chunks(1).chain(classes).filter(|_| are_independent) {
            let mut fails = || -> Result<bool> {
                Ok(trials.passing(tests, None)?.iter().any(|run| run.test.outcome.is_failure()))
            };
            // A passing test that is flaky must fail twice to refuse the patch.
            if fails()? && (self.is_target(&tests[0].id) || fails()?) {
                return Ok(None);
            }
        }
        match self.whole(lab, patch)? {
            // The patch may not be to blame: some tests fail now and then, or only without probes.
            Err(broken) if !self.is_target(&broken) && !self.subject.budget().is_spent() => {
                if !self.checked {
                    self.excuse_unreliable(lab)?;
                }
                Ok(self.whole(lab, patch)?.ok())
            }
            answer => Ok(answer.ok()),
        }
    }

    fn is_target(&self, id: &TestId) -> bool {
        self.failing.iter().any(|traced| traced.test.id == *id)
    }

    /// The error is the first test that should pass and does not.
    fn whole(&self, lab: &mut Lab, patch: &[Overlay]) -> Result<Result<Accepted, TestId>> {
        let (mut waiting, mut accepted, mut broken) =
            (self.required.clone(), Accepted::default(), None);
        let budget = self.subject.budget();
        lab.whole_suite(patch, |run| {
            let (id, fails) = (&run.test.id, run.test.outcome.is_failure());
            let is_new = || !self.known.contains(id);
            accepted.passed += usize::from(run.passes());
            accepted.still_failing += usize::from(fails);
            if waiting.remove(id) && !run.passes() || fails && (self.is_target(id) || is_new()) {
                broken = Some(id.clone());
            }
            broken.is_none()
        })?;
        if broken.is_none() && !waiting.is_empty() {
            budget.allows("running the suite with a change that may be a patch");
        }
        Ok(broken.or(waiting.pop_first().cloned()).map_or(Ok(accepted), Err))
    }

    fn excuse_unreliable(&mut self, lab: &mut Lab) -> Result<()> {
        self.checked = true;
        let mut passing = BTreeSet::new();
        lab.whole_suite(&[], |run| {
            passing.extend(run.passes().then_some(run.test.id));
            !self.subject.budget().is_spent()
        })?;
        if self.subject.budget().is_spent() {
            return Ok(());
        }
        for id in self.required.clone() {
            if !passing.contains(id) && !self.is_target(id) {
                self.required.remove(id);
                let message =
                    "a patch need not pass it, as it does not always pass without one".to_owned();
                lab.notice(NoticeKind::Flaky, id.as_str(), message);
            }
        }
        Ok(())
    }
}
