//! The text of the statements that a fragment repeats, and of the row that it runs.

use super::{comments, unchecked::Unchecker};
use crate::{
    form::{Alone, Row},
    layout::Layout,
};
use bt_java::{
    Edit, MemberMethod, Node, Source,
    syntax::{self, words},
};
use std::collections::HashSet;

pub struct Copies<'a> {
    source: &'a Source,
    alone: &'a Alone,
    layout: Layout<'a>,
    statements: Vec<Node<'a>>,
    /// A name that the method does not use.
    spare: String,
}

impl<'a> Copies<'a> {
    pub fn new(alone: &'a Alone, method: &MemberMethod<'a>, source: &'a Source) -> Self {
        let taken: HashSet<&str> = words(source.text_of(method.node)).collect();
        let mut spare = "ignored".to_owned();
        while taken.contains(spare.as_str()) {
            spare += "Too";
        }
        let (layout, statements) = (Layout::of(method, source), syntax::statements(method.body));
        Copies { source, alone, layout, statements, spare }
    }

    /// The lines of a statement that is repeated at the offset `at`. `start` goes before it.
    pub fn lines(&self, index: usize, start: &str, at: usize) -> Vec<String> {
        let statement = self.statements[index];
        let mut code =
            self.source.apply_within(statement.byte_range(), &self.unchecking(index, statement));
        if code.is_empty() {
            return Vec::new();
        }
        // A declaration cannot be guarded, so a fragment that needs a failed one fails with it.
        let declares = statement.kind() == "local_variable_declaration" || !start.is_empty();
        if self.failed(index) && !declares {
            code = self.unchecker().guarded(&code);
        }
        let comments = comments::around(statement, at, self.source);
        let code = format!("{start}{code}{}", comments.trailing);
        let lines = comments.above.into_iter().chain([code.as_str()]).chain(comments.below);
        lines.map(|line| self.layout.statement(line)).collect()
    }

    /// What takes the place of a table and its loop. The first line is not indented.
    pub fn row(&self, Row { table, index, repeats_earlier }: &Row) -> String {
        let last = table.statements.end - 1;
        let Some(body) = self.statements[last].child_by_field_name("body") else {
            return String::new();
        };
        let newline = format!("{}{}", self.source.newline(), self.layout.inner);
        let run = |row: usize, edits: &[Edit]| {
            let code = if table.continues {
                format!("do {} while (false);", self.source.apply_within(body.byte_range(), edits))
            } else {
                self.contents(body, edits, &newline)
            };
            format!("{}{newline}{code}", table.rows[row])
        };
        let unchecking = self.unchecking(last, body);
        let earlier = (0..*index).filter(|_| *repeats_earlier).map(|row| {
            let code = format!("{}{newline}", run(row, &unchecking));
            if self.failed(last) { self.unchecker().guarded(&code) } else { format!("{{ {code}}}") }
        });
        Vec::from_iter(earlier.chain([run(*index, &[])])).join(&newline)
    }

    /// A loop's body without its braces, moved out by one level.
    fn contents(&self, body: Node, edits: &[Edit], newline: &str) -> String {
        let braces = usize::from(body.kind() == "block");
        let range = body.start_byte() + braces..body.end_byte() - braces;
        let text = self.source.apply_within(range, edits);
        // The indentation inside a text block is part of its value.
        if text.contains("\"\"\"") {
            return text.trim().to_owned();
        }
        text.trim().replace(&format!("{newline}{}", self.layout.step()), newline)
    }

    fn failed(&self, index: usize) -> bool {
        self.alone.failed.as_ref().is_some_and(|failed| failed.contains(&index))
    }

    /// `part` is the statement with this index, or lies inside it.
    fn unchecking(&self, index: usize, part: Node) -> Vec<Edit> {
        let keeps_reads = self.alone.initialising.contains(&index);
        let edits = |_| Unchecker { keeps_reads, ..self.unchecker() }.edits(part);
        self.alone.failed.as_ref().map(edits).unwrap_or_default()
    }

    fn unchecker(&self) -> Unchecker<'_> {
        Unchecker { source: self.source, spare: &self.spare, keeps_reads: false }
    }
}
