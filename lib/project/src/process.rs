//! Running a build tool to its end.

use bt_host::{Child, check_room, check_writes};
use bt_stream::{IoContext, Result};
use std::{
    fs::{self, File},
    io,
    path::Path,
    process::{Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

pub(crate) struct Finished {
    pub succeeded: bool,
    /// It ran out of time.
    pub was_stopped: bool,
    /// Standard output and standard error together.
    pub output: String,
}

/// When to stop a build that does not end.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// The longest time for which it may report nothing.
    pub silence: Duration,
    pub total: Duration,
}

/// For a command that runs no tests, so that its complaints about the disk can be believed.
pub(crate) fn run(command: Command, dir: &Path) -> Result<Finished> {
    let finished = run_within(command, dir, None)?;
    if !finished.succeeded {
        check_writes(dir, &finished.output)?;
    }
    Ok(finished)
}

/// The output goes through a file in `dir`, since a daemon left behind would hold a pipe open.
/// Beside the patience stands another file, whose growth also counts as a sign of life.
pub(crate) fn run_within(
    mut command: Command,
    dir: &Path,
    limit: Option<(Patience, &Path)>,
) -> Result<Finished> {
    let log = dir.join("tool.log");
    let file = File::create(&log).doing("write", &log)?;
    command.stdin(Stdio::null()).stdout(file.try_clone().doing("write", &log)?).stderr(file);
    let program = command.get_program().to_owned();
    let mut child = Child::spawn(command).doing("run", &program)?;
    let status = match limit {
        None => child.wait().map(Some),
        Some((patience, results)) => wait(&mut child, patience, [&log, results]),
    };
    drop(child);
    let status = status.doing("run", &program)?;
    let output = String::from_utf8_lossy(&fs::read(&log).doing("read", &log)?).into_owned();
    let succeeded = status.is_some_and(|status| status.success());
    // A build may go on after a test has failed for want of room.
    check_room(dir)?;
    fs::remove_file(&log).doing("remove", &log)?;
    Ok(Finished { succeeded, was_stopped: status.is_none(), output })
}

fn wait(
    child: &mut Child,
    patience: Patience,
    files: [&Path; 2],
) -> io::Result<Option<ExitStatus>> {
    let started = Instant::now();
    let (mut sizes, mut grown) = ([0; 2], started);
    while grown.elapsed() < patience.silence && started.elapsed() < patience.total {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep(Duration::from_millis(50));
        let now = files.map(|file| file.metadata().map_or(0, |file| file.len()));
        if now != sizes {
            (sizes, grown) = (now, Instant::now());
        }
    }
    Ok(None)
}

/// Runs a project's wrapper script, which archives often leave without the right to execute.
pub(crate) fn wrapper(script: &Path) -> Option<Command> {
    bt_host::platform::allow(script, 0o755).ok()?;
    Some(Command::new(script))
}

/// The first of a tool's complaints, indented for an error message.
pub(crate) fn excerpt<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines = lines.map(str::trim_end).filter(|line| !line.is_empty());
    lines.take(20).map(|line| format!("  {line}\n")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_build_that_never_ends_is_stopped_whether_it_is_silent_or_not() {
        let (short, long) = (Duration::from_millis(200), Duration::from_secs(3600));
        for (script, patience) in [
            ("sleep 3600", Patience { silence: short, total: long }),
            ("while :; do echo; sleep 0.01; done", Patience { silence: long, total: short }),
        ] {
            let dir = tempfile::tempdir().unwrap();
            let mut shell = Command::new("sh");
            shell.args(["-c", script]);
            let finished = run_within(shell, dir.path(), Some((patience, dir.path()))).unwrap();
            assert!(finished.was_stopped && !finished.succeeded);
        }
    }
}
