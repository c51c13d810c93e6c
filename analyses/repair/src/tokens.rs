//! The changes of one token that can be made to a statement.

use bt_java::{
    Node, Source,
    syntax::{children, find, is_same_method},
};
use bt_stream::Result;
use std::ops::Range;

/// The likeliest replacement comes first.
const OPERATORS: [(&str, &[&str]); 18] = [
    ("<", &["<=", ">", ">=", "!="]),
    ("<=", &["<", ">=", ">", "=="]),
    (">", &[">=", "<", "<=", "!="]),
    (">=", &[">", "<=", "<", "=="]),
    ("==", &["!=", "<=", ">="]),
    ("!=", &["==", "<", ">"]),
    ("&&", &["||"]),
    ("||", &["&&"]),
    ("+", &["-"]),
    ("-", &["+"]),
    ("*", &["/"]),
    ("/", &["*", "%"]),
    ("%", &["/"]),
    ("+=", &["-=", "="]),
    ("-=", &["+="]),
    ("++", &["--"]),
    ("--", &["++"]),
    ("!", &[""]),
];

pub struct TokenEdit {
    /// The smallest expression that holds the token.
    pub range: Range<usize>,
    pub after: String,
    /// The comparison whose bound it moves by one. Such edits of one comparison do the same.
    pub moves_bound_of: Option<Range<usize>>,
    /// The new value, if the token is a literal.
    pub literal: Option<String>,
}

/// Operators come before literals. The statements inside this one are not looked at.
pub fn edits(statement: Node, source: &Source) -> Result<Vec<TokenEdit>> {
    let is_own = |node: Node| {
        let is_nested = node.kind().ends_with("block") || node.kind().ends_with("_statement");
        node == statement
            || !is_nested && (is_same_method(node) || node.kind() == "lambda_expression")
    };
    let nodes = find(statement, is_own, |_| true)?;
    let mut edits = Vec::new();
    for &node in &nodes {
        let tokens = Vec::from_iter(node.children(&mut node.walk()).filter(|it| !it.is_named()));
        for token in tokens.into_iter().filter(|_| node.kind().ends_with("_expression")) {
            let others =
                OPERATORS.iter().filter(|(own, _)| *own == token.kind()).flat_map(|it| it.1);
            for other in others.filter(|other| suits(node, other, source)) {
                let [left, right] =
                    [node.start_byte()..token.start_byte(), token.end_byte()..node.end_byte()];
                let moves_bound =
                    other.starts_with(['<', '>']) && token.kind().starts_with(&other[..1]);
                edits.push(TokenEdit {
                    range: node.byte_range(),
                    after: format!("{}{other}{}", source.spelling(left), source.spelling(right)),
                    moves_bound_of: moves_bound.then(|| node.byte_range()),
                    literal: None,
                });
            }
        }
    }
    for node in nodes {
        let text = source.text_of(node);
        let values = match (node.kind(), text.parse::<i32>()) {
            ("true", _) => vec![false.to_string()],
            ("false", _) => vec![true.to_string()],
            ("decimal_integer_literal", Ok(0)) => vec!["1".to_owned()],
            ("decimal_integer_literal", Ok(number)) => [-1, 1]
                .iter()
                .filter_map(|step| number.checked_add(*step))
                .map(|it| it.to_string())
                .collect(),
            _ => continue,
        };
        let compares =
            |it: &Node| bt_java::syntax::field(*it, "operator", source).starts_with(['<', '>']);
        let bound = node.parent().filter(compares).map(|it| it.byte_range());
        edits.extend(values.into_iter().map(|value| TokenEdit {
            range: node.byte_range(),
            after: value.clone(),
            moves_bound_of: bound.clone(),
            literal: Some(value),
        }));
    }
    Ok(edits)
}

/// Spares javac the edits that it would plainly refuse.
fn suits(node: Node, operator: &str, source: &Source) -> bool {
    let has = |kinds: &[&str]| children(node).iter().any(|it| kinds.contains(&it.kind()));
    let is_text = source.text_of(node).contains('"');
    match operator {
        "<" | "<=" | ">" | ">=" => {
            !has(&["null_literal", "true", "false", "class_literal", "this"])
        }
        "-" | "-=" => !is_text,
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operator_and_literal_of_a_statement_is_changed_but_none_inside_its_branches() {
        let source = Source::decode(
            "class A {{ if (!a && b != null) { c = d + 1; } e(x -> x + 2); }}".into(),
            "UTF-8",
        )
        .unwrap();
        let tree = bt_java::parse(&source).unwrap();
        let statements =
            find(tree.root_node(), |_| true, |it| it.kind().ends_with("_statement")).unwrap();
        let after = |at: usize| {
            Vec::from_iter(edits(statements[at], &source).unwrap().into_iter().map(|it| it.after))
        };
        assert_eq!(after(0), ["!a || b != null", "a", "b == null"]);
        assert_eq!(after(2), ["x - 2", "1", "3"]);
    }
}
