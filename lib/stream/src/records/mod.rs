//! The records of the stream, grouped by the stage that adds them.
//!
//! Saved streams must stay readable: a new field needs a default, and none may change its meaning.

mod compat;
mod emit;
mod frame;
mod ids;
mod instrument;
mod project;
mod purity;
mod scope;
mod signature;
mod split;
mod standalone;
mod trace;
mod verify;

pub use compat::*;
pub use emit::*;
pub use frame::*;
pub use ids::*;
pub use instrument::*;
pub use project::*;
pub use purity::*;
pub use scope::*;
pub use signature::*;
pub use split::*;
pub use standalone::*;
pub use trace::*;
pub use verify::*;

/// A type of record. The `type` field is added on writing and ignored on reading.
pub trait Record: serde::Serialize + serde::de::DeserializeOwned + schemars::JsonSchema {
    const TYPE: &'static str;
}

/// The JSON Schema of a record as it stands in the stream, `type` included.
pub fn schema<R: Record>() -> serde_json::Value {
    let mut schema = schemars::schema_for!(R).to_value();
    schema["properties"]["type"] = serde_json::json!({ "const": R::TYPE });
    let mut required = schema["required"].as_array().cloned().unwrap_or_default();
    required.insert(0, "type".into());
    schema["required"] = required.into();
    schema
}

/// Names a crate's record types, and defines `schemas()` to list their schemas by type.
#[macro_export]
macro_rules! register_records {
    ($($name:literal => $record:ty),* $(,)?) => {
        $(impl $crate::Record for $record {
            const TYPE: &'static str = $name;
        })*

        /// The JSON Schema of each record type defined here.
        pub fn schemas() -> Vec<(&'static str, serde_json::Value)> {
            vec![$(($name, $crate::records::schema::<$record>())),*]
        }
    };
}

register_records! {
    "stream" => Header,
    "end" => End,
    "error" => Failure,
    "notice" => Notice,
    "project" => Project,
    "probing" => Probing,
    "domain" => ProbedDomain,
    "element" => DomainElement,
    "method" => Method,
    "scope" => MethodScope,
    "tracing" => Tracing,
    "test" => Test,
    "trace" => Trace,
    "criterion" => DomainCriterion,
    "signature" => TestSignature,
    "purity" => DomainPurity,
    "splitting" => SplitRun,
    "plan" => Plan,
    "lean_offer" => LeanOffer,
    "emission" => Emission,
    "slicing" => Slicing,
    "emitted" => Emitted,
    "left_whole" => LeftWhole,
    "repetition" => Repetition,
    "verification" => Verification,
    "difference" => Difference,
    "uncompared" => Uncompared,
    "build_failure" => BuildFailure,
    "comparison" => Comparison,
    "sampling" => Sampling,
    "mutant" => Mutant,
    "slice_check" => SliceCheck,
    "verdict" => Verdict,
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
