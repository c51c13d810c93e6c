//! Running a whole test suite.

use crate::{Batch, Jdk, Report, RunOptions, Runners, Sandbox, Shard, TestClass, in_parallel};
use bt_host::Progress;
use bt_stream::Result;
use std::{
    sync::{Mutex, PoisonError},
    time::Duration,
};

#[derive(Clone, Debug)]
pub struct SuiteOptions {
    pub run: RunOptions,
    /// Test classes are dealt out to this many JVMs, each in a sandbox of its own.
    pub jobs: usize,
    pub shard: Shard,
    pub timeout: Duration,
}

/// Runs the test classes of a compiled sandbox, and reports on all of them in the order of names.
pub fn run_suite(jdk: &Jdk, sandbox: &Sandbox, options: &SuiteOptions) -> Result<Report> {
    let mut first = Runners::new(jdk, sandbox, options.run.clone());
    let (classes, notices) = first.classes()?;
    let classes: Vec<(usize, TestClass)> =
        options.shard.take(classes).into_iter().enumerate().collect();
    let jobs = options.jobs.clamp(1, classes.len().max(1));
    let copies = (1..jobs).map(|_| sandbox.duplicate()).collect::<Result<Vec<_>>>()?;
    let others = copies.iter().map(|copy| Runners::new(jdk, copy, options.run.clone()));
    let runners: Vec<_> = [first].into_iter().chain(others).map(Mutex::new).collect();
    let progress = Progress::counting("running test classes", classes.len());
    // Each job's share is fixed, so that the same classes meet in a JVM every time.
    let shares = in_parallel(jobs, |job| {
        let mut runners = runners[job].lock().unwrap_or_else(PoisonError::into_inner);
        let run = |(position, class): &(usize, TestClass)| {
            runners.keep_only(&class.module);
            let report =
                runners.of(&class.module)?.run(&Batch::whole(&class.name, options.timeout));
            progress.advance();
            Ok((*position, report?))
        };
        classes.iter().skip(job).step_by(jobs).map(run).collect::<Result<Vec<_>>>()
    })?;
    let mut reports: Vec<_> = shares.into_iter().flatten().collect();
    reports.sort_by_key(|(position, _)| *position);
    let mut whole = Report { notices, ..Report::default() };
    for (_, report) in reports {
        whole.tests.extend(report.tests);
        whole.notices.extend(report.notices);
    }
    Ok(whole)
}
