//! Chooses where to cut each test. It needs neither the sources nor a JVM.
//!
//! [`split`] takes its [`Options`], and reads a `Suite` with one `Candidate` for each test method.
//! The runs of a candidate give its `needs`: stretches that must each hold a cut. A strategy of
//! `top` meets them with cuts between constituents, and `nested` adds cuts inside constituents.
//! `lean` then looks at the whole suite, and keeps only the needs that make an element purely covered.

mod args;
mod candidate;
mod compat;
mod lean;
mod needs;
mod nested;
mod top;

pub use args::Options;
pub use compat::*;

use bt_stream::{
    Error, Exit, Result, Sink, Stream,
    records::{DomainCriterion, LeanOffer, Plan, SplitRun, SplitStrategy, TestSignature},
};
use candidate::Suite;

/// The stage.
pub fn split(options: &Options, input: &Stream, out: &mut Sink) -> Result<Exit> {
    if !input.has::<DomainCriterion>() && !input.has::<TestSignature>() {
        return Err(Error::input(
            "the stream has no signatures; pass it through bt-signature first",
        ));
    }
    let &Options { strategy, depth, .. } = options;
    let suite = Suite::read(input)?;
    let minimal = Options { strategy: SplitStrategy::Minimal, ..options.clone() };
    let lean = || lean::plans(&suite, &suite.plans(&minimal), depth);
    let plans = if strategy == SplitStrategy::Lean { lean() } else { suite.plans(options) };
    out.add(&SplitRun { strategy, depth })?;
    out.add_all(plans.iter().filter(|plan| plan.cut_count() > 0 || !plan.declined.is_empty()))?;
    if matches!(strategy, SplitStrategy::Minimal | SplitStrategy::Paper) {
        let (offer, cuts) = (LeanOffer::of(&lean()), plans.iter().map(Plan::cut_count).sum());
        out.add_all(Some(&offer).filter(|offer| offer.cuts * 2 < cuts))?;
    }
    Ok(Exit::Fine)
}

#[cfg(test)]
mod tests;
