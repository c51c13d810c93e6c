//! Running the test classes of all modules.

use crate::{
    Batch, Jdk, Overlay, Report, RunOptions, Runner, Sandbox, TestClass, declarations::Declarations,
};
use bt_stream::{Result, records::Notice};
use std::{
    collections::{BTreeMap, btree_map::Entry},
    time::Instant,
};

/// A [`Runner`] for each module of a sandbox, started when first needed.
pub struct Runners<'a> {
    jdk: &'a Jdk,
    sandbox: &'a Sandbox,
    options: RunOptions,
    overlays: Vec<Overlay>,
    started: BTreeMap<String, Runner<'a>>,
    /// Those of the listed classes, by module and name.
    pub(crate) declarations: BTreeMap<(String, String), Declarations>,
}

impl<'a> Runners<'a> {
    pub fn new(jdk: &'a Jdk, sandbox: &'a Sandbox, options: RunOptions) -> Self {
        let (overlays, started, declarations) = Default::default();
        Runners { jdk, sandbox, options, overlays, started, declarations }
    }

    pub fn of(&mut self, module: &str) -> Result<&mut Runner<'a>> {
        Ok(match self.started.entry(module.to_owned()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let module = self.sandbox.module(module)?;
                let mut runner = Runner::new(self.jdk, self.sandbox, module, self.options.clone());
                runner.reset(&self.overlays);
                entry.insert(runner)
            }
        })
    }

    pub(crate) fn run(
        &mut self,
        module: &str,
        batch: &Batch,
        until: Option<Instant>,
    ) -> Result<Report> {
        let runner = self.of(module)?;
        runner.patience.until = until;
        runner.run(batch)
    }

    /// See [`Runner::reset`].
    pub fn reset(&mut self, overlays: &[Overlay]) {
        self.overlays = overlays.to_vec();
        self.started.values_mut().for_each(|runner| runner.reset(overlays));
    }

    /// The test classes of all modules, in the order in which they run; see [`Runner::classes`].
    pub fn classes(&mut self) -> Result<(Vec<TestClass>, Vec<Notice>)> {
        let (mut classes, mut notices) = (Vec::new(), Vec::new());
        for module in &self.sandbox.project().modules {
            if self.sandbox.setup.framework(module).is_some() && !module.test.sources.is_empty() {
                let runner = self.of(&module.name)?;
                let (own, foreign) = runner.classes()?;
                let declarations = std::mem::take(&mut runner.declarations);
                self.declarations.extend(declarations);
                classes.extend(own);
                notices.extend(foreign);
                // A large project has too many modules to keep a JVM for each.
                if self.started.len() > 1 {
                    self.started.remove(&module.name);
                }
            }
        }
        Ok((classes, notices))
    }

    /// Whether one of the [`Runners::classes`] runs with others, as one that depends on their tests does.
    pub fn any_has_companions(&self) -> bool {
        self.declarations.values().any(|it| it.has_companions)
    }

    /// Stops the JVMs of all other modules.
    pub fn keep_only(&mut self, module: &str) {
        self.started.retain(|name, _| name == module);
    }
}
