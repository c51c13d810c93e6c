//! Enumerating the edits of a condition that give the branches needed, the smallest first.

mod alter;
mod clause;
mod guard;

pub use guard::{ONE_CLAUSE as GUARD, guards};

use crate::{
    condition::{Binding, Comparison, Part, Shape, Site},
    samples::{Kind, Samples},
    terms::Terms,
    truth::Truth,
};
use clause::{Clause, Novelty, OPERATORS, Operator};
use std::ops::Range;

/// What each kind of edit costs. The terms that it brings in add a little.
const OPERATOR: u32 = 10;
const OPERAND: u32 = 20;
const DROPPED_CLAUSE: u32 = 30;
const ADDED_CLAUSE: u32 = 40;
const REPLACED_CLAUSE: u32 = 50;
const TWO_CLAUSES: u32 = 70;
/// For each group within a group that holds a new clause. The deeper it lies, the fewer tests reach it.
const NESTED: u32 = 3;
/// For an operand that gives way to a value which the code under the condition does not use.
const UNRELATED_OPERAND: u32 = 12;
/// For one that gives way although the statement before has computed it.
const COMPUTED_OPERAND: u32 = 20;
/// For taking another branch than a passing fragment did, which only an edit without new clauses may.
const DEPARTURE: u32 = 28;
/// For taking another branch than a forced fragment did at its other executions.
const UNSURE: u32 = 2;
/// For taking another branch than all of them did. A part of them costs its share.
const WHOLE_DEPARTURE: u32 = 40;

/// Each candidate costs a compilation and a run of tests.
const MAX_CANDIDATES: usize = 6;
const MAX_DEPARTING: usize = 3;
/// Pairs are made of the cheapest clauses only.
const MAX_PAIRED: usize = 40;

/// A condition that gives the branches needed.
pub struct Fit {
    pub code: String,
    pub cost: u32,
    /// The samples of passing fragments on which it takes another branch than they did.
    pub departures: u32,
    /// It takes the same branch on all samples.
    pub is_one_sided: bool,
    pub novelty: Novelty,
}

struct Synthesis<'a> {
    site: &'a Site,
    root: &'a Part,
    terms: &'a Terms,
    samples: &'a Samples,
    found: Vec<Fit>,
}

/// New conditions, the closest to the original first.
pub fn edits(site: &Site, root: &Part, terms: &Terms, samples: &Samples) -> Vec<Fit> {
    let mut synthesis = Synthesis { site, root, terms, samples, found: Vec::new() };
    let clauses = clause::clauses(terms, samples, |clause| !synthesis.repeats(clause));
    for part in root.all() {
        synthesis.alter(part);
        synthesis.add_clause(part, &clauses);
    }
    if synthesis.found.iter().all(|candidate| candidate.departures > 0) {
        synthesis.add_two_clauses(&clauses[..clauses.len().min(MAX_PAIRED)]);
    }
    let mut found = synthesis.found;
    found.sort_by_key(|candidate| (candidate.cost, candidate.departures));
    let (mut fits, mut departing) = (Vec::<Fit>::new(), 0);
    for fit in found {
        departing += usize::from(fit.departures > 0);
        let is_new = fits.iter().all(|known| {
            tokens(&known.code) != tokens(&fit.code) || known.departures != fit.departures
        }) && fit.code != site.text(&site.range);
        if is_new
            && fits.len() < MAX_CANDIDATES
            && (fit.departures == 0 || departing <= MAX_DEPARTING)
        {
            fits.push(fit);
        }
    }
    fits
}

/// What two conditions have in common if they differ only in where a clause stands.
fn tokens(code: &str) -> Vec<&str> {
    let mut tokens: Vec<&str> =
        code.split([' ', '(', ')']).filter(|token| !token.is_empty()).collect();
    tokens.sort_unstable();
    tokens
}

fn joined(binding: Binding, left: Truth, right: Truth) -> Truth {
    if binding == Binding::And { left.and(right) } else { left.or(right) }
}

