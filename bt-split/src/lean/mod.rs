//! The fewest cuts that purely cover the same elements as `minimal`.
//!
//! One impure fragment anywhere spoils an element for the whole suite, so no cut is made for such an
//! element. The `course` of each run says where the other elements need a cut, `fewest` meets those
//! needs, and `placing` moves the top-level cuts to where the fragments read best.

mod course;
mod fewest;
mod placing;

use crate::{candidate::Candidate, needs::Run, top};
use bt_stream::records::{
    Declined, Depth, ElementId, Execution, NestedCut, Plan, Reason, SplitStrategy,
};
use course::{Course, Cut, Need};
use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    ops::RangeInclusive,
};

/// What the plan of one method must know of all the others.
pub struct Totals {
    depth: Depth,
    /// The elements that `minimal` does not cover purely.
    spoiled: HashSet<ElementId>,
    /// Those of them that no cut at all could make pure.
    hopeless: HashSet<ElementId>,
}

impl Totals {
    pub fn new(depth: Depth) -> Totals {
        Totals { depth, spoiled: HashSet::new(), hopeless: HashSet::new() }
    }

    /// Counts a test that has no method to cut.
    pub fn add_uncut(&mut self, run: &Run) {
        let (course, no_cuts) = (Course::of(run, Depth::Top), BTreeSet::new());
        let unparted = course.unparted(&no_cuts).map(|(element, _)| element);
        course.impure().chain(unparted).for_each(|element| self.give_up(element));
    }

    /// Counts a candidate, with the plan that `minimal` has for it.
    pub fn add(&mut self, candidate: &Candidate, minimal: &Plan) {
        let cuts = cuts_of(candidate, minimal, self.depth);
        for run in &candidate.runs {
            let course = Course::of(run, self.depth);
            course.impure().for_each(|element| self.give_up(element));
            self.spoiled.extend(course.unparted(&cuts).map(|(element, _)| element.clone()));
        }
    }

    fn give_up(&mut self, element: &ElementId) {
        if self.hopeless.insert(element.clone()) {
            self.spoiled.insert(element.clone());
        }
    }

    /// The plan for a candidate, once the whole suite has been counted.
    pub fn plan(&self, candidate: &Candidate, minimal: &Plan) -> Plan {
        let Totals { depth, ref spoiled, ref hopeless } = *self;
        let is_allowed = |cut: &Cut| match *cut {
            Cut::Before(before) => candidate.obstacle_at(depth, before).is_none(),
            Cut::Within(..) => candidate.obstacle(0).is_none(),
        };
        let known = cuts_of(candidate, minimal, depth);
        let (forced, declined) = around_failures(candidate, depth);
        let mut needs: BTreeSet<Need> = forced.into_iter().map(Need::exactly).collect();
        let causes = Causes::among(&minimal.declined);
        // Only a declined cut that costs an element, or lies at a failure, is worth the user's attention.
        let mut costly = BTreeSet::new();
        costly.extend(declined.iter().filter_map(|cut| causes.by_place.get(&cut.before)));
        for course in candidate.runs.iter().map(|run| Course::of(run, depth)) {
            needs.extend(course.needs(|element| !spoiled.contains(element), is_allowed));
            let unparted = course.unparted(&known).filter(|it| !hopeless.contains(it.0));
            costly.extend(unparted.filter_map(|(element, within)| causes.of(element, within)));
        }
        let needs = Vec::from_iter(&needs);
        let (mut top, mut nested) = (Vec::new(), Vec::new());
        for cut in placing::best(candidate, &needs, fewest::cuts(&needs, known)) {
            match cut {
                Cut::Before(before) => top.push(before),
                Cut::Within(within, moment) => {
                    nested.push(NestedCut { within, moment: moment.clone() })
                }
            }
        }
        let mut plan = candidate.plan_of(top, depth);
        plan.nested.extend(nested);
        plan.nested.sort();
        plan.declined = costly.into_iter().map(|at: usize| minimal.declined[at].clone()).collect();
        plan
    }
}

/// The positions of a plan's declined cuts.
#[derive(Default)]
struct Causes<'a> {
    by_place: BTreeMap<usize, usize>,
    by_element: HashMap<&'a str, usize>,
}

impl<'a> Causes<'a> {
    fn among(declined: &'a [Declined]) -> Self {
        let mut causes = Causes::default();
        for (at, cut) in declined.iter().enumerate() {
            match cut.reason {
                Reason::TooManyFragments => causes.by_element.insert(&cut.name, at),
                _ => causes.by_place.insert(cut.before, at),
            };
        }
        causes
    }

    /// The last one that leaves an element's change within these constituents unparted.
    fn of(&self, element: &ElementId, within: RangeInclusive<usize>) -> Option<usize> {
        let placed = self.by_place.range(within).map(|(_, at)| at);
        placed.chain(self.by_element.get(element.as_str())).max().copied()
    }
}

fn cuts_of<'a>(candidate: &Candidate, plan: &'a Plan, depth: Depth) -> BTreeSet<Cut<'a>> {
    let nested = plan.nested.iter().map(|cut| {
        if candidate.in_place(depth, cut.within).as_ref() == Some(cut) {
            Cut::Before(cut.within)
        } else {
            Cut::Within(cut.within, &cut.moment)
        }
    });
    plan.cuts.iter().copied().map(Cut::Before).chain(nested).collect()
}

/// Under every strategy, a constituent that failed or was skipped gets a fragment of its own.
fn around_failures(candidate: &Candidate, depth: Depth) -> (Vec<usize>, Vec<Declined>) {
    let outcome = |&Execution { index, failed, skipped, .. }: &Execution<_>| Execution {
        index,
        failed,
        skipped,
        ..Execution::default()
    };
    let runs: Vec<Run> =
        candidate.runs.iter().map(|run| run.iter().map(outcome).collect()).collect();
    top::cut(SplitStrategy::Minimal, &candidate.method, &runs, &|at| {
        candidate.obstacle_at(depth, at)
    })
}

#[cfg(test)]
mod tests;
