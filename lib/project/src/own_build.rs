//! Running a project's own build, on a copy.

use crate::{
    build::Build,
    model::{Model, project_folder},
    test_run::{TestRequest, TestRun},
    tool::Tool,
    tools,
    tree::Tree,
};
use bt_host::Scratch;
use bt_jvm::Jdk;
use bt_stream::{Result, records::Project};
use std::path::Path;

/// Runs the project's own test command on a copy of `dir`, which is its root or an emitted folder.
/// There is no answer for a project without a build tool.
pub fn run_tests(project: &Project, dir: &Path, request: &TestRequest) -> Result<Option<TestRun>> {
    on_copy(project, dir, |tool, build| {
        let Some(test) = tool.test else { return Ok(None) };
        let mut run = test(build, request)?;
        let rename = |name: &mut String, dir: &str| {
            let dir = Path::new(dir).strip_prefix(build.copy);
            if let Some(module) = project.modules.iter().find(|it| Ok(Path::new(&it.dir)) == dir) {
                name.clone_from(&module.name);
            }
        };
        run.tests.iter_mut().for_each(|test| rename(&mut test.module, &test.dir));
        run.failed_steps.iter_mut().for_each(|step| rename(&mut step.module, &step.dir));
        Ok(Some(run))
    })
}

/// Gives `job` the project's build tool and a fresh copy of `dir`, which is removed afterwards.
pub(crate) fn on_copy<T>(
    project: &Project,
    dir: &Path,
    job: impl FnOnce(&Tool, &Build) -> Result<T>,
) -> Result<T> {
    let model = Model::of(project)?;
    let tree = Tree::new(&project_folder(dir)?).within(model.scope.clone());
    let scratch = Scratch::new()?;
    // Some builds and tests depend on the name of their folder.
    let name = project.root.file_name().unwrap_or("project".as_ref());
    let copy = scratch.path().join("copy").join(name);
    let (work, options, jdk) = (scratch.path(), &model.options, &Jdk::find()?);
    let build = Build { tree: &tree, work, copy: &copy, options, jdk };
    build.start_afresh()?;
    job(tools::choose(&tree.start(), options)?, &build)
}
