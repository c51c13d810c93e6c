//! Writing each fragment as a test method of its own.
//!
//! No statement is moved. The end of one method, the start of the next and the statements that it
//! repeats are put in at each cut.

use crate::{
    cutting::Cutting,
    form::{Alone, Fragment},
    layout::{Layout, put_before},
};
use bt_java::{
    Edit, MemberMethod, Node, Source,
    syntax::{
        self, annotation, annotation_value, annotations, children, simple_name, string_literal,
    },
};
use bt_stream::records::Local;
use std::collections::HashMap;

pub fn names(cutting: &Cutting, alone: &Alone) -> Vec<String> {
    let name = |order| cutting.naming.fragment(&cutting.method.name, order);
    (1..=alone.fragments.len()).map(name).collect()
}

/// `label` is how the file writes `TestFragment`, if the fragments are to have it.
pub fn edits(
    cutting: &Cutting,
    alone: &Alone,
    label: Option<String>,
    method: &MemberMethod,
    source: &Source,
) -> Vec<Edit> {
    let statements = syntax::statements(method.body);
    let writer = Writer { cutting, method, source, layout: Layout::of(method, source), statements };
    let heading = |(index, name): (usize, String)| {
        let origin = string_literal(&cutting.method.name);
        let label = label
            .as_ref()
            .map(|label| format!("@{label}(origin = {origin}, order = {})", index + 1));
        writer.heading(&name, label, index + 1 == alone.fragments.len() || alone.is_override)
    };
    let mut headings = names(cutting, alone).into_iter().enumerate().map(heading);
    let mut edits = headings.next().unwrap_or_default();
    let start = method.node.start_byte();
    for (pair, heading) in alone.fragments.windows(2).zip(headings) {
        if alone.is_override {
            let copy =
                writer.layout.member(&source.apply_within(method.node.byte_range(), &heading));
            edits.push(Edit::insert(method.node.end_byte(), source.newline().repeat(2) + &copy));
        } else {
            let head = source.apply_within(start..method.body.start_byte() + 1, &heading);
            edits.extend(writer.cut(&pair[0], &head, &pair[1]));
        }
    }
    edits
}

struct Writer<'a> {
    cutting: &'a Cutting<'a>,
    method: &'a MemberMethod<'a>,
    source: &'a Source,
    layout: Layout<'a>,
    statements: Vec<Node<'a>>,
}

/// The variables that a fragment uses without the statement that declared them.
#[derive(Default)]
struct Declarations {
    /// By the statement that starts with an assignment to one, what turns that into a declaration.
    joined: HashMap<usize, String>,
    /// Whole statements, for the others.
    blank: Vec<String>,
}

impl Writer<'_> {
    /// What turns the origin's annotations and signature into a fragment's.
    fn heading(&self, name: &str, label: Option<String>, may_throw: bool) -> Vec<Edit> {
        let Writer { method, source, .. } = self;
        let mut edits = vec![Edit::replace(method.name.byte_range(), name)];
        edits.extend(label.map(|label| put_before(source, method.node.start_byte(), &label)));
        edits.extend(
            annotations(method.node).into_iter().filter_map(|it| self.naming_its_source(it)),
        );
        if !may_throw {
            edits.extend(without_expected(method, source));
        }
        edits
    }

    /// Without a value, these annotations look for a member that is named like the test.
    fn naming_its_source(&self, annotation: Node) -> Option<Edit> {
        let origin = &self.cutting.method.name;
        let arguments = annotation.child_by_field_name("arguments");
        let is_bare = match arguments.map(children).as_deref() {
            None | Some([]) => true,
            Some(_) => annotation_value(annotation, "value", self.source)
                .is_some_and(|value| matches!(self.source.text_of(value), "\"\"" | "{}")),
        };
        let given = match simple_name(annotation, self.source) {
            "MethodSource" | "FieldSource" => string_literal(origin),
            "Parameters" => {
                let (first, rest) = origin.split_at(origin.chars().next()?.len_utf8());
                format!(
                    "method = {}",
                    string_literal(&format!("parametersFor{}{rest}", first.to_uppercase()))
                )
            }
            _ => return None,
        };
        let end = annotation.end_byte();
        is_bare.then(|| {
            Edit::replace(arguments.map_or(end..end, |it| it.byte_range()), format!("({given})"))
        })
    }

    /// Ends one fragment and starts the next.
    fn cut(&self, ending: &Fragment, head: &str, next: &Fragment) -> Vec<Edit> {
        let Writer { layout, statements, .. } = self;
        let [closing, opening] = [ending, next].map(|fragment| self.declarations(fragment));
        let repeat = |declarations: &Declarations, index: &usize| {
            let start = declarations.joined.get(index).map_or("", String::as_str);
            layout.statement(&format!(
                "{start}{}",
                self.source.spelling(statements[*index].byte_range())
            ))
        };
        let mut lines: Vec<String> =
            ending.repeated.range(ending.own.end..).map(|index| repeat(&closing, index)).collect();
        lines.extend([layout.member("}"), String::new(), layout.member(head)]);
        lines.extend(opening.blank.iter().map(|line| layout.statement(line)));
        lines.extend(next.repeated.range(..next.own.start).map(|index| repeat(&opening, index)));
        let mut edits = vec![layout.lines_after(statements[next.own.start - 1], &lines)];
        let own = next.own.clone().filter_map(|index| Some((index, opening.joined.get(&index)?)));
        edits.extend(own.map(|(index, start)| Edit::insert(statements[index].start_byte(), start)));
        edits
    }

    fn declarations(&self, fragment: &Fragment) -> Declarations {
        let has = |index: &usize| fragment.own.contains(index) || fragment.repeated.contains(index);
        let mut declarations = Declarations::default();
        for local in &self.cutting.scope.locals {
            let first_use = local.used.iter().copied().find(has);
            if let (Some(declared), Some(first), Some(java_type)) =
                (local.declared, first_use, &local.java_type)
                && !has(&declared)
            {
                let start = format!("{}{java_type} ", if local.fixed { "final " } else { "" });
                if self.overwrites(first, local) {
                    declarations.joined.insert(first, start);
                } else {
                    declarations.blank.push(format!("{start}{};", local.name));
                }
            }
        }
        declarations
    }

    /// Whether a statement has the form `local = ...;`.
    fn overwrites(&self, index: usize, local: &Local) -> bool {
        let statement = self.statements.get(index).filter(|it| it.kind() == "expression_statement");
        let expression = statement.and_then(|statement| children(*statement).pop());
        let part = |field| Some(self.source.text_of(expression?.child_by_field_name(field)?));
        part("left") == Some(&local.name) && part("operator") == Some("=")
    }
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
