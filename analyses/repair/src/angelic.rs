//! The search for executions of a switch at which forcing it makes failing fragments pass.

use bt_lab::{Action, Actions, Fragment, QuickTrials, Run, Verb, Watched};
use bt_stream::Result;

/// The failing fragments of one test that are worked on. A few pin a condition down.
const MAX_FAILURES: usize = 8;
/// The wrong branch may have been taken in a fragment before the one that fails.
const MAX_LOOK_BACK: usize = 3;
/// The last executions in a fragment that are forced one at a time. So is the first.
const MAX_SINGLE: u64 = 4;
/// How often a fragment is followed from one exception to the next.
const MAX_CRASHES: usize = 8;

/// What forcing did for one failing test.
pub struct Angelic {
    pub actions: Actions,
    /// All the failing fragments that were worked on pass.
    pub is_complete: bool,
}

pub struct Forcing<'f> {
    pub watched: &'f Watched<'f>,
    pub switch: usize,
    /// Each fragment gets one of these.
    pub verbs: &'f [Verb],
}

impl Forcing<'_> {
    /// There is no answer if the first failing fragment cannot be made to pass.
    pub fn search(&self, trials: &mut QuickTrials) -> Result<Option<Angelic>> {
        let (mut actions, mut latest) = (Actions::new(), self.watched.run.clone());
        for _ in 0..MAX_FAILURES {
            let Some(index) = latest.fragments.iter().position(|fragment| fragment.failed) else {
                break;
            };
            match self.cure(trials, &latest, index, &actions)? {
                Some(cured) => (actions, latest) = cured,
                None => {
                    return Ok(
                        (!actions.is_empty()).then_some(Angelic { actions, is_complete: false })
                    );
                }
            }
        }
        Ok(Some(Angelic { actions, is_complete: true }))
    }

    fn cure(
        &self,
        trials: &mut QuickTrials,
        run: &Run,
        index: usize,
        settled: &Actions,
    ) -> Result<Option<(Actions, Run)>> {
        let mut attempt = |fragments: &[&Fragment], verb: &Verb, executions: &[u64]| {
            let action =
                Action { switch: self.switch, executions: executions.to_vec(), verb: verb.clone() };
            let mut actions = settled.clone();
            actions.extend(fragments.iter().map(|fragment| (fragment.key.clone(), action.clone())));
            let trial = trials.trial(self.watched, &actions, None)?;
            Ok::<_, bt_stream::Error>((run.is_cured_in(&trial, index), (actions, trial)))
        };
        let mut open: Vec<&Fragment> = run.fragments[..=index].iter().rev().collect();
        open.retain(|fragment| !settled.contains_key(&fragment.key));
        for verb in self.verbs {
            let changed: Vec<&Fragment> =
                open.iter().copied().filter(|one| self.changes(one, verb)).collect();
            for &fragment in changed.iter().take(MAX_LOOK_BACK) {
                let times = self.times(fragment);
                let mut repeats = times != 1;
                // The fewer executions are forced, the less is asked of the new condition.
                for nth in (1..=times).rev().filter(|nth| *nth == 1 || times - nth < MAX_SINGLE) {
                    let mut executions = vec![nth];
                    for _ in 0..MAX_CRASHES {
                        let (cures, tried) = attempt(&[fragment], verb, &executions)?;
                        if cures {
                            return Ok(Some(tried));
                        }
                        // An exception cuts a fragment short, and what follows may need forcing too.
                        let again = tried.1.fragments.iter().find(|one| one.key == fragment.key);
                        let now = again.map_or(0, |again| again.count("executions"));
                        repeats |= now > 1;
                        if nth < times || executions.last() >= Some(&now) {
                            break;
                        }
                        executions.push(now);
                    }
                }
                if repeats && let (true, cured) = attempt(&[fragment], verb, &[])? {
                    return Ok(Some(cured));
                }
            }
            if changed.len() > 1
                && let (true, cured) = attempt(&changed, verb, &[])?
            {
                return Ok(Some(cured));
            }
        }
        Ok(None)
    }

    fn reached(&self, fragment: &Fragment) -> Option<bt_lab::Reached> {
        let index = self.watched.run.fragments.iter().position(|one| one.key == fragment.key)?;
        self.watched.details[index].switches.get(&self.switch).copied()
    }

    fn times(&self, fragment: &Fragment) -> u64 {
        self.reached(fragment).map_or(0, |reached| reached.times())
    }

    /// A condition is never forced to the value that it gave every time anyway, and it is passed by
    /// only where it throws.
    fn changes(&self, fragment: &Fragment, verb: &Verb) -> bool {
        let gave = |value: bool| {
            fragment.outcomes().any(|one| one == 2 * self.switch + usize::from(value))
        };
        let threw = self.reached(fragment).is_some_and(|reached| reached.threw());
        match verb {
            Verb::Bypass(_) => threw,
            Verb::Force(value) => !threw && gave(!value),
            _ => gave(false),
        }
    }
}
