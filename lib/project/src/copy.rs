//! Copying a project as its authors wrote it.

use crate::{
    git,
    model::Model,
    tree::{GRADLE_FILES, Placement, Tree, is_build_file, is_under},
};
use bt_host::write_file;
use bt_stream::{Result, records::Project};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// Lets `mvn test` work at the top of a copy whose project lies further down.
const AGGREGATOR: &str = include_str!("../maven/aggregator.xml");

/// Copies the user's folder without build output, version control and what bt has written there.
/// While the work folder lasts, files that have appeared since it was made are left out too.
/// `to` may lie inside the user's folder. It gets a stand-in for the project's Git repository.
pub fn copy_sources(project: &Project, to: &Path) -> Result<()> {
    let holds_input = |dir: &str| project.inputs.keys().any(|input| is_under(input, dir));
    let outputs =
        project.source_sets().map(|set| &set.output).filter(|output| !holds_input(output));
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
    let scope = model.as_ref().map_or_else(|| guessed_scope(project), |model| model.scope.clone());
    let tree = Tree::new(&project.root).within(scope);
    tree.copy(to, |path| !outputs.contains(&path) && was_there(path))?;
    if project.build == "maven" && !to.join("pom.xml").exists() {
        let module = tree.scope.start.replace('&', "&amp;").replace('<', "&lt;");
        write_file(&to.join("pom.xml"), AGGREGATOR.replace("MODULE", &module).as_bytes())?;
    }
    let mut build_files = project.inputs.keys().filter(|input| is_build_file(input));
    let mentions_git = |file: &String| {
        let text = fs::read_to_string(project.root.join(file)).unwrap_or_default().to_lowercase();
        let text = text.replace("github", "").replace("gitlab", "").replace(".git<", "");
        text.contains("git") || text.contains("buildnumber")
    };
    // Any plugin may read the repository. For a mere part of one, Git would show the rest as deleted.
    if project.root.join(".git").exists() || build_files.any(mentions_git) {
        git::stand_in(&tree.start(), to)?;
    }
    Ok(())
}

/// The folder that the user named. The root lies above it if the project needs files from there.
pub fn named_folder(project: &Project) -> PathBuf {
    tree_of(project).start()
}

pub(crate) fn tree_of(project: &Project) -> Tree {
    let scope = Model::load(&project.work).map_or_else(|| guessed_scope(project), |it| it.scope);
    Tree::new(&project.root).within(scope)
}

/// The scope of a project whose work folder is gone. A root without a build file has been widened.
fn guessed_scope(project: &Project) -> Placement {
    let is_build = |name: &&str| project.inputs.contains_key(*name);
    if project.build == "plain" || GRADLE_FILES.iter().chain(&["pom.xml"]).any(is_build) {
        return Placement::default();
    }
    let dirs = || project.modules.iter().map(|module| module.dir.as_str());
    let builds = project.inputs.keys().filter_map(|input| input.rsplit_once('/'));
    let builds = builds.filter(|(_, name)| is_build_file(name)).map(|(dir, _)| dir);
    let holding = builds.filter(|dir| dirs().all(|module| is_under(module, dir)));
    let start = holding.max_by_key(|dir| dir.len()).unwrap_or_default().to_owned();
    Placement { parts: project.inputs.keys().cloned().chain([start.clone()]).collect(), start }
}
