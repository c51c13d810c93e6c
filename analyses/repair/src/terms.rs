//! The expressions whose values are sampled, and from which new conditions are built.
//!
//! They are proposed from the model of the program. When the probe is compiled, javac strikes out
//! those that are ill-typed, out of reach or not yet assigned.

use crate::{environment::Environment, relations::Relations, syntax::is_number};
use bt_java::Node;
use bt_stream::Result;
use std::ops::Range;

/// What using a value adds to the cost of an edit: one that the condition reads, one that the code
/// under it reads, another local variable, and a field.
pub const MENTIONED: u32 = 1;
pub const GUARDED: u32 = 2;
pub const LOCAL: u32 = 7;
pub const FIELD: u32 = 10;

#[derive(Default)]
pub struct Term {
    pub code: String,
    /// It can be read before the condition runs, and used in a new one at this cost.
    pub cost: Option<u32>,
    pub is_constant: bool,
    /// The opposite of a boolean term that can be a new clause.
    pub negation: Option<String>,
    /// The term of the condition that this one is a small change of.
    pub varies: Option<usize>,
    /// Neither the condition nor the code under it reads the value that it is about.
    pub is_unrelated: bool,
    /// It holds a literal that only the failing test has.
    pub is_from_test: bool,
    /// It tells whether the statement that crashed is safe.
    pub is_safeguard: bool,
    /// Where the condition itself evaluates it, if that must be watched because it may have effects.
    pub watched: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Terms {
    pub all: Vec<Term>,
    pub relations: Relations,
}

impl Terms {
    /// The number of the term for an expression of the condition itself.
    pub fn of_condition(&mut self, node: Node, scope: &Environment) -> Result<usize> {
        let code = scope.source.spelling(node.byte_range());
        if !scope.file.has_effects(node)? && !code.contains(['\n', '\r']) {
            let term =
                Term { cost: Some(MENTIONED), is_constant: is_number(node), ..Term::new(code) };
            return Ok(self.offer(term));
        }
        let number = self.offer(Term::new(code));
        self.all[number].watched.push(node.byte_range());
        Ok(number)
    }

    /// The same for one side of a comparison with `other`. An object may be a boxed number when it is
    /// sampled, but javac would not let it be compared as one, so it is not read.
    pub fn of_operand(&mut self, node: Node, other: Node, scope: &Environment) -> Result<usize> {
        let java_type = scope.type_of(node);
        let is_object = [node, other].iter().any(|side| side.kind() == "null_literal")
            || matches!(&*java_type, "Object" | "Number" | "Comparable" | "java.io.Serializable");
        match is_object {
            true => Ok(self.offer(Term::new(scope.source.spelling(node.byte_range())))),
            false => self.of_condition(node, scope),
        }
    }

    /// Adds a term, or makes the one with the same code as cheap as this one.
    pub fn offer(&mut self, term: Term) -> usize {
        let Some(number) = self.all.iter().position(|known| known.code == term.code) else {
            self.all.push(term);
            return self.all.len() - 1;
        };
        let known = &mut self.all[number];
        known.cost = known.cost.into_iter().chain(term.cost).min();
        known.negation = known.negation.take().or(term.negation);
        known.varies = known.varies.or(term.varies);
        known.is_unrelated &= term.is_unrelated;
        known.is_safeguard |= term.is_safeguard;
        known.is_from_test &= term.is_from_test;
        number
    }
}

impl Term {
    pub fn new(code: impl Into<String>) -> Term {
        Term { code: code.into(), ..Term::default() }
    }
}
