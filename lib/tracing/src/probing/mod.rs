//! Writing probed copies of a project's sources.
//!
//! Each file is parsed on its own into a `ProbedFile`: the main code gets probes for each of the
//! `domains`, and the tests get `markers` between their statements. `numbering` then numbers the
//! probes across the files, and saves the copies in the work folder.

mod calls;
mod domains;
mod file;
mod fragments;
mod keep_going;
mod markers;
mod numbering;

pub use fragments::fragment_hook;
pub use numbering::probe;

use bt_java::{Source, Tree};
use bt_stream::Result;
use calls::ChosenCalls;
use std::path::Path;

/// A file with each kind of probes in turn: as main code with all four domains, as a test source,
/// and as one that carries on after failures.
pub fn probed_texts(source: &Source, tree: &Tree) -> Result<[String; 3]> {
    let main = domains::probe("", source, tree, &ChosenCalls::new(Path::new(""), &["*".into()])?)?;
    let test = markers::mark(source, tree)?;
    Ok([main.code, test.code, test.keep_going.unwrap_or_default()]
        .map(|code| source.apply(&code.edits([0; 3]))))
}
