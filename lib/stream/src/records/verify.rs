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
