//! The model of a project: what to compile, with what, and how to run its tests.
//!
//! Relative paths start at the project's root, so they hold in any copy of it.

use crate::Fingerprint;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::PathBuf};

/// Stands for the root of the copy in use, inside compiler options, JVM options and properties.
pub const ROOT_PLACEHOLDER: &str = "${bt.root}";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Project {
    /// The user's folder, which is only read.
    pub root: PathBuf,
    /// The work folder. Its `project` folder is a copy of the root in which the build tool has
    /// generated sources and processed resources.
    pub work: PathBuf,
    /// `maven`, `gradle` or `plain`.
    pub build: String,
    /// Covers the inputs, and so no other file that lies under the root.
    pub fingerprint: Fingerprint,
    /// The files and folders that matter to the build: sources, resources and build files. Of a
    /// module's own folder, only the Java files count.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub inputs: BTreeMap<String, Fingerprint>,
    /// In build order.
    pub modules: Vec<Module>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Module {
    pub name: String,
    /// Empty for the root module.
    pub dir: String,
    pub main: SourceSet,
    pub test: SourceSet,
    pub run: TestSettings,
}

/// The sources of one compiler run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SourceSet {
    /// The source roots that exist in the user's folder.
    pub roots: Vec<String>,
    /// Every Java file that the build compiles, in the order of their paths.
    pub sources: Vec<SourceFile>,
    pub encoding: String,
    /// The folder that holds the processed resources and receives the classes.
    pub output: String,
    /// Absolute for libraries; relative for the output of this and other modules.
    pub classpath: Vec<String>,
    /// Options for javac: language level, annotation processors and so on, without the encoding,
    /// the class path, the output folder, and those that turn warnings into errors.
    pub javac: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SourceFile {
    pub path: String,
    pub fingerprint: Fingerprint,
    /// Made by the build: it exists only in the work folder, and is neither probed nor cut.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub generated: bool,
}

/// How the build tool would run a module's tests.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TestSettings {
    /// Absent when the module runs no JUnit tests. The work folder names any other framework.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub launcher: Option<Launcher>,
    /// Everything the test JVM needs, the JUnit Platform's launcher and engines included.
    pub classpath: Vec<String>,
    pub working_dir: String,
    /// JVM options, `-ea` included when assertions are on.
    pub jvm: Vec<String>,
    pub properties: BTreeMap<String, String>,
    pub environment: BTreeMap<String, String>,
    /// Surefire's patterns for test classes, with its defaults filled in.
    pub includes: Vec<String>,
    pub excludes: Vec<String>,
    /// Tag expressions, category classes or TestNG's groups.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub groups: Vec<String>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub excluded_groups: Vec<String>,
    /// Configuration parameters of the JUnit Platform. Those that start with `testng.` are TestNG's options.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub parameters: BTreeMap<String, String>,
    /// Each test class gets a JVM of its own.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub fork_per_class: bool,
}

/// The JUnit entry point that the build tool would use.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Launcher {
    Junit3,
    Junit4,
    Platform,
}

impl Project {
    /// The built copy inside the work folder.
    pub fn copy(&self) -> PathBuf {
        self.work.join("project")
    }

    /// The main code and the tests of each module, in build order.
    pub fn source_sets(&self) -> impl Iterator<Item = &SourceSet> + Clone {
        self.modules.iter().flat_map(|module| [&module.main, &module.test])
    }

    /// The path of each test source that people wrote, with its module.
    pub fn test_sources(&self) -> impl Iterator<Item = (&str, &Module)> {
        let modules = self.modules.iter();
        modules.flat_map(|module| module.test.written().map(move |file| (&*file.path, module)))
    }
}

impl SourceSet {
    /// The sources that people wrote.
    pub fn written(&self) -> impl Iterator<Item = &SourceFile> {
        self.sources.iter().filter(|source| !source.generated)
    }

    /// The path of its `module-info.java`.
    pub fn module_declaration(&self) -> Option<&str> {
        let mut paths = self.sources.iter().map(|source| source.path.as_str());
        paths.find(|path| path.rsplit('/').next() == Some("module-info.java"))
    }
}
