//! The edits that bring in no new clause.

use super::{
    COMPUTED_OPERAND, DROPPED_CLAUSE, FURTHER_CLAUSE, OPERAND, OPERATOR, REGROUPING, Synthesis,
    UNRELATED_OPERAND,
    clause::{Novelty, ODD_PAIR, OPERATORS, Operator, are_mirrored, can_compare},
    fitted, joined, symbol,
};
use crate::{
    condition::{Binding, Comparison, Part, Shape},
    samples::Kind,
    truth::{Rows, Truth},
};
use std::{cmp::Ordering, collections::BTreeSet};

impl Synthesis<'_> {
    pub(super) fn alter(&mut self, part: &Part) {
        self.vary(part);
        let (excerpt, within, truth) = (self.excerpt, self.context(part), self.evaluate(part, &[]));
        let in_place_of_part =
            |inner: &Part| fitted(excerpt.text(&inner.range), inner.binding, part.room);
        let negation =
            || format!("!{}", fitted(excerpt.text(&part.range), part.binding, Binding::Unary));
        let negating = self.shown(&within, &[truth.yes, truth.no]);
        match &part.shape {
            Shape::Not(inner) => {
                self.consider_new(
                    (OPERATOR, negating),
                    within(truth.negated()),
                    &part.range,
                    || in_place_of_part(inner),
                );
            }
            Shape::Join { left, right, .. } => {
                let other = if part.binding == Binding::And { Binding::Or } else { Binding::And };
                let [left_truth, right_truth] = [left, right].map(|side| self.evaluate(side, &[]));
                let swapped = joined(other, left_truth, right_truth);
                // Within a condition, a group with one value on all samples is as dead as such a clause.
                let is_constant = swapped.yes.is_empty() || swapped.no.is_empty();
                if std::ptr::eq(part, self.root) || !is_constant && !self.deadens(part, swapped) {
                    let cases = [left_truth.yes & right_truth.no, left_truth.no & right_truth.yes];
                    let price = (OPERATOR + 1, self.shown(&within, &cases));
                    self.consider_new(price, within(swapped), &part.range, || {
                        let [left, right] = [left, right].map(|side| {
                            fitted(excerpt.text(&side.range), side.binding, side.room.max(other))
                        });
                        fitted(&format!("{left} {} {right}", symbol(other)), other, part.room)
                    });
                }
                self.regroup(part, [left, right]);
                for (side, dropped, truth) in
                    [(left, right, left_truth), (right, left, right_truth)]
                {
                    if self.deadens(part, truth) {
                        continue;
                    }
                    let novelty = Novelty { only_removes: true, ..Novelty::default() };
                    self.consider_new(
                        (DROPPED_CLAUSE + dropped.all().len() as u32 / 2 * FURTHER_CLAUSE, novelty),
                        within(truth),
                        &part.range,
                        || in_place_of_part(side),
                    );
                }
                if part.room != Binding::Unary {
                    self.consider_new(
                        (OPERAND, negating),
                        within(truth.negated()),
                        &part.range,
                        negation,
                    );
                }
            }
            Shape::Leaf { comparison: Some(comparison), .. }
                if self.numeric(comparison).is_some() =>
            {
                self.alter_comparison(part, comparison, &within);
            }
            Shape::Leaf { comparison, .. } => {
                let operator =
                    comparison.as_ref().map(|one| (&one.operator, excerpt.text(&one.operator)));
                let whole = within(truth.negated());
                match operator {
                    Some((range, "==")) => {
                        self.consider_new((OPERATOR + 1, negating), whole, range, || {
                            "!=".to_owned()
                        })
                    }
                    Some((range, "!=")) => {
                        self.consider_new((OPERATOR + 1, negating), whole, range, || {
                            "==".to_owned()
                        })
                    }
                    // Under a `!`, the edit of that part does the same.
                    _ if part.room == Binding::Unary => {}
                    _ => self.consider_new((OPERATOR + 1, negating), whole, &part.range, negation),
                }
            }
        }
    }

    /// For an edit that turns a part round in several `cases`: whether the tests need that in each.
    fn shown(&self, within: &impl Fn(Truth) -> Truth, cases: &[Rows]) -> Novelty {
        let always = Truth { yes: self.samples.all(), ..Truth::default() };
        let matters = within(always).against(within(always.negated()));
        let needed = matters & (self.samples.needed.yes | self.samples.needed.no);
        let is_half_shown = cases.len() > 1 && cases.iter().any(|case| (*case & needed).is_empty());
        Novelty { is_half_shown, ..Novelty::default() }
    }

    /// Moves the parentheses, written or not, as from `a && b || c` to `a && (b || c)`.
    fn regroup(&mut self, part: &Part, [left, right]: [&Part; 2]) {
        for (is_left, inner) in [(true, left), (false, right)] {
            let Shape::Join { left: first, right: second } = &inner.shape else { continue };
            if inner.binding == part.binding {
                continue;
            }
            let (outer, group) = (inner.binding, part.binding);
            let (kept, pair): (&Part, [&Part; 2]) =
                if is_left { (first, [second, right]) } else { (second, [left, first]) };
            let [one, other] = pair.map(|it| self.evaluate(it, &[]));
            let mut truths = [self.evaluate(kept, &[]), joined(group, one, other)];
            let text = |it: &Part, room| fitted(self.excerpt.text(&it.range), it.binding, room);
            let pair = pair.map(|it| text(it, group)).join(&format!(" {} ", symbol(group)));
            let mut codes = [text(kept, outer), fitted(&pair, group, outer)];
            if !is_left {
                truths.reverse();
                codes.reverse();
            }
            let whole = self.context(part)(joined(outer, truths[0], truths[1]));
            let code = || fitted(&codes.join(&format!(" {} ", symbol(outer))), outer, part.room);
            self.consider(REGROUPING, whole, &part.range, code);
        }
    }

    /// Puts a test that is nearly the same in place of a leaf.
    fn vary(&mut self, part: &Part) {
        let Shape::Leaf { truth: leaf, .. } = part.shape else { return };
        let (within, terms) = (self.context(part), self.terms);
        let variants = terms.all.iter().enumerate().filter(|(_, term)| term.varies == Some(leaf));
        for (number, term) in variants {
            let Some(cost) = term.cost else { continue };
            let truth = self.samples.truth(number);
            let is_there = |other: &&Part| self.excerpt.text(&other.range) == term.code;
            if self.is_dead(part, truth) || self.root.all().iter().any(is_there) {
                continue;
            }
            let loose = [(" || ", Binding::Or), (" && ", Binding::And), (" == ", Binding::Binary)];
            let found = loose.into_iter().find(|(symbol, _)| term.code.contains(symbol));
            let binding = found.map_or(part.binding, |(_, binding)| part.binding.min(binding));
            let [old, new] = [self.excerpt.text(&part.range), &term.code].map(called_names);
            let swaps_method = !old.is_subset(&new) && !new.is_subset(&old);
            self.consider_new(
                (OPERAND + cost, Novelty { swaps_method, ..Novelty::of(term) }),
                within(truth),
                &part.range,
                || fitted(&term.code, binding, part.room),
            );
        }
    }

    /// Whether `part` is one clause among others, and has one value on all samples if it does `truth`.
    fn is_dead(&self, part: &Part, truth: Truth) -> bool {
        let is_clause = matches!(part.shape, Shape::Leaf { .. }) && !std::ptr::eq(part, self.root);
        is_clause && (truth.yes.is_empty() || truth.no.is_empty())
    }

    /// Whether, with `part` doing `truth`, a part that had a say in the condition has none left. That
    /// may be one beside it, or the part itself.
    fn deadens(&self, part: &Part, truth: Truth) -> bool {
        if self.is_dead(part, truth) {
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
        self.suffices(self.evaluate(self.root, &edited))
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
            let cases =
                written.cases_changed_by(operator).map(|it| it.truth(left, right, samples).yes);
            let novelty = self.shown(within, &Vec::from_iter(cases));
            self.consider_new(
                (OPERATOR + written.distance(operator).pow(3), novelty),
                whole,
                &comparison.operator,
                || operator.0.to_owned(),
            );
        }
        // Neither of such a pair is wrong by itself.
        if are_mirrored(&terms.all[left].code, &terms.all[right].code) {
            return;
        }
        let gives_up_case = written.is_equality()
            && samples
                .compare(left, right, |order| order.is_some_and(Ordering::is_eq))
                .yes
                .is_empty();
        for (side, (old, range)) in comparison.operands.iter().enumerate() {
            let kept = comparison.operands[1 - side].0;
            let written_operand = &terms.all[*old].code;
            let is_computed = self.excerpt.follows_declaration_of(written_operand)
                || written_operand.contains(" ? ");
            for (new, term) in terms.all.iter().enumerate() {
                let is_trivial = new == kept
                    || self.compares([new, kept])
                    || term.is_constant && terms.all[kept].is_constant
                    || is_choice && term.is_constant != terms.all[*old].is_constant;
                if let Some(cost) =
                    term.cost.filter(|_| !is_trivial && samples.kind(new) == samples.kind(*old))
                {
                    let (left, right) = if side == 0 { (new, kept) } else { (kept, new) };
                    let truth = written.truth(left, right, samples);
                    if self.deadens(part, truth) {
                        continue;
                    }
                    let kind = samples.kind(new).unwrap_or(Kind::Number);
                    let is_odd_pair = !can_compare(terms, [new, kept], written, kind);
                    let doubts = COMPUTED_OPERAND * u32::from(is_computed)
                        + 2 * ODD_PAIR * u32::from(is_odd_pair)
                        + UNRELATED_OPERAND * u32::from(term.is_unrelated);
                    let price = (
                        OPERAND + cost + doubts,
                        Novelty { gives_up_case, is_odd_pair, ..Novelty::of(term) },
                    );
                    self.consider_new(price, within(truth), range, || term.code.clone());
                }
            }
        }
    }
}

/// The names that stand before an opening parenthesis.
fn called_names(code: &str) -> BTreeSet<&str> {
    let is_apart = |character: char| !character.is_alphanumeric() && !"_$".contains(character);
    let before = code.match_indices('(').map(|(at, _)| code[..at].trim_end());
    before.filter_map(|code| code.rsplit(is_apart).next()).filter(|it| !it.is_empty()).collect()
}
