//! What only programs written against earlier releases use.
#![allow(deprecated)]

use super::{
    Barrier, Depth, Extensions, LifecycleMethod, Local, MethodId, MethodScope, Record, SplitRun,
    SplitStrategy, Tracing,
};
use crate::{Result, Stream};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The same record as [`MethodScope`], for code that knows only a [`Framework`].
#[deprecated = "use `MethodScope`"]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Scope {
    pub method: MethodId,
    pub framework: Framework,
    /// The locals and parameters of the method's outermost scope.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub locals: Vec<Local>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub barriers: Vec<Barrier>,
    /// Other code calls the method, or it overrides or is overridden.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub shared: bool,
    /// It is called from code that may run on several threads at once.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub concurrent: bool,
    /// Jupiter's `@Timeout` applies to it.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub timed: bool,
    /// The class has subclasses in the project.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub extended: bool,
    /// The JUnit 4 runner that the class names or inherits.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub runner: Option<String>,
    /// The set-up methods, those of superclasses first.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub set_up: Vec<LifecycleMethod>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub tear_down: Vec<LifecycleMethod>,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub extensions: Extensions,
}

#[deprecated = "use `MethodScope`"]
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Framework {
    Junit3,
    Junit4,
    Jupiter,
    /// A test of some other framework.
    #[serde(other)]
    Other,
}

impl Record for Scope {
    const TYPE: &'static str = MethodScope::TYPE;
}

impl Scope {
    /// Those of a stream's last trace.
    pub fn by_method(stream: &Stream) -> Result<HashMap<MethodId, Scope>> {
        let keyed = |scope: Scope| (scope.method.clone(), scope);
        stream.each_since::<Tracing, Scope>().map(|scope| scope.map(keyed)).collect()
    }

    /// What forbids a cut before the given constituent, if anything does.
    pub fn barrier(&self, before: usize) -> Option<&Barrier> {
        self.barriers.iter().find(|barrier| (barrier.from..=barrier.to).contains(&before))
    }
}

/// The same record as [`SplitRun`], for code that knows only a [`Strategy`].
#[deprecated = "use `SplitRun`"]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Splitting {
    pub strategy: Strategy,
    pub depth: Depth,
}

impl Record for Splitting {
    const TYPE: &'static str = SplitRun::TYPE;
}

/// The strategies that look at one method at a time.
#[deprecated = "use `SplitStrategy`"]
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
pub enum Strategy {
    /// The fewest cuts that isolate impure constituents and keep the rest pure
    #[serde(alias = "lean")]
    Minimal,
    /// The union of each element's cuts: the paper's Algorithm 1
    Paper,
    /// One assertion in each fragment, whatever the signatures
    Assertion,
}

impl From<Strategy> for SplitStrategy {
    fn from(strategy: Strategy) -> Self {
        match strategy {
            Strategy::Minimal => SplitStrategy::Minimal,
            Strategy::Paper => SplitStrategy::Paper,
            Strategy::Assertion => SplitStrategy::Assertion,
        }
    }
}
