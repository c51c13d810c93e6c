//! The smallest set of cuts that meets all needs.
//!
//! When all runs pass the cuts in one order, as they do at the top level, a sweep finds it. Runs that
//! take different ways through one statement make the problem hard, so a bounded search follows.

use super::course::{Cut, Need};
use std::collections::BTreeSet;

/// How many cuts the search may look at for one method, before it settles for the best so far.
const EFFORT: usize = 1_000_000;

/// `needs` are in order, and `known` meets them. The answer is never larger.
pub fn cuts<'a>(needs: &[&Need<'a>], known: BTreeSet<Cut<'a>>) -> BTreeSet<Cut<'a>> {
    let mut swept = BTreeSet::new();
    for need in needs {
        if !need.is_met_by(&swept) {
            // As late as possible, the cut serves the most of the needs still to come.
            swept.extend(need.cuts.last());
        }
    }
    let best = std::cmp::min_by_key(swept, known, BTreeSet::len);
    let mut search = Search { best, chosen: Vec::new(), effort: EFFORT };
    search.meet(needs);
    search.best
}

struct Search<'a> {
    best: BTreeSet<Cut<'a>>,
    chosen: Vec<Cut<'a>>,
    effort: usize,
}

impl<'a> Search<'a> {
    fn meet(&mut self, open: &[&Need<'a>]) {
        if self.chosen.len() + lower_bound(open) >= self.best.len() {
            return;
        }
        let Some(narrowest) = open.iter().min_by_key(|need| need.cuts.len()) else {
            self.best = self.chosen.iter().copied().collect();
            return;
        };
        let size: usize = open.iter().map(|need| need.cuts.len()).sum();
        for cut in narrowest.cuts.iter().rev() {
            let Some(left) = self.effort.checked_sub(size) else { return };
            self.effort = left;
            self.chosen.push(*cut);
            self.meet(&Vec::from_iter(open.iter().copied().filter(|it| !it.cuts.contains(cut))));
            self.chosen.pop();
        }
    }
}

/// Needs that share no cut take one each.
fn lower_bound(needs: &[&Need]) -> usize {
    let (mut taken, mut count) = (BTreeSet::new(), 0);
    for need in needs {
        if !need.is_met_by(&taken) {
            taken.extend(&need.cuts);
            count += 1;
        }
    }
    count
}
