//! The code that the failing tests cannot have reached, by the branches that they took when traced.
//!
//! It needs no switches, and javac takes twice as long over a project that has them everywhere.

use crate::{Subject, Traced};
use bt_java::{Node, Position, Source};
use std::{collections::HashMap, ops::Range};

/// For each `if`, whether a failing test took its then branch, and its else branch. The default
/// knows of none, and so takes all code for reached.
#[derive(Default)]
pub struct Reach<'s>(HashMap<(&'s str, Position), [bool; 2]>);

impl<'s> Reach<'s> {
    pub fn of(subject: &'s Subject, failing: &[&Traced]) -> Reach<'s> {
        // A test that lost its JVM left no trace.
        let is_known = failing.iter().all(|traced| !traced.constituents.is_empty());
        let ifs = subject.elements_of("if").filter(|_| is_known);
        let branches = ifs.map(|element| {
            let mut values = failing.iter().flat_map(|traced| traced.values(&element.id));
            let then = values.clone().any(|value| value.as_str() == "then");
            let position = Position { line: element.line, column: element.column };
            (
                (element.file.as_str(), position),
                [then, values.any(|value| value.as_str() == "else")],
            )
        });
        Reach(branches.collect())
    }

    /// The branches of an `if` that were not taken, and the rest of its block if neither was.
    pub(crate) fn missed(
        &self,
        file: &'s str,
        node: Node,
        parent: Node,
        source: &Source,
    ) -> Vec<Range<usize>> {
        let Some(&[then, otherwise]) = self.0.get(&(file, source.position(node.start_byte())))
        else {
            return Vec::new();
        };
        let branch = |field, is_taken: bool| {
            Some(node.child_by_field_name(field).filter(|_| !is_taken)?.byte_range())
        };
        let rest = (!then && !otherwise && parent.kind() == "block")
            .then(|| node.end_byte()..parent.end_byte());
        [branch("consequence", then), branch("alternative", otherwise), rest]
            .into_iter()
            .flatten()
            .collect()
    }
}
