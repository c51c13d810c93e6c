//! The search for values of a condition that make failing fragments pass.

use bt_jvm::Overlay;
use bt_lab::{Fragment, Lab, Run, Settings, Traced};
use bt_stream::Result;
use std::collections::BTreeSet;

/// The failing fragments of one test that are worked on. A few pin a condition down.
const MAX_FAILURES: usize = 8;
/// A test is given up when this many of its failing fragments have resisted.
const MAX_RESISTING: usize = 2;
/// The wrong branch may have been taken in a fragment before the one that fails.
const MAX_LOOK_BACK: usize = 3;

/// What forcing did for one failing test.
pub struct Angelic {
    pub settings: Settings,
    pub help: Help,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Help {
    None,
    /// A fragment gets further, and fails on something that was never traced.
    Further,
    /// Some failing fragments pass.
    Some,
    /// All that were worked on pass.
    Full,
}

pub fn search(lab: &mut Lab, traced: &Traced, layers: &[Overlay]) -> Result<Angelic> {
    let (mut settings, mut further) = (Settings::new(), None);
    let mut resisting = BTreeSet::new();
    let mut latest = lab.baseline(traced, layers)?;
    for _ in 0..MAX_FAILURES {
        let Some(run) = latest.as_ref().filter(|_| resisting.len() < MAX_RESISTING) else { break };
        let is_open = |fragment: &Fragment| fragment.failed && !resisting.contains(&fragment.key);
        let Some(index) = run.fragments.iter().position(is_open) else { break };
        let failing = &run.fragments[index];
        let mut cured = None;
        let mut options = options(&run.fragments[..=index], &settings);
        while let Some(option) = options.pop() {
            let forcing: Settings = settings.clone().into_iter().chain(option.clone()).collect();
            let trial = lab.trial(&traced.test, layers, &forcing)?;
            if cures(run, &trial, index) {
                cured = Some((forcing, trial));
                break;
            }
            // A failure cuts a fragment short, and what it would have gone on to may need forcing too.
            let after = trial.fragments.iter().find(|fragment| fragment.key == failing.key);
            if let Some((value, limit)) =
                option.get(&failing.key).and_then(|words| words.split_once(' '))
                && after.is_some_and(|after| executions(after) > limit.parse().unwrap_or(u64::MAX))
            {
                options.push(
                    option
                        .clone()
                        .into_iter()
                        .chain([(failing.key.clone(), format!("{value} {}", i64::MAX))])
                        .collect(),
                );
                further.get_or_insert(forcing);
            }
        }
        match cured {
            Some((forcing, trial)) => (settings, latest) = (forcing, Some(trial)),
            None => drop(resisting.insert(failing.key.clone())),
        }
    }
    Ok(match further {
        _ if !settings.is_empty() => {
            Angelic { settings, help: if resisting.is_empty() { Help::Full } else { Help::Some } }
        }
        Some(settings) => Angelic { settings, help: Help::Further },
        None => Angelic { settings, help: Help::None },
    })
}

fn executions(fragment: &Fragment) -> u64 {
    fragment.count("executions")
}

/// The ways to force fragments up to a failing one, the likeliest last. Each is forced for as many
/// executions as it has made, and never to the value that it took every time anyway.
fn options(fragments: &[Fragment], settled: &Settings) -> Vec<Settings> {
    let mut free: Vec<&Fragment> = fragments.iter().rev().collect();
    free.retain(|fragment| executions(fragment) > 0 && !settled.contains_key(&fragment.key));
    let force = |fragments: &[&Fragment], value: &str| -> Settings {
        let changed =
            fragments.iter().filter(|fragment| fragment.count(value) < executions(fragment));
        changed
            .map(|fragment| (fragment.key.clone(), format!("{value} {}", executions(fragment))))
            .collect()
    };
    let mut options = Vec::new();
    for chosen in free.chunks(1).take(MAX_LOOK_BACK).chain([&free[..]]) {
        for option in ["true", "false"].map(|value| force(chosen, value)) {
            if !option.is_empty() && !options.contains(&option) {
                options.insert(0, option);
            }
        }
    }
    options
}

/// Whether a fragment now passes, and none before it has come to fail.
fn cures(before: &Run, after: &Run, index: usize) -> bool {
    let passes =
        |key: &str| after.fragments.iter().any(|fragment| fragment.key == key && !fragment.failed);
    let earlier = before.fragments[..index].iter().filter(|fragment| !fragment.failed);
    let is_skipped = !after.passes() && !after.test.outcome.is_failure();
    after.passes()
        || !is_skipped
            && earlier.chain([&before.fragments[index]]).all(|fragment| passes(&fragment.key))
}
