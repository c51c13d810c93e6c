//! `if`: a probe opens each branch.
//!
//! Wrapping the condition instead would hide its constant value and its pattern variables from javac.

use super::domain::{Domain, Place};
use crate::probing::file::ProbedFile;

pub const DOMAIN: Domain =
    Domain { name: "if", is_on_request: false, kinds: &["if_statement"], probe };

fn probe(&Place { node, source, .. }: &Place, file: &mut ProbedFile) {
    let Some(consequence) = node.child_by_field_name("consequence") else { return };
    let then = file.element(DOMAIN.name, source.position(node.start_byte()), &["then", "else"]);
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
