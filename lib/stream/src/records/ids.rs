//! Readable, stable names for what the records talk about.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{fmt, sync::Arc};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
        pub struct $name(Arc<str>);

        impl $name {
            pub fn new(text: impl AsRef<str>) -> Self {
                Self(text.as_ref().into())
            }

            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }
    };
}

id! {
    /// `Parser.java:41:9`: the shortest unique tail of the file's path, the line and the column.
    ElementId
}
id! {
    /// A place before a statement of the test sources, written like an element's id.
    SiteId
}
id! {
    /// `org.acme.ParserTest#reads`: a method in the test sources. Overloads get `~2`, `~3` and so
    /// on, and a class that several modules declare gets `module:` in front.
    MethodId
}
id! {
    /// `org.acme.ParserTest#reads`: one run of a method, under the class that ran it. The runs of a
    /// parameterised method get `[1]`, `[2]` and so on, and in a project of several modules
    /// `module:` comes first.
    TestId
}
id! {
    /// One member of an element's domain: `then`, `caught`, `case 3`, `(1, "a")`.
    Value
}
