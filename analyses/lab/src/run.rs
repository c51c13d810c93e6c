//! What a test did in the lab, and what it is told to do there.

use bt_jvm::Observed;
use bt_stream::{
    Error, Result,
    records::{Outcome, Test},
};
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug)]
pub struct Run {
    pub test: Test,
    /// Those that started, in order. A test that is not split is its only fragment, and one that
    /// lost its JVM has none.
    pub fragments: Vec<Fragment>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Fragment {
    /// Absent when the test is not split.
    pub name: Option<String>,
    /// The numbers that `Lab.mark` was given.
    pub marks: Vec<usize>,
    pub last_mark: Option<usize>,
    /// How often each event of the analysis's own Java happened.
    pub tallies: BTreeMap<String, u64>,
    /// Where JUnit reports only the origin, its failure is charged to the last fragment.
    #[serde(skip)]
    pub failed: bool,
    /// What names it in [`Settings`], in this run and in any other of its test.
    #[serde(skip)]
    pub key: String,
}

/// By [`Fragment::key`], the words that the analysis's own Java finds in `Fragment.setting`.
pub type Settings = BTreeMap<String, String>;

impl Run {
    pub(crate) fn decode(Observed { test, observation }: Observed) -> Result<Run> {
        let mut fragments: Vec<Fragment> =
            serde_json::from_str(observation.as_deref().unwrap_or("[]")).map_err(|error| {
                Error::project(format!("what {} did cannot be read: {error}", test.id))
            })?;
        let failed = test.fragments.iter().filter(|reported| reported.outcome.is_failure());
        let failed: Vec<&String> = failed.map(|reported| &reported.name).collect();
        for (index, fragment) in fragments.iter_mut().enumerate() {
            fragment.failed = fragment.name.as_ref().is_some_and(|name| failed.contains(&name));
            fragment.key = fragment.name.clone().filter(|_| index > 0).unwrap_or_default();
        }
        let unexplained = test.outcome.is_failure() && !fragments.iter().any(|one| one.failed);
        if let Some(last) = fragments.last_mut() {
            last.failed |= unexplained;
        }
        Ok(Run { test, fragments })
    }

    /// Adds what ran in the test's batch outside any test: class-level set-up, constructors and the
    /// making of parameters. That is all the coverage of a test which failed before it reached the main
    /// code. Any other test only gets the details of it.
    pub(crate) fn resting_on(mut self, outside: Option<&str>) -> Result<Run> {
        let outside = outside.map(serde_json::from_str::<Fragment>).transpose();
        let outside = outside.map_err(|error| {
            Error::project(format!("what {} did cannot be read: {error}", self.test.id))
        })?;
        let Some(outside) = outside.filter(|it| !it.marks.is_empty()) else { return Ok(self) };
        let is_failed = self.test.outcome == Outcome::Failed;
        match &mut self.fragments[..] {
            [] if is_failed => self.fragments.push(Fragment { failed: true, ..outside }),
            [] => {}
            [only] if is_failed && only.marks.is_empty() => {
                (only.marks, only.tallies) = (outside.marks, outside.tallies)
            }
            [first, ..] => {
                first.tallies.extend(
                    outside
                        .tallies
                        .into_iter()
                        .map(|(event, count)| (format!("outside {event}"), count)),
                );
            }
        }
        Ok(self)
    }

    pub fn passes(&self) -> bool {
        self.test.outcome == Outcome::Passed
    }
}

impl Fragment {
    pub fn count(&self, event: &str) -> u64 {
        self.tallies.get(event).copied().unwrap_or(0)
    }

    /// The rest of each event that starts with `prefix`.
    pub fn events<'f>(&'f self, prefix: &'f str) -> impl Iterator<Item = &'f str> {
        self.tallies.keys().filter_map(move |event| event.strip_prefix(prefix))
    }
}

impl Run {
    /// The run as it would have gone without splitting: as one piece, up to the first failure.
    pub fn unsplit(&self) -> Run {
        let first = self.fragments.iter().position(|fragment| fragment.failed);
        let ran = &self.fragments[..first.map_or(self.fragments.len(), |index| index + 1)];
        let marks: BTreeSet<usize> = ran.iter().flat_map(|one| &one.marks).copied().collect();
        let whole = ran.last().map(|last| Fragment {
            name: None,
            key: String::new(),
            marks: marks.into_iter().collect(),
            ..last.clone()
        });
        Run {
            test: Test { fragments: Vec::new(), ..self.test.clone() },
            fragments: Vec::from_iter(whole),
        }
    }

    /// Whether a fragment that fails in this run passes in another, and none before it has come to fail.
    pub fn is_cured_in(&self, other: &Run, index: usize) -> bool {
        let passes = |fragment: &Fragment| {
            other.fragments.iter().any(|again| again.key == fragment.key && !again.failed)
        };
        let earlier = self.fragments[..index].iter().filter(|fragment| !fragment.failed);
        other.passes()
            || other.test.outcome == Outcome::Failed
                && earlier.chain([&self.fragments[index]]).all(passes)
    }
}
