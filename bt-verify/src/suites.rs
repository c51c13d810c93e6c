//! Both projects, compiled without probes.

use crate::Options;
use bt_jvm::{Changes, Compiler, Jdk, Sandbox};
use bt_reuse::Recall;
use bt_stream::{Result, records::Project};
use std::{panic::resume_unwind, thread, time::Duration};

pub(crate) struct Suites {
    pub jdk: Jdk,
    /// Tests run in duplicates of these two.
    pub original: Sandbox,
    pub refactored: Sandbox,
    pub timeout: Duration,
    recall: Recall,
}

impl Suites {
    pub fn copy(options: &Options, projects: [&Project; 2]) -> Result<Suites> {
        let [original, refactored] = projects.map(|project| move || Sandbox::new(project));
        let (original, refactored) = alongside(original, refactored);
        Ok(Suites {
            jdk: Jdk::of(projects[0])?,
            original: original?,
            refactored: refactored?,
            timeout: Duration::from_secs(options.timeout),
            recall: recall(options, projects[0]),
        })
    }

    /// Gives the original's compiler, which has seen the sites of its mutants.
    pub fn compile(&self) -> Result<Compiler<'_>> {
        let compiled = |sandbox, watcher, recall: &Recall| -> Result<Compiler> {
            let mut compiler = Compiler::start(&self.jdk, sandbox, watcher)?;
            bt_reuse::compile(
                (&self.jdk, &mut compiler),
                &Changes::default(),
                ("plain", recall),
                false,
            )??;
            Ok(compiler)
        };
        // The watcher must see all of the original, whose classes then serve for most of the other.
        let original = compiled(&self.original, Some(bt_mutation::SITES), &Recall::new(true))?;
        compiled(&self.refactored, None, &self.recall)?;
        Ok(original)
    }

    pub fn both(&self) -> [&Sandbox; 2] {
        [&self.original, &self.refactored]
    }
}

/// The refactored project starts from the classes of the original.
pub(crate) fn recall(options: &Options, original: &Project) -> Recall {
    let mut recall = Recall::new(options.fresh);
    recall.original = Some(original.root.clone());
    recall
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
