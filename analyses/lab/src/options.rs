//! The flags that several analyses have.

use crate::{Budget, Change, Subject, Traced};
use bt_stream::{Error, Result, Stream, records::Suite, stage::duration};
use globset::Glob;
use std::time::Duration;

/// The suites to run an analysis on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Suites {
    /// The tests as they are written
    Original,
    /// The tests split into fragments
    Refactored,
    /// One after the other, to compare them
    Both,
}

impl Suites {
    pub fn each(self) -> &'static [Suite] {
        match self {
            Suites::Original => &[Suite::Original],
            Suites::Refactored => &[Suite::Refactored],
            Suites::Both => &[Suite::Original, Suite::Refactored],
        }
    }
}

/// What an analysis may draw on.
#[derive(clap::Args, Clone, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// Count the lines that differ from this Git revision as evidence [default: HEAD]
    #[arg(long, value_name = "REV")]
    pub since: Option<String>,
    /// Do not look at Git
    #[arg(long, conflicts_with = "since")]
    pub no_changes: bool,
    /// Give the best result that there is after this time, not counting the trace
    #[arg(long, value_name = "TIME", default_value = "3m", value_parser = duration)]
    pub budget: Duration,
}

impl Default for Effort {
    /// It has no limit, and does not look at Git.
    fn default() -> Effort {
        Effort { since: None, no_changes: true, budget: Duration::MAX }
    }
}

impl Effort {
    /// Reads the subject and the user's change, and starts the budget.
    pub fn begin<'s>(&self, stream: &'s Stream) -> Result<(Subject<'s>, Change)> {
        let budget =
            if self.budget == Duration::MAX { Budget::default() } else { Budget::of(self.budget) };
        let mut subject = Subject::read(stream)?;
        subject.budget = budget;
        let read = || Change::read(&subject, self.since.as_deref());
        let change = (!self.no_changes).then(read).transpose()?.unwrap_or_default();
        Ok((subject, change))
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
pub struct Failing {
    /// The failing tests that show the bug, as CLASS or CLASS#METHOD (globs allowed); others that
    /// fail are disregarded [default: all that fail]
    #[arg(long = "failing", value_name = "TEST")]
    pub patterns: Vec<String>,
}

impl Failing {
    /// The failing tests that the user means, in the order in which they ran.
    pub fn among<'s>(&self, subject: &'s Subject) -> Result<Vec<&'s Traced>> {
        let failing = subject.tests.iter().filter(|traced| traced.test.outcome.is_failure());
        let failing: Vec<&Traced> = failing.collect();
        let mut chosen = vec![self.patterns.is_empty(); failing.len()];
        for pattern in &self.patterns {
            let glob = Glob::new(pattern).ok().map(|glob| glob.compile_matcher());
            let matches = |name: &str| {
                name == pattern || glob.as_ref().is_some_and(|glob| glob.is_match(name))
            };
            let named = |index: &usize| names(failing[*index]).iter().any(|name| matches(name));
            let indexes: Vec<usize> = (0..failing.len()).filter(named).collect();
            if indexes.is_empty() {
                let way_out = failing.first().map_or("no test fails".to_owned(), |first| {
                    format!("name one such as {}", first.test.id)
                });
                return Err(Error::input(format!(
                    "--failing {pattern} matches no failing test; {way_out}"
                )));
            }
            indexes.into_iter().for_each(|index| chosen[index] = true);
        }
        Ok(failing.into_iter().zip(chosen).filter_map(|(test, is)| is.then_some(test)).collect())
    }
}

fn names(Traced { test, .. }: &Traced) -> Vec<String> {
    let simple = test.class.rsplit('.').next().unwrap_or_default();
    let of_class = |class: &str| [class.to_owned(), format!("{class}#{}", test.name)];
    [&[test.id.to_string()][..], &of_class(&test.class), &of_class(simple)].concat()
}
