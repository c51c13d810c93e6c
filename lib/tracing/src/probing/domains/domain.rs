//! What a module says about its domain.

use super::variables::Variables;
use crate::probing::file::ProbedFile;
use bt_java::{Node, Source};

pub struct Domain {
    pub name: &'static str,
    /// Its probes are too many to place unless they are asked for.
    pub is_on_request: bool,
    /// The kinds of node at which `probe` is called, outer nodes first.
    pub kinds: &'static [&'static str],
    pub probe: fn(&Place, &mut ProbedFile),
}

/// A node in its file.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub node: Node<'a>,
    /// The nearest is last.
    pub ancestors: &'a [Node<'a>],
    pub source: &'a Source,
    pub variables: &'a Variables<'a>,
}
