//! How bt-verify judges the refactored suite.

use super::{MethodId, Outcome, TestId};
use crate::Fingerprint;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Opens the output of one bt-verify run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Verification {
    /// Covers both suites, the main code, and the flags that choose the mutants.
    pub inputs: Fingerprint,
    /// `K/N` when only that share of the mutants ran.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub shard: Option<String>,
}

/// A test whose outcome differs between the suites, on the unchanged main code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Difference {
    pub test: TestId,
    /// The method it runs, if that is known.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub method: Option<MethodId>,
    /// Absent when the suite has no such test.
    pub original: Option<Outcome>,
    pub refactored: Option<Outcome>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub failure: Option<String>,
}

/// A test that passes under the project's build but not under bt, and so is no evidence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Uncompared {
    pub test: TestId,
    /// How it ends under bt, in the original suite.
    pub outcome: Outcome,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub failure: Option<String>,
}

/// A step of the project's own build that failed, for another reason than a failing test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BuildFailure {
    /// Empty if the build failed as a whole.
    pub module: String,
    /// A plugin's goal, such as `maven-checkstyle-plugin:check`, or a task.
    pub step: String,
    /// Whether the step compiles sources.
    pub compiles: bool,
    /// Whether it fails on the original project.
    pub original: bool,
    /// Whether it fails on the emitted project.
    pub refactored: bool,
    /// The build's own words.
    pub message: String,
}

impl BuildFailure {
    pub fn differs(&self) -> bool {
        self.original != self.refactored
    }
}

/// What a verdict rests on. If no test was compared and nothing differs, no verdict follows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Comparison {
    /// The tests whose outcomes were compared. Skipped, flaky and uncompared ones do not count,
    /// and none does unless one of them came to a result of its own.
    pub tests: usize,
    /// Those among them that only the project's build ran.
    pub only_by_build: usize,
    pub build: BuildCheck,
    /// The tests that ran under bt, and that the build ran on neither project.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub not_built: usize,
    /// Those among them that are split.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub split_not_built: usize,
}

/// What came of running the project's own test command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BuildCheck {
    /// It was not asked for, or the suites were known to differ already.
    #[default]
    NotRun,
    /// The project was read without a build tool.
    NoBuildTool,
    Agrees,
    Differs,
    /// It ran no test on either project.
    RanNoTests,
    /// It saw no change, but left out tests that bt ran.
    Incomplete,
}

/// A small fault in the main code, and the tests that notice it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Mutant {
    pub id: String,
    pub file: String,
    pub line: usize,
    pub operator: String,
    /// The change, as a unified diff or in words.
    #[serde(default)]
    pub diff: String,
    /// The change to the source. A supplied mutant has either this or `class`.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub edit: Option<MutantEdit>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub class: Option<MutantClass>,
    /// Absent until the mutant has been run.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub result: Option<MutantResult>,
}

impl Mutant {
    /// Mutants are written in the order of this.
    pub fn place(&self) -> (&str, usize, &str) {
        (&self.file, self.line, &self.id)
    }
}

/// Text to replace, which starts on the mutant's line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct MutantEdit {
    /// Counted from 1, in characters.
    pub column: usize,
    pub before: String,
    pub after: String,
}

/// A compiled class that takes the place of one of the main code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct MutantClass {
    /// The binary name.
    pub name: String,
    pub file: PathBuf,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct MutantResult {
    /// Its fate under the original suite.
    pub status: MutantStatus,
    /// The tests of the original suite that kill it.
    pub killed_by: Vec<TestId>,
    /// Tests that kill it in the original suite only.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub only_original: Vec<TestId>,
    /// Tests that kill it in the refactored suite only.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub only_refactored: Vec<TestId>,
}

impl MutantResult {
    pub fn differs(&self) -> bool {
        !self.only_original.is_empty() || !self.only_refactored.is_empty()
    }
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum MutantStatus {
    Killed,
    Survived,
    TimedOut,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Verdict {
    /// Every test kept its outcome, and every mutant its kill set.
    pub equivalent: bool,
    pub mutants: usize,
    pub killed: usize,
    pub survived: usize,
    pub timed_out: usize,
    /// Mutants whose kill sets differ.
    pub differing: usize,
}

/// How the mutants were chosen. The verdict says how many of them ran.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Sampling {
    /// The mutants that there are, in the files that were asked for.
    pub available: usize,
    /// Under `--split-only`, those that a changed test reaches.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub reached: Option<usize>,
    /// Those that were to run, in all shards together.
    pub chosen: usize,
    /// The tests that are split, or differ between the suites in another way.
    pub changed_tests: usize,
    /// After this many seconds no further mutant was started.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub budget_seconds: Option<u64>,
}
