//! Noticing what tests have done to the files of a folder.

use std::{
    collections::BTreeMap,
    fs::File,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};
use walkdir::{DirEntry, WalkDir};

/// The age that folders are given, counted from 1970. Making or removing an entry then shows in
/// the folder's time, however coarse the clock of the file system is.
const BACKDATED: Duration = Duration::from_secs(1_000_000_000);

/// Every path under a root, which is the empty path.
#[derive(Default, PartialEq)]
pub(crate) struct Stamps(BTreeMap<PathBuf, Stamp>);

#[derive(Clone, Copy, PartialEq)]
enum Stamp {
    Folder,
    Modified(SystemTime),
    /// Sources and classes are most of the files, and no test writes into them, so their names do.
    Named,
}

impl Stamps {
    pub fn take(root: &Path) -> Stamps {
        let stamp = |entry: DirEntry| {
            let path = entry.path();
            let is_code = path.extension().is_some_and(|end| end == "java" || end == "class");
            let stamp = if entry.file_type().is_dir() {
                // If this fails, the quick look never holds.
                let backdated = SystemTime::UNIX_EPOCH + BACKDATED;
                let _ = File::open(path).and_then(|folder| folder.set_modified(backdated));
                Stamp::Folder
            } else if entry.file_type().is_file() && !is_code {
                modified(path).map_or(Stamp::Named, Stamp::Modified)
            } else {
                Stamp::Named
            };
            Some((path.strip_prefix(root).ok()?.to_owned(), stamp))
        };
        Stamps(WalkDir::new(root).into_iter().flatten().filter_map(stamp).collect())
    }

    /// A quick look, which lists no folder. It also says no if a file came and went.
    pub fn still_hold(&self, root: &Path) -> bool {
        self.0.iter().all(|(path, stamp)| match stamp {
            Stamp::Folder => modified(&root.join(path)) == Some(SystemTime::UNIX_EPOCH + BACKDATED),
            Stamp::Modified(time) => modified(&root.join(path)) == Some(*time),
            Stamp::Named => true,
        })
    }

    /// The paths that are new or have been written.
    pub fn changed_since<'s>(&'s self, before: &'s Stamps) -> impl Iterator<Item = &'s PathBuf> {
        self.0
            .iter()
            .filter(|(path, stamp)| before.0.get(*path) != Some(stamp))
            .map(|(path, _)| path)
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.symlink_metadata().ok()?.modified().ok()
}

#[cfg(test)]
mod tests {
    use super::Stamps;
    use bt_host::{Scratch, write_file};
    use std::{fs, path::Path, time::SystemTime};

    #[test]
    fn the_quick_look_sees_files_come_go_and_change() {
        let changes: [fn(&Path); 4] = [
            |root| write_file(&root.join("new"), b"").unwrap(),
            |root| write_file(&root.join("a/b/New.class"), b"").unwrap(),
            |root| fs::remove_file(root.join("a/b/Old.class")).unwrap(),
            |root| {
                let data = fs::File::open(root.join("a/data")).unwrap();
                data.set_modified(SystemTime::UNIX_EPOCH).unwrap();
            },
        ];
        for change in changes {
            let scratch = Scratch::new().unwrap();
            let root = scratch.path();
            write_file(&root.join("a/b/Old.class"), b"").unwrap();
            write_file(&root.join("a/data"), b"").unwrap();
            let before = Stamps::take(root);
            assert!(before.still_hold(root));
            change(root);
            assert!(!before.still_hold(root));
            assert!(Stamps::take(root) != before);
        }
    }
}
