//! Running one suite against one mutant after another.

use crate::{Prepared, Recording, Schemata, Selection};
use bt_host::remove_tree;
use bt_jvm::{Batch, Isolation, Jdk, Overlay, Report, RunOptions, Runners, Sandbox, TestClass};
use bt_stream::{
    Result,
    records::{Outcome, TestId},
};
use std::{
    collections::{BTreeSet, HashMap},
    mem,
    path::PathBuf,
};

const TUNING: [&str; 4] = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:+UseSerialGC",
    // Switches make methods longer, and the JVM would interpret the longest for ever.
    "-XX:-DontCompileHugeMethods",
];

/// A test that does not pass under these runs cold.
const WARM_TUNING: [&str; 9] = [
    // A small heap ends a mutant that fills it sooner.
    "-Xmx768m",
    "-Xmn96m",
    "-XX:MaxHeapFreeRatio=100",
    "-XX:+UseTransparentHugePages",
    // The project's classes are loaded again for each mutant.
    "-XX:MetaspaceSize=128m",
    "-XX:-BytecodeVerificationRemote",
    // Every job has JVMs of its own to warm, and no idle core on which to optimise at length.
    "-XX:FreqInlineSize=60",
    "-XX:LoopOptsCount=5",
    "-XX:-LoopUnswitching",
];

/// The tests of the original suite that notice a mutant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Kills {
    pub tests: BTreeSet<TestId>,
    /// One of them would not have ended.
    pub endless: bool,
}

/// JVMs for one suite, and the files that they work on.
pub struct Worker<'a> {
    pristine: &'a Sandbox,
    sandbox: &'a Sandbox,
    warm: Runners<'a>,
    cold: Runners<'a>,
    /// The folder for the class of the latest mutant.
    own_class: PathBuf,
}

impl<'a> Worker<'a> {
    /// Tests run in `sandbox`, which is a duplicate of the compiled `pristine` one.
    pub fn new(
        jdk: &'a Jdk,
        pristine: &'a Sandbox,
        sandbox: &'a Sandbox,
        schemata: &Schemata,
    ) -> Self {
        let runners = |isolation, tuning: &[&str]| {
            let options = RunOptions {
                boot: vec![schemata.runtime.clone()],
                jvm: TUNING.iter().chain(tuning).map(ToString::to_string).collect(),
                hook: Some("btmutate.Session".to_owned()),
                isolation,
            };
            Runners::new(jdk, sandbox, options)
        };
        let directives = format!("-XX:CompilerDirectivesFile={}", schemata.directives.display());
        // Classes that last for one mutant never repay the optimising compiler, but the JDK's do.
        let warm = runners(Isolation::ClassLoader, &[&WARM_TUNING[..], &[&directives]].concat());
        let cold = runners(Isolation::Jvm, &["-XX:TieredStopAtLevel=1"]);
        Worker { pristine, sandbox, warm, cold, own_class: sandbox.spare_path() }
    }

    /// Runs the selected tests, in fresh JVMs if that is the `isolation` asked for.
    pub fn kills(
        &mut self,
        schemata: &Schemata,
        mutant: &Prepared,
        recording: &Recording,
        selection: &Selection,
        isolation: Isolation,
    ) -> Result<Kills> {
        let mut kills = Kills::default();
        let mut has_begun = false;
        for class in &recording.classes {
            let Some((tests, batch)) = selection.batch(mutant, class, kills.endless) else {
                continue;
            };
            if !mem::replace(&mut has_begun, true) {
                let overlays = self.overlays(schemata, mutant, isolation)?;
                self.reset(&overlays)?;
            }
            let isolation = if isolation == Isolation::Jvm { isolation } else { class.isolation };
            let report = self.run(isolation, &class.class.module, &batch)?;
            let by_id: HashMap<_, _> = report.tests.iter().map(|ran| (&ran.test.id, ran)).collect();
            for recorded in tests {
                // A test is missing when the mutant broke what makes its parameters.
                let ran = by_id.get(&recorded.test.id);
                let endless = ran.is_some_and(|ran| {
                    ran.observation.is_some() || ran.test.outcome == Outcome::TimedOut
                });
                if endless || ran.is_none_or(|ran| ran.test.outcome.is_failure()) {
                    kills.tests.insert(recorded.origin.clone());
                    kills.endless |= endless;
                }
            }
            let broken = report
                .tests
                .iter()
                .filter(|ran| ran.test.outcome.is_failure() && ran.test.is_class_level());
            let is_new = |id: &&TestId| class.tests.iter().all(|known| known.test.id != **id);
            kills.tests.extend(broken.map(|ran| &ran.test.id).filter(is_new).cloned());
        }
        Ok(kills)
    }

    /// Runs in fresh JVMs are the check on all short cuts, so they keep every switch.
    fn overlays(
        &mut self,
        schemata: &Schemata,
        mutant: &Prepared,
        isolation: Isolation,
    ) -> Result<Vec<Overlay>> {
        match (&mutant.replacement, mutant.number, isolation) {
            (Some((replacement, _)), ..) => Ok(schemata.variants.replaced(replacement)),
            (None, Some(number), Isolation::ClassLoader) => {
                // A warm JVM reads a path only once.
                remove_tree(&mem::replace(&mut self.own_class, self.sandbox.spare_path()));
                schemata.variants.specialised(number, &self.own_class)
            }
            _ => Ok(schemata.variants.switched()),
        }
    }

    pub(crate) fn classes(&mut self) -> Result<Vec<TestClass>> {
        self.warm.reset(&[]);
        Ok(self.warm.classes()?.0)
    }

    /// Forgets what tests have done, in memory and on disk.
    pub(crate) fn reset(&mut self, overlays: &[Overlay]) -> Result<()> {
        self.warm.reset(overlays);
        self.cold.reset(overlays);
        self.sandbox.roll_back(self.pristine)
    }

    pub(crate) fn run(
        &mut self,
        isolation: Isolation,
        module: &str,
        batch: &Batch,
    ) -> Result<Report> {
        let runners = if isolation == Isolation::Jvm { &mut self.cold } else { &mut self.warm };
        runners.of(module)?.run(batch)
    }
}
