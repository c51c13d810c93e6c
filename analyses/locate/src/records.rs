//! What bt-locate adds to the stream.

use bt_stream::records::Suite;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

bt_stream::register_records! {
    "suspicion" => Explained,
    "localization" => Localization,
    "statement" => CoveredStatement,
    "coverage" => CoverageRow,
}

/// How far one suite points at one statement. The most suspicious come first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Suspicion {
    pub suite: Suite,
    /// One more than the number of statements that score higher.
    pub rank: usize,
    /// The statements that have this score, itself included.
    pub tied: usize,
    /// From 0 to 1.
    pub score: f64,
    /// The formula that scored the coverage.
    pub formula: Formula,
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// Where its own code ends: before the first statement inside it, if there is one.
    pub end_line: usize,
    /// Its first line.
    pub code: String,
    /// The failing and the passing tests or fragments that execute it.
    pub failed: usize,
    pub passed: usize,
}

/// How far one suite points at one statement, and why. The most suspicious come first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Explained {
    #[serde(flatten)]
    pub suspicion: Suspicion,
    /// Why it is suspected, the weightiest reason first.
    #[serde(default)]
    pub reasons: Vec<String>,
    /// The measures that were combined into the score. There are none if a formula was named.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub evidence: BTreeMap<String, f64>,
}

/// How the search went. It follows the `suspicion` records.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Localization {
    /// The failing tests. If there are none, there is no fault to locate.
    pub failing: usize,
    /// The `suspicion` records.
    pub suspects: usize,
    /// The Git revision, if lines that differ from it counted as evidence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub since: Option<String>,
    /// The work for which there was no time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub untried: Vec<String>,
}

/// A column of the coverage matrix: a statement of the main code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct CoveredStatement {
    /// Counted from 0.
    pub index: usize,
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// As `org.acme$Parser#read(String,int)`, with the types as they are written.
    pub method: String,
}

/// A row of the coverage matrix: what one fragment executed, or one test that is not split.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct CoverageRow {
    pub suite: Suite,
    pub test: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fragment: Option<String>,
    pub failed: bool,
    /// The indexes of `statement` records, in ascending order.
    pub statements: Vec<usize>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
pub enum Formula {
    /// failed / sqrt(all failed * (failed + passed))
    Ochiai,
    /// The share of the failing, over that plus the share of the passing
    Tarantula,
    /// failed / (all failed + passed)
    Jaccard,
}
