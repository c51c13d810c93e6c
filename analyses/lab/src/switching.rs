//! Where a switch can go without changing what the code means, or whether it compiles.
//!
//! A place is passed over if it is a constant, or if the code after it relies on a variable that it
//! assigns or binds.

use crate::{
    SwitchKind,
    blanks::{assigns_blank, within},
    condition_opener, stretch,
};
use bt_java::{
    Node, Source,
    syntax::{child_of_kind, children, field, has_modifier, is_class, name},
};
use bt_model::FileModel;

/// Stands for the number of the switch in [`Wrap::open`].
pub(crate) const NUMBER: &str = "\0";

/// What switching asks about expressions; see [`FileModel`].
pub(crate) trait Types {
    fn is_constant(&self, expression: Node) -> bool;
    fn target_type(&self, value: Node) -> &str;
}

impl Types for FileModel<'_> {
    fn is_constant(&self, expression: Node) -> bool {
        self.is_constant(expression)
    }

    fn target_type(&self, value: Node) -> &str {
        self.target_type(value)
    }
}

/// The code that goes around a node.
pub(crate) struct Wrap {
    pub kind: SwitchKind,
    pub open: String,
    pub close: &'static str,
    /// Where it closes, if it also goes around the statements that follow the node.
    pub end: Option<usize>,
}

/// The name and the type of each parameter.
pub(crate) fn parameters(method: Node, source: &Source) -> Vec<(String, String)> {
    let listed = method.child_by_field_name("parameters").map(children).unwrap_or_default();
    let parameter = |node: Node| match node.kind() {
        "formal_parameter" => Some((
            name(node, source).to_owned(),
            format!("{}{}", field(node, "type", source), field(node, "dimensions", source)),
        )),
        "spread_parameter" => {
            let element = children(node).into_iter().find(|child| child.kind() != "modifiers")?;
            let variable = name(child_of_kind(node, "variable_declarator")?, source);
            Some((variable.to_owned(), format!("{}[]", source.text_of(element))))
        }
        _ => None,
    };
    listed.into_iter().filter_map(parameter).collect()
}

/// The type that a `return` below these ancestors gives.
pub(crate) fn return_type<'s>(ancestors: &[Node], source: &'s Source) -> Option<&'s str> {
    let is_boundary = |node: &&Node| {
        matches!(node.kind(), "method_declaration" | "lambda_expression" | "class_body")
    };
    let method = ancestors.iter().rfind(is_boundary)?;
    let is_plain =
        method.kind() == "method_declaration" && field(*method, "dimensions", source).is_empty();
    is_plain.then(|| field(*method, "type", source))
}

pub(crate) fn of_statement(
    node: Node,
    ancestors: &[Node],
    source: &Source,
    jumps: bool,
) -> Vec<Wrap> {
    let leaves = format!("LabSwitches.leaves({NUMBER})");
    let before = |kind, open| Wrap { kind, open, close: "", end: None };
    let mut wraps = Vec::new();
    if let ([.., holder, block], true) = (ancestors, jumps) {
        wraps.push(before(SwitchKind::Throw, format!("{leaves};")));
        match (holder.kind(), block.kind()) {
            ("method_declaration", "block") => {
                wraps.extend(early_return(*holder, ancestors, source))
            }
            ("for_statement" | "enhanced_for_statement" | "while_statement", "block")
                if !assigns_blank(*holder, ancestors, source) =>
            {
                wraps.push(before(SwitchKind::Continue, format!("if({leaves})continue;")));
            }
            _ => {}
        }
        if let end @ Some(_) = stretch::end(node, ancestors, source) {
            let open = format!("if(!{leaves}){{");
            wraps.push(Wrap { kind: SwitchKind::Skip, open, close: "}", end });
        }
    }
    let is_optional = matches!(node.kind(), "expression_statement" | "enhanced_for_statement");
    if is_optional && !assigns_blank(node, ancestors, source) {
        wraps.push(before(SwitchKind::Skip, format!("if(!{leaves})")));
    }
    wraps
}

fn early_return(method: Node, ancestors: &[Node], source: &Source) -> Option<Wrap> {
    let java_type = return_type(ancestors, source).filter(|text| !text.contains(['\n', '\r']))?;
    let mut variables: Vec<String> = parameters(method, source)
        .into_iter()
        .filter_map(|(name, its_type)| (its_type == java_type).then_some(name))
        .collect();
    let class = *ancestors.iter().rfind(|node| is_class(**node))?;
    if Some(name(class, source)) == java_type.split('<').next()
        && !has_modifier(method, "static", source)
    {
        variables.push("this".to_owned());
    }
    variables.extend(constants(method, java_type, source));
    let cast = match java_type {
        "int" => "java.lang.Integer".to_owned(),
        "char" => "java.lang.Character".to_owned(),
        "boolean" | "byte" | "short" | "long" | "float" | "double" => {
            format!("java.lang.{}{}", java_type[..1].to_uppercase(), &java_type[1..])
        }
        other => other.to_owned(),
    };
    let value = match java_type {
        "void" => String::new(),
        _ => format!(
            "({cast})LabSwitches.returned(new java.lang.Object[]{{{}}})",
            variables.join(",")
        ),
    };
    Some(Wrap {
        kind: SwitchKind::Return { java_type: java_type.to_owned(), variables },
        open: format!("if(LabSwitches.leaves({NUMBER}))return {value};"),
        close: "",
        end: None,
    })
}

