//! The build tools. Each describes the modules of a copy, in absolute paths.

mod gradle;
mod maven;
mod plain;

use crate::{Options, tree::Tree};
use bt_jvm::Jdk;
use bt_stream::{Error, Fingerprint, Result, records::TestSettings};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// In order of preference.
const TOOLS: &[&Tool] = &[&plain::TOOL, &maven::TOOL, &gradle::TOOL];

pub(crate) struct Tool {
    pub name: &'static str,
    applies: fn(&Path, &Options) -> bool,
    /// Leaves generated sources and processed resources in the copy, and no compiled sources.
    pub describe: fn(&Build) -> Result<Vec<Described>>,
    /// Our files that run inside the tool, by name. A change to them outdates saved models.
    scripts: &'static [(&'static str, &'static str)],
}

/// One request to a build tool.
pub(crate) struct Build<'a> {
    pub tree: &'a Tree,
    /// For the tool's own files.
    pub work: &'a Path,
    pub copy: &'a Path,
    pub options: &'a Options,
    pub jdk: &'a Jdk,
}

#[derive(Default, Deserialize)]
pub(crate) struct Described {
    pub name: String,
    pub dir: String,
    /// Nothing in this folder was written by people.
    pub build_dir: String,
    pub main: DescribedSet,
    pub test: DescribedSet,
    pub run: TestSettings,
    /// Where bt will not do as the build does.
    pub remarks: Vec<String>,
}

#[derive(Default, Deserialize)]
pub(crate) struct DescribedSet {
    pub scans: Vec<Scan>,
    pub resources: Vec<String>,
    pub encoding: Option<String>,
    pub output: String,
    pub classpath: Vec<String>,
    pub javac: Vec<String>,
}

/// A source root, with Ant patterns for the files in it. No includes means every Java file.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Scan {
    pub root: String,
    pub includes: Vec<String>,
    pub excludes: Vec<String>,
}

impl Build<'_> {
    /// A tool's words, with paths into the copy turned into those that the user knows.
    pub fn as_users(&self, text: &str) -> String {
        text.replace(&*self.copy.to_string_lossy(), &self.tree.root.to_string_lossy())
    }
}

pub(crate) fn choose(root: &Path, options: &Options) -> Result<&'static Tool> {
    TOOLS.iter().copied().find(|tool| (tool.applies)(root, options)).ok_or_else(|| {
        Error::input(format!(
            "{} has no pom.xml or build.gradle; name the folder that has one, or give the libraries with --classpath",
            root.display()
        ))
    })
}

pub(crate) fn scripts_fingerprint() -> Fingerprint {
    let texts = TOOLS.iter().flat_map(|tool| tool.scripts).map(|(_, text)| *text);
    Fingerprint::of(texts.collect::<String>().as_bytes())
}
