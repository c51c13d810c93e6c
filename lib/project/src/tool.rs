//! What bt needs from a build tool.

use crate::{
    Options,
    build::Build,
    described::Described,
    test_run::{TestRequest, TestRun},
};
use bt_stream::{Fingerprint, Result};
use std::{
    collections::BTreeSet,
    env, fs,
    path::Path,
    process::{Command, Stdio},
};

type TestCommand = fn(&Build, &TestRequest) -> Result<TestRun>;

pub(crate) struct Tool {
    pub name: &'static str,
    /// The command on the `PATH`.
    pub program: Option<&'static str>,
    pub applies: fn(&Path, &Options) -> bool,
    /// Leaves generated sources and processed resources in the copy, and no compiled sources.
    pub describe: fn(&Build) -> Result<Vec<Described>>,
    /// Runs the project's own test command in the copy.
    pub test: Option<TestCommand>,
    /// Our files that run inside the tool, by name.
    pub scripts: &'static [(&'static str, &'static str)],
    /// The files in the user's home folder that configure the tool.
    pub settings: &'static [&'static str],
    pub variables: &'static [&'static str],
}

impl Tool {
    /// Covers what decides the tool's answer apart from the project itself.
    pub fn surroundings(&self, folder: &Path) -> Fingerprint {
        let home = env::home_dir().unwrap_or_default();
        let files: Vec<_> = self.settings.iter().map(|it| fs::read(home.join(it)).ok()).collect();
        let values: Vec<_> = self.variables.iter().map(env::var_os).collect();
        let release =
            self.program.and_then(bt_host::on_path).map(|program| release(&program, folder));
        Fingerprint::of(format!("{:?}{files:?}{values:?}{release:?}", self.scripts).as_bytes())
    }
}

/// What tells one installation of a tool from another. Starting it is slow, so only the stand-in
/// of a version manager is asked.
fn release(program: &Path, folder: &Path) -> String {
    let real = program.canonicalize().unwrap_or_default();
    let libraries = real.ancestors().nth(2).map(|home| home.join("lib"));
    let jars = libraries.into_iter().flat_map(fs::read_dir).flatten().flatten();
    let jars = jars.map(|jar| jar.path()).filter(|jar| jar.extension() == Some("jar".as_ref()));
    let jars: BTreeSet<_> = jars.map(|jar| (jar.metadata().map(|it| it.len()).ok(), jar)).collect();
    if !jars.is_empty() {
        return format!("{jars:?}");
    }
    let mut command = Command::new(program);
    let answer = command.arg("--version").current_dir(folder).stdin(Stdio::null()).output();
    format!("{real:?}{:?}", answer.map(|answer| answer.stdout).ok())
}
