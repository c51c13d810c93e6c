//! What a module says about its domain.

use crate::probing::file::ProbedFile;
use bt_java::{Node, Source};

pub struct Domain {
    pub name: &'static str,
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
}
