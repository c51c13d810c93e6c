//! What only programs written against earlier releases use.
#![allow(deprecated)]

use crate::Options;
use bt_stream::{Exit, IoContext, Result, Sink, Stream};
use std::path::{Path, PathBuf};

/// Write a copy of the project in which the tests are split as planned.
#[deprecated = "use `Options`"]
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(
    name = "bt-emit",
    after_help = "Example:\n  bt-emit --out refactored --diff change.patch < plans.jsonl"
)]
pub struct Args {
    /// The folder to write, outside the project: new, empty, or written by bt-emit before
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Write ordinary tests that catch all that their origins did; only independent parts are split
    #[arg(long)]
    pub standalone: bool,
    /// Let a chain carry on after a failed fragment
    #[arg(long)]
    pub keep_going: bool,
    /// Also write the change as a unified diff for `patch -p1`
    #[arg(long, value_name = "FILE")]
    pub diff: Option<PathBuf>,
}

#[deprecated = "use `emit`"]
pub fn run(args: &Args, input: &Stream, sink: &mut Sink) -> Result<Exit> {
    let Args { out, standalone, keep_going, diff } = args.clone();
    crate::emit(&Options { out, standalone, keep_going, diff, ..Options::default() }, input, sink)
}

/// Refuses an `--out` that [`run`] would refuse.
#[deprecated = "use `bt_project::OutputFolder::claim`"]
pub fn check_out(out: &Path, project: &Path) -> Result<()> {
    bt_project::OutputFolder::claim(out, &project.canonicalize().doing("read", project)?).map(drop)
}
