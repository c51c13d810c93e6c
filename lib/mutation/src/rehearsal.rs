//! Running each test class without a mutant, to find the cheapest kind of JVM in which it passes.

use crate::{
    Extent, Recording, Schemata, Worker,
    context::KeptContext,
    recording::{Infection, RecordedClass, Seen, share},
};
use bt_host::Progress;
use bt_jvm::{Batch, Isolation, Report, TestClass, Trials};
use bt_stream::{
    Result,
    records::{Outcome, Test, TestId},
};
use std::{
    collections::{BTreeSet, HashMap},
    time::{Duration, Instant},
};

impl Recording {
    /// Records as much of each class as `extent` says.
    ///
    /// Each class starts from fresh static state, so that it sees every initialiser that it needs.
    /// Those with a context, such as Spring's or a server, share one JVM.
    ///
    /// `origin` folds a test into that of the original suite. A class in which one of the `passing`
    /// tests does not pass in a warm JVM gets JVMs of its own, now and for every mutant.
    pub fn of_some(
        worker: &mut Worker,
        schemata: &Schemata,
        origin: &dyn Fn(&Test) -> TestId,
        passing: &BTreeSet<TestId>,
        timeout: Duration,
        extent: &dyn Fn(&TestClass) -> Extent,
    ) -> Result<Recording> {
        let wanted = |class: TestClass| match extent(&class) {
            Extent::Nothing => None,
            Extent::Tests(only) => Some((class, only)),
            Extent::Whole => Some((class, Vec::new())),
            Extent::SharingState => Some((TestClass { shares_state: true, ..class }, Vec::new())),
        };
        let listed = Vec::from_iter(worker.classes()?.into_iter().filter_map(wanted));
        let progress = Progress::counting("recording what the tests reach", listed.len());
        let mut classes = Vec::new();
        for (class, only) in listed {
            let mut batch = Batch { only, ..Batch::whole(&class.name, timeout) };
            batch.properties.insert("bt.mutants.record".to_owned(), schemata.switches.to_string());
            let rehearsal = Rehearsal { schemata, class: &class, batch: &batch, origin, passing };
            classes.push(rehearsal.record(&mut worker.trials)?);
            progress.advance();
        }
        share(&mut classes);
        Ok(Recording { classes })
    }
}

struct Rehearsal<'r> {
    schemata: &'r Schemata,
    class: &'r TestClass,
    batch: &'r Batch,
    origin: &'r dyn Fn(&Test) -> TestId,
    passing: &'r BTreeSet<TestId>,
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
        // A class that leaves a server running would otherwise cost a new JVM for each mutant.
        if !has_context
            && trials.needs_jvm_restart(&self.class.module)?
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
        Ok(Some(RecordedClass { context: Some(context_of(&first, &run()?)), ..first }))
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

/// Compares two runs of a class in one context.
fn context_of(first: &RecordedClass, second: &RecordedClass) -> KeptContext {
    let passed = second.tests.iter().filter(|it| it.test.outcome == Outcome::Passed);
    let again: HashMap<_, _> = passed.map(|it| (&it.test.id, &it.seen)).collect();
    let tests = first.tests.iter().filter(|it| it.test.outcome == Outcome::Passed);
    let stretches = tests.map(|it| (&it.seen, again.get(&it.test.id).copied()));
    let mut once = BTreeSet::new();
    for (seen, again) in stretches.chain([(&first.outside, Some(&second.outside))]) {
        let changes = |seen: &Seen, number: usize| seen.of(Some(number)).1 > Infection::None;
        once.extend(seen.mutants.keys().filter(|number| {
            // The second run may reach the same code, though not from the initialiser.
            seen.of(Some(**number)).1 == Infection::Initialising
                || changes(seen, **number) && !again.is_some_and(|again| changes(again, **number))
        }));
    }
    let in_tests: u64 = first.tests.iter().map(|it| it.seen.shared_ticks).sum();
    KeptContext { once, start: first.overhead, ticks: first.outside.ticks + in_tests }
}
