//! Compiles and runs again only what an edit can affect.
//!
//! [`compile`] compares the project's `Sources` with those of the last run, and takes the classes
//! that they still stand for from a memo. [`run_suite`] takes that [`Compilation`], and has `Tracking`
//! give each test class a `Footprint`: the code that it ran, the files that it opened and the state that
//! it read and wrote. In the next run a `Ledger` tells from the `Edits` which footprints still hold.
//! The other classes run, after those whose state they need. docs/architecture/running.md gives the reasons.

mod compilation;
mod edits;
mod footprint;
mod libraries;
mod schedule;
mod sources;
mod suite;
mod surroundings;
mod tracking;
mod tree_watch;

pub use compilation::{Compilation, compile};
pub use suite::{SuiteRequest, SuiteRun, TracedTest, run_suite};
pub use surroundings::surroundings;

use std::path::PathBuf;

/// How a run uses the memos of earlier ones. It always leaves its own for the next.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Recall {
    /// Take nothing from them.
    pub fresh: bool,
    /// The root of a project that this one is a copy of, whose classes serve until it has its own.
    pub original: Option<PathBuf>,
}

impl Recall {
    pub fn new(fresh: bool) -> Recall {
        Recall { fresh, original: None }
    }
}
