//! Permissions, links, and the identity of files and pipes.

use std::{
    ffi::OsString,
    fs::{self, File, Metadata},
    io,
    os::{
        fd::AsFd,
        unix::{
            ffi::OsStringExt,
            fs::{FileTypeExt, MetadataExt, PermissionsExt},
        },
    },
    path::{Path, PathBuf},
};

pub use std::os::unix::fs::symlink;

/// What stays the same under all names of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of(file: &Metadata) -> FileId {
        FileId(file.dev(), file.ino())
    }
}

/// Where our standard output and error go.
pub fn output_files() -> Vec<FileId> {
    [metadata(&io::stdout()), metadata(&io::stderr())].iter().flatten().map(FileId::of).collect()
}

/// A number that both ends of a pipe agree on. Other files have none.
pub fn pipe_id(end: &impl AsFd) -> Option<u64> {
    let pipe = metadata(end).filter(|file| file.file_type().is_fifo())?;
    if cfg!(target_os = "linux") {
        return Some(pipe.ino());
    }
    // On macOS each end has an inode of its own, but the commands of a pipeline share a group.
    // SAFETY: the call takes no argument, and cannot fail.
    u64::try_from(unsafe { libc::getpgrp() }).ok()
}

fn metadata(open: &impl AsFd) -> Option<Metadata> {
    File::from(open.as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

/// Whether it is a program.
pub fn runs(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// Adds to the permissions of a file or folder.
pub fn allow(path: &Path, bits: u32) -> io::Result<()> {
    let mode = path.metadata()?.permissions().mode();
    if mode & bits == bits {
        return Ok(());
    }
    fs::set_permissions(path, fs::Permissions::from_mode(mode | bits))
}

/// The reverse of [`std::ffi::OsStr::as_encoded_bytes`].
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    OsString::from_vec(bytes).into()
}
