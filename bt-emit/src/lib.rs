//! Writes the refactored project.
//!
//! [`emit`] takes its [`Options`], and checks each plan, which becomes a `Cutting`. The `Chaining` of
//! its framework leads to a `Style`, and `chain` or `standalone` turns it into edits of its file.
//! The edited files and the `runtime` make a `Refactoring`, which `formatting` hands to the build's
//! formatter and `output` lays over a copy of the project.

mod args;
mod carry;
mod chain;
mod changed_file;
mod compat;
mod completion;
mod cutting;
mod family;
mod file;
mod form;
mod formatting;
mod frameworks;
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

pub use args::Options;
pub use compat::*;
pub use frameworks::has_chains;

use bt_stream::{
    Exit, Result, Sink, Stream,
    records::{Emission, Project, Slicing},
};
use naming::Naming;
use output::Destination;
use refactoring::Refactoring;

/// The stage.
pub fn emit(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    let project: Project = input.require("bt-instrument")?;
    let naming = options.names.unwrap_or_else(|| Naming::of(&project));
    let promise = options.promise();
    let unplanned = standalone::unplanned(input)?;
    let also = |test: &_| options.slice && unplanned(test);
    let cuttings = cutting::checked(input, &project, options.keep_going, naming, also)?;
    let destination = Destination::claim(&options.out, options.diff.as_deref(), &project, input)?;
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
    let keep_going = options.keep_going && !options.slice;
    out.add(&Emission { dir, standalone: promise.is_some(), keep_going })?;
    out.add_all(options.slice.then_some(&Slicing::default()))?;
    out.add_all(&refactoring.emitted)?;
    out.add_all(&refactoring.left_whole)?;
    out.add_all(&left_whole)?;
    out.add_all(notices.iter().chain(&kept))?;
    Ok(Exit::Fine)
}
