//! Putting new lines between existing ones, with the file's own indentation and line ends.

use bt_java::{Edit, MemberMethod, Node, Source};
use std::collections::BTreeMap;

/// One level of indentation in the Java that we ship.
const OWN_STEP: &str = "    ";

/// How much of a file's start shows how it is indented.
const SAMPLED_BYTES: usize = 16 << 10;

/// The white space of one method.
pub struct Layout<'a> {
    source: &'a Source,
    /// The indentation of the method, and of its statements.
    pub outer: String,
    pub inner: String,
}

impl<'a> Layout<'a> {
    pub fn of(method: &MemberMethod, source: &'a Source) -> Layout<'a> {
        let outer = indentation(source, method.node.start_byte()).to_owned();
        let first =
            method.body.named_child(0).map_or("", |first| indentation(source, first.start_byte()));
        let inner = if first.len() > outer.len() {
            first.to_owned()
        } else {
            format!("{outer}{}", step_of(source))
        };
        Layout { source, outer, inner }
    }

    /// One level of indentation.
    pub fn step(&self) -> &str {
        self.inner.strip_prefix(&self.outer).unwrap_or(&self.inner)
    }

    /// A line among the members of the class.
    pub fn member(&self, text: &str) -> String {
        format!("{}{text}", self.outer)
    }

    /// A line among the statements of the method.
    pub fn statement(&self, text: &str) -> String {
        format!("{}{text}", self.inner)
    }

    /// Puts whole lines after a statement or brace and the comments on its line. Comments on later
    /// lines stay with what follows.
    pub fn lines_after(&self, previous: Node, lines: &[String]) -> Edit {
        let line = self.source.line(previous.end_byte());
        let trails = |node: &Node| {
            (node.is_extra() || node.kind() == ";") && self.source.line(node.start_byte()) == line
        };
        let next = std::iter::successors(previous.next_sibling(), Node::next_sibling)
            .find(|node| !trails(node));
        self.lines_before(next.map_or(previous.end_byte(), |next| next.start_byte()), lines)
    }

    /// Puts whole lines in place of the blank ones before the token at an offset.
    pub fn lines_before(&self, at: usize, lines: &[String]) -> Edit {
        let text = self.source.text();
        let gap_start = text[..at].trim_end_matches([' ', '\t', '\r', '\n']).len();
        let gap = &text[gap_start..at];
        let newline = self.source.newline();
        let body: String = lines.iter().map(|line| format!("{line}{newline}")).collect();
        match (gap.find('\n'), gap.rfind('\n')) {
            (Some(first), Some(last)) => {
                Edit::replace(gap_start + first + 1..gap_start + last + 1, body)
            }
            _ => {
                let indentation =
                    if text[at..].starts_with('}') { &self.outer } else { &self.inner };
                Edit::replace(gap_start..at, format!("{newline}{body}{indentation}"))
            }
        }
    }
}

/// One level of a file's indentation: what most often follows a line that opens a block.
fn step_of(source: &Source) -> &str {
    let text = source.text();
    let end = (0..=SAMPLED_BYTES.min(text.len())).rfind(|end| text.is_char_boundary(*end));
    let sample = text[..end.unwrap_or(0)].lines();
    let lines: Vec<&str> = sample.filter(|line| !line.trim().is_empty()).collect();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for pair in lines.windows(2).filter(|pair| pair[0].trim_end().ends_with('{')) {
        let step = leading_space(pair[1]).strip_prefix(leading_space(pair[0]));
        if let Some(step) = step.filter(|step| !step.is_empty()) {
            *counts.entry(step).or_default() += 1;
        }
    }
    counts.into_iter().max_by_key(|(_, count)| *count).map_or(OWN_STEP, |(step, _)| step)
}

/// Gives Java that we ship the indentation and the line ends of a file of the project.
pub fn in_style_of(model: &Source, text: &str) -> String {
    let step = step_of(model);
    let restyle = |line: &str| {
        let levels = leading_space(line).len() / OWN_STEP.len();
        format!("{}{}{}", step.repeat(levels), &line[levels * OWN_STEP.len()..], model.newline())
    };
    text.lines().map(restyle).collect()
}

fn leading_space(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The white space that starts the line of an offset.
fn indentation(source: &Source, at: usize) -> &str {
    leading_space(&source.text()[source.text()[..at].rfind('\n').map_or(0, |end| end + 1)..at])
}

/// Puts code before the token at an offset: on a line of its own if that token starts one.
pub fn put_before(source: &Source, at: usize, code: &str) -> Edit {
    let indentation = indentation(source, at);
    let before = &source.text()[..at];
    let starts_line = before
        .strip_suffix(indentation)
        .is_some_and(|rest| rest.is_empty() || rest.ends_with('\n'));
    Edit::insert(
        at,
        if starts_line {
            format!("{code}{}{indentation}", source.newline())
        } else {
            format!("{code} ")
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shipped_java_gets_the_indentation_and_line_ends_of_the_project() {
        let styled = |model: &str| {
            let model = Source::decode(model.into(), "UTF-8").unwrap();
            in_style_of(&model, "class R {\n    /**\n     * Runs.\n     */\n        deep();\n")
        };
        assert_eq!(
            styled("class A {\r\n\r\n\tvoid a() {\r\n\t\tb();\r\n\t}\r\n}"),
            "class R {\r\n\t/**\r\n\t * Runs.\r\n\t */\r\n\t\tdeep();\r\n"
        );
        assert_eq!(
            styled("class A {\n  int a;\n}"),
            "class R {\n  /**\n   * Runs.\n   */\n    deep();\n"
        );
    }
}
