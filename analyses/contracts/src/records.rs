//! What bt-contracts adds to the stream.

use bt_stream::records::{ElementId, Outcome, Suite, TestId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

bt_stream::register_records! { "contract" => Contract }

/// What one suite shows about one catch clause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Contract {
    pub suite: Suite,
    pub verdict: Independence,
    pub resilience: Resilience,
    /// The `try`.
    pub element: ElementId,
    /// The place of the word `catch`.
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// The types that the clause catches, as it writes them.
    pub exceptions: Vec<String>,
    /// The passing tests or fragments that enter the clause every time that they run the `try`.
    pub pure: usize,
    /// Those that enter it only some of the times.
    pub impure: usize,
    /// The trials that were needed to reach both answers.
    pub evidence: Vec<Evidence>,
}

/// Whether a clause works wherever in its `try` the exception comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Independence {
    /// All tests that enter the clause still pass.
    Independent,
    /// One that always entered it now fails.
    Dependent,
    /// Only impure ones fail, which they may do for the runs of the `try` that caught nothing.
    /// Or a trial did not come to the `try`.
    Unknown,
}

/// Pure resilience: whether the clause can do the whole work of its `try`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Resilience {
    /// All tests that run the `try` still pass, and in one of them it had ended without exception.
    Resilient,
    /// One of them fails.
    NotResilient,
    /// They all pass, but in none did the `try` end without exception.
    Unknown,
}

/// One run of a test, with an exception thrown at the start of the `try` during one fragment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Evidence {
    pub test: TestId,
    /// Absent when the test is not split.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fragment: Option<String>,
    /// How often the fragment runs the `try` when left alone.
    pub tried: u64,
    /// How often it then enters the clause.
    pub caught: u64,
    pub injected: String,
    /// Of the whole test, since a later fragment may be the one to check the result.
    pub outcome: Outcome,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}
