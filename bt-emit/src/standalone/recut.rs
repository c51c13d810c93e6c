//! The cuts that a plan lacks because it was made for a chain, which repeats nothing.
//!
//! A statement may be pure beside its neighbours, and still take another branch than one that
//! their fragment has to repeat. A slice also parts the assertions that may fail, and sets a table apart.

use super::{
    attempt::Attempt,
    baseline::{Baseline, impure},
};
use crate::form::Table;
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

/// Gives the first failure a fragment of its own, and likewise each assertion after it. A tool that
/// forces a value for a whole test then forces it for one assertion only.
pub fn part_from(attempt: &mut Attempt, failure: usize) {
    let end = attempt.cutting.method.constituents.len();
    let follows_check = |before: &usize| attempt.dependences.checks(before - 1..*before);
    let cuts = Vec::from_iter((failure + 1..end).filter(follows_check).chain([failure]));
    cut_all(attempt, cuts);
}

pub fn set_apart(attempt: &mut Attempt, table: &Table) {
    cut_all(attempt, [table.statements.start, table.statements.end]);
    // A plan may have cut between the table and its loop.
    let inside = table.statements.start + 1..table.statements.end;
    if let Some(index) = attempt.fragments.iter().position(|it| inside.contains(&it.own.end)) {
        attempt.join(index);
    }
}

fn cut_all(attempt: &mut Attempt, cuts: impl IntoIterator<Item = usize>) {
    for before in cuts {
        if attempt.cutting.scope.barrier(before).is_none() {
            attempt.cut_before(before);
        }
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
