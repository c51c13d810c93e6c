//! File operations whose errors name the file.

use crate::platform::{self, symlink};
use bt_stream::{Error, IoContext, Result};
use std::{
    env, fs,
    path::{Component, Path, PathBuf},
};
use walkdir::WalkDir;

/// A folder under bt's cache, which is `$BT_CACHE`, `$XDG_CACHE_HOME/bt` or `~/.cache/bt`.
pub fn cache_dir(name: &str) -> Result<PathBuf> {
    let variable =
        |name: &str| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let dir = variable("BT_CACHE")
        .or_else(|| variable("XDG_CACHE_HOME").map(|cache| cache.join("bt")))
        .or_else(|| variable("HOME").map(|home| home.join(".cache/bt")))
        .ok_or_else(|| Error::input("there is no place for work folders; set BT_CACHE or HOME"))?
        .join(name);
    fs::create_dir_all(&dir).and_then(|()| dir.canonicalize()).map_err(|error| {
        Error::input(format!(
            "cannot create {}: {error}; set BT_CACHE to a writable folder",
            dir.display()
        ))
    })
}

/// Joins a path from a stream to `base`, refusing one that would lead out of it.
pub fn inside(base: &Path, relative: &str) -> Result<PathBuf> {
    let stays = |part: Component| matches!(part, Component::Normal(_) | Component::CurDir);
    if Path::new(relative).components().all(stays) {
        Ok(base.join(relative))
    } else {
        Err(Error::input(format!(
            "the path `{relative}` leads outside the project; paths must be relative and without `..`"
        )))
    }
}

/// Writes a file, creating its folder. A link of that name is replaced, not followed.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    if let Some(parent) = path.parent() {
        fs::create_dir_all(parent).doing("create", parent)?;
    }
    if path.is_symlink() {
        fs::remove_file(path).doing("replace", path)?;
    }
    fs::write(path, bytes).doing("write", path)
}

/// Copies what `keep` accepts, given paths relative to `from`. The copy is writable.
///
/// A relative link that stays inside the tree is copied as a link. Any other is replaced by what it
/// points at, so that no write to the copy can reach the original.
pub fn copy_tree(from: &Path, to: &Path, keep: &dyn Fn(&Path) -> bool) -> Result<()> {
    copy_linked(&from.canonicalize().doing("read", from)?, to, keep, &[])
}

/// `entered` holds the trees whose links led here, which must not be entered again.
fn copy_linked(
    from: &Path,
    to: &Path,
    keep: &dyn Fn(&Path) -> bool,
    entered: &[&Path],
) -> Result<()> {
    let relative = |path: &Path| path.strip_prefix(from).unwrap_or(path).to_owned();
    let entered = [entered, &[from]].concat();
    for entry in WalkDir::new(from)
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || keep(&relative(entry.path())))
    {
        let entry = entry
            .map_err(|error| Error::input(format!("cannot copy {}: {error}", from.display())))?;
        let (source, target) = (entry.path(), to.join(relative(entry.path())));
        if entry.file_type().is_dir() {
            fs::create_dir_all(&target).doing("create", &target)?;
        } else if entry.file_type().is_file() {
            copy_file(source, &target)?;
        } else if entry.file_type().is_symlink() {
            let link = fs::read_link(source).doing("read", source)?;
            match source.canonicalize() {
                Ok(real) if real.starts_with(from) => {
                    let up: PathBuf = std::iter::repeat_n("..", entry.depth() - 1).collect();
                    symlink(Path::new(".").join(up).join(relative(&real)), &target)
                        .doing("create", &target)?;
                }
                Ok(real) if real.is_file() => copy_file(&real, &target)?,
                Ok(real)
                    if real.is_dir() && !entered.iter().any(|tree| tree.starts_with(&real)) =>
                {
                    copy_linked(&real, &target, &|_| true, &entered)?;
                }
                Err(_) if link.is_relative() => symlink(&link, &target).doing("create", &target)?,
                _ => {}
            }
        }
    }
    Ok(())
}

fn copy_file(source: &Path, target: &Path) -> Result<()> {
    fs::copy(source, target).doing(&format!("copy {} to", source.display()), target)?;
    platform::allow(target, 0o200).doing("write", target)
}

/// Removes a folder as far as possible, even if tests have made parts of it read-only.
pub fn remove_tree(dir: &Path) {
    if fs::remove_dir_all(dir).is_err() && dir.exists() {
        for entry in
            WalkDir::new(dir).into_iter().flatten().filter(|entry| entry.file_type().is_dir())
        {
            let _ = platform::allow(entry.path(), 0o700);
        }
        let _ = fs::remove_dir_all(dir);
    }
}

/// The program that a shell would run under this name.
pub fn on_path(program: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    let mut places = env::split_paths(&path).map(|dir| dir.join(program));
    std::path::absolute(places.find(|file| platform::runs(file))?).ok()
}
