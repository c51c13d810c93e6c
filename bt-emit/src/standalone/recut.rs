//! The cuts that a plan lacks because it was made for a chain, which repeats nothing.
//!
//! A statement may be pure beside its neighbours, and still take another branch than one that
//! their fragment has to repeat.

use super::{
    attempt::Attempt,
    baseline::{Baseline, impure},
};
use bt_stream::records::ElementId;
use std::{collections::BTreeSet, ops::Range};

/// Cuts a fragment after an assertion wherever the trace says that going on would spoil an element.
pub fn add_cuts(attempt: &mut Attempt, baseline: &Baseline) {
    for index in (0..attempt.fragments.len()).rev() {
        let own = attempt.fragments[index].own.clone();
        let spoiled = |own: Range<usize>| spoiled(attempt, baseline, index, own);
        if spoiled(own.clone()).is_empty() {
            continue;
        }
        let places = (own.start + 1..own.end).filter(|before| can_cut(attempt, baseline, *before));
        let bounds = Vec::from_iter(places.chain([own.end]));
        let (mut start, mut cuts) = (own.start, Vec::new());
        for case in bounds.windows(2) {
            let apart = &spoiled(start..case[0]) | &spoiled(case[0]..case[1]);
            if !spoiled(start..case[1]).is_subset(&apart) {
                start = case[0];
                cuts.push(start);
            }
        }
        cuts.into_iter().rev().for_each(|before| attempt.cut(index, before));
    }
}

fn can_cut(attempt: &Attempt, baseline: &Baseline, before: usize) -> bool {
    attempt.dependences.checks(before - 1..before)
        && attempt.cutting.scope.barrier(before).is_none()
        && baseline.runs(&attempt.cutting.method.id).iter().all(|run| run.passes_through(before))
}

/// The elements that could be purely covered, but not if these statements of a fragment are one test.
fn spoiled(
    attempt: &Attempt,
    baseline: &Baseline,
    index: usize,
    own: Range<usize>,
) -> BTreeSet<ElementId> {
    let statements = BTreeSet::from_iter(attempt.part_of(index, own).statements());
    let in_runs = baseline.runs(&attempt.cutting.method.id).iter().flat_map(|run| {
        let executed = run.constituents().iter().filter(|it| statements.contains(&it.index));
        impure(&baseline.signatures(executed))
    });
    in_runs.filter(|element| !baseline.inseparable.contains(element)).collect()
}
