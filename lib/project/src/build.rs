//! A copy of a project, and all else that a build tool needs to work on it.

use crate::{Options, git, tree::Tree};
use bt_host::remove_tree;
use bt_jvm::Jdk;
use bt_stream::Result;
use std::path::Path;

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
    /// A tool's words, with paths into the copy turned into those that the user knows.
    pub fn as_users(&self, text: &str) -> String {
        text.replace(&*self.copy.to_string_lossy(), &self.tree.root.to_string_lossy())
    }

    /// Makes the copy equal to the user's folder.
    pub fn start_afresh(&self) -> Result<()> {
        remove_tree(self.copy);
        self.tree.copy(self.copy, |_| true)?;
        git::mirror(&self.tree.root, self.copy)
    }
}
