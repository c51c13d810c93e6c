//! Writing each fragment as a test method of its own.

use super::slice::{Dependences, Reach};
use crate::{
    cutting::Cutting,
    imports::Names,
    layout::{Layout, put_before},
};
use bt_java::{
    Edit, MemberMethod, Node, Source,
    syntax::{self, annotation, children, find, string_literal},
};
use bt_stream::Result;

pub struct Written {
    pub edits: Vec<Edit>,
    /// The names of the new tests.
    pub fragments: Vec<String>,
}

/// Makes standalone tests of a method, or says why not.
pub fn write(
    cutting: &Cutting,
    reaches: &[Reach],
    method: &MemberMethod,
    source: &Source,
    names: &mut Names,
) -> Result<Result<Written, &'static str>> {
    let statements = syntax::statements(method.body);
    let origin = &cutting.method.name;
    let bounds: Vec<usize> = [0]
        .into_iter()
        .chain(cutting.plan.cuts.iter().copied())
        .chain([statements.len()])
        .collect();
    let dependences = Dependences::of(&statements, &cutting.method, &cutting.scope.locals, source)?;
    let slices: Vec<_> = bounds
        .windows(2)
        .zip(reaches)
        .map(|(own, reach)| dependences.slice(own[0]..own[1], *reach))
        .collect();
    for repeated in slices.iter().flat_map(|slice| slice.statements.iter().chain(&slice.restoring))
    {
        if !find(statements[*repeated], |_| true, |node| node.kind() == "class_body")?.is_empty() {
            return Ok(Err("repeating a statement would renumber anonymous classes"));
        }
    }
    if names.fresh(origin, "_fragment_1") != *origin {
        return Ok(Err("its fragments' names are taken"));
    }
    let layout = Layout::of(method, source);
    let fragments: Vec<String> =
        (1..bounds.len()).map(|order| format!("{origin}_fragment_{order}")).collect();
    let repeat = |index: usize| layout.statement(source.spelling(statements[index].byte_range()));
    let mut edits = Vec::new();
    let mut closing: Vec<String> = Vec::new();
    for (index, (name, earlier)) in fragments.iter().zip(slices).enumerate() {
        let label = format!(
            "@{}(origin = {}, order = {})",
            names.label(),
            string_literal(origin),
            index + 1
        );
        let mut changes = vec![
            put_before(source, method.node.start_byte(), &label),
            Edit::replace(method.name.byte_range(), name),
        ];
        if index + 1 < fragments.len() {
            changes.extend(without_expected(method, source));
        }
        let mut lines =
            std::mem::replace(&mut closing, earlier.restoring.into_iter().map(repeat).collect());
        if index == 0 {
            edits.extend(changes);
            continue;
        }
        let head =
            source.apply_within(method.node.start_byte()..method.body.start_byte() + 1, &changes);
        lines.extend([layout.member("}"), String::new(), layout.member(&head)]);
        lines.extend(earlier.declarations.iter().map(|local| {
            let modifier = if local.fixed { "final " } else { "" };
            layout.statement(&format!(
                "{modifier}{} {};",
                local.java_type.as_deref().unwrap_or_default(),
                local.name
            ))
        }));
        lines.extend(earlier.statements.into_iter().map(repeat));
        edits.push(layout.lines_after(statements[bounds[index] - 1], &lines));
    }
    Ok(Ok(Written { edits, fragments }))
}

/// No cut follows the statement that throws, so only the last fragment expects its exception.
fn without_expected(method: &MemberMethod, source: &Source) -> Option<Edit> {
    let arguments = annotation(method.node, "Test", source)?.child_by_field_name("arguments")?;
    let is_expected = |pair: &Node| {
        pair.child_by_field_name("key").is_some_and(|key| source.text_of(key) == "expected")
    };
    let kept: Vec<&str> = children(arguments)
        .iter()
        .filter(|pair| !is_expected(pair))
        .map(|pair| source.spelling(pair.byte_range()))
        .collect();
    Some(Edit::replace(
        arguments.byte_range(),
        if kept.is_empty() { String::new() } else { format!("({})", kept.join(", ")) },
    ))
}
