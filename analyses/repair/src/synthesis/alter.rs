//! The edits that bring in no new clause.

use super::{
    COMPUTED_OPERAND, DROPPED_CLAUSE, OPERAND, OPERATOR, Synthesis, UNRELATED_OPERAND,
    clause::{Novelty, OPERATORS, Operator, are_mirrored},
    fitted, joined, symbol,
};
use crate::{
    condition::{Binding, Comparison, Part, Shape},
    samples::Kind,
    truth::Truth,
};
use std::cmp::Ordering;

impl Synthesis<'_> {
    pub(super) fn alter(&mut self, part: &Part) {
        self.vary(part);
        let (site, within, truth) = (self.site, self.context(part), self.evaluate(part, &[]));
        let in_place_of_part =
            |inner: &Part| fitted(site.text(&inner.range), inner.binding, part.room);
        let negation =
            || format!("!{}", fitted(site.text(&part.range), part.binding, Binding::Unary));
        match &part.shape {
            Shape::Not(inner) => {
                self.consider(OPERATOR, within(truth.negated()), &part.range, || {
                    in_place_of_part(inner)
                });
            }
            Shape::Join { left, right, .. } => {
                let other = if part.binding == Binding::And { Binding::Or } else { Binding::And };
                let [left_truth, right_truth] = [left, right].map(|side| self.evaluate(side, &[]));
                let swapped = joined(other, left_truth, right_truth);
                // Within a condition, a group with one value on all samples is as dead as such a clause.
                let is_constant = swapped.yes.is_empty() || swapped.no.is_empty();
                if std::ptr::eq(part, self.root) || !is_constant && !self.deadens(part, swapped) {
                    self.consider(OPERATOR + 1, within(swapped), &part.range, || {
                        let [left, right] = [left, right].map(|side| {
                            fitted(site.text(&side.range), side.binding, side.room.max(other))
                        });
                        fitted(&format!("{left} {} {right}", symbol(other)), other, part.room)
                    });
                }
                for (side, truth) in [(left, left_truth), (right, right_truth)] {
                    if self.deadens(part, truth) {
                        continue;
                    }
                    let novelty = Novelty { only_removes: true, ..Novelty::default() };
                    self.consider_new(
                        (DROPPED_CLAUSE, novelty),
                        within(truth),
                        &part.range,
                        || in_place_of_part(side),
                    );
                }
                if part.room != Binding::Unary {
                    self.consider(OPERAND, within(truth.negated()), &part.range, negation);
                }
            }
            Shape::Leaf { comparison: Some(comparison), .. }
                if self.numeric(comparison).is_some() =>
            {
                self.alter_comparison(part, comparison, &within);
            }
            Shape::Leaf { comparison, .. } => {
                let operator =
                    comparison.as_ref().map(|one| (&one.operator, site.text(&one.operator)));
                let whole = within(truth.negated());
                match operator {
                    Some((range, "==")) => {
                        self.consider(OPERATOR + 1, whole, range, || "!=".to_owned())
                    }
                    Some((range, "!=")) => {
                        self.consider(OPERATOR + 1, whole, range, || "==".to_owned())
                    }
                    // Under a `!`, the edit of that part does the same.
                    _ if part.room == Binding::Unary => {}
                    _ => self.consider(OPERATOR + 1, whole, &part.range, negation),
                }
            }
        }
    }

    /// Puts a test that is nearly the same in place of a leaf.
    fn vary(&mut self, part: &Part) {
        let Shape::Leaf { truth: leaf, .. } = part.shape else { return };
        let (within, terms) = (self.context(part), self.terms);
        let variants = terms.0.iter().enumerate().filter(|(_, term)| term.varies == Some(leaf));
        for (number, term) in variants {
            let Some(cost) = term.cost else { continue };
            let truth = self.samples.truth(number);
            if self.deadens(part, truth) {
                continue;
            }
            let binding = if term.code.contains(" == ") {
                part.binding.min(Binding::Binary)
            } else {
                part.binding
            };
            let whole = within(truth);
            self.consider(OPERAND + cost, whole, &part.range, || {
                fitted(&term.code, binding, part.room)
            });
        }
    }

    /// Whether, with `part` doing `truth`, a part that had a say in the condition has none left. That
    /// may be one beside it, or the part itself if it is a clause with one value on all samples.
    fn deadens(&self, part: &Part, truth: Truth) -> bool {
        let is_clause = matches!(part.shape, Shape::Leaf { .. }) && !std::ptr::eq(part, self.root);
        if is_clause && (truth.yes.is_empty() || truth.no.is_empty()) {
            return true;
        }
        let is_idle = |other: &Part, edited: &[(&Part, Truth)]| {
            let whole = self.evaluate(self.root, edited);
            let always = Truth { yes: self.samples.all(), ..Truth::default() };
            [always, always.negated()].into_iter().any(|constant| {
                self.evaluate(self.root, &[&[(other, constant)], edited].concat()) == whole
            })
        };
        let is_beside = |other: &&Part| {
            other.range.end <= part.range.start || part.range.end <= other.range.start
        };
        let edited = [(part, truth)];
        self.evaluate(self.root, &edited).against(self.samples.needed).is_empty()
            && self
                .root
                .all()
                .into_iter()
                .filter(is_beside)
                .any(|other| is_idle(other, &edited) && !is_idle(other, &[]))
    }

    fn alter_comparison(
        &mut self,
        part: &Part,
        comparison: &Comparison,
        within: &impl Fn(Truth) -> Truth,
    ) {
        let Some((written, left, right)) = self.numeric(comparison) else { return };
        let (samples, terms) = (self.samples, self.terms);
        // A test for one character asks which it is, and not where it stands in the alphabet.
        let is_choice = written.is_equality() && samples.kind(left) == Some(Kind::Character);
        let is_open =
            |operator: &Operator| *operator != written && (!is_choice || operator.is_equality());
        for operator in OPERATORS.into_iter().filter(is_open) {
            let truth = operator.truth(left, right, samples);
            if self.deadens(part, truth) {
                continue;
            }
            let whole = within(truth);
            self.consider(
                OPERATOR + written.distance(operator).pow(3),
                whole,
                &comparison.operator,
                || operator.0.to_owned(),
            );
        }
        // Neither of such a pair is wrong by itself.
        if are_mirrored(&terms.0[left].code, &terms.0[right].code) {
            return;
        }
        let gives_up_case = written.is_equality()
            && samples
                .compare(left, right, |order| order.is_some_and(Ordering::is_eq))
                .yes
                .is_empty();
        for (side, (old, range)) in comparison.operands.iter().enumerate() {
            let kept = comparison.operands[1 - side].0;
            let is_computed = self.site.follows_declaration_of(&terms.0[*old].code);
            for (new, term) in terms.0.iter().enumerate() {
                let is_trivial = new == kept
                    || term.is_constant && terms.0[kept].is_constant
                    || is_choice && term.is_constant != terms.0[*old].is_constant;
                if let Some(cost) =
                    term.cost.filter(|_| !is_trivial && samples.kind(new) == samples.kind(*old))
                {
                    let (left, right) = if side == 0 { (new, kept) } else { (kept, new) };
                    let truth = written.truth(left, right, samples);
                    if self.deadens(part, truth) {
                        continue;
                    }
                    let doubts = COMPUTED_OPERAND * u32::from(is_computed)
                        + UNRELATED_OPERAND * u32::from(term.is_unrelated);
                    let price =
                        (OPERAND + cost + doubts, Novelty { gives_up_case, ..Novelty::of(term) });
                    self.consider_new(price, within(truth), range, || term.code.clone());
                }
            }
        }
    }
}
