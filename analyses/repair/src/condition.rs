//! A suspect place in its file: a condition with its parts, or a statement that may lack a guard.

use crate::{crash::Crash, syntax::bare};
use bt_java::{Node, Source, Tree, syntax};
use bt_stream::Result;
use std::ops::Range;

pub struct Excerpt {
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

impl Excerpt {
    pub fn new(source: Source, statement: Range<usize>, range: Range<usize>) -> Result<Excerpt> {
        let tree = bt_java::parse(&source)?;
        let mut excerpt = Excerpt { source, tree, statement, range, is_alone: false, crash: None };
        let statement = excerpt.node(&excerpt.statement);
        excerpt.is_alone = statement
            .parent()
            .is_some_and(|parent| syntax::site(statement, parent) != Some(syntax::Site::Listed));
        Ok(excerpt)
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

    /// Whether the condition is that of an `if` whose branch does nothing but throw.
    pub fn only_throws(&self) -> bool {
        let branch = self.node(&self.statement).child_by_field_name("consequence");
        let statements = match branch.filter(|_| self.is_header()) {
            Some(block) if block.kind() == "block" => syntax::children(block),
            branch => Vec::from_iter(branch),
        };
        matches!(statements[..], [only] if only.kind() == "throw_statement")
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
}

/// Whether some code holds an expression, and not just a longer name that looks like it.
fn mentions(code: &str, expression: &str) -> bool {
    let goes_on = |next: char| next.is_alphanumeric() || "_$.".contains(next);
    code.match_indices(expression).any(|(at, _)| {
        !code[..at].ends_with(goes_on) && !code[at + expression.len()..].starts_with(goes_on)
    })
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
    use super::{Excerpt, Source};

    #[test]
    fn a_condition_shadows_a_later_branch_only_by_making_the_same_test() {
        let (start, end) = ("class A { void f() { ", " } }");
        let statement = "if (a) g(); else if (!on) h();";
        let source = Source::decode([start, statement, end].concat().into(), "UTF-8").unwrap();
        let at = start.len();
        let excerpt = Excerpt::new(source, at..at + statement.len(), at + 4..at + 5).unwrap();
        assert!(excerpt.would_shadow("a || on") && excerpt.would_shadow("a || !on"));
        assert!(!excerpt.would_shadow("a || option") && !excerpt.would_shadow("a || other.on"));
    }
}
