//! What javac knows about a test method: the facts that decide where and how it can be cut.

use super::{MethodId, Tracing};
use crate::{Result, Stream};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{collections::HashMap, fmt};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct MethodScope {
    pub method: MethodId,
    /// `junit3`, `junit4`, `jupiter` or `testng`. A method under any other name, such as `other`, is not cut.
    pub framework: String,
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

/// How much the Jupiter extensions around a test can see of it.
#[derive(
    Default,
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
)]
#[serde(rename_all = "snake_case")]
pub enum Extensions {
    #[default]
    None,
    /// They run before and after it, and may ask whether it failed.
    Observing,
    /// They wrap its invocation, handle its exceptions or watch its result.
    Intercepting,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct LifecycleMethod {
    pub name: String,
    /// The binary name of the declaring class.
    pub class: String,
    /// A plain call from the test would not do what the framework does: the method is inaccessible,
    /// has parameters or annotations, or its class changes how tests are run.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub indirect: bool,
    /// It declares a checked throwable that is not an `Exception`.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub throws_throwable: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Local {
    pub name: String,
    /// Its type as Java source; absent when that cannot be written outside the method.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub java_type: Option<String>,
    /// The constituent that declares it; absent for a parameter.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub declared: Option<usize>,
    /// The later constituents that mention it.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub used: Vec<usize>,
    /// The constituents that assign to it, its initialiser apart.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub assigned: Vec<usize>,
    /// It is declared without a value.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub blank: bool,
    /// It is final, or must stay effectively final.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub fixed: bool,
    /// Its value as Java source, if it is a compile-time constant.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub constant: Option<String>,
}

/// Forbids the cuts before constituents `from` to `to`, both included. One that starts at 0 forbids
/// moving the statements to another method at all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Barrier {
    pub from: usize,
    pub to: usize,
    pub reason: Reason,
    /// The variable, class or call that is in the way.
    pub name: String,
}

/// Why a cut is not made.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    /// A variable that is still needed has a type that a field cannot have.
    UnnameableType,
    /// A class declared in the method is still needed.
    LocalClass,
    /// An annotation processor ties the rest of the method to a variable.
    ScopedResource,
    /// The test asks which method it is in.
    ObservesStack,
    /// The method is not a test of JUnit or TestNG.
    OtherFramework,
    /// The test would have more fragments than allowed.
    TooManyFragments,
    #[serde(other)]
    Other,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Reason::UnnameableType => {
                "a live variable has a type that cannot be named outside the method"
            }
            Reason::LocalClass => "a class declared in the method is used later",
            Reason::ScopedResource => "a variable is cleaned up at the end of the method",
            Reason::ObservesStack => "the test asks which method it is in",
            Reason::OtherFramework => "the method is not a test of JUnit or TestNG",
            Reason::TooManyFragments => "the test would have too many fragments",
            Reason::Other => "of a reason that this release does not know",
        })
    }
}

impl MethodScope {
    /// Those of a stream's last trace.
    pub fn by_method(stream: &Stream) -> Result<HashMap<MethodId, MethodScope>> {
        let keyed = |scope: MethodScope| (scope.method.clone(), scope);
        stream.each_since::<Tracing, MethodScope>().map(|scope| scope.map(keyed)).collect()
    }

    /// What forbids a cut before the given constituent, if anything does.
    pub fn barrier(&self, before: usize) -> Option<&Barrier> {
        self.barriers.iter().find(|barrier| (barrier.from..=barrier.to).contains(&before))
    }
}
