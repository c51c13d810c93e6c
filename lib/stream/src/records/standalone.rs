//! What is particular to standalone fragments.

use super::MethodId;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Asks bt-emit to make the standalone fragments of a method repeat more. It follows the plans.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Repetition {
    pub method: MethodId,
    pub reach: Reach,
}

/// Which earlier statements a standalone fragment repeats.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Reach {
    /// Those that may write what it reads.
    #[default]
    Needed,
    /// Also those that only read the same objects, and all that are there for their effect.
    Related,
    All,
}

impl Reach {
    pub fn wider(self) -> Option<Reach> {
        match self {
            Reach::Needed => Some(Reach::Related),
            Reach::Related => Some(Reach::All),
            Reach::All => None,
        }
    }
}
