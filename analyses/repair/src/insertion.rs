//! Putting code before the statements of several sites in one file.

use crate::{guard::Guard, repair_site::RepairSite};
use bt_java::Edit;
use std::{cmp::Reverse, ops::Range};

pub struct Insertions {
    pub edits: Vec<Edit>,
    /// In the order in which their openings were added.
    pub closing: Vec<Edit>,
}

/// Outer statements open first. The guard that leaves one out must be the last thing before it.
pub fn place<'l>(site: &'l RepairSite) -> impl Ord + use<'l> {
    let RepairSite { excerpt, guard, .. } = site;
    (excerpt.statement.start, *guard == Some(Guard::Skip), Reverse(excerpt.range.end))
}

impl Insertions {
    /// For the file of a site.
    pub fn new(site: &RepairSite) -> Insertions {
        Insertions {
            edits: vec![bt_lab::import_switches(site.excerpt.root())],
            closing: Vec::new(),
        }
    }

    pub fn before(&mut self, statement: Range<usize>, code: &str, needs_braces: bool) {
        let opening = if needs_braces { "{" } else { "" };
        self.edits.push(Edit::insert(statement.start, format!("{opening}{code}")));
        self.closing.extend(needs_braces.then(|| Edit::insert(statement.end, "}")));
    }

    /// For a guard that leaves statements out, `code` ends with the `if` that is to hold them.
    pub fn guard(&mut self, RepairSite { excerpt, .. }: &RepairSite, code: &str) {
        if excerpt.range.end > excerpt.statement.end {
            self.edits.push(Edit::insert(excerpt.range.start, format!("{code}{{")));
            self.closing.push(Edit::insert(excerpt.range.end, "}"));
        } else {
            self.before(excerpt.statement.clone(), code, excerpt.is_alone);
        }
    }

    pub fn finish(self) -> Vec<Edit> {
        self.closing.into_iter().rev().chain(self.edits).collect()
    }
}
