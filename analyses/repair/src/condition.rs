//! A suspect place in its file: a condition with its parts, or a statement that may lack a guard.

use crate::{
    classes::Classes,
    crash::Crash,
    expectation::Expectation,
    scope::{Scope, ancestors},
    terms::Terms,
    vocabulary,
};
use bt_java::{
    Node, Source, Tree,
    syntax::{self, children, find, is_jump},
};
use bt_stream::{Error, Result};
use std::ops::Range;

/// The most operators that a condition may have. It also bounds the recursion over its parts.
const MAX_OPERATORS: usize = 100;

pub struct Site {
    pub source: Source,
    tree: Tree,
    pub statement: Range<usize>,
    /// The condition without its parentheses, or else the statements that a guard is for.
    pub range: Range<usize>,
    /// The statement is the whole body of a branch or a loop.
    pub is_alone: bool,
    pub crash: Option<Crash>,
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
    pub fn new(source: Source, statement: Range<usize>, range: Range<usize>) -> Result<Site> {
        let tree = bt_java::parse(&source)?;
        let mut site = Site { source, tree, statement, range, is_alone: false, crash: None };
        let statement = site.node(&site.statement);
        site.is_alone = statement
            .parent()
            .is_some_and(|parent| syntax::site(statement, parent) != Some(syntax::Site::Listed));
        Ok(site)
    }

    pub fn text(&self, range: &Range<usize>) -> &str {
        self.source.spelling(range.clone())
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root_node()
    }

    pub fn node(&self, range: &Range<usize>) -> Node<'_> {
        self.root().named_descendant_for_byte_range(range.start, range.end).unwrap_or(self.root())
    }

    /// Whether the condition is the one in the parentheses of its `if` or loop.
    pub fn is_header(&self) -> bool {
        let header = self.node(&self.statement).child_by_field_name("condition");
        header.is_some_and(|node| bare(node).byte_range() == self.range)
    }

    /// Whether the statement before the condition's own declares a variable.
    pub fn follows_declaration_of(&self, variable: &str) -> bool {
        let earlier = std::iter::successors(
            self.node(&self.statement).prev_named_sibling(),
            Node::prev_named_sibling,
        );
        let declarator = earlier
            .filter(|node| !node.is_extra())
            .take(1)
            .find_map(|it| it.child_by_field_name("declarator"));
        declarator.is_some_and(|node| syntax::name(node, &self.source) == variable)
    }

    /// Whether a new condition takes over a test that a later branch of its `if` makes.
    pub fn would_shadow(&self, condition: &str) -> bool {
        let statement = Some(self.node(&self.statement)).filter(|_| self.is_header());
        let chain =
            std::iter::successors(statement, |node| node.child_by_field_name("alternative"));
        let tests = chain.skip(1).filter_map(|node| node.child_by_field_name("condition"));
        let mut tests =
            tests.map(|node| self.text(&bare(node).byte_range()).trim_start_matches('!'));
        tests.any(|test| mentions(condition, test) && !mentions(self.text(&self.range), test))
    }

    /// The parts of the condition and the terms around it, unless they cannot be sampled: it is too
    /// long, or its statement evaluates it again and again with other values.
    pub fn analyse(
        &self,
        classes: &Classes,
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
        let scope = Scope::at(node, self.root(), &self.source, classes);
        let mut terms = vocabulary::terms(
            &scope,
            self,
            (Some(node), &self.guarded(statement.child_by_field_name("consequence"))?),
            expectation,
        )?;
        let part = self.part(node, Binding::Conditional, &mut terms, (&scope, expectation))?;
        Ok(Some((part, terms)))
    }

    /// The terms for a guard, which leaves out the site's statements alone, or also all that follow.
    pub fn terms(
        &self,
        only_statement: bool,
        classes: &Classes,
        expectation: &Expectation,
    ) -> Result<Terms> {
        let statement = self.node(&self.statement);
        let scope = Scope::at(statement, self.root(), &self.source, classes);
        let guarded =
            self.guarded(Some(statement).filter(|_| !only_statement).and(statement.parent()))?;
        vocabulary::terms(&scope, self, (None, &guarded), expectation)
    }

    /// The site's statements, and those after them if `branch` can jump past them.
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
        around: (&Scope, &Expectation),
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

/// Whether some code holds an expression, and not just a longer name that looks like it.
fn mentions(code: &str, expression: &str) -> bool {
    let goes_on = |next: char| next.is_alphanumeric() || "_$.".contains(next);
    code.match_indices(expression).any(|(at, _)| {
        !code[..at].ends_with(goes_on) && !code[at + expression.len()..].starts_with(goes_on)
    })
}

/// An expression without the parentheses around it.
pub fn bare(node: Node) -> Node {
    let inner = |node: &Node<'_>| node.kind() == "parenthesized_expression";
    let steps =
        std::iter::successors(Some(node), |node| children(*node).pop().filter(|_| inner(node)));
    steps.last().unwrap_or(node)
}

pub fn is_comparison(operator: &str) -> bool {
    matches!(operator, "<" | "<=" | ">" | ">=" | "==" | "!=")
}

impl Part {
    /// How many groups of `&&` or of `||` lie around a part within this one.
    pub fn depth_of(&self, inner: &Part) -> u32 {
        let holds = |part: &&Part| {
            matches!(part.shape, Shape::Join { .. })
                && part.range != inner.range
                && part.range.contains(&inner.range.start)
                && inner.range.end <= part.range.end
        };
        let mut around =
            Vec::from_iter(self.all().into_iter().filter(holds).map(|part| part.binding));
        around.dedup();
        around.len() as u32
    }

    /// This part and all within it, outer ones first.
    pub fn all(&self) -> Vec<&Part> {
        match &self.shape {
            Shape::Not(inner) => [vec![self], inner.all()].concat(),
            Shape::Join { left, right, .. } => [vec![self], left.all(), right.all()].concat(),
            Shape::Leaf { .. } => vec![self],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Site, Source};

    #[test]
    fn a_condition_shadows_a_later_branch_only_by_making_the_same_test() {
        let (start, end) = ("class A { void f() { ", " } }");
        let statement = "if (a) g(); else if (!on) h();";
        let source = Source::decode([start, statement, end].concat().into(), "UTF-8").unwrap();
        let at = start.len();
        let site = Site::new(source, at..at + statement.len(), at + 4..at + 5).unwrap();
        assert!(site.would_shadow("a || on") && site.would_shadow("a || !on"));
        assert!(!site.would_shadow("a || option") && !site.would_shadow("a || other.on"));
    }
}
