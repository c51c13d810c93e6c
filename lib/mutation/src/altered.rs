//! Finding the classes that are not the same program in both suites.

use crate::{
    bytecode::named_classes,
    variants::{class_files, class_name},
};
use bt_jvm::Sandbox;
use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    fs,
    path::{Path, PathBuf},
};
use walkdir::WalkDir;

/// The classes whose bytes differ between the compiled `sandboxes`, and those that name one of
/// them, however indirectly. A difference does not count in a class that `is_accounted_for`.
///
/// There is no answer if more differs than Java sources and the classes in output folders.
pub fn altered_classes(
    sandboxes: [&Sandbox; 2],
    is_accounted_for: &dyn Fn(&str) -> bool,
) -> Option<BTreeSet<String>> {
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
        let files = roots.map(|root| root.join(&path));
        let Some(class) = classes.get(&path) else {
            let [ours, theirs] = files.map(|file| bt_host::fingerprint(&file).ok());
            if ours.is_none() || ours != theirs {
                return None;
            }
            continue;
        };
        let [ours, theirs] = files.map(|file| fs::read(file).ok());
        if ours != theirs && !is_accounted_for(class) {
            pending.push(class);
        } else if let Some(bytes) = ours {
            match named_classes(&bytes) {
                Some(named) => {
                    named.into_iter().for_each(|name| named_by.entry(name).or_default().push(class))
                }
                None => pending.push(class),
            }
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
