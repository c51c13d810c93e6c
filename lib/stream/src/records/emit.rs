//! What bt-emit wrote.

use super::MethodId;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Opens the output of one bt-emit run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Emission {
    /// The refactored project.
    pub dir: PathBuf,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub standalone: bool,
    /// Chains carry on after a failed fragment.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub keep_going: bool,
}

/// One method that was split.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Emitted {
    pub method: MethodId,
    pub file: String,
    /// The names under which its fragments are reported, in order.
    pub fragments: Vec<String>,
    /// The lines of the emitted file that hold its host, fields and fragments.
    pub line: usize,
    pub end_line: usize,
    /// Why JUnit reports the origin and not the fragments. Only saved streams have it, as such a
    /// test is now [`LeftWhole`].
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub reported_whole: Option<String>,
    /// Why set-up and tear-down are not visible calls; absent when they are, or there are none.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub lifecycle: Option<String>,
    /// Each fragment is an ordinary test that runs alone.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub standalone: bool,
    /// Why it stayed a chain although standalone fragments were asked for.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub chained: Option<String>,
    /// The method before and after, as one hunk of a unified diff that counts lines from its start.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub diff: String,
}

/// A method that has a plan and is not split, since its fragments could not be tests like any other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct LeftWhole {
    pub method: MethodId,
    pub reason: String,
}
