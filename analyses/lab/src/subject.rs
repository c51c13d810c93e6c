//! The traced project that an analysis is about.

use crate::Budget;
use bt_host::inside;
use bt_java::Source;
use bt_stream::{
    Error, Result, Stream,
    records::{
        DomainElement, ElementId, Execution, Module, Outcome, Project, Taken, Test, Trace, Tracing,
        Value,
    },
};
use std::collections::{BTreeMap, HashMap};

/// The contents of source files, by their paths in the project.
pub type Files = BTreeMap<String, Vec<u8>>;

pub struct Subject<'s> {
    pub project: Project,
    #[deprecated = "use `elements_of`, which knows every domain"]
    #[allow(deprecated)]
    pub elements: Vec<bt_stream::records::Element>,
    all_elements: Vec<DomainElement>,
    /// In the order in which they ran.
    pub tests: Vec<Traced>,
    pub(crate) stream: &'s Stream,
    pub(crate) budget: Budget,
}

/// A test of the original suite, and what it executed.
#[derive(Clone, Debug)]
pub struct Traced {
    pub test: Test,
    /// Empty if it lost its JVM or did not start. Otherwise one has `failed` if the test has.
    pub constituents: Vec<Execution<Taken>>,
}

impl<'s> Subject<'s> {
    pub fn read(stream: &'s Stream) -> Result<Subject<'s>> {
        let project: Project = stream.require("bt-instrument")?;
        if let Some(shard) = stream.require::<Tracing>("bt-trace")?.shard {
            return Err(Error::input(format!(
                "the stream holds only shard {shard} of the tests; join the shards with `bt merge`"
            )));
        }
        bt_project::check_fresh(&project)?;
        let traces = stream.each_since::<Tracing, Trace>();
        let mut traces = traces
            .map(|trace| trace.map(|trace| (trace.test, trace.constituents)))
            .collect::<Result<HashMap<_, _>>>()?;
        let traced = |test: Test| {
            let mut constituents = traces.remove(&test.id).unwrap_or_default();
            // A test that did not carry on failed where it ended.
            let unexplained =
                test.outcome.is_failure() && !constituents.iter().any(|one| one.failed);
            if let Some(last) = constituents.last_mut() {
                last.failed |= unexplained;
            }
            Traced { test, constituents }
        };
        let tests = stream.each_since::<Tracing, Test>().collect::<Result<Vec<_>>>()?;
        let tests = tests.into_iter().map(traced).collect();
        let all_elements: Vec<DomainElement> = stream.all()?;
        #[allow(deprecated)]
        let elements = all_elements.iter().filter_map(bt_stream::records::Element::of).collect();
        #[allow(deprecated)]
        Ok(Subject { project, elements, all_elements, tests, stream, budget: Budget::default() })
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn elements_of(&self, domain: &str) -> impl Iterator<Item = &DomainElement> {
        self.all_elements.iter().filter(move |element| element.domain.as_str() == domain)
    }
}

/// The module whose main code holds a file.
pub(crate) fn module_of<'p>(project: &'p Project, file: &str) -> Result<&'p Module> {
    let holds = |module: &&Module| module.main.written().any(|source| source.path == file);
    project.modules.iter().find(holds).ok_or_else(|| {
        Error::input(format!("{file} is not a source of the main code; run bt-instrument again"))
    })
}

pub fn main_source(project: &Project, file: &str) -> Result<Source> {
    Source::read(&inside(&project.copy(), file)?, &module_of(project, file)?.main.encoding)
}

impl Traced {
    pub fn passes(&self) -> bool {
        self.test.outcome == Outcome::Passed
    }

    /// The values that an element took, with repeats.
    pub fn values(&self, element: &ElementId) -> impl Iterator<Item = &Value> + Clone {
        self.constituents.iter().filter_map(move |one| one.elements.get(element)).flatten()
    }

    /// The constituents that run when the test does not carry on after a failure.
    pub fn until_failure(&self) -> &[Execution<Taken>] {
        let first = self.constituents.iter().position(|one| one.failed);
        &self.constituents[..first.map_or(self.constituents.len(), |index| index + 1)]
    }
}
