//! Refactored test sources, made by the stages of the pipeline.

use crate::{Files, Subject, Traced};
use bt_host::{Scratch, inside};
use bt_stream::{
    Error, IoContext, Result, Stream,
    records::{
        Depth, DomainElement, DomainName, Emission, Emitted, Method, MethodScope, Plan,
        SplitStrategy, Trace, Tracing,
    },
};
use std::{collections::HashSet, fs, path::Path};
use walkdir::WalkDir;

/// The test sources that differ from the project's, or are new.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Refactoring(pub(crate) Files);

impl Subject<'_> {
    /// The refactoring that bt-emit wrote, if the stream has been through it.
    pub fn emitted(&self) -> Result<Option<Refactoring>> {
        match self.stream.last::<Emission>()? {
            Some(emission) if emission.standalone => Err(Error::input(
                "an analysis follows fragments through their chains; run bt-emit without --standalone or --slice",
            )),
            Some(emission) if !emission.dir.is_dir() => Err(Error::input(format!(
                "the refactored project {} is gone; run bt-emit again",
                emission.dir.display()
            ))),
            emission => {
                emission.map(|emission| self.chains_in(&emission.dir, self.stream)).transpose()
            }
        }
    }

    /// Splits some tests, so as to be pure on some elements of one domain. `amend` may change each
    /// plan. If a test fails, chains carry on after a failed fragment.
    pub fn split_tests(
        &self,
        tests: &[&Traced],
        elements: &[&DomainElement],
        split: &bt_split::Options,
        amend: impl Fn(&mut Plan, &Method),
    ) -> Result<Refactoring> {
        let scopes = MethodScope::by_method(self.stream)?;
        let may_chain =
            |id: &&_| scopes.get(*id).is_none_or(|it| bt_emit::has_chains(&it.framework));
        let ids: HashSet<_> =
            tests.iter().filter_map(|one| one.test.method.as_ref()).filter(may_chain).collect();
        let tests =
            tests.iter().filter(|one| one.test.method.as_ref().is_none_or(|id| ids.contains(id)));
        let tests = Vec::from_iter(tests);
        let mut methods: Vec<Method> = self.stream.all()?;
        methods.retain(|method| ids.contains(&method.id));
        let mut stream = Stream::collect(|out| {
            out.add(&self.project)?;
            out.add_all(elements.iter().copied())?;
            out.add_all(&methods)?;
            out.add(&Tracing::default())?;
            for scope in self.stream.each_since::<Tracing, MethodScope>() {
                out.add_all(Some(&scope?).filter(|scope| ids.contains(&scope.method)))?;
            }
            tests.iter().try_for_each(|Traced { test, constituents }| {
                out.add(test)?;
                out.add(&Trace { test: test.id.clone(), constituents: constituents.clone() })
            })
        })?;
        let domain =
            elements.first().map_or(DomainName::new("if"), |element| element.domain.clone());
        let signature = bt_signature::Options::new(domain);
        stream.apply(|input, out| bt_signature::sign(&signature, input, out))?;
        stream.apply(|input, out| bt_split::split(split, input, out))?;
        let mut plans: Vec<Plan> = stream.all()?;
        if plans.is_empty() {
            return Ok(Refactoring::default());
        }
        for plan in &mut plans {
            if let Some(method) = methods.iter().find(|method| method.id == plan.method) {
                amend(plan, method);
            }
        }
        stream.remove::<Plan>();
        stream.apply(|_, out| out.add_all(&plans))?;
        let scratch = Scratch::new()?;
        let mut emit = bt_emit::Options::default();
        emit.out = scratch.path().join("refactored");
        emit.keep_going = tests.iter().any(|one| one.test.outcome.is_failure());
        stream.apply(|input, out| bt_emit::emit(&emit, input, out))?;
        self.chains_in(&emit.out, &stream)
    }

    /// Gives each assertion of some tests a fragment, and parts the passes of their loops.
    pub fn by_assertion(&self, tests: &[&Traced]) -> Result<Refactoring> {
        let ifs: Vec<_> = self.elements_of("if").collect();
        let mut split = bt_split::Options::default();
        (split.strategy, split.depth) = (SplitStrategy::Assertion, Depth::Nested);
        self.split_tests(tests, &ifs, &split, join_unchecked)
    }

    /// The changed files, less those whose tests got standalone fragments for want of chains. Such
    /// fragments have other ids than the tests that were traced.
    fn chains_in(&self, dir: &Path, stream: &Stream) -> Result<Refactoring> {
        let Refactoring(mut files) = self.changed_in(dir)?;
        for emitted in stream.each_since::<Emission, Emitted>() {
            let emitted = emitted?;
            if emitted.standalone {
                files.remove(&emitted.file);
            }
        }
        Ok(Refactoring(files))
    }

    fn changed_in(&self, dir: &Path) -> Result<Refactoring> {
        let mut files = Files::new();
        for root in self.project.modules.iter().flat_map(|module| &module.test.roots) {
            for entry in WalkDir::new(inside(dir, root)?).into_iter().flatten() {
                let path = entry.path();
                if entry.file_type().is_file() && path.extension().is_some_and(|end| end == "java")
                {
                    let relative = path.strip_prefix(dir).unwrap_or(path);
                    let bytes = fs::read(path).doing("read", path)?;
                    if fs::read(self.project.root.join(relative)).ok().as_ref() != Some(&bytes) {
                        files.insert(relative.to_string_lossy().into_owned(), bytes);
                    }
                }
            }
        }
        Ok(Refactoring(files))
    }
}

/// Code that has not been checked yet has not passed, so it stays with the assertion that follows.
fn join_unchecked(plan: &mut Plan, method: &Method) {
    let mut start = 0;
    plan.cuts.retain(|&cut| {
        let is_checked = method.constituents[start..cut].iter().any(|one| one.asserts);
        start = if is_checked { cut } else { start };
        is_checked
    });
}
