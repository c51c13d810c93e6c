//! What bt-repair adds to the stream.

use bt_stream::records::{ElementId, Suite};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

bt_stream::register_records! { "repair" => Assessed }

/// The search for a patch with one suite, and how far its patch is to be trusted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Assessed {
    #[serde(flatten)]
    pub repair: Repair,
    /// Of the patch, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assessment: Option<Assessment>,
    /// Other patches that pass the tests, the best first. There are none unless they are asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub runners_up: Vec<RunnerUp>,
    /// The failing tests. If there are none, there is nothing to repair.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failing: Option<usize>,
    /// The work for which there was no time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub untried: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RunnerUp {
    pub patch: Patch,
    pub assessment: Assessment,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Assessment {
    pub kind: Kind,
    pub confidence: Confidence,
    /// What speaks against the patch.
    pub doubts: Vec<String>,
}

/// What a patch does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// It changes a condition that the code has.
    Condition,
    /// It puts an `if` around a statement.
    Guard,
    /// It adds an `if` that goes on to the next pass of a loop.
    Continue,
    /// It adds an `if` that returns.
    Return,
    /// It adds an `if` that throws.
    Throw,
    /// It changes one operator or literal outside a condition.
    Token,
    /// It takes back a part of the user's change.
    Undo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Confidence {
    /// It is a small change at a suspicious place, and nothing speaks against it.
    High,
    Medium,
    /// It is only ever a runner-up.
    Low,
}

/// The search for a patch with one suite. It has a patch or a reason.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Repair {
    pub suite: Suite,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub patch: Option<Patch>,
    /// Why there is no patch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The conditions that were tried, and the statements at which a guard helped, the most suspicious first.
    pub attempts: Vec<Attempt>,
}

/// A change with which the whole original suite has been run. The failing tests that were
/// meant pass with it, and so do those that passed before. It need not be correct.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Patch {
    /// The statement that changes.
    pub element: ElementId,
    /// The place of the word `if` if its condition changes, and otherwise where `before` starts.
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
    /// The values around it cannot be sampled.
    Unforceable,
    /// Forcing it helps no failing fragment.
    NoAngelicValue,
    /// No condition over the values in scope gives the branches needed, or only doubtful ones.
    NoFit,
    /// Those that do fail a test.
    Rejected,
    Patched,
}

impl Assessed {
    /// Makes a patch the one that is offered. The one before becomes a runner-up, if there is room.
    pub(crate) fn put_first(
        &mut self,
        RunnerUp { patch, assessment }: RunnerUp,
        runners_up: usize,
    ) {
        let earlier = self.repair.patch.take().zip(self.assessment.replace(assessment));
        self.runners_up
            .splice(..0, earlier.map(|(patch, assessment)| RunnerUp { patch, assessment }));
        self.runners_up.retain(|other| other.patch.diff != patch.diff);
        self.runners_up.truncate(runners_up);
        self.repair.attempts.retain(|attempt| attempt.element != patch.element);
        self.repair
            .attempts
            .insert(0, Attempt { element: patch.element.clone(), stage: Stage::Patched });
        (self.repair.patch, self.repair.reason) = (Some(patch), None);
    }

    pub(crate) fn none(suite: Suite, reason: &str) -> Assessed {
        let repair =
            Repair { suite, patch: None, reason: Some(reason.to_owned()), attempts: Vec::new() };
        Assessed {
            repair,
            assessment: None,
            runners_up: Vec::new(),
            failing: None,
            untried: Vec::new(),
        }
    }
}
