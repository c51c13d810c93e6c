//! Traces as bt-signature folds them for one domain.

use super::{DomainElement, DomainName, ElementId, Execution, MethodId, TestId, Value};
use crate::{Result, Stream};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{
    borrow::Cow,
    collections::{BTreeMap, HashSet},
};

/// Opens the output of one bt-signature run, and says which elements it is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Criterion")]
#[non_exhaustive]
pub struct DomainCriterion {
    pub domain: DomainName,
    /// Absent when all elements of the domain count.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub elements: Option<Vec<ElementId>>,
}

impl DomainCriterion {
    pub fn new(domain: DomainName, elements: Option<Vec<ElementId>>) -> Self {
        DomainCriterion { domain, elements }
    }

    /// The elements of a stream that count.
    pub fn elements_in(&self, stream: &Stream) -> Result<Vec<DomainElement>> {
        let chosen: Option<HashSet<_>> = self.elements.as_ref().map(HashSet::from_iter);
        let mut elements: Vec<DomainElement> = stream.all()?;
        elements.retain(|element| {
            self.domain.includes(element.domain.as_str())
                && chosen.as_ref().is_none_or(|chosen| chosen.contains(&element.id))
        });
        Ok(elements)
    }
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

impl TestClass {
    pub fn of(constituents: &[Execution<Signatures>]) -> TestClass {
        let each = || constituents.iter().map(|constituent| &constituent.elements);
        let whole = combine(each());
        if whole.is_empty() {
            TestClass::Untouched
        } else if each().any(is_impure) {
            TestClass::AbsolutelyImpure
        } else if is_impure(&whole) {
            TestClass::Splittable
        } else {
            TestClass::Pure
        }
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
pub enum Suite {
    Original,
    Refactored,
}
