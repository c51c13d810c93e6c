//! Telling flaky tests from differences. Only the original suite can excuse a changed outcome.

use crate::{
    origins::Origins,
    outcomes::{Found, compare},
    suites::Suites,
};
use bt_host::Progress;
use bt_jvm::{
    Batch, Isolation, RunOptions, Sandbox, Shard, SuiteOptions, TrialOptions, Trials, run_suite,
};
use bt_stream::{
    Result,
    records::{Outcome, Test, TestId},
};
use std::collections::BTreeSet;

/// How often a class of the original suite runs again before its outcomes count as steady.
const RERUNS: usize = 6;

/// Test classes, each as its module and its name.
type Classes = BTreeSet<(String, String)>;

/// Takes out the differences whose test also varies in the original suite, and gives those tests.
/// The differences are those between two runs of the whole suites.
pub(crate) fn remove_flaky(differences: &mut Vec<Found>, suites: &Suites) -> Result<Vec<TestId>> {
    let _progress = Progress::waiting("running tests with changed outcomes again");
    let (mut flaky, steady) = remove_flaky_alone(differences, suites)?;
    // A class that ends otherwise by itself may need what other classes leave behind, which is not
    // flakiness. Another run of the whole suite tells the two apart.
    if differences.iter().zip(&steady).any(|(found, alone)| *alone != found.difference.original) {
        let again = run_whole(suites)?;
        let varies = |found: &mut Found| outcome(&again, found) == found.difference.refactored;
        flaky.extend(differences.extract_if(.., varies).map(|found| found.difference.test));
    }
    Ok(flaky)
}

/// The differences that `tests` show when their classes run by themselves, and the flaky tests.
pub(crate) fn compare_alone(
    tests: &[&Test],
    suites: &Suites,
    origins: &Origins,
) -> Result<(Vec<Found>, Vec<TestId>)> {
    let classes = tests.iter().map(|it| (it.module.clone(), it.entry_class().to_owned())).collect();
    // One suite after the other, since tests may use a fixed port or file.
    let original = run_alone(suites, &suites.original, &classes)?;
    let refactored = run_alone(suites, &suites.refactored, &classes)?;
    let mut differences = compare(&original, &refactored, origins);
    differences.retain(|found| tests.iter().any(|test| test.id == found.difference.test));
    let (mut flaky, steady) = remove_flaky_alone(&mut differences, suites)?;
    let mut steady = steady.into_iter();
    let varies = |found: &mut Found| steady.next() == Some(found.difference.refactored);
    flaky.extend(differences.extract_if(.., varies).map(|found| found.difference.test));
    for Found { difference, .. } in &mut differences {
        let cause = difference.failure.take().map(|failure| format!(": {failure}"));
        difference.failure =
            Some(format!("when its class runs alone{}", cause.unwrap_or_default()));
    }
    Ok((differences, flaky))
}

/// Runs the original classes by themselves, and takes out each test that varies between these runs
/// and at times ends as it did in the refactored suite. Also gives an outcome of each that is left.
fn remove_flaky_alone(
    differences: &mut Vec<Found>,
    suites: &Suites,
) -> Result<(Vec<TestId>, Vec<Option<Outcome>>)> {
    let mut flaky = Vec::new();
    let mut rounds: Vec<Vec<Test>> = Vec::new();
    while rounds.len() < RERUNS && !differences.is_empty() {
        let classes = differences.iter().map(|found| found.class.clone()).collect();
        rounds.push(run_alone(suites, &suites.original, &classes)?);
        let varies = |found: &mut Found| {
            let seen: BTreeSet<_> = rounds.iter().map(|round| outcome(round, found)).collect();
            seen.len() > 1 && seen.contains(&found.difference.refactored)
        };
        flaky.extend(differences.extract_if(.., varies).map(|found| found.difference.test));
    }
    Ok((flaky, differences.iter().map(|found| outcome(&rounds[0], found)).collect()))
}

fn outcome(tests: &[Test], found: &Found) -> Option<Outcome> {
    tests.iter().find(|test| test.id == found.difference.test).map(|test| test.outcome)
}

/// Runs each class in a fresh JVM.
fn run_alone(suites: &Suites, pristine: &Sandbox, classes: &Classes) -> Result<Vec<Test>> {
    let sandbox = pristine.duplicate()?;
    let mut trials = Trials::new(&suites.jdk, pristine, &sandbox, &TrialOptions::default());
    let mut tests = Vec::new();
    for (module, class) in classes {
        trials.begin(&[])?;
        let report = trials.run(Isolation::Jvm, module, &Batch::whole(class, suites.timeout))?;
        tests.extend(report.tests.into_iter().map(|observed| observed.test));
    }
    Ok(tests)
}

fn run_whole(suites: &Suites) -> Result<Vec<Test>> {
    let (run, timeout) = (RunOptions::default(), suites.timeout);
    let options = SuiteOptions { run, jobs: 1, shard: Shard::WHOLE, timeout };
    let report = run_suite(&suites.jdk, &suites.original.duplicate()?, &options)?;
    Ok(report.tests.into_iter().map(|observed| observed.test).collect())
}
