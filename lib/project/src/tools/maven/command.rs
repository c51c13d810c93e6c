//! Starting Maven, and reading its complaints.

use crate::{
    build::Build,
    process::{excerpt, wrapper},
};
use bt_stream::{Error, Result};
use std::{env, ffi::OsString, process::Command};

pub(crate) fn command(build: &Build) -> Result<Command> {
    let installed = bt_host::on_path("mvn").map(Command::new);
    let mut maven = installed.or_else(|| wrapper(&build.nearest("mvnw")?)).ok_or_else(|| {
        Error::project(
            "there is no mvn on the PATH, and the project has no mvnw; install Maven, or give the libraries with --classpath",
        )
    })?;
    // The run is too short for the optimising compiler to pay for itself.
    let mut jvm = OsString::from("-XX:TieredStopAtLevel=1 ");
    jvm.extend(env::var_os("MAVEN_OPTS"));
    maven.current_dir(build.dir()).env("MAVEN_OPTS", jvm).arg("-B");
    Ok(maven)
}

pub(super) fn failure(build: &Build, output: &str) -> Error {
    let output = build.as_users(output);
    let advice = ["[ERROR] To see the full", "[ERROR] Re-run Maven", "[ERROR] -> [Help"];
    let start = output.find("[ERROR]").or_else(|| output.find("[FATAL]")).unwrap_or(0);
    let lines = output[start..].lines();
    let lines = lines.take_while(|line| !advice.iter().any(|start| line.starts_with(start)));
    let lines =
        lines.map(|line| line.trim_start_matches("[ERROR] ").trim_end_matches("-> [Help 1]"));
    let root = build.tree.start();
    let way_out = if root.with_file_name("pom.xml").is_file() {
        "if it is a module of a larger build, name that build's folder and add --build-arg=-pl --build-arg=MODULE --build-arg=-am"
    } else {
        "make `mvn test-compile` work there, and pass any arguments it needs with --build-arg"
    };
    Error::project(format!("Maven cannot build {}:\n{}{way_out}", root.display(), excerpt(lines)))
}
