//! The output folder, which appears whole or not at all.

use crate::refactoring::Refactoring;
use bt_host::{Scratch, inside, write_file};
use bt_java::unified_diff;
use bt_stream::{Error, IoContext, Result, records::Project};
use std::{
    fs,
    path::{Component, Path, PathBuf},
};

/// Its presence lets a later run replace the folder.
const MARKER: &str = ".bt-emitted";

/// A place that may be written.
pub struct Destination(PathBuf);

impl Destination {
    pub fn claim(out: &Path, root: &Path) -> Result<Destination> {
        let dir = resolve(out)?;
        let refuse = |cause: &str| {
            Err(Error::input(format!("--out {} {cause}; choose another folder", out.display())))
        };
        if dir.starts_with(root) {
            refuse("is inside the project, which is only read")
        } else if root.starts_with(&dir) {
            refuse("holds the project")
        } else if dir.exists() && !dir.is_dir() {
            refuse("is a file")
        } else if dir.exists()
            && !dir.join(MARKER).is_file()
            && fs::read_dir(&dir).doing("read", &dir)?.next().is_some()
        {
            refuse("is not empty, and bt-emit did not write it")
        } else {
            Ok(Destination(dir))
        }
    }

    pub fn write(self, project: &Project, refactoring: &Refactoring) -> Result<PathBuf> {
        let parent = self.0.parent().unwrap_or(&self.0);
        fs::create_dir_all(parent).doing("create", parent)?;
        let staging = Scratch::within(parent)?;
        lay_out(project, refactoring, staging.path())?;
        // Something else may have appeared there in the meantime.
        Destination::claim(&self.0, &bt_project::named_folder(project))?;
        staging.publish(&self.0)?;
        Ok(self.0)
    }
}

/// Writes the refactored project into an empty folder.
pub fn lay_out(project: &Project, refactoring: &Refactoring, dir: &Path) -> Result<()> {
    bt_project::copy_sources(project, dir)?;
    for file in &refactoring.files {
        write_file(&inside(dir, &file.path)?, &file.after)?;
    }
    // Builds that check licence headers check this file too.
    let note = "bt-emit wrote this folder, and replaces it when given the same --out again.\n";
    write_file(&dir.join(MARKER), format!("{}{note}", refactoring.licence).as_bytes())
}

/// The absolute path without links, of a file that need not exist.
fn resolve(path: &Path) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).doing("use", path)?.components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    Ok(resolved)
}

pub fn write_diff(path: &Path, refactoring: &Refactoring) -> Result<()> {
    let files = refactoring.files.iter();
    let diffs = files.flat_map(|file| unified_diff(&file.path, &file.before, &file.after));
    let patch: Vec<u8> = diffs.collect();
    fs::write(path, patch).doing("write", path)
}
