//! Finding the Java files of a source root.

use crate::tree::is_java;
use bt_stream::{Error, Result};
use globset::{GlobBuilder, GlobSet};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeSet, path::Path};
use walkdir::WalkDir;

/// A source root, with Ant patterns for the files in it. No includes means every Java file.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Scan {
    pub root: String,
    pub includes: Vec<String>,
    pub excludes: Vec<String>,
}

/// The Java files that the scans select, by their path from `base`.
pub(crate) fn list(scans: &[Scan], base: &Path) -> Result<BTreeSet<String>> {
    let mut found = BTreeSet::new();
    for scan in scans {
        let (includes, excludes) = (patterns(&scan.includes)?, patterns(&scan.excludes)?);
        let root = base.join(&scan.root);
        for entry in WalkDir::new(&root).follow_links(true).into_iter().flatten() {
            let from = |dir: &Path| entry.path().strip_prefix(dir).ok()?.to_str();
            if let (Some(name), Some(path)) = (from(&root), from(base))
                && entry.file_type().is_file()
                && is_java(name)
                && (includes.is_empty() || includes.is_match(name))
                && !excludes.is_match(name)
            {
                found.insert(path.to_owned());
            }
        }
    }
    Ok(found)
}

/// Ant's patterns, in which only `*` and `?` are special and a final `/` means all below.
fn patterns(patterns: &[String]) -> Result<GlobSet> {
    let globs = patterns.iter().map(|pattern| {
        let mut glob = String::new();
        for c in pattern.trim().replace('\\', "/").trim_start_matches('/').chars() {
            glob.extend("[]{}".contains(c).then_some('\\').into_iter().chain([c]));
        }
        let below = if glob.ends_with('/') { "**" } else { "" };
        GlobBuilder::new(&(glob + below)).literal_separator(true).build()
    });
    globs.collect::<Result<Vec<_>, _>>().and_then(GlobSet::new).map_err(|error| {
        Error::project(format!(
            "cannot read a pattern for sources: {error}; correct it in the build"
        ))
    })
}
