//! How the original suite ran.

use crate::form::Fragment;
use bt_stream::{
    Result, Stream,
    records::{
        DomainCriterion, DomainName, ElementId, Execution, MethodId, Outcome, Signature,
        Signatures, Taken, Test, TestId, TestSignature, Trace, Tracing, Value,
    },
};
use bt_tracing::ProbeRequest;
use std::collections::{BTreeSet, HashMap, HashSet};

pub struct Baseline {
    runs: HashMap<MethodId, Vec<Run>>,
    /// The elements that count for purity.
    elements: HashSet<ElementId>,
    /// The elements whose values may differ from one JVM to the next.
    open: HashSet<ElementId>,
    /// A script has changed the values, so those of a trial cannot be compared with them.
    pub is_scripted: bool,
    /// A stream may have been filtered down to its signatures, which tell only some of the branches.
    has_traces: bool,
    /// For each test, its method and the elements on which it is impure.
    impurities: Vec<(Option<MethodId>, BTreeSet<ElementId>)>,
    /// The elements on which a single constituent is impure.
    pub inseparable: HashSet<ElementId>,
}

/// One run of a method that has a plan.
pub struct Run {
    pub test: Test,
    constituents: Vec<Execution<Taken>>,
}

impl Baseline {
    pub fn of(input: &Stream, planned: &HashSet<&MethodId>) -> Result<Baseline> {
        let criterion: DomainCriterion = input.require("bt-signature")?;
        let open = DomainName::new(ProbeRequest::of(input)?.open_domains().join(","));
        let ids = |criterion: &DomainCriterion| -> Result<HashSet<ElementId>> {
            Ok(criterion.elements_in(input)?.into_iter().map(|it| it.id).collect())
        };
        let has_traces = input.has::<Trace>();
        let mut baseline = Baseline {
            runs: HashMap::new(),
            elements: criterion
                .elements
                .clone()
                .map_or_else(|| ids(&criterion), |it| Ok(HashSet::from_iter(it)))?,
            open: ids(&DomainCriterion::new(open, None))?,
            is_scripted: bt_tracing::scripted(input, &criterion)?.is_some(),
            impurities: Vec::new(),
            has_traces,
            inseparable: HashSet::new(),
        };
        let tests =
            input.each_since::<Tracing, Test>().map(|test| test.map(|it| (it.id.clone(), it)));
        let mut tests: HashMap<TestId, Test> = tests.collect::<Result<_>>()?;
        let signatures =
            input.each_since::<DomainCriterion, TestSignature>().take_while(|_| !has_traces);
        let stand_ins = signatures.map(|signature| signature.map(as_trace));
        for trace in input.each_since::<Tracing, Trace>().chain(stand_ins) {
            let Trace { test, constituents } = trace?;
            let Some(test) = tests.remove(&test) else { continue };
            for constituent in &constituents {
                let impure = impure(&baseline.signatures([constituent]));
                baseline.inseparable.extend(impure);
            }
            baseline
                .impurities
                .push((test.method.clone(), impure(&baseline.signatures(&constituents))));
            if let Some(method) = test.method.clone().filter(|method| planned.contains(method)) {
                baseline.runs.entry(method).or_default().push(Run { test, constituents });
            }
        }
        Ok(baseline)
    }

    pub fn runs(&self, method: &MethodId) -> &[Run] {
        self.runs.get(method).map_or(&[], Vec::as_slice)
    }

    /// The elements on which some test is impure, apart from the tests of the given methods.
    pub fn spoiled_without(&self, methods: &HashSet<&MethodId>) -> HashSet<ElementId> {
        let others = self.impurities.iter();
        let others =
            others.filter(|(method, _)| method.as_ref().is_none_or(|it| !methods.contains(it)));
        others.flat_map(|(_, elements)| elements.iter().cloned()).collect()
    }

    pub fn signatures<'e>(
        &self,
        code: impl IntoIterator<Item = &'e Execution<Taken>>,
    ) -> Signatures {
        let mut signatures = Signatures::new();
        let taken = code.into_iter().flat_map(|constituent| &constituent.elements);
        for (element, values) in taken.filter(|(element, _)| self.elements.contains(element)) {
            let signature = signatures.entry(element.clone()).or_default();
            values.iter().for_each(|value| signature.absorb(&Signature::Pure(value.clone())));
        }
        signatures
    }

    /// Whether a fragment takes a branch that its statements did not take in the origin, which shows
    /// that it starts from another state. Set-up and tear-down lie in the outermost constituents.
    pub fn strays(&self, run: &Run, fragment: &Fragment, alone: &[Execution<Taken>]) -> bool {
        let indexes: HashSet<usize> = fragment.statements().chain([0]).chain(run.last()).collect();
        let same = run.constituents.iter().filter(|it| indexes.contains(&it.index));
        let known: HashSet<_> = branches(same).collect();
        let is_comparable = |element| {
            !(self.open.contains(element) || self.is_scripted && self.elements.contains(element))
        };
        self.has_traces
            && branches(alone.iter()).any(|it| is_comparable(it.0) && !known.contains(&it))
    }
}

