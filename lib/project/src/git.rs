//! A stand-in for the user's Git repository, for plugins that stamp a build with its commit.
//!
//! It borrows the objects and copies the references, so it is small, and nothing that a plugin
//! does to it reaches the real one.

use crate::tree::GIT_STAND_IN;
use bt_host::{copy_tree, write_file};
use bt_stream::Result;
use std::{
    fs,
    path::{Path, PathBuf},
};

/// Gives `copy` the repository that `folder` lies in, if there is one.
pub(crate) fn mirror(folder: &Path, copy: &Path) -> Result<()> {
    write(folder, &copy.join(".git"), "").map(drop)
}

/// The same for a folder that the user keeps. Its `.git` is only a file that points to the stand-in,
/// so that copying the folder over the project cannot overwrite anything in the real repository.
pub(crate) fn stand_in(folder: &Path, emitted: &Path) -> Result<()> {
    if write(folder, &emitted.join(GIT_STAND_IN).join(".git"), "\tworktree = ../..\n")? {
        write_file(&emitted.join(".git"), pointer_to_stand_in().as_bytes())?;
    }
    Ok(())
}

/// Whether a path from the top of an emitted folder leads into its stand-in.
pub(crate) fn is_in_stand_in(relative: &Path) -> bool {
    relative.starts_with(GIT_STAND_IN)
}

/// Even `git status` rewrites the index. Whatever is staged there also leaves an object.
pub(crate) fn is_index_of_stand_in(relative: &Path) -> bool {
    relative == Path::new(GIT_STAND_IN).join(".git/index")
}

/// Whether this is the `.git` that [`stand_in`] writes.
pub(crate) fn points_to_stand_in(file: &Path) -> bool {
    file.is_file() && fs::read_to_string(file).is_ok_and(|text| text == pointer_to_stand_in())
}

fn pointer_to_stand_in() -> String {
    format!("gitdir: {GIT_STAND_IN}/.git\n")
}

/// Says whether there was a repository.
fn write(folder: &Path, mirror: &Path, settings: &str) -> Result<bool> {
    let Some(own) = folder.ancestors().find_map(repository) else { return Ok(false) };
    // A linked work tree has its own HEAD, and shares the rest.
    let shared = pointer(&own.join("commondir"), "").unwrap_or_else(|| own.clone());
    let named = |names: &'static [&str]| |path: &Path| names.iter().any(|it| path.starts_with(it));
    copy_tree(&shared, mirror, &named(&["refs", "packed-refs", "shallow"]))?;
    copy_tree(&own, mirror, &named(&["HEAD", "index"]))?;
    let config = format!("[core]\n\trepositoryformatversion = 0\n\tbare = false\n{settings}");
    write_file(&mirror.join("config"), config.as_bytes())?;
    let objects = shared.join("objects");
    write_file(&mirror.join("objects/info/alternates"), objects.as_os_str().as_encoded_bytes())?;
    Ok(true)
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
