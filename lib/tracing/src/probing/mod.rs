//! Writing probed copies of a project's sources.
//!
//! Each file is parsed on its own into a `ProbedFile`: the main code gets probes for each of the
//! `domains`, and the tests get `markers` between their statements. Probes are numbered within
//! their file, so an edit changes no other copy. `project` saves the copies in the work folder.

mod calls;
mod domains;
mod file;
mod fragments;
mod keep_going;
mod markers;
mod nesting;
mod project;
mod query;
mod request;

pub use fragments::fragment_hook;
pub use request::ProbeRequest;

use bt_java::{Source, Tree};
use bt_stream::{Result, records::DomainName};
use file::ProbedFile;
use std::path::Path;

/// The names of the domains that need no query.
pub fn built_in_domains() -> impl Iterator<Item = &'static str> {
    domains::built_in(false).chain(domains::built_in(true)).chain([domains::CALL])
}

/// A file with each kind of probes in turn: as main code with all built-in domains, as a test source,
/// and as one that carries on after failures.
pub fn probed_texts(source: &Source, tree: &Tree) -> Result<[String; 3]> {
    let every_domain =
        DomainName::new(Vec::from_iter(domains::built_in(true).chain([domains::CALL])).join(","));
    let chosen = ProbeRequest::new(Some(&every_domain), &[], &[""; 0])?.chosen(Path::new(""))?;
    let main = domains::probe("", (source, tree), &chosen, ProbedFile::default())?;
    let test = markers::mark(source, tree, ProbedFile::default())?;
    Ok([main.code, test.code, test.keep_going.unwrap_or_default()]
        .map(|code| source.apply(&code.edits())))
}
