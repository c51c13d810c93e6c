//! Running one suite against one mutant after another.

use crate::{
    Prepared, Recording, Schemata, Selection,
    assignments::Assignments,
    recording::{RecordedClass, RecordedTest},
    selection::batch,
};
use bt_host::remove_tree;
use bt_jvm::{Isolation, Jdk, Overlay, Report, Sandbox, TestClass, TrialOptions, Trials};
use bt_stream::{
    Result,
    records::{Outcome, TestId},
};
use std::{
    cell::LazyCell,
    collections::{BTreeSet, HashMap},
    mem,
    path::PathBuf,
    time::Duration,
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
    // The project's classes are loaded again for each mutant. Our tests verify what we make of them.
    "-XX:MetaspaceSize=128m",
    "-XX:-BytecodeVerificationRemote",
    // Every job has JVMs of its own to warm, and no idle core on which to optimise at length.
    "-XX:FreqInlineSize=60",
    "-XX:LoopOptsCount=5",
    "-XX:-LoopUnswitching",
];

const NO_OPTIMISER: &str = "-XX:TieredStopAtLevel=1";
/// With less work than this, the optimising compiler takes more time from the tests than it saves them.
const WORTH_OPTIMISING: Duration = Duration::from_secs(90);

/// The tests of the original suite that notice a mutant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Kills {
    pub tests: BTreeSet<TestId>,
    /// One of them would not have ended.
    pub endless: bool,
}

impl Kills {
    fn shown_by(report: &Report, class: &RecordedClass, tests: &[&RecordedTest]) -> Kills {
        let mut kills = Kills::default();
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
        kills
    }
}

/// JVMs for one suite, and the files that they work on.
pub struct Worker<'a> {
    pub(crate) trials: Trials<'a>,
    pristine: &'a Sandbox,
    /// The folder for the class of the latest mutant.
    own_class: PathBuf,
}

impl<'a> Worker<'a> {
    /// Tests run in `sandbox`, which is a duplicate of the compiled `pristine` one.
    /// The JVMs are tuned for about so much `work`.
    pub fn expecting(
        work: Duration,
        jdk: &'a Jdk,
        pristine: &'a Sandbox,
        sandbox: &'a Sandbox,
        schemata: &Schemata,
    ) -> Self {
        let jvm = TUNING.map(String::from).into();
        let mut options = TrialOptions::hooked(schemata.runtime.clone(), "btmutate.Session", jvm);
        options.warm.extend(WARM_TUNING.map(String::from));
        // Classes that last for one mutant never repay the optimising compiler, but the JDK's do.
        options.warm.push(format!("-XX:CompilerDirectivesFile={}", schemata.directives.display()));
        options.cold.push(NO_OPTIMISER.to_owned());
        options.warm.extend((work < WORTH_OPTIMISING).then(|| NO_OPTIMISER.to_owned()));
        let trials = Trials::new(jdk, pristine, sandbox, &options);
        Worker { trials, pristine, own_class: sandbox.spare_path() }
    }

    /// The test classes. One shares no state through fields that none of its tests can assign.
    pub(crate) fn classes(&mut self) -> Result<Vec<TestClass>> {
        let mut classes = self.trials.classes()?;
        let assignments = LazyCell::new(|| Assignments::of(self.pristine));
        for class in &mut classes {
            if let Some(statics) = self.trials.statics(class)
                && let Some(assignments) = &*assignments
            {
                class.shares_state = !assignments.leave_alone(statics);
            }
        }
        Ok(classes)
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
            let tests = selection.tests_of(class);
            if tests.is_empty() {
                continue;
            }
            if !mem::replace(&mut has_begun, true) {
                let overlays = self.overlays(schemata, mutant, isolation)?;
                self.trials.begin(&overlays)?;
            }
            let mut found = None;
            if isolation != Isolation::Jvm && class.keeps_context_for(mutant) {
                found = self.in_kept_context(schemata, mutant, class, &tests)?;
            }
            let found = match found {
                Some(found) => found,
                None => {
                    let isolation =
                        if isolation == Isolation::Jvm { isolation } else { class.isolation };
                    let batch = batch(Some(mutant), class, &tests, kills.endless);
                    Kills::shown_by(
                        &self.trials.run(isolation, &class.class.module, &batch)?,
                        class,
                        &tests,
                    )
                }
            };
            kills.tests.extend(found.tests);
            kills.endless |= found.endless;
        }
        Ok(kills)
    }

    /// Runs tests on the context that earlier mutants have used. There is no answer if
    /// those that fail also do so without the mutant, for then that context is spoilt.
    fn in_kept_context(
        &mut self,
        schemata: &Schemata,
        mutant: &Prepared,
        class: &RecordedClass,
        tests: &[&RecordedTest],
    ) -> Result<Option<Kills>> {
        let overlays = schemata.variants.switched();
        let mut run = |mutant, tests: &[&RecordedTest]| -> Result<Kills> {
            let batch = batch(mutant, class, tests, false);
            Ok(Kills::shown_by(
                &self.trials.run_kept(&overlays, &class.class.module, &batch)?,
                class,
                tests,
            ))
        };
        let kills = run(Some(mutant), tests)?;
        let killers = tests.iter().copied().filter(|test| kills.tests.contains(&test.origin));
        let killers = Vec::from_iter(killers);
        // The killers alone are quicker, but they may need the tests before them.
        if kills.tests.is_empty()
            || (1..tests.len()).contains(&killers.len()) && run(None, &killers)?.tests.is_empty()
            || run(None, tests)?.tests.is_empty()
        {
            return Ok(Some(kills));
        }
        self.trials.stop_kept();
        Ok(None)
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
                remove_tree(&mem::replace(&mut self.own_class, self.trials.spare_path()));
                schemata.variants.specialised(number, &self.own_class)
            }
            _ => Ok(schemata.variants.switched()),
        }
    }
}
