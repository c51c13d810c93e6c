//! Thousands of short runs in one JVM, of main code that has switches compiled into it.
//!
//! The project's classes stay loaded from one trial to the next, which makes a trial cost about a
//! millisecond more than its test. The drawback is that a trial can spoil static state, so a
//! failing test is run again, undisturbed, after each trial that changed how it ends.

use crate::{
    Action, Budget, Lab, Program, Reach, Run, Subject, Switching, Traced, Watched,
    bench::{
        Bench, IsolationLevel, batch, fails_to_initialise, has_come, loses_jvm, same_class, set,
        set_by_fragment, thrown,
    },
};
use bt_jvm::{Batch, JavaSources, Overlay};
use bt_model::{Detail, Model};
use bt_stream::{
    Result,
    records::{Notice, NoticeKind, Outcome, Test},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

/// A test that hung when traced is stopped after so many steps, to see where it is.
const STEPS_OF_A_HANG: u64 = 300_000;
/// A trial is stopped after this many steps, plus so many times those of the undisturbed test.
const SPARE_STEPS: u64 = 50_000;
const STEP_FACTOR: u64 = 40;
/// The same for passing tests, whose steps have not been counted.
const STEPS_OF_A_PASSING_TEST: u64 = 5_000_000;

/// By [`Fragment::key`](crate::Fragment::key), what is done during each fragment.
pub type Actions = BTreeMap<String, Action>;

pub struct QuickTrials<'a> {
    bench: Bench<'a>,
    level: IsolationLevel,
    /// How long each watched test takes.
    durations: BTreeMap<String, Duration>,
    /// The watched tests that have run since the classes were loaded.
    warm: BTreeSet<String>,
    has_switches: bool,
}

impl Lab<'_> {
    /// Compiles the project as a [`Program`] with switches wherever the `failing` tests may reach.
    /// `work` gets that with the model from which it was made, and a lab and trials to run it.
    pub fn with_program<'s, T>(
        subject: &'s Subject,
        java: JavaSources,
        switching: Switching,
        failing: &[&Traced],
        work: impl FnOnce(Program<'s>, &Model, &mut Lab, &mut QuickTrials) -> Result<T>,
    ) -> Result<(T, Vec<Notice>)> {
        let detail = match switching {
            Switching::Off => None,
            Switching::Mutants => Some(Detail::Constants),
            Switching::Repairs => Some(Detail::Full),
        };
        let probe = |model| {
            let (mut program, probed) =
                Program::read(subject, &model, switching, &Reach::of(subject, failing))?;
            if switching != Switching::Off {
                program.add_declarations(subject)?;
            }
            Ok(((program, model), probed))
        };
        Lab::open(subject, java, detail, probe, |lab, bench, (program, model)| {
            for (file, line) in program.left_out() {
                let message = format!(
                    "the method on line {line} is too large for probes, so its statements are not ranked"
                );
                lab.notice(NoticeKind::Other, file, message);
            }
            let has_switches = switching != Switching::Off;
            work(
                program,
                &model,
                lab,
                &mut QuickTrials { has_switches, ..QuickTrials::on(bench, subject) },
            )
        })
    }
}

impl<'a> QuickTrials<'a> {
    pub(crate) fn on(bench: Bench<'a>, subject: &Subject) -> Self {
        // If the build gives each class a JVM of its own, a kept JVM would end after each trial.
        let forks = subject.project.modules.iter().any(|module| module.run.fork_per_class);
        let level = if forks { IsolationLevel::Reloaded } else { IsolationLevel::Kept };
        QuickTrials {
            bench,
            level,
            durations: BTreeMap::new(),
            warm: BTreeSet::new(),
            has_switches: true,
        }
    }

    /// Loads the project's classes anew, with these layers over them.
    pub fn load(&mut self, layers: &[Overlay]) -> Result<()> {
        self.warm.clear();
        self.bench.trials.stop_kept();
        self.bench.begin(layers)
    }

    /// Runs the traced test classes in their order, without the tests that lost their JVM. That gets
    /// half of the budget if trials are to follow. If it is cut short, the failing tests still run.
    pub fn whole_suite(&mut self, mut take: impl FnMut(Run)) -> Result<()> {
        let (budget, mut uninitialised) = (self.budget(), Vec::new());
        let mut done = BTreeSet::new();
        for only_failing in [false, true] {
            let earlier = done.clone();
            let is_wanted = |test: &&Test| {
                !never_ends(test)
                    && (!only_failing || test.outcome.is_failure() && !earlier.contains(&test.id))
            };
            let wanted = |class: &[&Test]| {
                let tests = Vec::from_iter(class.iter().copied().filter(is_wanted));
                let mut batch = (!tests.is_empty()).then(|| batch(&tests, sparing(60)))?;
                batch.only.retain(|_| tests.len() < class.len());
                Some(batch)
            };
            let until = budget.end_of_part(if self.has_switches { 2 } else { 1 });
            self.bench.whole_suite(until, self.level, wanted, |run| {
                // A runner that cannot leave tests out reports some of them again.
                if earlier.contains(&run.test.id) {
                    return true;
                }
                done.insert(run.test.id.clone());
                if fails_to_initialise(&run.test) {
                    uninitialised.push(run.test);
                } else {
                    take(run);
                }
                true
            })?;
            if !has_come(until) {
                break;
            }
            budget.leave_out("running the rest of the tests for their coverage");
        }
        for test in uninitialised.iter().take_while(|_| !budget.is_spent()) {
            take(self.single(test, &batch(&[test], sparing(60)))?);
        }
        Ok(())
    }

