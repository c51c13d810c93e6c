//! Variables that are declared without a value, whose first assignment no switch may skip.

use bt_java::{
    Node, Source,
    syntax::{children, field, find, has_modifier, name},
};

/// The method, constructor, initialiser or field that holds the last of the ancestors.
pub(crate) fn member<'t>(ancestors: &[Node<'t>]) -> Node<'t> {
    let holds_members = |node: &Node| {
        matches!(
            node.kind(),
            "class_body" | "interface_body" | "enum_body" | "enum_body_declarations" | "program"
        )
    };
    let pair = ancestors.windows(2).rfind(|pair| holds_members(&pair[0]));
    pair.map_or(ancestors[0], |pair| pair[1])
}

pub(crate) fn within<'t>(node: Node<'t>, wanted: impl Fn(Node) -> bool) -> Vec<Node<'t>> {
    // The whole file has been walked to get here, so its depth is within the limit.
    find(node, |_| true, wanted).unwrap_or_default()
}

/// Whether a statement may be the first to assign a variable, so that javac counts on it.
pub(crate) fn assigns_blank(statement: Node, ancestors: &[Node], source: &Source) -> bool {
    // What the body of a loop assigns is not counted on after it, but its header's code may be.
    let mut counted_on = assigned(statement, statement.child_by_field_name("body"), source);
    for update in statement.children_by_field_name("update", &mut statement.walk()) {
        let used = within(update, |node| node.kind() == "identifier");
        counted_on.extend(used.into_iter().map(|node| source.text_of(node)));
    }
    !counted_on.is_empty()
        && blanks(ancestors, source).iter().any(|blank| counted_on.contains(&name(*blank, source)))
}

/// The names that some code assigns with a plain `=`, apart from one of its parts.
pub(crate) fn assigned<'s>(code: Node, except: Option<Node>, source: &'s Source) -> Vec<&'s str> {
    let is_plain = |node: Node| {
        node.kind() == "assignment_expression" && field(node, "operator", source) == "="
    };
    let assignments = find(code, |node| Some(node) != except, is_plain).unwrap_or_default();
    // A variable that is read to work out its new value has one already.
    let is_first = |node: &&Node| {
        let (target, value) = (field(**node, "left", source), node.child_by_field_name("right"));
        let reads = |it: Node| {
            it.kind() == "identifier"
                && source.text_of(it) == target
                && it.parent().is_none_or(|up| {
                    ["field", "name"].iter().all(|role| up.child_by_field_name(role) != Some(it))
                })
        };
        value.is_none_or(|value| within(value, reads).is_empty())
    };
    assignments
        .iter()
        .filter(is_first)
        .filter_map(|node| field(*node, "left", source).rsplit('.').next())
        .collect()
}

/// The declarators of the variables that may have no value yet below these ancestors.
pub(crate) fn blanks<'t>(ancestors: &[Node<'t>], source: &Source) -> Vec<Node<'t>> {
    let member = member(ancestors);
    let is_method = member.kind() == "method_declaration";
    let holder = ancestors.iter().take_while(|node| **node != member).last().unwrap_or(&member);
    let fields = children(*holder).into_iter().filter(|node| {
        !is_method && node.kind() == "field_declaration" && has_modifier(*node, "final", source)
    });
    let is_blank = |node: Node| {
        node.kind() == "variable_declarator" && node.child_by_field_name("value").is_none()
    };
    // A later case of a switch sees the variables of the earlier ones, but not their values.
    let cases = ancestors.iter().filter(|node| node.kind() == "switch_block");
    let shared = cases.flat_map(|block| children(*block)).flat_map(children).flat_map(children);
    let shared = shared.filter(|node| node.kind() == "variable_declarator");
    fields.chain([member]).flat_map(|node| within(node, is_blank)).chain(shared).collect()
}
