//! Whether a statement may be followed by another.

use bt_java::{
    Node, Source,
    syntax::{child_of_kind, children, find, is_class, is_same_method, statements},
};

/// Deeper than this, the answer is "unsure".
const MAX_DEPTH: usize = 32;

/// True only where javac is sure to find that the statement can complete normally.
pub fn surely_completes(statement: Node, source: &Source) -> bool {
    completes(statement, source, 0)
}

fn completes(node: Node, source: &Source, depth: usize) -> bool {
    let check = |inner: Node| depth < MAX_DEPTH && completes(inner, source, depth + 1);
    let field = |node: Node, name: &str| node.child_by_field_name(name).is_some_and(check);
    match node.kind() {
        "expression_statement" => child_of_kind(node, "switch_expression").is_none(),
        "local_variable_declaration" | "assert_statement" | "enhanced_for_statement" | ";" => true,
        "block" => statements(node).last().is_none_or(|last| check(*last)),
        "labeled_statement" | "finally_clause" => {
            children(node).last().is_some_and(|inner| check(*inner))
        }
        "synchronized_statement" => field(node, "body"),
        "if_statement" => {
            node.child_by_field_name("alternative").is_none_or(check) || field(node, "consequence")
        }
        "while_statement" | "for_statement" => is_not_constant(node, source),
        "do_statement" => is_not_constant(node, source) && field(node, "body"),
        "try_statement" | "try_with_resources_statement" => {
            let catches = children(node)
                .into_iter()
                .any(|clause| clause.kind() == "catch_clause" && field(clause, "body"));
            (catches || field(node, "body"))
                && child_of_kind(node, "finally_clause").is_none_or(check)
        }
        _ => is_class(node),
    }
}

/// Whether a loop's condition has something that no constant expression has.
fn is_not_constant(the_loop: Node, source: &Source) -> bool {
    let is_change =
        |node: Node| matches!(node.kind(), "update_expression" | "assignment_expression");
    let changes = find(the_loop, is_same_method, is_change).unwrap_or_default();
    let changed: Vec<&str> = changes
        .into_iter()
        .filter_map(|change| change.named_child(0))
        .map(|target| source.text_of(target))
        .collect();
    let varies = |node: Node| match node.kind() {
        "method_invocation" | "array_access" | "instanceof_expression" | "null_literal" => true,
        "identifier" => changed.contains(&source.text_of(node)),
        _ => is_change(node),
    };
    let condition = the_loop.child_by_field_name("condition");
    condition.is_some_and(|condition| {
        find(condition, |_| true, varies).is_ok_and(|found| !found.is_empty())
    })
}
