//! Finding the test classes that are the same program in both suites.

use crate::{
    Recording,
    bytecode::named_classes,
    recording::RecordedClass,
    variants::{class_files, class_name},
};
use bt_jvm::Sandbox;
use bt_stream::records::TestId;
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    fs,
    path::{Path, PathBuf},
};
use walkdir::WalkDir;

/// The tests for which a run in one suite speaks for the other.
///
/// Their class loads no class whose bytes differ between the compiled `sandboxes`, nor one that
/// names such a class, however indirectly. There are none if other files or settings differ.
pub fn twins(sandboxes: [&Sandbox; 2], recordings: [&Recording; 2]) -> BTreeSet<TestId> {
    let Some(altered) = altered_classes(sandboxes) else { return BTreeSet::new() };
    // Only a warm JVM tells what it has loaded, and only if it sees the class to its end.
    let is_untouched = |class: &RecordedClass| {
        class.loaded.contains(&class.class.name) && class.loaded.is_disjoint(&altered)
    };
    let [original, refactored] = recordings.map(|recording| -> BTreeSet<TestId> {
        let tests = recording.classes.iter().filter(|class| is_untouched(class));
        tests.flat_map(|class| &class.tests).map(|test| test.origin.clone()).collect()
    });
    &original & &refactored
}

/// Nothing if more differs than Java sources and the classes in output folders.
fn altered_classes(sandboxes: [&Sandbox; 2]) -> Option<BTreeSet<String>> {
    let [ours, theirs] = sandboxes.map(|sandbox| &sandbox.project().modules);
    if !ours.iter().map(|module| &module.run).eq(theirs.iter().map(|module| &module.run)) {
        return None;
    }
    let roots = sandboxes.map(Sandbox::root);
    let mut classes = BTreeMap::new();
    for output in ours.iter().flat_map(|module| [&module.main.output, &module.test.output]) {
        for file in roots.iter().flat_map(|root| class_files(&root.join(output))) {
            classes.insert(Path::new(output).join(&file), class_name(&file));
        }
    }
    let (mut pending, mut named_by) = (Vec::new(), HashMap::<String, Vec<&String>>::new());
    for path in roots.iter().flat_map(|root| compiled_files(root)).collect::<BTreeSet<_>>() {
        let [ours, theirs] = roots.map(|root| fs::read(root.join(&path)).ok());
        let same = ours.filter(|ours| Some(ours) == theirs.as_ref());
        match (classes.get(&path), same) {
            (None, None) => return None,
            (None, Some(_)) => {}
            (Some(class), same) => match same.and_then(|bytes| named_classes(&bytes)) {
                Some(named) => {
                    named.into_iter().for_each(|name| named_by.entry(name).or_default().push(class))
                }
                None => pending.push(class),
            },
        }
    }
    let mut altered = BTreeSet::new();
    while let Some(class) = pending.pop() {
        if altered.insert(class.clone()) {
            pending.extend(named_by.get(class).into_iter().flatten());
        }
    }
    Some(altered)
}

/// All files but Java sources, by their paths from `root`.
fn compiled_files(root: &Path) -> impl Iterator<Item = PathBuf> {
    let files = WalkDir::new(root).into_iter().flatten().filter(|entry| {
        entry.path().is_file() && entry.path().extension().is_none_or(|end| end != "java")
    });
    files.filter_map(move |file| Some(file.path().strip_prefix(root).ok()?.to_owned()))
}
