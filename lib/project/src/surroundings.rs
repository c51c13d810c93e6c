//! What a project needs from outside its own folder: a module has a parent, and its tests may read
//! files elsewhere in the repository.
//!
//! The project's root then moves up to the folder that holds all of that, so every copy of the
//! project, the emitted one included, has the same layout as the user's.

use crate::tree::{GRADLE_FILES, Placement, Tree, is_build_file};
use std::{
    collections::BTreeSet,
    env, fs,
    path::{Component, Path, PathBuf},
};

/// How far above a folder that is in no repository its files may lie.
const MOST_LEVELS: usize = 2;

/// A larger file is data, whatever its name, and is not searched for paths.
const MOST_BYTES: u64 = 64 << 20;

/// The tree of the project in `folder`.
pub(crate) fn widen(folder: &Path) -> Tree {
    let own = Tree::new(folder);
    let files = own.paths();
    let mut around = Around { folder, bound: bound(folder), needed: BTreeSet::new() };
    for pom in files.iter().filter(|file| file.ends_with("pom.xml")) {
        around.add_parents(pom);
    }
    around.add_configuration();
    if around.bound != folder {
        for file in &files {
            around.add_mentions(file);
        }
    }
    let mut root = folder;
    while !around.needed.iter().all(|path| path.starts_with(root)) {
        root = root.parent().unwrap_or(Path::new("/"));
    }
    if root == folder {
        return own;
    }
    let relative = |path: &Path| path.strip_prefix(root).unwrap_or(path).display().to_string();
    let parts = around.needed.iter().map(PathBuf::as_path).chain([folder]).map(relative);
    Tree::new(root).within(Placement { start: relative(folder), parts: parts.collect() })
}

/// The highest folder whose files can belong to the project.
fn bound(folder: &Path) -> &Path {
    let candidates = || folder.ancestors().take_while(|dir| *dir == folder || !is_shared(dir));
    let repository = candidates().find(|dir| dir.join(".git").exists());
    repository.or(candidates().take(MOST_LEVELS + 1).last()).unwrap_or(folder)
}

/// Whether a folder holds more than any one project.
fn is_shared(dir: &Path) -> bool {
    dir.parent().is_none() || env::home_dir().is_some_and(|home| home.starts_with(dir))
}

struct Around<'a> {
    folder: &'a Path,
    bound: &'a Path,
    /// Files and whole folders. One that holds the project's folder stands for all that is in it.
    needed: BTreeSet<PathBuf>,
}

impl Around<'_> {
    fn add_parents(&mut self, pom: &Path) {
        let Some(parent) = parent_pom(pom) else { return };
        let dir = parent.parent().filter(|dir| !is_shared(dir)).unwrap_or(&parent);
        if !parent.starts_with(self.folder) && self.needed.insert(dir.to_owned()) {
            self.add_mentions(&parent);
            self.add_parents(&parent);
        }
    }

    /// Maven and Gradle both look upwards for the top of a build.
    fn add_configuration(&mut self) {
        let mut above = self.folder.ancestors().take_while(|dir| !is_shared(dir));
        let top = if self.folder.join("pom.xml").is_file() {
            let top = above.find(|dir| dir.join(".mvn").is_dir());
            top.map(|top| if top.join("pom.xml").is_file() { top.into() } else { top.join(".mvn") })
        } else {
            let settings = |dir: &Path| GRADLE_FILES[2..].iter().find_map(|it| read(&dir.join(it)));
            let name = self.folder.file_name().unwrap_or_default().to_string_lossy();
            // Settings either name their projects, or list folders to find them.
            let includes =
                |text: &str| [&*name, "Dir", "listFiles"].iter().any(|it| text.contains(it));
            let top = above.find_map(|dir| Some((dir, settings(dir)?)));
            top.filter(|(_, text)| includes(text)).map(|(dir, _)| dir.to_owned())
        };
        self.needed.extend(top.filter(|top| !top.starts_with(self.folder)));
    }

    /// Adds what a build file, a source or a resource names by a path that leaves the folder.
    fn add_mentions(&mut self, file: &Path) {
        let relative = file.strip_prefix(self.folder).unwrap_or(file).to_string_lossy();
        let ends = |endings: &[&str]| endings.iter().any(|end| relative.ends_with(end));
        let is_code = ends(&[".java", ".kt", ".groovy", ".scala"]);
        let configures =
            ends(&[".properties", ".xml", ".yml", ".yaml"]) && relative.contains("resources/");
        if !(is_code || configures || is_build_file(&relative)) {
            return;
        }
        let Some(text) = read(file) else { return };
        let is_module =
            |dir: &&Path| GRADLE_FILES.iter().chain(&["pom.xml"]).any(|it| dir.join(it).is_file());
        let base = file.ancestors().skip(1).find(is_module).unwrap_or(self.folder);
        let pieces: Vec<&str> = if is_code { literals(&text) } else { vec![&text] };
        for path in pieces.iter().flat_map(|piece| upward_paths(piece)) {
            self.add(&normal(&base.join(path)));
        }
        // A path may be put together, as in `Path.of("..", "data")` or `dir.getParent().resolve("data")`.
        // Other literals must not count, or a test of strings would take any neighbour along.
        let is_about_files =
            |code: &&str| ["File", "Path", "resolve"].iter().any(|it| code.contains(it));
        let pieces = Vec::from_iter(text.split(';').filter(is_about_files).flat_map(literals));
        if is_code
            && (pieces.contains(&"..")
                || text.contains("getParent") && !relative.contains("src/main/"))
        {
            let is_name =
                |piece: &&&str| piece.starts_with(char::is_alphanumeric) && piece.len() < 200;
            let bound = self.bound;
            for piece in pieces.iter().filter(is_name).filter(|piece| !base.join(piece).exists()) {
                let above = base.ancestors().skip(1).take_while(|dir| dir.starts_with(bound));
                above.for_each(|dir| self.add(&normal(&dir.join(piece))));
            }
        }
    }

    /// Takes the whole of the folder in which an existing path branches off from the project's.
    fn add(&mut self, path: &Path) {
        if path.starts_with(self.folder) || !path.exists() {
            return;
        }
        let branch = path.ancestors().take_while(|dir| !self.folder.starts_with(dir)).last();
        let is_hidden = |branch: &Path| {
            branch.file_name().is_some_and(|it| it.to_string_lossy().starts_with('.'))
        };
        let branch = branch.filter(|branch| branch.starts_with(self.bound) && !is_hidden(branch));
        self.needed.extend(branch.map(Path::to_owned));
    }
}

