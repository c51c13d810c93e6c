//! The build tools. Each describes the modules of a copy, in absolute paths.

mod gradle;
mod maven;
mod plain;

use crate::{Options, tree::Tree};
use bt_jvm::Jdk;
use bt_stream::{Error, Fingerprint, Result, records::TestSettings};
use serde::{Deserialize, Serialize};
use std::{env, fs, path::Path};

/// In order of preference.
const TOOLS: &[&Tool] = &[&plain::TOOL, &maven::TOOL, &gradle::TOOL];

pub(crate) struct Tool {
    pub name: &'static str,
    applies: fn(&Path, &Options) -> bool,
    /// Leaves generated sources and processed resources in the copy, and no compiled sources.
    pub describe: fn(&Build) -> Result<Vec<Described>>,
    /// Our files that run inside the tool, by name.
    scripts: &'static [(&'static str, &'static str)],
    /// The files in the user's home folder that configure the tool.
    settings: &'static [&'static str],
    variables: &'static [&'static str],
}

impl Tool {
    /// Covers what decides the tool's answer apart from the project itself.
    pub fn surroundings(&self) -> Fingerprint {
        let home = env::home_dir().unwrap_or_default();
        let files: Vec<_> = self.settings.iter().map(|it| fs::read(home.join(it)).ok()).collect();
        let values: Vec<_> = self.variables.iter().map(env::var_os).collect();
        Fingerprint::of(format!("{:?}{files:?}{values:?}", self.scripts).as_bytes())
    }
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
