//! Folders that last as long as their owner.

use crate::{cache_dir, interrupt::leftovers, platform, remove_tree};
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
        let _turn = lock(parent)?;
        remove_abandoned(parent);
        let mut leftovers = leftovers();
        let outer =
            tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent).doing("write in", parent)?;
        let lock = lock(outer.path())?;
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

    /// The same for a folder of the user's, whose mode stays. The earlier folder is first renamed to
    /// `TARGET.kept-N`, where no edit can reach it by its old name and no crash can lose it. It is
    /// removed only if `reason_to_keep` finds none. Otherwise the answer is its place and the reason.
    pub fn publish_keeping<Reason>(
        self,
        target: &Path,
        reason_to_keep: impl FnOnce(&Path) -> Option<Reason>,
    ) -> Result<Option<(PathBuf, Reason)>> {
        let _turn = lock(target.parent().unwrap_or(target))?;
        let _signals_wait = leftovers();
        let Ok(old) = target.symlink_metadata() else {
            return fs::rename(&self.path, target).doing("create", target).map(|()| None);
        };
        platform::take_over_access(&self.path, &old).doing("create", target)?;
        // Only a writable folder can be moved to another parent.
        platform::allow(&self.path, 0o700).doing("create", target)?;
        let aside = unused_name(target);
        fs::rename(target, &aside).doing("replace", target)?;
        fs::rename(&self.path, target).doing("create", target).inspect_err(|_| {
            let _ = fs::rename(&aside, target);
        })?;
        let _ = fs::set_permissions(target, old.permissions());
        let reason = reason_to_keep(&aside);
        if reason.is_none() && fs::rename(&aside, self.outer.join("replaced")).is_err() {
            remove_tree(&aside);
        }
        Ok(reason.map(|reason| (aside, reason)))
    }
}

fn lock(dir: &Path) -> Result<File> {
    let folder = File::open(dir).doing("open", dir)?;
    folder.lock().doing("lock", dir)?;
    Ok(folder)
}

fn unused_name(target: &Path) -> PathBuf {
    let mut number = 1;
    loop {
        let mut name = target.as_os_str().to_owned();
        name.push(format!(".kept-{number}"));
        if fs::symlink_metadata(&name).is_err() {
            return name.into();
        }
        number += 1;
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
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        let ours = is_folder && entry.file_name().to_string_lossy().starts_with(PREFIX);
        if ours && File::open(entry.path()).is_ok_and(|folder| folder.try_lock().is_ok()) {
            remove_tree(&entry.path());
        }
    }
}
