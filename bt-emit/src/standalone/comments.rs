//! The comments that go with a statement when it is repeated.
//!
//! Checkers can be told to obey any comment, so bt does not judge them by their words. A copy gets
//! the comments on the statement's line and directly above it, and the pairs of switches around it.

use bt_java::{Node, Source};
use std::iter::successors;

/// The words with which comments switch a checker off, and on again.
const SWITCHES: [(&str, &str); 7] = [
    ("off", "on"),
    ("csoff", "cson"),
    ("disable", "enable"),
    ("begin", "end"),
    ("start", "end"),
    ("start", "stop"),
    ("stop", "resume"),
];

#[derive(Default)]
pub struct Comments<'s> {
    pub above: Vec<&'s str>,
    /// With the space before it, or empty.
    pub trailing: &'s str,
    pub below: Vec<&'s str>,
}

/// Those for a copy of the statement that is put at the offset `at` of the same method.
pub fn around<'s>(statement: Node, at: usize, source: &'s Source) -> Comments<'s> {
    let text = |comment: Node| source.spelling(comment.byte_range()).trim_end();
    let before = successors(statement.prev_sibling(), Node::prev_sibling).filter(Node::is_extra);
    let mut comments = Comments { trailing: trailing(statement, source), ..Comments::default() };
    let mut next = statement;
    for comment in before {
        let shares_line =
            |previous: Node| end_line(previous, source) == start_line(comment, source);
        let is_attached = comment.next_sibling() == Some(next)
            && end_line(comment, source) + 1 >= start_line(next, source)
            && !comment.prev_sibling().is_some_and(shares_line);
        if is_attached {
            next = comment;
        }
        match closer(comment, source) {
            // A copy that lies between the two switches needs neither.
            Some(closer)
                if closer.start_byte() > statement.start_byte()
                    && !(comment.start_byte()..closer.start_byte()).contains(&at) =>
            {
                comments.above.push(text(comment));
                comments.below.push(text(closer));
            }
            None if is_attached && !is_closer(comment, source) => {
                comments.above.push(text(comment))
            }
            _ => {}
        }
    }
    comments.above.reverse();
    comments
}

/// The comments after a statement or a brace on its line, with the space before them.
pub fn trailing<'s>(node: Node, source: &'s Source) -> &'s str {
    let after = successors(node.next_sibling(), Node::next_sibling);
    let on_line = |it: &Node| it.is_extra() && start_line(*it, source) == end_line(node, source);
    let last = after.take_while(on_line).last();
    let is_switch = |it: &Node| is_closer(*it, source) || closer(*it, source).is_some();
    let end = last.filter(|it| !is_switch(it)).map_or(node.end_byte(), |it| it.end_byte());
    source.spelling(node.end_byte()..end).trim_end()
}

fn start_line(node: Node, source: &Source) -> usize {
    source.line(node.start_byte())
}

fn end_line(node: Node, source: &Source) -> usize {
    source.line(node.end_byte() - 1)
}

/// The later comment that undoes this one.
fn closer<'t>(comment: Node<'t>, source: &Source) -> Option<Node<'t>> {
    let own = first_words(comment, source);
    if !SWITCHES.iter().any(|(opening, _)| own.iter().any(|word| word == opening)) {
        return None;
    }
    let mut later = successors(comment.next_sibling(), Node::next_sibling);
    later.find(|other| other.is_extra() && are_pair(&own, &first_words(*other, source)))
}

fn is_closer(comment: Node, source: &Source) -> bool {
    let own = first_words(comment, source);
    let mut earlier = successors(comment.prev_sibling(), Node::prev_sibling);
    earlier.any(|other| other.is_extra() && are_pair(&first_words(other, source), &own))
}

/// Whether two comments start alike, up to a word that switches something off and on.
fn are_pair(opening: &[String], closing: &[String]) -> bool {
    let differing = opening.iter().zip(closing).find(|(one, other)| one != other);
    differing.is_some_and(|(one, other)| SWITCHES.contains(&(one, other)))
}

fn first_words(comment: Node, source: &Source) -> Vec<String> {
    let words = source.text_of(comment).split(|it: char| !it.is_alphanumeric());
    words.filter(|word| !word.is_empty()).take(2).map(str::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use bt_java::{member_methods, syntax::statements};

    #[test]
    fn a_copy_gets_the_comments_beside_its_statement_and_the_switches_around_it() {
        let text = "class T { void t() {
            a(); // about a
            // CHECKSTYLE:OFF Magic

            b();
            // noinspection C
            c(); // NOCHECK
            // CHECKSTYLE:ON Magic
            d();
            e();
        } }";
        let source = Source::decode(text.into(), "UTF-8").unwrap();
        let tree = bt_java::parse(&source).unwrap();
        let all = statements(member_methods(&tree, &source).unwrap()[0].body);
        let copy = |index: usize, after: usize| {
            let Comments { above, trailing, below } =
                around(all[index], all[after].end_byte(), &source);
            format!("{above:?}{trailing}{below:?}")
        };
        assert_eq!(copy(0, 4), "[] // about a[]");
        assert_eq!(copy(1, 2), "[][]");
        assert_eq!(
            copy(2, 4),
            r#"["// CHECKSTYLE:OFF Magic", "// noinspection C"] // NOCHECK["// CHECKSTYLE:ON Magic"]"#
        );
        assert_eq!(copy(3, 4), "[][]");
    }
}
