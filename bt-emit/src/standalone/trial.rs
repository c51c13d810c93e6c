//! Running standalone fragments, to learn which tests can do without their chain.

use super::{
    Form, Reach,
    baseline::{Baseline, Fragment, Results},
};
use crate::{cutting::Cutting, output::lay_out, refactoring::Refactoring};
use bt_host::Scratch;
use bt_jvm::{Batch, Rejected};
use bt_stream::{
    Result, Stream,
    records::{Emitted, MethodId, Project, Test, Trace},
};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
    time::Duration,
};

/// Enough for a trial that does not compile, one for each reach, and one to spare.
const MAX_TRIALS: usize = 4;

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
            let twice: Vec<_> = batches(suspects.into_iter())
                .into_iter()
                .flat_map(|batch| [batch.clone(), batch])
                .collect();
            for (id, (_, trace)) in by_test(suite.run(&twice)?) {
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
