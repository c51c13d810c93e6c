//! Enumerating the edits of a condition that give the branches needed, the smallest first.

mod alter;
mod clause;
mod guard;

pub use guard::{ONE_CLAUSE as GUARD, guards};

use crate::{
    condition::{Binding, Comparison, Excerpt, Part, Shape},
    samples::{Kind, Samples},
    terms::Terms,
    truth::Truth,
};
use clause::{Clause, Novelty, OPERATORS, Operator};
use std::ops::Range;

/// What each kind of edit costs. The terms that it brings in add a little.
const OPERATOR: u32 = 10;
const REGROUPING: u32 = 15;
const OPERAND: u32 = 20;
const DROPPED_CLAUSE: u32 = 30;
const FURTHER_CLAUSE: u32 = 2;
const ADDED_CLAUSE: u32 = 40;
const REPLACED_CLAUSE: u32 = 50;
const TWO_CLAUSES: u32 = 70;
/// For each group within a group that holds a new clause. The deeper it lies, the fewer tests reach it.
const NESTED: u32 = 3;
/// For an operand that gives way to a value which the code under the condition does not use.
const UNRELATED_OPERAND: u32 = 12;
/// For one that gives way although the statement before has computed it.
const COMPUTED_OPERAND: u32 = 20;
/// For taking another branch than a passing fragment did: with a new clause, which leaves the
/// condition's own cases as they are, and with another edit.
const NEW_DEPARTURE: u32 = 4;
const DEPARTURE: u32 = 28;
/// For taking another branch than a forced fragment did, at an execution where that may not matter.
const UNSURE: u32 = 2;
/// For taking another branch than all of them did. A part of them costs its share.
const WHOLE_DEPARTURE: u32 = 40;

/// Each candidate costs a run of tests.
const MAX_CANDIDATES: usize = 8;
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
    excerpt: &'a Excerpt,
    root: &'a Part,
    terms: &'a Terms,
    samples: &'a Samples,
    /// What the condition does as it is written.
    written: Truth,
    found: Vec<Fit>,
}

/// New conditions, the closest to the original first.
pub fn edits(excerpt: &Excerpt, root: &Part, terms: &Terms, samples: &Samples) -> Vec<Fit> {
    let mut synthesis =
        Synthesis { excerpt, root, terms, samples, written: Truth::default(), found: Vec::new() };
    synthesis.written = synthesis.evaluate(root, &[]);
    let clauses = clause::clauses(terms, samples, |clause| !synthesis.repeats(clause));
    for part in root.all() {
        synthesis.alter(part);
        synthesis.add_clause(part, &clauses);
    }
    if synthesis.found.iter().all(|candidate| candidate.departures > 0) {
        synthesis.add_two_clauses(&clauses[..clauses.len().min(MAX_PAIRED)]);
    }
    synthesis.found.retain(|fit| fit.code != excerpt.text(&excerpt.range));
    cheapest(synthesis.found)
}

/// The cheapest of those that keep to the branches of the passing tests, and of those that do not.
fn cheapest(mut found: Vec<Fit>) -> Vec<Fit> {
    found.sort_by_key(|fit| (fit.cost, fit.departures));
    let mut fits = Vec::<Fit>::new();
    for fit in found {
        let alike = fits.iter().filter(|known| known.departures.min(1) == fit.departures.min(1));
        let is_known = |known: &Fit| {
            known.departures == fit.departures && tokens(&known.code) == tokens(&fit.code)
        };
        if alike.count() < MAX_CANDIDATES && !fits.iter().any(is_known) {
            fits.push(fit);
        }
    }
    fits
}

