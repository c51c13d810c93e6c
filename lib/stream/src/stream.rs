//! A stream held in memory.

use crate::{Error, Record, Result};
use serde::de::DeserializeOwned;

/// One record, as it was written.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub number: usize,
    pub kind: String,
    pub text: String,
}

impl Line {
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T> {
        let Line { number, kind, text } = self;
        serde_json::from_str(text).map_err(|error| {
            Error::input(format!(
                "line {number} of the stream is not a valid `{kind}` record: {}; `bt schema {kind}` prints its form",
                crate::error::cause(&error),
            ))
        })
    }
}

/// The records between a stream's header and its end.
#[derive(Clone, Debug, Default)]
pub struct Stream {
    /// Kept as text, since it may have fields that this release does not know.
    pub(crate) header: Option<String>,
    pub(crate) lines: Vec<Line>,
}

impl Stream {
    /// Decodes the records of one type, one at a time.
    pub fn each<R: Record>(&self) -> impl Iterator<Item = Result<R>> {
        decode(&self.lines)
    }

    pub fn all<R: Record>(&self) -> Result<Vec<R>> {
        self.each().collect()
    }

    /// Decodes the records of type `R` that follow the last `Start`, or all if there is none.
    ///
    /// A stage that is run twice forwards its earlier answer; this picks the later one.
    pub fn each_since<Start: Record, R: Record>(&self) -> impl Iterator<Item = Result<R>> {
        let start = self.lines.iter().rposition(|line| line.kind == Start::TYPE);
        decode(&self.lines[start.unwrap_or(0)..])
    }

    pub fn last<R: Record>(&self) -> Result<Option<R>> {
        decode(&self.lines).next_back().transpose()
    }

    /// The last record of a type that the named stage must have added.
    pub fn require<R: Record>(&self, producer: &str) -> Result<R> {
        self.last()?.ok_or_else(|| {
            Error::input(format!(
                "the stream has no `{}` record; pass it through {producer} first",
                R::TYPE
            ))
        })
    }

    pub fn has<R: Record>(&self) -> bool {
        self.lines.iter().any(|line| line.kind == R::TYPE)
    }

    /// Every record as its type and its JSON text.
    pub fn raw(&self) -> impl Iterator<Item = (&str, &str)> {
        self.lines.iter().map(|line| (line.kind.as_str(), line.text.as_str()))
    }

    /// Drops every record of one type.
    pub fn remove<R: Record>(&mut self) {
        self.lines.retain(|line| line.kind != R::TYPE);
    }

    /// Takes off the last record of a type and all that follows it: the output of one stage.
    pub fn split_off_since<Start: Record>(&mut self) -> Stream {
        let start = self.lines.iter().rposition(|line| line.kind == Start::TYPE);
        Stream { header: None, lines: self.lines.split_off(start.unwrap_or(self.lines.len())) }
    }

    pub fn append(&mut self, later: Stream) {
        self.lines.extend(later.lines);
    }
}

fn decode<R: Record>(lines: &[Line]) -> impl DoubleEndedIterator<Item = Result<R>> {
    lines.iter().filter(|line| line.kind == R::TYPE).map(Line::decode)
}
