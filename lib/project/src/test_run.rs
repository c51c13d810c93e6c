//! What a project's own test command has reported.

use crate::{
    build::Build,
    process::{Patience, excerpt, run_within},
};
use bt_stream::{Result, records::Outcome};
use serde::Deserialize;
use std::{fs, process::Command};

/// How to run a project's own test command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestRequest {
    pub patience: Patience,
    /// Steps to leave out, named as in [`FailedStep::step`].
    pub without: Vec<String>,
}

impl TestRequest {
    pub fn new(patience: Patience) -> TestRequest {
        TestRequest { patience, without: Vec::new() }
    }
}

/// One run of `mvn test` or `gradle check`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TestRun {
    pub tests: Vec<ReportedTest>,
    pub failed_steps: Vec<FailedStep>,
}

/// One run of a test, under the names that the build gives it.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct ReportedTest {
    pub module: String,
    /// The module's folder.
    pub(crate) dir: String,
    /// Some releases of Surefire give the class's display name here.
    pub class: String,
    /// The class under which the build has filed the test, if it says so.
    pub suite: Option<String>,
    /// A method's name, perhaps followed by its parameters and the number of the run.
    pub name: String,
    /// A test that passes when the build retries it has passed.
    pub outcome: Outcome,
    pub failure: Option<String>,
}

/// A plugin's goal or a task that failed.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct FailedStep {
    /// Empty if the build failed as a whole.
    pub module: String,
    pub(crate) dir: String,
    pub step: String,
    /// Whether it is the step that runs the tests.
    pub runs_tests: bool,
    pub message: String,
}

impl FailedStep {
    /// Whether it compiles sources, in whatever language.
    pub fn compiles(&self) -> bool {
        self.step.to_lowercase().contains("compile")
    }

    /// Shortens the message, and adds the lines of the log that it does not repeat.
    pub(crate) fn add_findings<'l>(&mut self, logged: impl Iterator<Item = &'l str>) {
        let mut lines: Vec<&str> = self.message.lines().take(10).collect();
        for line in logged.filter(|line| !line.trim_start().starts_with("at ")) {
            if !self.message.contains(line.split_once("] ").map_or(line, |(_, text)| text).trim()) {
                lines.push(line);
            }
        }
        self.message = excerpt(lines.into_iter());
    }
}

/// A line that our extension or init script writes.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Event {
    Test(ReportedTest),
    /// Another run of a test that has failed, which counts in place of that one.
    Retry(ReportedTest),
    Failed(FailedStep),
    End {},
}

impl TestRun {
    /// Has a build tool that carries our extension or script run the tests. Gives its log too.
    pub(crate) fn watch(
        mut command: Command,
        goal: &str,
        build: &Build,
        request: &TestRequest,
    ) -> Result<(TestRun, String)> {
        let (options, results) = (build.options, &build.work.join("results.jsonl"));
        command.arg(format!("-Dbt.results={}", results.display()));
        command.env("BT_WITHOUT_STEPS", request.without.join("\n"));
        command.args(&options.build_arg).arg(goal);
        let finished = run_within(command, build.work, Some((request.patience, results)))?;
        let log = build.as_users(&finished.output);
        let (mut run, mut ended) = (TestRun::default(), false);
        let text = fs::read(results).unwrap_or_default();
        // A line that cannot be read was cut off, and then the end is missing too.
        for event in String::from_utf8_lossy(&text).lines().flat_map(serde_json::from_str) {
            if let Event::Retry(ReportedTest { dir, class, name, .. }) = &event {
                let is_earlier = |it: &ReportedTest| {
                    (&it.dir, &it.class, &it.name, it.outcome)
                        == (dir, class, name, Outcome::Failed)
                };
                run.tests.iter().rposition(is_earlier).map(|at| run.tests.remove(at));
            }
            match event {
                Event::Test(mut test) | Event::Retry(mut test) => {
                    test.failure = test.failure.map(|failure| build.as_users(&failure));
                    run.tests.push(test);
                }
                Event::Failed(step) => {
                    let message = build.as_users(&step.message);
                    run.failed_steps.push(FailedStep { message, ..step });
                }
                Event::End {} => ended = true,
            }
        }
        // Maven exits with 0 here whatever has failed, and says so instead.
        let has_failed = !finished.succeeded || log.contains("Build failures were ignored.");
        if !ended || has_failed && run.failed_steps.is_empty() {
            let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty()).collect();
            let last_words = excerpt(lines[lines.len().saturating_sub(15)..].iter().copied());
            let how = if finished.was_stopped { "did not end, and was stopped" } else { "failed" };
            run.failed_steps.push(FailedStep {
                module: String::new(),
                dir: String::new(),
                step: "the build".to_owned(),
                runs_tests: false,
                message: format!("It {how}. Its last lines were:\n{last_words}"),
            });
        }
        Ok((run, log))
    }
}
