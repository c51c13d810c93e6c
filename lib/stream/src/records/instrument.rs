//! What bt-instrument finds in the sources.

use super::{ElementId, MethodId, SiteId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A kind of element, with the values that one execution of it can take.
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
pub enum Domain {
    /// `then` or `else`
    If,
    /// `no_exception`, `caught` or `not_caught`
    Try,
    /// The label selected
    Switch,
    /// The arguments at entry to a method
    Call,
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Domain::If => "if",
            Domain::Try => "try",
            Domain::Switch => "switch",
            Domain::Call => "call",
        })
    }
}

/// Where bt-instrument put the probed sources.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Probing {
    /// A folder in the project's work folder.
    pub folder: String,
    /// The patterns that chose the methods of the `call` domain.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub calls: Vec<String>,
}

/// An `if`, `try`, `switch` or chosen method of the main code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Element {
    pub id: ElementId,
    pub domain: Domain,
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

/// A method of the test sources that may be a test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Method {
    pub id: MethodId,
    pub file: String,
    /// The line of the method's name.
    pub line: usize,
    /// The binary name of the declaring class.
    pub class: String,
    pub name: String,
    /// The top-level statements. Everywhere else a constituent is an index into this list.
    pub constituents: Vec<Constituent>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Constituent {
    pub line: usize,
    pub end_line: usize,
    /// The place before it, for a nested cut.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub site: Option<SiteId>,
    /// It calls a method whose name starts with `assert`, `verify` or `fail`.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub asserts: bool,
}
