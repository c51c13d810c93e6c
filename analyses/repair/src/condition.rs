//! A suspect `if` in its file, and the parts of its condition.

use crate::terms::Terms;
use bt_java::{
    Node, Position, Source, Tree,
    syntax::{children, find},
};
use bt_stream::{Error, Result, records::Project};
use std::ops::Range;

/// The most operators that a condition may have. It also bounds the recursion over its parts.
const MAX_OPERATORS: usize = 100;

pub struct Site {
    pub source: Source,
    tree: Tree,
    /// The whole `if` statement.
    pub statement: Range<usize>,
    /// Its condition, without the parentheses.
    pub range: Range<usize>,
}

/// How tightly an expression holds together, the loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Conditional,
    Or,
    And,
    Binary,
    Unary,
}

/// A boolean expression within the condition.
pub struct Part {
    /// Without the parentheses around it.
    pub range: Range<usize>,
    pub binding: Binding,
    /// The loosest expression that can take its place without parentheses of its own.
    pub room: Binding,
    pub shape: Shape,
}

pub enum Shape {
    Not(Box<Part>),
    /// `&&` or `||`, as the part's binding says.
    Join {
        left: Box<Part>,
        right: Box<Part>,
    },
    /// The numbers are those of terms.
    Leaf {
        truth: usize,
        comparison: Option<Comparison>,
    },
}

pub struct Comparison {
    pub operator: Range<usize>,
    pub operands: [(usize, Range<usize>); 2],
}

impl Site {
    pub fn read(project: &Project, file: &str, position: Position) -> Result<Site> {
        Site::within(bt_lab::main_source(project, file)?, position)?.ok_or_else(|| {
            Error::input(format!(
                "{file}:{}: there is no `if` here; run bt-instrument again",
                position.line
            ))
        })
    }

    pub fn within(source: Source, position: Position) -> Result<Option<Site>> {
        let tree = bt_java::parse(&source)?;
        let is_it = |node: Node| {
            node.kind() == "if_statement" && source.position(node.start_byte()) == position
        };
        let ranges = find(tree.root_node(), |_| true, is_it)?.pop().and_then(|statement| {
            let condition = children(statement.child_by_field_name("condition")?).pop()?;
            Some((statement.byte_range(), condition.byte_range()))
        });
        Ok(ranges.map(|(statement, range)| Site { source, tree, statement, range }))
    }

    pub fn text(&self, range: &Range<usize>) -> &str {
        self.source.spelling(range.clone())
    }

    /// The parts of the condition and the terms around it, unless it cannot be forced: the code
    /// that follows relies on the variables that it sets or binds.
    pub fn analyse(&self) -> Result<Option<(Part, Terms)>> {
        let root = self.tree.root_node();
        let node =
            root.named_descendant_for_byte_range(self.range.start, self.range.end).unwrap_or(root);
        let sets = |node: Node| match node.kind() {
            "instanceof_expression" => {
                ["name", "pattern"].iter().any(|field| node.child_by_field_name(field).is_some())
            }
            kind => kind == "assignment_expression",
        };
        let is_operator =
            |node: Node| matches!(node.kind(), "binary_expression" | "unary_expression");
        if !find(node, |_| true, sets)?.is_empty()
            || find(node, |_| true, is_operator)?.len() > MAX_OPERATORS
        {
            return Ok(None);
        }
        let mut terms = Terms::around(node, root, &self.source)?;
        let part = self.part(node, Binding::Conditional, &mut terms)?;
        Ok(Some((part, terms)))
    }

    fn part(&self, mut node: Node, mut room: Binding, terms: &mut Terms) -> Result<Part> {
        while let Some(inner) =
            children(node).pop().filter(|_| node.kind() == "parenthesized_expression")
        {
            (node, room) = (inner, Binding::Conditional);
        }
        let [operator, left, right, operand] =
            ["operator", "left", "right", "operand"].map(|field| node.child_by_field_name(field));
        let symbol = operator.map_or("", |operator| self.source.text_of(operator));
        let binding = match (node.kind(), symbol) {
            ("ternary_expression" | "switch_expression", _) => Binding::Conditional,
            (_, "||") => Binding::Or,
            (_, "&&") => Binding::And,
            ("binary_expression" | "instanceof_expression", _) => Binding::Binary,
            _ => Binding::Unary,
        };
        let shape = match (symbol, operator.zip(left.zip(right)), operand) {
            ("!", _, Some(operand)) => {
                Shape::Not(self.part(operand, Binding::Unary, terms)?.into())
            }
            ("||" | "&&", Some((_, (left, right))), _) => Shape::Join {
                left: self.part(left, binding, terms)?.into(),
                right: self.part(right, binding, terms)?.into(),
            },
            (_, binary, _) => {
                let truth = terms.of_condition(node, &self.source)?;
                let mut operand = |node: Node| {
                    terms.of_condition(node, &self.source).map(|term| (term, node.byte_range()))
                };
                let comparison =
                    binary.filter(|_| is_comparison(symbol)).map(|(operator, (left, right))| {
                        Ok::<_, Error>(Comparison {
                            operator: operator.byte_range(),
                            operands: [operand(left)?, operand(right)?],
                        })
                    });
                Shape::Leaf { truth, comparison: comparison.transpose()? }
            }
        };
        Ok(Part { range: node.byte_range(), binding, room, shape })
    }
}

pub fn is_comparison(operator: &str) -> bool {
    matches!(operator, "<" | "<=" | ">" | ">=" | "==" | "!=")
}

impl Part {
    /// This part and all within it, outer ones first.
    pub fn all(&self) -> Vec<&Part> {
        match &self.shape {
            Shape::Not(inner) => [vec![self], inner.all()].concat(),
            Shape::Join { left, right, .. } => [vec![self], left.all(), right.all()].concat(),
            Shape::Leaf { .. } => vec![self],
        }
    }
}