fn read(file: &Path) -> Option<String> {
    file.metadata().ok().filter(|metadata| metadata.len() <= MOST_BYTES)?;
    fs::read(file).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// The file that Maven would take for a pom's parent.
fn parent_pom(pom: &Path) -> Option<PathBuf> {
    let text = without(&read(pom)?, "<!--", "-->");
    let parent =
        between(&text, "<parent>", "</parent>").or(text.contains("<parent/>").then_some(""))?;
    let path = match between(parent, "<relativePath>", "</relativePath>") {
        None if parent.contains("<relativePath") => "",
        named => named.unwrap_or(".."),
    };
    let place = normal(&pom.parent().filter(|_| !path.is_empty())?.join(path));
    let file = if place.is_dir() { place.join("pom.xml") } else { place };
    let found = without(&without(&read(&file)?, "<!--", "-->"), "<parent>", "</parent>");
    let wanted = between(parent, "<artifactId>", "</artifactId>");
    let is_it = wanted.is_none_or(|wanted| found.contains(&format!(">{wanted}</artifactId>")));
    is_it.then_some(file)
}

fn between<'t>(text: &'t str, start: &str, end: &str) -> Option<&'t str> {
    Some(text.split_once(start)?.1.split_once(end)?.0.trim())
}

fn without(text: &str, start: &str, end: &str) -> String {
    let mut pieces = text.split(start);
    let first = pieces.next().unwrap_or_default();
    [first].into_iter().chain(pieces.map(|it| it.split_once(end).map_or("", |it| it.1))).collect()
}

/// What stands between double quotes, outside comment lines.
fn literals(code: &str) -> Vec<&str> {
    let is_comment =
        |line: &&str| ["//", "/*", "*"].iter().any(|it| line.trim_start().starts_with(it));
    let lines = code.lines().filter(|line| !is_comment(line));
    lines.flat_map(|line| line.split('"').skip(1).step_by(2)).collect()
}

/// The paths in a text that start with `../`, also after a variable such as `${basedir}/`.
fn upward_paths(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !(c.is_alphanumeric() || "._-/".contains(c)));
    words.filter_map(|word| {
        let path = &word[word.find("../")?..];
        // The name that it leads to is enough, since the rest may be a pattern or yet to be written.
        let climb = path.len() - path.trim_start_matches("../").len();
        Some(&path[..path[climb..].find('/').map_or(path.len(), |end| climb + end)])
    })
}

pub(crate) fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(part);
        }
    }
    normal
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The parts of the tree for the folder `repo/a/app`, which has one file besides its pom.
    fn parts(file: &str, text: &str, others: &[(&str, &str)]) -> Vec<String> {
        let dir = tempfile::tempdir().unwrap();
        let own = format!("repo/a/app/{file}");
        let usual = ["repo/.git/HEAD", "repo/a/data/x", "repo/a/.secret", "repo/top/x", "beyond/x"];
        let usual = usual.into_iter().chain(["repo/a/app/pom.xml"]).map(|path| (path, ""));
        for (path, text) in usual.chain([(&*own, text)]).chain(others.iter().copied()) {
            bt_host::write_file(&dir.path().join(path), text.as_bytes()).unwrap();
        }
        widen(&dir.path().join("repo/a/app")).scope.parts
    }

    #[test]
    fn a_folder_takes_along_what_its_files_name_in_the_repository() {
        let test = "src/test/java/T.java";
        assert_eq!(parts(test, r#"read("../data/x")"#, &[]), ["data", "app"]);
        assert_eq!(parts(test, r#"Path.of("..", "data")"#, &[]), ["data", "app"]);
        assert_eq!(
            parts(test, r#"d.getParent().getParent().resolve("top/x")"#, &[]),
            ["top", "a/app"]
        );
        assert_eq!(parts("pom.xml", "<dir>${basedir}/../../top/**</dir>", &[]), ["top", "a/app"]);
        for text in
            [r#""../../../beyond/x""#, r#""../.secret""#, r#""../absent""#, r#"// "../data""#]
        {
            assert_eq!(parts(test, text, &[]), [""; 0], "{text}");
        }
        let of_strings = r#"assertEquals("data", strip("data", "..")); new File("log");"#;
        assert_eq!(parts(test, of_strings, &[]), [""; 0]);
        assert_eq!(parts("README.md", "[data](../data)", &[]), [""; 0]);
    }

    #[test]
    fn a_module_takes_along_the_parent_that_maven_would_find() {
        let above = [("repo/a/pom.xml", "<artifactId>top</artifactId>")];
        let child = |parent: &str| parts("pom.xml", &format!("<parent>{parent}</parent>"), &above);
        assert_eq!(child("<artifactId>top</artifactId>"), ["", "app"]);
        assert_eq!(child("<artifactId>other</artifactId>"), [""; 0]);
        assert_eq!(child("<artifactId>top</artifactId><relativePath/>"), [""; 0]);
    }
}
