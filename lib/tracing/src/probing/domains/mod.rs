//! The probes of the main code. A new domain is one module, and one line in [`BUILT_IN`].
//!
//! A probe leaves every statement as reachable and every variable as definitely assigned as it was.
//! It adds no field, method or lambda for reflection to find.

mod call;
mod domain;
mod if_statement;
mod switch;
mod try_statement;

use crate::probing::{calls::ChosenCalls, file::ProbedFile};
use bt_java::{Source, Tree, Visit, walk};
use bt_stream::Result;
use domain::{Domain, Place};

const BUILT_IN: [Domain; 3] = [if_statement::DOMAIN, try_statement::DOMAIN, switch::DOMAIN];

pub fn is_always_probed(name: &str) -> bool {
    BUILT_IN.iter().any(|domain| domain.name == name)
}

pub fn probe(
    path: &str,
    (source, tree): (&Source, &Tree),
    chosen: &ChosenCalls,
    mut file: ProbedFile,
) -> Result<ProbedFile> {
    call::probe(path, source, tree, chosen, &mut file)?;
    walk(tree.root_node(), |visit, node, ancestors| {
        let kind = node.kind();
        let applies = |domain: &&Domain| visit == Visit::Enter && domain.kinds.contains(&kind);
        for domain in BUILT_IN.iter().filter(applies) {
            (domain.probe)(&Place { node, ancestors, source }, &mut file);
        }
        true
    })?;
    Ok(file)
}
