//! The comparisons and boolean terms that a condition can be given as new clauses.

use crate::{
    samples::{Kind, Samples},
    terms::Terms,
    truth::Truth,
};
use std::{cmp::Ordering, collections::HashSet};

/// A comparison operator, with whether it holds for less, equal and greater.
#[derive(Clone, Copy, PartialEq)]
pub struct Operator(pub &'static str, [bool; 3]);

pub const OPERATORS: [Operator; 6] = [
    Operator("==", [false, true, false]),
    Operator("<", [true, false, false]),
    Operator(">", [false, false, true]),
    Operator("!=", [true, false, true]),
    Operator("<=", [true, true, false]),
    Operator(">=", [false, true, true]),
];

impl Operator {
    pub fn truth(self, left: usize, right: usize, samples: &Samples) -> Truth {
        samples.compare(left, right, |order: Option<Ordering>| {
            order.map_or(self.0 == "!=", |order| self.1[(order as i8 + 1) as usize])
        })
    }

    /// The number of orders on which the two disagree.
    pub fn distance(self, other: Operator) -> u32 {
        self.1.iter().zip(other.1).map(|(ours, theirs)| u32::from(*ours != theirs)).sum()
    }
}

pub struct Clause {
    pub code: String,
    pub cost: u32,
    pub truth: Truth,
}

/// Of those that do the same on all samples only the cheapest is kept, and none that is constant.
pub fn clauses(terms: &Terms, samples: &Samples) -> Vec<Clause> {
    let usable = terms
        .0
        .iter()
        .enumerate()
        .filter_map(|(number, term)| Some((number, term, term.cost?, samples.kind(number)?)));
    let usable: Vec<_> = usable.collect();
    let mut clauses = Vec::new();
    for &(left, term, cost, kind) in usable.iter().filter(|(_, term, ..)| !term.is_constant) {
        let code = &term.code;
        if kind == Kind::Boolean {
            let truth = samples.truth(left);
            let is_name = bt_java::syntax::is_identifier;
            let negation = match code.strip_suffix(" == null") {
                Some(name) if is_name(name) => format!("{name} != null"),
                _ if is_name(code) => format!("!{code}"),
                // The condition's own leaves have edits of their own.
                _ => continue,
            };
            clauses.push(Clause { code: code.clone(), cost, truth });
            clauses.push(Clause { code: negation, cost, truth: truth.negated() });
            continue;
        }
        for &(right, other, other_cost, other_kind) in &usable {
            if other_kind == kind && (other.is_constant || right > left) {
                clauses.extend(OPERATORS.map(|operator| Clause {
                    code: format!("{code} {} {}", operator.0, other.code),
                    cost: cost + other_cost,
                    truth: operator.truth(left, right, samples),
                }));
            }
        }
    }
    clauses.sort_by_key(|clause| clause.cost);
    let mut seen = HashSet::new();
    clauses.retain(|Clause { truth, .. }| {
        !truth.yes.is_empty() && !truth.no.is_empty() && seen.insert(*truth)
    });
    clauses
}
