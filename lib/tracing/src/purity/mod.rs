//! Folding traces into signatures, and counting those.

mod fold;
mod tally;

use bt_stream::{
    Result, Stream,
    records::{Criterion, Element, Purity, Suite, Test, TestSignature, Trace, Tracing},
};
use std::collections::{HashMap, HashSet};
use tally::Tally;

/// Gives `each` the signature of every test that JUnit reported, and measures the suite's purity.
pub fn sign(
    traced: &Stream,
    criterion: &Criterion,
    suite: Suite,
    mut each: impl FnMut(TestSignature) -> Result<()>,
) -> Result<Purity> {
    let of_domain =
        traced.all::<Element>()?.into_iter().filter(|element| element.domain == criterion.domain);
    let mut elements: HashSet<_> = of_domain.map(|element| element.id).collect();
    if let Some(chosen) = &criterion.elements {
        elements = chosen.iter().filter(|element| elements.contains(element)).cloned().collect();
    }
    let tests =
        traced.each_since::<Tracing, Test>().map(|test| test.map(|test| (test.id.clone(), test)));
    let tests: HashMap<_, _> = tests.collect::<Result<_>>()?;
    let mut tally = Tally::new(criterion.domain, suite, elements.len());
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
