//! Cuts between the top-level statements of a method, chosen to suit all of its runs.

use crate::needs::{Obstacle, Run, conflicts};
use bt_stream::records::{Declined, Method, SplitStrategy, is_impure};
use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
};

struct Cutter<'a> {
    obstacle: Obstacle<'a>,
    /// The cuts that have no obstacle.
    allowed: BTreeSet<usize>,
    cuts: BTreeSet<usize>,
    declined: BTreeMap<usize, Declined>,
}

pub fn cut(
    strategy: SplitStrategy,
    method: &Method,
    runs: &[Run],
    obstacle: Obstacle,
) -> (Vec<usize>, Vec<Declined>) {
    let allowed = (1..method.constituents.len()).filter(|at| obstacle(*at).is_none()).collect();
    let mut cutter = Cutter { obstacle, allowed, cuts: BTreeSet::new(), declined: BTreeMap::new() };
    let mut conflicts_left = Vec::new();
    for run in runs {
        // What a run never reached needs no fragment of its own.
        let reached = run.last().map_or(0, |last| last.index);
        for constituent in run {
            let spoils = strategy != SplitStrategy::Assertion && is_impure(&constituent.elements);
            if spoils || constituent.failed || constituent.skipped {
                cutter.isolate(constituent.index, reached);
            }
        }
        if strategy != SplitStrategy::Assertion {
            for conflict in
                conflicts(run.iter().map(|constituent| (constituent.index, &constituent.elements)))
            {
                if cutter.allowed.range(conflict.cuts()).next().is_some() {
                    conflicts_left.push(conflict);
                } else {
                    // Constituents that cannot be parted are as impure as one.
                    cutter.isolate(conflict.at, reached);
                }
            }
        }
    }
    conflicts_left.sort_by_key(|conflict| conflict.at);
    for conflict in conflicts_left {
        // The paper's algorithm looks at one element at a time, so it cannot see that a cut made for
        // another has already parted the two.
        if strategy == SplitStrategy::Paper || cutter.cuts.range(conflict.cuts()).next().is_none() {
            // As late as possible, the cut serves the most of the conflicts still to come.
            cutter.cut_nearest(conflict.at, conflict.cuts(), false);
        }
    }
    if strategy == SplitStrategy::Assertion {
        cutter.part_assertions(method);
    }
    (cutter.cuts.into_iter().collect(), cutter.declined.into_values().collect())
}

impl Cutter<'_> {
    /// Gives a constituent a fragment of its own, or else the smallest that is allowed.
    fn isolate(&mut self, index: usize, last: usize) {
        self.cut_nearest(index, 1..=index, true);
        self.cut_nearest(index + 1, index + 1..=last, true);
    }

    /// Ends a fragment after each assertion but the last.
    fn part_assertions(&mut self, method: &Method) {
        let indexed = method.constituents.iter().enumerate();
        let assertions: Vec<usize> = indexed
            .filter(|(_, constituent)| constituent.asserts)
            .map(|(index, _)| index)
            .collect();
        for pair in assertions.windows(2) {
            self.cut_nearest(pair[0] + 1, pair[0] + 1..=pair[1], false);
        }
    }

    /// Makes the allowed cut that is nearest to `wanted`, which is at one end of the candidates.
    /// Declines that one if none is allowed, or if only it would do `exactly`.
    fn cut_nearest(&mut self, wanted: usize, candidates: RangeInclusive<usize>, exactly: bool) {
        if candidates.is_empty() {
            return;
        }
        let is_first = wanted == *candidates.start();
        let mut allowed = self.allowed.range(candidates);
        let made = if is_first { allowed.next() } else { allowed.next_back() };
        self.cuts.extend(made);
        if (exactly || made.is_none())
            && let Some((reason, name)) = (self.obstacle)(wanted)
        {
            self.declined.insert(wanted, Declined { before: wanted, reason, name });
        }
    }
}
