//! Cuts inside constituents, at the moments when an element is about to change its value.

use crate::needs::{Conflict, Obstacle, Run, conflicts};
use bt_stream::records::{
    Declined, ElementId, Moment, NestedCut, Plan, Reason, Signature, Signatures, Step,
};
use std::collections::{BTreeMap, BTreeSet};

/// One run of one constituent.
struct Inside<'a> {
    constituent: usize,
    steps: &'a [Step<Signatures>],
    conflicts: Vec<Conflict<'a>>,
}

/// Adds nested cuts to a plan that has its top-level ones.
pub fn cut(plan: &mut Plan, runs: &[Run], max_fragments: usize, obstacle: Obstacle) {
    let insides: Vec<Inside> = runs
        .iter()
        .flatten()
        .map(|constituent| inside(constituent.index, &constituent.steps))
        .collect();
    // A nested cut needs the statements to be in a fragment, even if there is only one.
    if let Some((reason, name)) = obstacle(0) {
        let first = insides.iter().find(|inside| !inside.conflicts.is_empty());
        plan.declined.extend(first.map(|inside| Declined {
            before: inside.constituent,
            reason,
            name,
        }));
        return;
    }
    let room = max_fragments.saturating_sub(plan.cuts.len() + plan.nested.len() + 1);
    let mut served: BTreeSet<&ElementId> = insides
        .iter()
        .flat_map(|inside| &inside.conflicts)
        .map(|conflict| conflict.element)
        .collect();
    let mut moments = part(&insides, &served);
    if moments.len() > room {
        // Half the cuts that an element needs gain nothing, so serve whole elements, cheapest first.
        let mut costs: BTreeMap<&ElementId, (usize, usize)> = BTreeMap::new();
        for inside in &insides {
            for conflict in &inside.conflicts {
                costs.entry(conflict.element).or_insert((0, inside.constituent)).0 += 1;
            }
        }
        let mut costs: Vec<_> = costs.into_iter().collect();
        costs.sort_by_key(|(_, (cost, _))| *cost);
        served.clear();
        for (element, (_, before)) in costs {
            served.insert(element);
            if part(&insides, &served).len() > room {
                served.remove(element);
                plan.declined.push(Declined {
                    before,
                    reason: Reason::TooManyFragments,
                    name: element.to_string(),
                });
            }
        }
        moments = part(&insides, &served);
    }
    plan.nested.extend(
        moments.into_iter().map(|(within, moment)| NestedCut { within, moment: moment.clone() }),
    );
    plan.nested.sort();
}

fn inside(constituent: usize, steps: &[Step<Signatures>]) -> Inside<'_> {
    let signatures = steps.iter().flat_map(|step| &step.elements);
    let inseparable: BTreeSet<_> = signatures
        .filter(|(_, signature)| **signature == Signature::Impure)
        .map(|(element, _)| element)
        .collect();
    let mut conflicts = conflicts(steps.iter().map(|step| &step.elements).enumerate());
    conflicts.retain(|conflict| !inseparable.contains(conflict.element));
    Inside { constituent, steps, conflicts }
}

/// The constituents and moments that part every conflict of the served elements.
fn part<'a>(
    insides: &[Inside<'a>],
    served: &BTreeSet<&ElementId>,
) -> BTreeSet<(usize, &'a Moment)> {
    let mut moments = BTreeSet::new();
    for inside in insides {
        let mut latest_cut = 0;
        for conflict in inside.conflicts.iter().filter(|conflict| served.contains(conflict.element))
        {
            let start = inside.steps[conflict.at].start.as_ref();
            if let Some(moment) = start.filter(|_| latest_cut <= conflict.after) {
                latest_cut = conflict.at;
                moments.insert((inside.constituent, moment));
            }
        }
    }
    moments
}
