//! Which numbers the code treats as being of one sort, such as an index and the length of its array.
//!
//! Any two numbers can be compared, and one such comparison or another fits a few tests by chance.
//! It is likely to mean something only if the code brings the two together elsewhere.

use crate::syntax::{bare, is_comparison, is_number};
use bt_java::{
    Node, Source,
    syntax::{children, field, find, name, parameter_names},
};
use bt_stream::Result;
use std::collections::BTreeSet;

type Group = BTreeSet<String>;

/// Methods that take or give a position in their object.
const BY_POSITION: [&str; 9] = [
    "charAt",
    "codePointAt",
    "substring",
    "subSequence",
    "indexOf",
    "lastIndexOf",
    "get",
    "remove",
    "subList",
];

#[derive(Default)]
pub struct Relations(Vec<Group>);

impl Relations {
    /// Within the `member`, what is related to a number is related to all that the number is related
    /// to. In the rest of the file a name may stand for other variables, so only direct links count.
    pub fn of(root: Node, member: Node, source: &Source) -> Result<Relations> {
        let groups = |code| {
            let nodes = find(code, |_| true, |_| true)?;
            let groups = nodes.into_iter().map(|node| together(node, source));
            Ok::<_, bt_stream::Error>(Vec::from_iter(groups.filter(|group| group.len() > 1)))
        };
        let parameters = parameter_names(member, source).into_iter().map(String::from).collect();
        let mut joined: Vec<Group> = Vec::new();
        for mut group in groups(member)? {
            let is_link = |code: &String| code.starts_with(char::is_lowercase);
            for other in joined
                .extract_if(.., |other| other.intersection(&group).any(is_link))
                .collect::<Vec<_>>()
            {
                group.extend(other);
            }
            joined.push(group);
        }
        Ok(Relations([joined, groups(root)?, vec![parameters]].concat()))
    }

    pub fn relate(&self, one: &str, other: &str) -> bool {
        self.0.iter().any(|group| group.contains(one) && group.contains(other))
    }
}

/// The numbers that one piece of code brings together.
fn together(node: Node, source: &Source) -> Group {
    let parts = |fields: &[&str]| {
        Vec::from_iter(fields.iter().filter_map(|field| node.child_by_field_name(field)))
    };
    let operator = field(node, "operator", source);
    let related = match node.kind() {
        "binary_expression" if is_comparison(operator) || operator == "-" => {
            parts(&["left", "right"])
        }
        "assignment_expression" => parts(&["left", "right"]),
        "variable_declarator" => parts(&["name", "value"]),
        "array_access" => parts(&["index"]),
        "method_invocation" if BY_POSITION.contains(&name(node, source)) => {
            parts(&["arguments"]).into_iter().flat_map(children).collect()
        }
        _ => Vec::new(),
    };
    let mut group = Group::from_iter(related.into_iter().flat_map(|part| summands(part, source)));
    if matches!(node.kind(), "array_access" | "method_invocation") {
        group.extend(lengths(node, source));
    }
    group
}

/// The values that an expression adds up, or chooses among.
fn summands(expression: Node, source: &Source) -> Vec<String> {
    let (mut waiting, mut found) = (vec![expression], Vec::new());
    while let Some(node) = waiting.pop().map(bare) {
        let part = |field| node.child_by_field_name(field);
        let text = source.spelling(node.byte_range());
        match (node.kind(), field(node, "operator", source), name(node, source)) {
            ("binary_expression", "+" | "-", _) | ("update_expression", ..) => {
                waiting.extend(children(node));
            }
            ("cast_expression", ..) => waiting.extend(part("value")),
            ("ternary_expression", ..) => {
                waiting.extend(part("consequence").into_iter().chain(part("alternative")));
            }
            ("method_invocation", _, "min" | "max" | "abs") => {
                waiting.extend(part("arguments").into_iter().flat_map(children));
            }
            ("method_invocation", _, "indexOf" | "lastIndexOf") => {
                found.extend(lengths(node, source).into_iter().chain([text.to_owned()]));
            }
            ("identifier" | "field_access" | "array_access" | "method_invocation", ..) => {
                found.push(text.trim_start_matches("this.").to_owned());
            }
            _ => found.extend(is_number(node).then(|| text.to_owned())),
        }
    }
    found
}

/// The ways to ask for the length of what is indexed. Only its type tells which one compiles.
fn lengths(access: Node, source: &Source) -> Vec<String> {
    let object = [field(access, "array", source), field(access, "object", source)].concat();
    let object = object.trim_start_matches("this.");
    ["length", "length()", "size()"].map(|length| format!("{object}.{length}")).into()
}

#[cfg(test)]
mod tests {
    use super::Relations;
    use bt_java::{Source, syntax::find};

    fn relations(class: &str) -> Relations {
        let source = Source::decode(format!("class A {{ {class} }}").into(), "UTF-8").unwrap();
        let tree = bt_java::parse(&source).unwrap();
        let methods = find(tree.root_node(), |_| true, |it| it.kind() == "method_declaration");
        Relations::of(tree.root_node(), methods.unwrap()[0], &source).unwrap()
    }

    #[test]
    fn numbers_are_related_through_the_code_of_their_method() {
        let found = relations(
            "void f(String s) { int end = Math.min(start + 1, most); g(s.charAt(end - 1), width); }",
        );
        assert!(found.relate("start", "s.length()") && found.relate("most", "end"));
        assert!(!found.relate("width", "end"));
    }

    #[test]
    fn a_literal_links_nothing() {
        let found = relations("void f() { if (year > 7 && month > 7) g(); }");
        assert!(found.relate("year", "7") && !found.relate("year", "month"));
    }

    #[test]
    fn another_method_gives_only_direct_links() {
        let found = relations("void f() {} void g() { if (a < this.b && b < c) h(); }");
        assert!(found.relate("a", "b") && !found.relate("a", "c"));
    }
}
