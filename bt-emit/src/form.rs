//! What is to become of a split test.

use std::{collections::BTreeSet, ops::Range};

#[derive(Clone, Default)]
pub enum Form {
    #[default]
    Chain,
    /// A chain although standalone fragments were asked for, for the reason given.
    StaysChained(String),
    Standalone(Alone),
}

/// A test as standalone fragments.
#[derive(Clone, Default)]
pub struct Alone {
    pub fragments: Vec<Fragment>,
    /// Each fragment gets `@TestFragment`, as the chains beside it do.
    pub is_labelled: bool,
    /// The method only switches off an inherited test, so each fragment is a copy of it.
    pub is_override: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fragment {
    /// The constituents that were cut out for it.
    pub own: Range<usize>,
    /// The earlier ones that it needs, and later ones that put global state back.
    pub repeated: BTreeSet<usize>,
}

impl Fragment {
    /// All its statements, in order.
    pub fn statements(&self) -> impl Iterator<Item = usize> + Clone {
        let (before, after) =
            (self.repeated.range(..self.own.start), self.repeated.range(self.own.end..));
        before.copied().chain(self.own.clone()).chain(after.copied())
    }
}
