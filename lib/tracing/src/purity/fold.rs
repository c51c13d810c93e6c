//! From the values that a test saw to its signatures.

use bt_stream::records::{
    ElementId, Execution, Outcome, Signature, Signatures, Step, Taken, Test, TestClass,
    TestSignature, Trace,
};
use std::collections::HashSet;

/// One signature for each fragment that JUnit reported, or for the whole test if it reported that.
pub fn fold(test: &Test, trace: Trace, elements: &HashSet<ElementId>) -> Vec<TestSignature> {
    if test.outcome == Outcome::Skipped {
        return Vec::new();
    }
    let mut fragments: Vec<(Option<String>, Vec<Execution<Signatures>>)> = Vec::new();
    for execution in trace.constituents {
        let Execution { index, fragment, failed, skipped, elements: taken, steps } = execution;
        let fragment = fragment.filter(|_| !test.fragments.is_empty());
        let folded = Execution {
            index,
            fragment: None,
            failed,
            skipped,
            elements: signatures(taken, elements),
            steps: fold_steps(steps, elements),
        };
        match fragments.last_mut() {
            Some((name, constituents)) if *name == fragment => constituents.push(folded),
            _ => fragments.push((fragment, vec![folded])),
        }
    }
    if fragments.is_empty() {
        fragments.push((None, Vec::new()));
    }
    let sign = |(fragment, constituents): (Option<String>, Vec<_>)| TestSignature {
        test: test.id.clone(),
        method: test.method.clone().filter(|_| fragment.is_none()),
        fragment,
        class: TestClass::of(&constituents),
        constituents,
    };
    fragments.into_iter().map(sign).collect()
}

fn signatures(taken: Taken, elements: &HashSet<ElementId>) -> Signatures {
    let sign = |(element, values): (ElementId, Vec<_>)| {
        let mut signature = Signature::Absent;
        values.into_iter().for_each(|value| signature.absorb(&Signature::Pure(value)));
        (signature != Signature::Absent).then_some((element, signature))
    };
    taken.into_iter().filter(|(element, _)| elements.contains(element)).filter_map(sign).collect()
}

/// A step that executes none of the elements is no place for a cut.
fn fold_steps(steps: Vec<Step<Taken>>, elements: &HashSet<ElementId>) -> Vec<Step<Signatures>> {
    let folded = steps
        .into_iter()
        .map(|step| Step { start: step.start, elements: signatures(step.elements, elements) });
    folded.filter(|step| !step.elements.is_empty()).collect()
}
