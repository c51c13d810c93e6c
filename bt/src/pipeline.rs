//! Running stages as processes over pipes.

use crate::programs;
use bt_host::Child;
use bt_jvm::{COMPILER_VARIABLE, named_compiler};
use bt_stream::{Error, Exit, IoContext, Result, Stream, stage::is_quiet};
use std::{
    ffi::OsString,
    io::{self, BufWriter},
    process::{Command, ExitStatus},
    thread,
};

/// A stage with its arguments.
pub struct Call {
    pub program: String,
    pub args: Vec<OsString>,
}

/// Gives the last stage's stream and its answer, or the failure of the first stage that failed.
pub fn run(calls: &[Call], input: Option<&Stream>) -> Result<(Stream, Exit)> {
    let paths = calls.iter().map(|call| programs::find(&call.program));
    let paths: Vec<_> = paths.collect::<Result<_>>()?;
    let pipe = || io::pipe().doing("create", "a pipe");
    let (mut reader, feed) = pipe()?;
    let mut children = Vec::new();
    for (call, path) in calls.iter().zip(&paths) {
        let (next, writer) = pipe()?;
        let mut command = Command::new(path);
        command.args(is_quiet().then_some("--quiet")).args(&call.args).stdin(reader).stdout(writer);
        command.envs(named_compiler().map(|home| (COMPILER_VARIABLE, home)));
        children.push(Child::spawn_stage(command).doing("run", path)?);
        reader = next;
    }
    let output = thread::scope(|scope| {
        // A stage that stops reading says why itself.
        scope.spawn(move || input.map(|input| input.write(&mut BufWriter::new(feed))));
        Stream::read(reader)
    });
    let statuses: Vec<_> = children.iter_mut().map(|child| child.wait()).collect();
    // After Ctrl-C this is where bt ends, before it could blame a stage.
    drop(children);
    let mut answer = Exit::Fine;
    for (call, status) in calls.iter().zip(statuses) {
        answer = judge(&call.program, status.doing("wait for", &call.program)?)?;
    }
    Ok((output?, answer))
}

fn judge(program: &str, status: ExitStatus) -> Result<Exit> {
    let told = |exit| Err(Error::Upstream { exit, message: format!("{program} failed") });
    match status.code() {
        Some(0) => Ok(Exit::Fine),
        Some(1) => Ok(Exit::Negative),
        Some(2) => told(Exit::Input),
        Some(3) => told(Exit::Project),
        _ => Err(Error::project(format!(
            "{program} did not finish ({status}); unless you stopped it, see whether memory ran out"
        ))),
    }
}
