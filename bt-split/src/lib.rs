//! Chooses where to cut each test. It needs neither the sources nor a JVM.
//!
//! [`split`] takes its [`Options`], and reads the test methods of a `Suite`, one `Candidate` at a time.
//! The runs of a candidate give its `needs`: stretches that must each hold a cut. A strategy of
//! `top` meets them with cuts between constituents, and `nested` adds cuts inside constituents.
//! `lean` then looks at the whole suite, and keeps only the needs that make an element purely covered.

mod args;
mod candidate;
mod compat;
mod lean;
mod needs;
mod nested;
mod suite;
mod top;

pub use args::Options;
pub use compat::*;

use bt_stream::{
    Error, Exit, Result, Sink, Spool, Stream,
    records::{DomainCriterion, LeanOffer, Plan, SplitRun, SplitStrategy, TestSignature},
};
use lean::Totals;
use suite::Suite;

/// The stage.
pub fn split(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    split_spooled(options, &input.into(), out)
}

/// The stage, for a stream that need not be in memory.
pub fn split_spooled(options: &Options, input: &Spool, out: &mut Sink) -> Result<Exit> {
    if input.places::<DomainCriterion>().chain(input.places::<TestSignature>()).next().is_none() {
        return Err(Error::input(
            "the stream has no signatures; pass it through bt-signature first",
        ));
    }
    let &Options { strategy, depth, .. } = options;
    let (plans, lean) = plans(&Suite::read(input, depth)?, options)?;
    out.add(&SplitRun { strategy, depth })?;
    out.add_all(if strategy == SplitStrategy::Lean { &lean } else { &plans })?;
    if matches!(strategy, SplitStrategy::Minimal | SplitStrategy::Paper) {
        let (offer, cuts) = (LeanOffer::of(&lean), plans.iter().map(Plan::cut_count).sum());
        out.add_all(Some(&offer).filter(|offer| offer.cuts * 2 < cuts))?;
    }
    Ok(Exit::Fine)
}

/// The plans of a strategy that looks at one method at a time, and those of `lean`. The second take
/// another pass, since they depend on the totals of the whole suite.
fn plans(suite: &Suite, options: &Options) -> Result<(Vec<Plan>, Vec<Plan>)> {
    let says_something = |plan: &Plan| plan.cut_count() > 0 || !plan.declined.is_empty();
    let minimal = Options { strategy: SplitStrategy::Minimal, ..options.clone() };
    let mut totals = Totals::new(options.depth);
    for run in suite.uncut() {
        totals.add_uncut(&run?);
    }
    let (mut plans, mut to_thin_out) = (Vec::new(), Vec::new());
    for places in &suite.candidates {
        let candidate = suite.candidate(places)?;
        if options.strategy != SplitStrategy::Lean {
            plans.extend(Some(candidate.plan(options)).filter(says_something));
        }
        if options.strategy != SplitStrategy::Assertion {
            let plan = candidate.plan(&minimal);
            totals.add(&candidate, &plan);
            to_thin_out.extend(says_something(&plan).then_some((places, plan)));
        }
    }
    let mut lean = Vec::new();
    for (places, minimal) in to_thin_out {
        let plan = totals.plan(&suite.candidate(places)?, &minimal);
        lean.extend(Some(plan).filter(says_something));
    }
    Ok((plans, lean))
}

#[cfg(test)]
mod tests;
