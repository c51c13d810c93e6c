//! A copy of a project, and all else that a build tool needs to work on it.

use crate::{Options, git, tree::Tree};
use bt_host::remove_tree;
use bt_jvm::Jdk;
use bt_stream::Result;
use std::path::{Path, PathBuf};

/// One request to a build tool.
pub(crate) struct Build<'a> {
    pub tree: &'a Tree,
    /// For the tool's own files.
    pub work: &'a Path,
    pub copy: &'a Path,
    pub options: &'a Options,
    pub jdk: &'a Jdk,
}

impl Build<'_> {
    /// The folder of the copy in which the build tool starts.
    pub fn dir(&self) -> PathBuf {
        self.copy.join(&self.tree.scope.start).components().collect()
    }

    /// The nearest file of this name in the starting folder or above it, inside the copy.
    pub fn nearest(&self, name: &str) -> Option<PathBuf> {
        let dir = self.dir();
        let mut dirs = dir.ancestors().take_while(|dir| dir.starts_with(self.copy));
        dirs.find(|dir| dir.join(name).is_file()).map(|dir| dir.join(name))
    }

    /// A tool's words, with paths into the copy turned into those that the user knows.
    pub fn as_users(&self, text: &str) -> String {
        text.replace(&*self.copy.to_string_lossy(), &self.tree.root.to_string_lossy())
    }

    /// Makes the copy equal to the user's folder.
    pub fn start_afresh(&self) -> Result<()> {
        remove_tree(self.copy);
        self.tree.copy(self.copy, |_| true)?;
        git::mirror(&self.tree.start(), self.copy)
    }
}
