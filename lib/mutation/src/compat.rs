//! What only programs written against earlier releases call.

use crate::{Catalog, Extent, Recording, Schemata, Worker, altered_classes};
use bt_jvm::{Compiler, Jdk, Sandbox};
use bt_stream::{
    Result,
    records::{Mutant, Test, TestId},
};
use std::{collections::BTreeSet, time::Duration};

/// The tests for which a run in one suite speaks for the other.
///
/// Their class loads no class whose bytes differ between the compiled `sandboxes`, nor one that
/// names such a class, however indirectly. There are none if other files or settings differ.
#[deprecated = "use `altered_classes` and `Recording::loading`"]
pub fn twins(sandboxes: [&Sandbox; 2], recordings: [&Recording; 2]) -> BTreeSet<TestId> {
    let Some(altered) = altered_classes(sandboxes, &|_| false) else { return BTreeSet::new() };
    let [original, refactored] = recordings.map(|it| &it.tests() - &it.loading(&altered));
    &original & &refactored
}

impl Recording {
    #[deprecated = "use `Recording::of_some`"]
    pub fn of(
        worker: &mut Worker,
        schemata: &Schemata,
        origin: &dyn Fn(&Test) -> TestId,
        passing: &BTreeSet<TestId>,
        timeout: Duration,
    ) -> Result<Recording> {
        Recording::of_some(worker, schemata, origin, passing, timeout, &|_| Extent::Whole)
    }
}

impl Schemata {
    #[deprecated = "use `Schemata::build_limited`"]
    pub fn build(
        jdk: &Jdk,
        sandbox: &Sandbox,
        compiler: &mut Compiler,
        catalog: &Catalog,
        mutants: Vec<Mutant>,
    ) -> Result<Schemata> {
        Schemata::build_limited(jdk, sandbox, compiler, catalog, mutants, usize::MAX)
    }
}

impl<'a> Worker<'a> {
    #[deprecated = "use `Worker::expecting`"]
    pub fn new(
        jdk: &'a Jdk,
        pristine: &'a Sandbox,
        sandbox: &'a Sandbox,
        schemata: &Schemata,
    ) -> Self {
        Worker::expecting(Duration::MAX, jdk, pristine, sandbox, schemata)
    }
}
