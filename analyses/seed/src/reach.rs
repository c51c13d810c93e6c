//! Which test classes execute which statements of the healthy project.

use bt_lab::{Lab, Statement, Subject};
use bt_stream::Result;
use std::collections::{BTreeMap, BTreeSet};

pub struct Reach<'s> {
    pub statements: Vec<Statement<'s>>,
    by_class: BTreeMap<String, BTreeSet<usize>>,
}

impl<'s> Reach<'s> {
    pub fn measure(subject: &'s Subject) -> Result<Reach<'s>> {
        let (statements, probed) = bt_lab::mark_statements(subject, |_| true)?;
        let mut by_class: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
        Lab::with(subject, &[], probed, |lab| {
            lab.whole_suite(&[], |run| {
                let marks = run.fragments.iter().flat_map(|whole| &whole.marks);
                by_class.entry(run.test.entry_class().to_owned()).or_default().extend(marks);
                true
            })
        })?;
        Ok(Reach { statements, by_class })
    }

    /// Each with all the statements that it executes.
    pub fn classes(&self, statement: usize) -> impl Iterator<Item = (&String, &BTreeSet<usize>)> {
        self.by_class.iter().filter(move |(_, executed)| executed.contains(&statement))
    }
}
