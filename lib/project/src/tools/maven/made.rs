//! Taking back what the compiler made, when Maven had to let it run.

use super::step::Step;
use crate::build::Build;
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    time::UNIX_EPOCH,
};

/// Removes the compiler's files, with a remark if another plugin had gone on to change them.
///
/// Groovy's compiler and its like give javac stubs of their classes, and later write the real ones
/// over what javac made of those. There the stub goes, and the class stays.
pub(super) fn remove(steps: &[&Step], build: &Build) -> Option<String> {
    let made = steps
        .iter()
        .flat_map(|step| step.made.iter().map(move |(file, time)| (file, (time, step))));
    let made: BTreeMap<_, _> = made.filter(|(file, _)| file.starts_with(build.copy)).collect();
    let mut remark = None;
    let mut stubs = Vec::new();
    for (file, (time, step)) in made {
        // This compiler makes the classes of both languages.
        let is_joint = step.text("compilerId").is_some_and(|id| id.contains("groovy"));
        if is_joint && file.extension() == Some("class".as_ref()) && source_of(file, step).is_none()
        {
            continue;
        }
        let modified = file.metadata().and_then(|file| file.modified()).ok();
        let now = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        if now.is_some_and(|now| now.as_millis().to_string() != *time) {
            if let Some(stub) = source_of(file, step).filter(|it| it.starts_with(&step.build_dir)) {
                stubs.push(stub);
                continue;
            }
            remark = Some(format!(
                "{}: a plugin rewrites compiled classes, but bt runs them as javac makes them",
                step.module
            ));
        }
        let _ = fs::remove_file(file);
    }
    for stub in stubs {
        let _ = fs::remove_file(stub);
    }
    remark
}

/// The Java source of a class, if it has one.
fn source_of(class: &Path, step: &Step) -> Option<PathBuf> {
    let outputs = [&step.main_output, &step.test_output];
    let name = outputs.iter().find_map(|output| class.strip_prefix(output).ok())?.to_str()?;
    let outer = name.strip_suffix(".class")?.split('$').next()?;
    let roots = step.list("compileSourceRoots");
    roots.iter().map(|root| Path::new(root).join(format!("{outer}.java"))).find(|it| it.is_file())
}
