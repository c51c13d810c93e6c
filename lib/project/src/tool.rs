//! What bt needs from a build tool.

use crate::{
    Options,
    build::Build,
    described::Described,
    test_run::{TestRequest, TestRun},
};
use bt_stream::{Fingerprint, Result};
use std::{env, fs, path::Path};

type TestCommand = fn(&Build, &TestRequest) -> Result<TestRun>;

pub(crate) struct Tool {
    pub name: &'static str,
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
    pub fn surroundings(&self) -> Fingerprint {
        let home = env::home_dir().unwrap_or_default();
        let files: Vec<_> = self.settings.iter().map(|it| fs::read(home.join(it)).ok()).collect();
        let values: Vec<_> = self.variables.iter().map(env::var_os).collect();
        Fingerprint::of(format!("{:?}{files:?}{values:?}", self.scripts).as_bytes())
    }
}
