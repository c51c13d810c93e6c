//! What the declarations of a test class say about the state that its tests meet.

use serde::Deserialize;

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    /// It starts an application context.
    pub has_context: bool,
    /// The annotations of other classes take part in running it.
    pub has_companions: bool,
    /// Present if its tests could affect each other only by assigning static fields.
    pub statics: Option<Statics>,
}

/// The static fields of a test class that are not final, and hold plain values.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Statics {
    pub fields: Vec<String>,
    /// The class and its superclasses, by their binary names.
    pub owners: Vec<String>,
    /// The names of its methods that run once, before or after all its tests.
    pub class_level: Vec<String>,
}
