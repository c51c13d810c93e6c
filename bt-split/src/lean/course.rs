//! One run as a row of pieces, with a possible cut before each.

use crate::needs::{Conflict, Run, conflicts};
use bt_stream::records::{Depth, ElementId, Moment, Signature};
use std::{
    collections::{BTreeSet, HashSet},
    ops::RangeInclusive,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cut<'a> {
    Before(usize),
    Within(usize, &'a Moment),
}

/// Cuts of which one is needed. Needs are ordered by where they end.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Need<'a> {
    /// The constituent and the step of the last cut.
    end: (usize, usize),
    /// In the order in which the run passes them.
    pub cuts: Vec<Cut<'a>>,
}

impl<'a> Need<'a> {
    pub fn exactly(before: usize) -> Self {
        Need { end: (before, 0), cuts: vec![Cut::Before(before)] }
    }

    pub fn is_met_by(&self, cuts: &BTreeSet<Cut<'a>>) -> bool {
        self.cuts.iter().any(|cut| cuts.contains(cut))
    }
}

struct Piece<'a> {
    constituent: usize,
    step: usize,
    /// The cut that would start a fragment here.
    start: Option<Cut<'a>>,
    elements: Vec<(&'a ElementId, &'a Signature)>,
}

pub struct Course<'a> {
    pieces: Vec<Piece<'a>>,
    conflicts: Vec<Conflict<'a>>,
}

impl<'a> Course<'a> {
    pub fn of(run: &'a Run, depth: Depth) -> Self {
        let mut pieces: Vec<Piece> = Vec::new();
        for execution in run {
            let constituent = execution.index;
            let next = pieces.last().map_or(0, |last| last.constituent + 1);
            pieces.extend((next..=constituent).map(|constituent| {
                let start = (constituent > 0).then_some(Cut::Before(constituent));
                Piece { constituent, step: 0, start, elements: Vec::new() }
            }));
            let first = pieces.len() - 1;
            let steps = if depth == Depth::Nested { &execution.steps[..] } else { &[] };
            for (step, part) in steps.iter().enumerate() {
                let elements = part.elements.iter().collect();
                match &part.start {
                    Some(moment) => {
                        let start = Some(Cut::Within(constituent, moment));
                        pieces.push(Piece { constituent, step: step + 1, start, elements });
                    }
                    None => pieces[first].elements.extend(elements),
                }
            }
            // The steps list only elements that change. The others may have run in any step.
            let listed: HashSet<_> = steps.iter().flat_map(|step| step.elements.keys()).collect();
            let others = execution.elements.iter().filter(|(element, _)| !listed.contains(element));
            for end in BTreeSet::from([first, pieces.len() - 1]) {
                pieces[end].elements.extend(others.clone());
            }
        }
        let conflicts =
            conflicts(pieces.iter().map(|piece| piece.elements.iter().copied()).enumerate());
        Course { pieces, conflicts }
    }

    /// The elements on which a single piece is impure.
    pub fn impure(&self) -> impl Iterator<Item = &'a ElementId> {
        let all = self.pieces.iter().flat_map(|piece| &piece.elements);
        all.filter(|(_, signature)| **signature == Signature::Impure).map(|(element, _)| *element)
    }

    /// Each change of an element's value that the cuts leave in one fragment, with its constituents.
    pub fn unparted(
        &self,
        cuts: &BTreeSet<Cut>,
    ) -> impl Iterator<Item = (&'a ElementId, RangeInclusive<usize>)> {
        let fragments = self.pieces.iter().scan(0, |fragment, piece| {
            *fragment += usize::from(piece.start.is_some_and(|cut| cuts.contains(&cut)));
            Some(*fragment)
        });
        let fragments: Vec<usize> = fragments.collect();
        let together =
            self.conflicts.iter().filter(move |it| fragments[it.after] == fragments[it.at]);
        together.map(|it| {
            (it.element, self.pieces[it.after].constituent..=self.pieces[it.at].constituent)
        })
    }

    /// What it takes to keep the wanted elements pure. A need that holds another is left out.
    pub fn needs(
        &self,
        is_wanted: impl Fn(&ElementId) -> bool,
        is_allowed: impl Fn(&Cut) -> bool,
    ) -> Vec<Need<'a>> {
        let mut needs = Vec::new();
        let mut latest_start = None;
        for conflict in self.conflicts.iter().filter(|conflict| is_wanted(conflict.element)) {
            if latest_start < Some(conflict.after) {
                latest_start = Some(conflict.after);
                let pieces = self.pieces[conflict.cuts()].iter();
                let open = pieces.filter(|piece| piece.start.as_ref().is_some_and(&is_allowed));
                needs.extend(open.clone().next_back().map(|last| Need {
                    end: (last.constituent, last.step),
                    cuts: open.filter_map(|piece| piece.start).collect(),
                }));
            }
        }
        needs
    }
}
