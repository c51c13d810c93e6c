//! The flags that say how a project is built.

use bt_stream::{Error, IoContext, Result};
use serde::{Deserialize, Serialize};
use std::{
    env, fs,
    path::{Path, PathBuf},
};

#[derive(clap::Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[group(id = "project-options")]
#[command(next_help_heading = "Building the project")]
pub struct Options {
    /// Use no build tool, and these libraries (separated by `:`; `DIR/*` is every jar in DIR)
    #[arg(long, value_name = "CP")]
    pub classpath: Option<String>,

    /// A root of main sources, relative to the project [default: src/main/java]
    #[arg(long, value_name = "DIR", requires = "classpath")]
    pub main_source: Vec<PathBuf>,

    /// A root of test sources, relative to the project [default: src/test/java]
    #[arg(long, value_name = "DIR", requires = "classpath")]
    pub test_source: Vec<PathBuf>,

    /// A root of main resources, relative to the project [default: src/main/resources]
    #[arg(long, value_name = "DIR", requires = "classpath")]
    pub main_resources: Vec<PathBuf>,

    /// A root of test resources, relative to the project [default: src/test/resources]
    #[arg(long, value_name = "DIR", requires = "classpath")]
    pub test_resources: Vec<PathBuf>,

    /// The encoding of the sources [default: the build's, or UTF-8]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,

    /// The Java release to compile for [default: the build's, or the JDK's]
    #[arg(long, value_name = "N")]
    pub release: Option<u32>,

    /// An argument for Maven or Gradle, such as -Pfast or -Dkey=value
    #[arg(long, value_name = "ARG", allow_hyphen_values = true, conflicts_with = "classpath")]
    pub build_arg: Vec<String>,

    /// An option for the JVM that runs the tests, such as -Xmx2g
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    pub jvm_arg: Vec<String>,

    /// Run the test classes that match, such as '**/Date*Test.java', instead of the build's choice
    #[arg(long, value_name = "PATTERN")]
    pub include_tests: Vec<String>,

    /// Leave out the test classes that match, besides those that the build leaves out
    #[arg(long, value_name = "PATTERN")]
    pub exclude_tests: Vec<String>,
}

impl Options {
    /// The same options in a form that holds from any current folder and for any copy of `root`.
    pub(crate) fn anchored(&self, root: &Path) -> Result<Options> {
        let mut options = self.clone();
        options.classpath = self.classpath.as_deref().map(expand).transpose()?;
        let Options { main_source, test_source, main_resources, test_resources, .. } = &mut options;
        for dir in [main_source, test_source, main_resources, test_resources].into_iter().flatten()
        {
            let real = root.join(&dir).canonicalize().ok().filter(|real| real.is_dir());
            *dir = real.and_then(|real| Some(real.strip_prefix(root).ok()?.to_owned())).ok_or_else(|| {
                Error::input(format!(
                    "{} is not a folder inside {}; name source and resource roots relative to the project",
                    dir.display(),
                    root.display()
                ))
            })?;
        }
        Ok(options)
    }
}

/// Makes every entry absolute, and lists the jars that `DIR/*` stands for.
fn expand(classpath: &str) -> Result<String> {
    let mut entries = Vec::new();
    for entry in env::split_paths(classpath.trim()).filter(|entry| entry != Path::new("")) {
        let entry = std::path::absolute(&entry).doing("find", &entry)?;
        let wildcard = entry.ends_with("*");
        let named = if wildcard { entry.parent().unwrap_or(&entry) } else { &entry };
        if !named.exists() {
            return Err(Error::input(format!(
                "{} does not exist; correct --classpath, whose entries start at the current folder",
                named.display()
            )));
        }
        if wildcard {
            let files = fs::read_dir(named).doing("read", named)?.flatten().map(|file| file.path());
            let first = entries.len();
            entries.extend(files.filter(|file| {
                file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("jar"))
            }));
            entries[first..].sort();
        } else {
            entries.push(entry);
        }
    }
    Ok(entries.iter().map(|entry| entry.to_string_lossy()).collect::<Vec<_>>().join(":"))
}
