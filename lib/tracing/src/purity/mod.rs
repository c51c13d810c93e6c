//! Folding traces into signatures, and counting those.

mod fold;
mod scripted;

pub use scripted::{SealedTrace, scripted};

use bt_stream::{
    Result, Stream,
    records::{DomainCriterion, DomainPurity, Suite, Tally, Test, TestSignature, Trace, Tracing},
};
use std::collections::{HashMap, HashSet};

/// Gives `each` the signature of every test that JUnit reported, and measures the suite's purity.
pub fn measure(
    traced: &Stream,
    criterion: &DomainCriterion,
    suite: Suite,
    mut each: impl FnMut(TestSignature) -> Result<()>,
) -> Result<DomainPurity> {
    let elements = HashSet::from_iter(criterion.elements_in(traced)?.into_iter().map(|it| it.id));
    let tests =
        traced.each_since::<Tracing, Test>().map(|test| test.map(|test| (test.id.clone(), test)));
    let tests: HashMap<_, _> = tests.collect::<Result<_>>()?;
    let mut tally = Tally::new(criterion.domain.clone(), suite, elements.len());
    for trace in traced.each_since::<Tracing, Trace>() {
        let trace = trace?;
        // A test that was filtered out of the stream no longer counts.
        let Some(test) = tests.get(&trace.test) else { continue };
        for signature in fold::fold(test, trace, &elements) {
            tally.count(&signature);
            each(signature)?;
        }
    }
    Ok(tally.finish())
}
