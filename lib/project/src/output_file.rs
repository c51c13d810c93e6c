//! Keeping the files that bt writes off those that it reads.

use crate::{
    copy::tree_of,
    fresh::counts,
    marker::MARKER,
    tree::{Tree, VERSION_CONTROL, is_build_file, is_java},
};
use bt_host::OutputFile;
use bt_stream::{
    Result, Stream,
    records::{Emission, Project},
};
use std::{collections::BTreeSet, path::Path};

/// Refuses an output that would land on a file of the project in `folder`, or become one of its
/// sources. A new file beside them is allowed, and a later run may replace it.
pub fn protect_folder(folder: &Path, file: &mut OutputFile) -> Result<()> {
    match folder.canonicalize() {
        Ok(folder) => protect_tree(&Tree::new(&folder), &|_| false, file),
        Err(_) => Ok(()),
    }
}

/// The same for all that a stream was made from: the project, its libraries, its work folder and
/// the emitted project.
pub fn protect_inputs(stream: &Stream, file: &mut OutputFile) -> Result<()> {
    if let Some(project) = stream.last::<Project>()? {
        file.keep_off(&project.work, "the project's work folder")?;
        for library in libraries(&project).filter_map(|library| library.canonicalize().ok()) {
            if file.place().is_some_and(|place| place.starts_with(&library)) {
                file.replace_only_own("on the project's class path")?;
            }
        }
        let is_input =
            |path: &str| project.inputs.keys().any(|it| counts(it, &project.modules)(path));
        protect_tree(&tree_of(&project), &is_input, file)?;
    }
    stream.last::<Emission>()?.map_or(Ok(()), |emission| protect_folder(&emission.dir, file))
}

/// The entries of the class paths that lie outside the copy of the project.
pub(crate) fn libraries(project: &Project) -> impl Iterator<Item = &Path> {
    let modules = project.modules.iter();
    let entries =
        modules.flat_map(|it| [&it.main.classpath, &it.test.classpath, &it.run.classpath]);
    let entries: BTreeSet<_> = entries.flatten().map(Path::new).collect();
    entries.into_iter().filter(|entry| entry.is_absolute())
}

/// Whether a file of this name, from the top of any project, is for a build or for version control.
pub(crate) fn is_reserved(name: &str) -> bool {
    let is_special =
        |part: &str| part == "src" || part == MARKER || VERSION_CONTROL.contains(&part);
    name.split('/').any(is_special) || is_java(name) || is_build_file(name)
}

fn protect_tree(tree: &Tree, is_input: &dyn Fn(&str) -> bool, file: &mut OutputFile) -> Result<()> {
    let Some(relative) = file.place().and_then(|place| tree.name_of(place)) else { return Ok(()) };
    let name = relative.to_string_lossy();
    let project = tree.start();
    let project = project.display();
    if is_reserved(&name) || is_input(&name) {
        return Err(file.refusal(format_args!(
            "is among the files of the project {project}, which is only read"
        )));
    }
    file.replace_only_own(format_args!("a file of the project {project}, which is only read"))
}
