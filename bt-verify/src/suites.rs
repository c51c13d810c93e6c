//! Both projects, compiled without probes.

use crate::Args;
use bt_host::Progress;
use bt_jvm::{Changes, Compiler, Jdk, Sandbox, in_parallel};
use bt_stream::{Result, records::Project};
use std::{thread, time::Duration};

pub(crate) struct Suites<'a> {
    pub jdk: &'a Jdk,
    /// The original, then the refactored one. Tests run in duplicates of them.
    pub sandboxes: [&'a Sandbox; 2],
    pub timeout: Duration,
}

impl Suites<'_> {
    /// `then` also gets the original's compiler, which has seen the sites of its mutants.
    pub fn compile(
        args: &Args,
        projects: [&Project; 2],
        then: impl FnOnce(&Suites, Compiler) -> Result<()>,
    ) -> Result<()> {
        let progress = Progress::waiting("compiling both suites");
        let jdk = Jdk::find()?;
        let sandboxes = in_parallel(2, |suite| Sandbox::new(projects[suite]))?;
        let compiled = |suite: usize, watcher| -> Result<Compiler> {
            let mut compiler = Compiler::start(&jdk, &sandboxes[suite], watcher)?;
            compiler.compile(&Changes::default())??;
            Ok(compiler)
        };
        let compiler = thread::scope(|scope| {
            let refactored = scope.spawn(|| compiled(1, None).map(drop));
            let original = compiled(0, Some(bt_mutation::SITES));
            refactored.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(original)
        })?;
        drop(progress);
        let timeout = Duration::from_secs(args.timeout);
        then(&Suites { jdk: &jdk, sandboxes: [&sandboxes[0], &sandboxes[1]], timeout }, compiler)
    }

    pub fn duplicates(&self) -> Result<[Sandbox; 2]> {
        Ok([self.sandboxes[0].duplicate()?, self.sandboxes[1].duplicate()?])
    }
}
