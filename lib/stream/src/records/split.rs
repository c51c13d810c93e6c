//! The cuts that bt-split chooses.

use super::{MethodId, Moment, Reason};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Opens the output of one bt-split run. A script that replaces bt-split need not write it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SplitRun {
    pub strategy: SplitStrategy,
    pub depth: Depth,
}

/// Every way in which bt-split can choose cuts.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SplitStrategy {
    /// The fewest cuts that isolate impure constituents and keep the rest pure
    Minimal,
    /// The union of each element's cuts: the paper's Algorithm 1
    Paper,
    /// One assertion in each fragment, whatever the signatures
    Assertion,
    /// The fewest cuts that purely cover the same elements as `minimal`
    Lean,
}

/// What `--strategy lean` would do. It is written when that would save most of the planned cuts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LeanOffer {
    pub cuts: usize,
    /// The test methods that would be split.
    pub methods: usize,
}

impl LeanOffer {
    pub fn of(plans: &[Plan]) -> LeanOffer {
        let methods = plans.iter().filter(|plan| plan.cut_count() > 0).count();
        LeanOffer { cuts: plans.iter().map(Plan::cut_count).sum(), methods }
    }
}

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
pub enum Depth {
    /// Between the top-level statements of a test
    Top,
    /// Also inside loops, blocks and helper methods
    Nested,
}

/// How to cut one method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Plan {
    pub method: MethodId,
    /// The constituents that start a new fragment, ascending. Never 0, which starts the first.
    pub cuts: Vec<usize>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub nested: Vec<NestedCut>,
    /// The cuts that purity asks for and that cannot be made.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub declined: Vec<Declined>,
}

impl Plan {
    /// The number of cuts at both depths.
    pub fn cut_count(&self) -> usize {
        self.cuts.len() + self.nested.len()
    }
}

/// A moment inside a constituent at which a new fragment starts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub struct NestedCut {
    pub within: usize,
    #[serde(flatten)]
    pub moment: Moment,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Declined {
    /// The constituent that the cut would have come before, or inside.
    pub before: usize,
    pub reason: Reason,
    /// The variable, class, call or element concerned.
    pub name: String,
}
