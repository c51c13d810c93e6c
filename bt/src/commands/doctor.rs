//! `bt doctor`: what bt needs from this machine.

use crate::programs;
use bt_host::Scratch;
use bt_jvm::Jdk;
use bt_stream::{Error, Exit, IoContext, Result};
use std::process::Command;

/// Check that the stages, the JDKs and the build tools are installed
#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if something that every run needs is missing.\n\n\
    Example:\n  bt doctor")]
pub struct Args {}

const BUILD_TOOLS: [(&str, &str, &str); 2] =
    [("Maven", "mvn", "mvnw"), ("Gradle", "gradle", "gradlew")];

pub fn run(_: &Args) -> Result<Exit> {
    let stages = programs::stages();
    let needed = stages.iter().map(|stage| (stage.get_name(), same_release(stage)));
    let mut text = String::new();
    let mut line = |state: &str, name: &str, detail: &str| {
        text += &format!("{state:<9}{name:<14}{detail}\n");
    };
    let mut answer = Exit::Fine;
    for (name, found) in needed.chain(jdks().into_iter().chain([("cache", cache())])) {
        match found {
            Ok(detail) => line("ok", name, &detail),
            Err(error) => {
                line("missing", name, &error.to_string());
                answer = Exit::Negative;
            }
        }
    }
    for (name, program, wrapper) in BUILD_TOOLS {
        let advice = format!("no {program} on the PATH; {name} projects without {wrapper} need it");
        match bt_host::on_path(program) {
            Some(path) => line("ok", name, &path.to_string_lossy()),
            None => line("optional", name, &advice),
        }
    }
    crate::print(text)?;
    Ok(answer)
}

fn same_release(stage: &clap::Command) -> Result<String> {
    let path = programs::find(stage.get_name())?;
    let output = Command::new(&path).arg("--version").output().doing("run", &path)?;
    let wanted = stage.render_version();
    if output.stdout == wanted.as_bytes() {
        Ok(path.display().to_string())
    } else {
        let (path, wanted) = (path.display(), wanted.trim());
        Err(Error::input(format!("{path} is not {wanted}; install all the commands together")))
    }
}

/// The JDK for each purpose. Without the first, there is no telling what the second must be.
fn jdks() -> Vec<(&'static str, Result<String>)> {
    match Jdk::find() {
        Ok(jdk) => vec![
            ("JDK", Ok(format!("{jdk} runs the build and the tests"))),
            ("compiler JDK", jdk.compiler().map(|it| format!("{it} compiles for bt"))),
        ],
        Err(error) => vec![("JDK", Err(error))],
    }
}

fn cache() -> Result<String> {
    let probe = Scratch::new()?;
    bt_host::write_file(&probe.path().join("probe"), b"is there room?")?;
    Ok(bt_host::cache_dir("")?.display().to_string())
}
