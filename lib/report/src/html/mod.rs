//! One page that needs no other file and no script.
//!
//! The templates do all the escaping. Links use numbers, never names from the project. Files and
//! tests stay folded until they are opened, so a browser lays out only what is being read.

mod charts;
mod code;
mod diff;
mod faults;
mod grids;

use crate::{
    Report, Sources,
    summary::Summary,
    words::{self, one_line},
};
use askama::Template;
use bt_stream::{Error, Result, records::TestId};
use diff::DiffLines;
use std::collections::HashMap;

#[derive(Template)]
#[template(path = "page.html")]
struct Page {
    summary: Summary,
    /// Absent until bt-verify has run.
    is_positive: Option<bool>,
    is_sliced: bool,
    charts: Vec<charts::Chart>,
    faults: faults::Faults,
    files: Vec<code::File>,
    classes: Vec<grids::Class>,
    declined: Vec<DeclinedCut>,
    mutants: Vec<DifferingMutant>,
}

/// A name, and the number of the test or element that it leads to if that is on the page.
struct Link {
    text: String,
    target: Option<usize>,
}

struct DeclinedCut {
    method: Link,
    line: Option<usize>,
    reason: String,
    name: String,
}

struct DifferingMutant {
    id: String,
    status: &'static str,
    diff: Vec<DiffLines>,
    only_original: Vec<Link>,
    only_refactored: Vec<Link>,
}

impl Report {
    pub fn html(&self, sources: &Sources) -> Result<String> {
        let page = Page {
            summary: self.summary(),
            is_positive: self.verdict.as_ref().map(|_| self.is_positive),
            is_sliced: self.is_sliced,
            charts: charts::of(self),
            faults: faults::of(self, sources),
            files: code::files(self, sources),
            classes: grids::classes(self, sources),
            declined: self.declined_cuts(),
            mutants: self.differing_mutants(),
        };
        page.render().map_err(|error| Error::input(format!("cannot make the page: {error}")))
    }

    fn declined_cuts(&self) -> Vec<DeclinedCut> {
        let runs = self.signatures.iter().enumerate().rev();
        let first_run: HashMap<_, _> =
            runs.filter_map(|(index, test)| Some((test.method.as_ref()?, index))).collect();
        let cuts = self.declined().map(|(method, cut)| DeclinedCut {
            method: Link { text: one_line(method), target: first_run.get(method).copied() },
            line: self.line(method, cut.before),
            reason: cut.reason.to_string(),
            name: one_line(&cut.name),
        });
        cuts.collect()
    }

    fn differing_mutants(&self) -> Vec<DifferingMutant> {
        let numbers: HashMap<_, _> = self.signatures.iter().map(|it| &it.test).zip(0..).collect();
        let link =
            |test: &TestId| Link { text: one_line(test), target: numbers.get(test).copied() };
        let mutants = self.differing().filter_map(|mutant| {
            let result = mutant.result.as_ref()?;
            Some(DifferingMutant {
                id: one_line(&mutant.id),
                status: words::status(result.status),
                diff: diff::runs(&mutant.diff),
                only_original: result.only_original.iter().map(link).collect(),
                only_refactored: result.only_refactored.iter().map(link).collect(),
            })
        });
        mutants.collect()
    }
}
