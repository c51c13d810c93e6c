//! The expressions whose values are sampled, and from which new conditions are built.
//!
//! They are proposed from the syntax alone. javac then strikes out those that are ill-typed, out of
//! reach or not yet assigned, when the probe is compiled.

use crate::condition::is_comparison;
use bt_java::{
    Node, Source,
    syntax::{child_of_kind, children, find, has_modifier, name},
};
use bt_stream::Result;
use std::ops::Range;

/// The nearest variables are taken, up to this many. So are the nearest operands of comparisons.
const MAX_VARIABLES: usize = 24;

/// What using a term adds to the cost of an edit.
const MENTIONED: u32 = 1;
const LOCAL: u32 = 2;
const CONSTANT: u32 = 3;
const FIELD: u32 = 4;

pub struct Term {
    pub code: String,
    /// It can be read before the condition runs, and used in a new one at this cost.
    pub cost: Option<u32>,
    pub is_constant: bool,
    /// Where the condition itself evaluates it, if that must be watched because it may have effects.
    pub watched: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Terms(pub Vec<Term>);

struct Variable<'s> {
    name: &'s str,
    /// Empty where it is inferred.
    java_type: String,
}

impl Terms {
    pub fn around<'t>(condition: Node<'t>, root: Node<'t>, source: &Source) -> Result<Terms> {
        let mut terms = Terms::default();
        for (code, cost) in [("0", 0), ("1", CONSTANT), ("-1", CONSTANT)] {
            terms.offer(code, cost, true);
        }
        let mentions = find(condition, |_| true, |node| node.kind() == "identifier")?;
        let mut variables = Vec::new();
        let ancestors = ancestors(root, condition);
        let is_member = |node: &&Node| {
            node.kind().ends_with("_declaration") || node.kind() == "static_initializer"
        };
        let member = *ancestors.iter().find(is_member).unwrap_or(&condition);
        for ancestor in ancestors {
            let holds_members = ancestor.kind().ends_with("_body")
                && ancestor.kind() != "constructor_body"
                || ancestor.kind() == "enum_body_declarations";
            let mut visible = children(ancestor);
            visible.retain(|child| holds_members || child.end_byte() <= condition.start_byte());
            visible.reverse();
            visible.extend(Some(ancestor).filter(|node| node.kind() == "enhanced_for_statement"));
            for node in visible {
                let is_constant =
                    has_modifier(node, "static", source) && has_modifier(node, "final", source);
                let cost = if holds_members { FIELD } else { LOCAL };
                variables.extend(
                    declared(node, ancestor, source)
                        .into_iter()
                        .map(|one| (one, cost, is_constant)),
                );
            }
        }
        let used = find(member, |_| true, |node| node.kind() == "identifier")?;
        let among =
            |nodes: &[Node], name: &str| nodes.iter().any(|node| source.text_of(*node) == name);
        variables.sort_by_key(|(variable, cost, _)| (*cost, !among(&used, variable.name)));
        for (variable, cost, is_constant) in variables.into_iter().take(MAX_VARIABLES) {
            let cost = if among(&mentions, variable.name) { MENTIONED } else { cost };
            for form in variable.forms() {
                terms.offer(&form, cost, is_constant);
            }
        }
        terms.offer_operands(member, condition, source)?;
        Ok(terms)
    }

    /// What the method compares elsewhere: literals, inherited fields, constants of other classes.
    fn offer_operands(&mut self, member: Node, condition: Node, source: &Source) -> Result<()> {
        let compares = |node: Node| {
            node.child_by_field_name("operator")
                .is_some_and(|operator| is_comparison(source.text_of(operator)))
        };
        let mut operands: Vec<Node> =
            find(member, |_| true, compares)?.into_iter().flat_map(children).collect();
        operands.retain(|node| {
            is_number(*node) || matches!(node.kind(), "identifier" | "field_access")
        });
        operands.sort_by_key(|node| node.start_byte().abs_diff(condition.start_byte()));
        for operand in operands.into_iter().take(MAX_VARIABLES) {
            if !has_effects(operand)? {
                let cost = if is_number(operand) { CONSTANT } else { FIELD };
                self.offer(source.spelling(operand.byte_range()), cost, is_number(operand));
            }
        }
        Ok(())
    }

    /// The number of the term for an expression of the condition itself.
    pub fn of_condition(&mut self, node: Node, source: &Source) -> Result<usize> {
        let code = source.spelling(node.byte_range());
        if node.kind() != "null_literal" && !has_effects(node)? && !code.contains(['\n', '\r']) {
            return Ok(self.offer(code, MENTIONED, is_number(node)));
        }
        let number = self.number(code, false);
        self.0[number].watched.extend((node.kind() != "null_literal").then(|| node.byte_range()));
        Ok(number)
    }

    fn offer(&mut self, code: &str, cost: u32, is_constant: bool) -> usize {
        let number = self.number(code, is_constant);
        self.0[number].cost = Some(self.0[number].cost.map_or(cost, |known| known.min(cost)));
        number
    }

    fn number(&mut self, code: &str, is_constant: bool) -> usize {
        self.0.iter().position(|term| term.code == code).unwrap_or_else(|| {
            self.0.push(Term {
                code: code.to_owned(),
                cost: None,
                is_constant,
                watched: Vec::new(),
            });
            self.0.len() - 1
        })
    }
}

