//! Records that any stage may write.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The first record of a stream.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Header {
    /// The format version.
    pub version: u32,
}

/// The last record of a stream, written only on success.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct End {}

/// Written into a pipe in place of `end`, so that later stages stop without repeating the message.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Failure {
    pub exit: u8,
    pub message: String,
    /// The inode of the pipe. A reader of any other pipe or file is replaying the stream, and its
    /// user has not seen the message.
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub pipe: Option<u64>,
}

/// Something the user should know that did not stop the run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Notice {
    pub kind: NoticeKind,
    /// The file, class, method or test concerned.
    pub subject: String,
    pub message: String,
}

const EDIT_SUBJECT: &str = "edited during the run";
const UNMEASURED_SUBJECT: &str = "purity is not measured";

impl Notice {
    /// Says why there is no `purity` record for the refactored suite.
    pub fn of_unmeasured(message: String) -> Notice {
        Notice { kind: NoticeKind::Other, subject: UNMEASURED_SUBJECT.to_owned(), message }
    }

    /// Says that the project or the emitted folder changed while a stage worked on a copy of it.
    pub fn of_edit(message: String) -> Notice {
        Notice { kind: NoticeKind::Other, subject: EDIT_SUBJECT.to_owned(), message }
    }

    pub fn is_of_edit(&self) -> bool {
        self.kind == NoticeKind::Other && self.subject == EDIT_SUBJECT
    }
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum NoticeKind {
    /// A file is used without probes, because it could not be parsed or its probes did not compile.
    Unprobed,
    /// A split test was put back as it was.
    Restored,
    /// A test's outcome varies between runs of one suite.
    Flaky,
    /// Tests of a framework other than JUnit are left alone.
    OtherFramework,
    #[serde(other)]
    Other,
}

impl NoticeKind {
    /// Whether bt gave up on something that it should have handled.
    pub fn is_fallback(self) -> bool {
        matches!(self, NoticeKind::Unprobed | NoticeKind::Restored)
    }
}
