//! A copy of a project that compilers and tests may write to.

use bt_host::{Scratch, copy_tree, inside};
use bt_stream::{
    Error, Result,
    records::{Module, Project, ROOT_PLACEHOLDER},
};
use std::{
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering},
};

pub struct Sandbox {
    project: Project,
    root: PathBuf,
    scratch: Scratch,
    spares: AtomicUsize,
}

impl Sandbox {
    /// Copies the built copy in the project's work folder.
    pub fn new(project: &Project) -> Result<Sandbox> {
        if !project.copy().is_dir() {
            return Err(Error::input(format!(
                "the work folder {} is gone; run bt-instrument again",
                project.work.display()
            )));
        }
        Sandbox::copying(project, &project.copy())
    }

    /// Another sandbox with the same files and classes, for tests that run at the same time.
    pub fn duplicate(&self) -> Result<Sandbox> {
        Sandbox::copying(&self.project, &self.root)
    }

    fn copying(project: &Project, from: &Path) -> Result<Sandbox> {
        let scratch = Scratch::new()?;
        let root = scratch.path().join("project");
        copy_tree(from, &root, &|_| true)?;
        Ok(Sandbox { project: project.clone(), root, scratch, spares: AtomicUsize::new(0) })
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn module(&self, name: &str) -> Result<&Module> {
        self.project.modules.iter().find(|module| module.name == name).ok_or_else(|| {
            Error::input(format!("the project has no module `{name}`; run the pipeline again"))
        })
    }

    /// An unused path beside the copy, which goes away with it.
    pub fn spare_path(&self) -> PathBuf {
        self.scratch.path().join(self.spares.fetch_add(1, Ordering::Relaxed).to_string())
    }

    pub(crate) fn path(&self, relative: &str) -> Result<PathBuf> {
        inside(&self.root, relative)
    }

    pub(crate) fn classpath_entry(&self, entry: &str) -> Result<PathBuf> {
        if Path::new(entry).is_absolute() { Ok(entry.into()) } else { self.path(entry) }
    }

    pub(crate) fn expand(&self, text: &str) -> String {
        text.replace(ROOT_PLACEHOLDER, &self.root.to_string_lossy())
    }

    /// Takes the sandbox's own path out of a message, since it differs from run to run.
    pub(crate) fn hide(&self, text: &str) -> String {
        let root = self.root.to_string_lossy();
        text.replace(&format!("{root}/"), "").replace(&*root, ".")
    }
}
