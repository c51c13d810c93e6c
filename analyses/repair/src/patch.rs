//! A patch as a unified diff.

use crate::{Patch, syntax::bare};
use bt_java::{Edit, Node, Position, Source, syntax::find, unified_diff};
use bt_stream::{Error, Result, records::Project};
use std::ops::Range;

impl Patch {
    /// The diff in the bytes of its file, so that it applies whatever the encoding and line ends.
    pub fn bytes(&self, project: &Project) -> Result<Vec<u8>> {
        let source = bt_lab::main_source(project, &self.file)?;
        let tree = bt_java::parse(&source)?;
        let position = Position { line: self.line, column: self.column };
        let starts = |node: Node| source.position(node.start_byte()) == position;
        let there = find(tree.root_node(), |_| true, starts)?.into_iter();
        let mut changed = there
            .flat_map(|node| [Some(node), node.child_by_field_name("condition").map(bare)])
            .flatten();
        let node = changed
            .find(|node| source.spelling(node.byte_range()) == self.before)
            .ok_or_else(|| {
                Error::input(format!(
                    "{}:{}: the code to patch is not here; run bt-instrument again",
                    self.file, self.line
                ))
            })?;
        let after = replaced(&source, node.byte_range(), &self.after);
        Ok(unified_diff(&self.file, &source.encode(source.written()), &source.encode(&after)))
    }
}

/// A file's text with other code in one range.
pub fn replaced(source: &Source, range: Range<usize>, code: &str) -> String {
    source.apply(&[Edit::replace(range, code)])
}
