//! Running a build tool to its end.

use bt_host::Child;
use bt_stream::{IoContext, Result};
use std::{
    env,
    fs::{self, File},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

pub(crate) struct Finished {
    pub succeeded: bool,
    /// Standard output and standard error together.
    pub output: String,
}

/// The output goes through a file in `dir`, since a daemon left behind would hold a pipe open.
pub(crate) fn run(mut command: Command, dir: &Path) -> Result<Finished> {
    let log = dir.join("tool.log");
    let file = File::create(&log).doing("write", &log)?;
    command.stdin(Stdio::null()).stdout(file.try_clone().doing("write", &log)?).stderr(file);
    let program = command.get_program().to_owned();
    let status = Child::spawn(command).and_then(|mut child| child.wait()).doing("run", program)?;
    let output = String::from_utf8_lossy(&fs::read(&log).doing("read", &log)?).into_owned();
    fs::remove_file(&log).doing("remove", &log)?;
    Ok(Finished { succeeded: status.success(), output })
}

pub(crate) fn on_path(program: &str) -> Option<PathBuf> {
    let runs = |file: &PathBuf| {
        file.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    let found = env::split_paths(&env::var_os("PATH")?).map(|dir| dir.join(program)).find(runs);
    std::path::absolute(found?).ok()
}

/// Runs a project's wrapper script, which archives often leave without the right to execute.
pub(crate) fn wrapper(script: &Path) -> Option<Command> {
    fs::set_permissions(script, fs::Permissions::from_mode(0o755)).ok()?;
    Some(Command::new(script))
}

/// The first of a tool's complaints, indented for an error message.
pub(crate) fn excerpt<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines = lines.map(str::trim_end).filter(|line| !line.is_empty());
    lines.take(20).map(|line| format!("  {line}\n")).collect()
}
