//! Our Maven extension, compiled on first use against the user's Maven.

use crate::{
    process::{excerpt, run},
    tools::Build,
    tree::is_java,
};
use bt_host::{Scratch, cache_dir, write_file};
use bt_stream::{Error, Fingerprint, IoContext, Result};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

macro_rules! embedded {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../java/", $name)))),*] };
}

pub(super) const FILES: [(&str, &str); 6] = embedded![
    "META-INF/plexus/components.xml",
    "bt/maven/Checkers.java",
    "bt/maven/Fields.java",
    "bt/maven/Json.java",
    "bt/maven/Libraries.java",
    "bt/maven/Recorder.java"
];

/// The folder of its classes. The few interfaces it uses are the same in every Maven 3.
pub(super) fn compiled(build: &Build) -> Result<PathBuf> {
    let cache = cache_dir("maven")?;
    let key = format!("{FILES:?}{:?}", build.jdk);
    let classes = cache.join(Fingerprint::of(key.as_bytes()).to_string());
    if classes.is_dir() {
        return Ok(classes);
    }
    let scratch = Scratch::within(&cache)?;
    for (name, text) in FILES {
        write_file(&scratch.path().join(name), text.as_bytes())?;
    }
    let mut javac = Command::new(build.jdk.home().join("bin/javac"));
    javac.current_dir(scratch.path()).args(["-J-XX:TieredStopAtLevel=1", "-proc:none", "-cp"]);
    javac.arg(home(build)?.join("lib/*"));
    javac.args(FILES.iter().map(|(name, _)| name).filter(|name| is_java(name)));
    let finished = run(javac, build.work)?;
    if !finished.succeeded {
        return Err(Error::project(format!(
            "cannot compile bt's extension for this Maven:\n{}use Maven 3.8 or 3.9, or give the libraries with --classpath",
            excerpt(finished.output.lines())
        )));
    }
    // If another run was quicker, its folder may be in use and must stay.
    let moved = fs::rename(scratch.path(), &classes);
    if classes.is_dir() { Ok(()) } else { moved }.doing("create", &classes)?;
    Ok(classes)
}

fn home(build: &Build) -> Result<PathBuf> {
    let mut maven = super::command(build)?;
    let program = Path::new(maven.get_program()).canonicalize().unwrap_or_default();
    if let Some(home) = program.ancestors().nth(2).filter(|it| it.join("bin/m2.conf").exists()) {
        return Ok(home.to_owned());
    }
    maven.arg("--version");
    let output = run(maven, build.work)?.output;
    let home = output.lines().find_map(|line| line.strip_prefix("Maven home: "));
    home.map(PathBuf::from).ok_or_else(|| super::failure(build, &output))
}
