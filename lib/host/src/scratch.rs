//! Folders that last as long as their owner.

use crate::{cache_dir, interrupt::leftovers, remove_tree};
use bt_stream::{IoContext, Result};
use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

const PREFIX: &str = ".bt-scratch-";

/// A private, empty folder. It is locked while in use, so a later run can tell when its owner was
/// killed, and removes it then.
pub struct Scratch {
    outer: PathBuf,
    path: PathBuf,
    _lock: File,
}

impl Scratch {
    /// A scratch folder in the cache.
    pub fn new() -> Result<Scratch> {
        Scratch::within(&cache_dir("scratch")?)
    }

    /// A scratch folder in `parent`, for what must later be renamed to a place on that disk.
    pub fn within(parent: &Path) -> Result<Scratch> {
        // Held until the new folder is locked, or another run could take it for abandoned.
        let turn = File::open(parent).doing("open", parent)?;
        turn.lock().doing("lock", parent)?;
        remove_abandoned(parent);
        let mut leftovers = leftovers();
        let outer =
            tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent).doing("write in", parent)?;
        let lock = File::open(outer.path()).doing("open", outer.path())?;
        lock.lock().doing("lock", outer.path())?;
        let path = outer.path().join("files");
        fs::create_dir(&path).doing("create", &path)?;
        let outer = outer.keep();
        leftovers.folders.push(outer.clone());
        Ok(Scratch { outer, path, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Moves the folder to `target`, a sibling of the scratch folder, replacing what is there.
    pub fn publish(self, target: &Path) -> Result<()> {
        let _signals_wait = leftovers();
        let replaced = self.outer.join("replaced");
        if target.exists() {
            fs::rename(target, &replaced).doing("replace", target)?;
        }
        fs::rename(&self.path, target).doing("create", target).inspect_err(|_| {
            let _ = fs::rename(&replaced, target);
        })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        remove_tree(&self.outer);
        leftovers().folders.retain(|folder| *folder != self.outer);
    }
}

fn remove_abandoned(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let ours = entry.file_name().to_string_lossy().starts_with(PREFIX);
        if ours && File::open(entry.path()).is_ok_and(|folder| folder.try_lock().is_ok()) {
            remove_tree(&entry.path());
        }
    }
}
