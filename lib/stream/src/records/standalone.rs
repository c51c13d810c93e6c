//! What is particular to standalone fragments.

use super::{Emission, MethodId, Verdict, Verification};
use crate::{Result, Stream};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Follows an `emission` whose fragments are slices. They are for tools, and may miss a fault that
/// their origins would catch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Slicing {}

impl Slicing {
    /// Whether the stream's last emission is one of slices.
    pub fn is_in(stream: &Stream) -> bool {
        stream.each_since::<Emission, Slicing>().next().is_some()
    }
}

/// What bt-verify found about slices. It precedes their `verdict`, which never calls them equivalent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct SliceCheck {
    /// Passing tests give only passing fragments, and a failing test gives at least one that fails.
    pub holds: bool,
}

impl SliceCheck {
    pub fn new(holds: bool) -> SliceCheck {
        SliceCheck { holds }
    }
}

impl Verdict {
    /// Whether the suite keeps the promise of its form. `stream` holds the verdict.
    pub fn is_positive(&self, stream: &Stream) -> Result<bool> {
        let check = stream.each_since::<Verification, SliceCheck>().last().transpose()?;
        Ok(check.map_or(self.equivalent, |check| check.holds))
    }
}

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
