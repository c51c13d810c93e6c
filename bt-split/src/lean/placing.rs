//! Choosing, among equally few cuts, those that a person would make.

use super::course::{Cut, Need};
use crate::candidate::Candidate;
use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

/// What is to be avoided, the worst first: cuts, fragments that only declare variables, fragments
/// without an assertion, cuts that do not follow an assertion, and variables that cross a cut.
type Cost = [usize; 5];

/// Moves the top-level cuts, and trades nested cuts for top-level ones where that takes no more.
pub fn best<'a>(
    candidate: &Candidate,
    needs: &[&Need<'a>],
    cuts: BTreeSet<Cut<'a>>,
) -> BTreeSet<Cut<'a>> {
    let mut nested = cuts.clone();
    nested.retain(|cut| matches!(cut, Cut::Within(..)));
    let Some(mut top) = top_level(candidate, needs, &nested) else { return cuts };
    let mut indispensable: BTreeSet<Cut> = BTreeSet::new();
    for need in needs.iter().filter(|need| places(need).next().is_none()) {
        let meeting = Vec::from_iter(need.cuts.iter().filter(|cut| nested.contains(cut)));
        indispensable.extend(meeting.first().copied().filter(|_| meeting.len() == 1));
    }
    for cut in &nested - &indispensable {
        nested.remove(&cut);
        match top_level(candidate, needs, &nested) {
            Some(other) if other.len() <= top.len() + 1 => top = other,
            _ => drop(nested.insert(cut)),
        }
    }
    top.into_iter().map(Cut::Before).chain(nested).collect()
}

fn places<'n>(need: &'n Need) -> impl DoubleEndedIterator<Item = usize> + 'n {
    need.cuts.iter().filter_map(|cut| if let Cut::Before(at) = cut { Some(*at) } else { None })
}

/// The cheapest top-level cuts that meet what the nested ones leave, if any do.
fn top_level<'a>(
    candidate: &Candidate,
    needs: &[&Need<'a>],
    nested: &BTreeSet<Cut<'a>>,
) -> Option<Vec<usize>> {
    let end = candidate.method.constituents.len().max(1);
    let (mut ranges, mut stops) = (Vec::new(), BTreeSet::from([end]));
    for need in needs.iter().filter(|need| !need.is_met_by(nested)) {
        ranges.push((places(need).next()?, places(need).next_back()?));
        stops.extend(places(need));
    }
    let shape = Shape::of(candidate);
    // For each place: the cheapest way to end a fragment there, and where that fragment starts.
    let mut cheapest: BTreeMap<usize, (Cost, usize)> = BTreeMap::from([(0, ([0; 5], 0))]);
    for stop in stops {
        // No fragment may hold a whole need.
        let passed = ranges.iter().filter(|(_, last)| *last < stop);
        let earliest = passed.map(|(first, _)| *first).max().unwrap_or(0);
        let ways = cheapest.range(earliest..).rev().map(|(start, (before, _))| {
            let own = shape.cost(*start..stop);
            (std::array::from_fn(|kind| before[kind] + own[kind]), *start)
        });
        let way = ways.min_by_key(|(cost, _)| *cost)?;
        cheapest.insert(stop, way);
    }
    let starts = std::iter::successors(Some(cheapest[&end].1), |start| Some(cheapest[start].1));
    Some(starts.take_while(|start| *start > 0).collect())
}

/// By constituent, what the method's text says about a cut before it.
struct Shape {
    /// How many earlier constituents assert, and how many only declare variables.
    assertions: Vec<usize>,
    declarations: Vec<usize>,
    crossing: Vec<usize>,
}

impl Shape {
    fn of(candidate: &Candidate) -> Shape {
        let constituents = &candidate.method.constituents;
        let locals = candidate.scope.as_ref().map_or(&[][..], |scope| &scope.locals);
        let declaring: BTreeSet<usize> = locals.iter().filter_map(|local| local.declared).collect();
        let mut shape = Shape { assertions: vec![0], declarations: vec![0], crossing: vec![0] };
        for index in 0..constituents.len().max(1) {
            let asserts = constituents.get(index).is_some_and(|constituent| constituent.asserts);
            let declares = !asserts && declaring.contains(&index);
            shape.assertions.push(shape.assertions[index] + usize::from(asserts));
            shape.declarations.push(shape.declarations[index] + usize::from(declares));
            let live = locals.iter().filter(|local| {
                local.declared.is_some_and(|at| at <= index) && local.used.last() > Some(&index)
            });
            shape.crossing.push(live.count());
        }
        shape
    }

    fn cost(&self, Range { start, end }: Range<usize>) -> Cost {
        [
            1,
            usize::from(self.declarations[end] - self.declarations[start] == end - start),
            usize::from(self.assertions[end] == self.assertions[start]),
            usize::from(self.assertions[end] == self.assertions[end - 1]),
            self.crossing[end],
        ]
    }
}
