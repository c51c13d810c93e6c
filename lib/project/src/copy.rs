//! Copying a project as its authors wrote it.

use crate::{
    model::Model,
    tree::{Tree, is_under},
};
use bt_stream::{Result, records::Project};
use std::path::Path;

/// Copies the user's folder without build output, version control and what bt has written there.
/// While the work folder lasts, files that have appeared since it was made are left out too.
/// `to` may lie inside the user's folder.
pub fn copy_sources(project: &Project, to: &Path) -> Result<()> {
    let sets = project.modules.iter().flat_map(|module| [&module.main, &module.test]);
    let holds_input = |dir: &str| project.inputs.keys().any(|input| is_under(input, dir));
    let outputs = sets.map(|set| &set.output).filter(|output| !holds_input(output));
    let outputs: Vec<_> = outputs.map(Path::new).collect();
    let model = Model::load(&project.work);
    // The list has no folders or broken links, and the build may have removed files from the copy.
    let was_there = |path: &Path| {
        model.as_ref().is_none_or(|model| {
            let name = path.to_string_lossy();
            let first_below = model.files.range(format!("{name}/")..).next();
            model.files.contains_key(&*name)
                || first_below.is_some_and(|(file, _)| is_under(file, &name))
                || project.copy().join(path).symlink_metadata().is_ok()
        })
    };
    Tree::new(&project.root).copy(to, |path| !outputs.contains(&path) && was_there(path))
}