impl Variable<'_> {
    fn forms(&self) -> Vec<String> {
        let suffixes: &[&str] = match self.java_type.as_str() {
            "boolean" | "byte" | "short" | "char" | "int" | "long" | "float" | "double" => &[""],
            "Boolean" | "Byte" | "Short" | "Character" | "Integer" | "Long" | "Float"
            | "Double" => &["", " == null"],
            "String" | "CharSequence" | "StringBuilder" | "StringBuffer" => {
                &[" == null", ".length()"]
            }
            "Object" => &[" == null"],
            array if array.ends_with(']') => &[" == null", ".length"],
            "" | "var" => &["", " == null", ".length", ".length()", ".size()"],
            _ => &[" == null", ".length()", ".size()"],
        };
        suffixes.iter().map(|suffix| format!("{}{suffix}", self.name)).collect()
    }
}

/// The nearest first. Asking each node for its parent would take time in proportion to its depth.
fn ancestors<'t>(root: Node<'t>, node: Node<'t>) -> Vec<Node<'t>> {
    let down = std::iter::successors(Some(root), |above| above.child_with_descendant(node));
    let mut path: Vec<Node> = down.take_while(|step| *step != node).collect();
    path.reverse();
    path
}

/// The variables that a child of `scope` declares for it.
fn declared<'s>(node: Node, scope: Node, source: &'s Source) -> Vec<Variable<'s>> {
    let field = |node: Node, field: &str| {
        node.child_by_field_name(field).map_or("", |part| source.text_of(part))
    };
    let variable = |named: Node, java_type: &str| Variable {
        name: name(named, source),
        java_type: format!("{java_type}{}", field(named, "dimensions")),
    };
    match node.kind() {
        "local_variable_declaration" | "field_declaration" | "constant_declaration" => {
            let declarators =
                children(node).into_iter().filter(|child| child.kind() == "variable_declarator");
            declarators.map(|declarator| variable(declarator, field(node, "type"))).collect()
        }
        "formal_parameters" | "inferred_parameters" | "resource_specification" => {
            children(node).into_iter().flat_map(|child| declared(child, node, source)).collect()
        }
        "spread_parameter" => {
            vec![variable(child_of_kind(node, "variable_declarator").unwrap_or(node), "[]")]
        }
        "formal_parameter" | "resource" => vec![variable(node, field(node, "type"))],
        "enhanced_for_statement" if node == scope => vec![variable(node, field(node, "type"))],
        "identifier" if matches!(scope.kind(), "lambda_expression" | "inferred_parameters") => {
            vec![Variable { name: source.text_of(node), java_type: String::new() }]
        }
        _ => Vec::new(),
    }
    .into_iter()
    .filter(|variable| !matches!(variable.name, "" | "_"))
    .collect()
}

fn is_number(node: Node) -> bool {
    ["integer_literal", "floating_point_literal", "character_literal"]
        .iter()
        .any(|end| node.kind().ends_with(end))
}

fn has_effects(node: Node) -> Result<bool> {
    let acts = |node: Node| {
        matches!(
            node.kind(),
            "method_invocation"
                | "object_creation_expression"
                | "update_expression"
                | "assignment_expression"
        )
    };
    Ok(!find(node, |_| true, acts)?.is_empty())
}
