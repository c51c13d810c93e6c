//! How a compiled project differs from that of the last run.

use crate::{Compilation, footprint::Footprint, sources::Sources, tracking::class_name};
use bt_host::fingerprint;
use bt_stream::{Fingerprint, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};
use walkdir::WalkDir;

/// A compiled project, before any test has run in it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    sources: Sources,
    /// See [`crate::SuiteRequest::labels`].
    labels: BTreeMap<String, String>,
    /// The binary name and the source of each class file that javac made.
    classes: BTreeMap<String, (String, String)>,
    /// All files and folders. A folder has no fingerprint.
    pub paths: BTreeMap<String, Option<Fingerprint>>,
}

#[derive(Default)]
pub(crate) struct Edits {
    /// The classes whose code, or the ids of whose probes, may differ.
    pub code: BTreeSet<String>,
    /// The classes whose declarations may differ.
    pub declarations: BTreeSet<String>,
    /// The changed files that are not classes.
    pub data: BTreeSet<String>,
    /// The changed class files, and the folders whose entries differ.
    pub paths: BTreeSet<String>,
}

impl Snapshot {
    pub fn take(
        root: &Path,
        compilation: &Compilation,
        labels: BTreeMap<String, String>,
    ) -> Result<Snapshot> {
        let entries = WalkDir::new(root).into_iter().filter_entry(|it| it.file_name() != ".git");
        let paths = Vec::from_iter(entries.flatten()).into_par_iter().map(|entry| {
            let content = match entry.path().read_link() {
                Ok(target) => Some(Fingerprint::of(target.as_os_str().as_encoded_bytes())),
                Err(_) => {
                    entry.file_type().is_file().then(|| fingerprint(entry.path())).transpose()?
                }
            };
            Ok((relative(root, entry.path()), content))
        });
        let classes = compilation.classes.iter();
        let classes = classes.map(|(path, it)| {
            (path.clone(), (class_name(&it.bytes).unwrap_or_default(), it.source.clone()))
        });
        Ok(Snapshot {
            sources: compilation.sources.clone(),
            labels,
            classes: classes.collect(),
            paths: paths.collect::<Result<_>>()?,
        })
    }

    /// There is no answer if any test may be affected.
    pub fn since(&self, earlier: &Snapshot) -> Option<Edits> {
        let sources = self.sources.since(&earlier.sources)?;
        let mut edits = Edits::default();
        let differs = |path: &String| self.paths.get(path) != earlier.paths.get(path);
        for (path, (name, source)) in self.classes.iter().chain(&earlier.classes) {
            let is_edited = sources.edited.contains(source);
            if is_edited || differs(path) || self.labels.get(source) != earlier.labels.get(source) {
                edits.code.insert(name.clone());
            }
            // An annotation processor can change a class whose source is as it was.
            if sources.redeclared.contains(source) || differs(path) && !is_edited {
                edits.declarations.insert(name.clone());
            }
        }
        for path in self.paths.keys().chain(earlier.paths.keys()).filter(|path| differs(path)) {
            let is_class = self.classes.contains_key(path) || earlier.classes.contains_key(path);
            let (now, then) = (self.paths.get(path), earlier.paths.get(path));
            if now.is_none() || then.is_none() {
                // Nothing shows that a test has looked for a file in vain.
                let is_folder = now.or(then) == Some(&None);
                if !(is_class
                    || path.ends_with(".java")
                    || is_folder && (self.holds_code(path) || earlier.holds_code(path)))
                {
                    return None;
                }
                edits
                    .paths
                    .insert(path.rsplit_once('/').map_or("", |(folder, _)| folder).to_owned());
            }
            if is_class { &mut edits.paths } else { &mut edits.data }.insert(path.clone());
        }
        Some(edits)
    }

    fn holds_code(&self, folder: &str) -> bool {
        let start = format!("{folder}/");
        let mut below =
            self.paths.range(start.clone()..).take_while(|(path, _)| path.starts_with(&start));
        below.any(|(path, _)| path.ends_with(".java") || self.classes.contains_key(path))
    }
}

impl Edits {
    pub fn touch(&self, footprint: &Footprint) -> bool {
        !self.code.is_disjoint(&footprint.ran)
            || !self.declarations.is_disjoint(&footprint.named)
            || !self.paths.is_disjoint(&footprint.opened)
            || footprint.looks_up_classes && !self.declarations.is_empty()
            || footprint.reads_all && !self.code.is_empty()
            || footprint.measures_files && self.data.iter().any(|path| !path.ends_with(".java"))
    }
}

pub(crate) fn relative(root: &Path, path: &Path) -> String {
    path.strip_prefix(root).unwrap_or(path).to_string_lossy().into_owned()
}
