//! Running standalone fragments, to learn which tests can do without their chain.

use super::{Form, Reach};
use crate::{cutting::Cutting, output::lay_out, refactoring::Refactoring};
use bt_host::Scratch;
use bt_jvm::{Batch, Rejected};
use bt_stream::{
    Result, Stream,
    records::{
        Criterion, Element, ElementId, Emitted, MethodId, Outcome, Probing, Project, Signature,
        Test, TestId, TestSignature, Trace, Tracing, combine,
    },
};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    time::Duration,
};

/// Enough for a trial that does not compile, one for each reach, and one to spare.
const MAX_TRIALS: usize = 4;

/// How the original suite ran.
struct Baseline {
    runs: HashMap<MethodId, Vec<Test>>,
    signatures: HashMap<TestId, TestSignature>,
    elements: HashSet<ElementId>,
    calls: Vec<String>,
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
            let results = suite.run(&baseline.batches(&trying))?;
            let results: HashMap<&TestId, (&Test, &Trace)> =
                results.iter().map(|(test, trace)| (&test.id, (test, trace))).collect();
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
        } else if runs.is_empty() || runs.iter().any(|run| run.outcome != Outcome::Passed) {
            Some("it does not pass, and only a chain ends where it ends")
        } else {
            None
        }
    }

    /// Last fragments first, so that none can lean on what a predecessor left behind.
    fn batches(&self, cuttings: &[&mut Cutting]) -> Vec<(String, Batch)> {
        let mut batches: BTreeMap<(&str, &str, Reverse<usize>), (BTreeSet<TestId>, u64)> =
            BTreeMap::new();
        for cutting in cuttings {
            for (run, order) in self
                .runs(cutting)
                .iter()
                .flat_map(|run| (1..=cutting.plan.cuts.len() + 1).map(move |order| (run, order)))
            {
                let (only, slowest) =
                    batches.entry((&run.module, run.entry_class(), Reverse(order))).or_default();
                only.insert(fragment_id(run, order));
                *slowest = run.duration_ms.max(*slowest);
            }
        }
        let batch =
            |((module, class, _), (only, slowest)): ((&str, &str, _), (BTreeSet<TestId>, u64))| {
                // Without its predecessors a fragment may wait for ever.
                let timeout =
                    Duration::from_secs(30) + Duration::from_millis(slowest.saturating_mul(10));
                (
                    module.to_owned(),
                    Batch { only: only.into_iter().collect(), ..Batch::whole(class, timeout) },
                )
            };
        batches.into_iter().map(batch).collect()
    }

    /// Returns whether the test is to be tried again, with wider slices.
    fn judge(&self, cutting: &mut Cutting, results: &HashMap<&TestId, (&Test, &Trace)>) -> bool {
        let Form::Standalone(mut reaches) = cutting.form.clone() else { return false };
        let mut widened = BTreeSet::new();
        for run in self.runs(cutting) {
            for (index, reach) in reaches.iter().enumerate() {
                let order = index + 1;
                let reason = match results.get(&fragment_id(run, order)) {
                    Some((test, trace)) if test.outcome == Outcome::Passed => match self
                        .newly_impure(cutting, run, index, trace)
                    {
                        Some(element) => format!("alone, fragment {order} is impure on {element}"),
                        None => continue,
                    },
                    Some(_) if *reach == Reach::Near && index > 0 => {
                        widened.insert(index);
                        continue;
                    }
                    Some(_) => format!("alone, fragment {order} does not pass"),
                    None => format!("JUnit does not run fragment {order} as a test"),
                };
                cutting.form = Form::StaysChained(reason);
                return false;
            }
        }
        widened.iter().for_each(|index| reaches[*index] = Reach::Far);
        cutting.form = Form::Standalone(reaches);
        !widened.is_empty()
    }

    /// An element on which the fragment is impure alone, but not in the chain.
    fn newly_impure<'t>(
        &self,
        cutting: &Cutting,
        run: &Test,
        fragment: usize,
        alone: &'t Trace,
    ) -> Option<&'t ElementId> {
        let constituents =
            self.signatures.get(&run.id).into_iter().flat_map(|signature| &signature.constituents);
        let own = constituents.filter(|constituent| {
            cutting.plan.cuts.partition_point(|before| *before <= constituent.index) == fragment
        });
        let chained = combine(own.map(|constituent| &constituent.elements));
        let mut values: BTreeMap<&ElementId, BTreeSet<_>> = BTreeMap::new();
        for (element, taken) in
            alone.constituents.iter().flat_map(|constituent| &constituent.elements)
        {
            values.entry(element).or_default().extend(taken);
        }
        let impure = values
            .into_iter()
            .filter(|(element, values)| values.len() > 1 && self.elements.contains(element));
        impure
            .map(|(element, _)| element)
            .find(|element| chained.get(element) != Some(&Signature::Impure))
    }
}

/// The id that a run has once its method is a standalone fragment.
fn fragment_id(run: &Test, order: usize) -> TestId {
    let method = format!("#{}", run.name);
    TestId::new(run.id.as_str().replacen(&method, &format!("{method}_fragment_{order}"), 1))
}
