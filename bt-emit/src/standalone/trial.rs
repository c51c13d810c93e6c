//! Compiling and running changed tests against the probed main code.
//!
//! The project is compiled once. Each trial compiles only the files that it changes, and runs all
//! its tests in one JVM for each module.

use super::effects::Effects;
use bt_jvm::{
    Batch, Changes, Compiler, Isolation, Jdk, Overlay, Rejected, Sandbox, Sets, Trials, Watcher,
};
use bt_probes::Probes;
use bt_stream::{
    Result, Stream,
    records::{Execution, Taken, Test, TestId},
};
use bt_tracing::Probed;
use std::collections::{BTreeMap, HashMap};

const EFFECTS: Watcher =
    Watcher { sources: bt_probes::EFFECTS, class: "btscope.Effects", sets: Sets::Test };

/// Each time that a test ran: how it ended, and what it executed.
pub type Results = HashMap<TestId, Vec<(Test, Vec<Execution<Taken>>)>>;

/// Some tests of one class, to be run together.
pub struct Step<'a> {
    pub module: &'a str,
    pub batch: Batch,
    pub start: Start,
}

/// The state that a step starts from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Start {
    /// What the steps before it have left.
    AsLeft,
    NewClasses,
    NewJvm,
}

pub struct ProbedMain<'a> {
    jdk: &'a Jdk,
    sandbox: &'a Sandbox,
    compiler: Compiler<'a>,
    probed: Probed,
}

impl<'a> ProbedMain<'a> {
    /// Compiles the project, which also tells the effects of its tests' statements.
    pub fn prepare(jdk: &'a Jdk, sandbox: &'a Sandbox, input: &Stream) -> Result<(Self, Effects)> {
        let probed = Probed::new(jdk, Probes::load(input)?)?;
        let changes =
            probed.changes(sandbox.project().modules.iter().flat_map(|it| it.main.written()))?;
        let mut compiler = Compiler::start(jdk, sandbox, Some(EFFECTS))?.watching_all();
        compiler.compile(&changes)??;
        let effects = compiler.watched()?.map(|file| Effects::read(&file)).transpose()?;
        Ok((ProbedMain { jdk, sandbox, compiler, probed }, effects.unwrap_or_default()))
    }

    /// Compiles new contents for some test sources.
    pub fn compile(
        &mut self,
        replaced: BTreeMap<String, Vec<u8>>,
    ) -> Result<Result<Vec<Overlay>, Rejected>> {
        let mut changes = Changes { replaced, ..self.probed.changes([])? };
        let mut overlays = Vec::new();
        for module in &self.sandbox.project().modules {
            if module.test.written().any(|file| changes.replaced.contains_key(&file.path)) {
                match self.compiler.overlay_of(&module.test, &changes)? {
                    Ok(overlay) => overlays.push(overlay),
                    Err(rejected) => return Ok(Err(rejected)),
                }
                changes.classpath.extend(overlays.last().map(|overlay| overlay.classes.clone()));
            }
        }
        Ok(Ok(overlays))
    }

    /// Runs the steps in order, starting in a new JVM and on fresh files. Those that want a fresh
    /// start come last.
    pub fn run(
        &self,
        overlays: &[Overlay],
        steps: &[&Step],
        progress: &bt_host::Progress,
    ) -> Result<Results> {
        let sandbox = self.sandbox.duplicate()?;
        let mut trials = Trials::new(self.jdk, self.sandbox, &sandbox, &self.probed.options());
        trials.begin(overlays)?;
        let mut results = Results::new();
        let mut steps = steps.to_vec();
        steps.sort_by_key(|step| step.start);
        for Step { module, batch, start } in steps {
            if *start != Start::AsLeft {
                trials.begin(overlays)?;
            }
            let isolation =
                if *start == Start::NewClasses { Isolation::ClassLoader } else { Isolation::Jvm };
            for observed in trials.run(isolation, module, batch)?.tests {
                let (test, trace) = self.probed.decode(observed)?;
                let executed = trace.map(|trace| trace.constituents).unwrap_or_default();
                results.entry(test.id.clone()).or_default().push((test, executed));
            }
            progress.advance();
        }
        Ok(results)
    }
}
