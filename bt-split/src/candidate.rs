//! The methods that may be cut, and what stands in the way.

use crate::{Options, needs::Run, nested, top};
use bt_stream::{
    Error, Result,
    records::{Depth, Method, MethodScope, Moment, NestedCut, Plan, Reason},
};

/// A test method with all its runs.
pub struct Candidate {
    pub method: Method,
    pub scope: Option<MethodScope>,
    pub runs: Vec<Run>,
}

impl Candidate {
    pub fn new(method: Method, scope: Option<MethodScope>, runs: Vec<Run>) -> Result<Candidate> {
        check_indexes(&method, &runs)?;
        Ok(Candidate { method, scope, runs })
    }

    pub fn plan(&self, options: &Options) -> Plan {
        let (cuts, declined) = top::cut(options.strategy, &self.method, &self.runs, &|before| {
            self.obstacle_at(options.depth, before)
        });
        let mut plan = Plan { declined, ..self.plan_of(cuts, options.depth) };
        if options.depth == Depth::Nested {
            nested::cut(&mut plan, &self.runs, options.max_fragments, &|before| {
                self.obstacle(before)
            });
        }
        plan
    }

    /// The plan that cuts before these constituents, in place where they cannot be moved apart.
    pub fn plan_of(&self, mut cuts: Vec<usize>, depth: Depth) -> Plan {
        let nested = cuts.iter().filter_map(|before| self.in_place(depth, *before)).collect();
        cuts.retain(|before| self.in_place(depth, *before).is_none());
        Plan { method: self.method.id.clone(), cuts, nested, declined: Vec::new() }
    }

    /// What forbids every kind of cut that the depth allows before a constituent.
    pub fn obstacle_at(&self, depth: Depth, before: usize) -> Option<(Reason, String)> {
        self.obstacle(before).filter(|_| self.in_place(depth, before).is_none())
    }

    /// What forbids starting a new method at a constituent.
    pub fn obstacle(&self, before: usize) -> Option<(Reason, String)> {
        let scope = self.scope.as_ref()?;
        if bt_frameworks::named(&scope.framework).is_none() {
            return Some((Reason::OtherFramework, self.method.name.clone()));
        }
        scope.barrier(before).map(|barrier| (barrier.reason, barrier.name.clone()))
    }

    /// A nested cut leaves the statements in one method, so only what forbids moving them is in its way.
    pub fn in_place(&self, depth: Depth, before: usize) -> Option<NestedCut> {
        let site = self.method.constituents.get(before)?.site.as_ref().filter(|_| {
            depth == Depth::Nested && self.obstacle(before).is_some() && self.obstacle(0).is_none()
        })?;
        Some(NestedCut { within: before, moment: Moment { site: site.clone(), pass: 1 } })
    }
}

fn check_indexes(method: &Method, runs: &[Run]) -> Result<()> {
    // Even an empty method has a first constituent, which holds its set-up.
    let count = method.constituents.len().max(1);
    match runs.iter().flatten().find(|constituent| constituent.index >= count) {
        Some(stray) => Err(Error::input(format!(
            "a signature of {} has a constituent {}, but the method has only {count}; run bt-trace and bt-signature again",
            method.id, stray.index
        ))),
        None => Ok(()),
    }
}
