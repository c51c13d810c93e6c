//! What a trial showed about the fragments of one test.

use super::{
    attempt::Attempt,
    baseline::{Baseline, Run},
    trial::Results,
};
use bt_stream::records::{Outcome, TestId};
use std::collections::BTreeMap;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    /// It ends as it should, but on another path than in its origin.
    Strays,
    Fails(String),
}

/// The id that one run of a fragment has.
pub fn id(attempt: &Attempt, run: &Run, index: usize) -> TestId {
    run.renamed(&attempt.cutting.naming.fragment(&attempt.cutting.method.name, index + 1))
}

/// The worst finding for each fragment that has one.
pub fn of(attempt: &Attempt, baseline: &Baseline, results: &Results) -> BTreeMap<usize, Finding> {
    let mut findings = BTreeMap::new();
    for run in baseline.runs(&attempt.cutting.method.id) {
        let judge = RunCheck { attempt, baseline, run, results };
        let own = (0..attempt.fragments.len()).filter_map(|index| Some((index, judge.one(index)?)));
        for (index, finding) in own.chain(judge.lost_failure()) {
            if findings.get(&index).is_none_or(|known| *known == Finding::Strays) {
                findings.insert(index, finding);
            }
        }
    }
    findings
}

struct RunCheck<'a> {
    attempt: &'a Attempt<'a>,
    baseline: &'a Baseline,
    run: &'a Run,
    results: &'a Results,
}

impl RunCheck<'_> {
    /// Whether the run failed, and its slice goes on after that.
    fn goes_on(&self) -> bool {
        self.attempt.failed.is_some() && self.run.test.outcome == Outcome::Failed
    }

    fn one(&self, index: usize) -> Option<Finding> {
        let RunCheck { attempt, baseline, run, results } = self;
        let fragment = &attempt.fragments[index];
        let Some(times) = results.get(&id(attempt, run, index)) else {
            return Some(Finding::Fails(format!(
                "{} does not run its fragments as tests",
                attempt.cutting.framework.title
            )));
        };
        let is_last = index + 1 == attempt.fragments.len();
        let odd = times.iter().find(|(test, _)| {
            if self.goes_on() {
                !run.allows(fragment, test)
            } else {
                !run.expects(fragment, is_last, test)
            }
        });
        if let Some((odd, _)) = odd {
            let failure = odd.failure.as_deref().unwrap_or("it passes, and its origin does not");
            let reason = format!("fragment {} ends differently alone: {failure}", index + 1);
            return Some(Finding::Fails(reason));
        }
        // The trace does not tell how statements go that the origin never completed.
        let is_comparable = !self.goes_on() || run.completes(fragment);
        let strays = times.iter().all(|(test, executed)| {
            self.goes_on() && test.outcome != Outcome::Passed
                || baseline.strays(run, fragment, executed)
        });
        (is_comparable && strays).then_some(Finding::Strays)
    }

    /// The first fragment to fail must do so as the origin did.
    fn lost_failure(&self) -> Vec<(usize, Finding)> {
        let RunCheck { attempt, run, results, .. } = self;
        let Some(first) = run.failures().first().copied().filter(|_| self.goes_on()) else {
            return Vec::new();
        };
        let owners = attempt.fragments.iter().enumerate().filter(|(_, it)| it.own.contains(&first));
        let owners = Vec::from_iter(owners.map(|(index, _)| index));
        let failure = |index: &usize| {
            let times = results.get(&id(attempt, run, *index))?;
            let fails = times.iter().all(|(test, _)| test.outcome == Outcome::Failed);
            fails.then(|| (*index, &times[0].0.failure))
        };
        match owners.iter().find_map(failure) {
            Some((_, failure)) if *failure == run.test.failure => Vec::new(),
            Some((index, _)) => vec![(index, Finding::Strays)],
            None => {
                let lost =
                    || Finding::Fails("its failure does not show in a fragment alone".into());
                owners.into_iter().map(|index| (index, lost())).collect()
            }
        }
    }
}
