//! The command line.

use crate::{naming::Naming, standalone::Promise};
use std::path::PathBuf;

/// Write a copy of the project in which the tests are split as planned.
#[derive(clap::Parser, Clone, Debug, Default)]
#[command(
    name = "bt-emit",
    after_help = "Example:\n  bt-emit --out refactored --diff change.patch < plans.jsonl"
)]
#[non_exhaustive]
pub struct Options {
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
    /// Like --standalone, but keep a chain where a fragment would fail or be less pure alone
    #[arg(long)]
    pub mixed: bool,
    /// Write the smallest ordinary tests that today's main code allows, for tools and not for keeping
    #[arg(long, conflicts_with_all = ["standalone", "mixed"])]
    pub slice: bool,
    /// How to name fragments [default: with underscores, unless the build's naming rule forbids them]
    #[arg(long, value_name = "STYLE")]
    pub(crate) names: Option<Naming>,
    /// Do not run the build's formatter on the changed files
    #[arg(long)]
    pub no_format: bool,
}

impl Options {
    /// Nothing stands for chains.
    pub(crate) fn promise(&self) -> Option<Promise> {
        match self {
            Options { slice: true, .. } => Some(Promise::Slice),
            Options { mixed: true, .. } => Some(Promise::Mixed),
            _ => self.standalone.then_some(Promise::Standalone),
        }
    }
}
