//! The comparisons and boolean terms that a condition can be given as new clauses.

use crate::{
    samples::{Kind, Samples},
    terms::{GUARDED, Term, Terms},
    truth::Truth,
};
use std::{cmp::Ordering, collections::HashMap};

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

    pub fn is_equality(self) -> bool {
        self.1[0] == self.1[2]
    }

    /// The number of orders on which the two disagree.
    pub fn distance(self, other: Operator) -> u32 {
        self.cases_changed_by(other).count() as u32
    }

    /// Those of `<`, `==` and `>` under which the two disagree.
    pub fn cases_changed_by(self, other: Operator) -> impl Iterator<Item = Operator> {
        let changed = (0..3).filter(move |order| self.1[*order] != other.1[*order]);
        changed.map(|order| OPERATORS[[1, 0, 2][order]])
    }
}

/// A comparison of two terms that cost more together is not made.
const MAX_COMPARISON: u32 = 16;

/// What it adds to compare two values that the code never brings together.
pub const ODD_PAIR: u32 = 10;

pub struct Clause {
    pub code: String,
    pub cost: u32,
    pub truth: Truth,
    /// The numbers of the terms that it is made of.
    pub terms: [usize; 2],
    pub novelty: Novelty,
}

/// What is known about the code that an edit brings in, or takes out.
#[derive(Clone, Copy, Default)]
pub struct Novelty {
    pub is_unrelated: bool,
    pub is_from_test: bool,
    pub is_null_check: bool,
    /// It tells whether the statement that crashed is safe.
    pub is_safeguard: bool,
    /// It compares two values that the code never brings together.
    pub is_odd_pair: bool,
    /// It changes what happens in several cases, and the failing tests show only some of them.
    pub is_half_shown: bool,
    /// The clauses about other values that cost no more, and do the same on all samples.
    pub rivals: u32,
    /// The edit does nothing but drop a clause.
    pub only_removes: bool,
    /// It replaces a test for equality that held in no sample, and so was written for another case.
    pub gives_up_case: bool,
    /// It calls one method in place of another.
    pub swaps_method: bool,
}

impl Novelty {
    pub fn of(term: &Term) -> Novelty {
        let Term { is_unrelated, is_from_test, is_safeguard, .. } = *term;
        Novelty {
            is_unrelated,
            is_from_test,
            is_safeguard,
            is_null_check: term.code.ends_with("= null") && term.cost <= Some(GUARDED + 1),
            ..Novelty::default()
        }
    }

    pub fn with(self, other: Novelty) -> Novelty {
        Novelty {
            is_unrelated: self.is_unrelated || other.is_unrelated,
            is_from_test: self.is_from_test || other.is_from_test,
            is_null_check: self.is_null_check && other.is_null_check,
            is_safeguard: self.is_safeguard && other.is_safeguard,
            is_odd_pair: self.is_odd_pair || other.is_odd_pair,
            rivals: self.rivals.max(other.rivals),
            ..self
        }
    }
}

/// Of those that do the same on all samples only the cheapest is kept, and none that is constant.
pub fn clauses(
    terms: &Terms,
    samples: &Samples,
    is_wanted: impl Fn(&Clause) -> bool,
) -> Vec<Clause> {
    let usable = terms
        .all
        .iter()
        .enumerate()
        .filter_map(|(number, term)| Some((number, term, term.cost?, samples.kind(number)?)));
    let usable: Vec<_> = usable.collect();
    let mut clauses = Vec::new();
    for &(left, term, cost, kind) in usable.iter().filter(|(_, term, ..)| !term.is_constant) {
        let (code, novelty) = (&term.code, Novelty::of(term));
        if kind == Kind::Boolean {
            let truth = samples.truth(left);
            // The condition's own leaves have edits of their own.
            let both = term
                .negation
                .iter()
                .flat_map(|negation| [(code, truth), (negation, truth.negated())]);
            clauses.extend(both.map(|(code, truth)| Clause {
                code: code.clone(),
                cost,
                truth,
                terms: [left; 2],
                novelty,
            }));
            continue;
        }
        for &(right, other, other_cost, other_kind) in &usable {
            if other_kind == kind
                && (other.is_constant || right > left)
                && cost + other_cost <= MAX_COMPARISON
            {
                let comparison = |operator: Operator| {
                    let is_odd_pair = !can_compare(terms, [left, right], operator, kind);
                    Clause {
                        code: format!("{code} {} {}", operator.0, other.code),
                        cost: cost + other_cost + ODD_PAIR * u32::from(is_odd_pair),
                        truth: operator.truth(left, right, samples),
                        terms: [left, right],
                        novelty: Novelty { is_odd_pair, ..novelty.with(Novelty::of(other)) },
                    }
                };
                clauses.extend(OPERATORS.map(comparison));
            }
        }
    }
    clauses.retain(|Clause { truth, .. }| !truth.yes.is_empty() && !truth.no.is_empty());
    clauses.retain(is_wanted);
    clauses.sort_by_key(|clause| (!clause.novelty.is_safeguard, clause.cost));
    let (mut kept, mut places) = (Vec::<Clause>::new(), HashMap::new());
    for clause in clauses {
        let place = *places.entry(clause.truth).or_insert(kept.len());
        match kept.get_mut(place) {
            Some(first) => {
                first.novelty.rivals += u32::from(
                    clause.cost == first.cost
                        && clause.terms[0] != first.terms[0]
                        && clause.novelty.is_safeguard == first.novelty.is_safeguard,
                )
            }
            None => kept.push(clause),
        }
    }
    kept
}

/// Whether there is a reason to compare two terms in this way.
pub fn can_compare(terms: &Terms, pair: [usize; 2], operator: Operator, kind: Kind) -> bool {
    let [left, right] = pair.map(|term| &*terms.all[term].code);
    let is_plain = |code| matches!(code, "0" | "1" | "-1");
    is_plain(left)
        || is_plain(right)
        || terms.relations.relate(left, right)
        || operator.is_equality() && (kind == Kind::Character || are_mirrored(left, right))
}

/// Whether two operands ask the same of two objects, as `a.size()` and `b.size()` do.
pub fn are_mirrored(left: &str, right: &str) -> bool {
    let rests = [left, right].map(|code| code.split_once('.').map(|(_, rest)| rest));
    rests[0].is_some() && rests[0] == rests[1]
}
