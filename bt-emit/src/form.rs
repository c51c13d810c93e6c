//! What is to become of a split test.

use std::{collections::BTreeSet, ops::Range, sync::Arc};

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
    /// Present for a slice, which repeats statements without their assertions. It holds the
    /// statements that failed, whose copies must let the fragment go on.
    pub failed: Option<BTreeSet<usize>>,
    /// The statements that may initialise a class which then changes something outside itself.
    pub initialising: BTreeSet<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fragment {
    /// The constituents that were cut out for it.
    pub own: Range<usize>,
    /// The earlier ones that it needs, and later ones that put global state back.
    pub repeated: BTreeSet<usize>,
    /// Its own constituents end with a loop over a table, of which it runs only this row.
    pub row: Option<Row>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub table: Arc<Table>,
    pub index: usize,
    /// The earlier rows run first, without their assertions.
    pub repeats_earlier: bool,
}

/// A loop over a literal table.
#[derive(Debug, PartialEq)]
pub struct Table {
    /// The loop, and the declaration before it if the rows make that needless.
    pub statements: Range<usize>,
    /// For each row, the statement that declares the loop's variable.
    pub rows: Vec<String>,
    /// The body has a `continue`, so it needs a loop around it.
    pub continues: bool,
}

impl Fragment {
    /// All its statements, in order.
    pub fn statements(&self) -> impl Iterator<Item = usize> + Clone {
        let (before, after) =
            (self.repeated.range(..self.own.start), self.repeated.range(self.own.end..));
        before.copied().chain(self.own.clone()).chain(after.copied())
    }
}