/// A trace that has these signatures.
fn as_trace(TestSignature { test, constituents, .. }: TestSignature) -> Trace {
    let values = |(element, signature)| match signature {
        Signature::Absent => (element, Vec::new()),
        Signature::Pure(value) => (element, vec![value]),
        Signature::Impure => (element, vec![Value::new("one"), Value::new("another")]),
    };
    let execution = |Execution { index, failed, elements, .. }: Execution<Signatures>| Execution {
        index,
        failed,
        elements: elements.into_iter().map(values).collect(),
        ..Execution::default()
    };
    Trace { test, constituents: constituents.into_iter().map(execution).collect() }
}

fn branches<'e>(
    code: impl Iterator<Item = &'e Execution<Taken>>,
) -> impl Iterator<Item = (&'e ElementId, &'e str)> {
    let taken = code.flat_map(|constituent| &constituent.elements);
    taken.flat_map(|(element, values)| values.iter().map(move |value| (element, value.as_str())))
}

pub fn impure(signatures: &Signatures) -> BTreeSet<ElementId> {
    let impure = signatures.iter().filter(|(_, signature)| **signature == Signature::Impure);
    impure.map(|(element, _)| element.clone()).collect()
}

impl Run {
    /// The constituent in which it ended.
    fn last(&self) -> Option<usize> {
        self.constituents.last().map(|last| last.index)
    }

    pub fn constituents(&self) -> &[Execution<Taken>] {
        &self.constituents
    }

    /// Whether it passed, and executed this constituent or a later one.
    pub fn passes_through(&self, index: usize) -> bool {
        self.test.outcome == Outcome::Passed && self.last() >= Some(index)
    }

    /// Whether the statements after a failure would run, once they are tests of their own.
    pub fn fails_before(&self, cut: usize) -> bool {
        match self.test.outcome {
            Outcome::Passed | Outcome::Aborted | Outcome::Skipped => false,
            Outcome::Failed => {
                self.last() < Some(cut) || self.constituents.iter().any(|it| it.failed)
            }
            Outcome::TimedOut | Outcome::Crashed => true,
        }
    }

    /// Whether it was stopped from outside, or stopped its JVM.
    pub fn is_cut_off(&self) -> bool {
        matches!(self.test.outcome, Outcome::TimedOut | Outcome::Crashed)
    }

    /// The constituents that failed, or in which a failing run ended.
    pub fn failures(&self) -> BTreeSet<usize> {
        let mut failed =
            BTreeSet::from_iter(self.constituents.iter().filter(|it| it.failed).map(|it| it.index));
        if self.test.outcome == Outcome::Failed && failed.is_empty() {
            failed.insert(self.last().unwrap_or(0));
        }
        failed
    }

    /// A fragment passes if the origin got past it, and otherwise ends as the origin did.
    pub fn expects(&self, fragment: &Fragment, is_last: bool, alone: &Test) -> bool {
        if !is_last && self.last() > fragment.statements().last() {
            alone.outcome == Outcome::Passed
        } else {
            (alone.outcome, &alone.failure) == (self.test.outcome, &self.test.failure)
        }
    }

    /// The same for a slice of a failing run. Its statements after the first failure may pass or
    /// fail, since they run on other state than the origin would have given them.
    pub fn allows(&self, fragment: &Fragment, alone: &Test) -> bool {
        let is_before = self.failures().first() >= Some(&fragment.own.end);
        match alone.outcome {
            Outcome::Passed => true,
            Outcome::Failed | Outcome::Aborted => !is_before,
            _ => false,
        }
    }

    /// Whether a fragment's own statements all ran to their end in this run.
    pub fn completes(&self, fragment: &Fragment) -> bool {
        let own = self.constituents.iter().filter(|it| fragment.own.contains(&it.index));
        own.filter(|it| !it.skipped).count() == fragment.own.len()
            && self.failures().range(fragment.own.clone()).next().is_none()
    }

    /// The id that this run has under another method name.
    pub fn renamed(&self, name: &str) -> TestId {
        self.test.id.with_method(name)
    }
}
