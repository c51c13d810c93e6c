//! Compiling and running changed tests against the probed main code.
//!
//! The project is compiled once. Each trial compiles only the files that it changes, and runs all
//! its tests in one JVM for each module.

use super::effects::Effects;
use bt_jvm::{
    Batch, Changes, Compiler, Jdk, Observed, Overlay, Rejected, RunOptions, Runners, Sandbox, Sets,
    Watcher,
};
use bt_probes::Probes;
use bt_stream::{
    IoContext, Result, Stream,
    records::{Execution, Taken, Test, TestId},
};
use std::{
    collections::{BTreeMap, HashMap},
    fs,
    path::PathBuf,
};

const EFFECTS: Watcher =
    Watcher { sources: bt_probes::EFFECTS, class: "btscope.Effects", sets: Sets::Test };

/// Each time that a test ran: how it ended, and what it executed.
pub type Results = HashMap<TestId, Vec<(Test, Vec<Execution<Taken>>)>>;

pub struct Trials<'a> {
    jdk: &'a Jdk,
    sandbox: &'a Sandbox,
    compiler: Compiler<'a>,
    probes: Probes,
    runtime: PathBuf,
}

impl<'a> Trials<'a> {
    /// Compiles the project, which also tells the effects of its tests' statements.
    pub fn prepare(jdk: &'a Jdk, sandbox: &'a Sandbox, input: &Stream) -> Result<(Self, Effects)> {
        let probes = Probes::load(input)?;
        let runtime = jdk.build_runtime(bt_probes::RUNTIME)?;
        let mut changes = Changes { classpath: vec![runtime.clone()], ..Changes::default() };
        for file in sandbox.project().modules.iter().flat_map(|module| module.main.written()) {
            if let Some(copy) = probes.source(&file.path) {
                changes.replaced.insert(file.path.clone(), fs::read(&copy).doing("read", &copy)?);
            }
        }
        let mut compiler = Compiler::start(jdk, sandbox, Some(EFFECTS))?.watching_all();
        compiler.compile(&changes)??;
        let effects = compiler.watched()?.map(|file| Effects::read(&file)).transpose()?;
        Ok((Trials { jdk, sandbox, compiler, probes, runtime }, effects.unwrap_or_default()))
    }

    /// Compiles new contents for some test sources.
    pub fn compile(
        &mut self,
        replaced: BTreeMap<String, Vec<u8>>,
    ) -> Result<Result<Vec<Overlay>, Rejected>> {
        let mut changes = Changes { replaced, classpath: vec![self.runtime.clone()] };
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

    /// Runs the batches of each module in order, in a new JVM and on fresh files.
    pub fn run(
        &self,
        overlays: &[Overlay],
        batches: &BTreeMap<&str, Vec<Batch>>,
        progress: &bt_host::Progress,
    ) -> Result<Results> {
        let options = RunOptions {
            boot: vec![self.runtime.clone()],
            jvm: self.probes.jvm_options(),
            hook: Some("btprobe.Recorder".to_owned()),
            ..RunOptions::default()
        };
        let sandbox = self.sandbox.duplicate()?;
        let mut runners = Runners::new(self.jdk, &sandbox, options);
        runners.reset(overlays);
        let mut results = Results::new();
        for (module, batches) in batches {
            runners.keep_only(module);
            for batch in batches {
                for Observed { test, observation } in runners.of(module)?.run(batch)?.tests {
                    let trace = observation.map(|raw| self.probes.decode(&raw)).transpose()?;
                    let executed = trace.map(|(_, executed)| executed).unwrap_or_default();
                    results.entry(test.id.clone()).or_default().push((test, executed));
                }
                progress.advance();
            }
        }
        Ok(results)
    }
}
