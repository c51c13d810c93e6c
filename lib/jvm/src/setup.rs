//! What a build says about its JVMs beyond the `project` record. It lies in the work folder, since
//! only a run needs it.

use bt_frameworks::TestFramework;
use bt_host::replace_file;
use bt_stream::{
    IoContext, Result,
    records::{Module, Project},
};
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
    /// Of JUnit 3's tests the build runs only subclasses of `TestCase`, as Gradle's scan finds no others.
    pub scans_classes: bool,
    /// Why the build runs no tests here that bt can trace, if it says.
    pub idle: Option<String>,
    /// The framework that runs the tests, if the `project` record has no launcher to name it by.
    pub framework: Option<String>,
    /// A framework that the build runs beside that one. It gets the classes that have its tests.
    pub second_framework: Option<String>,
}

impl Setup {
    /// A work folder without a setup has the default one.
    pub fn of(project: &Project) -> Setup {
        let text = fs::read(project.work.join(FILE)).unwrap_or_default();
        serde_json::from_slice(&text).unwrap_or_default()
    }

    pub fn save(&self, project: &Project) -> Result<()> {
        let file = project.work.join(FILE);

        let text = serde_json::to_vec(self).map_err(std::io::Error::other).doing("write", &file)?;
        replace_file(&file, &text)
    }

    pub fn module(&self, name: &str) -> ModuleSetup {
        self.0.get(name).cloned().unwrap_or_default()
    }

    /// The framework through which the build runs a module's tests, if it runs any.
    pub fn framework(&self, module: &Module) -> Option<&'static TestFramework> {
        if module.run.launcher.is_some() {
            return bt_frameworks::supported().find(|it| it.launcher == module.run.launcher);
        }
        let name = self.0.get(&module.name)?.framework.as_deref()?;
        bt_frameworks::named(name).filter(|_| !module.test.sources.is_empty())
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

#[cfg(test)]
mod tests {
    use super::*;
    use bt_stream::{
        Fingerprint,
        records::{Launcher, SourceFile},
    };

    #[test]
    fn a_framework_is_named_by_the_record_or_else_by_the_work_folder() {
        let named = ModuleSetup { framework: Some("junit4".into()), ..ModuleSetup::default() };
        let setup = Setup::from_iter([(String::new(), named)]);
        let framework = |module: &Module| setup.framework(module).map(|it| it.name);
        let mut module = Module::default();
        assert_eq!(framework(&module), None);
        let (path, fingerprint) = ("ATest.java".to_owned(), Fingerprint::of(b""));
        module.test.sources.push(SourceFile { path, fingerprint, generated: false });
        assert_eq!(framework(&module), Some("junit4"));
        module.run.launcher = Some(Launcher::Platform);
        assert_eq!(framework(&module), Some("jupiter"));
    }
}
