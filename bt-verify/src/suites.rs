//! Both projects, compiled without probes.

use crate::Args;
use bt_jvm::{Changes, Compiler, Jdk, Sandbox, in_parallel};
use bt_stream::{Result, records::Project};
use std::{panic::resume_unwind, thread, time::Duration};

pub(crate) struct Suites {
    pub jdk: Jdk,
    /// The original, then the refactored one. Tests run in duplicates of them.
    pub sandboxes: Vec<Sandbox>,
    pub timeout: Duration,
}

impl Suites {
    pub fn copy(args: &Args, projects: [&Project; 2]) -> Result<Suites> {
        let sandboxes = in_parallel(2, |suite| Sandbox::new(projects[suite]))?;
        Ok(Suites {
            jdk: Jdk::of(projects[0])?,
            sandboxes,
            timeout: Duration::from_secs(args.timeout),
        })
    }

    /// Gives the original's compiler, which has seen the sites of its mutants.
    pub fn compile(&self) -> Result<Compiler<'_>> {
        let compiled = |suite: usize, watcher| -> Result<Compiler> {
            let mut compiler = Compiler::start(&self.jdk, &self.sandboxes[suite], watcher)?;
            compiler.compile(&Changes::default())??;
            Ok(compiler)
        };
        let (refactored, original) =
            alongside(|| compiled(1, None).map(drop), || compiled(0, Some(bt_mutation::SITES)));
        refactored.and(original)
    }

    pub fn duplicates(&self) -> Result<[Sandbox; 2]> {
        Ok([self.sandboxes[0].duplicate()?, self.sandboxes[1].duplicate()?])
    }
}

/// Runs `apart` on a thread of its own, so the processes that it starts end with it.
pub(crate) fn alongside<A: Send, B>(
    apart: impl FnOnce() -> A + Send,
    here: impl FnOnce() -> B,
) -> (A, B) {
    thread::scope(|scope| {
        let (apart, here) = (scope.spawn(apart), here());
        (apart.join().unwrap_or_else(|panic| resume_unwind(panic)), here)
    })
}
