//! Taking the assertions out of a statement, and keeping the calls inside them.

use bt_java::{
    Edit, Node, Source,
    syntax::{children, field, find, is_same_method, name},
};

/// The assertions that only look at their arguments. Others may be helpers that call the main code.
const COMPARING: [&str; 14] = [
    "assertArrayEquals",
    "assertEquals",
    "assertFalse",
    "assertInstanceOf",
    "assertIterableEquals",
    "assertLinesMatch",
    "assertNotEquals",
    "assertNotNull",
    "assertNotSame",
    "assertNull",
    "assertSame",
    "assertThat",
    "assertTrue",
    "fail",
];

/// The assertions that run a lambda.
const RUNNING: [&str; 5] = [
    "assertDoesNotThrow",
    "assertThatThrownBy",
    "assertThrows",
    "assertThrowsExactly",
    "expectThrows",
];

pub struct Unchecker<'a> {
    pub source: &'a Source,
    /// A name that the method does not use.
    pub spare: &'a str,
    /// Reading a field counts as an effect, since it may be what initialises a class.
    pub keeps_reads: bool,
}

impl Unchecker<'_> {
    /// What replaces each assertion in the statement, or the statement itself if it is one.
    pub fn edits(&self, statement: Node) -> Vec<Edit> {
        let may_assert =
            |node: Node| matches!(node.kind(), "expression_statement" | "assert_statement");
        let found = find(statement, is_same_method, may_assert).unwrap_or_default();
        let replace = |node: Node| {
            let kept = self.kept_of(node)?.join(" ");
            let parent = node.parent()?.kind();
            let is_listed = matches!(parent, "block" | "switch_block_statement_group");
            let text = if is_listed { kept } else { format!("{{ {kept} }}") };
            Some(Edit::replace(node.byte_range(), text))
        };
        found.into_iter().filter_map(replace).collect()
    }

    /// Code that goes on whatever these statements throw.
    pub fn guarded(&self, statements: &str) -> String {
        format!("try {{ {statements} }} catch (Throwable {}) {{ }}", self.spare)
    }

    /// Nothing if the statement is no assertion that is known here.
    fn kept_of(&self, statement: Node) -> Option<Vec<String>> {
        let mut call = *children(statement).first()?;
        if statement.kind() == "assert_statement" {
            return Some(self.calls_in(call));
        }
        // A fluent assertion starts at the innermost call.
        let mut later = Vec::new();
        while let Some(inner) = call.child_by_field_name("object").filter(|it| is_call(*it)) {
            later.splice(0..0, arguments(call));
            call = inner;
        }
        let (name, class) = (name(call, self.source), field(call, "object", self.source));
        let mut given = arguments(call);
        if !is_call(call)
            || !["", "Assert", "AssertJUnit", "Assertions", "TestCase"].iter().any(is_named(class))
        {
            None
        } else if RUNNING.contains(&name) {
            let lambda = given.iter().find(|it| it.kind() == "lambda_expression")?;
            let body = lambda.child_by_field_name("body")?;
            let returns = find(body, is_same_method, |it| it.kind() == "return_statement").ok()?;
            let code = match body.kind() {
                "block" => self.source.spelling(body.byte_range()).to_owned(),
                _ => self.calls_in(body).join(" "),
            };
            returns.is_empty().then(|| vec![self.guarded(&code)])
        } else if COMPARING.contains(&name) && (later.is_empty() || name == "assertThat") {
            if name == "assertThat" && given.len() > 1 {
                // The last argument is a matcher.
                given.pop();
            }
            Some(given.into_iter().chain(later).flat_map(|it| self.calls_in(it)).collect())
        } else {
            None
        }
    }

    /// Statements that have the effects of an expression.
    fn calls_in(&self, expression: Node) -> Vec<String> {
        let acts = |node: Node| {
            is_call(node)
                || matches!(
                    node.kind(),
                    "object_creation_expression" | "assignment_expression" | "update_expression"
                )
        };
        let is_conditional = |node: Node| {
            matches!(node.kind(), "ternary_expression" | "switch_expression")
                || matches!(field(node, "operator", self.source), "&&" | "||")
        };
        let is_kept_read = |node: Node| {
            self.keeps_reads
                && matches!(node.kind(), "field_access" | "identifier")
                && node.parent().is_some_and(|parent| parent.kind() != "method_reference")
        };
        let is_unit = |node: Node| acts(node) || is_conditional(node) || is_kept_read(node);
        let units = find(expression, |it| !is_unit(it) && is_same_method(it), is_unit);
        let statement = |unit: Node| {
            let text = self.source.spelling(unit.byte_range());
            if acts(unit) {
                return Some(format!("{text};"));
            }
            let is_kept = self.keeps_reads || !find(unit, is_same_method, acts).ok()?.is_empty();
            is_kept.then(|| format!("{{ Object {} = {text}; }}", self.spare))
        };
        units.unwrap_or_default().into_iter().filter_map(statement).collect()
    }
}

fn is_named(class: &str) -> impl Fn(&&str) -> bool {
    move |name| class == *name || !name.is_empty() && class.ends_with(name)
}

fn is_call(node: Node) -> bool {
    node.kind() == "method_invocation"
}

fn arguments(call: Node) -> Vec<Node> {
    call.child_by_field_name("arguments").map(children).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use bt_java::{member_methods, syntax::statements};

    fn unchecked(statement: &str) -> String {
        let text = format!("class T {{ void t() {{ {statement} }} }}");
        let source = Source::decode(text.into(), "UTF-8").unwrap();
        let tree = bt_java::parse(&source).unwrap();
        let node = statements(member_methods(&tree, &source).unwrap()[0].body)[0];
        let edits = Unchecker { source: &source, spare: "ignored", keeps_reads: false }.edits(node);
        source.apply_within(node.byte_range(), &edits)
    }

    #[test]
    fn the_calls_of_an_assertion_stay_in_their_order() {
        for (before, after) in [
            ("assertEquals(a(), -b().c(d()) + i++);", "a(); b().c(d()); i++;"),
            ("Assert.assertTrue(x);", ""),
            ("assertTrue(a() && b());", "{ Object ignored = a() && b(); }"),
            ("assertThat(a(), is(1));", "a();"),
            ("assertThat(a()).as(\"x\").contains(b());", "a(); b();"),
            ("assertThrows(X.class, () -> a());", "try { a(); } catch (Throwable ignored) { }"),
            ("try { a(); fail(); } catch (X e) { }", "try { a();  } catch (X e) { }"),
            ("if (x) assertNull(a()); else assert b();", "if (x) { a(); } else { b(); }"),
        ] {
            assert_eq!(unchecked(before), after);
        }
    }

    #[test]
    fn a_helper_and_a_soft_assertion_stay_as_they_are() {
        for same in ["assertParses(a());", "softly.assertThat(a()).isNull();", "x = a();"] {
            assert_eq!(unchecked(same), same);
        }
    }
}
