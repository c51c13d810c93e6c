//! Which of the files in a user's folder belong to the project.

use crate::marker::{MARKER, Marker};
use bt_host::{
    cache_place, copy_tree, fingerprint, is_saved_stream,
    platform::{FileId, output_files},
};
use bt_stream::{Fingerprint, IoContext, Result};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};
use walkdir::{DirEntry, WalkDir};

/// The content of files, by their path from the root.
pub(crate) type Files = BTreeMap<String, Fingerprint>;

pub(crate) const GIT_STAND_IN: &str = ".bt-git";
pub(crate) const VERSION_CONTROL: [&str; 6] = [".git", GIT_STAND_IN, ".hg", ".svn", ".bzr", ".jj"];
pub(crate) const GRADLE_FILES: [&str; 4] =
    ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];

/// Where the project lies in a root that holds more. The default is a project that fills its root.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Placement {
    /// The folder that the user named, in which the build tool starts.
    pub start: String,
    /// The files and folders that belong to the project. None means all.
    pub parts: Vec<String>,
}

/// A user's folder, less build output, version control, emitted projects and saved streams.
pub(crate) struct Tree {
    pub root: PathBuf,
    pub scope: Placement,
    /// The cache, and those of its folders into which projects are copied.
    cache: Vec<PathBuf>,
    /// The files that our own output is redirected to.
    redirections: Vec<FileId>,
}

impl Tree {
    pub fn new(root: &Path) -> Tree {
        Tree {
            root: root.to_owned(),
            scope: Placement::default(),
            cache: cache_place()
                .map_or(Vec::new(), |it| vec![it.join("work"), it.join("scratch"), it]),
            redirections: output_files(),
        }
    }

    pub fn within(self, scope: Placement) -> Tree {
        Tree { scope, ..self }
    }

    /// The folder that the user named.
    pub fn start(&self) -> PathBuf {
        self.root.join(&self.scope.start).components().collect()
    }

    pub fn copy(&self, to: &Path, wanted: impl Fn(&Path) -> bool) -> Result<()> {
        fs::create_dir_all(to).doing("create", to)?;
        copy_tree(&self.root, to, &|path| wanted(path) && self.holds(path))
    }

    /// The wanted files at or below `start`.
    pub fn files(&self, start: &str, wanted: impl Fn(&str) -> bool) -> Result<Files> {
        let mut files = Files::new();
        for path in self.walk(start) {
            let name = path.strip_prefix(&self.root).unwrap_or(&path).to_string_lossy();
            if wanted(&name) {
                files.insert(name.into_owned(), fingerprint(&path)?);
            }
        }
        Ok(files)
    }

