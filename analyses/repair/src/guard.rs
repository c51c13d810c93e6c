//! A guard that the code may lack, and how it is written in the style of its file.

use crate::condition::Excerpt;
use bt_java::Source;

/// What happens when the new condition holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guard {
    /// The statement is left out, or several together are.
    Skip,
    Continue,
    /// With the code of the value, which is empty in a `void` method.
    Return(String),
    /// With the binary name of the class.
    Throw(String),
}

impl Guard {
    /// The statement under the new `if`, for a guard that goes before the suspect.
    pub fn jump(&self, message: Option<&str>, source: &Source) -> Option<String> {
        Some(match self {
            Guard::Skip => return None,
            Guard::Continue => "continue;".to_owned(),
            Guard::Return(value) if value.is_empty() => "return;".to_owned(),
            Guard::Return(value) => format!("return {value};"),
            Guard::Throw(class) => {
                let message = message.map(bt_java::syntax::string_literal).unwrap_or_default();
                format!("throw new {}({message});", shortest(class, source.text()))
            }
        })
    }

    /// The excerpt's statements with the guard. For [`Guard::Skip`], `condition` is when they do run.
    pub fn written(&self, excerpt: &Excerpt, condition: &str, message: Option<&str>) -> String {
        let source = &excerpt.source;
        let (newline, statement) = (source.newline(), excerpt.text(&excerpt.range));
        let before = &source.text()[..excerpt.statement.start];
        let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
        let indent = &line[..line.len() - line.trim_start().len()];
        let unit = if indent.contains('\t') { "\t" } else { step(source.text()) };
        let open = match own_line_braces(source.text()) {
            true => format!("if ({condition}){newline}{indent}{{{newline}{indent}{unit}"),
            false => format!("if ({condition}) {{{newline}{indent}{unit}"),
        };
        let text = match self.jump(message, source) {
            Some(jump) => format!("{open}{jump}{newline}{indent}}}{newline}{indent}{statement}"),
            None => {
                let indented = |(number, line): (usize, &str)| match number == 0 || line.is_empty()
                {
                    true => line.to_owned(),
                    false => format!("{unit}{line}"),
                };
                let inner = Vec::from_iter(statement.split(newline).enumerate().map(indented));
                let inner = inner.join(newline);
                format!("{open}{inner}{newline}{indent}}}")
            }
        };
        // The whole body of a branch or a loop must stay one statement, and take no `else`.
        if excerpt.is_alone { format!("{{ {text} }}") } else { text }
    }
}

fn shortest(class: &str, file: &str) -> String {
    let (package, simple) = class.rsplit_once('.').unwrap_or(("", class));
    let known =
        [format!("import {class};"), format!("import {package}.*;"), format!("package {package};")];
    let is_known = package == "java.lang" || known.iter().any(|line| file.contains(line));
    if is_known { simple } else { class }.replace('$', ".")
}

/// One level of indentation.
fn step(file: &str) -> &'static str {
    let is_shallow = |line: &str| {
        line.strip_prefix("  ").is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    };
    if file.lines().any(is_shallow) { "  " } else { "    " }
}

fn own_line_braces(file: &str) -> bool {
    let count = |wanted: fn(&str) -> bool| file.lines().filter(|line| wanted(line.trim())).count();
    count(|line| line == "{") > count(|line| line.ends_with(") {"))
}
