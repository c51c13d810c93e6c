//! Which tests are pure on each element, and which spoil it.

use crate::Report;
use bt_stream::records::{ElementId, Plan, Signature, Signatures, TestSignature, combine};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// How the original suite executes one element.
#[derive(Default)]
pub(crate) struct Coverage {
    pub state: State,
    pub pure_tests: usize,
    pub spoilers: Vec<Spoiler>,
}

/// A test that is impure on an element.
pub(crate) struct Spoiler {
    /// Its place among the report's signatures.
    pub test: usize,
    /// One of its planned fragments is impure too.
    pub remains: bool,
}

/// The worst comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Impure,
    /// Impure, but purely covered once the planned cuts are made.
    Purified,
    Pure,
    #[default]
    NotExecuted,
    /// The stream has not been through bt-signature.
    NotMeasured,
}

impl State {
    pub fn label(self) -> &'static str {
        match self {
            State::Impure => "impure",
            State::Purified => "purified by the cuts",
            State::Pure => "purely covered",
            State::NotExecuted => "not executed",
            State::NotMeasured => "not measured",
        }
    }
}

impl Report {
    /// One for each of the report's elements, in their order.
    pub(crate) fn coverage(&self) -> Vec<Coverage> {
        let mut all: HashMap<ElementId, Coverage> = HashMap::new();
        for (index, test) in self.signatures.iter().enumerate() {
            let fragments = fragments(test, self.plan_of(test));
            for (element, signature) in whole(test) {
                let impure = |it: &Signatures| it.get(&element) == Some(&Signature::Impure);
                let remains = signature == Signature::Impure && fragments.iter().any(impure);
                let coverage = all.entry(element).or_default();
                let state = match signature {
                    Signature::Absent => State::NotExecuted,
                    Signature::Pure(_) => {
                        coverage.pure_tests += 1;
                        State::Pure
                    }
                    Signature::Impure => {
                        coverage.spoilers.push(Spoiler { test: index, remains });
                        if remains { State::Impure } else { State::Purified }
                    }
                };
                coverage.state = coverage.state.min(state);
            }
        }
        let state = if self.before.is_some() { State::NotExecuted } else { State::NotMeasured };
        let idle = || Coverage { state, ..Coverage::default() };
        self.elements.iter().map(|element| all.remove(&element.id).unwrap_or_else(idle)).collect()
    }

    pub(crate) fn plan_of(&self, test: &TestSignature) -> Option<&Plan> {
        self.plans.get(test.method.as_ref()?)
    }
}

/// The signatures of a test taken as one.
pub(crate) fn whole(test: &TestSignature) -> Signatures {
    combine(test.constituents.iter().map(|constituent| &constituent.elements))
}

/// The signatures of the fragments that a plan would make of a test.
fn fragments(test: &TestSignature, plan: Option<&Plan>) -> Vec<Signatures> {
    let (cuts, nested) = plan.map_or((&[][..], &[][..]), |plan| (&plan.cuts, &plan.nested));
    let nested: BTreeSet<_> = nested.iter().map(|cut| (cut.within, &cut.moment)).collect();
    let mut fragments: BTreeMap<usize, Signatures> = BTreeMap::new();
    let mut nested_so_far = 0;
    for run in &test.constituents {
        let top = cuts.iter().filter(|cut| **cut <= run.index).count();
        let mut add = |nested: usize, piece: &Signatures| {
            let fragment = fragments.entry(top + nested).or_default();
            for (element, signature) in piece {
                fragment.entry(element.clone()).or_default().absorb(signature);
            }
        };
        // The steps leave out what no nested cut can separate, and that may lie in any of them.
        let stepped = combine(run.steps.iter().map(|step| &step.elements));
        let mut unplaced = run.elements.clone();
        unplaced.retain(|element, signature| stepped.get(element) != Some(signature));
        add(nested_so_far, &unplaced);
        for step in &run.steps {
            if step.start.as_ref().is_some_and(|start| nested.contains(&(run.index, start))) {
                nested_so_far += 1;
                add(nested_so_far, &unplaced);
            }
            add(nested_so_far, &step.elements);
        }
    }
    fragments.into_values().collect()
}
