//! Taking a suspect place apart into the terms that are sampled there.

use crate::{
    condition::{Binding, Comparison, Excerpt, Part, Shape},
    environment::Environment,
    expectation::Expectation,
    syntax::{ancestors, is_comparison},
    terms::Terms,
    vocabulary,
};
use bt_java::{
    Node,
    syntax::{children, find, is_jump},
};
use bt_model::Model;
use bt_stream::{Error, Result};

/// The most operators that a condition may have. It also bounds the recursion over its parts.
const MAX_OPERATORS: usize = 100;

impl Excerpt {
    /// The parts of the condition and the terms around it, unless they cannot be sampled: it is too
    /// long, or its statement evaluates it again and again with other values.
    pub fn analyse(
        &self,
        model: (&Model, &str),
        expectation: &Expectation,
    ) -> Result<Option<(Part, Terms)>> {
        let (node, statement) = (self.node(&self.range), self.node(&self.statement));
        let is_operator =
            |node: Node| matches!(node.kind(), "binary_expression" | "unary_expression");
        let repeats = |node: &Node| match node.kind() {
            "for_statement" | "while_statement" | "do_statement" => !self.is_header(),
            kind => kind == "lambda_expression",
        };
        if find(node, |_| true, is_operator)?.len() > MAX_OPERATORS
            || ancestors(statement, node).iter().any(repeats)
        {
            return Ok(None);
        }
        let scope = Environment::at(node, self.root(), &self.source, model);
        let mut terms = vocabulary::terms(
            &scope,
            self,
            (Some(node), &self.guarded(statement.child_by_field_name("consequence"))?),
            expectation,
        )?;
        let part = self.part(node, Binding::Conditional, &mut terms, (&scope, expectation))?;
        Ok(Some((part, terms)))
    }

    /// The terms for a guard, which leaves out the excerpt's statements alone, or also all that follow.
    pub fn terms(
        &self,
        only_statement: bool,
        model: (&Model, &str),
        expectation: &Expectation,
    ) -> Result<Terms> {
        let statement = self.node(&self.statement);
        let scope = Environment::at(statement, self.root(), &self.source, model);
        let guarded =
            self.guarded(Some(statement).filter(|_| !only_statement).and(statement.parent()))?;
        vocabulary::terms(&scope, self, (None, &guarded), expectation)
    }

    /// The excerpt's statements, and those after them if `branch` can jump past them.
    fn guarded(&self, branch: Option<Node>) -> Result<Vec<Node<'_>>> {
        let statement = self.node(&self.statement);
        let leaves = match branch {
            Some(branch) => {
                branch.start_byte() < statement.start_byte()
                    || !find(branch, |_| true, is_jump)?.is_empty()
            }
            None => false,
        };
        let rest = std::iter::successors(Some(statement), Node::next_named_sibling);
        Ok(rest.take_while(|node| leaves || node.start_byte() < self.range.end).collect())
    }

    fn part(
        &self,
        mut node: Node,
        mut room: Binding,
        terms: &mut Terms,
        around: (&Environment, &Expectation),
    ) -> Result<Part> {
        let (scope, expectation) = around;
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
                Shape::Not(self.part(operand, Binding::Unary, terms, around)?.into())
            }
            ("||" | "&&", Some((_, (left, right))), _) => Shape::Join {
                left: self.part(left, binding, terms, around)?.into(),
                right: self.part(right, binding, terms, around)?.into(),
            },
            (_, binary, _) => {
                let truth = terms.of_condition(node, scope)?;
                let condition = self.node(&self.range);
                vocabulary::Leaf { node, condition, term: truth, scope }
                    .vary(expectation, terms)?;
                let mut operand = |node: Node, other: Node| {
                    terms.of_operand(node, other, scope).map(|term| (term, node.byte_range()))
                };
                let comparison =
                    binary.filter(|_| is_comparison(symbol)).map(|(operator, (left, right))| {
                        Ok::<_, Error>(Comparison {
                            operator: operator.byte_range(),
                            operands: [operand(left, right)?, operand(right, left)?],
                        })
                    });
                Shape::Leaf { truth, comparison: comparison.transpose()? }
            }
        };
        Ok(Part { range: node.byte_range(), binding, room, shape })
    }
}
