//! Where purity needs a cut.
//!
//! A cut is named by the index of the piece that follows it.

use bt_stream::records::{ElementId, Execution, Reason, Signature, Signatures, Value};
use std::{collections::HashMap, ops::RangeInclusive};

/// The constituents that one run of a method executed, in order.
pub type Run = Vec<Execution<Signatures>>;

/// What stands in the way of a cut before a constituent: the reason, and the name concerned.
pub type Obstacle<'a> = &'a dyn Fn(usize) -> Option<(Reason, String)>;

/// Two pieces give an element different values, so a cut is needed between them.
#[derive(Clone, Copy, Debug)]
pub struct Conflict<'a> {
    pub element: &'a ElementId,
    pub after: usize,
    pub at: usize,
}

impl Conflict<'_> {
    /// The cuts of which one is needed.
    pub fn cuts(self) -> RangeInclusive<usize> {
        self.after + 1..=self.at
    }
}

/// The conflicts between each pure signature and the one before it, in the order of `at`.
pub fn conflicts<'a>(
    pieces: impl IntoIterator<Item = (usize, impl IntoIterator<Item = (&'a ElementId, &'a Signature)>)>,
) -> Vec<Conflict<'a>> {
    let mut latest: HashMap<&ElementId, (usize, &Value)> = HashMap::new();
    let mut found = Vec::new();
    for (at, signatures) in pieces {
        for (element, signature) in signatures {
            match signature {
                Signature::Absent => {}
                Signature::Impure => drop(latest.remove(element)),
                Signature::Pure(value) => {
                    let earlier = latest
                        .insert(element, (at, value))
                        .filter(|(after, earlier)| *earlier != value && *after < at);
                    found.extend(earlier.map(|(after, _)| Conflict { element, after, at }));
                }
            }
        }
    }
    found
}
