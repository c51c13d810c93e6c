//! Writes the refactored project.
//!
//! Each plan is checked and becomes a `Cutting`. A `Style` says how its framework can run and report
//! it, and `chain` or `standalone` turns it into edits of its file. The edited files and the
//! `runtime` make a `Refactoring`, which `formatting` hands to the build's formatter and `output`
//! lays over a copy of the project.

mod carry;
mod chain;
mod changed_file;
mod class;
mod completion;
mod cutting;
mod family;
mod file;
mod form;
mod formatting;
mod import_order;
mod imports;
mod layout;
mod libraries;
mod lombok;
mod naming;
mod output;
mod refactoring;
mod runtime;
mod standalone;
mod style;

use bt_stream::{
    Exit, IoContext, Result, Sink, Stream,
    records::{Emission, Project, Slicing},
};
use naming::Naming;
use output::Destination;
use refactoring::Refactoring;
use standalone::Promise;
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

/// Write a copy of the project in which the tests are split as planned.
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(name = "bt-emit")]
pub struct Options {
    #[command(flatten)]
    args: Args,
    /// Like --standalone, but keep a chain where a fragment would fail or be less pure alone
    #[arg(long)]
    mixed: bool,
    /// Write the smallest ordinary tests that today's main code allows, for tools and not for keeping
    #[arg(long, conflicts_with_all = ["standalone", "mixed"])]
    slice: bool,
    /// How to name fragments [default: with underscores, unless the build's naming rule forbids them]
    #[arg(long, value_name = "STYLE")]
    names: Option<Naming>,
    /// Do not run the build's formatter on the changed files
    #[arg(long)]
    no_format: bool,
}

impl Options {
    /// Nothing stands for chains.
    fn promise(&self) -> Option<Promise> {
        match self {
            Options { slice: true, .. } => Some(Promise::Slice),
            Options { mixed: true, .. } => Some(Promise::Mixed),
            _ => self.args.standalone.then_some(Promise::Standalone),
        }
    }
}

/// Refuses an `--out` that [`run`] would refuse, for callers with slow work to do before it.
pub fn check_out(out: &Path, project: &Path) -> Result<()> {
    bt_project::OutputFolder::claim(out, &project.canonicalize().doing("read", project)?).map(drop)
}

/// The stage, with the defaults for all that [`Args`] does not say.
pub fn run(args: &Args, input: &Stream, out: &mut Sink) -> Result<Exit> {
    emit(&Options { args: args.clone(), ..Options::default() }, input, out)
}

/// The stage.
pub fn emit(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let args = &options.args;
    let project: Project = input.require("bt-instrument")?;
    let naming = options.names.unwrap_or_else(|| Naming::of(&project));
    let promise = options.promise();
    let unplanned = standalone::unplanned(input)?;
    let also = |test: &_| options.slice && unplanned(test);
    let cuttings = cutting::checked(input, &project, args.keep_going, naming, also)?;
    let destination = Destination::claim(&args.out, args.diff.as_deref(), &project, input)?;
    bt_project::check_fresh(&project)?;
    let (cuttings, left_whole) = match promise {
        Some(promise) => standalone::settle(&project, input, cuttings, promise)?,
        None => standalone::where_chains_are_barred(&project, input, cuttings)?,
    };
    let mut refactoring = Refactoring::of(&project, &cuttings)?;
    let notices =
        if options.no_format { Vec::new() } else { formatting::apply(&project, &mut refactoring)? };
    for notice in &notices {
        bt_host::note(format_args!("bt-emit: {}: {}", notice.subject, notice.message));
    }
    // The diff may go to standard output too, where it must not cut a record in two.
    out.flush()?;
    let purpose = if options.slice {
        "Its tests are slices, for tools that run one test at a time. Do not keep them in place of \
        the original tests, since they may miss a fault that those would catch."
    } else {
        "It is a copy of the project in which the tests are split into fragments."
    };
    let (dir, kept) = destination.write(&project, &refactoring, purpose)?;
    let keep_going = args.keep_going && !options.slice;
    out.add(&Emission { dir, standalone: promise.is_some(), keep_going })?;
    out.add_all(options.slice.then_some(&Slicing::default()))?;
    out.add_all(&refactoring.emitted)?;
    out.add_all(&refactoring.left_whole)?;
    out.add_all(&left_whole)?;
    out.add_all(notices.iter().chain(&kept))?;
    Ok(Exit::Fine)
}
