//! What a probe must know about an expression before it goes around it.

use bt_java::{
    Node, Source,
    syntax::{children, field, find, is_same_method},
};

pub fn without_parentheses(mut node: Node) -> Node {
    while node.kind() == "parenthesized_expression"
        && let Some(inner) = children(node).pop()
    {
        node = inner;
    }
    node
}

/// Whether it is an `&&` or an `||`.
pub fn is_logical(node: Node, source: &Source) -> bool {
    matches!(field(node, "operator", source), "&&" | "||")
}

/// What a `!` negates.
pub fn negated<'t>(node: Node<'t>, source: &Source) -> Option<Node<'t>> {
    node.child_by_field_name("operand").filter(|_| field(node, "operator", source) == "!")
}

/// The value of a condition for which it brings pattern variables into the code after it.
pub fn binds_when(condition: Node, source: &Source) -> Option<bool> {
    [true, false].into_iter().find(|value| {
        let mut waiting = vec![(condition, *value)];
        while let Some((node, value)) = waiting.pop() {
            let node = without_parentheses(node);
            let part = |name| node.child_by_field_name(name);
            if node.kind() == "instanceof_expression" {
                if value && part("name").or(part("pattern")).is_some() {
                    return true;
                }
            } else if field(node, "operator", source) == if value { "&&" } else { "||" } {
                waiting.extend(["left", "right"].into_iter().flat_map(part).map(|it| (it, value)));
            } else {
                waiting.extend(negated(node, source).map(|operand| (operand, !value)));
            }
        }
        false
    })
}

/// Whether javac may count on a variable being assigned for only one of its values.
pub fn assigns(node: Node) -> bool {
    let found = find(node, is_same_method, |it| it.kind() == "assignment_expression");
    found.is_ok_and(|found| !found.is_empty())
}
