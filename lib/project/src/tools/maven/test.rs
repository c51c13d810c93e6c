//! The project's own `mvn test`, with our extension looking on.

use super::extension;
use crate::{
    build::Build,
    test_run::{TestRequest, TestRun},
};
use bt_stream::Result;

pub(super) fn run(build: &Build, request: &TestRequest) -> Result<TestRun> {
    let mut maven = extension::loaded(build)?;
    maven.env("BT_INCLUDE_TESTS", build.options.include_tests.join("\n"));
    maven.env("BT_EXCLUDE_TESTS", build.options.exclude_tests.join("\n"));
    let (mut run, log) = TestRun::watch(maven, "test", build, request)?;
    for failed in &mut run.failed_steps {
        failed.add_findings(complaints(&log, &failed.step, &failed.module).into_iter());
    }
    Ok(run)
}

/// The warnings and errors that a step has logged. Checkers list their findings only there.
fn complaints<'l>(log: &'l str, step: &str, module: &str) -> Vec<&'l str> {
    let goal = format!(":{} (", step.rsplit(':').next().unwrap_or(step));
    let end = format!(" @ {module} ---");
    let lines: Vec<&str> = log.lines().collect();
    let start = lines.iter().rposition(|line| line.contains(&goal) && line.ends_with(&end));
    let is_heading = |line: &str| line.starts_with("[INFO] --- ") || line.contains("-< ");
    let is_summary =
        |line: &str| line.contains("Reactor Summary") || line.contains("BUILD FAILURE");
    let section = lines.into_iter().skip(start.map_or(usize::MAX, |start| start + 1));
    section
        .take_while(move |line| !is_heading(line) && !is_summary(line))
        .filter(|line| line.starts_with("[ERROR]") || line.starts_with("[WARN"))
        .collect()
}