    pub fn budget(&self) -> &'a Budget {
        self.bench.subject.budget()
    }

    /// Runs a failing test by itself, so that it initialises each class that it uses.
    pub fn on_new_classes(&mut self, watched: &Watched) -> Result<Run> {
        let test = &watched.traced.test;
        let mut batch = batch(&[test], sparing(20));
        set(
            &mut batch,
            "steps",
            if never_ends(test) { STEPS_OF_A_HANG } else { STEPS_OF_A_PASSING_TEST },
        );
        self.reloaded(test, &batch)
    }

    fn reloaded(&mut self, test: &Test, batch: &Batch) -> Result<Run> {
        self.bench.begin(&self.bench.layers.clone())?;
        self.bench.single(IsolationLevel::Reloaded, test, batch)
    }

    /// Runs a failing test undisturbed and notes all that it does. There is no answer if it does
    /// not fail in the same way twice, so that no trial of it would mean anything.
    pub fn watch<'s>(
        &mut self,
        traced: &'s Traced,
        program: &Program,
    ) -> Result<Option<Watched<'s>>> {
        let test = &traced.test;
        if test.outcome == Outcome::Crashed {
            return Ok(None);
        }
        let mut batch = batch(&[test], sparing(60));
        if never_ends(test) {
            batch.timeout = Duration::from_secs(10);
            set(&mut batch, "steps", STEPS_OF_A_HANG);
        }
        let mut watching = batch.clone();
        set(&mut watching, "watch", true);
        for is_fresh in [false, true] {
            if is_fresh {
                self.load(&self.bench.layers.clone())?;
            }
            let run = self.single(test, &watching)?;
            if run.test.outcome != Outcome::Failed || run.fragments.is_empty() {
                continue;
            }
            let start = Instant::now();
            let again = self.single(test, &batch)?;
            if thrown(&again.test) == thrown(&run.test)
                && (never_ends(test)
                    || fails_to_initialise(test)
                    || thrown(&run.test) == thrown(test))
            {
                self.durations.insert(test.id.to_string(), start.elapsed());
                self.warm.insert(test.id.to_string());
                return Ok(Some(Watched::of(traced, run, program)));
            }
        }
        Ok(None)
    }

    /// Runs a failing test with actions in some fragments, and `elsewhere` in all the others.
    pub fn trial(
        &mut self,
        watched: &Watched,
        actions: &Actions,
        elsewhere: Option<&Action>,
    ) -> Result<Run> {
        let test = &watched.traced.test;
        let steps = match never_ends(test) {
            true => STEPS_OF_A_HANG,
            false => {
                let steps: u64 = watched.details.iter().map(|details| details.steps).sum();
                SPARE_STEPS + steps * STEP_FACTOR
            }
        };
        // Static initialisers can take more steps than the test, and a class is lost if one is stopped.
        if self.warm.insert(test.id.to_string()) {
            let mut first = batch(&[test], sparing(20));
            let steps = if never_ends(test) { steps } else { steps.max(STEPS_OF_A_PASSING_TEST) };
            set(&mut first, "steps", steps);
            self.single(test, &first)?;
        }
        let usual = self.durations.get(test.id.as_str()).copied().unwrap_or_default();
        let mut undisturbed = Batch::single(test, usual * 10 + Duration::from_secs(5));
        set(&mut undisturbed, "steps", steps);
        let mut batch = undisturbed.clone();
        set_by_fragment(&mut batch, test, "act", actions);
        elsewhere.inspect(|action| set(&mut batch, "everywhere", action));
        let run = self.single(test, &batch)?;
        let is_as_watched = |run: &Run| {
            let failures = |run: &Run| Vec::from_iter(run.fragments.iter().map(|one| one.failed));
            thrown(&run.test) == thrown(&watched.run.test)
                && failures(run) == failures(&watched.run)
        };
        if !is_as_watched(&run) && !is_as_watched(&self.single(test, &undisturbed)?) {
            self.load(&self.bench.layers.clone())?;
        }
        Ok(run)
    }

    /// Runs passing tests, with an action at every execution of its switch if there is one.
    pub fn passing(&mut self, tests: &[&Test], action: Option<&Action>) -> Result<Vec<Run>> {
        let mut runs = Vec::new();
        for class in tests.chunk_by(|a, b| same_class(a, b)) {
            let mut batch = batch(class, sparing(if action.is_some() { 5 } else { 20 }));
            if let Some(action) = action {
                set(&mut batch, "everywhere", action);
                set(&mut batch, "steps", STEPS_OF_A_PASSING_TEST);
            }
            let until = self.budget().end_of_part(1);
            runs.extend(self.bench.run_until(until, self.level, &class[0].module, &batch)?);
        }
        Ok(runs)
    }

    fn single(&mut self, test: &Test, batch: &Batch) -> Result<Run> {
        if fails_to_initialise(test) {
            return self.reloaded(test, batch);
        }
        self.bench.single(self.level, test, batch)
    }
}

/// A test that fills the heap is most likely in an endless loop too.
fn never_ends(test: &Test) -> bool {
    loses_jvm(test) || thrown(test) == Some("java.lang.OutOfMemoryError")
}

/// A time limit with some seconds to spare for class-level set-up, which the trace did not time.
fn sparing(seconds: u64) -> impl Fn(Duration) -> Duration {
    move |longest| longest.saturating_mul(5) + Duration::from_secs(seconds)
}
