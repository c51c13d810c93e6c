//! What a child JVM tells us, as lines of JSON. `Wire.java` sends them.

use crate::declarations::Statics;
use bt_stream::{
    Error, Result,
    records::{FragmentOutcome, Outcome},
};
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Reply {
    /// A test JVM has taken its settings.
    Ready,
    /// It has finished a request.
    Done,
    Class {
        name: String,
        shares_objects: bool,
        has_context: bool,
        has_companions: bool,
        /// Absent if the class cannot be loaded.
        statics: Option<Statics>,
    },
    /// A class has tests of a framework that does not run here.
    Foreign {
        class: String,
        framework: String,
    },
    Plan(TestNames),
    Start(TestNames),
    Test(TestResult),
    /// The test that started last was not asked for, and has ended.
    Unwanted,
    /// What the hook saw outside the tests of a batch.
    Outside {
        observation: Option<String>,
    },
    Loaded {
        classes: Vec<String>,
    },
    Remark {
        message: String,
    },
    /// The batch has left threads that could disturb later tests.
    ThreadsAtWork,
    /// The JVM ends, since the tests would wait for ever.
    Standstill,
    /// The JVM ends, since something has filled its heap.
    OutOfMemory,
    /// The JVM ends, since it cannot forget what earlier tests did.
    WornOut,
    /// A complaint of javac.
    Error {
        file: Option<String>,
        line: usize,
        message: String,
    },
    /// The class files that javac wrote, each with its source.
    Made {
        classes: BTreeMap<String, String>,
        is_processed: bool,
    },
    Accepted,
    Rejected,
    /// For each entry of a class path, the name of its module if that is needed.
    Modules {
        names: Vec<Option<String>>,
    },
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TestNames {
    /// Without the module's name.
    pub id: String,
    pub class: String,
    pub name: String,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TestResult {
    pub test: TestNames,
    pub outcome: Outcome,
    pub failure: Option<String>,
    pub fragments: Vec<FragmentOutcome>,
    pub duration_ms: u64,
    /// What the hook saw.
    pub observation: Option<String>,
}

impl Reply {
    pub fn decode(line: &[u8]) -> Result<Reply> {
        serde_json::from_slice(line).map_err(|error| {
            let start = String::from_utf8_lossy(&line[..line.len().min(200)]);
            broken(format_args!("a message that cannot be read ({error}): {start}"))
        })
    }

    /// The error for a reply that does not belong to the request.
    pub fn unexpected(&self) -> Error {
        broken(format_args!("a message out of turn: {self:?}"))
    }
}

fn broken(what: std::fmt::Arguments) -> Error {
    Error::project(format!(
        "a JVM of bt sent {what}; unless a test writes to descriptors that it did not open, this is a fault in bt"
    ))
}

#[cfg(test)]
mod tests {
    use super::Reply;

    #[test]
    fn an_unknown_or_short_reply_is_an_error_that_names_its_fault() {
        assert!(matches!(Reply::decode(br#"{"done":null}"#), Ok(Reply::Done)));
        let fault = |line: &str| Reply::decode(line.as_bytes()).unwrap_err().to_string();
        assert!(fault(r#"{"retire":null}"#).contains("unknown variant `retire`"));
        assert!(fault(r#"{"start":{"id":"T#t","class":"T"}}"#).contains("missing field `name`"));
        assert!(fault("done").contains("cannot be read"));
    }
}
