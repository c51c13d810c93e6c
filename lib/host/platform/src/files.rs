//! Permissions, links, free room, and the identity of files and pipes.

use std::{
    ffi::{CString, OsString},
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

/// Where our standard input comes from.
pub fn input_file() -> Option<FileId> {
    metadata(&io::stdin()).as_ref().map(FileId::of)
}

/// Whether this is a regular file to which our standard output goes.
pub fn is_standard_output(open: &impl AsFd) -> bool {
    let both = metadata(open).zip(metadata(&io::stdout()));
    both.is_some_and(|(file, output)| file.is_file() && FileId::of(&file) == FileId::of(&output))
}

/// Whether what is written to it is also what is read from it, unlike a terminal.
pub fn is_file_or_pipe(file: &Metadata) -> bool {
    file.is_file() || file.file_type().is_fifo()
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

pub(crate) fn metadata(open: &impl AsFd) -> Option<Metadata> {
    File::from(open.as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

/// Whether it is a program.
pub fn runs(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// Asks whether we may write a file, or in a folder, without touching it.
pub fn may_write(path: &Path) -> io::Result<()> {
    let path = CString::new(path.as_os_str().as_encoded_bytes())?;
    // SAFETY: the name ends in a zero.
    match unsafe { libc::access(path.as_ptr(), libc::W_OK) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Adds to the permissions of a file or folder.
pub fn allow(path: &Path, bits: u32) -> io::Result<()> {
    let mode = path.metadata()?.permissions().mode();
    if mode & bits == bits {
        return Ok(());
    }
    fs::set_permissions(path, fs::Permissions::from_mode(mode | bits))
}

/// Gives a new file or folder the mode of the one that it replaces, and its group and owner as far
/// as we may.
pub fn take_over_access(path: &Path, old: &Metadata) -> io::Result<()> {
    let _ = std::os::unix::fs::chown(path, None, Some(old.gid()));
    let _ = std::os::unix::fs::chown(path, Some(old.uid()), None);
    if path.metadata()?.permissions() == old.permissions() {
        return Ok(());
    }
    fs::set_permissions(path, old.permissions())
}

/// How many more bytes we may put into new files in `dir`, if its file system says.
#[allow(clippy::useless_conversion, reason = "the fields are narrower on macOS")]
pub fn room(dir: &Path) -> Option<u64> {
    let dir = CString::new(dir.as_os_str().as_encoded_bytes()).ok()?;
    // SAFETY: the name ends in a zero, and the call fills a struct for which zeroes are valid.
    let (disk, is_root) = unsafe {
        let mut disk: libc::statvfs = std::mem::zeroed();
        (libc::statvfs(dir.as_ptr(), &mut disk) == 0).then_some((disk, libc::geteuid() == 0))?
    };
    if disk.f_files > 0 && disk.f_ffree == 0 {
        return Some(0);
    }
    let blocks = u64::from(if is_root { disk.f_bfree } else { disk.f_bavail });
    (disk.f_blocks > 0).then(|| blocks.saturating_mul(u64::from(disk.f_frsize)))
}

/// The reverse of [`std::ffi::OsStr::as_encoded_bytes`].
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    OsString::from_vec(bytes).into()
}
