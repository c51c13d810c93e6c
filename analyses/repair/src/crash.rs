//! The tests that would have kept a statement from throwing what a failing test dies of.

use crate::{environment::Environment, syntax::bare};
use bt_java::{
    Node,
    syntax::{children, field, find, name},
};
use bt_stream::Result;
use std::ops::Range;

/// A statement of the suspect's method that was running when a failing test ended.
#[derive(Clone)]
pub struct Crash {
    pub statement: Range<usize>,
    /// What the test threw, with its message.
    pub failure: String,
    /// No method of the project that it calls was running.
    pub is_innermost: bool,
}

/// A test that holds where the statement is safe, and its opposite.
pub type Safeguard = [String; 2];

impl Crash {
    /// javac strikes out those that do not suit the types at hand.
    pub fn safeguards(&self, root: Node, scope: &Environment) -> Result<Vec<Safeguard>> {
        let Range { start, end } = self.statement;
        let Some(statement) = root.named_descendant_for_byte_range(start, end) else {
            return Ok(Vec::new());
        };
        let is_own = |node: Node| {
            node == statement
                || !node.kind().ends_with("block") && !node.kind().ends_with("statement")
        };
        let is = |exceptions: &[&str]| exceptions.iter().any(|one| self.failure.contains(one));
        let mut found = Vec::new();
        for node in find(statement, is_own, |_| true)? {
            let risk = Risk { node, scope };
            if is(&["OutOfBounds", "NegativeArraySize"]) {
                found.extend(risk.bounds(self.is_innermost)?);
            }
            if is(&["OutOfBounds", "NoSuchElement", "EmptyStack"]) {
                found.extend(risk.elements()?);
            }
            if is(&["ClassCast"]) {
                found.extend(risk.cast()?);
            }
            if is(&["by zero"]) {
                found.extend(risk.divisor()?);
            }
        }
        Ok(found)
    }
}

/// An expression that may be the one that threw.
struct Risk<'r> {
    node: Node<'r>,
    scope: &'r Environment<'r>,
}

impl Risk<'_> {
    /// The code of an expression, unless reading it once more could change anything.
    fn code(&self, node: Option<Node>) -> Result<Option<String>> {
        let Environment { source, file, .. } = self.scope;
        let Some(node) = node else { return Ok(None) };
        let code = source.spelling(node.byte_range());
        let is_usable = !code.contains(['\n', '\r']) && !file.has_effects(node)?;
        Ok(is_usable.then(|| code.to_owned()))
    }

    fn part(&self, field: &str) -> Result<Option<String>> {
        self.code(self.node.child_by_field_name(field))
    }

    fn arguments(&self) -> Vec<Node<'_>> {
        self.node.child_by_field_name("arguments").map(children).unwrap_or_default()
    }

    fn bounds(&self, is_innermost: bool) -> Result<Vec<Safeguard>> {
        let (node, arguments) = (self.node, self.arguments());
        let of = |object: Option<String>, length| Vec::from_iter(object.map(|it| it + length));
        let (positions, lengths, may_equal) = match (node.kind(), name(node, self.scope.source)) {
            ("array_access", _) => {
                let index = Vec::from_iter(node.child_by_field_name("index"));
                (index, of(self.part("array")?, ".length"), false)
            }
            ("dimensions_expr", _) => (children(node), Vec::new(), false),
            ("method_invocation", "charAt" | "codePointAt" | "deleteCharAt") => {
                (arguments, of(self.part("object")?, ".length()"), false)
            }
            ("method_invocation", "substring" | "subSequence") => {
                (arguments, of(self.part("object")?, ".length()"), true)
            }
            _ => match self.sizes()? {
                sizes if arguments.len() == 1 && !sizes.is_empty() => (arguments, sizes, false),
                // A method of the project is better at guarding itself.
                _ => (if is_innermost { arguments } else { Vec::new() }, Vec::new(), true),
            },
        };
        let mut found = Vec::new();
        for position in positions.iter().filter_map(|it| self.position(*it).transpose()) {
            let position = position?;
            let is_fixed = position.parse::<u32>().is_ok();
            if !is_fixed {
                found.push(not_negative(&position));
            }
            found.extend(lengths.iter().map(|length| match (is_fixed, may_equal) {
                (true, false) if position == "0" => {
                    [format!("{length} > 0"), format!("{length} == 0")]
                }
                (true, false) => less(&position, length, true),
                (true, true) => opposite(less(length, &position, false)),
                (false, false) => less(&position, length, false),
                (false, true) => opposite(less(length, &position, true)),
            }));
        }
        if let ([start, end], true) = (&positions[..], may_equal && !lengths.is_empty())
            && let (Some(start), Some(end)) = (self.position(*start)?, self.position(*end)?)
        {
            found.extend(in_order(&start, &end));
        }
        Ok(found)
    }

    /// The value that an index has, as it can be read before the statement.
    fn position(&self, index: Node) -> Result<Option<String>> {
        let (index, source) = (bare(index), self.scope.source);
        let is_sum = matches!(field(index, "operator", source), "" | "+" | "-" | "*" | "/");
        let is_number = matches!(
            &*self.scope.type_of(index),
            "" | "int" | "Integer" | "short" | "byte" | "char"
        );
        match index.kind() {
            "update_expression" if !source.text_of(index).starts_with(['+', '-']) => {
                self.code(children(index).pop())
            }
            "ternary_expression" | "string_literal" | "null_literal" => Ok(None),
            _ => self.code(Some(index).filter(|_| is_sum && is_number)),
        }
    }

    /// How the object of a call such as `child(2)` may tell how many it has.
    fn sizes(&self) -> Result<Vec<String>> {
        let Environment { source, model, enclosing, .. } = self.scope;
        let object = self.node.child_by_field_name("object");
        let Some(start) =
            self.code(object)?.map(|it| it + ".").or(object.is_none().then(String::new))
        else {
            return Ok(Vec::new());
        };
        let class = object.map(|it| self.scope.type_of(it)).or(enclosing.first().cloned());
        let (class, called) = (class.unwrap_or_default(), name(self.node, source));
        let mut names = ["Size", "Count"].map(|end| format!("{called}{end}")).to_vec();
        names.retain(|name| model.members(&class).any(|it| it.name == *name && it.is_harmless));
        names.extend(matches!(called, "get" | "remove").then(|| "size".to_owned()));
        Ok(names.iter().map(|name| format!("{start}{name}()")).collect())
    }

    fn elements(&self) -> Result<Option<Safeguard>> {
        let Some(object) = self.part("object")? else { return Ok(None) };
        let asked =
            |method: &str| [format!("{object}.{method}()"), format!("!{object}.{method}()")];
        Ok(match name(self.node, self.scope.source) {
            "next" => Some(asked("hasNext")),
            "nextToken" => Some(asked("hasMoreTokens")),
            "pop" | "peek" | "getFirst" | "getLast" | "removeFirst" | "removeLast" => {
                Some(opposite(asked("isEmpty")))
            }
            _ => None,
        })
    }

    fn cast(&self) -> Result<Option<Safeguard>> {
        let class =
            field(self.node, "type", self.scope.source).split('<').next().unwrap_or_default();
        let value = self.part("value")?.filter(|_| self.node.kind() == "cast_expression");
        let test = value.map(|value| format!("{value} instanceof {class}"));
        Ok(test.map(|test| [test.clone(), format!("!({test})")]))
    }

    fn divisor(&self) -> Result<Option<Safeguard>> {
        let divides = matches!(field(self.node, "operator", self.scope.source), "/" | "%");
        let divisor = self.part("right")?.filter(|_| divides);
        Ok(divisor.map(|divisor| [format!("{divisor} != 0"), format!("{divisor} == 0")]))
    }
}

