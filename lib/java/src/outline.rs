//! The methods of a file's named classes.

use crate::{
    Source, Visit,
    syntax::{child_of_kind, children, is_class, name},
    walk,
};
use bt_stream::Result;
use tree_sitter::{Node, Tree};

/// A method or constructor with a body, in a top-level or member class.
#[derive(Clone, Debug)]
pub struct MemberMethod<'t> {
    /// The binary name of its class.
    pub class: String,
    pub class_node: Node<'t>,
    pub node: Node<'t>,
    pub name: Node<'t>,
    pub body: Node<'t>,
}

pub fn package(tree: &Tree, source: &Source) -> Option<String> {
    let name = children(child_of_kind(tree.root_node(), "package_declaration")?).pop()?;
    Some(source.text_of(name).split_whitespace().collect())
}

pub fn member_methods<'t>(tree: &'t Tree, source: &Source) -> Result<Vec<MemberMethod<'t>>> {
    let package = package(tree, source).map(|package| package + ".").unwrap_or_default();
    let mut methods = Vec::new();
    walk(tree.root_node(), |visit, node, ancestors| {
        let classes = || ancestors.iter().copied().filter(|ancestor| is_class(*ancestor));
        if visit == Visit::Enter
            && matches!(
                node.kind(),
                "method_declaration"
                    | "constructor_declaration"
                    | "compact_constructor_declaration"
            )
            && let (Some(class_node), Some(own_name), Some(body)) = (
                classes().next_back(),
                node.child_by_field_name("name"),
                node.child_by_field_name("body"),
            )
        {
            let nesting: Vec<&str> = classes().map(|class| name(class, source)).collect();
            methods.push(MemberMethod {
                class: package.clone() + &nesting.join("$"),
                class_node,
                node,
                name: own_name,
                body,
            });
        }
        is_class(node)
            || matches!(
                node.kind(),
                "program"
                    | "class_body"
                    | "interface_body"
                    | "enum_body"
                    | "enum_body_declarations"
                    | "annotation_type_body"
            )
    })?;
    Ok(methods)
}
