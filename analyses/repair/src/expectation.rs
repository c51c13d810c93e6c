//! What the failing tests expect: the values that a missing `return` could give, and the exceptions
//! that a missing `throw` could throw.

use bt_java::{Source, syntax::find};
use bt_lab::{Returned, TestCode, Traced};
use bt_model::Model;
use bt_stream::Result;
use std::collections::BTreeSet;

/// The first literals of a failing assertion are the likeliest to be what it expects.
const MAX_RETURNED: usize = 2;

#[derive(Default)]
pub struct Expectation {
    /// The numbers, characters and strings in the failing statements, as they are written.
    pub literals: Vec<String>,
    /// The words and the punctuation in the strings of the tests, each as a literal of its own.
    pub cases: Vec<String>,
    /// The names in the tests that are written as constants are.
    pub constants: BTreeSet<String>,
    /// Binary names.
    pub exceptions: Vec<String>,
    /// The words in the names of the tests.
    pub topic: BTreeSet<String>,
    /// The words in their code.
    pub words: BTreeSet<String>,
}

impl Expectation {
    pub fn of(tests: &[(&Traced, TestCode)], model: &Model) -> Result<Expectation> {
        let mut expectation = Expectation::default();
        for (traced, code) in tests {
            expectation.topic.extend(bt_locate::words(&traced.test.name));
            expectation.take_cases(&code.method);
            expectation.words.extend(bt_locate::words(&code.method));
            expectation.take(code, traced.test.failure.as_deref().unwrap_or_default(), model)?;
            let names = code.method.split(|it: char| !it.is_alphanumeric() && it != '_');
            expectation
                .constants
                .extend(names.filter(|it| !it.contains(char::is_lowercase)).map(String::from));
        }
        Ok(expectation)
    }

    fn take_cases(&mut self, method: &str) {
        let plain = ["\\\\", "\\\"", "'\"'", "\\n", "\\r", "\\t"]
            .iter()
            .fold(method.to_owned(), |code, it| code.replace(it, " "));
        for text in plain.lines().flat_map(|line| line.split('"').skip(1).step_by(2)) {
            let words =
                text.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
            let marks = text.chars().filter(|it| it.is_ascii_punctuation() && *it != '\\');
            let marks = marks.map(|mark| format!("'{}'", mark.escape_default()));
            words
                .map(|word| format!("\"{word}\""))
                .chain(marks)
                .for_each(|it| add(&mut self.cases, it));
        }
    }

    fn take(&mut self, code: &TestCode, failure: &str, model: &Model) -> Result<()> {
        // JUnit names the exception that an annotation or `assertThrows` waited for.
        let message = failure.split_once(':').map_or("", |(_, message)| message);
        let awaited =
            message.split("but ").next().filter(|part| part.to_lowercase().contains("expected"));
        let words = awaited.unwrap_or_default().split([' ', '<', '>', ',']);
        let mut exceptions: Vec<String> = words
            .filter(|word| word.contains('.') && is_exception(word))
            .map(String::from)
            .collect();
        let wrapped = format!("class Test {{ void test() {{\n{}\n}} }}", code.failing);
        let source = Source::decode(wrapped.into_bytes(), "UTF-8")?;
        if let Ok(tree) = bt_java::parse(&source) {
            for node in find(tree.root_node(), |_| true, |_| true)? {
                let text = source.spelling(node.byte_range());
                match node.kind() {
                    "catch_type" if is_exception(text) => {
                        exceptions.push(binary_name(text, &code.file, model))
                    }
                    "string_literal" | "character_literal" | "decimal_integer_literal" => {
                        let is_negative = source.text()[..node.start_byte()].ends_with("(-");
                        add(
                            &mut self.literals,
                            format!("{}{text}", if is_negative { "-" } else { "" }),
                        );
                    }
                    _ => {}
                }
            }
        }
        exceptions.into_iter().for_each(|exception| add(&mut self.exceptions, exception));
        Ok(())
    }

