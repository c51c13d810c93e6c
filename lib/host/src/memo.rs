//! What bt remembers of a project from one run to the next.

use crate::{Scratch, cache_dir, platform, remove_tree, write_file};
use bt_stream::{Fingerprint, Result};
use std::{
    collections::BTreeSet,
    env, fs,
    path::{Path, PathBuf},
    sync::LazyLock,
    time::Duration,
};

/// Names the project whose memos a folder holds.
const ROOT_FILE: &str = "root";
/// The memos of a project that bt has not run on for this long are forgotten.
const KEPT: Duration = Duration::from_secs(14 * 24 * 60 * 60);
const SEAL_LENGTH: usize = 32;

/// Another build of bt may write and mean other things, so it shares no memos with this one.
static INSTALLATION: LazyLock<String> = LazyLock::new(|| {
    let own = env::current_exe().unwrap_or_default();
    let beside = own.parent().into_iter().flat_map(fs::read_dir).flatten().flatten();
    let commands = beside.filter(|it| it.file_name().as_encoded_bytes().starts_with(b"bt"));
    let stamp = |path: PathBuf| {
        let file = path.metadata().ok()?;
        Some((file.len(), file.modified().ok()))
    };
    let programs = commands.map(|it| it.path()).filter(|it| it.extension().is_none());
    format!("{:?}", BTreeSet::from_iter(programs.chain([own.clone()]).filter_map(stamp)))
});

/// A file in the cache. It is replaced whole, so runs at the same time need no lock.
pub struct Memo {
    root: PathBuf,
    file: PathBuf,
    key: String,
}

impl Memo {
    /// A project has one memo of each `name`. It holds only for the `key` that it was saved with.
    pub fn new(root: &Path, name: &str, key: &str) -> Result<Memo> {
        let folder = Fingerprint::of(root.as_os_str().as_encoded_bytes()).to_string();
        let file = cache_dir("memos")?.join(folder).join(name);
        Ok(Memo { root: root.to_owned(), file, key: format!("{}{key}", *INSTALLATION) })
    }

    /// Nothing if the memo is absent, outdated or damaged.
    pub fn load(&self) -> Option<Vec<u8>> {
        let mut bytes = fs::read(&self.file).ok()?;
        let seal = bytes.split_off(bytes.len().checked_sub(SEAL_LENGTH)?);
        (seal == self.seal(&bytes)).then_some(bytes)
    }

    /// A memo that cannot be saved only costs the next run some time.
    pub fn save(&self, mut bytes: Vec<u8>) {
        let Some((folder, all)) = self.file.parent().and_then(|it| Some((it, it.parent()?))) else {
            return;
        };
        let Ok(scratch) = Scratch::within(all) else { return };
        if !folder.exists() {
            prune(all);
        }
        bytes.extend(self.seal(&bytes));
        let root = self.root.as_os_str().as_encoded_bytes();
        let unfinished = scratch.path().join("memo");
        for (file, bytes) in [(&folder.join(ROOT_FILE), root), (&self.file, &bytes)] {
            let _ = write_file(&unfinished, bytes).is_ok()
                && fs::create_dir_all(folder).and_then(|()| fs::rename(&unfinished, file)).is_ok();
        }
    }

    fn seal(&self, bytes: &[u8]) -> Vec<u8> {
        let sealed = format!("{}{}", self.key, Fingerprint::of(bytes));
        Fingerprint::of(sealed.as_bytes()).to_string().into_bytes()
    }
}

fn prune(all: &Path) {
    for entry in fs::read_dir(all).into_iter().flatten().flatten() {
        let note = entry.path().join(ROOT_FILE);
        let Ok(root) = fs::read(&note).map(platform::path_from_bytes) else { continue };
        let age = note.metadata().ok().and_then(|file| file.modified().ok()?.elapsed().ok());
        let is_ours = Fingerprint::is_spelled_by(entry.file_name()) && !entry.path().is_symlink();
        if is_ours && (!root.exists() || age.is_some_and(|age| age > KEPT)) {
            remove_tree(&entry.path());
        }
    }
}
