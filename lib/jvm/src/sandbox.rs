//! A copy of a project that compilers and tests may write to.

use crate::{setup::Setup, stamps::Stamps};
use bt_host::{Scratch, copy_tree, inside, remove_tree};
use bt_stream::{
    Error, Result,
    records::{Module, Project, ROOT_PLACEHOLDER},
};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
};

/// Classes that take the place of some of those of a source set.
#[derive(Clone, Debug, PartialEq)]
pub struct Overlay {
    /// The source set's output folder, before which they stand on the class path.
    pub output: String,
    pub classes: PathBuf,
}

pub struct Sandbox {
    project: Project,
    pub(crate) setup: Setup,
    root: PathBuf,
    scratch: Scratch,
    spares: AtomicUsize,
    /// How a duplicate's files were when it was made or last rolled back.
    stamps: Mutex<Stamps>,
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
        Sandbox::copying(project, Setup::of(project), &project.copy())
    }

    /// Another sandbox with the same files and classes, for tests that run at the same time.
    pub fn duplicate(&self) -> Result<Sandbox> {
        let mut copy = Sandbox::copying(&self.project, self.setup.clone(), &self.root)?;
        copy.stamps = Mutex::new(Stamps::take(&copy.root));
        Ok(copy)
    }

    /// Undoes what tests have done to the files of this duplicate of `pristine`.
    pub fn roll_back(&self, pristine: &Sandbox) -> Result<()> {
        let mut before = self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
        if before.still_hold(&self.root) {
            return Ok(());
        }
        let now = Stamps::take(&self.root);
        if now == *before {
            return Ok(());
        }
        for path in now.changed_since(&before).map(|path| self.root.join(path)) {
            if fs::remove_file(&path).is_err() {
                remove_tree(&path);
            }
        }
        // Folders are entered, and only what is missing in them is copied.
        let wanted = |path: &Path| {
            let copy = self.root.join(path).symlink_metadata();
            copy.map_or(true, |copy| copy.is_dir())
        };
        copy_tree(&pristine.root, &self.root, &wanted)?;
        *before = Stamps::take(&self.root);
        Ok(())
    }

    fn copying(project: &Project, setup: Setup, from: &Path) -> Result<Sandbox> {
        let scratch = Scratch::new()?;
        let root = scratch.path().join("project");
        copy_tree(from, &root, &|_| true)?;
        Ok(Sandbox {
            project: project.clone(),
            setup,
            root,
            scratch,
            spares: AtomicUsize::new(0),
            stamps: Mutex::default(),
        })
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
