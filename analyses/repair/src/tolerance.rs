//! What the tests make of a cure that is applied every time, and not only where it is needed.
//!
//! A fragment that passes either way says little about the branch that it took. If all tests do,
//! no condition is better than none, and a patch would only switch code off.

use crate::repair_site::RepairSite;
use bt_lab::{Action, Actions, QuickTrials, Run, Verb, Watched};
use bt_stream::{
    Error, Result,
    records::{Test, TestId},
};
use std::collections::{BTreeSet, HashSet};

#[derive(Default)]
pub struct Tolerance {
    /// There is none if the failures needed different cures.
    always: Option<Action>,
    /// The fragments of the failing tests that pass with it, by test and key.
    passing: BTreeSet<(TestId, String)>,
    cures_all: bool,
}

impl Tolerance {
    pub fn of(
        site: &RepairSite,
        watched: &[Watched],
        trials: &mut QuickTrials,
    ) -> Result<Tolerance> {
        let actions = site.angelic.iter().flat_map(|(_, found)| found.actions.values());
        let verbs: HashSet<&Verb> = actions.map(|action| &action.verb).collect();
        let [verb] = Vec::from_iter(verbs)[..] else { return Ok(Tolerance::default()) };
        let always = Action::always(site.switch, verb.clone());
        let (mut passing, mut cures_all) = (BTreeSet::new(), true);
        for one in watched {
            let run = trials.trial(one, &Actions::new(), Some(&always))?;
            cures_all &= run.passes();
            let fragments = run.fragments.into_iter().filter(|fragment| !fragment.failed);
            passing.extend(fragments.map(|fragment| (run.test.id.clone(), fragment.key)));
        }
        Ok(Tolerance { always: Some(always), passing, cures_all })
    }

    pub fn includes(&self, test: &TestId, fragment: &str) -> bool {
        self.passing.contains(&(test.clone(), fragment.to_owned()))
    }

    /// Whether no test minds, given the `passing` ones that reach the site. A test that needs more
    /// steps than a trial may take fails with the [`Action::idle`] too, and so has no say.
    pub fn is_total(&self, passing: &[&Test], trials: &mut QuickTrials) -> Result<bool> {
        if !self.cures_all {
            return Ok(false);
        }
        let idle = Action::idle();
        for test in passing {
            let mut passes =
                |action| Ok::<_, Error>(trials.passing(&[test], action)?.iter().all(Run::passes));
            if !passes(self.always.as_ref())? && passes(Some(&idle))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
