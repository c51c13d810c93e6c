//! Finding the loops of a test that go over a literal table.

use crate::form::Table;
use bt_java::{
    MemberMethod, Node, Source,
    syntax::{children, declarators, field, find, is_same_method, name, statements},
};
use bt_stream::records::Local;
use std::iter::successors;

/// Each row may have to repeat the table, or the rows before it.
const MOST_ROWS: usize = 300;

const LOOPS: [&str; 4] =
    ["for_statement", "enhanced_for_statement", "while_statement", "do_statement"];

/// Those among the method's top-level statements.
pub fn tables(method: &MemberMethod, locals: &[Local], source: &Source) -> Vec<Table> {
    let finder = Finder { source, locals, statements: statements(method.body) };
    (0..finder.statements.len()).filter_map(|index| finder.table(index)).collect()
}

struct Finder<'a> {
    source: &'a Source,
    locals: &'a [Local],
    statements: Vec<Node<'a>>,
}

/// An array or a list whose elements are written out.
struct Literal<'a> {
    elements: Vec<Node<'a>>,
    /// That of an array, without spaces. A list has none.
    array_type: Option<String>,
}

impl<'a> Finder<'a> {
    fn table(&self, index: usize) -> Option<Table> {
        let statement = self.statements[index];
        let (start, rows) = match statement.kind() {
            "enhanced_for_statement" => self.each(index)?,
            "for_statement" => (index, self.counted(statement)?),
            _ => return None,
        };
        let is_jump = |node: Node| {
            matches!(node.kind(), "return_statement" | "break_statement" | "continue_statement")
        };
        let jumps = find(statement, is_same_method, is_jump).ok()?;
        let leaves =
            |jump: &&Node| jump.kind() == "return_statement" || target(**jump) == Some(statement);
        let kinds = Vec::from_iter(jumps.iter().filter(leaves).map(|jump| jump.kind()));
        let only_continues = kinds.iter().all(|kind| *kind == "continue_statement");
        let table = Table { statements: start..index + 1, rows, continues: !kinds.is_empty() };
        (only_continues && (2..=MOST_ROWS).contains(&table.rows.len())).then_some(table)
    }

    /// For `for (T row : table)`: the first statement that the rows replace, and the rows.
    fn each(&self, index: usize) -> Option<(usize, Vec<String>)> {
        let (source, statement) = (self.source, self.statements[index]);
        let value = statement.child_by_field_name("value")?;
        let (literal, start) = match self.literal(value, "") {
            Some(literal) => (literal, Some(index)),
            None => (self.named(value)?, self.needless_declaration(index, value)),
        };
        let [own_type, dimensions] = ["type", "dimensions"].map(|it| field(statement, it, source));
        let head = format!("{own_type} {}{dimensions}", name(statement, source));
        // Under another type, an element could be converted differently.
        let row_type = without_spaces(&format!("{own_type}{dimensions}[]"));
        let start = start.filter(|_| literal.array_type.as_ref().is_none_or(|it| *it == row_type));
        let table = source.spelling(value.byte_range());
        let row = |(at, element): (usize, &Node)| match (start, &literal.array_type) {
            (Some(_), _) => format!("{head} = {};", source.spelling(element.byte_range())),
            (None, Some(_)) => format!("{head} = {table}[{at}];"),
            (None, None) => format!("{head} = {table}.get({at});"),
        };
        Some((start.unwrap_or(index), literal.elements.iter().enumerate().map(row).collect()))
    }

    /// The statement before a loop, if it declares a table that only the loop's head names.
    fn needless_declaration(&self, index: usize, table: Node) -> Option<usize> {
        let (name, before) = (self.source.text_of(table), index.checked_sub(1)?);
        let local = self.locals.iter().find(|local| local.name == name)?;
        let is_name = |node: Node| node.kind() == "identifier" && self.source.text_of(node) == name;
        let mentions = find(self.statements[index], |_| true, is_name).ok()?;
        let declared = self.locals.iter().filter(|local| local.declared == Some(before)).count();
        (local.declared == Some(before)
            && local.used == [index]
            && declared == 1
            && mentions.len() == 1)
            .then_some(before)
    }

    /// The rows of `for (int i = 0; i < table.length; i++)`.
    fn counted(&self, statement: Node) -> Option<Vec<String>> {
        let source = self.source;
        let only = |part: &str| {
            let all = Vec::from_iter(statement.children_by_field_name(part, &mut statement.walk()));
            all.first().copied().filter(|_| all.len() == 1)
        };
        let (init, condition, update) = (only("init")?, only("condition")?, only("update")?);
        let [declarator] = declarators(init)[..] else { return None };
        let counter = name(declarator, source);
        let first: usize = field(declarator, "value", source).parse().ok()?;
        let update = without_spaces(source.text_of(update));
        let step: usize = match update.replacen(counter, "", 1).as_str() {
            "++" => 1,
            other => other.strip_prefix("+=")?.parse().ok().filter(|step| *step > 0)?,
        };
        let table = condition.child_by_field_name("right")?.child_by_field_name("object")?;
        let name = source.text_of(table);
        let ends = ["length", "size()"].map(|size| format!("{counter}<{name}.{size}"));
        let is_plain = ends.contains(&without_spaces(source.text_of(condition)))
            && !self.assigns(statement.child_by_field_name("body")?, counter);
        let rows = (first..self.named(table)?.elements.len()).step_by(step);
        let head = format!("{} {counter}", field(init, "type", source));
        is_plain.then(|| rows.map(|row| format!("{head} = {row};")).collect())
    }

