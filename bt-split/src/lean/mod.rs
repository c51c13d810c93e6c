//! The fewest cuts that purely cover the same elements as `minimal`.
//!
//! One impure fragment anywhere spoils an element for the whole suite, so no cut is made for such an
//! element. The `course` of each run says where the other elements need a cut, `fewest` meets those
//! needs, and `placing` moves the top-level cuts to where the fragments read best.

mod course;
mod fewest;
mod placing;

use crate::{
    candidate::{Candidate, Suite},
    needs::Run,
    top,
};
use bt_stream::records::{
    Declined, Depth, ElementId, Execution, NestedCut, Plan, Reason, SplitStrategy,
};
use course::{Course, Cut, Need};
use std::collections::{BTreeSet, HashSet};

type Elements<'a> = HashSet<&'a ElementId>;

/// `minimal` holds that strategy's plan for each candidate.
pub fn plans(suite: &Suite, minimal: &[Plan], depth: Depth) -> Vec<Plan> {
    let planned = || suite.candidates.iter().zip(minimal);
    // No cut at all could make these pure.
    let mut hopeless = Elements::new();
    for run in &suite.uncut {
        let course = Course::of(run, Depth::Top);
        hopeless.extend(course.impure());
        hopeless.extend(course.unparted(&BTreeSet::new()).map(|(element, _)| element));
    }
    let mut spoiled = Elements::new();
    for (candidate, plan) in planned() {
        let cuts = cuts_of(candidate, plan, depth);
        for course in candidate.runs.iter().map(|run| Course::of(run, depth)) {
            hopeless.extend(course.impure());
            spoiled.extend(course.unparted(&cuts).map(|(element, _)| element));
        }
    }
    spoiled.extend(&hopeless);
    let lean = |(candidate, minimal)| plan(candidate, minimal, depth, &spoiled, &hopeless);
    planned().map(lean).collect()
}

fn plan(
    candidate: &Candidate,
    minimal: &Plan,
    depth: Depth,
    spoiled: &Elements,
    hopeless: &Elements,
) -> Plan {
    let is_allowed = |cut: &Cut| match *cut {
        Cut::Before(before) => candidate.obstacle_at(depth, before).is_none(),
        Cut::Within(..) => candidate.obstacle(0).is_none(),
    };
    let known = cuts_of(candidate, minimal, depth);
    let (forced, mut declined) = around_failures(candidate, depth);
    let mut needs: BTreeSet<Need> = forced.into_iter().map(Need::exactly).collect();
    for course in candidate.runs.iter().map(|run| Course::of(run, depth)) {
        needs.extend(course.needs(|element| !spoiled.contains(element), is_allowed));
        // Only a declined cut that costs an element is worth the user's attention.
        for (element, within) in course.unparted(&known).filter(|it| !hopeless.contains(it.0)) {
            let is_the_cause = |cut: &&Declined| match cut.reason {
                Reason::TooManyFragments => cut.name == element.as_str(),
                _ => within.contains(&cut.before),
            };
            declined.extend(minimal.declined.iter().rfind(is_the_cause).cloned());
        }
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
    plan.declined = minimal.declined.iter().filter(|cut| declined.contains(cut)).cloned().collect();
    plan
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
