//! Questions about nodes, with the same answer under both grammars.

use crate::{Source, Visit, encoding::escape, walk};
use bt_stream::Result;
use tree_sitter::Node;

/// The named children, without comments.
pub fn children(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).filter(|child| !child.is_extra()).collect()
}

pub fn child_of_kind<'t>(node: Node<'t>, kind: &str) -> Option<Node<'t>> {
    node.children(&mut node.walk()).find(|child| child.kind() == kind)
}

/// The text of the node's `name` field.
pub fn name<'s>(node: Node, source: &'s Source) -> &'s str {
    field(node, "name", source)
}

/// The code of one part of a node. It is empty if the node has no such part.
pub fn field<'s>(node: Node, field: &str, source: &'s Source) -> &'s str {
    node.child_by_field_name(field).map_or("", |part| source.text_of(part))
}

pub fn is_jump(statement: Node) -> bool {
    let jumps = ["return", "break", "continue", "throw", "yield"];
    statement.kind().strip_suffix("_statement").is_some_and(|kind| jumps.contains(&kind))
}

pub fn is_class(node: Node) -> bool {
    matches!(
        node.kind(),
        "class_declaration"
            | "interface_declaration"
            | "enum_declaration"
            | "record_declaration"
            | "annotation_type_declaration"
    )
}

/// The statements of a block or of a `switch` group, without empty ones.
pub fn statements(block: Node) -> Vec<Node> {
    children(block).into_iter().filter(|child| child.kind() != "switch_label").collect()
}

/// A declaration's annotations and modifiers.
pub fn modifiers(declaration: Node) -> Vec<Node> {
    child_of_kind(declaration, "modifiers")
        .map(|list| list.children(&mut list.walk()).filter(|child| !child.is_extra()).collect())
        .unwrap_or_default()
}

pub fn has_modifier(declaration: Node, keyword: &str, source: &Source) -> bool {
    modifiers(declaration).into_iter().any(|modifier| source.text_of(modifier) == keyword)
}

pub fn annotations(declaration: Node) -> Vec<Node> {
    modifiers(declaration)
        .into_iter()
        .filter(|modifier| modifier.kind().ends_with("annotation"))
        .collect()
}

/// An annotation's name without its qualifier.
pub fn simple_name<'s>(annotation: Node, source: &'s Source) -> &'s str {
    name(annotation, source).rsplit('.').next().unwrap_or_default().trim()
}

pub fn annotation<'t>(declaration: Node<'t>, wanted: &str, source: &Source) -> Option<Node<'t>> {
    annotations(declaration)
        .into_iter()
        .find(|annotation| simple_name(*annotation, source) == wanted)
}

/// The value that an annotation gives to one of its elements.
pub fn annotation_value<'t>(annotation: Node<'t>, key: &str, source: &Source) -> Option<Node<'t>> {
    children(annotation.child_by_field_name("arguments")?).into_iter().find_map(|argument| {
        match argument.child_by_field_name("key") {
            Some(given) => {
                argument.child_by_field_name("value").filter(|_| source.text_of(given) == key)
            }
            None => (key == "value").then_some(argument),
        }
    })
}

/// The names of a method's parameters, without a receiver.
pub fn parameter_names<'s>(method: Node, source: &'s Source) -> Vec<&'s str> {
    let parameters = method.child_by_field_name("parameters").map(children).unwrap_or_default();
    let named = parameters.into_iter().filter(|parameter| parameter.kind() != "receiver_parameter");
    named
        .map(|parameter| {
            name(child_of_kind(parameter, "variable_declarator").unwrap_or(parameter), source)
        })
        .filter(|name| *name != "this")
        .collect()
}

/// The nodes at or below `root` that `wanted` accepts, not looking inside those that `enter` refuses.
pub fn find<'t>(
    root: Node<'t>,
    enter: impl Fn(Node) -> bool,
    wanted: impl Fn(Node) -> bool,
) -> Result<Vec<Node<'t>>> {
    let mut found = Vec::new();
    walk(root, |visit, node, _| {
        if visit == Visit::Enter && wanted(node) {
            found.push(node);
        }
        enter(node)
    })?;
    Ok(found)
}

/// Whether code inside the node still belongs to the enclosing method's own invocation.
pub fn is_same_method(node: Node) -> bool {
    !is_class(node) && !matches!(node.kind(), "lambda_expression" | "class_body")
}

/// How a statement can be put in front of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// It stands in a list of statements.
    Listed,
    /// It is the whole body of a loop or a branch, so the two need braces.
    Alone,
}

/// Whether `node` is a statement in front of which another can be put.
pub fn site(node: Node, parent: Node) -> Option<Site> {
    let is_field = |field: &str| parent.child_by_field_name(field) == Some(node);
    match parent.kind() {
        _ if node.is_extra()
            || matches!(node.kind(), "switch_label" | "explicit_constructor_invocation") =>
        {
            None
        }
        "block" | "constructor_body" | "switch_block_statement_group" => Some(Site::Listed),
        _ if node.kind() == "block" => None,
        "for_statement" | "enhanced_for_statement" | "while_statement" | "do_statement"
            if is_field("body") =>
        {
            Some(Site::Alone)
        }
        "if_statement" if node.kind() != "if_statement" && !is_field("condition") => {
            Some(Site::Alone)
        }
        _ => None,
    }
}

/// A Java string literal in ASCII.
pub fn string_literal(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => literal.extend(['\\', character]),
            '\n' => literal.push_str("\\n"),
            '\r' => literal.push_str("\\r"),
            ' '..='~' => literal.push(character),
            _ => literal.push_str(&escape(character)),
        }
    }
    literal + "\""
}

/// Whether text can stand in Java source as one name.
pub fn is_identifier(text: &str) -> bool {
    text.chars().all(is_in_names)
        && text.chars().next().is_some_and(|first| !first.is_ascii_digit())
}

/// A literal that a variable of the given type can be initialised with.
pub fn default_value(java_type: &str) -> &'static str {
    match java_type {
        "boolean" => "false",
        "byte" | "short" | "char" | "int" | "long" | "float" | "double" => "0",
        _ => "null",
    }
}

/// The variables of a declaration of fields or locals.
pub fn declarators(declaration: Node) -> Vec<Node> {
    children(declaration).into_iter().filter(|it| it.kind() == "variable_declarator").collect()
}

/// What may be names in some text, comments and literals included.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_in_names(character)).filter(|word| !word.is_empty())
}

fn is_in_names(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$') || !character.is_ascii()
}