/// Whether two clauses joined can be true and false, and each has a say in it.
fn is_live(pair: Truth, first: &Clause, second: &Clause) -> bool {
    !pair.yes.is_empty() && !pair.no.is_empty() && pair != first.truth && pair != second.truth
}

fn symbol(binding: Binding) -> &'static str {
    if binding == Binding::And { "&&" } else { "||" }
}

fn fitted(code: &str, binding: Binding, room: Binding) -> String {
    if binding < room { format!("({code})") } else { code.to_owned() }
}

impl Synthesis<'_> {
    /// What `part` does, with the `edited` parts doing something else than they are written to.
    fn evaluate(&self, part: &Part, edited: &[(&Part, Truth)]) -> Truth {
        match (&part.shape, edited.iter().find(|(edited, _)| std::ptr::eq(part, *edited))) {
            (_, Some((_, truth))) => *truth,
            (Shape::Not(inner), _) => self.evaluate(inner, edited).negated(),
            (Shape::Join { left, right, .. }, _) => {
                joined(part.binding, self.evaluate(left, edited), self.evaluate(right, edited))
            }
            (Shape::Leaf { truth, comparison }, _) => {
                match comparison.as_ref().and_then(|one| self.numeric(one)) {
                    Some((operator, left, right)) => operator.truth(left, right, self.samples),
                    None => self.samples.truth(*truth),
                }
            }
        }
    }

    fn numeric(&self, comparison: &Comparison) -> Option<(Operator, usize, usize)> {
        let [(left, _), (right, _)] = comparison.operands;
        let is_numeric = |term| self.samples.kind(term).is_some_and(|kind| kind != Kind::Boolean);
        let written = &self.site.source.text()[comparison.operator.clone()];
        let operator = OPERATORS.into_iter().find(|operator| operator.0 == written)?;
        (is_numeric(left) && is_numeric(right)).then_some((operator, left, right))
    }

    /// What the whole condition does when `part` does something else. It is worked out for true,
    /// false and an exception beforehand, since thousands of edits of one part are looked at.
    fn context(&self, part: &Part) -> impl Fn(Truth) -> Truth + use<> {
        let (all, none) = (self.samples.all(), Truth::default());
        let [unknown, yes, no, throws] = [
            none,
            Truth { yes: all, ..none },
            Truth { no: all, ..none },
            Truth { throws: all, ..none },
        ]
        .map(|truth| self.evaluate(self.root, &[(part, truth)]));
        move |new| {
            let rows = |of: fn(Truth) -> _| {
                of(unknown) | (new.yes & of(yes)) | (new.no & of(no)) | (new.throws & of(throws))
            };
            Truth {
                yes: rows(|truth| truth.yes),
                no: rows(|truth| truth.no),
                throws: rows(|truth| truth.throws),
            }
        }
    }

    /// Like [`Self::consider_new`], for an edit that brings in no new value.
    fn consider(
        &mut self,
        cost: u32,
        whole: Truth,
        range: &Range<usize>,
        code: impl FnOnce() -> String,
    ) {
        self.consider_new((cost, Novelty::default()), whole, range, code);
    }

    /// Keeps an edit if the whole condition, doing `whole`, then fits.
    fn consider_new(
        &mut self,
        (cost, novelty): (u32, Novelty),
        whole: Truth,
        range: &Range<usize>,
        code: impl FnOnce() -> String,
    ) {
        if !whole.against(self.samples.needed).is_empty() {
            return;
        }
        let (departures, is_unsure) = self.samples.departures(whole);
        if departures == 0 || cost < ADDED_CLAUSE {
            let edit = bt_java::Edit::replace(range.clone(), code());
            let code = self.site.source.apply_within(self.site.range.clone(), &[edit]);
            let (all, taken) = (self.samples.all(), self.samples.taken);
            self.found.push(Fit {
                cost: cost
                    + UNSURE * u32::from(is_unsure)
                    + DEPARTURE * departures.min(1)
                    + WHOLE_DEPARTURE * departures / ((taken.yes | taken.no).len() + 2),
                departures,
                is_one_sided: whole.yes == all || whole.no == all,
                novelty,
                code,
            });
        }
    }

    /// Whether the condition already makes a test of the clause's terms. With both, one would be
    /// dead or redundant, or the two would be one comparison with another operator.
    fn repeats(&self, clause: &Clause) -> bool {
        self.root.all().iter().any(|part| match &part.shape {
            Shape::Leaf { truth, comparison } => {
                let [left, right] = clause.terms;
                let operands =
                    comparison.as_ref().map(|one| [one.operands[0].0, one.operands[1].0]);
                clause.terms == [*truth; 2]
                    || operands.is_some_and(|pair| pair == [left, right] || pair == [right, left])
            }
            _ => false,
        })
    }

    fn add_clause(&mut self, part: &Part, clauses: &[Clause]) {
        let (within, truth) = (self.context(part), self.evaluate(part, &[]));
        let nesting = NESTED * self.root.depth_of(part).saturating_sub(1);
        for clause in clauses {
            self.attach(
                part,
                (ADDED_CLAUSE + clause.cost + nesting, clause.novelty),
                (truth, &within),
                (clause.truth, Binding::Binary),
                || clause.code.clone(),
            );
            if matches!(part.shape, Shape::Leaf { .. }) || std::ptr::eq(part, self.root) {
                let code = || fitted(&clause.code, Binding::Binary, part.room);
                self.consider_new(
                    (REPLACED_CLAUSE + clause.cost, clause.novelty),
                    within(clause.truth),
                    &part.range,
                    code,
                );
            }
        }
    }

    fn add_two_clauses(&mut self, clauses: &[Clause]) {
        let root = self.root;
        let truth = self.evaluate(root, &[]);
        for (first, second) in
            clauses.iter().flat_map(|first| clauses.iter().map(move |second| (first, second)))
        {
            let novelty = first.novelty.with(second.novelty);
            for binding in [Binding::Or, Binding::And] {
                let (cost, pair) = (
                    TWO_CLAUSES + first.cost + second.cost,
                    joined(binding, first.truth, second.truth),
                );
                if !is_live(pair, first, second) {
                    continue;
                }
                let code = || format!("{} {} {}", first.code, symbol(binding), second.code);
                self.attach(root, (cost, novelty), (truth, &|whole| whole), (pair, binding), code);
                let cost = cost + REPLACED_CLAUSE - ADDED_CLAUSE;
                self.consider_new((cost, novelty), pair, &root.range, code);
            }
        }
    }

    /// Joins new code to a part, after it or else before it.
    fn attach(
        &mut self,
        part: &Part,
        (cost, novelty): (u32, Novelty),
        (old, within): (Truth, &impl Fn(Truth) -> Truth),
        (new, new_binding): (Truth, Binding),
        code: impl Fn() -> String,
    ) {
        let site = self.site;
        for binding in [Binding::Or, Binding::And] {
            let fits = |samples: &Samples, whole: Truth| {
                whole.against(samples.needed).is_empty() && samples.departures(whole).0 == 0
            };
            let after = within(joined(binding, old, new));
            let comes_first = !fits(self.samples, after);
            let whole = if comes_first { within(joined(binding, new, old)) } else { after };
            // `a || b != null` keeps nothing from meeting a null.
            let protection = if binding == Binding::Or { "== null" } else { "!= null" };
            let is_null_check = novelty.is_null_check && code().ends_with(protection);
            self.consider_new(
                (cost, Novelty { is_null_check, ..novelty }),
                whole,
                &part.range,
                || {
                    let mut sides = [
                        fitted(site.text(&part.range), part.binding, binding),
                        fitted(&code(), new_binding, binding),
                    ];
                    sides.rotate_left(usize::from(comes_first));
                    fitted(&sides.join(&format!(" {} ", symbol(binding))), binding, part.room)
                },
            );
        }
    }
}

#[cfg(test)]
mod tests;
