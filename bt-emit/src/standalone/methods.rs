//! Writing each fragment as a test method of its own.
//!
//! No statement is moved. The end of one method, the start of the next and the statements that it
//! repeats are put in at each cut. A table's loop gives way to its first row, and the others follow.

use super::{comments, copies::Copies};
use crate::{
    cutting::Cutting,
    form::{Alone, Fragment},
    layout::{Layout, put_before},
};
use bt_java::{
    Edit, MemberMethod, Node, Source,
    chain::Label,
    syntax::{
        self, annotation, annotation_value, annotations, children, simple_name, string_literal,
    },
};
use bt_stream::records::Local;
use std::collections::{BTreeMap, HashMap};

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
    let (layout, copies) = (Layout::of(method, source), Copies::new(alone, method, source));
    let writer = Writer { cutting, method, source, layout, statements, copies };
    let heading = |(index, name): (usize, String)| {
        let origin = &cutting.method.name;
        let label = label.as_ref().map(|label| Label::write(label, origin, index + 1, &[]));
        writer.heading(&name, label, index + 1 == alone.fragments.len() || alone.is_override)
    };
    let mut headings = names(cutting, alone).into_iter().enumerate().map(heading);
    let mut edits = headings.next().unwrap_or_default();
    let start = method.node.start_byte();
    let on_brace = method.body.child(0).map_or("", |brace| comments::trailing(brace, source));
    // The rows of a table all follow one statement.
    let mut lines_after: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (pair, heading) in alone.fragments.windows(2).zip(headings) {
        if alone.is_override {
            let copy =
                writer.layout.member(&source.apply_within(method.node.byte_range(), &heading));
            edits.push(Edit::insert(method.node.end_byte(), source.newline().repeat(2) + &copy));
        } else {
            let head = source.apply_within(start..method.body.start_byte() + 1, &heading);
            let lines = writer.cut(&pair[0], &(head + on_brace), &pair[1]);
            lines_after.entry(pair[0].own.end - 1).or_default().extend(lines);
        }
    }
    for (index, lines) in lines_after {
        edits.push(writer.layout.lines_after(writer.statements[index], &lines));
    }
    let own = alone.fragments.iter().filter(|_| !alone.is_override);
    edits.extend(own.flat_map(|fragment| writer.own_statements(fragment)));
    edits
}

struct Writer<'a> {
    cutting: &'a Cutting<'a>,
    method: &'a MemberMethod<'a>,
    source: &'a Source,
    layout: Layout<'a>,
    statements: Vec<Node<'a>>,
    copies: Copies<'a>,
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

    /// The lines that end one fragment and start the next.
    fn cut(&self, ending: &Fragment, head: &str, next: &Fragment) -> Vec<String> {
        let Writer { layout, statements, copies, .. } = self;
        let [closing, opening] = [ending, next].map(|fragment| self.declarations(fragment));
        let at = statements[ending.own.end - 1].end_byte();
        let repeat = |declarations: &Declarations, index: &usize| {
            copies.lines(*index, declarations.joined.get(index).map_or("", String::as_str), at)
        };
        let restoring = ending.repeated.range(ending.own.end..);
        let mut lines: Vec<String> = restoring.flat_map(|index| repeat(&closing, index)).collect();
        lines.extend([layout.member("}"), String::new(), layout.member(head)]);
        lines.extend(opening.blank.iter().map(|line| layout.statement(line)));
        lines.extend(next.repeated.range(..next.own.start).flat_map(|it| repeat(&opening, it)));
        let later_row = next.row.iter().filter(|row| row.index > 0);
        lines.extend(later_row.map(|row| layout.statement(&copies.row(row))));
        lines
    }

    /// What changes in the statements that stay where they were.
    fn own_statements(&self, fragment: &Fragment) -> Vec<Edit> {
        let (statements, joined) = (&self.statements, self.declarations(fragment).joined);
        let own = fragment.own.clone().filter_map(|index| Some((index, joined.get(&index)?)));
        let mut edits = Vec::from_iter(
            own.map(|(index, start)| Edit::insert(statements[index].start_byte(), start)),
        );
        if let Some(row) = fragment.row.as_ref().filter(|row| row.index == 0) {
            let table = &statements[row.table.statements.clone()];
            let range = table[0].start_byte()..table[table.len() - 1].end_byte();
            edits.push(Edit::replace(range, self.copies.row(row)));
        }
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
        bt_frameworks::simple_names(|it| it.expected)
            .any(|key| key == syntax::field(*pair, "key", source))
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
