//! Small questions about syntax nodes.

use bt_java::{Node, syntax::children};

/// The nearest first. Asking each node for its parent would take time in proportion to its depth.
pub fn ancestors<'t>(root: Node<'t>, node: Node<'t>) -> Vec<Node<'t>> {
    let down = std::iter::successors(Some(root), |above| above.child_with_descendant(node));
    let mut path: Vec<Node> = down.take_while(|step| *step != node).collect();
    path.reverse();
    path
}

/// An expression without the parentheses around it.
pub fn bare(node: Node) -> Node {
    let inner = |node: &Node<'_>| node.kind() == "parenthesized_expression";
    let steps =
        std::iter::successors(Some(node), |node| children(*node).pop().filter(|_| inner(node)));
    steps.last().unwrap_or(node)
}

pub fn is_comparison(operator: &str) -> bool {
    matches!(operator, "<" | "<=" | ">" | ">=" | "==" | "!=")
}

pub fn is_number(node: Node) -> bool {
    ["integer_literal", "floating_point_literal", "character_literal"]
        .iter()
        .any(|end| node.kind().ends_with(end))
}
