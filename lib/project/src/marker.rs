//! The file that marks an emitted folder, and lists what bt wrote there.
//!
//! It has a header for people, a line that names the folder, and a line for each file. Earlier
//! releases wrote only the header.

use bt_stream::{Fingerprint, IoContext, Result};
use std::{collections::BTreeMap, fs, path::Path};

pub(crate) const MARKER: &str = ".bt-emitted";
const FOLDER: &str = "folder ";

/// The fingerprint of each file or link, by its [`spelled`] path from the folder.
pub(crate) type Listing = BTreeMap<String, String>;

pub(crate) enum Marker {
    /// An earlier release wrote it, so it may have been made for any folder.
    Bare,
    /// It was written for the folder in which it lies.
    Own(Listing),
    /// It was written for the folder of this name, and has been copied or moved.
    Stray(String),
}

impl Marker {
    pub fn read(dir: &Path) -> Option<Marker> {
        dir.join(MARKER).symlink_metadata().ok()?;
        Marker::read_for(dir, &dir.canonicalize().ok()?)
    }

    /// The marker in `dir`, which has been, or will be, at the absolute path `place`.
    pub fn read_for(dir: &Path, place: &Path) -> Option<Marker> {
        let file = dir.join(MARKER);
        file.symlink_metadata().ok().filter(fs::Metadata::is_file)?;
        let text = String::from_utf8_lossy(&fs::read(file).ok()?).into_owned();
        let Some((_, rest)) = text.rsplit_once(&format!("\n{FOLDER}/")) else {
            return Some(Marker::Bare);
        };
        let mut lines = rest.lines();
        let folder = format!("/{}", lines.next().unwrap_or_default());
        if folder != spelled(place) {
            return Some(Marker::Stray(folder));
        }
        let files = lines.filter_map(|line| line.split_once(' '));
        Some(Marker::Own(files.map(|(content, path)| (path.into(), content.into())).collect()))
    }
}

/// The marker's text for a folder that will be at `place`.
pub(crate) fn text(header: &str, place: &Path, files: &Listing) -> String {
    let lines = files.iter().map(|(path, content)| line(path, content));
    format!("{header}\n{FOLDER}{}\n{}", spelled(place), lines.collect::<String>())
}

pub(crate) fn line(path: &str, content: &str) -> String {
    format!("{content} {path}\n")
}

/// A path as one line of ASCII.
pub(crate) fn spelled(path: &Path) -> String {
    path.as_os_str().as_encoded_bytes().escape_ascii().to_string()
}

/// What stands for the content of a file or link. Pipes and devices are not opened.
pub(crate) fn content(path: &Path) -> Result<String> {
    let kind = path.symlink_metadata().doing("read", path)?.file_type();
    Ok(if kind.is_symlink() {
        let target = fs::read_link(path).doing("read", path)?;
        format!("link:{}", Fingerprint::of(target.as_os_str().as_encoded_bytes()))
    } else if kind.is_file() {
        bt_host::fingerprint(path)?.to_string()
    } else {
        "special".to_owned()
    })
}
