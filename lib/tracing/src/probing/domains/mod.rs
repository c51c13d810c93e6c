//! The probes of the main code. A new domain is one module, and one line in [`BUILT_IN`].
//!
//! A probe leaves every statement as reachable and every variable as definitely assigned as it was.
//! Constants stay constant, and pattern variables stay in scope. It adds no field, method or lambda
//! for reflection to find.

mod call;
mod captured;
mod condition;
mod domain;
mod expression;
mod if_statement;
mod loops;
mod switch;
mod try_statement;
mod variables;

use crate::probing::{calls::ChosenCalls, file::ProbedFile, query::Query};
use bt_java::{Source, Tree, Visit, walk};
use bt_stream::Result;
use domain::{Domain, Place};
use variables::Variables;

const BUILT_IN: [Domain; 5] =
    [if_statement::DOMAIN, try_statement::DOMAIN, switch::DOMAIN, loops::DOMAIN, condition::DOMAIN];

pub use call::NAME as CALL;

/// The names of the built-in domains that are probed on request, or else of the others.
pub fn built_in(is_on_request: bool) -> impl Iterator<Item = &'static str> {
    let wanted = BUILT_IN.iter().filter(move |domain| domain.is_on_request == is_on_request);
    wanted.map(|domain| domain.name)
}

/// The domains to probe beside those that always are.
pub struct Chosen {
    pub calls: ChosenCalls,
    pub built_in: Vec<String>,
    pub queries: Vec<Query>,
}

pub fn probe(
    path: &str,
    (source, tree): (&Source, &Tree),
    chosen: &Chosen,
    mut file: ProbedFile,
) -> Result<ProbedFile> {
    call::probe(path, source, tree, &chosen.calls, &mut file)?;
    let is_chosen = |it: &&Domain| chosen.built_in.iter().any(|name| name == it.name);
    let domains = Vec::from_iter(BUILT_IN.iter().filter(|it| !it.is_on_request || is_chosen(it)));
    let captures: Vec<_> =
        chosen.queries.iter().map(|query| query.captures(source, tree, &mut file)).collect();
    let variables = &Variables::new(tree.root_node(), source);
    walk(tree.root_node(), |visit, node, ancestors| {
        if visit == Visit::Enter {
            let (place, kind) = (Place { node, ancestors, source, variables }, node.kind());
            for (query, captures) in chosen.queries.iter().zip(&captures) {
                if let Some(coarsening) = captures.get(&node.id()) {
                    captured::probe(&place, &query.name, *coarsening, &mut file);
                }
            }
            for domain in domains.iter().filter(|domain| domain.kinds.contains(&kind)) {
                (domain.probe)(&place, &mut file);
            }
        }
        true
    })?;
    Ok(file)
}
