//! Work folders: one for each state of a project, shared between runs, and pruned.

use bt_host::{cache_dir, copy_tree, remove_tree, write_file};
use bt_stream::{Fingerprint, IoContext, Result};
use std::{
    cmp::Reverse,
    collections::HashMap,
    fs::{self, File},
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

/// Written last, so it also marks a work folder as finished.
pub(crate) const MODEL_FILE: &str = "model.json";
/// Names the user's folder. Its age is the time since the work folder was last used.
const ROOT_FILE: &str = "root";
/// The fingerprint of the user's files when the work folder was made.
const STATE_FILE: &str = "state";
/// The fingerprint of all that the build tool was asked, apart from the user's files.
const LINEAGE_FILE: &str = "lineage";
const KEPT_PER_ROOT: usize = 3;
/// Young folders for an earlier state of the files mostly serve stale streams, so few are kept.
const YOUNG_PER_ROOT: usize = 6;
const KEPT_IN_ALL: usize = 20;
/// A pipeline holds no lock between its stages, so a folder this young may still be in use.
const POSSIBLY_IN_USE: Duration = Duration::from_secs(6 * 60 * 60);

/// A work folder that no other run is building or removing.
pub(crate) struct Work {
    pub path: PathBuf,
    _lock: File,
}

impl Work {
    pub fn claim(root: &Path, state: &Fingerprint, key: &Fingerprint) -> Result<Work> {
        let all = cache_dir("work")?;
        let path = all.join(key.to_string());
        let turn = lock(&all)?;
        write_file(&path.join(ROOT_FILE), root.as_os_str().as_encoded_bytes())?;
        write_file(&path.join(STATE_FILE), state.to_string().as_bytes())?;
        prune(&all);
        drop(turn);
        Ok(Work { _lock: lock(&path)?, path })
    }

    pub fn join_lineage(&self, lineage: &Fingerprint) -> Result<()> {
        write_file(&self.path.join(LINEAGE_FILE), lineage.to_string().as_bytes())
    }

    /// The work folder that last joined the lineage, unless another run holds it.
    pub fn forebear(&self, lineage: &Fingerprint) -> Option<Work> {
        let joined = |entry: fs::DirEntry| {
            let note = entry.path().join(LINEAGE_FILE);
            let is_kin = fs::read_to_string(&note).ok()? == lineage.to_string();
            is_kin.then_some((note.metadata().ok()?.modified().ok()?, entry.path()))
        };
        let (_, path) =
            fs::read_dir(self.path.parent()?).ok()?.flatten().filter_map(joined).max()?;
        let folder = File::open(&path).ok()?;
        folder.try_lock().ok().map(|()| Work { path, _lock: folder })
    }

    /// Copies what the build tool left in another work folder. The model is yet to be saved.
    pub fn copy_from(&self, other: &Work) -> Result<()> {
        let own = [MODEL_FILE, ROOT_FILE, STATE_FILE, LINEAGE_FILE, "probed-", "."];
        let is_own = |path: &Path| own.iter().any(|it| path.to_string_lossy().starts_with(it));
        copy_tree(&other.path, &self.path, &|path| !is_own(path))
    }

    /// Removes what an earlier, perhaps interrupted, run has left.
    pub fn clear(&self) {
        clear(&self.path);
    }
}

/// Removes all but the files by which a folder is known for a work folder.
fn clear(work: &Path) {
    // Files go first: the saved model among them is what marks the folder as finished.
    let entries = || fs::read_dir(work).into_iter().flatten().flatten();
    for entry in
        entries().filter(|entry| ![ROOT_FILE, STATE_FILE].iter().any(|it| entry.file_name() == *it))
    {
        let _ = fs::remove_file(entry.path());
    }
    entries().filter(|entry| entry.path().is_dir()).for_each(|dir| remove_tree(&dir.path()));
}

/// Counts as a use of the work folder, which keeps it from being pruned.
pub(crate) fn touch(work: &Path) {
    if cache_dir("work").is_ok_and(|all| work.parent() == Some(&all)) {
        let _ = File::open(work.join(ROOT_FILE)).and_then(|it| it.set_modified(SystemTime::now()));
    }
}

fn lock(dir: &Path) -> Result<File> {
    let file = File::open(dir).doing("open", dir)?;
    file.lock().doing("lock", dir)?;
    Ok(file)
}

fn prune(all: &Path) {
    let describe = |dir: PathBuf| {
        let note = dir.join(ROOT_FILE);
        let used = note.metadata().or_else(|_| dir.metadata()).ok()?.modified().ok()?;
        let root = bt_host::platform::path_from_bytes(fs::read(note).unwrap_or_default());
        Some((used, root, dir))
    };
    // The cache may be a folder that holds the user's things too.
    let is_ours = |dir: &Path| {
        let is_empty = || fs::read_dir(dir).is_ok_and(|mut entries| entries.next().is_none());
        dir.file_name().is_some_and(Fingerprint::is_spelled_by)
            && !dir.is_symlink()
            && ([ROOT_FILE, STATE_FILE].iter().any(|it| dir.join(it).is_file()) || is_empty())
    };
    let entries = fs::read_dir(all).into_iter().flatten().flatten();
    let ours = entries.filter(|entry| is_ours(&entry.path()));
    let mut folders: Vec<_> = ours.filter_map(|entry| describe(entry.path())).collect();
    folders.sort_by_key(|(used, ..)| Reverse(*used));
    let mut kept = 0;
    let mut kept_of_root = HashMap::new();
    for (used, root, dir) in folders {
        let exists = root.exists();
        let state = fs::read(dir.join(STATE_FILE)).ok();
        let (of_root, newest_state) = kept_of_root.entry(root).or_insert((0, state.clone()));
        let young = used.elapsed().map_or(true, |age| age < POSSIBLY_IN_USE);
        let in_use = young && (state == *newest_state || *of_root < YOUNG_PER_ROOT);
        if exists && (in_use || *of_root < KEPT_PER_ROOT && kept < KEPT_IN_ALL) {
            kept += 1;
            *of_root += 1;
        } else if File::open(&dir).is_ok_and(|folder| folder.try_lock().is_ok()) {
            // In this order, a half-removed folder is not reused, and is still known for ours.
            clear(&dir);
            remove_tree(&dir);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which folders outlast pruning, given each one's root and the hours since its last use.
    fn survivors(folders: &[(String, u64)], edited_between: bool) -> Vec<bool> {
        let cache = tempfile::tempdir().unwrap();
        let dir = |number: usize| cache.path().join(format!("{number:032x}"));
        for (number, (name, hours)) in folders.iter().enumerate() {
            let (root, note) = (cache.path().join(name), dir(number).join(ROOT_FILE));
            if name != "gone" {
                fs::create_dir_all(&root).unwrap();
            }
            write_file(&note, root.as_os_str().as_encoded_bytes()).unwrap();
            let state = if edited_between { number } else { 0 };
            write_file(&dir(number).join(STATE_FILE), state.to_string().as_bytes()).unwrap();
            let used = SystemTime::now() - Duration::from_secs(hours * 60 * 60);
            File::open(note).unwrap().set_modified(used).unwrap();
        }
        prune(cache.path());
        (0..folders.len()).map(|number| dir(number).exists()).collect()
    }

    #[test]
    fn a_root_keeps_its_newest_folders_and_all_that_may_be_in_use() {
        let of = |root: &str, hours: &[u64]| {
            survivors(
                &hours.iter().map(|hours| (root.to_owned(), *hours)).collect::<Vec<_>>(),
                false,
            )
        };
        assert_eq!(of("shop", &[30, 0, 40, 10, 20]), [false, true, false, true, true]);
        assert_eq!(of("shop", &[0, 1, 2, 3, 10]), [true, true, true, true, false]);
        assert_eq!(of("gone", &[0]), [false]);
    }

    #[test]
    fn young_folders_are_bounded_if_edits_have_outdated_them() {
        let folders = vec![("shop".to_owned(), 0); 9];
        let left = |edited| survivors(&folders, edited).into_iter().filter(|left| *left).count();
        assert_eq!((left(true), left(false)), (6, 9));
    }

    #[test]
    fn old_folders_of_many_roots_are_bounded() {
        let folders: Vec<_> = (10..40).map(|hours| (format!("root{hours}"), hours)).collect();
        assert_eq!(survivors(&folders, false), [[true; 10], [true; 10], [false; 10]].concat());
    }
}
