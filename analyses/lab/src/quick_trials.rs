//! Thousands of short runs in one JVM, of main code that has switches compiled into it.
//!
//! The project's classes stay loaded from one trial to the next, which makes a trial cost about a
//! millisecond more than its test. The drawback is that a trial can spoil static state, so a
//! failing test is run again, undisturbed, after each trial that changed how it ends.

use crate::{Action, Lab, Probed, Program, Run, Subject, Traced, Watched, lab::same_class};
use bt_host::Progress;
use bt_jvm::{
    Batch, Isolation, JavaSources, Jdk, Overlay, RunOptions, Runners, Sandbox, java_sources,
};
use bt_stream::{
    Result,
    records::{Notice, Outcome, Test},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

const RUNTIME: JavaSources = java_sources!("btlab": LabSwitches, Action, Watch);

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
    subject: &'a Subject<'a>,
    sandbox: &'a Sandbox,
    pristine: &'a Sandbox,
    runners: Runners<'a>,
    layers: Vec<Overlay>,
    /// How long each watched test takes.
    durations: BTreeMap<String, Duration>,
    /// The watched tests that have run since the classes were loaded.
    warm: BTreeSet<String>,
}

impl Lab<'_> {
    /// Compiles the project with the switches of a [`Program`], and lends a lab and trials to `work`.
    pub fn with_trials<T>(
        subject: &Subject,
        java: JavaSources,
        probed: Probed,
        work: impl FnOnce(&mut Lab, &mut QuickTrials) -> Result<T>,
    ) -> Result<(T, Vec<Notice>)> {
        Lab::with_fallback(
            subject,
            &[RUNTIME, java].concat(),
            (probed.switched, probed.marked),
            |lab| {
                let (jdk, pristine) = (Jdk::of(&subject.project)?, lab.pristine);
                let sandbox = pristine.duplicate()?;
                // Where each class gets a JVM of its own, each trial would too.
                let forks = subject.project.modules.iter().any(|module| module.run.fork_per_class);
                let options = RunOptions {
                    boot: vec![lab.runtime.clone()],
                    jvm: ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"].map(String::from).into(),
                    hook: Some("btlab.LabSwitches".to_owned()),
                    isolation: if forks { Isolation::ClassLoader } else { Isolation::Jvm },
                };
                let mut trials = QuickTrials {
                    subject,
                    sandbox: &sandbox,
                    pristine,
                    runners: Runners::new(&jdk, &sandbox, options),
                    layers: Vec::new(),
                    durations: BTreeMap::new(),
                    warm: BTreeSet::new(),
                };
                work(lab, &mut trials)
            },
        )
    }
}

impl<'a> QuickTrials<'a> {
    /// Loads the project's classes anew, with these layers over them.
    pub fn load(&mut self, layers: &[Overlay]) -> Result<()> {
        self.layers = layers.to_vec();
        self.warm.clear();
        self.runners.reset(layers);
        self.sandbox.roll_back(self.pristine)
    }

