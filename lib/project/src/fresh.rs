//! Telling whether a project has changed since it was modelled.

use crate::{
    tree::{Files, Tree, digest, is_java, is_under},
    work,
};
use bt_host::{fingerprint, inside};
use bt_stream::{
    Error, Fingerprint, Result,
    records::{Module, Notice, Project, SourceSet},
};
use std::collections::BTreeSet;

/// Refuses a record whose sources, resources or build files are no longer as it found them.
pub fn check_fresh(project: &Project) -> Result<()> {
    work::touch(&project.work);
    match change(project)? {
        None => Ok(()),
        Some(change) => Err(Error::input(format!(
            "the stream is stale: {change} since it was made; run bt-instrument on {} again",
            project.root.display()
        ))),
    }
}

/// For the end of a long run: a notice if the project is no longer as the run found it.
pub fn notice_of_edit(project: &Project) -> Option<Notice> {
    let change = change(project).unwrap_or_else(|error| Some(error.to_string()))?;
    Some(Notice::of_edit(format!(
        "in {}, {change} since the run began, so the result is about the files as they were; run bt again",
        project.root.display()
    )))
}

/// The fingerprint of one of `Project::inputs`, among files that include all of it.
pub(crate) fn input_fingerprint(input: &str, modules: &[Module], files: &Files) -> Fingerprint {
    let counts = counts(input, modules);
    digest(files.iter().filter(|(path, _)| counts(path)))
}

/// Tells which paths belong to one of `Project::inputs`.
pub(crate) fn counts(input: &str, modules: &[Module]) -> impl Fn(&str) -> bool {
    let java_only = modules.iter().any(|module| is_under(&module.dir, input));
    move |path| is_under(path, input) && (!java_only || is_java(path))
}

fn change(project: &Project) -> Result<Option<String>> {
    if !project.root.is_dir() {
        return Ok(Some(format!("{} was moved or removed", project.root.display())));
    }
    let tree = Tree::new(&project.root);
    let mut files = Files::new();
    let mut changed_input = None;
    for (input, recorded) in &project.inputs {
        inside(&project.root, input)?;
        let found = tree.files(input, counts(input, &project.modules))?;
        if digest(&found) != *recorded {
            changed_input.get_or_insert(input);
        }
        files.extend(found);
    }

    for source in project.source_sets().flat_map(SourceSet::written) {
        let path = inside(&project.root, &source.path)?;
        match files.get(&source.path).cloned().or_else(|| fingerprint(&path).ok()) {
            None => return Ok(Some(format!("{} was removed", source.path))),
            Some(now) if now != source.fingerprint => {
                return Ok(Some(format!("{} has changed", source.path)));
            }
            Some(_) => {}
        }
    }
    let Some(input) = changed_input else { return Ok(None) };
    if project.root.join(input).is_file() {
        return Ok(Some(format!("{input} has changed")));
    }
    // The record does not list resources, nor sources that the build excludes. If leaving one file
    // out restores the fingerprint, that file is new.
    let known: BTreeSet<_> =
        project.source_sets().flat_map(|set| &set.sources).map(|file| &file.path).collect();
    files.retain(|path, _| counts(input, &project.modules)(path));
    let modified = |path: &&String| project.root.join(path).metadata().ok()?.modified().ok();
    let unknown = files.keys().filter(|path| !known.contains(path));
    Ok(Some(match unknown.max_by_key(modified) {
        Some(newest)
            if digest(files.iter().filter(|file| file.0 != newest)) == project.inputs[input] =>
        {
            format!("{newest} was added")
        }
        _ => format!("files in {} have changed", project.root.join(input).display()),
    }))
}
