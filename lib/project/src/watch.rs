//! Waiting for the user to save a file.

use crate::{model::project_folder, tree::Tree};
use bt_stream::Result;
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    thread,
    time::{Duration, SystemTime},
};

const INTERVAL: Duration = Duration::from_millis(250);

type Stamps = BTreeMap<PathBuf, (u64, SystemTime)>;

/// The files of a project, as they were last seen.
pub struct Watch {
    tree: Tree,
    seen: Stamps,
}

impl Watch {
    pub fn start(folder: &Path) -> Result<Watch> {
        let tree = Tree::new(&project_folder(folder)?);
        Ok(Watch { seen: stamps(&tree), tree })
    }

    /// Returns once the files differ from those last seen, and have been still for a moment.
    pub fn await_edit(&mut self) {
        let mut before = stamps(&self.tree);
        loop {
            thread::sleep(INTERVAL);
            let now = stamps(&self.tree);
            if now == before && now != self.seen {
                self.seen = now;
                return;
            }
            before = now;
        }
    }
}

/// Editors keep their own notes in hidden files and folders, and in names that end in `~` or `#`.
fn stamps(tree: &Tree) -> Stamps {
    let is_editors = |path: &Path| {
        let mut parts =
            path.strip_prefix(&tree.root).unwrap_or(path).iter().map(|it| it.to_string_lossy());
        parts.any(|part| part.starts_with('.') && part != ".mvn" || part.ends_with(['~', '#']))
    };
    let stamp = |path: PathBuf| {
        let file = path.metadata().ok()?;
        Some((path, (file.len(), file.modified().ok()?)))
    };
    tree.paths().into_iter().filter(|path| !is_editors(path)).filter_map(stamp).collect()
}
