//! The folder in which bt keeps its work.

use crate::{files::resolve, platform};
use bt_stream::{Error, Result};
use std::{
    env, fs,
    path::{Path, PathBuf},
};

/// Where bt's cache is or will be: `$BT_CACHE`, `$XDG_CACHE_HOME/bt` or `~/.cache/bt`.
pub fn cache_place() -> Result<PathBuf> {
    let variable =
        |name: &str| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let dir = variable("BT_CACHE")
        .or_else(|| variable("XDG_CACHE_HOME").map(|cache| cache.join("bt")))
        .or_else(|| variable("HOME").map(|home| home.join(".cache/bt")))
        .ok_or_else(|| Error::input("there is no place for work folders; set BT_CACHE or HOME"))?;
    resolve(&dir).map_err(|error| Error::input(format!("{error}; set BT_CACHE to another folder")))
}

/// A folder under bt's cache, which is made if it is missing.
pub fn cache_dir(name: &str) -> Result<PathBuf> {
    let cache = cache_place()?;
    if let Some(cause) = unfit_for_java(&cache) {
        return Err(Error::input(format!(
            "cannot use {} as the cache: {cause}; set BT_CACHE to another folder",
            cache.display()
        )));
    }
    let dir = cache.join(name);
    fs::create_dir_all(&dir).and_then(|()| dir.canonicalize()).map_err(|error| {
        Error::input(format!(
            "cannot create {}: {error}; set BT_CACHE to a writable folder",
            dir.display()
        ))
    })
}

/// Why a JVM could not load classes from below this path.
fn unfit_for_java(path: &Path) -> Option<&'static str> {
    let Some(text) = path.to_str() else { return Some("its path is not UTF-8") };
    if text.contains(':') {
        Some("Java takes the `:` in its path for the end of an entry of the class path")
    } else if text.contains(['\n', '\r']) {
        Some("its path has a line break")
    } else if text.contains("!/") || text.ends_with('!') {
        Some("Java takes the `!` in its path for the end of a jar's name")
    } else if text.chars().any(|character| character.len_utf16() > 1) {
        Some("Java cannot load classes from a path with a character beyond U+FFFF")
    } else if !text.is_ascii() && !platform::names_files_in_utf8() {
        Some("its path is not ASCII, which Java can only read in a locale such as LC_ALL=C.UTF-8")
    } else {
        None
    }
}
