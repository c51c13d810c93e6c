//! Our Maven extension, compiled on first use against the user's Maven.

use super::command::{command, failure};
use crate::{
    build::Build,
    process::{excerpt, run},
};

use bt_stream::{Error, Result};
use std::{
    path::{Path, PathBuf},
    process::Command,
};

macro_rules! embedded {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../java/", $name)))),*]
    };
}

pub(super) const FILES: &[(&str, &str)] = &embedded![
    "META-INF/plexus/components.xml",
    "bt/maven/Checkers.java",
    "bt/maven/Fields.java",
    "bt/maven/Libraries.java",
    "bt/maven/Overrides.java",
    "bt/maven/Recorder.java",
    "bt/maven/Report.java",
    "bt/maven/StepPreparer.java",
    "bt/maven/StylePlugins.java",
    "bt/maven/SurefireReports.java",
    "bt/maven/TestWatcher.java"
];

/// Maven with the extension. It builds one module at a time, and takes nothing from a build cache.
pub(super) fn loaded(build: &Build) -> Result<Command> {
    let mut maven = command(build)?;
    maven.args(["-T1", "-Dmaven.build.cache.enabled=false"]);
    maven.arg(format!("-Dmaven.ext.class.path={}", compiled(build)?.display()));
    maven.args(build.options.release.map(|release| format!("-Dbt.release={release}")));
    Ok(maven)
}

/// The folder of its classes.
fn compiled(build: &Build) -> Result<PathBuf> {
    let classes = build.jdk.compile_once(FILES, &[], &[&home(build)?.join("lib/*")])?;
    classes.map_err(|errors| {
        Error::project(format!(
            "cannot compile bt's extension for this Maven:\n{}use Maven 3.8 or newer, or give the libraries with --classpath",
            excerpt(errors.lines())
        ))
    })
}

fn home(build: &Build) -> Result<PathBuf> {
    let mut maven = command(build)?;
    let program = Path::new(maven.get_program()).canonicalize().unwrap_or_default();
    if let Some(home) = program.ancestors().nth(2).filter(|it| it.join("bin/m2.conf").exists()) {
        return Ok(home.to_owned());
    }
    maven.arg("--version");
    let output = run(maven, build.work)?.output;
    let home = output.lines().find_map(|line| line.strip_prefix("Maven home: "));
    home.map(PathBuf::from).ok_or_else(|| failure(build, &output))
}