    /// What an early return could give, each with its code, the plainest first.
    pub fn returned(&self, java_type: &str, variables: &[String]) -> Vec<(Returned, String)> {
        let primitive = |kind: &'static str, values: Vec<&str>| {
            values
                .into_iter()
                .map(|one| (Returned::Primitive(kind, one.into()), one.into()))
                .collect()
        };
        let expected = |fits: fn(&str) -> bool| {
            self.literals
                .iter()
                .map(String::as_str)
                .filter(move |code| fits(code))
                .take(MAX_RETURNED)
        };
        let numbers = || {
            let others = expected(|code| code.parse::<i32>().is_ok());
            ["0", "-1"]
                .into_iter()
                .chain(others.filter(|code| !["0", "-1"].contains(code)))
                .collect()
        };
        let mut values: Vec<(Returned, String)> = match java_type {
            "void" => vec![(Returned::Null, String::new())],
            "boolean" => primitive("boolean", vec!["false", "true"]),
            "int" => primitive("int", numbers()),
            "long" => primitive("long", numbers()),
            "float" => primitive("float", numbers()),
            "double" => primitive("double", numbers()),
            "byte" | "short" | "char" => Vec::new(),
            _ => vec![(Returned::Null, "null".to_owned())],
        };
        values.extend(
            variables
                .iter()
                .enumerate()
                .filter(|(_, name)| {
                    name.contains(char::is_lowercase) || self.constants.contains(*name)
                })
                .map(|(index, name)| (Returned::Variable(index), name.clone())),
        );
        if java_type == "String" {
            let plain = expected(|code| {
                code.len() > 2 && code.starts_with('"') && !code.contains(['\\', '\n'])
            });
            let text =
                |code: &str| (Returned::Text(code.trim_matches('"').to_owned()), code.to_owned());
            values.extend(["\"\""].into_iter().chain(plain).map(text));
        }
        values
    }
}

fn add(all: &mut Vec<String>, one: String) {
    if !all.contains(&one) {
        all.push(one);
    }
}

/// A test that catches `Exception` does not say what it expects.
fn is_exception(name: &str) -> bool {
    let simple = name.rsplit('.').next().unwrap_or_default();
    simple.ends_with("Exception") && simple != "Exception" && !name.contains('|')
}

fn binary_name(name: &str, test_file: &str, model: &Model) -> String {
    let imports =
        test_file.lines().filter_map(|line| line.trim().strip_prefix("import ")?.strip_suffix(';'));
    let mut imported = imports.filter(|import| import.ends_with(&format!(".{name}")));
    let import = imported.next();
    let namesakes = model.classes().filter(|class| class.path.last().is_some_and(|it| it == name));
    match namesakes.min_by_key(|class| import != Some(&class.name.replace('$', "."))) {
        Some(class) => class.name.clone(),
        None if name.contains('.') => name.to_owned(),
        None => import.map_or(format!("java.lang.{name}"), String::from),
    }
}

#[cfg(test)]
mod tests {
    use super::Expectation;
    use bt_lab::TestCode;

    fn of(failing: &str, failure: &str) -> Expectation {
        let file = "import java.io.IOException;".to_owned();
        let code = TestCode { file, failing: failing.to_owned(), ..TestCode::default() };
        let mut expectation = Expectation::default();
        expectation.take(&code, failure, &Default::default()).unwrap();
        expectation
    }

    #[test]
    fn an_exception_is_expected_where_the_test_catches_it_or_junit_missed_it() {
        let caught =
            of("try { read(); fail(); } catch (IOException expected) {}", "AssertionError");
        assert_eq!(caught.exceptions, ["java.io.IOException"]);
        let other = "java.lang.Exception: Unexpected exception, expected<a.BadException> but was<a.WorseException>";
        assert_eq!(of("read();", other).exceptions, ["a.BadException"]);
    }

    #[test]
    fn an_early_return_may_give_what_the_assertion_names() {
        let values = of("assertEquals(-7, count(null));", "").returned("int", &["n".to_owned()]);
        assert_eq!(Vec::from_iter(values.iter().map(|(_, code)| code)), ["0", "-1", "-7", "n"]);
    }
}
