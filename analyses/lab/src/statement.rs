//! The statements of the main code, and their marks.

use bt_java::{
    Node, Position, Source,
    syntax::{self, Site},
};

const LONGEST_CODE: usize = 200;
const MOST_STATEMENTS: usize = 1200;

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

/// Whether it is a condition that stands where no statement does: a guard, or the body of a lambda.
pub(crate) fn is_inner_condition(node: Node, parent: &str, source: &Source) -> bool {
    let operators = ["&&", "||", "!", "==", "!=", "<", "<=", ">", ">="];
    !node.is_extra()
        && (parent == "guard"
            || parent == "lambda_expression"
                && operators.contains(&syntax::field(node, "operator", source)))
}

/// Whether marks and switches could take a method past the 64 KiB of code that the JVM allows.
pub(crate) fn is_oversized(node: Node) -> bool {
    let is_statement = |it: Node| it.kind().ends_with("_statement");
    matches!(node.kind(), "method_declaration" | "constructor_declaration" | "static_initializer")
        && node.byte_range().len() > 4 * MOST_STATEMENTS
        && syntax::find(node, |_| true, is_statement).is_ok_and(|all| all.len() > MOST_STATEMENTS)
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