/// The first constants beside a method that are objects of a type, such as an empty one.
fn constants(method: Node, java_type: &str, source: &Source) -> Vec<String> {
    const MOST: usize = 4;
    let is_object = java_type != "String" && java_type.contains(|it: char| !it.is_lowercase());
    let is_wanted = |node: &Node| {
        node.kind() == "field_declaration"
            && field(*node, "type", source) == java_type
            && has_modifier(*node, "static", source)
    };
    let members = method.parent().filter(|_| is_object).map(children).unwrap_or_default();
    let declarators =
        members.into_iter().filter(is_wanted).filter_map(|it| it.child_by_field_name("declarator"));
    let names = declarators
        .filter(|it| field(*it, "dimensions", source).is_empty())
        .map(|it| name(it, source));
    names.filter(|name| !name.contains(char::is_lowercase)).take(MOST).map(String::from).collect()
}

pub(crate) fn of_expression(
    node: Node,
    ancestors: &[Node],
    source: &Source,
    types: &dyn Types,
) -> Option<Wrap> {
    if node.kind() == "parenthesized_expression" || node.is_extra() {
        return None;
    }
    let above = ancestors.iter().rposition(|node| node.kind() != "parenthesized_expression")?;
    let (parent, whole) = (ancestors[above], *ancestors.get(above + 1).unwrap_or(&node));
    let is = |field: &str| parent.child_by_field_name(field) == Some(whole);
    let joins = |node: Node| matches!(field(node, "operator", source), "&&" | "||");
    let expected = match parent.kind() {
        "switch_expression" => return None,
        "return_statement" | "variable_declarator" => types.target_type(whole),
        "guard" => "boolean",
        _ if is("condition") || joins(parent) => "boolean",
        _ => "",
    };
    let call = |kind, method: &str| {
        Some(Wrap { kind, open: format!("LabSwitches.{method}({NUMBER},"), close: ")", end: None })
    };
    let is_passed = parent.kind() == "argument_list";
    match node.kind() {
        "true" | "false" => {
            let is_stored = parent.kind() == "assignment_expression";
            let is_returned = parent.kind() == "return_statement";
            return call(SwitchKind::Clause, "test")
                .filter(|_| is_passed || is_stored || is_returned);
        }
        "decimal_integer_literal" if source.text_of(node).parse::<i32>().is_ok() => {
            let is_operand = parent.kind() == "binary_expression" && !types.is_constant(parent);
            let is_returned = parent.kind() == "return_statement" && expected == "int";
            return call(SwitchKind::Number, "ofInt")
                .filter(|_| is_passed || is_operand || is_returned);
        }
        _ => {}
    }
    let tests = matches!(
        field(node, "operator", source),
        "&&" | "||" | "!" | "==" | "!=" | "<" | "<=" | ">" | ">="
    );
    let is_negated = field(parent, "operator", source) == "!";
    let method = match expected {
        "int" => Some((SwitchKind::Number, "ofInt")),
        "long" => Some((SwitchKind::Number, "ofLong")),
        "String" => Some((SwitchKind::Text, "ofString")),
        _ if joins(parent) && joins(node) => return None,
        "boolean" => None,
        _ if tests && !is_negated => None,
        _ => return None,
    };
    if parent.kind() != "return_statement" && types.is_constant(node) {
        return None;
    } else if let Some((kind, method)) = method {
        return call(kind, method);
    }
    let binds = |node: Node| {
        node.kind() == "instanceof_expression"
            && ["name", "pattern"].iter().any(|field| node.child_by_field_name(field).is_some())
    };
    let assigns = !within(node, |node| node.kind() == "assignment_expression").is_empty();
    let branches = |node: Node| joins(node) || node.kind() == "ternary_expression";
    if !within(node, binds).is_empty() || assigns && !within(node, branches).is_empty() {
        None
    } else if assigns || joins(parent) {
        call(SwitchKind::Clause, "test")
    } else {
        Some(Wrap {
            kind: SwitchKind::Condition,
            open: condition_opener(NUMBER),
            close: "))",
            end: None,
        })
    }
}
