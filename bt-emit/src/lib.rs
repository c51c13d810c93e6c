//! Writes the refactored project.
//!
//! Each plan is checked and becomes a `Cutting`. A `Style` says how its framework can run and report
//! it, and `chain` or `standalone` turns it into edits of its file. The edited files and the
//! `runtime` make a `Refactoring`, which `output` lays over a copy of the project.

mod carry;
mod chain;
mod class;
mod completion;
mod cutting;
mod family;
mod file;
mod imports;
mod layout;
mod libraries;
mod lombok;
mod output;
mod refactoring;
mod runtime;
mod standalone;
mod style;

use bt_stream::{
    Exit, IoContext, Result, Sink, Stream,
    records::{Emission, Project},
};
use output::Destination;
use refactoring::Refactoring;
use std::path::{Path, PathBuf};

/// Write a copy of the project in which the tests are split as planned.
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(
    name = "bt-emit",
    after_help = "Example:\n  bt-emit --out refactored --diff change.patch < plans.jsonl"
)]
pub struct Args {
    /// The folder to write, outside the project: new, empty, or written by bt-emit before
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Write fragments as ordinary tests that run alone, where running them shows that they can
    #[arg(long)]
    pub standalone: bool,
    /// Let a chain carry on after a failed fragment
    #[arg(long)]
    pub keep_going: bool,
    /// Also write the change as a unified diff for `patch -p1`
    #[arg(long, value_name = "FILE")]
    pub diff: Option<PathBuf>,
}

/// Refuses an `--out` that [`run`] would refuse, for callers with slow work to do before it.
pub fn check_out(out: &Path, project: &Path) -> Result<()> {
    Destination::claim(out, &project.canonicalize().doing("read", project)?).map(drop)
}

pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let project: Project = input.require("bt-instrument")?;
    let mut cuttings = cutting::checked(input, &project, args.keep_going)?;
    let destination = Destination::claim(&args.out, &bt_project::named_folder(&project))?;
    bt_project::check_fresh(&project)?;
    if args.standalone {
        standalone::settle(&project, input, &mut cuttings)?;
    }
    let refactoring = Refactoring::of(&project, &cuttings)?;
    if let Some(path) = &args.diff {
        output::write_diff(path, &refactoring)?;
    }
    let dir = destination.write(&project, &refactoring)?;
    out.add(&Emission { dir, standalone: args.standalone, keep_going: args.keep_going })?;
    out.add_all(&refactoring.emitted)?;
    out.add_all(&refactoring.left_whole)?;
    Ok(Exit::Fine)
}
