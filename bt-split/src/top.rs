//! Cuts between the top-level statements of a method, chosen to suit all of its runs.

use crate::needs::{Obstacle, Run, conflicts};
use bt_stream::records::{Declined, Method, SplitStrategy, is_impure};
use std::collections::{BTreeMap, BTreeSet};

struct Cutter<'a> {
    obstacle: Obstacle<'a>,
    cuts: BTreeSet<usize>,
    declined: BTreeMap<usize, Declined>,
}

pub fn cut(
    strategy: SplitStrategy,
    method: &Method,
    runs: &[Run],
    obstacle: Obstacle,
) -> (Vec<usize>, Vec<Declined>) {
    let mut cutter = Cutter { obstacle, cuts: BTreeSet::new(), declined: BTreeMap::new() };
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
                if conflict.cuts().any(|before| obstacle(before).is_none()) {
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
            cutter.cut_first_allowed(conflict.cuts().rev(), false);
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
        self.cut_first_allowed((1..=index).rev(), true);
        self.cut_first_allowed(index + 1..=last, true);
    }

    /// Ends a fragment after each assertion but the last.
    fn part_assertions(&mut self, method: &Method) {
        let indexed = method.constituents.iter().enumerate();
        let assertions: Vec<usize> = indexed
            .filter(|(_, constituent)| constituent.asserts)
            .map(|(index, _)| index)
            .collect();
        for pair in assertions.windows(2) {
            self.cut_first_allowed(pair[0] + 1..=pair[1], false);
        }
    }

    /// Declines the first candidate if none is allowed, or if only that one would do `exactly`.
    fn cut_first_allowed(
        &mut self,
        mut candidates: impl Iterator<Item = usize> + Clone,
        exactly: bool,
    ) {
        let wanted = candidates.clone().next();
        let made = candidates.find(|before| (self.obstacle)(*before).is_none());
        self.cuts.extend(made);
        if let Some(before) = wanted.filter(|_| exactly || made.is_none())
            && let Some((reason, name)) = (self.obstacle)(before)
        {
            self.declined.insert(before, Declined { before, reason, name });
        }
    }
}
