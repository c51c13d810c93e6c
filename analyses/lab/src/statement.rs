//! The statements of the main code, and their marks.

use bt_java::{
    Node, Position, Source,
    syntax::{self, Site},
};

const LONGEST_CODE: usize = 200;

/// Its index in the project's list is the number of its mark.
pub struct Statement<'s> {
    pub file: &'s str,
    pub position: Position,
    /// Before the first statement inside it, if there is one.
    pub end_line: usize,
    /// Its first line.
    pub code: String,
}

/// What goes around a statement and the mark in front of it; nothing for any other node.
pub(crate) fn site(node: Node, parent: Node) -> Option<(&'static str, &'static str)> {
    let is_value = |parent: Node| {
        let switch = parent.parent().and_then(|block| block.parent());
        switch.and_then(|switch| syntax::site(switch, switch.parent()?)).is_none()
    };
    match (node.kind(), parent.kind()) {
        ("block", _) => None,
        ("if_statement", "if_statement") | ("throw_statement", "switch_rule") => Some(("{", "}")),
        ("expression_statement", "switch_rule") if !is_value(parent) => Some(("{", "}")),
        _ => syntax::site(node, parent)
            .map(|site| if site == Site::Alone { ("{", "}") } else { ("", "") }),
    }
}

pub(crate) fn describe<'s>(file: &'s str, node: Node, source: &Source) -> Statement<'s> {
    let inner = ["consequence", "body"].iter().find_map(|field| node.child_by_field_name(field));
    let last = inner.and_then(|inner| inner.prev_sibling()).unwrap_or(node);
    let first_line = source.text_of(node).lines().next().unwrap_or_default();
    Statement {
        file,
        position: source.position(node.start_byte()),
        end_line: source.line(last.end_byte()),
        code: first_line.trim_end().chars().take(LONGEST_CODE).collect(),
    }
}
