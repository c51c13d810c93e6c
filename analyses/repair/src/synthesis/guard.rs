//! Conditions for an `if` that the code lacks.

use super::{Fit, MAX_PAIRED, UNSURE, clause::clauses, is_live, joined, symbol};
use crate::{condition::Binding, samples::Samples, terms::Terms, truth::Truth};

/// What a guard of one clause costs, and one of two.
pub const ONE_CLAUSE: u32 = 40;
const TWO_CLAUSES: u32 = 60;
const MAX_CANDIDATES: usize = 3;

/// The conditions that hold where the guard was forced and nowhere else, the cheapest first. With
/// `negated` it is the other way round.
pub fn guards(terms: &Terms, samples: &Samples, negated: bool) -> Vec<Fit> {
    let wanted = Truth {
        yes: samples.needed.yes,
        no: samples.taken.no.without(samples.unsure),
        ..Truth::default()
    };
    let wanted = if negated { wanted.negated() } else { wanted };
    let clauses = clauses(terms, samples, |_| true);
    let is_unsure =
        |truth: Truth| samples.departures(if negated { truth.negated() } else { truth }).1;
    let fit = |code, truth, cost: u32, novelty| Fit {
        code,
        cost: cost + UNSURE * u32::from(is_unsure(truth)),
        departures: 0,
        is_one_sided: false,
        novelty,
    };
    let fitting = clauses.iter().filter(|clause| clause.truth.against(wanted).is_empty());
    let mut fits: Vec<Fit> = fitting
        .map(|one| fit(one.code.clone(), one.truth, ONE_CLAUSE + one.cost, one.novelty))
        .collect();
    let cheapest = &clauses[..if fits.is_empty() { clauses.len().min(MAX_PAIRED) } else { 0 }];
    for (first, second) in
        cheapest.iter().flat_map(|first| cheapest.iter().map(move |second| (first, second)))
    {
        for binding in [Binding::Or, Binding::And] {
            let pair = joined(binding, first.truth, second.truth);
            if pair.against(wanted).is_empty() && is_live(pair, first, second) {
                let code = format!("{} {} {}", first.code, symbol(binding), second.code);
                fits.push(fit(
                    code,
                    pair,
                    TWO_CLAUSES + first.cost + second.cost,
                    first.novelty.with(second.novelty),
                ));
            }
        }
    }
    fits.sort_by_key(|fit| fit.cost);
    fits.truncate(MAX_CANDIDATES);
    fits
}
