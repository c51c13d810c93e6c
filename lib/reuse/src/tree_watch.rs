//! What each test class does with the files of its sandbox.

use crate::edits::{Snapshot, relative};
use bt_host::platform::AccessWatch;
use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    time::SystemTime,
};
use walkdir::WalkDir;

pub(crate) struct TreeWatch<'a> {
    root: &'a Path,
    pristine: &'a Snapshot,
    watch: AccessWatch,
    /// All paths that tests have changed so far.
    changed: BTreeSet<PathBuf>,
    /// How the tree differs from the pristine one. A folder, and a path that is gone, have no stamp.
    differences: BTreeMap<PathBuf, Option<(u64, SystemTime)>>,
    opened: BTreeSet<String>,
    is_incomplete: bool,
}

impl<'a> TreeWatch<'a> {
    pub fn start(root: &'a Path, pristine: &'a Snapshot) -> Option<Self> {
        let folders = pristine.paths.iter().filter(|(_, content)| content.is_none());
        let watch = AccessWatch::start(folders.map(|(path, _)| root.join(path)).collect())?;
        let (changed, differences, opened) = Default::default();
        Some(TreeWatch {
            root,
            pristine,
            watch,
            changed,
            differences,
            opened,
            is_incomplete: false,
        })
    }

    /// Forgets the classes and folders that bt's own work has opened. Data counts for the next test class.
    pub fn pass_over(&mut self) {
        self.collect();
        let is_file = |path: &String| self.pristine.paths.get(path).is_some_and(Option::is_some);
        self.opened.retain(|path| is_file(path) && !path.ends_with(".class"));
    }

    /// What was opened since the last call, and whether any file is now different.
    pub fn take(&mut self) -> Option<(BTreeSet<String>, bool)> {
        self.collect();
        let was_there = |path: &Path| self.pristine.paths.contains_key(&relative(self.root, path));
        self.changed.retain(|path| was_there(path) || path.symlink_metadata().is_ok());
        let mut differences =
            BTreeMap::from_iter(self.changed.iter().map(|path| (path.clone(), None)));
        // New folders are not watched, so they are looked through.
        for entry in self.changed.iter().flat_map(WalkDir::new).flatten() {
            let file = entry.metadata().ok().filter(|it| !it.is_dir());
            differences.insert(
                entry.into_path(),
                file.and_then(|it| Some((it.len(), it.modified().ok()?))),
            );
        }
        let has_written = differences != self.differences;
        self.differences = differences;
        (!self.is_incomplete).then(|| (std::mem::take(&mut self.opened), has_written))
    }

    fn collect(&mut self) {
        let accesses = self.watch.take();
        self.is_incomplete |= accesses.is_incomplete;
        self.changed.extend(accesses.changed);
        let opened = accesses.opened.iter().map(|path| relative(self.root, path));
        self.opened.extend(opened.filter(|path| self.pristine.paths.contains_key(path)));
    }
}
