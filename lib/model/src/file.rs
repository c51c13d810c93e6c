//! Questions about the syntax nodes of one file.

use bt_java::{Node, Source, syntax::find};
use bt_stream::Result;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

/// A start and an end, each as the number of printing ASCII characters before it. javac and bt
/// agree on these even where they decode a byte-order mark or an invalid byte differently.
pub(crate) type Span = [u32; 2];

/// What `Model.java` says of a file. Each list is sorted.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Facts {
    /// The outermost constant expressions.
    constants: Vec<Span>,
    /// The calls that change nothing.
    harmless: Vec<Span>,
    targets: Vec<(Span, String)>,
    values: Vec<(Span, String)>,
    locals: Vec<Local>,
}

/// A local variable or a parameter.
#[derive(Serialize, Deserialize)]
pub struct Local {
    pub name: String,
    pub java_type: String,
    /// The start of the statement or method that declares it.
    declared: u32,
    visible: Span,
}

impl Facts {
    /// Takes in those of another top-level class of the file.
    pub fn merge(&mut self, other: Facts) {
        self.constants.extend(other.constants);
        self.harmless.extend(other.harmless);
        self.targets.extend(other.targets);
        self.values.extend(other.values);
        self.locals.extend(other.locals);
        self.constants.sort();
        self.harmless.sort();
        self.targets.sort();
        self.values.sort();
        self.locals.sort_by_key(|local| Reverse(local.declared));
    }
}

pub struct FileModel<'m> {
    facts: &'m Facts,
    source: &'m Source,
    /// Each named class, the innermost first.
    classes: Vec<(Span, &'m str)>,
    /// For each byte of the file as it is written, its place in a [`Span`].
    counts: Vec<u32>,
}

impl<'m> FileModel<'m> {
    pub(crate) fn new(
        facts: &'m Facts,
        mut classes: Vec<(Span, &'m str)>,
        source: &'m Source,
    ) -> Self {
        let mut counts = vec![0];
        for (at, byte) in source.written().bytes().enumerate() {
            counts.push(counts[at] + u32::from(byte.is_ascii_graphic()));
        }
        classes.sort_by_key(|([start, _], _)| Reverse(*start));
        FileModel { facts, source, classes, counts }
    }

    fn span(&self, node: Node) -> Span {
        [node.start_byte(), node.end_byte()]
            .map(|at| self.counts[self.source.spelling(0..at).len()])
    }

    fn holds(&self, [start, end]: Span, node: Node) -> bool {
        let inner = self.span(node);
        start <= inner[0] && inner[1] <= end
    }

    fn type_in(&self, types: &'m [(Span, String)], node: Node) -> &'m str {
        types.binary_search_by_key(&self.span(node), |it| it.0).map_or("", |at| &types[at].1)
    }

    /// Whether javac computes the expression while it compiles.
    pub fn is_constant(&self, expression: Node) -> bool {
        let (constants, [start, _]) = (&self.facts.constants, self.span(expression));
        let earlier = &constants[..constants.partition_point(|span| span[0] <= start)];
        earlier.last().is_some_and(|span| self.holds(*span, expression))
    }

    /// The type of the variable that a value initialises, or of the method that returns it.
    pub fn target_type(&self, value: Node) -> &'m str {
        self.type_in(&self.facts.targets, value)
    }

    /// The type of a variable, a field, an element of an array, a call or `this`.
    pub fn type_of(&self, value: Node) -> &'m str {
        self.type_in(&self.facts.values, value)
    }

    /// Whether evaluating an expression may change anything, or gives a new object each time.
    pub fn has_effects(&self, expression: Node) -> Result<bool> {
        let acts = |node: Node| match node.kind() {
            "method_invocation" => self.facts.harmless.binary_search(&self.span(node)).is_err(),
            "object_creation_expression" | "lambda_expression" | "method_reference" => true,
            kind => matches!(kind, "update_expression" | "assignment_expression"),
        };
        Ok(!find(expression, |_| true, acts)?.is_empty())
    }

    /// The variables in scope at a node, the nearest first. Those that patterns bind are left out.
    pub fn locals_at(&self, node: Node) -> Vec<&'m Local> {
        self.facts.locals.iter().filter(|local| self.holds(local.visible, node)).collect()
    }

    /// The named classes around a node, the nearest first.
    pub fn classes_around(&self, node: Node) -> Vec<&'m str> {
        self.classes.iter().filter(|(span, _)| self.holds(*span, node)).map(|it| it.1).collect()
    }
}