    /// Runs the traced test classes in their order, without the tests that lost their JVM.
    pub fn whole_suite(&mut self, mut take: impl FnMut(Run)) -> Result<()> {
        let tests: Vec<&Test> = self.subject.tests.iter().map(|traced| &traced.test).collect();
        let classes: Vec<&[&Test]> = tests.chunk_by(|a, b| same_class(a, b)).collect();
        let progress = Progress::counting("running test classes", classes.len());
        for class in classes {
            let sound: Vec<&Test> =
                class.iter().copied().filter(|test| !never_ends(test)).collect();
            if !sound.is_empty() {
                let mut batch = batch(&sound, Duration::from_secs(60));
                batch.only.retain(|_| sound.len() < class.len());
                self.runners.keep_only(&class[0].module);
                self.run(&class[0].module, &batch)?.into_iter().for_each(&mut take);
            }
            progress.advance();
        }
        self.sandbox.roll_back(self.pristine)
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
        let mut batch = batch(&[test], Duration::from_secs(60));
        if never_ends(test) {
            batch.timeout = Duration::from_secs(10);
            batch.properties.insert("bt.lab.steps".to_owned(), STEPS_OF_A_HANG.to_string());
        }
        let mut watching = batch.clone();
        watching.properties.insert("bt.lab.watch".to_owned(), true.to_string());
        for is_fresh in [false, true] {
            if is_fresh {
                self.load(&self.layers.clone())?;
            }
            let run = self.single(test, &watching)?;
            if run.test.outcome != Outcome::Failed || run.fragments.is_empty() {
                continue;
            }
            let start = Instant::now();
            let again = self.single(test, &batch)?;
            if thrown(&again.test) == thrown(&run.test)
                && (never_ends(test) || thrown(&run.test) == thrown(test))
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
            let mut first = batch(&[test], Duration::from_secs(20));
            let steps = if never_ends(test) { steps } else { steps.max(STEPS_OF_A_PASSING_TEST) };
            first.properties.insert("bt.lab.steps".to_owned(), steps.to_string());
            self.single(test, &first)?;
        }
        let usual = self.durations.get(test.id.as_str()).copied().unwrap_or_default();
        let mut undisturbed = Batch::single(test, usual * 10 + Duration::from_secs(5));
        undisturbed.properties.insert("bt.lab.steps".to_owned(), steps.to_string());
        let mut batch = undisturbed.clone();
        batch.properties.insert("bt.lab.test".to_owned(), test.name.clone());
        batch.properties.extend(elsewhere.map(everywhere));
        let property =
            |(key, action): (&String, &Action)| (format!("bt.lab.in.{key}"), action.to_string());
        batch.properties.extend(actions.iter().map(property));
        let run = self.single(test, &batch)?;
        let is_as_watched = |run: &Run| {
            let failures = |run: &Run| Vec::from_iter(run.fragments.iter().map(|one| one.failed));
            thrown(&run.test) == thrown(&watched.run.test)
                && failures(run) == failures(&watched.run)
        };
        if !is_as_watched(&run) && !is_as_watched(&self.single(test, &undisturbed)?) {
            self.load(&self.layers.clone())?;
        }
        Ok(run)
    }

    /// Runs passing tests, with an action at every execution of its switch if there is one.
    pub fn passing(&mut self, tests: &[&Test], action: Option<&Action>) -> Result<Vec<Run>> {
        let mut runs = Vec::new();
        for class in tests.chunk_by(|a, b| same_class(a, b)) {
            let mut batch =
                batch(class, Duration::from_secs(if action.is_some() { 5 } else { 20 }));
            if let Some(action) = action {
                let steps = ("bt.lab.steps".to_owned(), STEPS_OF_A_PASSING_TEST.to_string());
                batch.properties.extend([everywhere(action), steps]);
            }
            runs.extend(self.run(&class[0].module, &batch)?);
        }
        Ok(runs)
    }

    fn single(&mut self, test: &Test, batch: &Batch) -> Result<Run> {
        let runs = self.run(&test.module, batch)?;
        Ok(runs.into_iter().find(|run| run.test.id == test.id).unwrap_or_else(|| Run {
            test: Test { outcome: Outcome::Skipped, failure: None, ..test.clone() },
            fragments: Vec::new(),
        }))
    }

    fn run(&mut self, module: &str, batch: &Batch) -> Result<Vec<Run>> {
        self.runners.of(module)?.run(batch)?.tests.into_iter().map(Run::decode).collect()
    }
}

fn everywhere(action: &Action) -> (String, String) {
    ("bt.lab.everywhere".to_owned(), action.to_string())
}

/// The class of what a test threw.
fn thrown(test: &Test) -> Option<&str> {
    test.failure.as_ref().and_then(|failure| failure.split(':').next())
}

/// A test that fills the heap is most likely in an endless loop too.
fn never_ends(test: &Test) -> bool {
    matches!(test.outcome, Outcome::TimedOut | Outcome::Crashed)
        || thrown(test) == Some("java.lang.OutOfMemoryError")
}

/// `spare` leaves room for class-level set-up, which the trace did not time.
fn batch(tests: &[&Test], spare: Duration) -> Batch {
    let longest = tests.iter().map(|test| test.duration_ms).max().unwrap_or(0);
    let timeout = Duration::from_millis(longest.saturating_mul(5)) + spare;
    let only = tests.iter().map(|test| test.id.clone()).collect();
    Batch { only, ..Batch::whole(tests[0].entry_class(), timeout) }
}
