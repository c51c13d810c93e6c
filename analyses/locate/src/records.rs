//! What bt-locate adds to the stream.

use bt_stream::records::Suite;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

bt_stream::register_records! { "suspicion" => Suspicion }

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
