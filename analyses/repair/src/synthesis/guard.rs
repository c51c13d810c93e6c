//! Conditions for an `if` that the code lacks.

use super::{
    Fit, MAX_PAIRED, NEW_DEPARTURE, cheapest,
    clause::{Clause, clauses},
    departure, is_live, joined, symbol,
};
use crate::{condition::Binding, samples::Samples, terms::Terms, truth::Truth};

/// What a guard of one clause costs, and one of two.
pub const ONE_CLAUSE: u32 = 40;
const TWO_CLAUSES: u32 = 60;

/// The conditions that hold where the guard was forced, the cheapest first. With `negated` they are
/// those that do not hold there.
pub fn guards(terms: &Terms, samples: &Samples, negated: bool) -> Vec<Fit> {
    let clauses = clauses(terms, samples, |_| true);
    let fit = |code: &dyn Fn() -> String, truth: Truth, cost: u32, novelty| {
        let holds = if negated { truth.negated() } else { truth };
        let (price, departures) = departure(samples, holds, NEW_DEPARTURE);
        let suffices = samples.allow(Truth { no: samples.all(), ..Truth::default() }, holds);
        suffices.then(|| Fit {
            code: code(),
            cost: cost + price,
            departures,
            is_one_sided: false,
            novelty,
        })
    };
    let single =
        |one: &Clause| fit(&|| one.code.clone(), one.truth, ONE_CLAUSE + one.cost, one.novelty);
    let mut fits: Vec<Fit> = clauses.iter().filter_map(single).collect();
    let needs_two = fits.iter().all(|fit| fit.departures > 0);
    let paired = &clauses[..if needs_two { clauses.len().min(MAX_PAIRED) } else { 0 }];
    for (first, second) in
        paired.iter().flat_map(|first| paired.iter().map(move |second| (first, second)))
    {
        for binding in [Binding::Or, Binding::And] {
            let pair = joined(binding, first.truth, second.truth);
            let code = || format!("{} {} {}", first.code, symbol(binding), second.code);
            let cost = TWO_CLAUSES + first.cost + second.cost;
            let found = fit(&code, pair, cost, first.novelty.with(second.novelty));
            fits.extend(found.filter(|fit| fit.departures == 0 && is_live(pair, first, second)));
        }
    }
    cheapest(fits)
}
