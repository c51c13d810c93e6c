//! A stand-in for the user's Git repository, for plugins that stamp a build with its commit.
//!
//! It borrows the objects and copies the references, so it is small, and nothing that a plugin
//! does to it reaches the real one.

use bt_host::{copy_tree, remove_tree, write_file};
use bt_stream::Result;
use std::{
    fs,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

pub(crate) fn mirror(root: &Path, copy: &Path) -> Result<()> {
    let Some(own) = root.ancestors().find_map(repository) else { return Ok(()) };
    // A linked work tree has its own HEAD, and shares the rest.
    let shared = pointer(&own.join("commondir"), "").unwrap_or_else(|| own.clone());
    let mirror = copy.join(".git");
    let named = |names: &'static [&str]| |path: &Path| names.iter().any(|it| path.starts_with(it));
    copy_tree(&shared, &mirror, &named(&["refs", "packed-refs", "shallow"]))?;
    copy_tree(&own, &mirror, &named(&["HEAD", "index"]))?;
    write_file(&mirror.join("config"), b"[core]\n\trepositoryformatversion = 0\n\tbare = false\n")?;
    let objects = shared.join("objects");
    write_file(&mirror.join("objects/info/alternates"), objects.as_os_str().as_bytes())
}

pub(crate) fn forget(copy: &Path) {
    remove_tree(&copy.join(".git"));
}

fn repository(dir: &Path) -> Option<PathBuf> {
    let git = dir.join(".git");
    Some(pointer(&git, "gitdir:").unwrap_or(git)).filter(|git| git.join("HEAD").is_file())
}

/// The folder that a one-line file names.
fn pointer(file: &Path, prefix: &str) -> Option<PathBuf> {
    let text = fs::read_to_string(file).ok()?;
    file.parent()?.join(text.strip_prefix(prefix)?.trim()).canonicalize().ok()
}
