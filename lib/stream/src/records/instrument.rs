//! What bt-instrument finds in the sources.

use super::{DomainName, ElementId, MethodId, SiteId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where bt-instrument put the probed sources.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Probing {
    /// A folder in the project's work folder.
    pub folder: String,
    /// The patterns that chose the methods of the `call` domain.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub calls: Vec<String>,
}

/// A domain that was probed because it was asked for. It follows the `probing` record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ProbedDomain {
    pub name: DomainName,
    /// The tree-sitter query of a user's own domain.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub query: Option<String>,
}

impl ProbedDomain {
    pub fn new(name: DomainName, query: Option<String>) -> Self {
        ProbedDomain { name, query }
    }
}

/// A place in the main code that takes one of its domain's values each time that it runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Element")]
#[non_exhaustive]
pub struct DomainElement {
    pub id: ElementId,
    pub domain: DomainName,
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

impl DomainElement {
    pub fn new(id: ElementId, domain: DomainName, file: &str, line: usize, column: usize) -> Self {
        DomainElement { id, domain, file: file.to_owned(), line, column }
    }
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
