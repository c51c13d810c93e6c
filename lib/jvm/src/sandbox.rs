//! A copy of a project that compilers and tests may write to.

use bt_host::{Scratch, copy_tree, inside, remove_tree};
use bt_stream::{
    Error, Result,
    records::{Module, Project, ROOT_PLACEHOLDER},
};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
    time::SystemTime,
};
use walkdir::WalkDir;

/// Every path under a root, with the time of its last change where that is watched.
type Stamps = BTreeMap<PathBuf, Option<SystemTime>>;

/// Sources and classes are most of the files, and no test writes into them, so their names do.
fn stamps(root: &Path) -> Stamps {
    let stamp = |entry: walkdir::DirEntry| {
        let is_code = entry.path().extension().is_some_and(|end| end == "java" || end == "class");
        let watched = entry.file_type().is_file() && !is_code;
        let changed = watched.then(|| entry.metadata().ok()?.modified().ok()).flatten();
        Some((entry.path().strip_prefix(root).ok()?.to_owned(), changed))
    };
    WalkDir::new(root).min_depth(1).into_iter().flatten().filter_map(stamp).collect()
}

pub struct Sandbox {
    project: Project,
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
        Sandbox::copying(project, &project.copy())
    }

    /// Another sandbox with the same files and classes, for tests that run at the same time.
    pub fn duplicate(&self) -> Result<Sandbox> {
        let mut copy = Sandbox::copying(&self.project, &self.root)?;
        copy.stamps = Mutex::new(stamps(&copy.root));
        Ok(copy)
    }

    /// Undoes what tests have done to the files of this duplicate of `pristine`.
    pub fn roll_back(&self, pristine: &Sandbox) -> Result<()> {
        let mut before = self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
        let now = stamps(&self.root);
        if now == *before {
            return Ok(());
        }
        let changed = |path: &Path| now.get(path) != before.get(path);
        for path in now.keys().filter(|path| changed(path)).map(|path| self.root.join(path)) {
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
        *before = stamps(&self.root);
        Ok(())
    }

    fn copying(project: &Project, from: &Path) -> Result<Sandbox> {
        let scratch = Scratch::new()?;
        let root = scratch.path().join("project");
        copy_tree(from, &root, &|_| true)?;
        Ok(Sandbox {
            project: project.clone(),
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
