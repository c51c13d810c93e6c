//! Running one test class without a mutant, to find the cheapest kind of JVM in which it passes.

use crate::{Schemata, context::Context, recording::RecordedClass};
use bt_jvm::{Batch, Isolation, Report, TestClass, Trials};
use bt_stream::{
    Result,
    records::{Outcome, Test, TestId},
};
use std::{collections::BTreeSet, time::Instant};

pub(crate) struct Rehearsal<'r> {
    pub schemata: &'r Schemata,
    pub class: &'r TestClass,
    pub batch: &'r Batch,
    pub origin: &'r dyn Fn(&Test) -> TestId,
    pub passing: &'r BTreeSet<TestId>,
}

impl Rehearsal<'_> {
    pub fn record(&self, trials: &mut Trials) -> Result<RecordedClass> {
        let has_context = trials.has_context(self.class);
        if has_context && let Some(kept) = self.kept(trials)? {
            return Ok(kept);
        }
        let warm = self.fresh(trials, Isolation::ClassLoader)?;
        if self.has_failed(&warm) {
            let cold = self.fresh(trials, Isolation::Jvm)?;
            return Ok(if self.passed(&cold) > self.passed(&warm) { cold } else { warm });
        }
        // Whatever it has left behind would cost a new JVM for each mutant.
        if !has_context
            && trials.wears_out(&self.class.module)?
            && let Some(kept) = self.kept(trials)?
        {
            return Ok(RecordedClass { loaded: warm.loaded, ..kept });
        }
        Ok(warm)
    }

    fn fresh(&self, trials: &mut Trials, isolation: Isolation) -> Result<RecordedClass> {
        trials.begin(&self.schemata.variants.switched())?;
        self.timed(isolation, || trials.run(isolation, &self.class.module, self.batch))
    }

    /// There is no answer if the class does not pass in the JVM that others have used.
    fn kept(&self, trials: &mut Trials) -> Result<Option<RecordedClass>> {
        let (overlays, module) = (self.schemata.variants.switched(), &self.class.module);
        trials.begin(&overlays)?;
        let mut run =
            || self.timed(Isolation::Jvm, || trials.run_kept(&overlays, module, self.batch));
        let first = run()?;
        if self.has_failed(&first) {
            return Ok(None);
        }
        Ok(Some(RecordedClass { context: Some(Context::of(&first, &run()?)), ..first }))
    }

    fn timed(
        &self,
        isolation: Isolation,
        run: impl FnOnce() -> Result<Report>,
    ) -> Result<RecordedClass> {
        let started = Instant::now();
        let (report, class) = (run()?, self.class.clone());
        let recorded =
            RecordedClass::new(class, isolation, report, started.elapsed(), self.origin)?;
        Ok(RecordedClass { is_partial: !self.batch.only.is_empty(), ..recorded })
    }

    fn passed(&self, recorded: &RecordedClass) -> usize {
        recorded.passed().filter(|id| self.passing.contains(id)).count()
    }

    fn has_failed(&self, recorded: &RecordedClass) -> bool {
        recorded.tests.iter().any(|test| {
            test.test.outcome != Outcome::Passed
                && (self.passing.contains(&test.origin)
                    || test.test.outcome.is_failure() && self.passed(recorded) == 0)
        })
    }
}