fn opposite([safe, unsafe_]: Safeguard) -> Safeguard {
    [unsafe_, safe]
}

/// With `is_turned`, the greater is written first.
fn less(small: &str, great: &str, is_turned: bool) -> Safeguard {
    match is_turned {
        false => [format!("{small} < {great}"), format!("{small} >= {great}")],
        true => [format!("{great} > {small}"), format!("{great} <= {small}")],
    }
}

/// That a range does not end before its start. Nobody would repeat an end that a call works out
/// from several values, so those values are left to be tested by themselves.
fn in_order(start: &str, end: &str) -> Option<Safeguard> {
    match end.strip_prefix(&format!("{start} + ")) {
        Some(length) => Some(not_negative(length)),
        None => (!end.contains(',')).then(|| opposite(less(end, start, true))),
    }
}

fn not_negative(position: &str) -> Safeguard {
    match position.strip_suffix("- 1").or(position.strip_suffix("-1")) {
        Some(rest) if !rest.is_empty() => less("0", rest.trim_end(), true),
        _ => opposite(less(position, "0", false)),
    }
}

#[cfg(test)]
mod tests {
    use super::Crash;
    use crate::{environment::Environment, tests::file_with};

    /// The tests that make a statement safe.
    fn safe(statement: &str, exception: &str) -> Vec<String> {
        let (model, source, at) = file_with(statement);
        let tree = bt_java::parse(&source).unwrap();
        let root = tree.root_node();
        let place = root.named_descendant_for_byte_range(at.start, at.end).unwrap();
        let crash = Crash { statement: at, failure: exception.to_owned(), is_innermost: true };
        let found = crash.safeguards(root, &Environment::at(place, root, &source, model)).unwrap();
        found.into_iter().map(|[safe, _]| safe).collect()
    }

    #[test]
    fn an_index_must_lie_within_what_it_indexes() {
        let bounds = |statement| safe(statement, "java.lang.IndexOutOfBoundsException");
        assert_eq!(bounds("n = a[i++];"), ["i >= 0", "i < a.length"]);
        assert_eq!(bounds("c = s.charAt(i - 1);"), ["i > 0", "i - 1 < s.length()"]);
        assert_eq!(
            bounds("s = s.substring(2, i);"),
            ["s.length() >= 2", "i >= 0", "i <= s.length()", "2 <= i"]
        );
        assert_eq!(bounds("s.substring(i, i + n);").pop().unwrap(), "n >= 0");
        assert_eq!(bounds("book.page(0);"), ["book.pageCount() > 0"]);
    }

    #[test]
    fn only_what_can_throw_the_exception_is_made_safe() {
        let statement = "if ((A) o == it.next()) n = a[1] / i;";
        assert_eq!(safe(statement, "java.lang.ClassCastException"), ["o instanceof A"]);
        assert_eq!(safe(statement, "java.util.NoSuchElementException"), ["it.hasNext()"]);
        assert_eq!(safe("n = a[1] / i;", "java.lang.ArithmeticException: / by zero"), ["i != 0"]);
        assert!(safe(statement, "java.lang.IllegalStateException").is_empty());
        assert!(safe("if (i > 0) n = a[1];", "ArrayIndexOutOfBoundsException").is_empty());
    }

    #[test]
    fn an_expression_with_effects_is_not_read_twice() {
        assert!(safe("n = a[in.read()];", "IndexOutOfBoundsException").is_empty());
    }
}
