//! The numbers in probes.
//!
//! A probe holds the key of its file in the upper half of a `long`, and its number within that file in
//! the lower half. The runtime and the [`Table`](crate::Table) count through the whole project instead.

use bt_stream::Fingerprint;
use std::collections::{BTreeMap, HashSet};

/// It follows from the file's path. The default stands for numbers that count through the project.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileKey(u32);

impl FileKey {
    /// Adds the key to those that are `taken`. Only two paths with one hash depend on their order.
    pub fn unused(path: &str, taken: &mut HashSet<FileKey>) -> FileKey {
        let mut hash = Fingerprint::of(path.as_bytes()).to_string();
        loop {
            let key = FileKey(u32::from_str_radix(&hash[..8], 16).unwrap_or_default() >> 1);
            if key != FileKey::default() && taken.insert(key) {
                return key;
            }
            hash = Fingerprint::of(hash.as_bytes()).to_string();
        }
    }

    pub fn with(self, number: usize) -> u64 {
        u64::from(self.0) << 32 | number as u64
    }
}

/// How many slots, sites and methods come before each file.
#[derive(Default)]
pub struct Numbering {
    before: BTreeMap<FileKey, [usize; 3]>,
    all: [usize; 3],
}

impl Numbering {
    /// Adds the next file, which has so many slots, sites and methods.
    pub fn add(&mut self, file: FileKey, counts: [usize; 3]) {
        self.before.insert(file, self.all);
        self.all = std::array::from_fn(|kind| self.all[kind] + counts[kind]);
    }

    /// Each line holds a key, and the slots, sites and methods before that file.
    pub(crate) fn text(&self) -> String {
        let line = |(FileKey(key), [slots, sites, methods]): (&FileKey, &[usize; 3])| {
            format!("{key} {slots} {sites} {methods}\n")
        };
        self.before.iter().map(line).collect()
    }

    pub(crate) fn parse(text: &str) -> Numbering {
        let file = |line: &str| {
            let numbers = Vec::from_iter(line.split(' ').flat_map(str::parse::<usize>));
            let [key, slots, sites, methods] = numbers[..] else { return None };
            Some((FileKey(key.try_into().ok()?), [slots, sites, methods]))
        };
        Numbering { before: text.lines().filter_map(file).collect(), all: [0; 3] }
    }

    /// The place among the project's methods of one that a probe names.
    pub(crate) fn method(&self, probe: u64) -> usize {
        let before = self.before.get(&FileKey((probe >> 32) as u32));
        before.map_or(0, |[.., methods]| *methods) + probe as u32 as usize
    }
}
