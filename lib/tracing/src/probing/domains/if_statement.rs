//! `if`: a probe opens each branch.
//!
//! Wrapping the condition instead would hide its constant value and its pattern variables from javac.

use crate::probing::file::ProbedFile;
use bt_java::{Node, Source};
use bt_stream::records::Domain;

pub fn probe(node: Node, source: &Source, file: &mut ProbedFile) {
    let Some(consequence) = node.child_by_field_name("consequence") else { return };
    let then = file.element(
        Domain::If,
        source.position(node.start_byte()),
        vec!["then".into(), "else".into()],
    );
    let (open_then, otherwise) = (format!("{{{}", then.hit()), then.plus(1).hit());
    match node.child_by_field_name("alternative") {
        Some(alternative) => {
            file.code.wrap(consequence.byte_range(), open_then, "}");
            file.code.wrap(alternative.byte_range(), format!("{{{otherwise}"), "}");
        }
        None => {
            file.code.wrap(consequence.byte_range(), open_then, format!("}}else{{{otherwise}}}"))
        }
    }
}
