//! The one engine for running tests again and again.
//!
//! A trial lays some classes over a compiled project, and runs tests on them from untouched files
//! and fresh static state. A mutant, a forced condition, an injected exception, a standalone
//! fragment and the rerun of a flaky test differ only in those classes and in their batches.

use crate::{
    Batch, Isolation, Jdk, Overlay, Report, RunOptions, Runners, Sandbox, Statics, TestClass,
};
use bt_stream::Result;
use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

/// How the JVMs of trials differ from those of the build tool.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TrialOptions {
    /// See [`RunOptions::boot`].
    pub boot: Vec<PathBuf>,
    /// See [`RunOptions::hook`].
    pub hook: Option<String>,
    /// For the JVMs that load the project's classes anew for each trial.
    pub warm: Vec<String>,
    /// For the others.
    pub cold: Vec<String>,
}

impl TrialOptions {
    /// A class of `runtime` is told about the tests, and all JVMs get the options `jvm`.
    pub fn hooked(runtime: PathBuf, hook: &str, jvm: Vec<String>) -> TrialOptions {
        TrialOptions {
            boot: vec![runtime],
            hook: Some(hook.to_owned()),
            warm: jvm.clone(),
            cold: jvm,
        }
    }

    pub fn for_jvm(&self, isolation: Isolation) -> RunOptions {
        let jvm = if isolation == Isolation::Jvm { &self.cold } else { &self.warm };
        RunOptions { boot: self.boot.clone(), jvm: jvm.clone(), hook: self.hook.clone(), isolation }
    }
}

/// How long a test may take in a trial, which often makes it hang.
#[derive(Clone, Copy, Debug)]
pub enum TimeLimit {
    /// It was timed in a trial that changed nothing, class-level set-up included.
    Rehearsed(Duration),
    /// It was timed as part of its suite, where earlier tests may have done its set-up.
    Traced(Duration),
}

impl TimeLimit {
    pub fn duration(self) -> Duration {
        let (usual, spare_seconds) = match self {
            TimeLimit::Rehearsed(usual) => (usual, 5),
            TimeLimit::Traced(usual) => (usual, 60),
        };
        usual.saturating_mul(10).saturating_add(Duration::from_secs(spare_seconds))
    }
}

/// JVMs for one suite, and the files that they work on.
pub struct Trials<'a> {
    pristine: &'a Sandbox,
    sandbox: &'a Sandbox,
    warm: Runners<'a>,
    cold: Runners<'a>,
    kept: Runners<'a>,
    /// What `kept` has loaded, if it is running.
    kept_overlays: Option<Vec<Overlay>>,
    until: Option<Instant>,
}

impl<'a> Trials<'a> {
    /// Tests run in `sandbox`, which is a duplicate of the compiled `pristine` one.
    pub fn new(
        jdk: &'a Jdk,
        pristine: &'a Sandbox,
        sandbox: &'a Sandbox,
        options: &TrialOptions,
    ) -> Self {
        let runners = |isolation| Runners::new(jdk, sandbox, options.for_jvm(isolation));
        Trials {
            pristine,
            sandbox,
            warm: runners(Isolation::ClassLoader),
            cold: runners(Isolation::Jvm),
            kept: runners(Isolation::Jvm),
            kept_overlays: None,
            until: None,
        }
    }

    /// The test classes of all modules, in the order in which they run.
    pub fn classes(&mut self) -> Result<Vec<TestClass>> {
        self.warm.reset(&[]);
        Ok(self.warm.classes()?.0)
    }

    /// Whether one of the [`Trials::classes`] starts an application context.
    pub fn has_context(&self, class: &TestClass) -> bool {
        self.warm.declarations.get(&class.key()).is_some_and(|it| it.has_context)
    }

    /// The fields of one of the [`Trials::classes`], if they are the only sign that it shares state.
    pub fn statics(&self, class: &TestClass) -> Option<&Statics> {
        self.warm.declarations.get(&class.key())?.statics.as_ref()
    }

    /// Starts a trial: forgets what tests have done, in memory and on disk.
    pub fn begin(&mut self, overlays: &[Overlay]) -> Result<()> {
        self.warm.reset(overlays);
        self.cold.reset(overlays);
        self.restore_files()
    }

    /// Undoes what tests have done on disk, and leaves the JVMs as they are.
    pub fn restore_files(&self) -> Result<()> {
        self.sandbox.roll_back(self.pristine)
    }

    /// Stops the JVMs of all other modules.
    pub fn keep_only(&mut self, module: &str) {
        [&mut self.warm, &mut self.cold, &mut self.kept]
            .into_iter()
            .for_each(|it| it.keep_only(module));
    }

    /// Later batches end at this time, or on an interrupt, and report only the tests that are done.
    pub fn stop_at(&mut self, until: Option<Instant>) {
        self.until = until;
    }

    /// Runs a batch of the trial. It meets the state that earlier ones with the same isolation left.
    pub fn run(&mut self, isolation: Isolation, module: &str, batch: &Batch) -> Result<Report> {
        if isolation == Isolation::ClassLoader {
            return self.warm.run(module, batch, self.until);
        }
        self.cold.keep_only(module);
        self.cold.run(module, batch, self.until)
    }

    /// Ends the trial, and says whether the module's warm JVM must be replaced, as it must when a
    /// test has left a server running.
    pub fn needs_jvm_restart(&mut self, module: &str) -> Result<bool> {
        self.warm.of(module)?.wears_out()
    }

    /// Runs a batch in a JVM that lasts from trial to trial, with all its state, until other
    /// overlays are asked for. The caller must make sure that this state did no harm.
    pub fn run_kept(
        &mut self,
        overlays: &[Overlay],
        module: &str,
        batch: &Batch,
    ) -> Result<Report> {
        if !self.keeps(overlays) {
            self.kept.reset(overlays);
            self.kept_overlays = Some(overlays.to_vec());
        }
        self.kept.run(module, batch, self.until)
    }

    /// Whether [`Trials::run_kept`] would meet the state of earlier trials.
    pub fn keeps(&self, overlays: &[Overlay]) -> bool {
        self.kept_overlays.as_deref() == Some(overlays)
    }

    pub fn stop_kept(&mut self) {
        self.kept.reset(&[]);
        self.kept_overlays = None;
    }

    /// An unused path that goes away with the sandbox.
    pub fn spare_path(&self) -> PathBuf {
        self.sandbox.spare_path()
    }
}
