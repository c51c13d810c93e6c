//! Names such as `/dev/stdout`, which stand for a file that is already open.

use crate::{FileId, files::metadata};
use std::{
    fs::{self, File},
    io,
    os::fd::{FromRawFd, RawFd},
    path::Path,
};

const MOST_LINKS: usize = 40;

/// A copy of the descriptor that `path` leads to, or of our standard output or error if one of them
/// goes to that file. Opening the path anew would lose its position, and the shell's `>>`.
pub fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    let is_path = |open: Option<fs::Metadata>| {
        open.zip(path.metadata().ok()).is_some_and(|(a, b)| FileId::of(&a) == FileId::of(&b))
    };
    let number = named_descriptor(path)
        .or_else(|| is_path(metadata(&io::stdout())).then_some(libc::STDOUT_FILENO))
        .or_else(|| is_path(metadata(&io::stderr())).then_some(libc::STDERR_FILENO))?;
    // SAFETY: the calls take no pointer, and fail for a number that is not open. The copy is ours.
    Some(unsafe {
        match libc::fcntl(number, libc::F_GETFL) {
            -1 => Err(io::Error::last_os_error()),
            flags if flags & libc::O_ACCMODE == libc::O_RDONLY => {
                Err(io::Error::other("it is open for reading; choose another file to write"))
            }
            _ => match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
                -1 => Err(io::Error::last_os_error()),
                copy => Ok(File::from_raw_fd(copy)),
            },
        }
    })
}

fn named_descriptor(path: &Path) -> Option<RawFd> {
    let tables = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].map(fs::canonicalize);
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        if tables.iter().flatten().any(|table| *table == folder) {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}
