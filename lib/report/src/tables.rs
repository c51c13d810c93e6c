//! The report as rows, for spreadsheets and statistics.

use crate::{Report, coverage::whole, summary::MEASURES, words};
use bt_stream::{
    Error, Result,
    cell::inert,
    records::{Signature, TestId},
};
use std::{collections::HashMap, fmt::Display};

/// What the rows of a CSV file are.
#[derive(clap::ValueEnum, Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Table {
    /// The measures of each suite
    Purity,
    /// Each element, with the number of tests that are pure and impure on it
    Elements,
    /// Each test of the original suite
    Tests,
    /// Each cut, made or declined
    Cuts,
    /// Each mutant that was run
    Mutants,
    /// Fall-backs, flaky tests and other notices
    Notices,
}

type Rows = Vec<Vec<String>>;

macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}

impl Report {
    /// RFC 4180 with a header. No cell can be taken for a formula.
    pub fn csv(&self, table: Table) -> Result<String> {
        let (header, rows) = match table {
            Table::Purity => (
                "suite domain tests untouched pure splittable absolutely_impure constituents \
                 impure_constituents elements executed purely_covered one_pure_test",
                self.purity_rows(),
            ),
            Table::Elements => {
                ("element domain file line state pure_tests impure_tests", self.element_rows())
            }
            Table::Tests => {
                ("test outcome class constituents impure_elements cuts failure", self.test_rows())
            }
            Table::Cuts => ("method constituent line kind reason name", self.cut_rows()),
            Table::Mutants => (
                "mutant file line operator status killed_by only_original only_refactored",
                self.mutant_rows(),
            ),
            Table::Notices => ("kind subject message", self.notice_rows()),
        };
        let failed = |error: &dyn Display| Error::input(format!("cannot write CSV: {error}"));
        let mut csv = csv::Writer::from_writer(Vec::new());
        csv.write_record(header.split(' ')).map_err(|error| failed(&error))?;
        for row in rows {
            csv.write_record(row.iter().map(inert)).map_err(|error| failed(&error))?;
        }
        let bytes = csv.into_inner().map_err(|error| failed(&error))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn purity_rows(&self) -> Rows {
        let suites = [("original", &self.before), ("refactored", &self.after)];
        let rows = suites.into_iter().filter_map(|(suite, purity)| {
            let purity = purity.as_ref()?;
            let measures = MEASURES.map(|(.., measure)| measure(purity).to_string());
            Some([row![suite, purity.domain], measures.into()].concat())
        });
        rows.collect()
    }

    fn element_rows(&self) -> Rows {
        let rows = self.elements.iter().zip(self.coverage()).map(|(element, coverage)| {
            let measured =
                row![coverage.state.label(), coverage.pure_tests, coverage.spoilers.len()];
            [row![element.id, element.domain, element.file, element.line], measured].concat()
        });
        rows.collect()
    }

    fn test_rows(&self) -> Rows {
        let signatures: HashMap<_, _> = self.signatures.iter().map(|it| (&it.test, it)).collect();
        let rows = self.tests.iter().map(|test| {
            let measured = signatures.get(&test.id).map_or(row!["", "", "", ""], |it| {
                let impure = whole(it).values().filter(|it| **it == Signature::Impure).count();
                let cuts = self.plan_of(it).map_or(0, |plan| plan.cuts.len() + plan.nested.len());
                row![words::class(it.class), it.constituents.len(), impure, cuts]
            });
            let failure = row![test.failure.as_deref().unwrap_or_default()];
            [row![test.id, words::outcome(test.outcome)], measured, failure].concat()
        });
        rows.collect()
    }

    fn cut_rows(&self) -> Rows {
        let mut rows = Rows::new();
        for (method, plan) in &self.plans {
            let mut add = |index: usize, kind: &str, reason: &dyn Display, name: &dyn Display| {
                let line = self.line(method, index).map(|line| line.to_string());
                rows.push(row![method, index, line.unwrap_or_default(), kind, reason, name]);
            };
            plan.cuts.iter().for_each(|cut| add(*cut, "top", &"", &""));
            plan.nested.iter().for_each(|cut| add(cut.within, "nested", &"", &cut.moment.site));
            plan.declined
                .iter()
                .for_each(|cut| add(cut.before, "declined", &cut.reason, &cut.name));
        }
        rows
    }

    fn mutant_rows(&self) -> Rows {
        let ids = |tests: &[TestId]| tests.iter().map(TestId::as_str).collect::<Vec<_>>().join(" ");
        let rows = self.mutants.iter().filter_map(|mutant| {
            let result = mutant.result.as_ref()?;
            Some(row![
                mutant.id,
                mutant.file,
                mutant.line,
                mutant.operator,
                words::status(result.status),
                result.killed_by.len(),
                ids(&result.only_original),
                ids(&result.only_refactored),
            ])
        });
        rows.collect()
    }

    fn notice_rows(&self) -> Rows {
        self.notices.iter().map(|it| row![words::notice(it.kind), it.subject, it.message]).collect()
    }
}
