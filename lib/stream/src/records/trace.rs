//! What bt-trace sees when the tests run.

use super::{ElementId, MethodId, SiteId, TestId, Value};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Opens the output of one bt-trace run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Tracing {
    /// `K/N` when only that share of the test classes ran.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub shard: Option<String>,
    /// Tests carried on after a failed constituent.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub keep_going: bool,
}

/// One run of a test. The fragments of a split test count as one run of their origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Test {
    pub id: TestId,
    pub module: String,
    /// The binary name of the class that ran it.
    pub class: String,
    /// The test class that the build tool starts, if that is another: a suite or an outer class.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub entry: Option<String>,
    /// The method's name, without parameters or index.
    pub name: String,
    /// Absent when the test's body is not in the test sources, or did not start.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub method: Option<MethodId>,
    pub outcome: Outcome,
    /// The class and the first line of what was thrown, or what else went wrong.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub failure: Option<String>,
    #[serde(default)]
    pub duration_ms: u64,
    /// The fragments of a split test, in order, where JUnit reports them.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub fragments: Vec<FragmentOutcome>,
}

impl Test {
    /// The name under which a class is charged with a failure that none of its tests can be.
    pub const CLASS_LEVEL: &str = "(class)";

    pub fn is_class_level(&self) -> bool {
        self.name == Test::CLASS_LEVEL
    }

    /// The test class to start in order to run this test.
    pub fn entry_class(&self) -> &str {
        self.entry.as_deref().unwrap_or(&self.class)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct FragmentOutcome {
    pub name: String,
    /// `skipped` when the chain ended before it.
    pub outcome: Outcome,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Passed,
    Failed,
    /// An assumption did not hold.
    Aborted,
    /// Ignored or disabled.
    Skipped,
    TimedOut,
    /// It ended its JVM.
    Crashed,
}

impl Outcome {
    pub fn is_failure(self) -> bool {
        matches!(self, Outcome::Failed | Outcome::TimedOut | Outcome::Crashed)
    }
}

/// The distinct values that each element took.
pub type Taken = BTreeMap<ElementId, Vec<Value>>;

/// What one test executed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Trace {
    pub test: TestId,
    /// The constituents that ran, in order.
    pub constituents: Vec<Execution<Taken>>,
}

/// One constituent's run. `T` says what it did: values in a trace, signatures after folding.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Execution<T> {
    pub index: usize,
    /// The fragment it ran in, if the test is split.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub fragment: Option<String>,
    /// It threw, and the test carried on.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub failed: bool,
    /// The test was carrying on, and left it out because its inputs were never computed.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub skipped: bool,
    pub elements: T,
    /// The same run in finer pieces, where a nested cut could separate values.
    #[serde(default = "Vec::<Step<T>>::new", skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step<T>>,
}

/// A stretch of a constituent's run, up to the next step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Step<T> {
    /// Where it starts; absent for the first step of a constituent.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub start: Option<Moment>,
    pub elements: T,
}

/// The time when a test's own thread reaches a site for the `pass`-th time, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub struct Moment {
    pub site: SiteId,
    pub pass: u64,
}
