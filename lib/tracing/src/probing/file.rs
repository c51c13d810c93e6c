//! The probes of one file, before they have their numbers in the project.

use bt_java::{Edit, Position};
use bt_stream::records::{Constituent, Domain};
use std::{fmt, ops::Range};

/// How probed code names the runtime. A simple name could be hidden by one of the project's own.
pub const PROBE: &str = "btprobe.Probe";

/// What probes are numbered by.
#[derive(Clone, Copy)]
enum Counter {
    Slot,
    Site,
    Method,
}

/// A probe's number within its file. It is formatted as a placeholder that [`Insertions::edits`]
/// fills in, since files are probed in parallel and the numbers before this file's are not known yet.
#[derive(Clone, Copy)]
pub struct Number(Counter, usize);

const PLACEHOLDER: char = '\0';

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{PLACEHOLDER}{}{}{PLACEHOLDER}", self.0 as u8, self.1)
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

/// How many slots, sites and methods come before a file.
pub type Offsets = [usize; 3];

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
    pub fn edits(&self, offsets: Offsets) -> Vec<Edit> {
        let fill = |(index, part): (usize, &str)| match part
            .split_at_checked(1)
            .filter(|_| index % 2 == 1)
        {
            Some((counter, number)) => {
                let parse = |digits: &str| digits.parse::<usize>().unwrap_or_default();
                (offsets[parse(counter)] + parse(number)).to_string()
            }
            None => part.to_owned(),
        };
        let numbered = |edit: &Edit| {
            Edit::replace(
                edit.range.clone(),
                edit.text.split(PLACEHOLDER).enumerate().map(fill).collect::<String>(),
            )
        };
        self.closing.iter().rev().chain(&self.opening).map(numbered).collect()
    }
}

pub struct FoundElement {
    pub domain: Domain,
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
    pub code: Insertions,
    /// The code for `bt-trace --keep-going`, where that differs.
    pub keep_going: Option<Insertions>,
    pub elements: Vec<FoundElement>,
    pub sites: Vec<Position>,
    pub methods: Vec<FoundMethod>,
    slots: usize,
}

impl ProbedFile {
    /// Adds an element, and returns the slot of its first value.
    pub fn element(&mut self, domain: Domain, position: Position, values: Vec<String>) -> Number {
        let first = Number(Counter::Slot, self.slots);
        self.slots += values.len();
        self.elements.push(FoundElement { domain, position, values });
        first
    }

    pub fn site(&mut self, position: Position) -> Number {
        self.sites.push(position);
        Number(Counter::Site, self.sites.len() - 1)
    }

    pub fn method(&mut self, method: FoundMethod) -> Number {
        self.methods.push(method);
        Number(Counter::Method, self.methods.len() - 1)
    }

    /// The offsets of the next file.
    pub fn offsets_after(&self, [slots, sites, methods]: Offsets) -> Offsets {
        [slots + self.slots, sites + self.sites.len(), methods + self.methods.len()]
    }
}
