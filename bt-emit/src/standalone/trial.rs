//! Running standalone fragments, to learn which tests can do without their chain.

use super::{Form, Reach};
use crate::{cutting::Cutting, output::lay_out, refactoring::Refactoring};
use bt_host::Scratch;
use bt_jvm::{Batch, Rejected};
use bt_stream::{
    Result, Stream,
    records::{
        Criterion, Element, ElementId, Emitted, MethodId, Outcome, Probing, Project, Signature,
        Signatures, Test, TestId, TestSignature, Trace, Tracing, combine, is_impure,
    },
};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
    time::Duration,
};

/// Enough for a trial that does not compile, one for each reach, and one to spare.
const MAX_TRIALS: usize = 4;

/// How the original suite ran.
struct Baseline {
    runs: HashMap<MethodId, Vec<Test>>,
    signatures: HashMap<TestId, TestSignature>,
    elements: HashSet<ElementId>,
    /// The elements on which some constituent is impure, so that no top-level cut covers them purely.
    spoiled: HashSet<ElementId>,
    calls: Vec<String>,
}

type Results = HashMap<TestId, (Test, Trace)>;

/// One fragment of one run of its origin.
#[derive(Clone, Copy)]
struct Fragment<'t> {
    run: &'t Test,
    index: usize,
}

impl Fragment<'_> {
    /// Its id as a standalone test.
    fn id(self) -> TestId {
        let method = format!("#{}", self.run.name);
        let renamed = format!("{method}_fragment_{}", self.index + 1);
        TestId::new(self.run.id.as_str().replacen(&method, &renamed, 1))
    }
}

/// Decides the form of each test.
pub fn settle(project: &Project, input: &Stream, cuttings: &mut [Cutting]) -> Result<()> {
    let baseline = Baseline::of(input)?;
    for cutting in cuttings.iter_mut() {
        cutting.form = match baseline.objection(cutting) {
            Some(reason) => Form::StaysChained(reason.into()),
            None => Form::Standalone(vec![Reach::Near; cutting.plan.cuts.len() + 1]),
        };
    }
    let mut open: Vec<&mut Cutting> =
        cuttings.iter_mut().filter(|cutting| matches!(cutting.form, Form::Standalone(_))).collect();
    for _ in 0..MAX_TRIALS {
        if !open.is_empty() {
            open = try_out(project, &baseline, open)?;
        }
    }
    for cutting in open {
        cutting.form = Form::StaysChained("its fragments could not be tried alone".into());
    }
    Ok(())
}

/// Returns the tests that need another trial.
fn try_out<'c, 'p>(
    project: &Project,
    baseline: &Baseline,
    open: Vec<&'c mut Cutting<'p>>,
) -> Result<Vec<&'c mut Cutting<'p>>> {
    let refactoring = Refactoring::of(
        project,
        &open.iter().map(|cutting| (**cutting).clone()).collect::<Vec<_>>(),
    )?;
    let emitted: HashMap<&MethodId, &Emitted> =
        refactoring.emitted.iter().map(|emitted| (&emitted.method, emitted)).collect();
    let mut trying = Vec::new();
    for cutting in open {
        match &emitted[&cutting.method.id].chained {
            Some(reason) => cutting.form = Form::StaysChained(reason.clone()),
            None => trying.push(cutting),
        }
    }
    if trying.is_empty() {
        return Ok(trying);
    }
    let folder = Scratch::new()?;
    lay_out(project, &refactoring, folder.path())?;
    let (candidate, _work) = bt_project::adopt(project, folder.path())?;
    let probed = Stream::collect(|out| bt_instrument::probe(&candidate, &baseline.calls, out))?;
    match bt_trace::compile(&bt_trace::Args::default(), &probed)? {
        Err(rejected) => {
            trying.retain_mut(|cutting| compiled(cutting, emitted[&cutting.method.id], &rejected))
        }
        Ok(suite) => {
            let everything = trying.iter().flat_map(|cutting| baseline.fragments(cutting));
            let mut results: Results = by_test(suite.run(&batches(everything))?);
            // Whichever test comes first runs a class's initialiser, so that says nothing about it.
            let mut suspects = Vec::new();
            for cutting in &trying {
                let is_impure = |fragment: &Fragment| {
                    results.get(&fragment.id()).is_some_and(|(_, trace)| {
                        baseline.newly_impure(cutting, *fragment, trace).is_some()
                    })
                };
                suspects.extend(baseline.fragments(cutting).filter(is_impure));
            }
            let again = batches(suspects.into_iter());
            for (id, (_, trace)) in by_test(suite.run(&[again.clone(), again].concat())?) {
                results.entry(id).and_modify(|(_, first)| *first = trace);
            }
            trying.retain_mut(|cutting| baseline.judge(cutting, &results));
        }
    }
    Ok(trying)
}

/// Puts the test back in its chain if javac rejected its fragments.
fn compiled(cutting: &mut Cutting, emitted: &Emitted, rejected: &Rejected) -> bool {
    let lines = emitted.line..=emitted.end_line;
    let error = rejected
        .0
        .iter()
        .find(|error| error.file.as_ref() == Some(&emitted.file) && lines.contains(&error.line));
    if let Some(error) = error {
        cutting.form =
            Form::StaysChained(format!("alone, a fragment does not compile: {}", error.message));
    }
    error.is_none()
}

impl Baseline {
    fn of(input: &Stream) -> Result<Baseline> {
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

    fn objection(&self, cutting: &Cutting) -> Option<&'static str> {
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

    fn fragments(&self, cutting: &Cutting) -> impl Iterator<Item = Fragment<'_>> + use<'_> {
        let count = cutting.plan.cuts.len() + 1;
        self.runs(cutting)
            .iter()
            .flat_map(move |run| (0..count).map(move |index| Fragment { run, index }))
    }

    /// Returns whether the test is to be tried again, with wider slices.
    fn judge(&self, cutting: &mut Cutting, results: &Results) -> bool {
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
    fn newly_impure(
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
        let own = constituents.filter(|constituent| {
            cutting.plan.cuts.partition_point(|before| *before <= constituent.index) == index
        });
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

/// The later of two results for one test counts.
fn by_test(runs: Vec<(Test, Trace)>) -> Results {
    runs.into_iter().map(|(test, trace)| (test.id.clone(), (test, trace))).collect()
}

/// Last fragments first, so that none can lean on what a predecessor left behind.
fn batches<'t>(fragments: impl Iterator<Item = Fragment<'t>>) -> Vec<(String, Batch)> {
    let mut batches = BTreeMap::new();
    for fragment @ Fragment { run, index } in fragments {
        let key = (&run.module, run.entry_class(), Reverse(index));
        let batch =
            batches.entry(key).or_insert_with(|| Batch::whole(run.entry_class(), Duration::ZERO));
        batch.only.push(fragment.id());
        // Without its predecessors a fragment may wait for ever.
        let patience =
            Duration::from_secs(30) + Duration::from_millis(run.duration_ms.saturating_mul(10));
        batch.timeout = batch.timeout.max(patience);
    }
    batches.into_iter().map(|((module, ..), batch)| (module.clone(), batch)).collect()
}
