//! File operations whose errors name the file.

use crate::platform::{self, symlink};
use bt_stream::{Error, Fingerprint, IoContext, Result};
use std::{
    env, fs,
    path::{Component, Path, PathBuf},
};
use walkdir::WalkDir;

const MOST_LINKS: usize = 40;

/// The absolute path without links, of a file that need not exist. A broken link is followed too.
pub fn resolve(path: &Path) -> Result<PathBuf> {
    follow(&std::path::absolute(path).doing("use", path)?, &mut 0).ok_or_else(|| {
        Error::input(format!("cannot use {}: its links form a circle", path.display()))
    })
}

fn follow(absolute: &Path, links: &mut usize) -> Option<PathBuf> {
    let mut resolved = PathBuf::new();
    for part in absolute.components() {
        if part == Component::ParentDir {
            resolved.pop();
            continue;
        }
        let next = resolved.join(part);
        resolved = match (next.canonicalize(), fs::read_link(&next)) {
            (Ok(real), _) => real,
            (_, Ok(target)) if *links < MOST_LINKS => {
                *links += 1;
                follow(&resolved.join(target), links)?
            }
            (_, Ok(_)) => return None,
            _ => next,
        };
    }
    Some(resolved)
}

/// Refuses an absolute path at which no file or folder can be made, and changes nothing.
pub fn check_creatable(place: &Path) -> Result<()> {
    match place.ancestors().skip(1).find(|folder| folder.exists()) {
        Some(file) if !file.is_dir() => Err(Error::input(format!(
            "cannot write {}: {} is not a folder",
            place.display(),
            file.display()
        ))),
        Some(folder) => platform::may_write(folder).doing("write in", folder),
        None => Ok(()),
    }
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

/// Writes a file of bt's own, creating its folder. A link of that name is replaced, not followed.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    if let Some(parent) = path.parent() {
        fs::create_dir_all(parent).doing("create", parent)?;
    }
    if path.is_symlink() {
        fs::remove_file(path).doing("replace", path)?;
    }
    fs::write(path, bytes).doing("write", path)
}

/// The same for a file that other runs may be reading. It appears whole or not at all.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let unfinished = path.with_extension("part");
    write_file(&unfinished, bytes)?;
    fs::rename(&unfinished, path).doing("write", path)
}

/// The fingerprint of a file's content.
pub fn fingerprint(file: &Path) -> Result<Fingerprint> {
    fs::File::open(file).and_then(Fingerprint::of_reader).doing("read", file)
}

/// Copies what `keep` accepts, given paths relative to `from`. The copy is writable.
///
/// A relative link that stays inside the tree is copied as a link. Any other is replaced by what it
/// points at, so that no write to the copy can reach the original.
pub fn copy_tree(from: &Path, to: &Path, keep: &dyn Fn(&Path) -> bool) -> Result<()> {
    copy_linked(&from.canonicalize().doing("read", from)?, to, keep, &[], &resolve(to)?)
}

/// `entered` holds the trees whose links led here, which must not be entered again. Nor is
/// `copy`, the top of the new tree, which a link may lead to.
fn copy_linked(
    from: &Path,
    to: &Path,
    keep: &dyn Fn(&Path) -> bool,
    entered: &[&Path],
    copy: &Path,
) -> Result<()> {
    let relative = |path: &Path| path.strip_prefix(from).unwrap_or(path).to_owned();
    let entered = [entered, &[from]].concat();
    let is_wanted = |path: &Path| path != copy && keep(&relative(path));
    for entry in WalkDir::new(from)
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || is_wanted(entry.path()))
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
                    if real.is_dir()
                        && !real.starts_with(copy)
                        && !entered.iter().any(|tree| tree.starts_with(&real)) =>
                {
                    let keep_below = |path: &Path| keep(&relative(source).join(path));
                    copy_linked(&real, &target, &keep_below, &entered, copy)?;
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
