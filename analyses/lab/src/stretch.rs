//! The statements that one new `if` can hold together: those from one statement to the end of its
//! block, or to the jump with which the block ends.

use crate::blanks::{assigned, blanks, within};
use bt_java::{
    Node, Source,
    syntax::{field, is_jump, name},
};

/// The probes of a block nest once for each statement, and a guard around more is seldom meant.
const MAX_STATEMENTS: usize = 10;

/// Where the stretch from `first` on ends. There is none if a smaller guard would do the same, or if
/// the code would not compile with it.
pub(crate) fn end(first: Node, ancestors: &[Node], source: &Source) -> Option<usize> {
    let [.., holder, block] = ancestors else { return None };
    let siblings = std::iter::successors(Some(first), Node::next_named_sibling);
    let mut statements: Vec<Node> =
        siblings.filter(|node| !node.is_extra()).take(MAX_STATEMENTS + 2).collect();
    let jump = statements.pop_if(|last| is_jump(*last));
    let last = *statements.last()?;
    let fits = matches!(block.kind(), "block" | "constructor_body")
        && statements.iter().all(|it| it.kind() != "explicit_constructor_invocation")
        && (2..=MAX_STATEMENTS).contains(&statements.len());
    let is_sound = || match jump {
        Some(jump) => !declares_for(&statements, jump, source),
        None => completes(last) && !has_plainer_guard(first, *holder, source),
    };
    (fits && is_sound() && !assigns_outer_blank(&statements, ancestors, source))
        .then(|| last.end_byte())
}

/// Whether javac is sure to let code follow the statement. Otherwise it may count on the block not ending.
fn completes(statement: Node) -> bool {
    match statement.kind() {
        "if_statement" => statement.child_by_field_name("alternative").is_none(),
        kind => matches!(kind, "expression_statement" | "enhanced_for_statement"),
    }
}

/// Whether a `continue`, a `return` or one more clause leaves out the rest of the block too.
fn has_plainer_guard(first: Node, holder: Node, source: &Source) -> bool {
    let mut earlier = std::iter::successors(first.prev_named_sibling(), Node::prev_named_sibling);
    match holder.kind() {
        "for_statement" | "enhanced_for_statement" | "while_statement" | "method_declaration" => {
            true
        }
        "if_statement" => {
            field(holder, "alternative", source).is_empty() && earlier.all(|node| node.is_extra())
        }
        _ => false,
    }
}

/// Whether the jump uses a name that the statements declare, and that a guard would hide from it.
fn declares_for(statements: &[Node], jump: Node, source: &Source) -> bool {
    let is_name = |node: Node| matches!(node.kind(), "identifier" | "type_identifier");
    let used: Vec<&str> = within(jump, is_name).into_iter().map(|it| source.text_of(it)).collect();
    let declares = |node: Node| {
        node.kind().ends_with("_declaration")
            || matches!(node.kind(), "variable_declarator" | "instanceof_expression")
    };
    let mut declarations = statements.iter().flat_map(|one| within(*one, declares));
    declarations.any(|node| used.contains(&name(node, source)))
        || statements.iter().any(|one| !within(*one, |it| it.kind() == "record_pattern").is_empty())
}

/// Whether the statements may be the first to assign a variable that is declared before them.
fn assigns_outer_blank(statements: &[Node], ancestors: &[Node], source: &Source) -> bool {
    let names: Vec<&str> = statements.iter().flat_map(|one| assigned(*one, None, source)).collect();
    let inside = statements[0].start_byte()..statements[statements.len() - 1].end_byte();
    let is_counted_on = |blank: &Node| {
        !inside.contains(&blank.start_byte()) && names.contains(&name(*blank, source))
    };
    !names.is_empty() && blanks(ancestors, source).iter().any(is_counted_on)
}

#[cfg(test)]
mod tests {
    use bt_java::{Source, Visit, walk};

    /// The stretch that starts with the call `first();` in the body of a method.
    fn stretch(body: &str) -> Option<String> {
        let text = format!("class A {{ int f() {{ {body} }} }}");
        let source = Source::decode(text.clone().into(), "UTF-8").unwrap();
        let (tree, mut found) = (bt_java::parse(&source).unwrap(), None);
        walk(tree.root_node(), |visit, node, ancestors| {
            if visit == Visit::Enter && source.text_of(node) == "first();" {
                found = super::end(node, ancestors, &source).map(|end| node.start_byte()..end);
            }
            true
        })
        .unwrap();
        found.map(|range| text[range].to_owned())
    }

    #[test]
    fn a_stretch_ends_with_its_block_or_before_the_jump() {
        assert_eq!(stretch("first(); b(); return 1;").unwrap(), "first(); b();");
        assert_eq!(
            stretch("if (on) { a(); first(); int n; n = 1; b(n); } return 1;").unwrap(),
            "first(); int n; n = 1; b(n);"
        );
    }

    #[test]
    fn there_is_none_where_javac_would_refuse_it() {
        let bodies = [
            "first(); int n = b(); return n;",
            "int n; first(); n = b(); return n;",
            "first(); if (!(o instanceof String s)) return 0; return s.length();",
            "try { first(); if (on) return 1; else return 2; } finally { b(); }",
        ];
        for body in bodies {
            assert_eq!(stretch(body), None, "{body}");
        }
    }

    #[test]
    fn there_is_none_where_a_plainer_guard_does_the_same() {
        let bodies = [
            "first(); return 1;",
            "while (on) { first(); b(); } return 1;",
            "if (on) { first(); b(); } return 1;",
        ];
        for body in bodies {
            assert_eq!(stretch(body), None, "{body}");
        }
    }
}