    /// The absolute paths of all its files.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.walk("").collect()
    }

    /// Its links that lead out of it, each with the real path of what it points at.
    pub fn links(&self) -> Vec<(PathBuf, PathBuf)> {
        let links = self.entries("").filter(|entry| entry.depth() > 0 && entry.path_is_symlink());
        let links = links
            .filter_map(|link| Some((link.path().to_owned(), link.path().canonicalize().ok()?)));
        let is_own =
            |real: &Path| real.strip_prefix(&self.root).is_ok_and(|it| self.is_in_scope(it));
        // A link to a folder above the root is a circle, which no copy follows.
        links.filter(|(_, real)| !is_own(real) && !self.root.starts_with(real)).collect()
    }

    /// The path from the root under which the project has, or would have, the file at `place`.
    pub fn name_of(&self, place: &Path) -> Option<PathBuf> {
        let direct = place.strip_prefix(&self.root).ok().filter(|path| self.is_in_scope(path));
        direct.map(Path::to_owned).or_else(|| {
            self.links().into_iter().find_map(|(link, real)| {
                let below = place.strip_prefix(real).ok()?;
                Some(link.strip_prefix(&self.root).ok()?.iter().chain(below).collect())
            })
        })
    }

    /// Whether this folder is one that the build's own `clean` would remove. For a folder without a
    /// build tool that is only known if it holds classes.
    pub fn is_made_by_build(&self, relative: &Path) -> bool {
        let dir = self.root.join(relative);
        let name = relative.file_name().unwrap_or_default().to_string_lossy();
        let is_known = name != "target"
            || dir.with_file_name("pom.xml").exists()
            || ["classes", "test-classes"].iter().any(|it| dir.join(it).is_dir());
        is_known && !is_in_sources(relative) && self.is_output(&dir, &name)
    }

    fn walk(&self, start: &str) -> impl Iterator<Item = PathBuf> {
        let files = self.entries(start).filter(|entry| entry.file_type().is_file());
        files.map(DirEntry::into_path)
    }

    fn entries(&self, start: &str) -> impl Iterator<Item = DirEntry> {
        let walk = WalkDir::new(self.root.join(start)).follow_links(true).into_iter();
        let is_held = |path: &Path| self.holds(path.strip_prefix(&self.root).unwrap_or(path));
        // Broken and circular links have no content. Copying reports what cannot be read.
        walk.filter_entry(move |it| it.depth() == 0 || is_held(it.path())).flatten()
    }

    fn is_in_scope(&self, relative: &Path) -> bool {
        let touches =
            |part: &String| relative.starts_with(part) || Path::new(part).starts_with(relative);
        self.scope.parts.is_empty() || self.scope.parts.iter().any(touches)
    }

    fn holds(&self, relative: &Path) -> bool {
        let path = self.root.join(relative);
        let name = relative.file_name().unwrap_or_default().to_string_lossy();
        if !self.is_in_scope(relative)
            || VERSION_CONTROL.contains(&&*name)
            || name == MARKER
            || name.starts_with(".bt-scratch-")
        {
            return false;
        }
        if path.is_dir() {
            let is_cache = path.canonicalize().is_ok_and(|real| self.cache.contains(&real));
            // A marker that came with the tests when they were copied back marks nothing.
            let is_emitted = matches!(Marker::read(&path), Some(Marker::Own(_) | Marker::Bare));
            !is_cache && !is_emitted && (is_in_sources(relative) || !self.is_output(&path, &name))
        } else {
            is_in_sources(relative) || !self.is_stream(&path, &name)
        }
    }

    fn is_output(&self, dir: &Path, name: &str) -> bool {
        let beside = |name: &str| dir.with_file_name(name).exists();
        let is_gradle = |dir: &Path| GRADLE_FILES.iter().any(|file| dir.join(file).exists());
        let placed = match name {
            "target" => beside("pom.xml") || beside("src") || dir.join("classes").is_dir(),
            "build" | ".gradle" | ".kotlin" => {
                dir.parent().is_some_and(is_gradle) || beside("src") && is_gradle(&self.root)
            }
            _ => false,
        };
        let is_module_or_package = || {
            let mut names = fs::read_dir(dir).into_iter().flatten().flatten();
            dir.join("src/main").is_dir()
                || names.any(|entry| is_java(&entry.file_name().to_string_lossy()))
        };
        placed && !is_module_or_package()
    }

    /// Also true of a file that a shell has opened for a stream which is yet to be written.
    fn is_stream(&self, path: &Path, name: &str) -> bool {
        let Ok(metadata) = path.metadata() else { return false };
        if !metadata.is_file() || is_java(name) {
            return false;
        }
        self.redirections.contains(&FileId::of(&metadata))
            || metadata.len() == 0 && name.contains(".jsonl")
            || is_saved_stream(path)
    }
}

/// Whatever lies in `src` is a source or test data, however much it looks like output.
fn is_in_sources(relative: &Path) -> bool {
    relative.iter().any(|part| part == "src")
}

pub(crate) fn digest<'a>(
    files: impl IntoIterator<Item = (&'a String, &'a Fingerprint)>,
) -> Fingerprint {
    let lines = files.into_iter().map(|(path, content)| format!("{path}\0{content}\n"));
    Fingerprint::of(lines.collect::<String>().as_bytes())
}

pub(crate) fn is_java(path: &str) -> bool {
    path.ends_with(".java")
}

/// Whether `path` is `dir` or lies in it. The empty `dir` is the root.
pub(crate) fn is_under(path: &str, dir: &str) -> bool {
    dir.is_empty()
        || path.strip_prefix(dir).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// Whether a build tool or the compiler reads this file to learn what to do.
pub(crate) fn is_build_file(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    ["pom.xml", "gradle.properties", "lombok.config"].contains(&name)
        || [".gradle", ".gradle.kts"].iter().any(|end| name.ends_with(end))
        || [".mvn", "gradle", "buildSrc"].iter().any(|dir| is_under(path, dir))
}

/// A file at the top that is most likely a note, a log or a report. Tests may read it, so it is
/// copied, but a change to it is no reason to ask the build tool again.
pub(crate) fn is_loose(path: &str) -> bool {
    let configures = [".xml", ".properties"].iter().any(|end| path.ends_with(end));
    !(path.contains('/') || configures || is_java(path) || is_build_file(path))
}