    /// The table that a variable or a field starts with, unless it is given another.
    fn named(&self, table: Node<'a>) -> Option<Literal<'a>> {
        let (source, wanted) = (self.source, self.source.text_of(table));
        let scopes = Vec::from_iter(successors(table.parent(), Node::parent));
        let scopes = match self.locals.iter().find(|local| local.name == wanted) {
            Some(local) => vec![self.statements.get(local.declared?)?.parent()?],
            None => scopes.into_iter().filter(|node| node.kind() == "class_body").collect(),
        };
        let (scope, declaration, declarator) = scopes.into_iter().find_map(|scope| {
            children(scope).into_iter().find_map(|declaration| {
                let mut all = declarators(declaration).into_iter();
                Some((scope, declaration, all.find(|it| name(*it, source) == wanted)?))
            })
        })?;
        let declared_type =
            [field(declaration, "type", source), field(declarator, "dimensions", source)].concat();
        self.literal(declarator.child_by_field_name("value")?, &declared_type)
            .filter(|_| !self.assigns(scope, wanted))
    }

    fn literal(&self, value: Node<'a>, declared_type: &str) -> Option<Literal<'a>> {
        let source = self.source;
        let array = |initialiser, array_type: &str| Literal {
            elements: children(initialiser),
            array_type: Some(without_spaces(array_type)),
        };
        match value.kind() {
            "array_initializer" => Some(array(value, declared_type)),
            "array_creation_expression" => {
                let parts = ["type", "dimensions"].map(|part| field(value, part, source));
                Some(array(value.child_by_field_name("value")?, &parts.concat()))
            }
            "method_invocation" => {
                let class = field(value, "object", source).trim_start_matches("java.util.");
                let elements = children(value.child_by_field_name("arguments")?);
                matches!((class, name(value, source)), ("" | "Arrays", "asList") | ("List", "of"))
                    .then_some(Literal { elements, array_type: None })
            }
            _ => None,
        }
    }

    fn assigns(&self, code: Node, variable: &str) -> bool {
        let assigns = |node: Node| {
            matches!(node.kind(), "assignment_expression" | "update_expression")
                && children(node).first().is_some_and(|target| {
                    self.source.text_of(*target).rsplit('.').next() == Some(variable)
                })
        };
        !find(code, |_| true, assigns).is_ok_and(|found| found.is_empty())
    }
}

/// The statement that a `break` or a `continue` without a label leaves.
fn target(jump: Node) -> Option<Node> {
    let is_target = |node: &Node| {
        LOOPS.contains(&node.kind())
            || node.kind() == "switch_expression" && jump.kind() == "break_statement"
    };
    successors(jump.parent(), Node::parent).find(is_target).filter(|_| children(jump).is_empty())
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows of a loop in a class with two tables.
    fn rows(statement: &str) -> Vec<String> {
        let text = format!(
            "class T {{ int[][] ROWS = {{{{1}}, {{2}}, {{3}}}}; int[] moved = {{1, 2}};
               void s() {{ moved = null; }} void t() {{ {statement} }} }}"
        );
        let source = Source::decode(text.into(), "UTF-8").unwrap();
        let tree = bt_java::parse(&source).unwrap();
        let found = tables(&bt_java::member_methods(&tree, &source).unwrap()[1], &[], &source);
        found.into_iter().flat_map(|table| table.rows).collect()
    }

    #[test]
    fn each_row_declares_the_variable_of_the_loop() {
        assert_eq!(rows("for (int[] r : ROWS) a(r);")[2], "int[] r = ROWS[2];");
        assert_eq!(
            rows("for (int i = 0; i < ROWS.length; i += 2) a(i);"),
            ["int i = 0;", "int i = 2;"]
        );
        assert_eq!(rows("for (int n : new int[] {4, 5}) a(n);"), ["int n = 4;", "int n = 5;"]);
        assert_eq!(
            rows("for (Object n : new Long[] {4L, 5L}) a(n);")[0],
            "Object n = new Long[] {4L, 5L}[0];"
        );
        assert_eq!(
            rows("for (int n : List.of(4, 5)) for (;;) break;"),
            ["int n = 4;", "int n = 5;"]
        );
    }

    #[test]
    fn a_loop_stays_if_its_rows_are_not_known_or_may_not_all_run() {
        for statement in [
            "for (int n : moved) a(n);",
            "for (int n : made()) a(n);",
            "for (int[] r : ROWS) if (a(r)) break;",
            "for (int[] r : ROWS) if (a(r)) return;",
            "for (int i = 0; i < ROWS.length; i++) a(i++);",
            "for (int i = 0; i < ROWS.length - 1; i++) a(i);",
        ] {
            assert_eq!(rows(statement), [""; 0], "{statement}");
        }
    }
}
