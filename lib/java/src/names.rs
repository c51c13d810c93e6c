//! Short names for files, from which the ids of elements and sites are made.

use crate::Position;
use bt_stream::records::Project;
use std::collections::{BTreeSet, HashMap};

/// For each source file of a project, the shortest tail of its path that no other file shares.
pub struct FileNames<'p> {
    tails: HashMap<&'p str, usize>,
}

impl<'p> FileNames<'p> {
    pub fn of(project: &'p Project) -> Self {
        let sets = project.source_sets();
        FileNames::among(
            sets.flat_map(|set| set.written()).map(|file| file.path.as_str()).collect(),
        )
    }

    fn among(paths: BTreeSet<&'p str>) -> Self {
        let mut counts = HashMap::new();
        for tail in paths.into_iter().flat_map(tails) {
            *counts.entry(tail).or_default() += 1;
        }
        FileNames { tails: counts }
    }

    pub fn short<'a>(&self, path: &'a str) -> &'a str {
        tails(path).find(|tail| self.tails.get(tail) == Some(&1)).unwrap_or(path)
    }

    /// The id of a place in a file: `Parser.java:41:9`.
    pub fn place(&self, path: &str, position: Position) -> String {
        format!("{}:{}:{}", self.short(path), position.line, position.column)
    }
}

fn tails(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(at, _)| &path[at + 1..]).chain([path])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_as_long_as_it_must_be_to_be_unique() {
        let names =
            FileNames::among(["src/a/Node.java", "src/b/Node.java", "src/b/Tree.java"].into());
        assert_eq!(names.short("src/a/Node.java"), "a/Node.java");
        assert_eq!(names.short("src/b/Tree.java"), "Tree.java");
    }
}
