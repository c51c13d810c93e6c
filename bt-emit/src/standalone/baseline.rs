//! What a fragment did in its chain, and whether it does as well alone.

use super::{Form, Reach};
use crate::cutting::{Cutting, fragment_of};
use bt_stream::{
    Result, Stream,
    records::{
        Criterion, Element, ElementId, MethodId, Outcome, Probing, Signature, Signatures, Test,
        TestId, TestSignature, Trace, Tracing, combine, is_impure,
    },
};
use std::collections::{HashMap, HashSet};

/// How the original suite ran.
pub struct Baseline {
    runs: HashMap<MethodId, Vec<Test>>,
    signatures: HashMap<TestId, TestSignature>,
    elements: HashSet<ElementId>,
    /// The elements on which some constituent is impure, so that no top-level cut covers them purely.
    spoiled: HashSet<ElementId>,
    pub calls: Vec<String>,
}

pub type Results = HashMap<TestId, (Test, Trace)>;

/// One fragment of one run of its origin.
#[derive(Clone, Copy)]
pub struct Fragment<'t> {
    pub run: &'t Test,
    pub index: usize,
}

impl Fragment<'_> {
    /// Its id as a standalone test.
    pub fn id(self) -> TestId {
        let method = format!("#{}", self.run.name);
        let renamed = format!("{method}_fragment_{}", self.index + 1);
        TestId::new(self.run.id.as_str().replacen(&method, &renamed, 1))
    }
}

impl Baseline {
    pub fn of(input: &Stream) -> Result<Baseline> {
        let criterion: Criterion = input.require("bt-signature")?;
        let of_domain = input
            .all::<Element>()?
            .into_iter()
            .filter(|element| element.domain == criterion.domain);
        let mut baseline = Baseline {
            runs: HashMap::new(),
            signatures: HashMap::new(),
            elements: criterion
                .elements
                .unwrap_or_else(|| of_domain.map(|element| element.id).collect())
                .into_iter()
                .collect(),
            spoiled: HashSet::new(),
            calls: input.require::<Probing>("bt-instrument")?.calls,
        };
        for test in input.each_since::<Tracing, Test>() {
            let test = test?;
            if let Some(method) = test.method.clone() {
                baseline.runs.entry(method).or_default().push(test);
            }
        }
        for signature in input.each_since::<Criterion, TestSignature>() {
            let signature = signature?;
            let all = signature.constituents.iter().flat_map(|constituent| &constituent.elements);
            let impure = all.filter(|(_, signature)| **signature == Signature::Impure);
            baseline.spoiled.extend(impure.map(|(element, _)| element.clone()));
            baseline.signatures.insert(signature.test.clone(), signature);
        }
        Ok(baseline)
    }

    fn runs(&self, cutting: &Cutting) -> &[Test] {
        self.runs.get(&cutting.method.id).map_or(&[], Vec::as_slice)
    }

    pub fn objection(&self, cutting: &Cutting) -> Option<&'static str> {
        let runs = self.runs(cutting);
        if !cutting.plan.nested.is_empty() {
            Some("it has nested cuts")
        } else if cutting.scope.shared {
            Some("other code calls or overrides it")
        } else if runs.is_empty()
            || !runs.iter().all(|run| self.reaches_last_fragment(cutting, run))
        {
            Some("it fails before its last fragment, and only a chain ends there")
        } else {
            None
        }
    }

    fn reaches_last_fragment(&self, cutting: &Cutting, run: &Test) -> bool {
        let ran = self.signatures.get(&run.id).map_or(&[][..], |signature| &signature.constituents);
        let ended_in_last = ran.last().map(|last| last.index) >= cutting.plan.cuts.last().copied();
        match run.outcome {
            Outcome::Passed => true,
            Outcome::Failed | Outcome::Aborted => {
                ended_in_last && !ran.iter().any(|constituent| constituent.failed)
            }
            Outcome::Skipped | Outcome::TimedOut | Outcome::Crashed => false,
        }
    }

    pub fn fragments(&self, cutting: &Cutting) -> impl Iterator<Item = Fragment<'_>> + use<'_> {
        let count = cutting.plan.cuts.len() + 1;
        self.runs(cutting)
            .iter()
            .flat_map(move |run| (0..count).map(move |index| Fragment { run, index }))
    }

    /// Returns whether the test is to be tried again, with wider slices.
    pub fn judge(&self, cutting: &mut Cutting, results: &Results) -> bool {
        let Form::Standalone(mut reaches) = cutting.form.clone() else { return false };
        let mut widened = Vec::new();
        for fragment in self.fragments(cutting) {
            let order = fragment.index + 1;
            let reason = match results.get(&fragment.id()) {
                Some((test, trace))
                    if ends_as_in_chain(test, fragment.run, order == reaches.len()) =>
                {
                    match self.newly_impure(cutting, fragment, trace) {
                        Some(element) => format!("alone, fragment {order} is impure on {element}"),
                        None => continue,
                    }
                }
                // Even a first fragment may only have met what a failed neighbour left behind.
                Some(_) if reaches[fragment.index] == Reach::Near => {
                    widened.push(fragment.index);
                    continue;
                }
                Some(_) => format!("alone, fragment {order} ends differently"),
                None => format!("JUnit does not run fragment {order} as a test"),
            };
            cutting.form = Form::StaysChained(reason);
            return false;
        }
        widened.iter().for_each(|index| reaches[*index] = Reach::Far);
        cutting.form = Form::Standalone(reaches);
        !widened.is_empty()
    }

    /// An element that makes the fragment less pure alone: a pure fragment must stay pure, and an
    /// impure one may spoil no element that the chains cover purely.
    pub fn newly_impure(
        &self,
        cutting: &Cutting,
        fragment: Fragment,
        alone: &Trace,
    ) -> Option<ElementId> {
        let chained = self.in_chain(cutting, fragment);
        let was_impure = is_impure(&chained);
        let is_no_loss = |element: &ElementId| {
            chained.get(element) == Some(&Signature::Impure)
                || (was_impure && self.spoiled.contains(element))
        };
        let impure = self
            .signatures_of(alone)
            .into_iter()
            .filter(|(_, signature)| *signature == Signature::Impure);
        impure.map(|(element, _)| element).find(|element| !is_no_loss(element))
    }

    fn in_chain(&self, cutting: &Cutting, Fragment { run, index }: Fragment) -> Signatures {
        let constituents =
            self.signatures.get(&run.id).into_iter().flat_map(|signature| &signature.constituents);
        let own = constituents
            .filter(|constituent| fragment_of(&cutting.plan.cuts, constituent.index) == index);
        combine(own.map(|constituent| &constituent.elements))
    }

    fn signatures_of(&self, trace: &Trace) -> Signatures {
        let mut signatures = Signatures::new();
        let taken = trace.constituents.iter().flat_map(|constituent| &constituent.elements);
        for (element, values) in taken.filter(|(element, _)| self.elements.contains(element)) {
            let signature = signatures.entry(element.clone()).or_default();
            values.iter().for_each(|value| signature.absorb(&Signature::Pure(value.clone())));
        }
        signatures
    }
}

/// In a chain the last fragment has its origin's outcome, and the others pass.
fn ends_as_in_chain(alone: &Test, origin: &Test, is_last: bool) -> bool {
    if is_last {
        (alone.outcome, &alone.failure) == (origin.outcome, &origin.failure)
    } else {
        alone.outcome == Outcome::Passed
    }
}
