//! The probes of one file.

use bt_java::{Edit, Position};
use bt_probes::FileKey;
use bt_stream::records::Constituent;
use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    ops::Range,
};

/// How probed code names the runtime. A simple name could be hidden by one of the project's own.
pub const PROBE: &str = "btprobe.Probe";
/// The local that says whether this invocation is the running test's body.
pub const IS_BODY: &str = "bt$body";

/// A probe's number within its file, written as a Java literal that also holds the file's key.
#[derive(Clone, Copy)]
pub struct Number(FileKey, usize);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}L", self.0.with(self.1))
    }
}

impl Number {
    /// The slot of an element's `value`-th value, given the slot of its first.
    pub fn plus(self, value: usize) -> Number {
        Number(self.0, self.1 + value)
    }

    /// The statement that records this slot.
    pub fn hit(self) -> String {
        format!("{PROBE}.hit({self});")
    }
}

/// Code to put into a file. None of it holds a line end, so lines keep their numbers.
#[derive(Clone, Default)]
pub struct Insertions {
    opening: Vec<Edit>,
    closing: Vec<Edit>,
}

impl Insertions {
    pub fn insert(&mut self, at: usize, code: impl Into<String>) {
        self.opening.push(Edit::insert(at, code));
    }

    /// Surrounds a range. Outer ranges must be wrapped before those inside them.
    pub fn wrap(
        &mut self,
        range: Range<usize>,
        before: impl Into<String>,
        after: impl Into<String>,
    ) {
        self.insert(range.start, before);
        let side = if range.is_empty() { &mut self.opening } else { &mut self.closing };
        side.push(Edit::insert(range.end, after));
    }

    pub fn replace(&mut self, range: Range<usize>, code: impl Into<String>) {
        self.opening.push(Edit::replace(range, code));
    }

    pub fn is_empty(&self) -> bool {
        self.opening.is_empty()
    }

    /// Where several meet, what closes comes first, innermost first, and then what opens.
    pub fn edits(&self) -> Vec<Edit> {
        self.closing.iter().rev().chain(&self.opening).cloned().collect()
    }
}

pub struct FoundElement {
    pub domain: String,
    pub position: Position,
    pub values: Vec<String>,
}

pub struct FoundMethod {
    pub class: String,
    pub name: String,
    pub line: usize,
    /// Without their sites, whose ids depend on the other files of the project.
    pub constituents: Vec<(Position, Constituent)>,
}

#[derive(Default)]
pub struct ProbedFile {
    pub key: FileKey,
    pub code: Insertions,
    /// The code for `bt-trace --keep-going`, where that differs.
    pub keep_going: Option<Insertions>,
    pub elements: Vec<FoundElement>,
    pub sites: Vec<Position>,
    pub methods: Vec<FoundMethod>,
    pub slots: usize,
    /// The lines of the captures that got no probe, by their domain and the reason.
    pub skipped: BTreeMap<(String, &'static str), BTreeSet<usize>>,
}

impl ProbedFile {
    pub fn new(key: FileKey) -> ProbedFile {
        ProbedFile { key, ..ProbedFile::default() }
    }

    /// Adds an element, and returns the slot of its first value.
    pub fn element(
        &mut self,
        domain: &str,
        position: Position,
        values: &[impl ToString],
    ) -> Number {
        let first = Number(self.key, self.slots);
        self.slots += values.len();
        let values = values.iter().map(ToString::to_string).collect();
        self.elements.push(FoundElement { domain: domain.to_owned(), position, values });
        first
    }

    pub fn skip(&mut self, domain: &str, line: usize, reason: &'static str) {
        self.skipped.entry((domain.to_owned(), reason)).or_default().insert(line);
    }

    pub fn site(&mut self, position: Position) -> Number {
        self.sites.push(position);
        Number(self.key, self.sites.len() - 1)
    }

    pub fn method(&mut self, method: FoundMethod) -> Number {
        self.methods.push(method);
        Number(self.key, self.methods.len() - 1)
    }
}