/// What it costs to take other branches than the passing fragments did, and on how many samples.
fn departure(samples: &Samples, whole: Truth, price: u32) -> (u32, u32) {
    let ((departures, is_unsure), taken) = (samples.departures(whole), samples.taken);
    let share = WHOLE_DEPARTURE * departures / ((taken.yes | taken.no).len() + 2);
    let is_unsure = is_unsure || !whole.against(samples.needed).is_empty();
    (UNSURE * u32::from(is_unsure) + price * departures.min(1) + share, departures)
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
        let written = &self.excerpt.source.text()[comparison.operator.clone()];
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
        if !self.suffices(whole) {
            return;
        }
        let price = if cost < ADDED_CLAUSE { DEPARTURE } else { NEW_DEPARTURE };
        let (price, departures) = departure(self.samples, whole, price);
        if departures == 0 || cost < REPLACED_CLAUSE {
            let edit = bt_java::Edit::replace(range.clone(), code());
            let code = self.excerpt.source.apply_within(self.excerpt.range.clone(), &[edit]);
            let all = self.samples.all();
            let is_one_sided = whole.yes == all || whole.no == all;
            self.found.push(Fit { cost: cost + price, departures, is_one_sided, novelty, code });
        }
    }

    /// Whether a whole condition that does this takes the branches that the failing tests need.
    fn suffices(&self, whole: Truth) -> bool {
        self.samples.allow(self.written, whole)
    }

    /// Whether the condition compares these two terms somewhere.
    fn compares(&self, [left, right]: [usize; 2]) -> bool {
        self.root.all().iter().any(|part| match &part.shape {
            Shape::Leaf { comparison: Some(Comparison { operands, .. }), .. } => {
                [[left, right], [right, left]].contains(&[operands[0].0, operands[1].0])
            }
            _ => false,
        })
    }

    /// Whether the condition already makes a test of the clause's terms. With both, one would be
    /// dead or redundant, or the two would be one comparison with another operator.
    fn repeats(&self, clause: &Clause) -> bool {
        let plain = |code: &str| code.replace("!=", "==").replace(['!', '(', ')', ' '], "");
        let is_same = |part: &&Part| match &part.shape {
            Shape::Leaf { truth, .. } => {
                clause.terms == [*truth; 2]
                    || plain(&clause.code) == plain(self.excerpt.text(&part.range))
            }
            _ => false,
        };
        self.compares(clause.terms) || self.root.all().iter().any(is_same)
    }

    /// Whether a comparison with a constant would leave another one of the same value, which does
    /// `truth`, without a say. `n < 2 && n == 0` is a changed comparison, and not a clause more.
    fn supersedes(&self, clause: &Clause, part: &Part, truth: Truth) -> bool {
        let Shape::Leaf { comparison: Some(old), .. } = &part.shape else { return false };
        let [(value, _), (bound, _)] = old.operands;
        value == clause.terms[0]
            && [bound, clause.terms[1]].iter().all(|term| self.terms.all[*term].is_constant)
            && [truth.and(clause.truth), truth.or(clause.truth)].contains(&clause.truth)
    }

    fn add_clause(&mut self, part: &Part, clauses: &[Clause]) {
        let (within, truth) = (self.context(part), self.evaluate(part, &[]));
        let nesting = NESTED * self.root.depth_of(part).saturating_sub(1);
        for clause in clauses {
            // Under a `!`, the opposite clause beside that part does the same and reads better.
            if part.room != Binding::Unary && !self.supersedes(clause, part, truth) {
                self.attach(
                    part,
                    (ADDED_CLAUSE + clause.cost + nesting, clause.novelty),
                    (truth, &within),
                    (clause.truth, Binding::Binary),
                    || clause.code.clone(),
                );
            }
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
        let excerpt = self.excerpt;
        for binding in [Binding::Or, Binding::And] {
            let (after, before) = (joined(binding, old, new), joined(binding, new, old));
            let comes_first =
                !self.suffices(within(after)) || before.throws.len() < after.throws.len();
            let group = if comes_first { before } else { after };
            let is_constant = group.yes.is_empty() || group.no.is_empty();
            if is_constant && old.throws.is_empty() && !std::ptr::eq(part, self.root) {
                continue;
            }
            let whole = within(group);
            // `a || b != null` keeps nothing from meeting a null.
            let protection = if binding == Binding::Or { "== null" } else { "!= null" };
            let is_null_check = novelty.is_null_check && code().ends_with(protection);
            self.consider_new(
                (cost, Novelty { is_null_check, ..novelty }),
                whole,
                &part.range,
                || {
                    let mut sides = [
                        fitted(excerpt.text(&part.range), part.binding, binding),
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
