//! The source of a failing test, which says what it is about and what it expects.

use crate::{Subject, Traced};
use bt_host::inside;
use bt_java::Source;
use bt_stream::{Result, records::Method};

#[derive(Clone, Default)]
pub struct TestCode {
    /// The whole file.
    pub file: String,
    /// The method, from the line of its name on.
    pub method: String,
    /// The top-level statement that fails first.
    pub failing: String,
}

impl Subject<'_> {
    /// The code of each test. It is empty for one whose body is not in the test sources.
    pub fn code_of(&self, tests: &[&Traced]) -> Result<Vec<TestCode>> {
        let methods: Vec<Method> = self.stream.all()?;
        let code = |traced: &&Traced| {
            let method = methods.iter().find(|one| Some(&one.id) == traced.test.method.as_ref())?;
            let mut sets = self.project.modules.iter().map(|module| &module.test);
            let set = sets.find(|set| set.written().any(|source| source.path == method.file))?;
            let path = inside(&self.project.copy(), &method.file).ok()?;
            let source = Source::read(&path, &set.encoding).ok()?;
            let lines = |first: usize, last: usize| {
                let lines = source.written().lines().take(last).skip(first.saturating_sub(1));
                lines.collect::<Vec<_>>().join("\n")
            };
            let failing = traced.constituents.iter().find(|one| one.failed);
            let failing = failing.and_then(|one| method.constituents.get(one.index));
            Some(TestCode {
                file: source.written().to_owned(),
                method: lines(method.line, method.constituents.last()?.end_line),
                failing: failing.map(|one| lines(one.line, one.end_line)).unwrap_or_default(),
            })
        };
        Ok(tests.iter().map(|traced| code(traced).unwrap_or_default()).collect())
    }
}
