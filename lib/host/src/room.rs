//! Telling a full disk from a fault of the project, after a compiler, a build or a test has failed.

use crate::platform;
use bt_stream::{Error, Result};
use std::path::Path;

/// A tool removes the file that it could not finish, so a full disk may have this much room again.
const LEAST_ROOM: u64 = 256 * 1024;

/// How Linux and macOS word a write that found no room.
const REASONS: [&str; 4] =
    ["No space left on device", "Disk quota exceeded", "Disc quota exceeded", "File too large"];

/// Fails if the disk of `dir`, a folder in the cache, is full.
pub fn check_room(dir: &Path) -> Result<()> {
    match platform::room(dir) {
        Some(room) if room < LEAST_ROOM => {
            Err(no_room(&format!("{}: the disk is full", dir.display())))
        }
        _ => Ok(()),
    }
}

/// Fails if a tool that wrote in `dir` says that it found no room, or the disk is full. A test may
/// say anything, so `complaints` must not hold the output of one.
pub fn check_writes(dir: &Path, complaints: &str) -> Result<()> {
    let blames_disk = |line: &&str| {
        let ends = |reason| {
            line.ends_with(&format!(": {reason}")) || line.contains(&format!("({reason})"))
        };
        REASONS.iter().any(ends)
    };
    match complaints.lines().map(str::trim).find(blames_disk) {
        Some(line) => Err(no_room(&format!("{}: {line}", dir.display()))),
        None => check_room(dir),
    }
}

fn no_room(place: &str) -> Error {
    Error::input(format!(
        "cannot write in {place}; make room there, or set BT_CACHE to a folder on another disk"
    ))
}
