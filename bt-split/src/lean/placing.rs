//! Choosing, among equally few cuts, those that a person would make.

use super::course::{Cut, Need};
use crate::candidate::Candidate;
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    mem::take,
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
        ranges.push((places(need).next_back()?, places(need).next()?));
        stops.extend(places(need));
    }
    ranges.sort_unstable();
    let mut ranges = ranges.into_iter().peekable();
    let shape = Shape::of(candidate);
    // For each place: the cheapest way to end a fragment there, and where that fragment starts.
    let mut cheapest: BTreeMap<usize, (Cost, usize)> = BTreeMap::from([(0, ([0; 5], 0))]);
    // The places at which a fragment may start, by whether it would only declare, would not assert,
    // or would. Within one kind it costs the same, so the cheapest start, and then the latest, is best.
    let mut kinds: [BTreeSet<(Cost, Reverse<usize>)>; 3] = Default::default();
    let (mut previous, mut earliest) = (0, 0);
    for stop in stops {
        // No fragment may hold a whole need.
        while let Some((_, first)) = ranges.next_if(|(last, _)| *last < stop) {
            earliest = earliest.max(first);
        }
        let [declaring, silent, asserting] = &mut kinds;
        declaring.insert((cheapest[&previous].0, Reverse(previous)));
        if !shape.only_declares(previous..stop) {
            silent.extend(take(declaring));
        }
        if shape.asserts(previous..stop) {
            asserting.extend(take(silent));
        }
        let ways = kinds.iter_mut().filter_map(|starts| {
            while starts.first().is_some_and(|(_, start)| start.0 < earliest) {
                starts.pop_first();
            }
            let (before, start) = starts.first()?;
            let own = shape.cost(start.0..stop);
            Some((std::array::from_fn(|kind| before[kind] + own[kind]), *start))
        });
        let (cost, Reverse(start)) = ways.min()?;
        cheapest.insert(stop, (cost, start));
        previous = stop;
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
        // By constituent, how many variables start to be live after it, less those that cease to be.
        let mut changes: BTreeMap<usize, isize> = BTreeMap::new();
        let lives =
            locals.iter().filter_map(|local| local.declared.zip(local.used.last().copied()));
        for (declared, last_use) in lives.filter(|(declared, last_use)| declared < last_use) {
            *changes.entry(declared).or_default() += 1;
            *changes.entry(last_use).or_default() -= 1;
        }
        for index in 0..constituents.len().max(1) {
            let asserts = constituents.get(index).is_some_and(|constituent| constituent.asserts);
            let declares = !asserts && declaring.contains(&index);
            shape.assertions.push(shape.assertions[index] + usize::from(asserts));
            shape.declarations.push(shape.declarations[index] + usize::from(declares));
            let change = changes.get(&index).copied().unwrap_or(0);
            shape.crossing.push(shape.crossing[index].saturating_add_signed(change));
        }
        shape
    }

    fn only_declares(&self, Range { start, end }: Range<usize>) -> bool {
        self.declarations[end] - self.declarations[start] == end - start
    }

    fn asserts(&self, Range { start, end }: Range<usize>) -> bool {
        self.assertions[end] > self.assertions[start]
    }

    fn cost(&self, Range { start, end }: Range<usize>) -> Cost {
        [
            1,
            usize::from(self.only_declares(start..end)),
            usize::from(!self.asserts(start..end)),
            usize::from(!self.asserts(end - 1..end)),
            self.crossing[end],
        ]
    }
}
