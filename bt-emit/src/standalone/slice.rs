//! The earlier statements that a fragment depends on.

use crate::chain::has_return;
use bt_java::{
    Node, Source, Visit,
    syntax::{self, children, default_value, find, is_class},
    walk,
};
use bt_stream::{
    Result,
    records::{Local, Method},
};
use std::{collections::BTreeSet, ops::Range};

/// Types whose objects no statement can change.
const IMMUTABLE: [&str; 13] = [
    "String",
    "Boolean",
    "Byte",
    "Character",
    "Short",
    "Integer",
    "Long",
    "Float",
    "Double",
    "BigInteger",
    "BigDecimal",
    "Locale",
    "Class",
];

/// How the names of static methods that change global state start.
const GLOBAL_CHANGES: [&str; 7] =
    ["set", "clear", "reset", "register", "unregister", "install", "uninstall"];

/// Which statements are taken to have effects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those that share an object with the fragment, assertions apart.
    Near,
    /// Assertions that share an object too, and all statements that are not assertions.
    Far,
}

/// What a top-level statement does with names.
pub struct Effects<'s> {
    mentions: BTreeSet<&'s str>,
    defines: BTreeSet<&'s str>,
    /// The variables through which it could change an object.
    touches: BTreeSet<&'s str>,
    asserts: bool,
    declares: bool,
    /// It decides whether later statements run.
    guards: bool,
}

pub fn effects<'s>(
    statements: &[Node],
    method: &Method,
    locals: &'s [Local],
    source: &'s Source,
) -> Result<Vec<Effects<'s>>> {
    let is_immutable = |name: &str| {
        let java_type = locals
            .iter()
            .find(|local| local.name == name)
            .and_then(|local| local.java_type.as_deref());
        java_type.is_some_and(|java_type| {
            default_value(java_type) != "null"
                || IMMUTABLE.contains(
                    &java_type
                        .trim_start_matches("java.lang.")
                        .split('<')
                        .next()
                        .unwrap_or_default(),
                )
        })
    };
    let describe = |(index, statement): (usize, &Node)| {
        let mentions = variables(*statement, source)?;
        let is_variable = |name: &str| {
            !name.starts_with(char::is_uppercase) || locals.iter().any(|local| local.name == name)
        };
        let own = declared_within(*statement, source)?;
        let set_here = locals
            .iter()
            .filter(|local| local.declared == Some(index) || local.assigned.contains(&index));
        let mut defines: BTreeSet<&str> = set_here.map(|local| local.name.as_str()).collect();
        defines.extend(is_class(*statement).then(|| syntax::name(*statement, source)));
        let escapes = |name: &str| !own.contains(name) || defines.contains(name);
        let touches = mentions
            .iter()
            .copied()
            .filter(|name| is_variable(name) && escapes(name) && !is_immutable(name))
            .collect();
        let is_assumption = |node: Node| {
            node.kind() == "method_invocation" && syntax::name(node, source).starts_with("assume")
        };
        Ok(Effects {
            guards: has_return(&[*statement])?
                || !find(*statement, |_| true, is_assumption)?.is_empty(),
            asserts: method.constituents[index].asserts,
            declares: statement.kind() == "local_variable_declaration" || is_class(*statement),
            mentions,
            defines,
            touches,
        })
    };
    statements.iter().enumerate().map(describe).collect()
}

/// The statements before `own` that it needs, in order.
pub fn slice(effects: &[Effects], own: Range<usize>, reach: Reach) -> BTreeSet<usize> {
    let mut chosen = BTreeSet::new();
    let (mut needed, mut shared) = (BTreeSet::<&str>::new(), BTreeSet::<&str>::new());
    let mut added: Vec<usize> = own.clone().collect();
    while !added.is_empty() {
        for index in added {
            needed.extend(&effects[index].mentions);
            shared.extend(&effects[index].touches);
        }
        let is_needed = |earlier: &Effects| {
            let may_change = reach == Reach::Far || !earlier.asserts;
            earlier.guards
                || !earlier.defines.is_disjoint(&needed)
                || (may_change && !earlier.touches.is_disjoint(&shared))
                || (reach == Reach::Far && !earlier.asserts && !earlier.declares)
        };
        added = (0..own.start)
            .filter(|index| is_needed(&effects[*index]) && chosen.insert(*index))
            .collect();
    }
    chosen
}

/// Such a statement is usually undone by a later one, which a fragment alone would lack.
pub fn changes_global_state(statement: Node, source: &Source) -> bool {
    let is_type = |node: Node| {
        source
            .text_of(node)
            .rsplit('.')
            .next()
            .is_some_and(|last| last.starts_with(char::is_uppercase))
            && matches!(node.kind(), "identifier" | "field_access")
    };
    let Some(expression) =
        children(statement).pop().filter(|_| statement.kind() == "expression_statement")
    else {
        return false;
    };
    match expression.kind() {
        "method_invocation" => {
            expression.child_by_field_name("object").is_some_and(is_type)
                && GLOBAL_CHANGES
                    .iter()
                    .any(|start| syntax::name(expression, source).starts_with(start))
        }
        "assignment_expression" => expression
            .child_by_field_name("left")
            .and_then(|left| left.child_by_field_name("object"))
            .is_some_and(is_type),
        _ => false,
    }
}

/// The simple names in a statement, without those of methods and of other objects' fields.
fn variables<'s>(statement: Node, source: &'s Source) -> Result<BTreeSet<&'s str>> {
    let mut names = BTreeSet::new();
    walk(statement, |visit, node, ancestors| {
        let is_member = ancestors.last().is_some_and(|parent| match parent.kind() {
            "method_invocation" | "method_declaration" => {
                parent.child_by_field_name("name") == Some(node)
            }
            "field_access" => {
                parent.child_by_field_name("field") == Some(node)
                    && parent.child(0).is_some_and(|object| object.kind() != "this")
            }
            "method_reference" => parent.child(0) != Some(node),
            _ => false,
        });
        if visit == Visit::Enter
            && matches!(node.kind(), "identifier" | "type_identifier")
            && !is_member
        {
            names.insert(source.text_of(node));
        }
        true
    })?;
    Ok(names)
}

fn declared_within<'s>(statement: Node, source: &'s Source) -> Result<BTreeSet<&'s str>> {
    let declares = |node: Node| {
        matches!(
            node.kind(),
            "variable_declarator"
                | "catch_formal_parameter"
                | "formal_parameter"
                | "enhanced_for_statement"
                | "resource"
        )
    };
    Ok(find(statement, |_| true, declares)?
        .into_iter()
        .map(|declaration| syntax::name(declaration, source))
        .collect())
}
