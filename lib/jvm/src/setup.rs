//! What a build says about its JVMs beyond the `project` record. It lies in the work folder, since
//! only a run needs it.

use bt_host::write_file;
use bt_stream::{IoContext, Result, records::Project};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, fs, path::PathBuf};

const FILE: &str = "setup.json";

/// The setup of each module, by its name.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Setup(BTreeMap<String, ModuleSetup>);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ModuleSetup {
    /// The homes of the JDKs that the build chooses for compiling and for testing.
    pub toolchains: Vec<PathBuf>,
    /// The one of those that runs the tests, if the build chooses one for that.
    pub test_toolchain: Option<PathBuf>,
    /// The tests run on the module path if the sources declare a module.
    pub module_path: bool,
    /// JVM options that have a meaning only on the module path.
    pub module_options: Vec<String>,
    /// The ids of the JUnit Platform's engines to run. None means all.
    pub engines: Vec<String>,
    pub excluded_engines: Vec<String>,
    /// Why the build runs no JUnit tests here, if it says.
    pub idle: Option<String>,
}

impl Setup {
    /// A work folder without a setup has the default one.
    pub fn of(project: &Project) -> Setup {
        let text = fs::read(project.work.join(FILE)).unwrap_or_default();
        serde_json::from_slice(&text).unwrap_or_default()
    }

    pub fn save(&self, project: &Project) -> Result<()> {
        let file = project.work.join(FILE);
        let unfinished = file.with_extension("new");
        let text = serde_json::to_vec(self).map_err(std::io::Error::other).doing("write", &file)?;
        write_file(&unfinished, &text)?;
        fs::rename(&unfinished, &file).doing("write", &file)
    }

    pub fn module(&self, name: &str) -> ModuleSetup {
        self.0.get(name).cloned().unwrap_or_default()
    }

    pub fn modules(&self) -> impl Iterator<Item = &ModuleSetup> {
        self.0.values()
    }
}

impl FromIterator<(String, ModuleSetup)> for Setup {
    fn from_iter<I: IntoIterator<Item = (String, ModuleSetup)>>(modules: I) -> Setup {
        Setup(modules.into_iter().collect())
    }
}
