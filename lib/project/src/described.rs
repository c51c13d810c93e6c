//! What a build tool says of a module, in absolute paths.

use crate::scan::Scan;
use bt_frameworks::TestFramework;
use bt_jvm::ModuleSetup;
use bt_stream::records::TestSettings;
use serde::Deserialize;

#[derive(Default, Deserialize)]
pub(crate) struct Described {
    pub name: String,
    pub dir: String,
    /// Nothing in this folder was written by people.
    pub build_dir: String,
    pub main: DescribedSet,
    pub test: DescribedSet,
    pub run: TestSettings,
    pub setup: ModuleSetup,
    /// Where bt will not do as the build does.
    pub remarks: Vec<String>,
    /// The build tool had to compile, so a plugin may have made something from the classes.
    #[serde(default)]
    pub was_compiled: bool,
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

/// Records the framework of a module's tests, where [`bt_jvm::Setup::framework`] looks for it.
pub(crate) fn set_framework(
    framework: Option<&TestFramework>,
    run: &mut TestSettings,
    setup: &mut ModuleSetup,
) {
    run.launcher = framework.and_then(|it| it.launcher);
    setup.framework = framework.filter(|it| it.launcher.is_none()).map(|it| it.name.to_owned());
}
