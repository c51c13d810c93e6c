//! Compiling the probed copies, and reading what they record.

use bt_jvm::{Changes, Jdk, Observed, TrialOptions};
use bt_probes::Probes;
use bt_stream::{
    IoContext, Result,
    records::{SourceFile, Test, Trace},
};
use std::{fs, path::PathBuf};

/// The probes of one bt-instrument run, with the runtime that they call.
pub struct Probed {
    pub(crate) probes: Probes,
    runtime: PathBuf,
}

impl Probed {
    pub fn new(jdk: &Jdk, probes: Probes) -> Result<Probed> {
        Ok(Probed { probes, runtime: jdk.build_runtime(bt_probes::RUNTIME)? })
    }

    /// What to compile, so that these files have their probes.
    pub fn changes<'f>(&self, files: impl IntoIterator<Item = &'f SourceFile>) -> Result<Changes> {
        let mut changes = Changes { classpath: vec![self.runtime.clone()], ..Changes::default() };
        for SourceFile { path, .. } in files {
            if let Some(copy) = self.probes.source(path) {
                changes.replaced.insert(path.clone(), fs::read(&copy).doing("read", &copy)?);
            }
        }
        Ok(changes)
    }

    /// How to start JVMs that record.
    pub fn options(&self) -> TrialOptions {
        TrialOptions::hooked(self.runtime.clone(), "btprobe.Recorder", self.probes.jvm_options())
    }

    /// A test that did not start or end has no trace.
    pub fn decode(
        &self,
        Observed { test, observation }: Observed,
    ) -> Result<(Test, Option<Trace>)> {
        let Some(raw) = observation else { return Ok((test, None)) };
        let (method, constituents) = self.probes.decode(&raw)?;
        let trace = Trace { test: test.id.clone(), constituents };
        Ok((Test { method, ..test }, Some(trace)))
    }
}
