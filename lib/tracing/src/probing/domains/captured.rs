//! A user's own domain: a probe goes around each expression that its query captures.

use super::{
    domain::Place,
    expression::{assigns, binds_when, without_parentheses},
};
use crate::probing::{
    file::{PROBE, ProbedFile},
    query::Coarsening,
};
use bt_java::{Node, syntax::field};

/// The fields of a node in which an identifier names something, and has no value.
const NAMING_FIELDS: [&str; 4] = ["name", "field", "key", "parameters"];

/// The nodes whose children may be expressions with a value.
const USERS: [&str; 23] = [
    "argument_list",
    "array_access",
    "array_initializer",
    "assert_statement",
    "assignment_expression",
    "binary_expression",
    "cast_expression",
    "dimensions_expr",
    "enhanced_for_statement",
    "field_access",
    "for_statement",
    "guard",
    "instanceof_expression",
    "lambda_expression",
    "method_invocation",
    "object_creation_expression",
    "parenthesized_expression",
    "return_statement",
    "ternary_expression",
    "throw_statement",
    "unary_expression",
    "variable_declarator",
    "yield_statement",
];

pub fn probe(place: &Place, domain: &str, coarsening: Coarsening, file: &mut ProbedFile) {
    let Place { node, ancestors, source, .. } = *place;
    let position = source.position(node.start_byte());
    let returned = returned_type(place);
    let obstacle = if returned.is_some() { None } else { obstacle(place) };
    let (Some(&parent), None) = (ancestors.last(), obstacle) else {
        return file.skip(domain, position.line, obstacle.unwrap_or("it is not an expression"));
    };
    // The values get their slots when they occur.
    let slot = file.element(domain, position, &[""]);
    let call = format!("{PROBE}.value({slot},{},", coarsening as u8);
    if let Some(java_type) = returned {
        // Assigning converts the value as returning does, whatever it takes from its context.
        let held = format!("bt$value{slot}");
        file.code.wrap(parent.byte_range(), format!("{{{java_type} {held};"), "}");
        file.code.wrap(node.byte_range(), format!(" {call}{held}="), ")");
    } else if parent.kind() == "throw_statement" && node.kind() == "identifier" {
        // javac knows more about a caught exception that is thrown again than its type says.
        let name = source.text_of(node);
        file.code.wrap(parent.byte_range(), format!("{{{call}{name});"), "}");
    } else {
        // The parentheses of an `if` or a loop are a node too, and must stay outside.
        file.code.wrap(without_parentheses(node).byte_range(), format!(" {call}"), ")");
    }
}

/// The type of the method that returns the node, if it can be written on one line.
fn returned_type<'a>(&Place { node, ancestors, source, .. }: &Place<'a>) -> Option<&'a str> {
    let is_owner = |it: &&Node| matches!(it.kind(), "method_declaration" | "lambda_expression");
    let method = *ancestors.iter().rfind(is_owner)?;
    let java_type = source.spelling(method.child_by_field_name("type")?.byte_range());
    let is_plain =
        !java_type.contains(['\n', '\r']) && field(method, "dimensions", source).is_empty();
    (ancestors.last()?.kind() == "return_statement" && !node.is_extra() && is_plain)
        .then_some(java_type)
}

fn obstacle(&Place { node, ancestors, source, variables }: &Place) -> Option<&'static str> {
    let core = without_parentheses(node);
    let above = ancestors.iter().rposition(|it| it.kind() != "parenthesized_expression")?;
    let (user, whole) = (ancestors[above], *ancestors.get(above + 1).unwrap_or(&node));
    let is = |name: &str| user.child_by_field_name(name) == Some(whole);
    let is_name = matches!(core.kind(), "identifier" | "field_access");
    let is_statement = matches!(user.kind(), "expression_statement" | "lambda_expression")
        || user.kind() == "for_statement" && !is("condition");
    let in_constant = |it: &Node| it.kind().ends_with("annotation") || it.kind() == "switch_label";
    let mut around = ancestors.iter().rev().take_while(|it| it.kind() != "guard");
    Some(if !is_expression(core) || NAMING_FIELDS.into_iter().any(is) {
        "it is not an expression"
    } else if is_statement && core.kind() != "switch_expression" && !has_value(core, user) {
        "its value is not used, and it may have none"
    } else if user.kind() == "update_expression"
        || user.kind() == "assignment_expression" && is("left")
    {
        "it is assigned to"
    } else if !USERS.contains(&user.kind()) && whole.kind() != "parenthesized_expression" {
        "it is not an expression with a value"
    } else if matches!(
        core.kind(),
        "lambda_expression" | "method_reference" | "switch_expression" | "null_literal"
    ) {
        "it takes its type from its context"
    } else if is_name
        && is("object")
        && variables.may_be_constant(core)
        && !variables.declares(core)
    {
        "it may name a class"
    } else if around.any(in_constant)
        || user.kind() != "argument_list" && variables.may_be_constant(core)
    {
        "it may be a constant"
    } else if binds_when(core, source).is_some() || is_branching(core) && assigns(core) {
        "it declares or assigns a variable on one of its paths"
    } else {
        return None;
    })
}

fn is_expression(node: Node) -> bool {
    let kind = node.kind();
    kind.ends_with("_expression")
        || kind.ends_with("_literal")
        || kind.ends_with("_access")
        || matches!(
            kind,
            "identifier" | "this" | "true" | "false" | "method_invocation" | "method_reference"
        )
}

/// The body of a lambda has a value unless it could be a statement.
fn has_value(node: Node, user: Node) -> bool {
    let statements = [
        "method_invocation",
        "assignment_expression",
        "update_expression",
        "object_creation_expression",
    ];
    user.kind() == "lambda_expression" && !statements.contains(&node.kind())
}

fn is_branching(node: Node) -> bool {
    matches!(node.kind(), "binary_expression" | "unary_expression" | "ternary_expression")
}
