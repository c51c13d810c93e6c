//! How bt-verify judges the refactored suite.

use super::{MethodId, Outcome, TestId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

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
    /// Absent until the mutant has been run.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub result: Option<MutantResult>,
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
