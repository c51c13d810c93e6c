//! What only programs written against earlier releases use.

use crate::Options;
use std::ffi::{OsStr, OsString};

impl Options {
    /// The command-line arguments that give these options.
    #[deprecated = "pass the original arguments on"]
    pub fn to_args(&self) -> Vec<OsString> {
        fn flag(name: &str, values: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Vec<OsString> {
            let start = OsString::from(format!("--{name}="));
            values.into_iter().map(|value| OsString::from_iter([&*start, value.as_ref()])).collect()
        }
        [
            flag("classpath", &self.classpath),
            flag("main-source", &self.main_source),
            flag("test-source", &self.test_source),
            flag("main-resources", &self.main_resources),
            flag("test-resources", &self.test_resources),
            flag("encoding", &self.encoding),
            flag("release", self.release.map(|release| release.to_string())),
            flag("build-arg", &self.build_arg),
            flag("jvm-arg", &self.jvm_arg),
            flag("include-tests", &self.include_tests),
            flag("exclude-tests", &self.exclude_tests),
        ]
        .concat()
    }
}
