//! The probes of the main code, one module for each domain.
//!
//! A probe never touches an expression, and leaves every statement as reachable and every variable
//! as definitely assigned as it was. It adds no field, method or lambda for reflection to find.

mod call;
mod if_statement;
mod switch;
mod try_statement;

use crate::probing::{calls::ChosenCalls, file::ProbedFile};
use bt_java::{Source, Tree, Visit, walk};
use bt_stream::Result;

pub fn probe(path: &str, source: &Source, tree: &Tree, chosen: &ChosenCalls) -> Result<ProbedFile> {
    let mut file = ProbedFile::default();
    call::probe(path, source, tree, chosen, &mut file)?;
    walk(tree.root_node(), |visit, node, ancestors| {
        if visit == Visit::Enter {
            match node.kind() {
                "if_statement" => if_statement::probe(node, source, &mut file),
                "try_statement" | "try_with_resources_statement" => {
                    try_statement::probe(node, source, &mut file)
                }
                "switch_expression" => switch::probe(node, ancestors, source, &mut file),
                _ => {}
            }
        }
        true
    })?;
    Ok(file)
}
