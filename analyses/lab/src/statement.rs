//! The statements of the main code, and their marks.

use crate::{Files, Subject};
use bt_java::{
    Edit, Node, Position, Source, Visit,
    syntax::{self, Site},
    walk,
};
use bt_stream::Result;
use std::collections::BTreeSet;

const LONGEST_CODE: usize = 200;

/// Its index in the project's list is the number of its mark.
pub struct Statement<'s> {
    pub file: &'s str,
    pub position: Position,
    /// Before the first statement inside it, if there is one.
    pub end_line: usize,
    /// Its first line.
    pub code: String,
}

/// The statements of the main code that are `wanted`, and the files with a mark before each.
pub fn mark_statements<'s>(
    subject: &'s Subject,
    wanted: impl Fn(Node) -> bool,
) -> Result<(Vec<Statement<'s>>, Files)> {
    let written = subject.project.modules.iter().flat_map(|module| module.main.written());
    let (mut statements, mut files) = (Vec::new(), Files::new());
    for file in written.map(|source| source.path.as_str()).collect::<BTreeSet<_>>() {
        // bt-instrument has told the user about files that cannot be read as Java.
        let Ok(source) = crate::main_source(&subject.project, file) else { continue };
        let Ok(tree) = bt_java::parse(&source) else { continue };
        let mut edits = Vec::new();
        walk(tree.root_node(), |visit, node, ancestors| {
            let site =
                ancestors.last().filter(|_| wanted(node)).and_then(|parent| site(node, *parent));
            let Some((open, close)) = site else { return true };
            if visit == Visit::Enter {
                let mark = format!("{open}btlab.Lab.mark({});", statements.len());
                edits.push(Edit::insert(node.start_byte(), mark));
                statements.push(describe(file, node, &source));
            } else {
                edits.push(Edit::insert(node.end_byte(), close));
            }
            true
        })?;
        if !edits.is_empty() {
            files.insert(file.to_owned(), source.encode(&source.apply(&edits)));
        }
    }
    Ok((statements, files))
}

/// What goes around a statement and the mark in front of it; nothing for any other node.
pub(crate) fn site(node: Node, parent: Node) -> Option<(&'static str, &'static str)> {
    let is_value = |parent: Node| {
        let switch = parent.parent().and_then(|block| block.parent());
        switch.and_then(|switch| syntax::site(switch, switch.parent()?)).is_none()
    };
    match (node.kind(), parent.kind()) {
        ("block", _) => None,
        ("if_statement", "if_statement") | ("throw_statement", "switch_rule") => Some(("{", "}")),
        ("expression_statement", "switch_rule") if !is_value(parent) => Some(("{", "}")),
        _ => syntax::site(node, parent)
            .map(|site| if site == Site::Alone { ("{", "}") } else { ("", "") }),
    }
}

pub(crate) fn describe<'s>(file: &'s str, node: Node, source: &Source) -> Statement<'s> {
    let inner = ["consequence", "body"].iter().find_map(|field| node.child_by_field_name(field));
    let last = inner.and_then(|inner| inner.prev_sibling()).unwrap_or(node);
    let first_line = source.text_of(node).lines().next().unwrap_or_default();
    Statement {
        file,
        position: source.position(node.start_byte()),
        end_line: source.line(last.end_byte()),
        code: first_line.trim_end().chars().take(LONGEST_CODE).collect(),
    }
}
