//! Traces as bt-signature folds them for one domain.

use super::{Domain, ElementId, Execution, MethodId, TestId, Value};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{borrow::Cow, collections::BTreeMap};

/// Opens the output of one bt-signature run, and says which elements it is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Criterion {
    pub domain: Domain,
    /// Absent when all elements of the domain count.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub elements: Option<Vec<ElementId>>,
}

/// How some code executed one element. In JSON it is `null`, the value, or `"impure"`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Option<Value>", into = "Option<Value>")]
pub enum Signature {
    #[default]
    Absent,
    Pure(Value),
    Impure,
}

const IMPURE: &str = "impure";

impl Signature {
    /// Becomes the signature of this code and `later` together.
    pub fn absorb(&mut self, later: &Signature) {
        match (&*self, later) {
            (_, Signature::Absent) => {}
            (Signature::Absent, _) => *self = later.clone(),
            (earlier, _) if earlier == later => {}
            _ => *self = Signature::Impure,
        }
    }
}

impl From<Option<Value>> for Signature {
    fn from(value: Option<Value>) -> Self {
        match value {
            None => Signature::Absent,
            Some(value) if value.as_str() == IMPURE => Signature::Impure,
            Some(value) => Signature::Pure(value),
        }
    }
}

impl From<Signature> for Option<Value> {
    fn from(signature: Signature) -> Self {
        match signature {
            Signature::Absent => None,
            Signature::Pure(value) => Some(value),
            Signature::Impure => Some(Value::new(IMPURE)),
        }
    }
}

impl JsonSchema for Signature {
    fn schema_name() -> Cow<'static, str> {
        "Signature".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "description": "The one value that the element took, or `impure` if it took several.",
            "type": ["string", "null"],
        })
    }
}

/// Signatures by element. An element that is left out is absent.
pub type Signatures = BTreeMap<ElementId, Signature>;

/// The signatures of several pieces of code taken together.
pub fn combine<'a>(pieces: impl IntoIterator<Item = &'a Signatures>) -> Signatures {
    let mut whole = Signatures::new();
    for (element, signature) in pieces.into_iter().flatten() {
        whole.entry(element.clone()).or_default().absorb(signature);
    }
    whole
}

pub fn is_impure(signatures: &Signatures) -> bool {
    signatures.values().any(|signature| *signature == Signature::Impure)
}

/// The signatures of one test, or of one fragment of a split test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TestSignature {
    pub test: TestId,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub fragment: Option<String>,
    /// The method to cut; absent when there is none.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub method: Option<MethodId>,
    pub class: TestClass,
    pub constituents: Vec<Execution<Signatures>>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum TestClass {
    /// It executes no element.
    Untouched,
    Pure,
    /// It is impure, but each of its constituents is pure.
    Splittable,
    /// It has an impure constituent.
    AbsolutelyImpure,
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
pub enum Suite {
    Original,
    Refactored,
}

/// How pure a suite is. Skipped tests are not counted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Purity {
    pub domain: Domain,
    pub suite: Suite,
    pub tests: usize,
    pub untouched: usize,
    pub pure: usize,
    pub splittable: usize,
    pub absolutely_impure: usize,
    /// The constituents that ran.
    pub constituents: usize,
    pub impure_constituents: usize,
    pub elements: usize,
    pub executed: usize,
    /// Executed elements on which no test is impure.
    pub purely_covered: usize,
    /// Elements on which at least one test is pure.
    pub one_pure_test: usize,
}
