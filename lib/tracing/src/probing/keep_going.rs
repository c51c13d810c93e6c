//! The variant of a test that carries on after a failed constituent.
//!
//! A constituent that fails or is skipped loses the variables it sets, and one that mentions a lost
//! variable is skipped. Where a statement cannot be put inside a `try`, its failure ends the test.

use crate::probing::file::{IS_BODY, Insertions, PROBE};
use bt_frameworks::simple_names;
use bt_java::{
    MemberMethod, Node, Source,
    syntax::{
        self, annotation_value, annotations, children, declarators, find, has_modifier, is_class,
        statements,
    },
};
use bt_stream::Result;
use std::collections::{BTreeMap, BTreeSet};

const THROWN: &str = "bt$thrown";

/// What is known about the variables declared so far.
#[derive(Default)]
struct Variables<'s> {
    /// The last constituent that has set each. It mentions the variable, so it is skipped if an
    /// earlier one has lost that.
    writers: BTreeMap<&'s str, Option<usize>>,
    /// Those declared without a value. A `try` around an assignment would leave them unassigned.
    blank: BTreeSet<&'s str>,
}

pub fn guard(method: &MemberMethod, source: &Source, code: &mut Insertions) -> Result<()> {
    let expects = |mark: Node| {
        simple_names(|it| it.expected).any(|key| annotation_value(mark, key, source).is_some())
    };
    if annotations(method.node).into_iter().any(expects) {
        return Ok(());
    }
    let mut variables = Variables::default();
    variables
        .writers
        .extend(syntax::parameter_names(method.node, source).into_iter().map(|name| (name, None)));
    for (index, statement) in statements(method.body).into_iter().enumerate() {
        let mentioned = find(statement, |_| true, |node| node.kind() == "identifier")?;
        let inputs: BTreeSet<usize> = mentioned
            .iter()
            .filter_map(|name| variables.writers.get(source.text_of(*name)))
            .flatten()
            .copied()
            .collect();
        let inputs: String = inputs.iter().map(|input| format!(",{input}")).collect();
        let assigned = assigned_names(statement, source)?;
        let open = format!("try{{if({PROBE}.isReady({IS_BODY}{inputs})){{");
        let close = format!(
            "}}}}catch(final java.lang.Throwable {THROWN}){{if(!{PROBE}.carriesOn({IS_BODY},{THROWN}))throw {THROWN};}}"
        );
        let assigns_blank = assigned.iter().any(|name| variables.blank.contains(name));
        let guarded = if statement.kind() == "local_variable_declaration" {
            let guarded = !assigns_blank
                && guard_declaration(statement, index, (&open, &close), source, code)?;
            for declarator in declarators(statement) {
                variables.writers.insert(syntax::name(declarator, source), Some(index));
                if declarator.child_by_field_name("value").is_none() {
                    variables.blank.insert(syntax::name(declarator, source));
                }
            }
            guarded
        } else if assigns_blank || is_class(statement) || may_bind_pattern(statement)? {
            false
        } else {
            code.wrap(statement.byte_range(), open, close);
            true
        };
        if !guarded && !inputs.is_empty() {
            code.insert(
                statement.start_byte(),
                format!("{PROBE}.endUnlessReady({IS_BODY}{inputs});"),
            );
        }
        for name in assigned {
            variables.writers.entry(name).and_modify(|writer| *writer = Some(index));
        }
    }
    Ok(())
}

/// Turns `T x = value;` into `T held = null; try { held = value; } ...; T x = held;`, so that `x`
/// stays effectively final. Returns whether it could.
fn guard_declaration(
    statement: Node,
    index: usize,
    (open, close): (&str, &str),
    source: &Source,
    code: &mut Insertions,
) -> Result<bool> {
    let (Some(declared), [declarator]) =
        (statement.child_by_field_name("type"), &declarators(statement)[..])
    else {
        return Ok(false);
    };
    let Some(value) = declarator.child_by_field_name("value") else { return Ok(false) };
    let dimensions = declarator
        .child_by_field_name("dimensions")
        .map_or("", |dimensions| source.text_of(dimensions));
    let java_type = format!("{}{dimensions}", source.text_of(declared));
    let name = syntax::name(*declarator, source);
    let is_final = has_modifier(statement, "final", source);
    let calls = find(
        value,
        |_| true,
        |node| matches!(node.kind(), "method_invocation" | "object_creation_expression"),
    )?;
    let own_mentions =
        find(value, |_| true, |node| node.kind() == "identifier" && source.text_of(node) == name)?;
    let head = statement.start_byte()..value.start_byte();
    let may_be_constant = is_final && calls.is_empty();
    if may_be_constant
        || matches!(java_type.as_str(), "var" | "val")
        || source.text()[head.clone()].contains(['@', '/'])
        || java_type.contains('\n')
        || own_mentions.iter().any(|mention| {
            mention.parent().is_some_and(|parent| parent.kind() == "assignment_expression")
        })
    {
        return Ok(false);
    }
    let held = format!("bt$held{index}");
    let creation = if value.kind() == "array_initializer" {
        format!("new {java_type}")
    } else {
        String::new()
    };
    let line_ends: String = source.spelling(head.clone()).matches(['\r', '\n']).collect();
    code.replace(
        head,
        format!(
            "{java_type} {held}={};{open}{held}={creation}{line_ends}",
            syntax::default_value(&java_type)
        ),
    );
    let modifier = if is_final { "final " } else { "" };
    code.wrap(
        value.start_byte()..statement.end_byte(),
        "",
        format!("{close}{modifier}{java_type} {name}={held};"),
    );
    Ok(true)
}

fn assigned_names<'s>(statement: Node, source: &'s Source) -> Result<Vec<&'s str>> {
    let assignments = find(statement, syntax::is_same_method, |node| {
        matches!(node.kind(), "assignment_expression" | "update_expression")
    })?;
    Ok(assignments
        .into_iter()
        .filter_map(|assignment| children(assignment).first().map(|target| source.text_of(*target)))
        .collect())
}

/// A pattern in a condition may declare a variable for the statements that follow.
fn may_bind_pattern(statement: Node) -> Result<bool> {
    if statement.kind() == "labeled_statement" {
        return children(statement).pop().map_or(Ok(false), may_bind_pattern);
    }
    let Some(condition) = statement.child_by_field_name("condition") else { return Ok(false) };
    let binds = |node: Node| {
        node.kind() == "instanceof_expression"
            && ["name", "pattern"].iter().any(|field| node.child_by_field_name(field).is_some())
    };
    Ok(!find(condition, |_| true, binds)?.is_empty())
}
