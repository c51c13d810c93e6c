//! Modelling an emitted copy of a project.

use crate::{
    model::{Model, project_folder},
    tree::{Tree, is_java},
};
use bt_host::{Scratch, copy_tree};
use bt_stream::{Result, records::Project};
use std::path::Path;

/// Models a copy of `project` as it now lies in `dir`, which is only read. The scratch folder is
/// its work folder. The build tool runs only if more than Java sources differ.
pub fn adopt(project: &Project, dir: &Path) -> Result<(Project, Scratch)> {
    let original = Model::of(project)?;
    let tree = Tree::new(&project_folder(dir)?).within(original.scope.clone());
    let files = tree.files("", |_| true)?;
    let scratch = Scratch::new()?;
    let is_source =
        |path: &str| is_java(path) && original.drafts.iter().any(|draft| draft.has_root_of(path));
    let model = if original.serves(&files, is_source) {
        copy_tree(&project.copy(), &scratch.path().join("project"), &|_| true)?;
        original.update(&tree.root, scratch.path(), files)?
    } else {
        Model::build(&tree, scratch.path(), original.options, files)?
    };
    Ok((model.project, scratch))
}
