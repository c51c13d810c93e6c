//! Comparing the steps that failed in the two builds.

use bt_project::{FailedStep, TestRun};
use bt_stream::records::{BuildFailure, Outcome};

/// The failed steps of both runs, but for those that a failing test explains.
pub(super) fn failures(original: &TestRun, refactored: &TestRun) -> Vec<BuildFailure> {
    let has = |run: &TestRun, step: &FailedStep| {
        run.failed_steps.iter().any(|it| (&it.module, &it.step) == (&step.module, &step.step))
    };
    let mut failures: Vec<BuildFailure> = Vec::new();
    for (run, other) in [(refactored, original), (original, refactored)] {
        for step in unexplained(run) {
            // A build that has stopped at another step says nothing about this one.
            let is_stopped = |it: &FailedStep| {
                (it.module.is_empty() || it.module == step.module) && !has(run, it)
            };
            let is_moot = std::ptr::eq(run, original) && unexplained(other).any(is_stopped);
            let is_known = |it: &BuildFailure| (&it.module, &it.step) == (&step.module, &step.step);
            if !is_moot && !failures.iter().any(is_known) {
                failures.push(BuildFailure {
                    module: step.module.clone(),
                    step: step.step.clone(),
                    compiles: step.compiles(),
                    original: has(original, step),
                    refactored: has(refactored, step),
                    message: step.message.trim_end().to_owned(),
                });
            }
        }
    }
    failures
}

/// The steps that failed for another reason than a failing test.
pub(super) fn unexplained(run: &TestRun) -> impl Iterator<Item = &FailedStep> {
    let has_failed_test = |module: &str| {
        run.tests.iter().any(|test| test.module == module && test.outcome == Outcome::Failed)
    };
    run.failed_steps.iter().filter(move |step| !(step.runs_tests && has_failed_test(&step.module)))
}
