//! The named classes of the main code.

use crate::file::Span;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Class {
    pub name: String,
    /// The simple names of the classes around it, the outermost first, and then its own.
    pub path: Vec<String>,
    /// The direct ones, without `Object`.
    pub supertypes: Vec<String>,
    pub members: Vec<Member>,
    /// Those of an enum.
    pub constants: Vec<String>,
    #[serde(default)]
    pub(crate) file: String,
    pub(crate) span: Span,
}

/// A field or a method.
#[derive(Serialize, Deserialize)]
#[non_exhaustive]
pub struct Member {
    pub name: String,
    pub java_type: String,
    /// The types of a method's parameters. A field has none.
    pub parameters: Option<Vec<String>>,
    pub is_static: bool,
    pub is_final: bool,
    pub is_private: bool,
    /// Reading or calling it gives a value and changes nothing, in any subclass.
    pub is_harmless: bool,
}
