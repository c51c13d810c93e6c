//! Finding the tests that differ between the suites, method by method.
//!
//! The files on disk decide, not the plan, since people and formatters edit the emitted project.

use crate::{
    callers::Callers,
    origins::Origins,
    outline::{MethodName, Outline},
    suites::Suites,
};
use bt_stream::records::{Project, Test, TestId};
use std::collections::{BTreeSet, HashMap};

pub(crate) struct ChangedTests {
    /// The classes that differ in more than their test methods, or name one that does.
    pub altered: BTreeSet<String>,
    /// The tests that run such a class, or a test method that differs.
    pub tests: BTreeSet<TestId>,
}

impl ChangedTests {
    pub fn between(suites: &Suites, tests: &[Test], origins: &Origins) -> ChangedTests {
        let name = |test: &Test| {
            let parts = test.method.as_ref().map_or(test.id.parts(), |method| method.parts());
            (parts.class.to_owned(), parts.method.to_owned())
        };
        let test_methods: BTreeSet<MethodName> = tests.iter().map(name).collect();
        let [original, refactored] = suites.both().map(|sandbox| sandbox.project());
        let (mut accounted_for, mut methods) = (BTreeSet::new(), BTreeSet::new());
        let callers = Callers::of(original);
        for (before, after) in differing_files(original, refactored) {
            let changed = match &before {
                Some(before) => before.changed_methods(&after, &test_methods, origins),
                None => after.is_runtime.then(BTreeSet::new),
            };
            if let Some(changed) = changed.filter(|it| !callers.may_call(&after.classes, it)) {
                accounted_for.extend(after.classes);
                methods.extend(changed);
            }
        }
        let is_accounted_for =
            |class: &str| accounted_for.contains(class.split('$').next().unwrap_or(class));
        let altered = bt_mutation::altered_classes(suites.both(), &is_accounted_for);
        let differs = |test: &&Test| {
            let Some(altered) = &altered else { return true };
            methods.contains(&name(test))
                || altered.contains(&test.class)
                || altered.contains(test.entry_class())
        };
        let tests = tests.iter().filter(differs).map(|test| test.id.clone()).collect();
        ChangedTests { altered: altered.unwrap_or_default(), tests }
    }
}

/// The test sources that are changed or new. One that cannot be read is left to the class files.
fn differing_files(original: &Project, refactored: &Project) -> Vec<(Option<Outline>, Outline)> {
    let sources = original.modules.iter().flat_map(|module| &module.test.sources);
    let fingerprints: HashMap<_, _> = sources.map(|file| (&file.path, &file.fingerprint)).collect();
    let mut files = Vec::new();
    for set in refactored.modules.iter().map(|module| &module.test) {
        for file in set.written().filter(|it| fingerprints.get(&it.path) != Some(&&it.fingerprint))
        {
            let outline =
                |project: &Project| Outline::read(&project.copy().join(&file.path), &set.encoding);
            match (
                fingerprints.contains_key(&file.path).then(|| outline(original)),
                outline(refactored),
            ) {
                (Some(None), _) | (_, None) => {}
                (before, Some(after)) => files.push((before.flatten(), after)),
            }
        }
    }
    files
}
