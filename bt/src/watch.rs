//! Running a command again on each save.

use bt_host::{Child, note};
use bt_project::Watch;
use bt_stream::{Exit, IoContext, Result};
use std::{
    env,
    io::{self, IsTerminal},
    path::Path,
    process::Command,
};

const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

/// Runs this command line without `--watch`, until a signal ends it or nobody reads its output. Each
/// round is a process, so a project that does not compile ends only that round.
pub fn repeat(project: &Path) -> Result<Exit> {
    let (mut watch, program) = (Watch::start(project)?, env::current_exe().doing("find", "bt")?);
    loop {
        crate::print(if io::stdout().is_terminal() { CLEAR_SCREEN } else { "\n" })?;
        let mut round = Command::new(&program);
        round.args(env::args_os().skip(1).filter(|word| word != "--watch"));
        Child::spawn_stage(round).and_then(|mut it| it.wait()).doing("run", &program)?;
        note("waiting for the next save; Ctrl-C ends this");
        watch.await_edit();
    }
}
