//! Putting code before the statements of several leads in one file.

use crate::{guard::Guard, lead::Lead};
use bt_java::Edit;
use std::{cmp::Reverse, ops::Range};

pub struct Insertions {
    pub edits: Vec<Edit>,
    /// In the order in which their openings were added.
    pub closing: Vec<Edit>,
}

/// Outer statements open first. The guard that leaves one out must be the last thing before it.
pub fn place<'l>(lead: &'l Lead) -> impl Ord + use<'l> {
    let Lead { site, guard, .. } = lead;
    (site.statement.start, *guard == Some(Guard::Skip), Reverse(site.range.end))
}

impl Insertions {
    /// For the file of a lead.
    pub fn new(lead: &Lead) -> Insertions {
        Insertions { edits: vec![bt_lab::import_switches(lead.site.root())], closing: Vec::new() }
    }

    pub fn before(&mut self, statement: Range<usize>, code: &str, needs_braces: bool) {
        let opening = if needs_braces { "{" } else { "" };
        self.edits.push(Edit::insert(statement.start, format!("{opening}{code}")));
        self.closing.extend(needs_braces.then(|| Edit::insert(statement.end, "}")));
    }

    /// For a guard that leaves statements out, `code` ends with the `if` that is to hold them.
    pub fn guard(&mut self, Lead { site, .. }: &Lead, code: &str) {
        if site.range.end > site.statement.end {
            self.edits.push(Edit::insert(site.range.start, format!("{code}{{")));
            self.closing.push(Edit::insert(site.range.end, "}"));
        } else {
            self.before(site.statement.clone(), code, site.is_alone);
        }
    }

    pub fn finish(self) -> Vec<Edit> {
        self.closing.into_iter().rev().chain(self.edits).collect()
    }
}
