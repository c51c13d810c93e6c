//! What bt-repair adds to the stream.

use bt_stream::records::{ElementId, Suite};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

bt_stream::register_records! { "repair" => Repair }

/// The search for a patch with one suite. It has a patch or a reason.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Repair {
    pub suite: Suite,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub patch: Option<Patch>,
    /// Why there is no patch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The conditions that were tried, the most suspicious first.
    pub attempts: Vec<Attempt>,
}

/// A new condition with which the whole original suite has been run. The failing tests that were
/// meant pass with it, and so do those that passed before. It need not be correct.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Patch {
    pub element: ElementId,
    /// The place of the word `if`.
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub before: String,
    pub after: String,
    /// For `patch -p1`. It is text here; `bt repair` prints it in the file's encoding.
    pub diff: String,
    /// The tests that pass with it.
    pub passed: usize,
    /// The tests that fail without it too, and were disregarded.
    pub still_failing: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Attempt {
    pub element: ElementId,
    pub stage: Stage,
}

/// How far the repair of one condition got.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    /// It sets or binds a variable, is constant, or has too many parts.
    Unforceable,
    /// Forcing it helps no failing fragment.
    NoAngelicValue,
    /// No condition over the values in scope gives the branches needed.
    NoFit,
    /// Those that do fail a test.
    Rejected,
    Patched,
}

impl Repair {
    pub(crate) fn none(suite: Suite, reason: impl Into<String>, attempts: Vec<Attempt>) -> Repair {
        Repair { suite, patch: None, reason: Some(reason.into()), attempts }
    }
}
